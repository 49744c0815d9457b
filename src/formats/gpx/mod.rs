//! GPX 1.0 and 1.1 in, GPX 1.1 out, with nothing lost between.
//!
//! Reading turns the file into a valid GPX 1.1 [`Markup`](crate::track::Markup). Points that are
//! valid as they stand are only scanned, and later copied byte for byte.

mod namespaces;
mod patch;
mod plain;
mod read;
mod scan;
mod schema;
mod write;

pub(super) use plain::write_plain;
pub(super) use read::read;
pub(super) use write::write;

use crate::formats::xml::DECLARATION;
use crate::track::Field;

/// The field that an extension element with this local name holds.
fn extension_field(local_name: &[u8]) -> Option<Field> {
    Some(match local_name {
        b"hr" | b"heartrate" | b"HeartRate" | b"heart_rate" => Field::HeartRate,
        b"cad" | b"cadence" | b"Cadence" => Field::Cadence,
        b"power" | b"PowerInWatts" | b"Power" | b"watts" | b"Watts" => Field::Power,
        b"atemp" | b"temp" | b"temperature" | b"Temperature" => Field::Temperature,
        b"distance" | b"Distance" | b"DistanceMeters" | b"dist" | b"odometer" => Field::Odometer,
        b"speed" | b"Speed" => Field::Speed,
        b"accuracy"
        | b"Accuracy"
        | b"hAcc"
        | b"hacc"
        | b"accuracy_horizontal"
        | b"horizontalAccuracy" => Field::Accuracy,
        b"hdop" => Field::Hdop,
        b"sat" | b"satellites" => Field::Satellites,
        _ => return None,
    })
}

/// GPX allows −180° but not 180°. A millimetre short of it stays on the user's side of the map.
fn valid_longitude(degrees: f64) -> f64 {
    if degrees >= 180.0 { 179.999_999_99 } else { degrees }
}
