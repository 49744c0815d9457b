//! Finds a table in a text: its delimiter, where its rows start, and what its columns hold.

use std::borrow::Cow;

use super::angles::{Angle, Axis, is_hemisphere};
use super::columns::{Column, Role};
use super::{cells, first_row, headings, split};
use crate::formats::error::quoted;
use crate::formats::reading::Builder;
use crate::formats::{Fault, text};
use crate::track::Position;

/// The comma comes after those that leave decimal commas whole.
const HEADER_DELIMITERS: [u8; 5] = *b"\t;|, ";
/// In "47,1 8,2" the comma does not part cells, so the space comes before it.
const ROW_DELIMITERS: [u8; 5] = *b"\t;| ,";
const MAX_TITLE_ROWS: usize = 100;

/// A row that another reader has cut out of its file.
pub(crate) struct Row<'a> {
    pub offset: usize,
    pub cells: Vec<Cow<'a, str>>,
}

/// The line above a table without headings.
pub(super) struct Title<'a> {
    pub offset: usize,
    pub line: &'a str,
    pub cells: Vec<String>,
}

pub(super) struct RowPosition {
    /// NaN where it cannot be read.
    pub position: Position,
    /// Letters named its axes, so their order is certain.
    pub is_lettered: bool,
}

#[derive(Default)]
pub(super) struct Layout<'a> {
    /// Empty where the rows are given.
    pub text: &'a str,
    given: Vec<Row<'a>>,
    pub title: Option<Title<'a>>,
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
        let Some(columns) = headings::columns(headings, builder) else {
            let offset = given.first().map_or(0, |row| row.offset);
            return Err(Fault::at(offset, "the points have no latitude and longitude"));
        };
        let width = given.iter().map(|row| row.cells.len()).fold(headings.len(), usize::max);
        Ok(Self { given, delimiter: b',', columns, has_header: true, width, ..Self::default() })
    }

    pub(super) fn find(text: &'a str, builder: &mut Builder) -> Result<Self, Fault> {
        if let Some(layout) = Self::with_header(text, builder) {
            return Ok(layout);
        }
        if let Some(layout) = Self::without_header(text, builder)? {
            return Ok(layout);
        }
        let (offset, first) = text::filled_lines(text).next().unwrap_or((0, ""));
        let cause =
            "no known format, no latitude and longitude headings, and no pair of coordinates";
        Err(Fault::at(offset, format!("no positions found: {cause} in {}", quoted(first))))
    }

    fn with_header(text: &'a str, builder: &mut Builder) -> Option<Self> {
        for (offset, line) in first_lines(text) {
            for delimiter in HEADER_DELIMITERS {
                let headings = split::cells_of(line, delimiter);
                let Some(columns) = headings::columns(&headings, builder) else { continue };
                return Some(Self {
                    text,
                    delimiter,
                    rows_from: offset + line.len(),
                    columns,
                    has_header: true,
                    width: headings.len(),
                    ..Self::default()
                });
            }
        }
        None
    }

    fn without_header(text: &'a str, builder: &mut Builder) -> Result<Option<Self>, Fault> {
        let mut line_above = None;
        for (rows_from, line) in first_lines(text) {
            for delimiter in ROW_DELIMITERS {
                let row = split::cells_of(line, delimiter);
                let Some(columns) = first_row::columns(&row, delimiter, rows_from, builder)? else {
                    continue;
                };
                let mut layout = Self {
                    text,
                    delimiter,
                    rows_from,
                    columns,
                    width: row.len(),
                    ..Self::default()
                };
                if let Some((offset, line)) = line_above {
                    layout.take_as_title(offset, line, builder);
                }
                return Ok(Some(layout));
            }
            line_above = Some((rows_from, line));
        }
        Ok(None)
    }

    fn take_as_title(&mut self, offset: usize, line: &'a str, builder: &mut Builder) {
        builder.warn(format!("{} was taken as a title, not as headings", quoted(line.trim())));
        self.title = Some(Title { offset, line, cells: split::cells_of(line, self.delimiter) });
    }

    pub(super) fn column(&self, role: Role) -> Option<&Column> {
        Column::find(&self.columns, role)
    }

    pub(super) fn index_of(&self, role: Role) -> Option<usize> {
        Some(self.column(role)?.index)
    }

    /// Empty if there is no such column, or the row is too short.
    pub(super) fn cell<'r>(&self, row: &[&'r str], role: Role) -> &'r str {
        self.index_of(role).and_then(|index| row.get(index)).copied().unwrap_or("")
    }

    pub(super) fn bare_cell<'r>(&self, row: &[&'r str], role: Role) -> &'r str {
        cells::bare(self.cell(row, role))
    }

    /// Calls `visit` with the offset and the cells of each row that is neither blank nor a comment.
    pub(super) fn for_each_row(
        &self,
        mut visit: impl FnMut(usize, &[&str]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for Row { offset, cells } in &self.given {
            visit(*offset, &cells.iter().map(Cow::as_ref).collect::<Vec<_>>())?;
        }
        split::for_each_row(self.text, self.rows_from, self.delimiter, |offset, row| {
            if self.is_comment(row) || !row.iter().copied().any(cells::is_filled) {
                return Ok(());
            }
            visit(offset, row)
        })
    }

    /// A point's name may start with `#` too.
    fn is_comment(&self, row: &[&str]) -> bool {
        row.first().is_some_and(|cell| cell.starts_with('#'))
            && Angle::parse(self.bare_cell(row, Role::LATITUDE)).is_none()
    }

    /// `None` for a row without one.
    pub(super) fn position(&self, row: &[&str]) -> Option<RowPosition> {
        let cells = Axis::BOTH.map(|axis| self.bare_cell(row, Role::Angle(axis)));
        if !cells.into_iter().any(text::has_digit) {
            return None;
        }
        let x = self.angle(row, Role::LONGITUDE, cells[0]).unwrap_or(Angle::UNREADABLE);
        let y = self.angle(row, Role::LATITUDE, cells[1]).unwrap_or(Angle::UNREADABLE);
        let is_lettered = x.axis.is_some() || y.axis.is_some();
        let position = if is_lettered && x.axis == y.axis {
            [f64::NAN; 2]
        } else if x.axis == Some(Axis::Latitude) || y.axis == Some(Axis::Longitude) {
            [y.degrees, x.degrees]
        } else {
            [x.degrees, y.degrees]
        };
        Some(RowPosition { position, is_lettered })
    }

    /// The hemisphere may stand in the cell, in the next one, or in the heading.
    fn angle(&self, row: &[&str], role: Role, cell: &str) -> Option<Angle> {
        let column = self.column(role)?;
        let next = row.get(column.index + 1).map_or("", |next| cells::bare(next));
        let hemisphere = [next, &column.unit].into_iter().find(|text| is_hemisphere(text));
        let mut angle = match hemisphere {
            Some(name) if text::number(cell).is_some() => {
                Angle::parse(&format!("{cell}{}", &name[..1]))?
            }
            _ => Angle::parse(cell)?,
        };
        match column.unit.as_str() {
            "semicircles" => angle.degrees *= 180.0 / 2_f64.powi(31),
            "e7" => angle.degrees *= 1e-7,
            _ => {}
        }
        Some(angle)
    }
}

/// Those among which a table starts, each with its offset. They keep their white space, which may
/// part empty cells.
fn first_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text::filled_lines(text).take(MAX_TITLE_ROWS);
    lines.map(|(offset, _)| (offset, text::first_line(&text[offset..])))
}
