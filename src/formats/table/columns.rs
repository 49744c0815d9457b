//! What a column's heading says that it holds.

use super::cells::Axis;
use crate::formats::dates;
use crate::track::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Angle(Axis),
    Date,
    Value(Field),
    Name,
    Description,
    Track,
    Segment,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub role: Role,
    pub index: usize,
    /// In lower case, such as `ft`.
    pub unit: String,
    /// Seconds ahead of UTC, if the heading names a zone.
    pub zone_s: Option<f64>,
}

const UNITS: [&str; 36] = [
    "millis",
    "kmh",
    "kph",
    "mph",
    "mps",
    "knots",
    "kn",
    "m",
    "meters",
    "metres",
    "km",
    "cm",
    "n",
    "e",
    "ft",
    "feet",
    "deg",
    "degrees",
    "dd",
    "decimal",
    "wgs84",
    "semicircles",
    "bpm",
    "rpm",
    "spm",
    "w",
    "c",
    "f",
    "celsius",
    "fahrenheit",
    "utc",
    "gmt",
    "s",
    "ms",
    "e7",
    "iso",
];
const QUALIFIERS: [&str; 9] =
    ["utc", "gps", "gnss", "position", "location", "enhanced", "point", "record", "air"];

fn role_named(name: &str) -> Option<Role> {
    Some(match name {
        "lat" | "latitude" | "latitud" | "latitudine" | "breite" | "breitengrad"
        | "breedtegraad" | "szerokość" | "широта" | "緯度" | "纬度" | "위도" | "y" => {
            Role::Angle(Axis::Latitude)
        }
        "lon" | "lng" | "long" | "longitude" | "longitud" | "longitudine" | "länge"
        | "längengrad" | "lengtegraad" | "długość" | "долгота" | "経度" | "经度" | "經度"
        | "경도" | "x" => Role::Angle(Axis::Longitude),
        "date" | "day" | "datum" | "fecha" => Role::Date,
        "time" | "timestamp" | "datetime" | "localtime" | "epoch" | "unixtime"
        | "unixtimestamp" | "zeit" | "uhrzeit" | "heure" | "hora" | "when" | "ts" | "t" | "tst"
        | "recordedat" | "createdat" => Role::Value(Field::Time),
        "ele" | "elev" | "elevation" | "alt" | "hmsl" | "altitude" | "height" | "höhe" | "z" => {
            Role::Value(Field::Elevation)
        }
        "hr" | "heart" | "heartrate" | "pulse" | "bpm" => Role::Value(Field::HeartRate),
        "cad" | "cadence" => Role::Value(Field::Cadence),
        "power" | "watt" | "watts" | "pwr" => Role::Value(Field::Power),
        "temp" | "atemp" | "temperature" => Role::Value(Field::Temperature),
        "speed" | "velocity" | "groundspeed" => Role::Value(Field::Speed),
        "accuracy" | "acc" | "hacc" | "horizontalaccuracy" | "accuracyhorizontal" => {
            Role::Value(Field::Accuracy)
        }
        "hdop" => Role::Value(Field::Hdop),
        "sat" | "sats" | "satellite" | "satellites" => Role::Value(Field::Satellites),
        "name" | "label" => Role::Name,
        "desc" | "description" | "comment" | "note" | "notes" => Role::Description,
        "track" | "trackid" | "trackname" | "trackfid" => Role::Track,
        "segment" | "seg" | "segmentid" | "tracksegid" => Role::Segment,
        _ => return None,
    })
}

impl Column {
    pub(super) fn is_exported(&self) -> bool {
        !matches!(self.role, Role::Value(field) if field.is_only_evidence())
    }

    /// Reads headings like `Latitude`, `position_lat`, `heartRate`, `Elevation (ft)` or `N/S`.
    pub(super) fn from_heading(heading: &str, index: usize) -> Option<Self> {
        let mut spaced = String::new();
        for (c, before) in heading.chars().take(80).zip([' '].into_iter().chain(heading.chars())) {
            spaced.extend((c.is_uppercase() && before.is_lowercase()).then_some(' '));
            spaced.extend(c.to_lowercase());
        }
        let words = |text: &str| -> Vec<String> {
            text.split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .map(Into::into)
                .collect()
        };
        let (name, remark) = spaced.split_once(['(', '[']).unwrap_or((&spaced, ""));
        let is_filler = |word: &String| ["in", "deg", "degrees", "degree"].contains(&word.as_str());
        let (mut name, mut unit) = (
            words(name),
            words(remark).into_iter().find(|word| !is_filler(word)).unwrap_or_default(),
        );
        let zone =
            spaced.rfind(['+', '-']).filter(|_| spaced.contains("utc") || spaced.contains("gmt"));
        let zone_s =
            zone.and_then(|at| dates::zone(spaced[at..].trim_end_matches([')', ']', ' '])));
        // "Latitude N/S" names both hemispheres, and so says nothing.
        if name.len() > 2 && ["ns", "ew"].contains(&name[name.len() - 2..].concat().as_str()) {
            name.truncate(name.len() - 2);
        }
        name.retain(|word| word != "in" && (zone_s.is_none() || word.parse::<u32>().is_err()));
        loop {
            if let Some(role) = role_named(&name.concat()) {
                return Some(Self {
                    role,
                    index,
                    zone_s: zone_s
                        .or(["utc", "gmt"].iter().any(|name| spaced.contains(name)).then_some(0.0)),
                    unit,
                });
            }
            if QUALIFIERS.contains(&name.first()?.as_str()) {
                name.remove(0);
            } else {
                unit = name.pop().filter(|last| UNITS.contains(&last.as_str()))?;
            }
        }
    }
}

/// The field that a name like `heart_rate` stands for.
pub(crate) fn field_named(name: &str) -> Option<Field> {
    match Column::from_heading(name, 0)?.role {
        Role::Value(field) => Some(field),
        _ => None,
    }
}

pub(crate) fn sensor_named(name: &str) -> Option<Field> {
    field_named(name).filter(|field| !matches!(field, Field::Time | Field::Elevation))
}

/// Whether a latitude and a longitude are among these headings.
pub(crate) fn has_position<'a>(headings: impl Iterator<Item = &'a str>) -> bool {
    let roles: Vec<_> =
        headings.filter_map(|name| Some(Column::from_heading(name, 0)?.role)).collect();
    [Axis::Latitude, Axis::Longitude].iter().all(|&axis| roles.contains(&Role::Angle(axis)))
}
