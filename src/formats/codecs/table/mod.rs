//! CSV tables and bare lists of coordinates.
//!
//! Reading has three steps: [`layout`] finds the table, [`survey`] goes over all its rows to settle
//! what single ones leave open, and [`read`](mod@read) turns each into a point.

mod angles;
mod cells;
mod columns;
mod elapsed;
mod first_row;
mod guess;
mod headings;
mod layout;
mod quantities;
mod read;
mod split;
mod survey;
mod times;
mod write;

pub(crate) use headings::{field_named, has_position, sensor_named};
pub(crate) use layout::Row;
pub(crate) use read::{read, read_rows};
pub(crate) use write::{write_csv, write_list};
