//! Tells what the columns hold from the first row, where there are no headings.

use super::angles::{Angle, is_hemisphere};
use super::cells;
use super::columns::{Column, Role};
use crate::formats::Fault;
use crate::formats::reading::Builder;
use crate::formats::text::{self, dates};
use crate::track::Field;

/// A number from here up is an epoch time.
const MAX_ANGLE: f64 = 1e8;

/// `None` if the row has no position. Latitude is put first here; the reader settles the order
/// once it has seen every row.
pub(super) fn columns(
    row: &[String],
    delimiter: u8,
    offset: usize,
    builder: &mut Builder,
) -> Result<Option<Vec<Column>>, Fault> {
    let row: Vec<_> = row.iter().map(|cell| cells::bare(cell)).collect();
    let Some(pair) = Pair::lettered(&row).or_else(|| Pair::plain(&row)) else { return Ok(None) };
    if delimiter == b' ' && row.iter().copied().any(holds_other_delimiter) {
        return Ok(None);
    }
    if delimiter == b',' && row.len() >= 4 && row[..4].iter().copied().all(is_whole) {
        let cause =
            "commas seem to mark both decimals and columns; part the columns with semicolons";
        return Err(Fault::at(offset, cause));
    }
    let mut columns =
        vec![Column::bare(Role::LATITUDE, pair.first), Column::bare(Role::LONGITUDE, pair.second)];
    for (index, cell) in row.into_iter().enumerate() {
        if cell.is_empty() || (pair.first..pair.end).contains(&index) {
            continue;
        }
        match role_of(cell, index == pair.end, builder) {
            Some(role) if Column::find(&columns, role).is_none() => {
                columns.push(Column::bare(role, index));
            }
            _ => builder.warn(format!("column {} has no heading and was left out", index + 1)),
        }
    }
    Ok(Some(columns))
}

/// Where the two coordinates stand.
struct Pair {
    first: usize,
    second: usize,
    /// The first cell after them and their hemispheres.
    end: usize,
}

impl Pair {
    /// As in `33.5,S,70.25,W`.
    fn lettered(row: &[&str]) -> Option<Self> {
        let has_letter = |at: usize| is_angle(row[at]) && is_hemisphere(row[at + 1]);
        let mut starts = 0..row.len().saturating_sub(3);
        let first = starts.find(|&at| has_letter(at) && has_letter(at + 2))?;
        Some(Self { first, second: first + 2, end: first + 4 })
    }

    fn plain(row: &[&str]) -> Option<Self> {
        let starts = 0..row.len().saturating_sub(1);
        let mut pairs = starts.filter(|&at| is_angle(row[at]) && is_angle(row[at + 1]));
        // A leading whole number counts the rows, if two fractions follow it.
        let fractions =
            pairs.clone().find(|&at| at <= 1 && !is_whole(row[at]) && !is_whole(row[at + 1]));
        let first = fractions.or_else(|| pairs.next())?;
        Some(Self { first, second: first + 1, end: first + 2 })
    }
}

fn is_angle(cell: &str) -> bool {
    !cell.ends_with(',') && Angle::parse(cell).is_some_and(|angle| angle.degrees.abs() < MAX_ANGLE)
}

fn is_whole(cell: &str) -> bool {
    cell.parse::<i64>().is_ok()
}

fn holds_other_delimiter(cell: &str) -> bool {
    cell.contains([',', ';']) && Angle::parse(cell).is_none()
}

fn role_of(cell: &str, follows_position: bool, builder: &mut Builder) -> Option<Role> {
    let is_date = dates::is_date(cell);
    let is_number = text::number(cell).is_some();
    let has_clock = cell.contains(':');
    if is_date && !is_number && !has_clock {
        Some(Role::Date)
    } else if is_date || (has_clock && text::starts_with_digit(cell)) {
        Some(Role::TIME)
    } else if is_number && follows_position {
        builder.warn("the number after the coordinates was read as elevation in metres");
        Some(Role::Value(Field::Elevation))
    } else {
        None
    }
}
