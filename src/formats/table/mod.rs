//! CSV tables and bare lists of coordinates.

mod cells;
mod columns;
mod guess;
mod layout;
mod read;
mod write;

pub(super) use columns::{field_named, has_position, sensor_named};
pub(super) use layout::Row;
pub(super) use read::{read, read_rows};
pub(super) use write::{write_csv, write_list};

/// Spreadsheets run a cell that starts with one of these, unless an apostrophe comes first.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
