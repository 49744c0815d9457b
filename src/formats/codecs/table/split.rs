//! Cuts text into rows and cells.

use crate::formats::Fault;
use crate::formats::text::{self, dates};

/// Calls `visit` with the offset and the cells of each row from `rows_from` on.
pub(super) fn for_each_row(
    whole: &str,
    rows_from: usize,
    delimiter: u8,
    mut visit: impl FnMut(usize, &[&str]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let text = &whole[rows_from..];
    if delimiter == b' ' {
        for (offset, line) in text::lines(text) {
            visit(rows_from + offset, &split_at_spaces(line))?;
        }
        return Ok(());
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record).map_err(Fault::new)? {
        // A record's position lies before the blank lines that precede it.
        let from = record.position().map_or(0, |position| position.byte() as usize);
        let rest = text.get(from..).unwrap_or("").trim_start_matches(['\r', '\n']);
        let offset = text.len() - rest.len();
        let raw = text.get(offset..reader.position().byte() as usize).unwrap_or("");
        let has_open_quote = raw.trim_end().contains('\n') && raw.matches('"').count() % 2 == 1;
        if has_open_quote {
            let cause = "a quotation mark opens here and is never closed";
            return Err(Fault::at(rows_from + offset, cause));
        }
        visit(rows_from + offset, &record.iter().map(unbracketed).collect::<Vec<_>>())?;
    }
    Ok(())
}

pub(super) fn cells_of(line: &str, delimiter: u8) -> Vec<String> {
    let mut cells = Vec::new();
    // A line that cannot be split has no cells.
    let _ = for_each_row(line, 0, delimiter, |_, row| {
        cells = row.iter().copied().map(str::to_owned).collect();
        Ok(())
    });
    cells
}

/// Takes the lone brackets off the halves of `(47.1, 8.2)`.
fn unbracketed(cell: &str) -> &str {
    let inner = cell.trim_matches([' ', '(', ')', '[', ']']);
    let is_lone = cell.contains(['(', '[']) != cell.contains([')', ']']);
    if is_lone && text::number(inner).is_some() { inner } else { cell }
}

/// Keeps `47° 30' N`, `N 47.5` and a date with its time together.
fn split_at_spaces(line: &str) -> Vec<&str> {
    let letter_leads = line.split_whitespace().next().is_some_and(is_letter);
    let mut cells: Vec<&str> = Vec::new();
    for word in line.split_whitespace() {
        match cells.last_mut() {
            Some(cell) if continues(cell, word, letter_leads) => {
                let end = text::offset_in(line, word) + word.len();
                *cell = &line[text::offset_in(line, cell)..end];
            }
            _ => cells.push(word),
        }
    }
    cells
}

fn is_letter(word: &str) -> bool {
    matches!(word, "N" | "S" | "E" | "W")
}

/// Whether a word belongs to the cell before it.
fn continues(cell: &str, word: &str, letter_leads: bool) -> bool {
    let is_fraction =
        cell.contains('°') && !word.contains('°') && word.contains(['\'', '"', '′', '″']);
    let is_clock = word.contains(':') && is_only_date(cell);
    is_fraction || is_clock || is_letter(if letter_leads { cell } else { word })
}

fn is_only_date(cell: &str) -> bool {
    !cell.contains(':') && text::number(cell).is_none() && dates::is_date(cell)
}
