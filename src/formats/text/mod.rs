//! Lines, numbers and dates in text, whatever the format.

pub(super) mod dates;
mod lines;
mod numbers;

pub(super) use lines::{cells, filled_lines, first_line, lines, offset_in, words};
pub(super) use numbers::{
    degrees_and_minutes, has_digit, is_digits, number, rounded, starts_with_digit,
};
