//! A first pass over a table, which settles what single rows leave open.

use super::angles::Axis;
use super::columns::Role;
use super::guess::Guess;
use super::layout::{Layout, RowPosition};
use super::times::TimeCells;
use crate::formats::reading::{Builder, limits};
use crate::formats::text::{self, dates};
use crate::formats::{AxisOrder, DateOrder, Fault};
use crate::track::Position;
use crate::track::time::DAY_S;

/// Day numbers creep, where seconds of the day of the same size leap: a day takes at least this
/// many rows.
const LEAST_ROWS_A_DAY: f64 = 20.0;

/// What the rows say when taken together.
#[derive(Default)]
pub(super) struct Survey {
    pub axes: Axes,
    pub dates: Dates,
    pub guess: Guess,
    pub decimal_comma: bool,
    /// The offset of the last row, if it is shorter than all others.
    pub short_last_row: Option<usize>,
    /// "Track" is also what navigators call the direction of travel.
    pub track_column_is_heading: bool,
}

impl Survey {
    pub(super) fn of(layout: &Layout) -> Result<Self, Fault> {
        let mut survey = Self::default();
        let mut shapes = Shapes::new();
        let mut track = String::new();
        let mut track_numbers = 0;
        let tomorrow_s = jiff::Timestamp::now().as_second() as f64 + DAY_S;
        layout.for_each_row(|offset, row| {
            survey.short_last_row = shapes.is_short(layout, row).then_some(offset);
            shapes.add(row);
            let found = layout.position(row);
            if !layout.has_header {
                survey.guess.add(layout, row, found.as_ref().map(|found| found.position), offset);
            }
            if let Some(RowPosition { position, is_lettered: false }) = found {
                survey.axes.add(position);
            }
            survey.decimal_comma |= layout.cell(row, Role::LATITUDE).contains(',');
            survey.dates.add(&TimeCells::of(layout, row), offset, tomorrow_s);
            if track != layout.cell(row, Role::Track) {
                track = layout.cell(row, Role::Track).into();
                track_numbers += usize::from(text::number(&track).is_some());
            }
            Ok(())
        })?;
        // The number of a track seldom changes, and a direction does all the time.
        let changes_often = track_numbers > 2 + shapes.rows / 4;
        survey.track_column_is_heading = changes_often && layout.column(Role::Segment).is_none();
        Ok(survey)
    }

    /// Whether a row tells the day.
    pub(super) fn has_dates(&self) -> bool {
        let Dates { as_day_first, only_day_first, only_month_first, are_packed, .. } = self.dates;
        as_day_first.is_some()
            || only_day_first.or(only_month_first).is_some()
            || are_packed
            || (self.dates.has_day_numbers && self.times_are_days())
    }

    /// Whether the times are a spreadsheet's day numbers.
    pub(super) fn times_are_days(&self) -> bool {
        let Some(numbers) = self.dates.bare_numbers else { return false };
        let has_fraction = numbers.first.fract() != 0.0 || numbers.last.fract() != 0.0;
        has_fraction && numbers.distance() < self.axes.unlettered.max(1) as f64 / LEAST_ROWS_A_DAY
    }
}

/// The least that the rows so far have had.
struct Shapes {
    rows: usize,
    least_cells: usize,
    least_last_cell_bytes: usize,
}

impl Shapes {
    /// Coordinates differ in length, so it takes this many rows to know theirs, and a cell that is
    /// shorter by more than this to stand out.
    const LEAST_ROWS: usize = 3;
    const SLACK_BYTES: usize = 2;

    fn new() -> Self {
        Self { rows: 0, least_cells: usize::MAX, least_last_cell_bytes: usize::MAX }
    }

    fn add(&mut self, row: &[&str]) {
        self.rows += 1;
        self.least_cells = self.least_cells.min(row.len());
        self.least_last_cell_bytes = self.least_last_cell_bytes.min(last_cell_bytes(row));
    }

    fn is_short(&self, layout: &Layout, row: &[&str]) -> bool {
        let lacks_cells = self.rows > 0 && row.len() < self.least_cells;
        let mut coordinates =
            Axis::BOTH.iter().filter_map(|&axis| layout.index_of(Role::Angle(axis)));
        let ends_in_coordinate = coordinates.any(|index| index + 1 == row.len());
        let lacks_digits = self.rows >= Self::LEAST_ROWS
            && last_cell_bytes(row) + Self::SLACK_BYTES < self.least_last_cell_bytes;
        lacks_cells || (ends_in_coordinate && lacks_digits)
    }
}

fn last_cell_bytes(row: &[&str]) -> usize {
    row.last().map_or(0, |cell| cell.trim().len())
}

/// Counts of the rows that have no hemisphere letters.
#[derive(Default)]
pub(super) struct Axes {
    unlettered: usize,
    possible_as_laid_out: usize,
    possible_swapped: usize,
}

impl Axes {
    fn add(&mut self, [x, y]: Position) {
        if (x + y).is_finite() {
            self.unlettered += 1;
            self.possible_as_laid_out += usize::from(limits::is_on_earth([x, y]));
            self.possible_swapped += usize::from(limits::is_on_earth([y, x]));
        }
    }

    /// Whether each of the two columns holds the other's axis.
    pub(super) fn are_swapped(
        &self,
        layout: &Layout,
        chosen: Option<AxisOrder>,
        builder: &mut Builder,
    ) -> Result<bool, Fault> {
        let is_latitude_first = layout.index_of(Role::LATITUDE) < layout.index_of(Role::LONGITUDE);
        if let Some(order) = chosen {
            return Ok((order == AxisOrder::LatLon) != is_latitude_first);
        }
        // A stray row must not turn a whole track around.
        let must_swap = self.possible_swapped > 2 * self.possible_as_laid_out;
        if must_swap && layout.has_header {
            let order = if is_latitude_first { "lon-lat" } else { "lat-lon" };
            return Err(Fault::new(format!(
                "the latitudes are beyond 90°; if the headings are swapped, use --order {order}"
            )));
        }
        if self.unlettered > 0 && self.possible_as_laid_out + self.possible_swapped == 0 {
            builder.warn(
                "the numbers are not degrees; for metres in a plane, use --from xy, and for \
                 semicircles or E7, name the unit in the headings",
            );
        } else if must_swap {
            builder.warn(
                "read longitude first, since the first column goes beyond 90° \
                 (override: --order lat-lon)",
            );
        } else if !layout.has_header && self.possible_swapped > 0 {
            builder.warn("assumed latitude before longitude (override: --order lon-lat)");
        }
        Ok(must_swap)
    }
}

/// The first and the last of some values.
#[derive(Clone, Copy)]
struct Ends {
    first: f64,
    last: f64,
}

impl Ends {
    fn extend(ends: &mut Option<Self>, value: f64) {
        ends.get_or_insert(Self { first: value, last: value }).last = value;
    }

    fn distance(self) -> f64 {
        (self.last - self.first).abs()
    }
}

#[derive(Default)]
pub(super) struct Dates {
    /// The offset of the first row whose date can be read in just this order.
    only_day_first: Option<usize>,
    only_month_first: Option<usize>,
    /// The times of the other rows, when read in this order.
    as_day_first: Option<Ends>,
    as_month_first: Option<Ends>,
    differ_by_order: bool,
    bare_numbers: Option<Ends>,
    /// One of those could be a spreadsheet's day number.
    has_day_numbers: bool,
    /// There are dates of six digits.
    pub are_packed: bool,
    /// One of those is no past day when read year first.
    rule_out_year_first: bool,
}

impl Dates {
    fn add(&mut self, cells: &TimeCells, offset: usize, tomorrow_s: f64) {
        let joined = cells.joined();
        if cells.has_packed_date() {
            let year_first = dates::parse(&joined, DateOrder::YearFirst);
            self.are_packed = true;
            self.rule_out_year_first |= year_first.is_none_or(|time| time.seconds >= tomorrow_s);
        }
        if let Some(number) = text::number(&joined) {
            Ends::extend(&mut self.bare_numbers, number);
            self.has_day_numbers |= dates::from_spreadsheet(number).is_some();
        }
        match dates::in_both_orders(&joined) {
            [Some(day_first), Some(month_first)] => {
                self.differ_by_order |= day_first != month_first;
                Ends::extend(&mut self.as_day_first, day_first);
                Ends::extend(&mut self.as_month_first, month_first);
            }
            [Some(_), None] => self.only_day_first = self.only_day_first.or(Some(offset)),
            [None, Some(_)] => self.only_month_first = self.only_month_first.or(Some(offset)),
            [None, None] => {}
        }
    }

    pub(super) fn order(&self, builder: &mut Builder) -> Result<DateOrder, Fault> {
        if self.are_packed {
            return Ok(self.packed_order(builder));
        }
        match (self.only_day_first, self.only_month_first) {
            (Some(one), Some(other)) => Err(Fault::at(
                one.max(other),
                "some dates put the day first and others the month; choose with --date-order",
            )),
            (Some(_), None) => Ok(DateOrder::DayFirst),
            (None, Some(_)) => Ok(DateOrder::MonthFirst),
            (None, None) => Ok(self.likelier_order(builder)),
        }
    }

    fn packed_order(&self, builder: &mut Builder) -> DateOrder {
        let (order, this, other) = if self.rule_out_year_first {
            (DateOrder::DayFirst, "DDMMYY", "year-first")
        } else {
            (DateOrder::YearFirst, "YYMMDD", "day-first")
        };
        builder.warn(format!("the dates were read as {this} (override: --date-order {other})"));
        order
    }

    /// A recording that passes midnight goes on to the next day, not to the next month.
    fn likelier_order(&self, builder: &mut Builder) -> DateOrder {
        let day_first_s = self.as_day_first.map_or(0.0, Ends::distance);
        let month_first_s = self.as_month_first.map_or(0.0, Ends::distance);
        let (order, this, other) = if month_first_s < day_first_s {
            (DateOrder::MonthFirst, "month before day", "day-first")
        } else {
            (DateOrder::DayFirst, "day before month", "month-first")
        };
        if self.differ_by_order {
            builder.warn(format!(
                "the dates are ambiguous; assumed {this} (override: --date-order {other})"
            ));
        }
        order
    }
}
