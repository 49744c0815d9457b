//! Google's location history, as phones export it and as Takeout did.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::text::{Object, documents, for_each, parse, scalar};
use crate::formats::builder::Oddity;
use crate::formats::{Builder, Fault, dates, text};
use crate::track::{Field, Label, Line, Position, Sample, Waypoint};

/// In lower case.
pub(super) const KEYS: [&str; 5] = [
    "\"semanticsegments\"",
    "\"rawsignals\"",
    "\"timelineobjects\"",
    "\"timelineedits\"",
    "\"timelinepath\"",
];
/// A history that is silent for this long has lost the way in between.
const GAP_FROM_S: f64 = 6.0 * 3600.0;

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut reader = Reader { text, builder, path: Vec::new(), raw: Vec::new(), trips: Vec::new() };
    for document in documents(text) {
        let document = document?;
        // An iPhone's export is the bare list of segments.
        let lists = parse::<Object>(document);
        for (key, list) in lists.unwrap_or_else(|| [("semanticSegments".into(), document)].into()) {
            let read_item = match key.as_str() {
                "locations" => Reader::location,
                "semanticSegments" => Reader::segment,
                "timelineObjects" => Reader::object,
                "rawSignals" | "timelineEdits" => Reader::signal,
                _ => continue,
            };
            for_each(list, |item| read_item(&mut reader, item))?;
        }
    }
    reader.finish()
}

/// Small, since there can be ten million.
#[derive(Clone, Copy)]
struct Fix {
    time: f64,
    position: Position,
    /// Elevation, accuracy and speed, or NaN.
    values: [f32; 3],
}

const FIELDS: [Field; 3] = [Field::Elevation, Field::Accuracy, Field::Speed];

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
    fn offset(&self, item: &RawValue) -> usize {
        text::offset_in(self.text, item.get())
    }

    fn fix(&mut self, item: &RawValue, at: Option<Position>, time: Option<f64>) -> Option<Fix> {
        let oddity = if at.is_none() { Oddity::NO_POSITION } else { UNTIMED };
        let fix =
            at.zip(time).map(|(position, time)| Fix { time, position, values: [f32::NAN; 3] });
        if fix.is_none() {
            self.builder.note(oddity, self.offset(item));
        }
        fix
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
        let fix = self.fix(item, at, time.and_then(dates::parse_unambiguous));
        let values = [entry.altitude, entry.accuracy, entry.velocity].map(number);
        self.path.extend(fix.map(|fix| fix.with(values)));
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
        self.trip([(&trip["start"], start), (&trip["end"], end)]);
        let visited = &segment["visit"]["topCandidate"];
        self.visit(
            item,
            &visited["placeLocation"],
            start,
            Label::new(visited["semanticType"].as_str(), None),
        )
    }

    /// From Takeout's semantic history.
    fn object(&mut self, item: &RawValue) -> Result<(), Fault> {
        let object: Value = parse(item).unwrap_or_default();
        let (trip, visit) = (&object["activitySegment"], &object["placeVisit"]);
        let when = |of: &Value, key: &str| {
            time(&of["duration"][key]).or_else(|| time(&of["duration"][format!("{key}Ms")]))
        };
        let ends = [("startLocation", "startTimestamp"), ("endLocation", "endTimestamp")];
        for (place_key, time_key) in ends {
            let fix = place(&trip[place_key])
                .and_then(|at| self.fix(item, Some(at), when(trip, time_key)));
            self.path.extend(fix);
        }
        for point in [trip, visit]
            .iter()
            .filter_map(|of| of["simplifiedRawPath"]["points"].as_array())
            .flatten()
        {
            let fix = self.fix(
                item,
                place(point),
                time(&point["timestamp"]).or(time(&point["timestampMs"])),
            );
            self.path
                .extend(fix.map(|fix| fix.with([None, number(&point["accuracyMeters"]), None])));
        }
        if !trip["waypointPath"].is_null() {
            self.builder
                .note(Oddity::of("guessed route", "without times left out"), self.offset(item));
        }
        let location = &visit["location"];
        let label = Label::new(location["name"].as_str(), location["address"].as_str());
        self.visit(item, location, when(visit, "startTimestamp"), label)
    }

    fn signal(&mut self, item: &RawValue) -> Result<(), Fault> {
        let signal: Value = parse(item).unwrap_or_default();
        let places = [&signal["position"], &signal["rawSignal"]["signal"]["position"]];
        if let Some(own) = places.into_iter().find(|position| !position.is_null()) {
            let fix = self.fix(item, place(own).or(place(&own["point"])), time(&own["timestamp"]));
            let values = ["altitudeMeters", "accuracyMeters", "speedMetersPerSecond"];
            self.raw.extend(fix.map(|fix| fix.with(values.map(|key| number(&own[key])))));
        }
        Ok(())
    }

    fn trip(&mut self, ends: [(&Value, Option<f64>); 2]) {
        let fix = |(at, time): (&Value, Option<f64>)| {
            Some(Fix { time: time?, position: place(at)?, values: [f32::NAN; 3] })
        };
        if let [Some(start), Some(end)] = ends.map(fix) {
            self.trips.push([start, end]);
        }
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
        let is_uncovered = |[start, end]: &[Fix; 2]| {
            let next = self.path.partition_point(|fix| fix.time < start.time);
            self.path.get(next).is_none_or(|fix| fix.time > end.time)
        };
        let ends: Vec<_> = self.trips.iter().copied().filter(is_uncovered).flatten().collect();
        self.path.extend(ends);
        for (name, mut fixes) in [("Timeline", self.path), ("Raw signals", self.raw)] {
            in_time_order(&mut fixes);
            if !fixes.is_empty() {
                self.builder
                    .start_line(Line { label: Label::new(Some(name), None), ..Line::default() });
            }
            for run in fixes.chunk_by(|a, b| b.time - a.time < GAP_FROM_S) {
                self.builder.break_segment();
                for fix in run {
                    self.builder.push(&fix.sample(), self.text.len())?;
                }
            }
        }
        Ok(())
    }
}

const UNTIMED: Oddity = Oddity::of("position", "without a readable time skipped");

impl Fix {
    fn with(self, values: [Option<f64>; 3]) -> Self {
        Self { values: values.map(|value| value.map_or(f32::NAN, |value| value as f32)), ..self }
    }

    fn sample(&self) -> Sample {
        let mut sample = Sample::at(self.position);
        sample.set(Field::Time, Some(self.time));
        for (field, value) in FIELDS.into_iter().zip(self.values) {
            sample.set(field, Some((f64::from(value) * 100.0).round() / 100.0));
        }
        sample
    }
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

/// Some exports wrote negative angles as unsigned numbers.
fn from_e7(longitude: Option<f64>, latitude: Option<f64>) -> Option<Position> {
    let degrees = |e7: f64| if e7 > 1.8e9 { e7 - 2_f64.powi(32) } else { e7 } / 1e7;
    Some([longitude?, latitude?].map(degrees))
}

/// `"46.1°, 9.2°"`, `"geo:46.1,9.2"`, an object that holds one of those, or one with E7 numbers.
fn place(value: &Value) -> Option<Position> {
    let Some(pair) =
        [value, &value["latLng"], &value["LatLng"]].into_iter().find_map(Value::as_str)
    else {
        let either = |keys: [&str; 2]| keys.into_iter().find_map(|key| number(&value[key]));
        return from_e7(either(["longitudeE7", "lngE7"]), either(["latitudeE7", "latE7"]));
    };
    let (latitude, longitude) = pair.trim_start_matches("geo:").split_once(',')?;
    let degrees = |angle: &str| text::number(angle.trim_end_matches(|c: char| !c.is_ascii_digit()));
    Some([degrees(longitude)?, degrees(latitude)?])
}
