//! What the headings say that the columns hold.

use super::columns::{Column, Role};
use super::{cells, quantities};
use crate::formats::error::quoted;
use crate::formats::reading::Builder;
use crate::formats::text::{self, dates};
use crate::track::Field;

/// Only this much of a heading is looked at.
const MAX_HEADING_CHARS: usize = 80;
/// A warning names no more columns than this.
const MAX_NAMED_COLUMNS: usize = 20;
/// Words in a heading's brackets that are no unit.
const FILLERS: [&str; 4] = ["in", "deg", "degrees", "degree"];
/// Headings of columns that go with a coordinate, or with nothing.
const NO_LOSS: [&str; 4] = ["", "n/s", "e/w", "hemisphere"];
/// Words that may follow the name of what a column holds.
#[rustfmt::skip]
const UNITS: [&str; 36] = [
    "m", "meters", "metres", "km", "cm", "ft", "feet",
    "kmh", "kph", "mph", "mps", "knots", "kn",
    "n", "e", "deg", "degrees", "dd", "decimal", "wgs84", "semicircles", "e7",
    "bpm", "rpm", "spm", "w", "c", "f", "celsius", "fahrenheit",
    "utc", "gmt", "s", "ms", "millis", "iso",
];
/// Words that may come before it.
const QUALIFIERS: [&str; 9] =
    ["utc", "gps", "gnss", "position", "location", "enhanced", "point", "record", "air"];
/// Names for the time since the start, without their unit.
#[rustfmt::skip]
const ELAPSED_NAMES: [&str; 15] = [
    "t", "time", "elapsed", "elapsedtime", "timeelapsed", "duration", "timer", "timertime",
    "relativetime", "reltime", "timeoffset", "sincestart", "timesincestart", "fromstart",
    "timefromstart",
];

/// At most one column for each role. `None` unless a latitude and a longitude are among them.
pub(super) fn columns(headings: &[String], builder: &mut Builder) -> Option<Vec<Column>> {
    let is_one_letter = |column: &Column| cells::bare(&headings[column.index]).len() == 1;
    let numbered = headings.iter().enumerate();
    let mut known: Vec<_> = numbered
        .filter_map(|(index, heading)| {
            column(heading, index).or_else(|| elapsed_column(heading, index))
        })
        .collect();
    // "latitude" outranks "y", and "time" outranks "t".
    known.sort_by_key(is_one_letter);
    let mut columns = Vec::new();
    for column in known {
        if Column::find(&columns, column.role).is_none() {
            columns.push(column);
        }
    }
    if columns.iter().any(|column| [Role::TIME, Role::Date].contains(&column.role)) {
        columns.retain(|column| column.role != Role::Elapsed);
    }
    Column::find(&columns, Role::LATITUDE)?;
    let longitude = Column::find(&columns, Role::LONGITUDE)?;
    if is_one_letter(longitude) {
        builder.warn("x was read as longitude and y as latitude; for metres, use --from xy");
    }
    warn_of_unused(headings, &columns, builder);
    Some(columns)
}

fn warn_of_unused(headings: &[String], columns: &[Column], builder: &mut Builder) {
    let mut unused = Vec::new();
    for (index, heading) in headings.iter().enumerate() {
        let heading = heading.trim();
        let is_used = columns.iter().any(|column| column.index == index && column.is_exported());
        if !is_used && !NO_LOSS.contains(&heading.to_lowercase().as_str()) {
            unused.push(quoted(heading));
        }
        if unused.len() == MAX_NAMED_COLUMNS {
            break;
        }
    }
    if !unused.is_empty() {
        builder.warn(format!("columns left out: {}", unused.join(", ")));
    }
}

/// Reads headings like `Latitude`, `position_lat`, `heartRate`, `Elevation (ft)` or `N/S`.
fn column(heading: &str, index: usize) -> Option<Column> {
    let heading = in_lower_case_words(heading);
    let (name, remark) = heading.split_once(['(', '[']).unwrap_or((&heading, ""));
    let mut name: Vec<_> = text::words(name).collect();
    let mut unit = text::words(remark).find(|word| !FILLERS.contains(word)).unwrap_or("");
    let names_utc = heading.contains("utc") || heading.contains("gmt");
    let offset_s = if names_utc { zone_offset_s(&heading) } else { None };

    // "Latitude N/S" names both hemispheres, and so says nothing.
    if name.len() > 2 && ["ns", "ew"].contains(&name[name.len() - 2..].concat().as_str()) {
        name.truncate(name.len() - 2);
    }
    name.retain(|&word| word != "in");
    if offset_s.is_some() {
        name.retain(|word| word.parse::<u32>().is_err());
    }
    loop {
        if let Some(role) = role_named(&name.concat()) {
            let zone_s = names_utc.then_some(offset_s.unwrap_or(0.0));
            return Some(Column { role, index, unit: unit.to_owned(), zone_s });
        }
        if QUALIFIERS.contains(name.first()?) {
            name.remove(0);
        } else {
            unit = name.pop().filter(|last| UNITS.contains(last))?;
        }
    }
}

/// Reads headings like `Elapsed time (s)`, `seconds_elapsed`, `time_min` or `secs`.
fn elapsed_column(heading: &str, index: usize) -> Option<Column> {
    let heading = in_lower_case_words(heading);
    let (name, remark) = heading.split_once(['(', '[']).unwrap_or((&heading, ""));
    let (units, name): (Vec<_>, Vec<_>) = text::words(name)
        .filter(|&word| word != "in")
        .partition(|word| quantities::unit_s(word).is_some());
    let is_elapsed = match name.concat().as_str() {
        // A single letter, such as `h`, may stand for anything.
        "" => units.first().is_some_and(|unit| unit.len() > 1),
        name => ELAPSED_NAMES.contains(&name),
    };
    let in_remark = text::words(remark).find(|word| !FILLERS.contains(word));
    let unit = in_remark.or(units.first().copied()).unwrap_or("").to_owned();
    is_elapsed.then_some(Column { role: Role::Elapsed, index, unit, zone_s: None })
}

/// `heartRate` becomes `heart rate`.
fn in_lower_case_words(heading: &str) -> String {
    let mut spaced = String::new();
    let mut before = ' ';
    for c in heading.chars().take(MAX_HEADING_CHARS) {
        if c.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        before = c;
    }
    spaced
}

/// From the end of a heading like `time (utc+2)`.
fn zone_offset_s(heading: &str) -> Option<f64> {
    let sign_at = heading.rfind(['+', '-'])?;
    dates::zone(heading[sign_at..].trim_end_matches([')', ']', ' ']))
}

fn role_named(name: &str) -> Option<Role> {
    Some(match name {
        "lat" | "latitude" | "latitud" | "latitudine" | "breite" | "breitengrad"
        | "breedtegraad" | "szerokość" | "широта" | "緯度" | "纬度" | "위도" | "y" => {
            Role::LATITUDE
        }
        "lon" | "lng" | "long" | "longitude" | "longitud" | "longitudine" | "länge"
        | "längengrad" | "lengtegraad" | "długość" | "долгота" | "経度" | "经度" | "經度"
        | "경도" | "x" => Role::LONGITUDE,
        "date" | "day" | "datum" | "fecha" => Role::Date,
        "time" | "timestamp" | "datetime" | "localtime" | "epoch" | "unixtime"
        | "unixtimestamp" | "zeit" | "uhrzeit" | "heure" | "hora" | "when" | "ts" | "t" | "tst"
        | "recordedat" | "createdat" => Role::TIME,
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

/// The field that a name like `heart_rate` stands for.
pub(crate) fn field_named(name: &str) -> Option<Field> {
    match column(name, 0)?.role {
        Role::Value(field) => Some(field),
        _ => None,
    }
}

pub(crate) fn sensor_named(name: &str) -> Option<Field> {
    field_named(name).filter(|field| !matches!(field, Field::Time | Field::Elevation))
}

/// Whether a latitude and a longitude are among these headings.
pub(crate) fn has_position<'a>(headings: impl Iterator<Item = &'a str>) -> bool {
    let roles: Vec<_> = headings.filter_map(|name| Some(column(name, 0)?.role)).collect();
    roles.contains(&Role::LATITUDE) && roles.contains(&Role::LONGITUDE)
}
