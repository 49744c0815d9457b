//! One module for each format. A reader fills a [`Builder`](super::reading::Builder), and a writer
//! takes a [`Track`](crate::track::Track).

pub(super) mod fit;
pub(super) mod gnsslogger;
pub(super) mod gpx;
pub(super) mod igc;
pub(super) mod json;
pub(super) mod kml;
pub(super) mod nmea;
pub(super) mod plt;
pub(super) mod polyline;
pub(super) mod table;
pub(super) mod tcx;
pub(super) mod xy;
