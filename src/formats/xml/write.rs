//! The pieces of a new document that need no tree.

use std::io::{self, Write};

use super::escape::escape;

pub(crate) const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Writes an element with this text, if there is one.
pub(crate) fn write_text(tag: &str, text: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    let Some(text) = text else { return Ok(()) };
    write!(out, "<{tag}>{}</{tag}>", escape(text))
}

/// Writes an element with this number, if there is one.
pub(crate) fn write_number(tag: &str, number: Option<f64>, out: &mut dyn Write) -> io::Result<()> {
    let Some(number) = number else { return Ok(()) };
    write!(out, "<{tag}>{number}</{tag}>")
}
