//! JSON one level at a time, so that a large file never becomes a tree of values.

use std::collections::BTreeMap;

use serde::de::{Deserializer, Error, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::formats::xml::MAX_DEPTH;
use crate::formats::{Builder, Fault};

pub(super) type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Starts each record of a text sequence.
const RECORD_SEPARATOR: char = '\u{1e}';

/// `None` if the text is fine as it is. Offsets stay the same.
pub(super) fn repaired(text: &str, builder: &mut Builder) -> Result<Option<String>, Fault> {
    let closed = close_if_cut_short(text, builder)?;
    let text = closed.as_deref().unwrap_or(text);
    Ok(text.contains(RECORD_SEPARATOR).then(|| text.replace(RECORD_SEPARATOR, " ")).or(closed))
}

/// Several documents may follow each other, one a line.
pub(super) fn documents(text: &str) -> impl Iterator<Item = Result<&RawValue, Fault>> {
    let documents = serde_json::Deserializer::from_str(text).into_iter();
    documents.map(|document| document.map_err(|error| Fault::new(format!("broken JSON: {error}"))))
}

/// Calls `visit` on each item of a list. Anything but a list has no items.
pub(super) fn for_each<'a>(
    list: &'a RawValue,
    visit: impl FnMut(&'a RawValue) -> Result<(), Fault>,
) -> Result<(), Fault> {
    struct Items<'b, F>(F, &'b mut Result<(), Fault>);
    impl<'a, F: FnMut(&'a RawValue) -> Result<(), Fault>> Visitor<'a> for Items<'_, F> {
        type Value = ();

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a list")
        }

        fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> Result<(), A::Error> {
            while let Some(item) = items.next_element()? {
                *self.1 = self.0(item);
                self.1.as_ref().map_err(A::Error::custom)?;
            }
            Ok(())
        }
    }
    let mut outcome = Ok(());
    // The text is known to be JSON, so the only error that matters is in `outcome`.
    let _ =
        serde_json::Deserializer::from_str(list.get()).deserialize_seq(Items(visit, &mut outcome));
    outcome
}

/// Checks the nesting, and ends a text that was cut short after its last complete array or object.
fn close_if_cut_short(text: &str, builder: &mut Builder) -> Result<Option<String>, Fault> {
    let (mut closers, mut complete_closers, mut complete_to) = (String::new(), String::new(), 0);
    let (mut in_string, mut escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            _ if in_string => {}
            b'[' | b'{' if closers.len() == MAX_DEPTH => {
                return Err(Fault::at(
                    at,
                    format!("the JSON is nested more than {MAX_DEPTH} deep, which is the limit"),
                ));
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
