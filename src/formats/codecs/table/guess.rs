//! Whether a table without headings is plain enough to be read as coordinates.

use super::cells;
use super::layout::{Layout, Title};
use crate::formats::error::quoted;
use crate::formats::{Fault, text};
use crate::track::{Position, Space};

/// A list of coordinates has a few odd rows at most, such as a footer or one that was cut short.
const MOST_ODD_ROWS: f64 = 0.2;
/// Columns whose usual step is longer than this hold something else, or places rather than a track.
const LONGEST_USUAL_STEP_M: f64 = 20_000.0;
/// Fewer rows than this say nothing about their usual step.
const LEAST_ROWS: usize = 4;
const ADVICE: &str =
    "add headings such as lat and lon, or confirm the columns with --order lat-lon";

/// What the rows have shown so far.
#[derive(Default)]
pub(super) struct Guess {
    rows: usize,
    odd_rows: usize,
    first_odd: Option<usize>,
    long_steps: usize,
    last: Option<Position>,
    first_offset: usize,
}

impl Guess {
    pub(super) fn add(
        &mut self,
        layout: &Layout,
        row: &[&str],
        position: Option<Position>,
        offset: usize,
    ) {
        if self.rows == 0 {
            self.first_offset = offset;
        }
        self.rows += 1;
        let filled = row.iter().rposition(|cell| cells::is_filled(cell)).map_or(0, |last| last + 1);
        let position = position.filter(|[x, y]| x.abs() <= 180.0 && y.abs() <= 180.0);
        // A name or an elevation may come and go, but not two columns.
        let has_other_shape = filled > layout.width + 1 || row.len() + 1 < layout.width;
        if position.is_none() || has_other_shape {
            self.odd_rows += 1;
            self.first_odd.get_or_insert(offset);
        }
        if let Some((from, to)) = self.last.zip(position) {
            // Which axis is the latitude is not known yet.
            let near_equator = [to[0] - from[0], (to[1] - from[1]).clamp(-90.0, 90.0)];
            let step_m = Space::Earth.distance_m([0.0; 2], near_equator);
            self.long_steps += usize::from(step_m > LONGEST_USUAL_STEP_M);
        }
        self.last = position.or(self.last);
    }

    pub(super) fn check(&self, layout: &Layout) -> Result<(), Fault> {
        if let Some(title) = &layout.title
            && is_header(title, layout.width)
        {
            let headings = quoted(&title.cells.join(", "));
            let cause = format!("the headings {headings} name no latitude and longitude; {ADVICE}");
            return Err(Fault::at(title.offset, cause));
        }
        let has_coordinates = self.odd_rows < self.rows;
        let odd_rows_allowed = (MOST_ODD_ROWS * self.rows as f64).max(1.0);
        if has_coordinates && self.odd_rows as f64 > odd_rows_allowed {
            let cause = format!("the rows differ too much to be one list of coordinates; {ADVICE}");
            return Err(Fault::at(self.first_odd.unwrap_or(0), cause));
        }
        let usually_leaps = self.rows >= LEAST_ROWS && 2 * self.long_steps >= self.rows;
        // Two bare columns can hardly be anything but coordinates, however far apart.
        if layout.width > 2 && usually_leaps {
            let cause =
                format!("read as coordinates, these numbers leap about the globe; {ADVICE}");
            return Err(Fault::at(self.first_offset, cause));
        }
        Ok(())
    }
}

/// Whether the line above the rows is headings after all, though none that are known.
fn is_header(title: &Title, width: usize) -> bool {
    let Title { line, cells, .. } = title;
    let has_numbers = cells.iter().any(|cell| text::number(cell).is_some());
    // Two cells may be a phrase with a comma in it.
    let is_phrase = width <= 2 && cells.iter().any(|cell| cell.trim().contains(' '));
    let is_comment = cells.first().is_some_and(|cell| cell.starts_with('#'));
    let has_delimiter = line.contains([',', ';', '\t', '|']);
    cells.len() == width && has_delimiter && !has_numbers && !is_phrase && !is_comment
}
