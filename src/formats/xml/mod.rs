//! XML as devices write it: forgiving of text, strict about structure. No entity is expanded and
//! nothing is fetched.

mod cursor;
mod element;
mod escape;
mod write;

pub(super) use cursor::{Cursor, Token};
pub(super) use element::{Element, Node, local_name};
#[cfg(feature = "gui")]
pub(crate) use escape::unescaped;
pub(super) use escape::{escape, without_forbidden};
pub(super) use write::{DECLARATION, write_number, write_text};
