//! JSON: GeoJSON, Google's location history, and plain lists of points.

mod geojson;
mod points;
mod text;
mod timeline;
mod write;

pub(super) use write::write as write_geojson;

use super::{Builder, Fault, InputFormat, ReadOptions};

/// The keys that tell the layout stand within this much of the start.
const HEAD_BYTES: usize = 1 << 16;

pub(super) fn detect(text: &str) -> InputFormat {
    let head = text[..text.floor_char_boundary(HEAD_BYTES)].to_ascii_lowercase();
    let has = |keys: &[&str]| keys.iter().any(|key| head.contains(key));
    let is_from_iphone = has(&["\"geo:"]) && has(&["\"starttime\""]);
    if has(&["\"features\"", "\"geometry\"", "\"geometries\"", "\"coordinates\""]) || !has(&["{"]) {
        InputFormat::Geojson
    } else if has(&timeline::KEYS) || is_from_iphone || (has(&["\"locations\""]) && has(&["e7\""]))
    {
        InputFormat::Timeline
    } else {
        InputFormat::Json
    }
}

pub(super) fn read(
    text: &str,
    format: InputFormat,
    options: &ReadOptions,
    builder: &mut Builder,
) -> Result<(), Fault> {
    let repaired = text::repaired(text, builder)?;
    let text = repaired.as_deref().unwrap_or(text);
    match format {
        InputFormat::Timeline => timeline::read(text, builder),
        InputFormat::Json => points::read(text, options, builder),
        _ => geojson::read(text, options.axis_order, builder),
    }
}
