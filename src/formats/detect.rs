//! Recognises the format of a text by its content.

use crate::formats::codecs::{gnsslogger, igc, json, nmea, plt, polyline};
use crate::formats::error::quoted;
use crate::formats::reading::{encoding, foreign};
use crate::formats::xml::Cursor;
use crate::formats::{Fault, InputFormat};

/// The extension decides only what content cannot: that bare numbers are metres, not degrees.
pub(super) fn detect(text: &str, extension: &str) -> Result<InputFormat, Fault> {
    let start = text.trim_start();
    if start.is_empty() {
        return Err(Fault::new("the file is empty"));
    }
    if !encoding::looks_like_text(text) && !nmea::is_nmea(text) {
        return Err(Fault::new("this is not a track file: it is neither text nor FIT"));
    }
    foreign::check_text(start)?;
    // Polylines may start with a brace or a bracket, but hold no quote, digit or space.
    let format = if polyline::is_polyline(start, extension) {
        InputFormat::Polyline
    } else if start.starts_with('<') {
        by_xml_root(text)?
    } else if start.starts_with('{') && nmea::is_nmea(start) {
        InputFormat::Nmea
    } else if json::is_json(start) {
        json::detect(start)
    } else if gnsslogger::is_gnsslogger(start) {
        InputFormat::Gnsslogger
    } else if nmea::is_nmea(start) {
        InputFormat::Nmea
    } else if plt::is_plt(start) {
        InputFormat::Plt
    } else if igc::is_igc(start) {
        InputFormat::Igc
    } else if extension == "xy" {
        InputFormat::Xy
    } else {
        InputFormat::Csv
    };
    Ok(format)
}

fn by_xml_root(text: &str) -> Result<InputFormat, Fault> {
    let root = Cursor::new(text).root().map_err(|fault| fault.located_in(text))?;
    let name = root.local_name().to_ascii_lowercase();
    foreign::check_xml_root(&name)?;
    match name.as_str() {
        "gpx" => Ok(InputFormat::Gpx),
        "trainingcenterdatabase" => Ok(InputFormat::Tcx),
        "kml" | "document" | "folder" | "placemark" => Ok(InputFormat::Kml),
        other => Err(Fault::new(format!(
            "this XML is not GPX, TCX or KML: its root element is {}",
            quoted(other)
        ))),
    }
}
