//! What the user can say about reading and writing a file.

use std::path::Path;

use crate::formats::{Fault, InputFormat, OutputFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum AxisOrder {
    LatLon,
    LonLat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[expect(clippy::enum_variant_names, reason = "these are the words of the flag")]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// The decimal places of an encoded polyline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Precision {
    #[default]
    #[value(name = "5")]
    Five = 5,
    #[value(name = "6")]
    Six = 6,
}

/// How to read a file. The default detects what can be detected, and warns of what it assumes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReadOptions {
    pub(crate) format: Option<InputFormat>,
    pub(crate) encoding: Option<&'static encoding_rs::Encoding>,
    pub(crate) axis_order: Option<AxisOrder>,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) precision: Option<Precision>,
    pub(crate) literal_backslashes: bool,
}

/// How to write a file. The default keeps all that the format can hold, and replaces no file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Replace the file if it exists.
    pub overwrite: bool,
    /// Write GPX without extensions.
    pub plain: bool,
    /// Write FIT or TCX as a course to follow, not as an activity.
    pub course: bool,
    /// Copy a FIT file that has not changed even if it is damaged.
    pub(crate) verbatim: bool,
    /// `None` leaves it to the extension.
    pub format: Option<OutputFormat>,
    pub(crate) precision: Option<Precision>,
}

impl WriteOptions {
    pub(crate) fn format_for(&self, path: &Path) -> Result<OutputFormat, Fault> {
        let format = self.format.or_else(|| OutputFormat::of_path(path));
        format.ok_or_else(|| {
            Fault::new(
                "the extension names no format that can be written; use .gpx, .fit, .tcx, \
                 .geojson, .csv, .txt, .polyline, .polyline6 or .xy",
            )
        })
    }
}
