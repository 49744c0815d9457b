//! Tells JSON from other text, and its three layouts from each other.

use super::raw::RECORD_SEPARATOR;
use crate::formats::InputFormat;

/// The keys that tell the layout stand within this much of the start.
const HEAD_BYTES: usize = 1 << 16;

/// In lower case, as are the next.
const GEOJSON_KEYS: [&str; 4] =
    [r#""features""#, r#""geometry""#, r#""geometries""#, r#""coordinates""#];
const TIMELINE_KEYS: [&str; 5] = [
    r#""semanticsegments""#,
    r#""rawsignals""#,
    r#""timelineobjects""#,
    r#""timelineedits""#,
    r#""timelinepath""#,
];

/// A list of bare numbers does not count, since a table's row may be `[47.1, 8.2]`.
pub(crate) fn is_json(start: &str) -> bool {
    match start.strip_prefix('[') {
        Some(items) => items.trim_start().starts_with(['{', '[', ']']),
        None => start.starts_with(['{', RECORD_SEPARATOR]),
    }
}

pub(crate) fn detect(text: &str) -> InputFormat {
    let head = text[..text.floor_char_boundary(HEAD_BYTES)].to_ascii_lowercase();
    let has = |part: &str| head.contains(part);
    let is_list_of_pairs = !has("{");
    let is_from_iphone = has(r#""geo:"#) && has(r#""starttime""#);
    let is_records = has(r#""locations""#) && has(r#"e7""#);
    if GEOJSON_KEYS.into_iter().any(has) || is_list_of_pairs {
        InputFormat::Geojson
    } else if TIMELINE_KEYS.into_iter().any(has) || is_from_iphone || is_records {
        InputFormat::Timeline
    } else {
        InputFormat::Json
    }
}
