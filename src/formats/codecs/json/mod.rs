//! JSON: GeoJSON, Google's location history, and plain lists of points.

use crate::formats::reading::Builder;
use crate::formats::{Fault, InputFormat, ReadOptions};

mod detect;
mod geojson;
mod points;
mod raw;
mod timeline;
mod write;

pub(crate) use detect::{detect, is_json};
pub(crate) use write::write as write_geojson;

pub(crate) fn read(
    text: &str,
    format: InputFormat,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let repaired = raw::repaired(text, builder)?;
    let text = repaired.as_deref().unwrap_or(text);
    match format {
        InputFormat::Timeline => timeline::read(text, builder),
        InputFormat::Json => points::read(text, options, builder),
        _ => geojson::read(text, options.axis_order, builder),
    }
}
