//! Which elements hold what, and how their numbers are written.

use crate::formats::text;
use crate::formats::xml::Element;
use crate::track::{Field, Position, Total};

/// Elements with nothing in them that a track holds.
pub(super) const DEVICE_ELEMENTS: [&str; 5] =
    ["Creator", "Author", "Training", "Workouts", "Folders"];

pub(super) const AXES: [&str; 2] = ["LongitudeDegrees", "LatitudeDegrees"];

/// The field that an element in a track point holds.
pub(super) fn field_named(local_name: &str) -> Option<Field> {
    Some(match local_name {
        "Time" => Field::Time,
        "AltitudeMeters" => Field::Elevation,
        "DistanceMeters" => Field::Odometer,
        "HeartRateBpm" => Field::HeartRate,
        "Cadence" | "RunCadence" => Field::Cadence,
        "Watts" => Field::Power,
        "Temperature" => Field::Temperature,
        "Speed" => Field::Speed,
        _ => return None,
    })
}

/// The total that an element in a lap holds.
pub(super) fn total_named(local_name: &str) -> Option<Total> {
    Some(match local_name {
        "TotalTimeSeconds" => Total::Timer,
        "DistanceMeters" => Total::Distance,
        "MaximumSpeed" => Total::TopSpeed,
        "AvgSpeed" => Total::MeanSpeed,
        "Calories" => Total::Calories,
        "AverageHeartRateBpm" => Total::MeanHeartRate,
        "MaximumHeartRateBpm" => Total::MaxHeartRate,
        "Cadence" | "AvgRunCadence" => Total::MeanCadence,
        "MaxBikeCadence" | "MaxRunCadence" => Total::MaxCadence,
        "AvgWatts" => Total::MeanPower,
        "MaxWatts" => Total::MaxPower,
        _ => return None,
    })
}

/// The totals that a position in a course's lap holds.
pub(super) fn place_named(local_name: &str) -> Option<[Total; 2]> {
    match local_name {
        "BeginPosition" => Some([Total::StartLongitude, Total::StartLatitude]),
        "EndPosition" => Some([Total::EndLongitude, Total::EndLatitude]),
        _ => None,
    }
}

/// To a millimetre, or whole where the schema wants that.
pub(super) fn total_as_text(total: Total, value: f64) -> String {
    match total {
        Total::Timer | Total::Distance | Total::TopSpeed | Total::MeanSpeed => as_text(value),
        _ => value.round().to_string(),
    }
}

pub(super) fn as_text(value: f64) -> String {
    text::rounded(value, 3).to_string()
}

pub(super) fn position(element: &Element) -> Option<Position> {
    let [x, y] = AXES.map(|axis| text::number(&element.child_text(axis)?));
    Some([x?, y?])
}
