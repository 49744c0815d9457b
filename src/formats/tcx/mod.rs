//! Garmin's Training Center XML: activities and courses.

mod patch;
mod read;
mod write;

pub(super) use patch::patch;
pub(super) use read::read;
pub(super) use write::{is_name_too_long, write};

use crate::track::{Field, Total};

/// The field that an element in a track point holds.
fn field_named(local_name: &str) -> Option<Field> {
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
fn total_named(local_name: &str) -> Option<Total> {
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

const AXES: [&str; 2] = ["LongitudeDegrees", "LatitudeDegrees"];

/// The totals that a position in a course's lap holds.
fn place_named(local_name: &str) -> Option<[Total; 2]> {
    Some(Total::PLACES[["BeginPosition", "EndPosition"].iter().position(|&n| n == local_name)?])
}

/// To a millimetre, or whole where the schema wants that.
fn total_as_text(total: Total, value: f64) -> String {
    match total {
        Total::Timer | Total::Distance | Total::TopSpeed | Total::MeanSpeed => as_text(value),
        _ => value.round().to_string(),
    }
}

fn as_text(value: f64) -> String {
    ((value * 1e3).round() / 1e3).to_string()
}
