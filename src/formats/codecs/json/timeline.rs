//! Google's location history, as phones export it and as Takeout did.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::raw::{Object, documents, for_each, parse, scalar};
use crate::formats::Fault;
use crate::formats::reading::{Builder, Oddity};
use crate::formats::text::{self, dates};
use crate::track::{Field, Label, Position, Sample, Waypoint};

/// A history that is silent for this long has lost the way in between.
const GAP_FROM_S: f64 = 6.0 * 3600.0;
/// An angle in E7 beyond this, which is 180°, is a negative one written without a sign.
const MAX_E7: f64 = 1.8e9;
const UNTIMED: Oddity = Oddity::of("position", "without a readable time skipped");
const GUESSED_ROUTE: Oddity = Oddity::of("guessed route", "without times left out");

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut reader = Reader { text, builder, path: Vec::new(), raw: Vec::new(), trips: Vec::new() };
    // One object is the rule, and finding its end first would take a pass that cannot be cancelled.
    if let Ok(lists) = serde_json::from_str(text) {
        reader.lists(lists)?;
        return reader.finish();
    }
    for document in documents(text) {
        let document = document?;
        // An iPhone's export is the bare list of segments.
        let bare = || Object::from([("semanticSegments".into(), document)]);
        reader.lists(parse(document).unwrap_or_else(bare))?;
    }
    reader.finish()
}

/// Small, since there can be ten million.
#[derive(Clone, Copy)]
struct Fix {
    time: f64,
    position: Position,
    /// One for each of [`FIELDS`], or NaN.
    values: [f32; 3],
}

const FIELDS: [Field; 3] = [Field::Elevation, Field::Accuracy, Field::Speed];

impl Fix {
    fn new(time: f64, position: Position) -> Self {
        Self { time, position, values: [f32::NAN; 3] }
    }

    fn with(self, values: [Option<f64>; 3]) -> Self {
        Self { values: values.map(|value| value.unwrap_or(f64::NAN) as f32), ..self }
    }

    fn sample(&self) -> Sample {
        let mut sample = Sample::at(self.position);
        sample.set(Field::Time, Some(self.time));
        for (field, value) in FIELDS.into_iter().zip(self.values) {
            // Rounding takes away the digits that an `f32` made up.
            sample.set(field, Some(text::rounded(f64::from(value), 2)));
        }
        sample
    }
}

/// One entry of Records.json.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Location<'a> {
    #[serde(borrow)]
    latitude_e7: Option<&'a RawValue>,
    longitude_e7: Option<&'a RawValue>,
    timestamp: Option<&'a RawValue>,
    timestamp_ms: Option<&'a RawValue>,
    altitude: Option<&'a RawValue>,
    accuracy: Option<&'a RawValue>,
    velocity: Option<&'a RawValue>,
}

struct Reader<'a, 'b, 'c> {
    text: &'a str,
    builder: &'b mut Builder<'c>,
    path: Vec<Fix>,
    /// What the phone measured, of which the path is Google's digest.
    raw: Vec<Fix>,
    /// The two ends of each trip, which count only where the path has nothing.
    trips: Vec<[Fix; 2]>,
}

impl Reader<'_, '_, '_> {
    fn lists(&mut self, lists: Object) -> Result<(), Fault> {
        for (key, list) in lists {
            let read_item = match key.as_str() {
                "locations" => Self::location,
                "semanticSegments" => Self::segment,
                "timelineObjects" => Self::object,
                "rawSignals" | "timelineEdits" => Self::signal,
                _ => continue,
            };
            for_each(list, |item| read_item(self, item))?;
        }
        Ok(())
    }

    fn offset(&self, item: &RawValue) -> usize {
        text::offset_in(self.text, item.get())
    }

    /// `None`, with a note of it, if the position or the time is missing.
    fn fix(&mut self, item: &RawValue, at: Option<Position>, time: Option<f64>) -> Option<Fix> {
        let oddity = match (at, time) {
            (Some(position), Some(time)) => return Some(Fix::new(time, position)),
            (Some(_), None) => UNTIMED,
            (None, _) => Oddity::NO_POSITION,
        };
        self.builder.note(oddity, self.offset(item));
        None
    }

    fn location(&mut self, item: &RawValue) -> Result<(), Fault> {
        self.builder.pass(self.path.len(), self.offset(item))?;
        let Some(entry) = parse::<Location>(item) else {
            self.builder.note(Oddity::NO_POSITION, self.offset(item));
            return Ok(());
        };
        let number = |value: Option<&RawValue>| text::number(scalar(value?));
        let at = from_e7(number(entry.longitude_e7), number(entry.latitude_e7));
        let time = entry.timestamp.or(entry.timestamp_ms).map(scalar);
        if let Some(fix) = self.fix(item, at, time.and_then(dates::parse_unambiguous)) {
            self.path.push(fix.with([entry.altitude, entry.accuracy, entry.velocity].map(number)));
        }
        Ok(())
    }

    /// From a phone's export.
    fn segment(&mut self, item: &RawValue) -> Result<(), Fault> {
        let segment: Value = parse(item).unwrap_or_default();
        let [start, end] = ["startTime", "endTime"].map(|key| time(&segment[key]));
        for point in segment["timelinePath"].as_array().into_iter().flatten() {
            let minutes = number(&point["durationMinutesOffsetFromStartTime"]);
            let by_offset = start.zip(minutes).map(|(start, minutes)| start + 60.0 * minutes);
            let fix = self.fix(item, place(&point["point"]), time(&point["time"]).or(by_offset));
            self.path.extend(fix);
        }
        let trip = &segment["activity"];
        if let Some(from) = end_of_trip(&trip["start"], start)
            && let Some(to) = end_of_trip(&trip["end"], end)
        {
            self.trips.push([from, to]);
        }
        let visited = &segment["visit"]["topCandidate"];
        let label = Label::new(visited["semanticType"].as_str(), None);
        self.visit(item, &visited["placeLocation"], start, label)
    }

    /// From Takeout's semantic history.
    fn object(&mut self, item: &RawValue) -> Result<(), Fault> {
        let object: Value = parse(item).unwrap_or_default();
        let trip = &object["activitySegment"];
        let visit = &object["placeVisit"];
        let ends = [("startLocation", "startTimestamp"), ("endLocation", "endTimestamp")];
        for (place_key, time_key) in ends {
            if let Some(at) = place(&trip[place_key]) {
                let fix = self.fix(item, Some(at), timestamp(&trip["duration"], time_key));
                self.path.extend(fix);
            }
        }
        self.simplified_path(item, trip);
        self.simplified_path(item, visit);
        if !trip["waypointPath"].is_null() {
            self.builder.note(GUESSED_ROUTE, self.offset(item));
        }
        let location = &visit["location"];
        let label = Label::new(location["name"].as_str(), location["address"].as_str());
        self.visit(item, location, timestamp(&visit["duration"], "startTimestamp"), label)
    }

    fn simplified_path(&mut self, item: &RawValue, owner: &Value) {
        let Some(points) = owner["simplifiedRawPath"]["points"].as_array() else { return };
        for point in points {
            if let Some(fix) = self.fix(item, place(point), timestamp(point, "timestamp")) {
                self.path.push(fix.with([None, number(&point["accuracyMeters"]), None]));
            }
        }
    }

    fn signal(&mut self, item: &RawValue) -> Result<(), Fault> {
        let signal: Value = parse(item).unwrap_or_default();
        let places = [&signal["position"], &signal["rawSignal"]["signal"]["position"]];
        let Some(own) = places.into_iter().find(|position| !position.is_null()) else {
            return Ok(());
        };
        let at = place(own).or(place(&own["point"]));
        if let Some(fix) = self.fix(item, at, time(&own["timestamp"])) {
            let keys = ["altitudeMeters", "accuracyMeters", "speedMetersPerSecond"];
            self.raw.push(fix.with(keys.map(|key| number(&own[key]))));
        }
        Ok(())
    }

    fn visit(
        &mut self,
        item: &RawValue,
        at: &Value,
        time: Option<f64>,
        label: Label,
    ) -> Result<(), Fault> {
        let Some(mut sample) = place(at).map(Sample::at) else { return Ok(()) };
        sample.set(Field::Time, time);
        let name = label.name.filter(|name| !name.eq_ignore_ascii_case("unknown"));
        let waypoint = Waypoint::new(sample, Label { name, ..label });
        self.builder.push_waypoint(waypoint, self.offset(item)).map(drop)
    }

    fn finish(mut self) -> Result<(), Fault> {
        in_time_order(&mut self.path);
        self.trips.retain(|trip| !is_covered(trip, &self.path));
        self.path.extend(self.trips.as_flattened());
        for (name, mut fixes) in [("Timeline", self.path), ("Raw signals", self.raw)] {
            in_time_order(&mut fixes);
            if !fixes.is_empty() {
                self.builder.start_named_line(Some(name));
            }
            for run in fixes.chunk_by(|fix, next| next.time - fix.time < GAP_FROM_S) {
                self.builder.break_segment();
                for fix in run {
                    self.builder.push(&fix.sample(), self.text.len())?;
                }
            }
        }
        Ok(())
    }
}

fn end_of_trip(at: &Value, time: Option<f64>) -> Option<Fix> {
    Some(Fix::new(time?, place(at)?))
}

/// Whether the path, which is in time order, has a fix during the trip.
fn is_covered([start, end]: &[Fix; 2], path: &[Fix]) -> bool {
    let next = path.partition_point(|fix| fix.time < start.time);
    path.get(next).is_some_and(|fix| fix.time <= end.time)
}

/// Some exports run from the newest to the oldest, and neighbouring segments share a point.
fn in_time_order(fixes: &mut Vec<Fix>) {
    if !fixes.is_sorted_by(|a, b| a.time <= b.time) {
        fixes.sort_by(|a, b| a.time.total_cmp(&b.time));
    }
    fixes.dedup_by(|a, b| (a.time, a.position) == (b.time, b.position));
}

fn as_text(value: &Value) -> Cow<'_, str> {
    value.as_str().map_or_else(|| value.to_string().into(), Cow::Borrowed)
}

fn number(value: &Value) -> Option<f64> {
    text::number(&as_text(value))
}

fn time(value: &Value) -> Option<f64> {
    dates::parse_unambiguous(&as_text(value))
}

/// Older exports have milliseconds, under the key with `Ms` added.
fn timestamp(owner: &Value, key: &str) -> Option<f64> {
    time(&owner[key]).or_else(|| time(&owner[format!("{key}Ms")]))
}

fn from_e7(longitude: Option<f64>, latitude: Option<f64>) -> Option<Position> {
    let signed = |e7: f64| if e7 > MAX_E7 { e7 - 2_f64.powi(32) } else { e7 };
    Some([signed(longitude?) / 1e7, signed(latitude?) / 1e7])
}

/// `"46.1°, 9.2°"`, `"geo:46.1,9.2"`, an object that holds one of those, or one with E7 numbers.
fn place(value: &Value) -> Option<Position> {
    let spelt = value.as_str().or(value["latLng"].as_str()).or(value["LatLng"].as_str());
    if let Some(pair) = spelt {
        let (latitude, longitude) = pair.trim_start_matches("geo:").split_once(',')?;
        return Some([degrees(longitude)?, degrees(latitude)?]);
    }
    let longitude = number(&value["longitudeE7"]).or_else(|| number(&value["lngE7"]));
    let latitude = number(&value["latitudeE7"]).or_else(|| number(&value["latE7"]));
    from_e7(longitude, latitude)
}

fn degrees(angle: &str) -> Option<f64> {
    text::number(angle.trim_end_matches(|c: char| !c.is_ascii_digit()))
}
