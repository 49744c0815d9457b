//! Garmin's binary FIT format: activities and courses.
//!
//! An export of a FIT file patches its bytes, which no encoder that starts from decoded messages
//! can do without losing some. So the framing is read and written here, and `rustyfit` supplies
//! the profile: which messages and fields exist, and what their values are called.

mod frames;
mod heart;
mod message;
mod patch;
mod profile;
mod read;
mod screen;
mod write;
mod writer;

pub(super) use frames::is_fit;
pub(super) use patch::patch;
pub(super) use profile::{sport_named, turn_named};
pub(super) use read::read;
pub(super) use write::write;
