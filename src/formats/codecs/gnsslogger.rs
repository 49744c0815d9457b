//! The logs of Android's GnssLogger: its `Fix` rows, as one track for each provider.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::formats::codecs::table::{self, Row};
use crate::formats::reading::Builder;
use crate::formats::{Fault, ReadOptions, text};

/// The columns that every version has, for a log that has lost its comments.
const USUAL_HEADINGS: &str = "Fix,Provider,Latitude,Longitude,Altitude,Speed,Accuracy";
/// The headings or the first fix stand within this many lines.
const HEAD_LINES: usize = 100;
/// Of a fix's numbers, only its time in milliseconds is this large.
const LEAST_TIME_MS: f64 = 1e11;

fn is_heading(line: &str) -> bool {
    let cells = text::cells(line);
    cells[0].trim_start_matches(['#', ' ']) == "Fix" && cells.get(1) == Some(&"Provider")
}

fn is_fix(line: &str) -> bool {
    // Most lines are of other kinds, and are not worth cutting into cells.
    if !line.trim_start_matches('"').starts_with("Fix") {
        return false;
    }
    match text::cells(line)[..] {
        ["Fix", _provider, latitude, _longitude, ..] => text::number(latitude).is_some(),
        _ => false,
    }
}

fn head(text: &str) -> impl Iterator<Item = &str> {
    text::lines(text).take(HEAD_LINES).map(|(_, line)| line)
}

pub(crate) fn is_gnsslogger(text: &str) -> bool {
    head(text).any(|line| is_heading(line) || is_fix(line) || line.starts_with("# Raw,"))
}

pub(crate) fn read(text: &str, options: &ReadOptions, builder: &mut Builder) -> Result<(), Fault> {
    let mut fixes = text::lines(text).filter(|(_, line)| is_fix(line)).peekable();
    let Some((_, first_fix)) = fixes.peek() else {
        return Err(Fault::new(
            "this GnssLogger file has no Fix rows; log with \"Location\" turned on",
        ));
    };
    let headings = match head(text).find(|line| is_heading(line)) {
        Some(line) => text::cells(line),
        None => usual_headings(first_fix),
    };
    let headings: Vec<_> = headings.into_iter().map(as_table_heading).map(str::to_owned).collect();

    let mut by_provider: BTreeMap<&str, Vec<Row>> = BTreeMap::new();
    for (offset, line) in fixes {
        let cells = text::cells(line);
        let rows = by_provider.entry(cells[1]).or_default();
        rows.push(Row { offset, cells: cells.into_iter().map(Cow::Borrowed).collect() });
    }
    for (provider, rows) in by_provider {
        builder.start_named_line(Some(provider));
        table::read_rows(&headings, rows, options, builder)?;
    }
    Ok(())
}

/// The time's column is looked for, since later versions put a bearing before it.
fn usual_headings(fix: &str) -> Vec<&'static str> {
    let is_time = |cell: &str| text::number(cell).is_some_and(|number| number > LEAST_TIME_MS);
    let time_column = text::cells(fix).into_iter().position(is_time).unwrap_or(0);
    let mut headings = text::cells(USUAL_HEADINGS);
    headings.resize(time_column.max(headings.len()), "");
    headings.push("Time");
    headings
}

fn as_table_heading(heading: &str) -> &str {
    match heading {
        "Time" | "UnixTimeMillis" | "(UTC)TimeInMs" => "Time",
        _ if table::field_named(heading).is_some() || heading.contains("itude") => heading,
        // The rest describe the receiver's state, and are no loss worth a warning.
        _ => "",
    }
}
