//! The logs of Android's GnssLogger: its `Fix` rows, as one track for each provider.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::table::{self, Row};
use super::{Builder, Fault, ReadOptions, text};
use crate::track::{Label, Line};

/// The columns that every version has, for a log that has lost its comments.
const USUAL_HEADINGS: &str = "Fix,Provider,Latitude,Longitude,Altitude,Speed,Accuracy";

fn is_heading(line: &str) -> bool {
    let cells = text::cells(line);
    cells[0].trim_start_matches(['#', ' ']) == "Fix" && cells.get(1) == Some(&"Provider")
}

fn is_fix(line: &str) -> bool {
    let is_named = line.trim_start_matches('"').starts_with("Fix");
    is_named
        && matches!(text::cells(line)[..], ["Fix", _, latitude, _, ..] if text::number(latitude).is_some())
}

pub(super) fn is_gnsslogger(text: &str) -> bool {
    let is_raw = |line: &str| line.starts_with("# Raw,");
    text::lines(text).take(100).any(|(_, line)| is_heading(line) || is_fix(line) || is_raw(line))
}

pub(super) fn read(text: &str, options: &ReadOptions, builder: &mut Builder) -> Result<(), Fault> {
    let heading = text::lines(text).take(100).map(|line| line.1).find(|line| is_heading(line));
    let mut headings = text::cells(heading.unwrap_or(USUAL_HEADINGS));
    let mut by_provider: BTreeMap<&str, Vec<Row>> = BTreeMap::new();
    for (offset, line) in text::lines(text).filter(|line| is_fix(line.1)) {
        let cells = text::cells(line);
        if heading.is_none() && !headings.contains(&"Time") {
            // A bearing came between accuracy and time in later versions.
            let is_time = |cell: &&str| text::number(cell).is_some_and(|number| number > 1e11);
            headings.resize(cells.iter().position(is_time).unwrap_or(0).max(headings.len()), "");
            headings.push("Time");
        }
        let provider = by_provider.entry(cells[1]).or_default();
        provider.push(Row { offset, cells: cells.into_iter().map(Cow::Borrowed).collect() });
    }
    if by_provider.is_empty() {
        return Err(Fault::new(
            "this GnssLogger file has no Fix rows; log with \"Location\" turned on",
        ));
    }
    let as_known = |heading: &&str| match *heading {
        "UnixTimeMillis" | "(UTC)TimeInMs" => "Time".to_owned(),
        known
            if known == "Time"
                || table::field_named(known).is_some()
                || known.contains("itude") =>
        {
            known.to_owned()
        }
        // The rest describe the receiver's state, and are no loss worth a warning.
        _ => String::new(),
    };
    let headings: Vec<_> = headings.iter().map(as_known).collect();
    for (provider, rows) in by_provider {
        builder.start_line(Line { label: Label::new(Some(provider), None), ..Line::default() });
        table::read_rows(&headings, rows, options, builder)?;
    }
    Ok(())
}
