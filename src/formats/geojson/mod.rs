//! GeoJSON, with per-point values in `coordinateProperties`.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
