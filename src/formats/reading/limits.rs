//! What a file may hold.

use crate::formats::{Fault, InputFormat};
use crate::memory;
use crate::track::Position;
use crate::words::count;

pub(super) const MAX_POINTS: usize = 20_000_000;
/// Of XML elements, and of JSON lists and objects.
pub(crate) const MAX_DEPTH: usize = 128;

/// Room for headers and blank lines, where points are counted by a marker.
const MARKER_MARGIN: usize = 100_000;

pub(crate) fn check_point_count(points: usize) -> Result<(), Fault> {
    if points > MAX_POINTS { Err(too_many_points()) } else { Ok(()) }
}

#[cold]
pub(super) fn too_many_points() -> Fault {
    Fault::new(format!("the file has more than {}, which is the limit", count(MAX_POINTS, "point")))
}

/// `subject` starts the sentence, as "elements are" does.
pub(crate) fn too_deep(subject: &str, offset: usize) -> Fault {
    Fault::at(offset, format!("{subject} nested more than {MAX_DEPTH} deep, which is the limit"))
}

/// Refuses a text that is far too large, before any memory is spent on its points.
pub(super) fn check_text(text: &str, format: InputFormat) -> Result<(), Fault> {
    // How many times its own size a text takes while it is read, before any point is counted.
    let times = match format {
        InputFormat::Gpx | InputFormat::Csv | InputFormat::Xy | InputFormat::Timeline => 0,
        InputFormat::Tcx => 1,
        _ => 4,
    };
    memory::check(times * text.len() as u64).map_err(Fault::new)?;
    let (marker, least_bytes_a_point) = match format {
        InputFormat::Gpx => ("lat=", 20),
        InputFormat::Csv | InputFormat::Xy => ("\n", 4),
        InputFormat::Geojson => ("[", 6),
        _ => return Ok(()),
    };
    if text.len() / least_bytes_a_point <= MAX_POINTS {
        return Ok(());
    }
    let markers = memchr::memmem::find_iter(text.as_bytes(), marker).count();
    check_point_count(markers.saturating_sub(MARKER_MARGIN))
}

pub(crate) fn is_on_earth([longitude, latitude]: Position) -> bool {
    longitude.abs() <= 180.0 && latitude.abs() <= 90.0
}
