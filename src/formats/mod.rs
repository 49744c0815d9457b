//! Bytes to [`Track`] and back. Knows nothing of cleaning.

mod atomic;
mod builder;
mod dates;
mod error;
mod fit;
mod format;
mod geojson;
mod gpx;
mod kml;
mod names;
mod nmea;
mod options;
mod polyline;
mod table;
mod tcx;
mod text;
mod unpack;
mod xml;
mod xy;

use std::io::Write;
use std::path::Path;

pub(crate) use atomic::write as write_atomically;
use builder::Builder;
pub(crate) use error::Fault;
pub use error::FileError;
pub(crate) use format::{InputFormat, OutputFormat};
pub(crate) use names::{
    OutputNames, TRACK_EXTENSIONS, is_planar_name, is_track_name, is_vague_name,
};
pub(crate) use options::{AxisOrder, DateOrder, Precision};
pub use options::{ReadOptions, WriteOptions};
pub(crate) use unpack::read_limited;

use crate::control::Control;
use crate::track::{Field, Space, Track};

/// A file as it was read.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// What it holds.
    pub track: Track,
    /// What was assumed, repaired or skipped, as sentences for the user.
    pub warnings: Vec<String>,
    pub(crate) format: InputFormat,
}

/// Reads a file in any supported format, which is recognised by its content.
pub fn open(path: &Path, options: &ReadOptions, control: &Control) -> Result<Loaded, FileError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let loaded = unpack::read_file(path).and_then(|bytes| read(bytes, &name, options, control));
    loaded.map_err(|fault| FileError::new(path, fault))
}

/// Writes a track atomically, in the format that the extension names, and returns warnings about
/// what that format cannot hold.
pub fn save(
    track: &Track,
    path: &Path,
    options: &WriteOptions,
    control: &Control,
) -> Result<Vec<String>, FileError> {
    let saved = options.format_for(path).and_then(|format| {
        atomic::write(path, options.overwrite, |out| write(track, format, options, out, control))
    });
    saved.map_err(|fault| FileError::new(path, fault))
}

/// `name` is only a hint, for what the content cannot tell.
pub(crate) fn read(
    bytes: Vec<u8>,
    name: &str,
    options: &ReadOptions,
    control: &Control,
) -> Result<Loaded, Fault> {
    let mut builder = Builder::new(control);
    let bytes = unpack::unpack(bytes, &mut builder)?;
    if options.format.map_or_else(|| fit::is_fit(&bytes), |format| format == InputFormat::Fit) {
        fit::read(&bytes, &mut builder)?;
        return builder.finish(InputFormat::Fit, "");
    }
    let text = text::decode(bytes, options.encoding, &mut builder)?;
    let extension = names::extension(name);
    let format = options.format.map_or_else(|| InputFormat::detect(&text, &extension), Ok)?;
    builder.expect_text(&text, format)?;
    let text = text::with_plain_line_ends(text);
    let outcome = match format {
        InputFormat::Gpx => return gpx::read(text, builder),
        InputFormat::Tcx => tcx::read(&text, &mut builder),
        InputFormat::Kml => kml::read(&text, &mut builder),
        InputFormat::Geojson => geojson::read(&text, options.axis_order, &mut builder),
        InputFormat::Nmea => nmea::read(&text, &mut builder),
        InputFormat::Polyline => polyline::read(&text, &extension, options, &mut builder),
        InputFormat::Xy => xy::read(&text, &mut builder),
        InputFormat::Csv | InputFormat::Fit => table::read(&text, options, &mut builder),
    };
    outcome.map_err(|fault| fault.located_in(&text))?;
    builder.finish(format, &text)
}

pub(crate) fn write(
    track: &Track,
    format: OutputFormat,
    options: &WriteOptions,
    out: &mut dyn Write,
    control: &Control,
) -> Result<Vec<String>, Fault> {
    if track.space == Space::Plane && format != OutputFormat::Xy {
        return Err(Fault::new(
            "a planar track has no place on Earth, so it can only be written as .xy",
        ));
    }
    match format {
        OutputFormat::Gpx if options.plain => gpx::write_plain(track, out)?,
        OutputFormat::Gpx => gpx::write(track, out, control)?,
        OutputFormat::Geojson => geojson::write(track, out)?,
        OutputFormat::Csv => table::write_csv(track, out)?,
        OutputFormat::List => table::write_list(track, out)?,
        OutputFormat::Polyline => {
            polyline::write(track, options.precision.unwrap_or_default(), out)?
        }
        OutputFormat::Polyline6 => polyline::write(track, Precision::Six, out)?,
        OutputFormat::Xy => xy::write(track, out)?,
    }
    out.flush()?;
    Ok(export_warnings(track, format, options.plain))
}

/// What the user should know before relying on `track` written in `format`.
pub(crate) fn export_warnings(track: &Track, format: OutputFormat, plain: bool) -> Vec<String> {
    use OutputFormat::{Csv, Geojson, Gpx, Xy};
    let whole = format == Gpx && !plain;
    let bare = !matches!(format, Gpx | Geojson | Csv);
    let sensors = bare || (format == Gpx && plain);
    let described = |label: &crate::track::Label| label.text().is_some();
    let losses = [
        (bare && track.has(Field::Time), "times"),
        (bare && track.has(Field::Elevation), "elevation"),
        (sensors && track.has(Field::HeartRate), "heart rate"),
        (sensors && track.has(Field::Cadence), "cadence"),
        (sensors && track.has(Field::Power), "power"),
        (sensors && track.has(Field::Temperature), "temperature"),
        ((bare || format == Csv) && !track.waypoints.is_empty(), "waypoints"),
        (bare && track.lines.iter().any(|line| described(&line.label)), "track names"),
        ((bare || format == Geojson) && !track.labels.is_empty(), "point names"),
        (format != Gpx && track.lines.iter().any(|line| line.is_route), "the marking of routes"),
        (!whole && track.markup.as_ref().is_some_and(|m| m.has_extras), "other GPX fields"),
    ];
    let lost: Vec<_> = losses.iter().filter(|loss| loss.0).map(|loss| loss.1).collect();
    let mut warnings = Vec::new();
    if !lost.is_empty() {
        let name = if format == Gpx { "plain GPX" } else { format.name() };
        warnings.push(format!("{name} leaves out: {}", lost.join(", ")));
    }
    if format == Xy && track.space == Space::Earth {
        warnings.push(
            ".xy holds metres east and north of the first point, not the place on Earth".into(),
        );
    }
    let recorded = track.segments.iter().filter(|segment| !track.lines[segment.line].is_route);
    let untimed =
        recorded.flat_map(|s| s.points.clone()).filter(|&i| track.time(i).is_none()).count();
    if format == Gpx && untimed > 0 {
        let which = match track.has(Field::Time) {
            true => {
                format!("the track has {} without a time", crate::words::count(untimed, "point"))
            }
            false => "the track has no times".into(),
        };
        warnings.push(format!("{which}, so it cannot be uploaded as an activity"));
    }
    warnings
}

#[cfg(test)]
mod tests;
