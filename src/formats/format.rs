//! The formats, and how each is recognised.

use std::path::Path;

use super::error::quoted;
use super::{Fault, foreign, gnsslogger, igc, json, nmea, plt, polyline, text, xml};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum InputFormat {
    Gpx,
    Fit,
    Tcx,
    Kml,
    Geojson,
    /// A table with a header, or a bare list of coordinates
    #[value(alias = "list")]
    Csv,
    Nmea,
    Polyline,
    /// Planar coordinates in metres
    Xy,
    /// A JSON list of objects with a latitude and a longitude
    Json,
    /// Google's location history
    Timeline,
    Igc,
    Plt,
    Gnsslogger,
}

impl InputFormat {
    /// The extension decides only what content cannot: that bare numbers are metres, not degrees.
    pub(super) fn detect(text: &str, extension: &str) -> Result<Self, Fault> {
        let start = text.trim_start();
        if start.is_empty() {
            return Err(Fault::new("the file is empty"));
        }
        if !text::looks_like_text(text) && !nmea::is_nmea(text) {
            return Err(Fault::new("this is not a track file: it is neither text nor FIT"));
        }
        foreign::check_text(start)?;
        // Polylines may start with a brace or a bracket, but hold no quote, digit or space.
        if polyline::is_polyline(start, extension) {
            Ok(Self::Polyline)
        } else if start.starts_with('<') {
            let root = xml::Cursor::new(text).root().map_err(|fault| fault.located_in(text))?;
            let name = root.local_name().to_ascii_lowercase();
            foreign::check_xml_root(&name)?;
            match name.as_str() {
                "gpx" => Ok(Self::Gpx),
                "trainingcenterdatabase" => Ok(Self::Tcx),
                "kml" | "document" | "folder" | "placemark" => Ok(Self::Kml),
                other => Err(Fault::new(format!(
                    "this XML is not GPX, TCX or KML: its root element is {}",
                    quoted(other)
                ))),
            }
        } else if start.starts_with(['{', '\u{1e}'])
            || start
                .strip_prefix('[')
                .is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']))
        {
            Ok(if start.starts_with('{') && nmea::is_nmea(start) {
                Self::Nmea
            } else {
                json::detect(start)
            })
        } else if gnsslogger::is_gnsslogger(start) {
            Ok(Self::Gnsslogger)
        } else if nmea::is_nmea(start) {
            Ok(Self::Nmea)
        } else if plt::is_plt(start) {
            Ok(Self::Plt)
        } else if igc::is_igc(start) {
            Ok(Self::Igc)
        } else {
            Ok(if extension == "xy" { Self::Xy } else { Self::Csv })
        }
    }
}

/// A format that a track can be written in.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OutputFormat {
    /// GPX 1.1
    #[default]
    Gpx,
    /// A Garmin activity or course
    Fit,
    /// Training Center XML
    Tcx,
    /// Lines with times and sensors, and waypoints
    Geojson,
    /// A table with a row for each point
    Csv,
    /// One "latitude,longitude" a line
    List,
    /// An encoded polyline of precision 5
    Polyline,
    /// An encoded polyline of precision 6
    Polyline6,
    /// Planar coordinates in metres
    Xy,
}

impl OutputFormat {
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "json" => Some(Self::Geojson),
            "polyline5" => Some(Self::Polyline),
            other => <Self as clap::ValueEnum>::value_variants()
                .iter()
                .copied()
                .find(|f| f.extension() == other),
        }
    }

    /// Whether it is one of the two that devices record in.
    pub(crate) fn has_laps(self) -> bool {
        matches!(self, Self::Fit | Self::Tcx)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Gpx => "gpx",
            Self::Fit => "fit",
            Self::Tcx => "tcx",
            Self::Geojson => "geojson",
            Self::Csv => "csv",
            Self::List => "txt",
            Self::Polyline => "polyline",
            Self::Polyline6 => "polyline6",
            Self::Xy => "xy",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gpx => "GPX",
            Self::Fit => "FIT",
            Self::Tcx => "TCX",
            Self::Geojson => "GeoJSON",
            Self::Csv => "CSV",
            Self::List => "Coordinate list",
            Self::Polyline => "Encoded polyline",
            Self::Polyline6 => "Encoded polyline, precision 6",
            Self::Xy => "Planar .xy",
        }
    }
}
