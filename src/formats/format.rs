//! The formats that are read and written, with their names and extensions.

use std::path::Path;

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
            other => {
                let all = <Self as clap::ValueEnum>::value_variants();
                all.iter().copied().find(|format| format.extension() == other)
            }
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
