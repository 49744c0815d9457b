//! Finds a table in a text: its delimiter, where its rows start, and what its columns hold.

use std::borrow::Cow;

use super::cells::{self, Axis};
use super::columns::{Column, Role};
use crate::formats::error::quoted;
use crate::formats::{Builder, DateOrder, Fault, dates, text};
use crate::track::Field;

/// The comma comes after those that leave decimal commas whole.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', b' '];
const MAX_TITLE_ROWS: usize = 100;

/// A row that another reader has cut out of its file.
pub(crate) struct Row<'a> {
    pub offset: usize,
    pub cells: Vec<Cow<'a, str>>,
}

pub(super) struct Layout<'a> {
    /// Empty where the rows are given.
    pub text: &'a str,
    given: Vec<Row<'a>>,
    /// The line above a table without headings, with its offset.
    pub title: Option<(usize, Vec<String>)>,
    delimiter: u8,
    rows_from: usize,
    pub columns: Vec<Column>,
    pub has_header: bool,
    /// The number of cells in the header or the first row.
    pub width: usize,
}

impl<'a> Layout<'a> {
    pub(super) fn of_rows(
        headings: &[String],
        given: Vec<Row<'a>>,
        builder: &mut Builder,
    ) -> Result<Self, Fault> {
        let offset = given.first().map_or(0, |row| row.offset);
        let columns = from_header(headings, builder)
            .ok_or_else(|| Fault::at(offset, "the points have no latitude and longitude"))?;
        let width = given.iter().map(|row| row.cells.len()).fold(headings.len(), usize::max);
        Ok(Self {
            text: "",
            given,
            title: None,
            delimiter: b',',
            rows_from: 0,
            columns,
            has_header: true,
            width,
        })
    }

    pub(super) fn find(text: &'a str, builder: &mut Builder) -> Result<Self, Fault> {
        let starts = || text::lines(text).filter(|(_, line)| !line.is_empty()).take(MAX_TITLE_ROWS);
        let tries =
            || starts().flat_map(|(offset, _)| DELIMITERS.map(|delimiter| (offset, delimiter)));
        let row = |offset: usize, delimiter| {
            let line = text[offset..].lines().next().unwrap_or("");
            let mut cells = Vec::new();
            let _ = for_each_row(line, 0, delimiter, |_, row| {
                cells = row.iter().map(|cell| (*cell).to_owned()).collect();
                Ok(())
            });
            (cells, offset + line.len())
        };
        for (offset, delimiter) in tries() {
            let (headings, rows_from) = row(offset, delimiter);
            if let Some(columns) = from_header(&headings, builder) {
                return Ok(Self {
                    text,
                    given: Vec::new(),
                    title: None,
                    delimiter,
                    rows_from,
                    columns,
                    has_header: true,
                    width: headings.len(),
                });
            }
        }
        // In "47,1 8,2" the comma does not part cells, so try the space first.
        let mut tries: Vec<_> = tries().collect();
        tries.chunks_mut(DELIMITERS.len()).for_each(|of_line| of_line.swap(3, 4));
        for (rows_from, delimiter) in tries {
            let (first_row, _) = row(rows_from, delimiter);
            if let Some(columns) = from_first_row(&first_row, delimiter, rows_from, builder)? {
                let title = starts().take_while(|(offset, _)| *offset < rows_from).last();
                if let Some((_, title)) = title {
                    builder
                        .warn(format!("{} was taken as a title, not as headings", quoted(title)));
                }
                return Ok(Self {
                    text,
                    given: Vec::new(),
                    title: title.map(|(offset, _)| (offset, row(offset, delimiter).0)),
                    delimiter,
                    rows_from,
                    columns,
                    has_header: false,
                    width: first_row.len(),
                });
            }
        }
        let (offset, first) = starts().next().unwrap_or((0, ""));
        let cause =
            "no known format, no latitude and longitude headings, and no pair of coordinates";
        Err(Fault::at(offset, format!("no positions found: {cause} in {}", quoted(first))))
    }

    pub(super) fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == role)
    }

    /// Empty if there is no such column, or the row is too short.
    pub(super) fn cell<'r>(&self, row: &[&'r str], role: Role) -> &'r str {
        self.column(role).and_then(|column| row.get(column.index)).copied().unwrap_or("")
    }

    /// Calls `visit` with the offset and the cells of each row that is neither blank nor a comment.
    pub(super) fn for_each_row(
        &self,
        mut visit: impl FnMut(usize, &[&str]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for Row { offset, cells } in &self.given {
            visit(*offset, &cells.iter().map(Cow::as_ref).collect::<Vec<_>>())?;
        }
        for_each_row(self.text, self.rows_from, self.delimiter, |offset, row| {
            let is_comment = row.first().is_some_and(|cell| cell.starts_with('#'))
                && cells::angle(cells::bare(self.cell(row, Role::Angle(Axis::Latitude)))).is_none();
            if is_comment || row.iter().all(|cell| cell.trim().is_empty()) {
                return Ok(());
            }
            visit(offset, row)
        })
    }
}

fn for_each_row(
    whole: &str,
    rows_from: usize,
    delimiter: u8,
    mut visit: impl FnMut(usize, &[&str]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let text = &whole[rows_from..];
    if delimiter == b' ' {
        return text::lines(text)
            .try_for_each(|(offset, line)| visit(rows_from + offset, &split_at_spaces(line)));
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(Fault::new)? {
        let from = record.position().map_or(0, |position| position.byte() as usize);
        let rest = text.get(from..).unwrap_or("").trim_start_matches(['\r', '\n']);
        let offset = text.len() - rest.len();
        let raw = text.get(offset..reader.position().byte() as usize).unwrap_or("");
        if raw.trim_end().contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Err(Fault::at(
                rows_from + offset,
                "a quotation mark opens here and is never closed",
            ));
        }
        visit(rows_from + offset, &record.iter().map(unbracketed).collect::<Vec<_>>())?;
    }
    Ok(())
}

/// Takes the lone brackets off the halves of `(47.1, 8.2)`.
fn unbracketed(cell: &str) -> &str {
    let inner = cell.trim_matches([' ', '(', ')', '[', ']']);
    let is_lone = cell.contains(['(', '[']) != cell.contains([')', ']']);
    if is_lone && text::number(inner).is_some() { inner } else { cell }
}

/// Keeps `47° 30' N`, `N 47.5` and a date with its time together.
fn split_at_spaces(line: &str) -> Vec<&str> {
    let is_letter = |word: &str| matches!(word, "N" | "S" | "E" | "W");
    let letter_leads = line.split_whitespace().next().is_some_and(is_letter);
    let mut cells: Vec<&str> = Vec::new();
    for word in line.split_whitespace() {
        let continues = |before: &&mut &str| {
            let is_fraction =
                word.contains(['\'', '"', '′', '″']) && !word.contains('°') && before.contains('°');
            let is_clock = word.contains(':')
                && !before.contains(':')
                && text::number(before).is_none()
                && dates::parse(before, DateOrder::DayFirst)
                    .or(dates::parse(before, DateOrder::MonthFirst))
                    .is_some();
            is_fraction
                || is_clock
                || if letter_leads { is_letter(before) } else { is_letter(word) }
        };
        match cells.last_mut().filter(continues) {
            Some(before) => {
                *before =
                    &line[text::offset_in(line, before)..text::offset_in(line, word) + word.len()]
            }
            None => cells.push(word),
        }
    }
    cells
}

fn from_header(headings: &[String], builder: &mut Builder) -> Option<Vec<Column>> {
    let mut known: Vec<_> =
        headings.iter().zip(0..).filter_map(|(h, i)| Column::from_heading(h, i)).collect();
    // "latitude" outranks "y", and "time" outranks "t".
    known.sort_by_key(|column| cells::bare(&headings[column.index]).len() == 1);
    let mut columns: Vec<Column> = Vec::new();
    for column in known {
        if columns.iter().all(|earlier| earlier.role != column.role) {
            columns.push(column);
        }
    }
    let angle = |axis| columns.iter().find(|column| column.role == Role::Angle(axis));
    let (_, longitude) = (angle(Axis::Latitude)?, angle(Axis::Longitude)?);
    if cells::bare(&headings[longitude.index]).len() == 1 {
        builder.warn("x was read as longitude and y as latitude; for metres, use --from xy");
    }
    let is_unused = |(heading, index): &(&String, usize)| {
        !["", "n/s", "e/w", "hemisphere"].contains(&heading.trim().to_lowercase().as_str())
            && !columns.iter().any(|column| column.index == *index && column.is_exported())
    };
    let unused: Vec<_> = headings
        .iter()
        .zip(0..)
        .filter(is_unused)
        .take(20)
        .map(|(h, _)| quoted(h.trim()))
        .collect();
    if !unused.is_empty() {
        builder.warn(format!("columns left out: {}", unused.join(", ")));
    }
    Some(columns)
}

/// Latitude is put first here; the reader settles the order once it has seen every row.
fn from_first_row(
    row: &[String],
    delimiter: u8,
    offset: usize,
    builder: &mut Builder,
) -> Result<Option<Vec<Column>>, Fault> {
    let cells: Vec<_> = row.iter().map(|cell| cells::bare(cell)).collect();
    let is_angle = |cell: &str| {
        cells::angle(cell).is_some_and(|(degrees, _)| degrees.abs() < 1e8) && !cell.ends_with(',')
    };
    let is_whole = |cell: &str| cell.parse::<i64>().is_ok();
    let pairs = || (1..cells.len()).filter(|&at| is_angle(cells[at - 1]) && is_angle(cells[at]));
    // A leading whole number counts the rows, if two fractions follow it.
    let fractional =
        pairs().find(|&at| !is_whole(cells[at - 1]) && !is_whole(cells[at]) && at <= 2);
    let lettered = (2..cells.len().saturating_sub(1)).find(|&at| {
        [at - 2, at]
            .into_iter()
            .all(|at| is_angle(cells[at]) && cells::is_hemisphere(cells[at + 1]))
    });
    let Some(second) = lettered.or(fractional).or(pairs().next()) else { return Ok(None) };
    let (first, last) =
        if lettered.is_some() { (second - 2, second + 1) } else { (second - 1, second) };
    let is_text = |cell: &&str| !cell.is_empty() && cells::angle(cell).is_none();
    if delimiter == b' ' && cells.iter().any(|cell| is_text(cell) && cell.contains([',', ';'])) {
        return Ok(None);
    }
    if delimiter == b',' && cells.len() >= 4 && cells[..4].iter().all(|cell| is_whole(cell)) {
        return Err(Fault::at(
            offset,
            "commas seem to mark both decimals and columns; part the columns with semicolons",
        ));
    }
    let mut columns =
        vec![(Role::Angle(Axis::Latitude), first), (Role::Angle(Axis::Longitude), second)];
    for (index, cell) in
        cells.iter().enumerate().filter(|(i, cell)| !(first..=last).contains(i) && !cell.is_empty())
    {
        let is_time = [DateOrder::DayFirst, DateOrder::MonthFirst]
            .iter()
            .any(|&order| dates::parse(cell, order).is_some());
        let role = match text::number(cell) {
            None if is_time && !cell.contains(':') => Some(Role::Date),
            _ if is_time
                || (cell.contains(':') && cell.starts_with(|c: char| c.is_ascii_digit())) =>
            {
                Some(Role::Value(Field::Time))
            }
            Some(_) if index == last + 1 => {
                builder.warn("the number after the coordinates was read as elevation in metres");
                Some(Role::Value(Field::Elevation))
            }
            _ => None,
        };
        match role.filter(|role| columns.iter().all(|column| column.0 != *role)) {
            Some(role) => columns.push((role, index)),
            None => builder.warn(format!("column {} has no heading and was left out", index + 1)),
        }
    }
    Ok(Some(
        columns
            .into_iter()
            .map(|(role, index)| Column { role, index, unit: String::new(), zone_s: None })
            .collect(),
    ))
}
