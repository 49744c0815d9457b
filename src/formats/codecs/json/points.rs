//! Lists of objects with a latitude and a longitude. Each list is read as a table would be.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::raw::{Object, documents, parse, scalar};
use crate::formats::codecs::table::{self, Row};
use crate::formats::reading::Builder;
use crate::formats::{Fault, ReadOptions, text};
use crate::track::Line;

/// Keys that differ from point to point would make a table of any width.
const MAX_KEYS: usize = 200;

pub(super) fn read(text: &str, options: &ReadOptions, builder: &mut Builder) -> Result<(), Fault> {
    // Objects that follow each other, one a line, are a list too.
    let documents = documents(text).collect::<Result<Vec<_>, _>>()?;
    if read_list(text, documents, options, builder)? {
        return Ok(());
    }
    let cause =
        "this JSON is not GeoJSON, a location history or a list of objects with lat and lon";
    Err(Fault::at(0, cause))
}

/// Reads the items as points, or else the lists within them. Says whether it found any.
fn read_list(
    text: &str,
    items: Vec<&RawValue>,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<bool, Fault> {
    // An activity may state where it starts, beside the list of its points.
    if items.len() == 1 || !has_point(&items) {
        let mut has_lists = false;
        for item in &items {
            for list in lists_within(item) {
                has_lists |= read_list(text, list, options, builder)?;
            }
        }
        if has_lists {
            return Ok(true);
        }
    }
    if !has_point(&items) {
        return Ok(false);
    }
    let mut headings = Vec::new();
    let rows = items.into_iter().map(|item| row(text, item, &mut headings)).collect();
    builder.start_line(Line::default());
    table::read_rows(&headings, rows, options, builder)?;
    Ok(true)
}

/// Where an item may hold points: among its own items, or in each of its members.
fn lists_within(item: &RawValue) -> Vec<Vec<&RawValue>> {
    let holds_objects = |value: &&RawValue| value.get().contains('{');
    if let Some(object) = parse::<Object>(item) {
        // A member with no list in it is at most the object's own position.
        let members = object.into_values().filter(|value| value.get().contains('['));
        return members.filter(holds_objects).map(|value| vec![value]).collect();
    }
    match parse::<Vec<&RawValue>>(item) {
        Some(list) if list.iter().any(holds_objects) => vec![list],
        _ => Vec::new(),
    }
}

/// Adds the keys that are new to `headings`.
fn row<'a>(text: &str, item: &'a RawValue, headings: &mut Vec<String>) -> Row<'a> {
    let mut cells = Vec::new();
    for (key, value) in members(item) {
        let column = match headings.iter().position(|heading| *heading == key) {
            Some(column) => column,
            None if headings.len() == MAX_KEYS => continue,
            None => {
                headings.push(key);
                headings.len() - 1
            }
        };
        cells.resize(cells.len().max(column + 1), Cow::Borrowed(""));
        cells[column] = value;
    }
    Row { offset: text::offset_in(text, item.get()), cells }
}

fn has_point(items: &[&RawValue]) -> bool {
    items.iter().copied().any(is_point)
}

fn is_point(item: &RawValue) -> bool {
    table::has_position(members(item).iter().map(|(key, _)| key.as_str()))
}

/// The plain members of an object, then those of the objects within it.
fn members(item: &RawValue) -> Vec<(String, Cow<'_, str>)> {
    let own = parse::<Object>(item).unwrap_or_default();
    let inner: Vec<_> = own.values().filter_map(|value| parse::<Object>(value)).flatten().collect();
    let mut members: Vec<(String, Cow<str>)> = Vec::new();
    for (key, value) in own.into_iter().chain(inner).take(MAX_KEYS) {
        let is_plain = !value.get().starts_with(['{', '[']);
        if is_plain && members.iter().all(|(earlier, _)| *earlier != key) {
            members.push((key, unescaped(value)));
        }
    }
    members
}

fn unescaped(value: &RawValue) -> Cow<'_, str> {
    if value.get().contains('\\')
        && let Some(text) = parse::<String>(value)
    {
        return text.into();
    }
    scalar(value).into()
}
