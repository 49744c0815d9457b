//! Lists of objects with a latitude and a longitude. Each list is read as a table would be.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::text::{Object, documents, parse, scalar};
use crate::formats::table::{self, Row};
use crate::formats::{Builder, Fault, ReadOptions, text};
use crate::track::Line;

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
    let mut has_lists = false;
    // An activity may state where it starts, beside the list of its points.
    let may_hold_lists = items.len() == 1 || !items.iter().any(|item| is_point(item));
    for &item in items.iter().filter(|_| may_hold_lists) {
        let inner = match parse::<Object>(item) {
            Some(object) => object.into_values().map(|value| vec![value]).collect(),
            None => Vec::from_iter(parse::<Vec<&RawValue>>(item)),
        };
        for list in inner.into_iter().filter(|list| list.iter().any(|v| v.get().contains('{'))) {
            let is_own_position =
                list.len() == 1 && !list[0].get().contains('[') && item.get().starts_with('{');
            has_lists |= !is_own_position && read_list(text, list, options, builder)?;
        }
    }
    if has_lists || !items.iter().any(|item| is_point(item)) {
        return Ok(has_lists);
    }
    let (mut headings, mut rows) = (Vec::<String>::new(), Vec::new());
    for item in items {
        let mut row = Row { offset: text::offset_in(text, item.get()), cells: Vec::new() };
        for (key, value) in members(item) {
            let column =
                headings.iter().position(|heading| *heading == key).unwrap_or(headings.len());
            if column == MAX_KEYS {
                continue;
            }
            headings.extend((column == headings.len()).then_some(key));
            row.cells.resize(row.cells.len().max(column + 1), Cow::Borrowed(""));
            row.cells[column] = value;
        }
        rows.push(row);
    }
    builder.start_line(Line::default());
    table::read_rows(&headings, rows, options, builder).map(|()| true)
}

/// Keys that differ from point to point would make a table of any width.
const MAX_KEYS: usize = 200;

fn is_point(item: &RawValue) -> bool {
    table::has_position(members(item).iter().map(|member| member.0.as_str()))
}

/// The plain members of an object, then those of the objects within it.
fn members(item: &RawValue) -> Vec<(String, Cow<'_, str>)> {
    let own = parse::<Object>(item).unwrap_or_default();
    let inner: Vec<_> = own.values().filter_map(|value| parse::<Object>(value)).flatten().collect();
    let mut members: Vec<(String, Cow<str>)> = Vec::new();
    for (key, value) in own.into_iter().chain(inner).take(MAX_KEYS) {
        if !value.get().starts_with(['{', '[']) && members.iter().all(|member| member.0 != key) {
            let unescaped = Some(value).filter(|value| value.get().contains('\\'));
            members.push((
                key,
                unescaped.and_then(parse::<String>).map_or(scalar(value).into(), Cow::Owned),
            ));
        }
    }
    members
}
