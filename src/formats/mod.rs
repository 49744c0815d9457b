//! Bytes to [`Track`] and back. Knows nothing of cleaning.

mod atomic;
mod builder;
mod dates;
mod error;
mod fit;
mod fixes;
mod foreign;
mod format;
mod gnsslogger;
mod gpx;
mod igc;
mod interrupt;
mod json;
mod kml;
mod losses;
mod names;
mod nmea;
mod options;
mod outing;
mod plt;
mod polyline;
mod readings;
mod revised;
mod table;
mod tcx;
mod text;
mod unpack;
mod xml;
mod xy;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

#[cfg(any(feature = "gui", test))]
pub(crate) use atomic::write as write_atomically;
pub(crate) use atomic::{exists as file_exists, is_standard_output};
use builder::Builder;
pub(crate) use dates::parse_unambiguous as parse_time;
pub(crate) use error::Fault;
pub use error::FileError;
pub(crate) use format::InputFormat;
pub use format::OutputFormat;
pub(crate) use interrupt::clean_up_on_interrupt;
pub(crate) use losses::export_warnings;
#[cfg(feature = "gui")]
pub(crate) use names::TRACK_EXTENSIONS;
pub(crate) use names::{OutputNames, is_planar_name, is_track_name, is_vague_name, part_name};
pub(crate) use options::{AxisOrder, DateOrder, Precision};
pub use options::{ReadOptions, WriteOptions};
pub(crate) use unpack::read_limited;
#[cfg(feature = "gui")]
pub(crate) use xml::unescaped as unescaped_xml;

use crate::control::Control;
use crate::track::{Recorded, Source, Space, Track};

const BYTE_ORDER_MARK: &str = "\u{feff}";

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
    let (bytes, inner_name) = unpack::unpack(bytes, &mut builder)?;
    if options.format.map_or_else(|| fit::is_fit(&bytes), |format| format == InputFormat::Fit) {
        fit::read(bytes, &mut builder)?;
        return builder.finish(InputFormat::Fit, "");
    }
    foreign::check_bytes(&bytes)?;
    let mark = if bytes.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK } else { "" };
    let text = text::decode(bytes, options.encoding, &mut builder);
    let text = text::with_plain_line_ends(text);
    let extension = names::extension(inner_name.as_deref().unwrap_or(name));
    let format = options.format.map_or_else(|| InputFormat::detect(&text, &extension), Ok)?;
    builder.expect_text(&text, format)?;
    let outcome = match format {
        InputFormat::Gpx => return gpx::read(text, builder),
        InputFormat::Tcx => return read_tcx(text, mark, builder),
        InputFormat::Kml => kml::read(&text, &mut builder),
        InputFormat::Geojson | InputFormat::Json | InputFormat::Timeline => {
            json::read(&text, format, options, &mut builder)
        }
        InputFormat::Nmea => nmea::read(&text, &mut builder),
        InputFormat::Igc => igc::read(&text, &mut builder),
        InputFormat::Plt => plt::read(&text, &mut builder),
        InputFormat::Gnsslogger => gnsslogger::read(&text, options, &mut builder),
        InputFormat::Polyline => polyline::read(&text, &extension, options, &mut builder),
        InputFormat::Xy => xy::read(&text, &mut builder),
        InputFormat::Csv | InputFormat::Fit => table::read(&text, options, &mut builder),
    };
    outcome.map_err(|fault| fault.located_in(&text))?;
    builder.finish(format, &text)
}

/// `mark` is what stood before the text, which a copy must have too.
fn read_tcx(mut content: String, mark: &str, mut builder: Builder) -> Result<Loaded, Fault> {
    content.insert_str(0, mark);
    let slots = tcx::read(&content, &mut builder).map_err(|fault| fault.located_in(&content))?;
    let mut loaded = builder.finish(InputFormat::Tcx, &content)?;
    loaded.track.source = Some(Arc::new(Source::Tcx(Recorded { content, slots })));
    Ok(loaded)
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
    match (format, losses::source_for(track, format, options)) {
        (_, Some(Source::Fit(fit))) if options.verbatim && track.is_as_read() => {
            out.write_all(&fit.content)?
        }
        (_, Some(Source::Fit(fit))) => fit::patch(track, fit, out, control)?,
        (_, Some(Source::Tcx(tcx))) => tcx::patch(track, tcx, out, control)?,
        (OutputFormat::Fit, _) => fit::write(track, options.course, out, control)?,
        (OutputFormat::Tcx, _) => tcx::write(track, options.course, out, control)?,
        (OutputFormat::Gpx, _) if options.plain => gpx::write_plain(track, out)?,
        (OutputFormat::Gpx, _) => gpx::write(track, out, control)?,
        (OutputFormat::Geojson, _) => json::write_geojson(track, out)?,
        (OutputFormat::Csv, _) => table::write_csv(track, out)?,
        (OutputFormat::List, _) => table::write_list(track, out)?,
        (OutputFormat::Polyline, _) => {
            polyline::write(track, options.precision.unwrap_or_default(), out)?
        }
        (OutputFormat::Polyline6, _) => polyline::write(track, Precision::Six, out)?,
        (OutputFormat::Xy, _) => xy::write(track, out)?,
    }
    out.flush()?;
    Ok(export_warnings(track, format, options))
}

#[cfg(test)]
pub(crate) mod tests;
