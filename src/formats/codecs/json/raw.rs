//! JSON one level at a time, so that a large file never becomes a tree of values.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Deserializer, Error, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::formats::Fault;
use crate::formats::reading::{Builder, limits};

pub(super) type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Starts each record of a text sequence.
pub(super) const RECORD_SEPARATOR: char = '\u{1e}';

/// `None` if the text is fine as it is. Offsets stay the same.
pub(super) fn repaired(text: &str, builder: &mut Builder) -> Result<Option<String>, Fault> {
    let closed = close_if_cut_short(text, builder)?;
    let text = closed.as_deref().unwrap_or(text);
    if text.contains(RECORD_SEPARATOR) {
        return Ok(Some(text.replace(RECORD_SEPARATOR, " ")));
    }
    Ok(closed)
}

/// Several documents may follow each other, one a line.
pub(super) fn documents(text: &str) -> impl Iterator<Item = Result<&RawValue, Fault>> {
    let documents = serde_json::Deserializer::from_str(text).into_iter();
    let broken = |error| Fault::new(format!("broken JSON: {error}"));
    documents.map(move |document| document.map_err(broken))
}

/// Calls `visit` on each item of a list. Anything but a list has no items.
pub(super) fn for_each<'a>(
    list: &'a RawValue,
    visit: impl FnMut(&'a RawValue) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut outcome = Ok(());
    let items = Items { visit, outcome: &mut outcome };
    // The text is known to be JSON, so the only error that matters is in `outcome`.
    let _ = serde_json::Deserializer::from_str(list.get()).deserialize_seq(items);
    outcome
}

/// Hands a list's items to `visit` as they are parsed.
struct Items<'b, F> {
    visit: F,
    /// A [`Fault`] cannot pass through serde's own errors.
    outcome: &'b mut Result<(), Fault>,
}

impl<'a, F: FnMut(&'a RawValue) -> Result<(), Fault>> Visitor<'a> for Items<'_, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            if let Err(fault) = (self.visit)(item) {
                *self.outcome = Err(fault);
                return Err(A::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}

/// Checks the nesting, and ends a text that was cut short after its last complete array or object.
fn close_if_cut_short(text: &str, builder: &mut Builder) -> Result<Option<String>, Fault> {
    // The brackets that would close what is open, the outermost first.
    let mut closers = String::new();
    // Where the last array or object ended, and the closers as they were there.
    let mut complete_to = 0;
    let mut complete_closers = String::new();
    let mut in_string = false;
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate() {
        builder.survey(at)?;
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' if closers.len() == limits::MAX_DEPTH => {
                return Err(limits::too_deep("the JSON is", at));
            }
            b'[' => closers.push(']'),
            b'{' => closers.push('}'),
            b']' | b'}' => {
                closers.pop();
                complete_to = at + 1;
                complete_closers.clone_from(&closers);
            }
            _ => {}
        }
    }
    if closers.is_empty() || complete_to == 0 {
        return Ok(None);
    }
    builder.cut_short(complete_to);
    Ok(Some(text[..complete_to].chars().chain(complete_closers.chars().rev()).collect()))
}

pub(super) fn parse<'a, T: serde::Deserialize<'a>>(value: &'a RawValue) -> Option<T> {
    serde_json::from_str(value.get()).ok()
}

/// A number or a string, as text; empty for `null`.
pub(super) fn scalar(value: &RawValue) -> &str {
    if value.get() == "null" { "" } else { value.get().trim_matches('"') }
}
