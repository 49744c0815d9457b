//! Turns the rows of a table into points. A first pass settles what single rows leave open.

use std::borrow::Cow;

use super::FORMULA_STARTS;
use super::cells::{self, Axis, bare, is_blank};
use super::columns::Role;
use super::guess::Guess;
use super::layout::{Layout, Row};
use crate::formats::builder::Oddity;
use crate::formats::{AxisOrder, Builder, DateOrder, Fault, ReadOptions, dates, text};
use crate::track::{Field, Label, Line, Position, Sample};

const AXES: [Axis; 2] = [Axis::Longitude, Axis::Latitude];
const DATE_ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];

pub(crate) fn read(text: &str, options: &ReadOptions, builder: &mut Builder) -> Result<(), Fault> {
    // Some loggers pad their cells with zeros. Spaces in their place keep every offset.
    let text = if text.contains('\0') { Cow::from(text.replace('\0', " ")) } else { text.into() };
    read_table(Layout::find(&text, builder)?, options, builder)
}

/// Adds the rows to the builder's last line.
pub(crate) fn read_rows(
    headings: &[String],
    rows: Vec<Row>,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<(), Fault> {
    read_table(Layout::of_rows(headings, rows, builder)?, options, builder)
}

fn read_table(layout: Layout, options: &ReadOptions, builder: &mut Builder) -> Result<(), Fault> {
    let (text, survey) = (layout.text, Survey::of(&layout)?);
    if !layout.has_header && options.axis_order.is_none() {
        survey.guess.check(&layout)?;
    }
    let swap_axes = survey.swap_axes(&layout, options.axis_order, builder)?;
    let date_order = options.date_order.map_or_else(|| survey.date_order(builder), Ok)?;
    for column in &layout.columns {
        if let Role::Value(field @ (Field::Elevation | Field::Temperature)) = column.role
            && cells::quantity(&format!("1 {}", column.unit), field, "", false).is_none()
        {
            builder.warn(format!(
                "\"{}\" in a heading is no known unit; assumed metres and °C",
                column.unit
            ));
        }
    }
    let mut group = (String::new(), String::new());
    let mut previous_offset = None;
    layout.for_each_row(|offset, row| {
        if offset == survey.last_row && survey.last_row_is_short && text.ends_with(|c| c != '\n') {
            builder.cut_short(offset);
            return Ok(());
        }
        let Some((mut position, lettered)) = position(&layout, row) else {
            builder.note(Oddity::NO_POSITION, offset);
            return Ok(());
        };
        if layout.has_header && row.iter().skip(layout.width).any(|cell| !cell.trim().is_empty()) {
            let cause = format!(
                "{} cells stand under {} headings; does a cell hold the delimiter?",
                row.len(),
                layout.width
            );
            return Err(Fault::at(offset, cause));
        }
        if swap_axes && !lettered {
            position.reverse();
        }
        let mut sample = Sample::at(position);
        for column in &layout.columns {
            let cell = bare(row.get(column.index).unwrap_or(&""));
            if let Role::Value(field) = column.role
                && field != Field::Time
                && !is_blank(cell)
            {
                let parse =
                    |cell: &str| cells::quantity(cell, field, &column.unit, survey.decimal_comma);
                sample.set(field, builder.parsed(cell, parse, Oddity::BAD_NUMBER, offset));
            }
        }
        sample.set(Field::Time, time(&layout, row, date_order, &survey, offset, builder));

        let (track, segment) =
            (layout.cell(row, Role::Track).trim(), layout.cell(row, Role::Segment).trim());
        let after_blank = previous_offset
            .replace(offset)
            .filter(|_| text.starts_with(super::write::LIST_HEADING))
            .is_some_and(|previous| has_blank_line(&text[previous..offset]));
        if track != group.0 && !survey.track_column_is_heading {
            let name = text::number(track).is_none().then(|| as_typed(track));
            builder.start_line(Line { label: Label::new(name, None), ..Line::default() });
        } else if segment != group.1 || after_blank {
            builder.break_segment();
        }
        group = (track.into(), segment.into());
        if builder.push(&sample, offset)? {
            let [name, description] =
                [Role::Name, Role::Description].map(|role| as_typed(layout.cell(row, role)));
            builder.label_last_point(Label::new(Some(name), Some(description)));
        }
        Ok(())
    })
}

fn has_blank_line(text: &str) -> bool {
    text.lines().any(|line| line.trim().is_empty())
}

/// Undoes the apostrophe that keeps a cell from being a formula.
fn as_typed(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}

/// The position, NaN where it cannot be read, and whether letters named its axes. `None` for a
/// row without one.
fn position(layout: &Layout, row: &[&str]) -> Option<(Position, bool)> {
    let cells = AXES.map(|axis| bare(layout.cell(row, Role::Angle(axis))));
    if cells.iter().all(|cell| is_blank(cell) || !cell.contains(|c: char| c.is_ascii_digit())) {
        return None;
    }
    let angle = |axis: Axis| {
        let (column, cell) = (layout.column(Role::Angle(axis))?, cells[axis as usize]);
        // The hemisphere may stand in the next cell, or in the heading.
        let next = row.get(column.index + 1).map(|cell| bare(cell));
        let letter =
            next.into_iter().chain([column.unit.as_str()]).find(|text| cells::is_hemisphere(text));
        let (degrees, named) = match letter.filter(|_| text::number(cell).is_some()) {
            Some(letter) => cells::angle(&format!("{cell}{}", &letter[..1]))?,
            None => cells::angle(cell)?,
        };
        let scale = match column.unit.as_str() {
            "semicircles" => 180.0 / 2_f64.powi(31),
            "e7" => 1e-7,
            _ => 1.0,
        };
        Some((degrees * scale, named))
    };
    let angles = AXES.map(|axis| angle(axis).unwrap_or((f64::NAN, None)));
    let [(first, first_axis), (second, second_axis)] = angles;
    let is_reversed = first_axis == Some(Axis::Latitude) || second_axis == Some(Axis::Longitude);
    Some(match first_axis.is_some() && first_axis == second_axis {
        true => ([f64::NAN; 2], true),
        false => (
            if is_reversed { [second, first] } else { [first, second] },
            first_axis.or(second_axis).is_some(),
        ),
    })
}

/// Whether the date is six digits, beside a time.
fn has_packed_date(layout: &Layout, row: &[&str]) -> bool {
    let [date, time] =
        [Role::Date, Role::Value(Field::Time)].map(|role| bare(layout.cell(row, role)));
    date.len() == 6 && date.bytes().all(|c| c.is_ascii_digit()) && !is_blank(time)
}

fn time_text<'r>(layout: &Layout, row: &[&'r str]) -> Cow<'r, str> {
    let [date, time] =
        [Role::Date, Role::Value(Field::Time)].map(|role| bare(layout.cell(row, role)));
    if has_packed_date(layout, row) {
        // A spreadsheet drops the clock's leading zeros.
        let digits = time.find('.').unwrap_or(time.len());
        let clock = format!("{}{time}", "0".repeat(6_usize.saturating_sub(digits)));
        let clock = match dates::packed_clock(&clock).filter(|_| !time.contains(':')) {
            Some(_) => format!("{}:{}:{}", &clock[..2], &clock[2..4], &clock[4..]),
            None => time.into(),
        };
        return format!("{}-{}-{} {clock}", &date[..2], &date[2..4], &date[4..]).into();
    }
    if let Some(midnight) =
        text::number(date).and_then(dates::from_spreadsheet).filter(|_| !is_blank(time))
    {
        // Spreadsheets count the time of day in days too.
        let of_day =
            text::number(time).filter(|share| *share < 1.0).map(|share| (share * 86_400.0).round());
        let clock = of_day.map_or(time.into(), crate::track::time::clock);
        if clock.find(':').is_some_and(|colon| colon <= 2) {
            return format!("{} {clock}", crate::track::time::date(midnight)).into();
        }
    }
    let is_only_clock = time.find(':').is_some_and(|colon| colon <= 2);
    let is_packed_clock =
        time.len() == 6 && date.len() == 8 && time.bytes().all(|c| c.is_ascii_digit());
    match (is_blank(date), is_blank(time)) {
        (true, true) => "".into(),
        (false, true)
            if layout.column(Role::Value(Field::Time)).is_some() && !date.contains(':') =>
        {
            "".into()
        }
        (false, true) => date.into(),
        (false, false) if is_only_clock || is_packed_clock => format!("{date} {time}").into(),
        _ => time.into(),
    }
}

fn time(
    layout: &Layout,
    row: &[&str],
    order: DateOrder,
    survey: &Survey,
    offset: usize,
    builder: &mut Builder,
) -> Option<f64> {
    let cell = time_text(layout, row);
    if survey.times_are_days()
        && let Some(seconds) = text::number(&cell).and_then(dates::from_spreadsheet)
    {
        builder.warn("times were read as a spreadsheet's day numbers, in UTC");
        return Some(seconds);
    }
    let reading = dates::parse(&cell, order);
    let zone_s =
        [Role::Value(Field::Time), Role::Date].iter().find_map(|&role| layout.column(role)?.zone_s);
    if reading.is_some_and(|reading| !reading.has_zone) && zone_s.is_none() {
        builder.warn("the times name no zone; assumed UTC");
    }
    if reading.is_some_and(|reading| reading.has_short_year)
        && order != DateOrder::YearFirst
        && survey.packed_dates.is_none()
    {
        builder.warn("the dates have two-digit years; assumed that the year comes last (override: --date-order year-first)");
    }
    let undated = Oddity::of("time", "left out: unreadable, or without a date");
    builder.parsed(
        &cell,
        |_| {
            reading.map(|reading| {
                reading.seconds - zone_s.filter(|_| !reading.has_zone).unwrap_or(0.0)
            })
        },
        undated,
        offset,
    )
}

/// What the rows say when taken together.
#[derive(Default)]
struct Survey {
    /// Rows with no hemisphere letters that are possible as laid out, and with the axes swapped.
    possible: [usize; 2],
    unlettered: usize,
    decimal_comma: bool,
    /// The first row whose date can only be read day first, and only month first.
    only_as: [Option<usize>; 2],
    dates_differ_by_order: bool,
    /// For each order, the time from the first date to the last.
    spans: [Option<(f64, f64)>; 2],
    /// The first and the last time that is a bare number.
    numeric_times: Option<(f64, f64)>,
    /// "Track" is also what navigators call the direction of travel.
    track_column_is_heading: bool,
    /// If the dates are six digits: whether all of them are past days when read year first.
    packed_dates: Option<bool>,
    guess: Guess,
    last_row: usize,
    last_row_is_short: bool,
}

impl Survey {
    fn of(layout: &Layout) -> Result<Self, Fault> {
        let mut survey = Self::default();
        let (mut rows, mut track_changes, mut track) = (0, 0, String::new());
        let now_s = jiff::Timestamp::now().as_second() as f64 + 86_400.0;
        let mut least_shape = (usize::MAX, usize::MAX);
        layout.for_each_row(|offset, row| {
            let shape = (row.len(), row.last().map_or(0, |cell| cell.trim().len()));
            let is_coordinate = AXES
                .iter()
                .any(|&a| layout.column(Role::Angle(a)).is_some_and(|c| c.index + 1 == row.len()));
            survey.last_row_is_short = rows > 0
                && (shape.0 < least_shape.0
                    || (rows > 2 && is_coordinate && shape.1 + 2 < least_shape.1));
            (survey.last_row, least_shape) =
                (offset, (least_shape.0.min(shape.0), least_shape.1.min(shape.1)));
            rows += 1;
            let position = position(layout, row);
            if !layout.has_header {
                survey.guess.add(layout, row, position.map(|found| found.0), offset);
            }
            if has_packed_date(layout, row) {
                let reading = dates::parse(&time_text(layout, row), DateOrder::YearFirst);
                let is_past = reading.is_some_and(|reading| reading.seconds < now_s);
                survey.packed_dates = Some(survey.packed_dates.unwrap_or(true) && is_past);
            }
            if let Some(([x, y], false)) = position
                && (x + y).is_finite()
            {
                survey.unlettered += 1;
                survey.possible[0] += usize::from(x.abs() <= 180.0 && y.abs() <= 90.0);
                survey.possible[1] += usize::from(y.abs() <= 180.0 && x.abs() <= 90.0);
            }
            survey.decimal_comma |= layout.cell(row, Role::Angle(Axis::Latitude)).contains(',');
            survey.add_time(&time_text(layout, row), offset);
            if track != layout.cell(row, Role::Track) {
                track = layout.cell(row, Role::Track).into();
                track_changes += usize::from(text::number(&track).is_some());
            }
            Ok(())
        })?;
        survey.track_column_is_heading =
            track_changes > 2 + rows / 4 && layout.column(Role::Segment).is_none();
        Ok(survey)
    }

    fn add_time(&mut self, cell: &str, offset: usize) {
        let extended =
            |span: Option<(f64, f64)>, value: f64| Some((span.map_or(value, |span| span.0), value));
        if let Some(number) = text::number(cell) {
            self.numeric_times = extended(self.numeric_times, number);
        }
        match DATE_ORDERS.map(|order| dates::parse(cell, order).map(|reading| reading.seconds)) {
            [Some(day_first), Some(month_first)] => {
                self.dates_differ_by_order |= day_first != month_first;
                self.spans =
                    [extended(self.spans[0], day_first), extended(self.spans[1], month_first)];
            }
            [Some(_), None] => self.only_as[0] = self.only_as[0].or(Some(offset)),
            [None, Some(_)] => self.only_as[1] = self.only_as[1].or(Some(offset)),
            [None, None] => {}
        }
    }

    /// Day numbers creep, where seconds of the day of the same size leap.
    fn times_are_days(&self) -> bool {
        self.numeric_times.is_some_and(|(first, last)| {
            (first.fract() != 0.0 || last.fract() != 0.0)
                && (last - first).abs() < self.unlettered.max(1) as f64 / 20.0
        })
    }

    fn swap_axes(
        &self,
        layout: &Layout,
        chosen: Option<AxisOrder>,
        builder: &mut Builder,
    ) -> Result<bool, Fault> {
        let [longitude_at, latitude_at] =
            AXES.map(|axis| layout.column(Role::Angle(axis)).map(|c| c.index));
        if let Some(order) = chosen {
            return Ok((order == AxisOrder::LatLon) != (latitude_at < longitude_at));
        }
        // A stray row must not turn a whole track around.
        let [as_laid_out, swapped] = self.possible;
        let must_swap = swapped > 2 * as_laid_out;
        if must_swap && layout.has_header {
            let order = if latitude_at < longitude_at { "lon-lat" } else { "lat-lon" };
            return Err(Fault::new(format!(
                "the latitudes are beyond 90°; if the headings are swapped, use --order {order}"
            )));
        } else if self.unlettered > 0 && as_laid_out + swapped == 0 {
            builder.warn("the numbers are not degrees; for metres in a plane, use --from xy, and for semicircles or E7, name the unit in the headings");
        } else if must_swap {
            builder.warn("read longitude first, since the first column goes beyond 90° (override: --order lat-lon)");
        } else if !layout.has_header && swapped > 0 {
            builder.warn("assumed latitude before longitude (override: --order lon-lat)");
        }
        Ok(must_swap)
    }

    fn date_order(&self, builder: &mut Builder) -> Result<DateOrder, Fault> {
        if let Some(is_year_first) = self.packed_dates {
            let (order, this, other) = match is_year_first {
                true => (DateOrder::YearFirst, "YYMMDD", "day-first"),
                false => (DateOrder::DayFirst, "DDMMYY", "year-first"),
            };
            builder.warn(format!("the dates were read as {this} (override: --date-order {other})"));
            return Ok(order);
        }
        match self.only_as {
            [Some(a), Some(b)] => {
                return Err(Fault::at(
                    a.max(b),
                    "some dates put the day first and others the month; choose with --date-order",
                ));
            }
            [Some(_), None] => return Ok(DateOrder::DayFirst),
            [None, Some(_)] => return Ok(DateOrder::MonthFirst),
            [None, None] => {}
        }
        // A recording that passes midnight goes on to the next day, not to the next month.
        let [day_first_s, month_first_s] =
            self.spans.map(|span| span.map_or(0.0, |(from, to)| (to - from).abs()));
        let (order, this, other) = match month_first_s < day_first_s {
            true => (DateOrder::MonthFirst, "month before day", "day-first"),
            false => (DateOrder::DayFirst, "day before month", "month-first"),
        };
        if self.dates_differ_by_order {
            builder.warn(format!(
                "the dates are ambiguous; assumed {this} (override: --date-order {other})"
            ));
        }
        Ok(order)
    }
}
