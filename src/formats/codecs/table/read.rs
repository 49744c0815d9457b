//! Turns the rows of a table into points.

use std::borrow::Cow;

use super::columns::{Column, Role};
use super::elapsed::Elapsed;
use super::layout::{Layout, Row, RowPosition};
use super::survey::Survey;
use super::times::TimeCells;
use super::write::LIST_HEADING;
use super::{cells, quantities};
use crate::formats::reading::{Builder, Oddity};
use crate::formats::text::{self, dates};
use crate::formats::{DateOrder, Fault, ReadOptions};
use crate::track::{Field, Label, Sample};

const UNDATED: Oddity = Oddity::of("time", "left out: unreadable, or without a date");

pub(crate) fn read(text: &str, options: &ReadOptions, builder: &mut Builder) -> Result<(), Fault> {
    // Some loggers pad their cells with zeros. Spaces in their place keep every offset.
    let text = if text.contains('\0') { Cow::from(text.replace('\0', " ")) } else { text.into() };
    read_table(&Layout::find(&text, builder)?, options, builder)
}

/// Adds the rows to the builder's last line.
pub(crate) fn read_rows(
    headings: &[String],
    rows: Vec<Row>,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<(), Fault> {
    read_table(&Layout::of_rows(headings, rows, builder)?, options, builder)
}

fn read_table(layout: &Layout, options: &ReadOptions, builder: &mut Builder) -> Result<(), Fault> {
    let survey = Survey::of(layout)?;
    if !layout.has_header && options.axis_order.is_none() {
        survey.guess.check(layout)?;
    }
    let swaps_axes = survey.axes.are_swapped(layout, options.axis_order, builder)?;
    let date_order = match options.date_order {
        Some(order) => order,
        None => survey.dates.order(builder)?,
    };
    warn_of_unknown_units(layout, builder);
    let elapsed = if survey.has_dates() {
        None
    } else {
        Elapsed::find(layout, survey.decimal_comma, builder)?
    };
    let zone_of = |role| layout.column(role)?.zone_s;
    let mut reader = Reader {
        layout,
        survey,
        builder,
        swaps_axes,
        date_order,
        elapsed,
        zone_s: zone_of(Role::TIME).or(zone_of(Role::Date)),
        previous: Previous::default(),
    };
    layout.for_each_row(|offset, row| reader.row(row, offset))
}

fn warn_of_unknown_units(layout: &Layout, builder: &mut Builder) {
    for Column { role, unit, .. } in &layout.columns {
        if let Role::Value(field @ (Field::Elevation | Field::Temperature)) = *role
            && !quantities::is_known_unit(unit, field)
        {
            builder
                .warn(format!("\"{unit}\" in a heading is no known unit; assumed metres and °C"));
        }
    }
}

struct Reader<'a, 'b> {
    layout: &'a Layout<'a>,
    survey: Survey,
    builder: &'a mut Builder<'b>,
    swaps_axes: bool,
    date_order: DateOrder,
    /// For times that have no date.
    elapsed: Option<Elapsed>,
    /// Seconds ahead of UTC, if a heading names a zone.
    zone_s: Option<f64>,
    previous: Previous,
}

/// Of the last row that had a position.
#[derive(Default)]
struct Previous {
    offset: Option<usize>,
    track: String,
    segment: String,
}

impl Reader<'_, '_> {
    fn row(&mut self, row: &[&str], offset: usize) -> Result<(), Fault> {
        let layout = self.layout;
        if self.survey.short_last_row == Some(offset) && layout.text.ends_with(|c| c != '\n') {
            self.builder.cut_short(offset);
            return Ok(());
        }
        let Some(RowPosition { mut position, is_lettered }) = layout.position(row) else {
            self.builder.note(Oddity::NO_POSITION, offset);
            return Ok(());
        };
        self.check_width(row, offset)?;
        if self.swaps_axes && !is_lettered {
            position.reverse();
        }
        let mut sample = Sample::at(position);
        self.read_quantities(row, offset, &mut sample);
        sample.set(Field::Time, self.time(row, offset));
        self.follow_tracks_and_segments(row, offset);
        if self.builder.push(&sample, offset)? {
            let name = cells::unguarded(layout.cell(row, Role::Name));
            let description = cells::unguarded(layout.cell(row, Role::Description));
            self.builder.label_last_point(Label::new(Some(name), Some(description)));
        }
        Ok(())
    }

    fn check_width(&self, row: &[&str], offset: usize) -> Result<(), Fault> {
        let Layout { width, has_header, .. } = *self.layout;
        if has_header && row.iter().skip(width).any(|cell| cells::is_filled(cell)) {
            let found = row.len();
            let cause = format!(
                "{found} cells stand under {width} headings; does a cell hold the delimiter?"
            );
            return Err(Fault::at(offset, cause));
        }
        Ok(())
    }

    fn read_quantities(&mut self, row: &[&str], offset: usize, sample: &mut Sample) {
        let decimal_comma = self.survey.decimal_comma;
        for column in &self.layout.columns {
            let Role::Value(field) = column.role else { continue };
            let cell = cells::bare(row.get(column.index).unwrap_or(&""));
            if field != Field::Time && !cells::is_blank(cell) {
                let parse =
                    |cell: &str| quantities::quantity(cell, field, &column.unit, decimal_comma);
                sample.set(field, self.builder.parsed(cell, parse, Oddity::BAD_NUMBER, offset));
            }
        }
    }

    fn time(&mut self, row: &[&str], offset: usize) -> Option<f64> {
        if let Some(elapsed) = &mut self.elapsed {
            let cell = self.layout.bare_cell(row, elapsed.role);
            let cell = if cells::is_blank(cell) { "" } else { cell };
            let parse = |cell: &str| elapsed.seconds(cell);
            return self.builder.parsed(cell, parse, Oddity::BAD_TIME, offset);
        }
        if !cells::is_blank(self.layout.bare_cell(row, Role::Elapsed)) {
            self.builder.note(UNDATED, offset);
        }
        let joined = TimeCells::of(self.layout, row).joined();
        if joined.trim().is_empty() {
            return None;
        }
        if self.survey.times_are_days()
            && let Some(seconds) = text::number(&joined).and_then(dates::from_spreadsheet)
        {
            self.builder.warn("times were read as a spreadsheet's day numbers, in UTC");
            return Some(seconds);
        }
        let Some(found) = dates::parse(&joined, self.date_order) else {
            self.builder.note(UNDATED, offset);
            return None;
        };
        if !found.has_zone && self.zone_s.is_none() {
            self.builder.warn("the times name no zone; assumed UTC");
        }
        let is_year_known = self.date_order == DateOrder::YearFirst || self.survey.dates.are_packed;
        if found.has_short_year && !is_year_known {
            self.builder.warn(
                "the dates have two-digit years; assumed that the year comes last \
                 (override: --date-order year-first)",
            );
        }
        let ahead_s = if found.has_zone { 0.0 } else { self.zone_s.unwrap_or(0.0) };
        Some(found.seconds - ahead_s)
    }

    fn follow_tracks_and_segments(&mut self, row: &[&str], offset: usize) {
        let track = self.layout.cell(row, Role::Track).trim();
        let segment = self.layout.cell(row, Role::Segment).trim();
        if track != self.previous.track && !self.survey.track_column_is_heading {
            let is_name = text::number(track).is_none();
            self.builder.start_named_line(is_name.then_some(cells::unguarded(track)));
        } else if segment != self.previous.segment || self.follows_blank_line(offset) {
            self.builder.break_segment();
        }
        self.previous =
            Previous { offset: Some(offset), track: track.into(), segment: segment.into() };
    }

    /// That counts only in a list whose heading says so.
    fn follows_blank_line(&self, offset: usize) -> bool {
        let text = self.layout.text;
        let Some(previous) = self.previous.offset else { return false };
        text.starts_with(LIST_HEADING)
            && text[previous..offset].lines().any(|line| line.trim().is_empty())
    }
}
