//! Writes a new FIT activity or course from a track's fields.

use std::io::Write;

use super::base_type::BaseType;
use super::encoder::Encoder;
use super::message::Message;
use super::profile::{self, START, STOP_ALL, TIME, field, timer_event};
use super::scaled::{self, FIRST_REAL_TIMESTAMP};
use super::sports::{sport_named, turn_named};
use crate::control::Control;
use crate::formats::Fault;
use crate::formats::writing::{CREATOR, Outing, OutingLap, Record, UNNAMED_COURSE, outings};
use crate::track::{Field, Total, Totals, Track, Waypoint, time};

/// Protocol 2.0 and profile 21.00, with room for the size and the header's checksum.
const HEADER: [u8; 14] = [14, 0x20, 0x34, 0x08, 0, 0, 0, 0, b'.', b'F', b'I', b'T', 1, 1];
const ACTIVITY_FILE: i64 = 4;
const COURSE_FILE: i64 = 6;
/// The manufacturer's number for programs that have none of their own.
const DEVELOPMENT: i64 = 255;
/// The events that end a lap, a session and an activity, and their type.
const LAP_EVENT: i64 = 9;
const SESSION_EVENT: i64 = 8;
const ACTIVITY_EVENT: i64 = 26;
const STOP: i64 = 1;

pub(crate) fn write(
    track: &Track,
    as_course: bool,
    out: &mut dyn Write,
    control: &Control,
) -> Result<(), Fault> {
    let mut outings = outings(track, as_course);
    // One file is either an activity or a course.
    let is_activity = outings.iter().any(|outing| outing.is_activity);
    outings.retain(|outing| outing.is_activity == is_activity);
    let first = outings.first().ok_or(Fault::new("FIT needs a track, and there is none"))?;
    check_times(&outings)?;
    let mut file = NewFile { track, encoder: Encoder::default(), control, written: 0 };
    let created = first.totals[Total::Start].or(track.written_at);
    if is_activity {
        file.encoder.add(&file_id(ACTIVITY_FILE, created));
        file.activity(&outings)?;
    } else {
        file.encoder.add(&file_id(COURSE_FILE, created));
        file.course(&outings)?;
    }
    file.encoder.finish(&HEADER, out)
}

fn check_times(outings: &[Outing]) -> Result<(), Fault> {
    let possible = FIRST_REAL_TIMESTAMP..i64::from(u32::MAX);
    let records = outings.iter().flat_map(|outing| &outing.records);
    for seconds in records.filter_map(Record::time) {
        if TIME.stored(Some(seconds)).is_some_and(|stored| !possible.contains(&stored)) {
            let date = time::date(seconds);
            return Err(Fault::new(format!(
                "FIT holds dates from July 1998 to 2125, and a point is dated {date}"
            )));
        }
    }
    Ok(())
}

fn file_id(file_type: i64, created: Option<f64>) -> Message<'static> {
    let id = Message::new(profile::FILE_ID, 0)
        .with(field::FILE_TYPE, BaseType::ENUM, Some(file_type))
        .with(field::MANUFACTURER, BaseType::U16, Some(DEVELOPMENT))
        .with(field::PRODUCT, BaseType::U16, Some(0));
    profile::CREATED.add_to(id, created).with_text(field::PRODUCT_NAME, Some(CREATOR))
}

struct NewFile<'a> {
    track: &'a Track,
    encoder: Encoder,
    control: &'a Control,
    written: usize,
}

impl NewFile<'_> {
    fn activity(&mut self, outings: &[Outing]) -> Result<(), Fault> {
        let mut laps = 0;
        for (nth, outing) in outings.iter().enumerate() {
            self.records(outing, 0.0)?;
            for OutingLap { totals, is_rest } in &outing.laps {
                let intensity = Some(if *is_rest { profile::REST } else { profile::ACTIVE });
                let lap = summary(profile::LAP, LAP_EVENT, laps, totals);
                self.encoder.add(&lap.with(field::LAP_INTENSITY, BaseType::ENUM, intensity));
                laps += 1;
            }
            let sport = sport_named(outing.line.activity.as_deref());
            let session = summary(profile::SESSION, SESSION_EVENT, nth, &outing.totals)
                .with(field::SESSION_SPORT, BaseType::ENUM, Some(sport))
                .with(field::FIRST_LAP, BaseType::U16, Some((laps - outing.laps.len()) as i64))
                .with(field::LAP_COUNT, BaseType::U16, Some(outing.laps.len() as i64));
            self.encoder.add(&session);
        }
        let end = outings.iter().filter_map(|outing| outing.totals.end()).reduce(f64::max);
        let timer_s = outings.iter().map(|outing| outing.totals[Total::Timer]).sum();
        let activity = TIME.add_to(Message::new(profile::ACTIVITY, 0), end);
        let activity = profile::ACTIVITY_TIMER
            .add_to(activity, timer_s)
            .with(field::SESSION_COUNT, BaseType::U16, Some(outings.len() as i64))
            .with(field::ACTIVITY_EVENT, BaseType::ENUM, Some(ACTIVITY_EVENT))
            .with(field::ACTIVITY_EVENT_TYPE, BaseType::ENUM, Some(STOP));
        self.encoder.add(&activity);
        Ok(())
    }

    fn course(&mut self, outings: &[Outing]) -> Result<(), Fault> {
        let line = outings[0].line;
        let sport = sport_named(line.activity.as_deref());
        let course = Message::new(profile::COURSE, 0)
            .with(field::COURSE_SPORT, BaseType::ENUM, Some(sport))
            .with_text(field::COURSE_NAME, line.label.name.as_deref().or(Some(UNNAMED_COURSE)));
        self.encoder.add(&course);
        for (nth, outing) in outings.iter().enumerate() {
            self.encoder.add(&summary(profile::LAP, LAP_EVENT, nth, &outing.totals));
        }
        let mut before_m = 0.0;
        let mut distances_m = Vec::new();
        for outing in outings {
            self.records(outing, before_m)?;
            distances_m.extend(outing.records.iter().map(|record| distance_m(record, before_m)));
            before_m += outing.totals[Total::Distance].unwrap_or(0.0);
        }
        self.course_points(&distances_m);
        Ok(())
    }

    /// `distances_m` says how far along the course each point of the track lies.
    fn course_points(&mut self, distances_m: &[Option<f64>]) {
        let mut waypoints = Vec::new();
        for waypoint in &self.track.waypoints {
            waypoints.push((self.track.point_beside(&waypoint.sample), waypoint));
        }
        // Devices announce course points in the order of the file.
        waypoints.sort_by_key(|&(beside, _)| beside);
        for (beside, waypoint) in waypoints {
            let time = beside.and_then(|index| self.track.time(index));
            let along_m = beside.and_then(|index| *distances_m.get(index)?);
            self.encoder.add(&course_point(waypoint, time, along_m));
        }
    }

    /// `before_m` is added to each distance.
    fn records(&mut self, outing: &Outing, before_m: f64) -> Result<(), Fault> {
        let mut fields = profile::RECORD_FIELDS.to_vec();
        fields.retain(|&(field, _)| has_field(outing, field));
        // All records have the same fields, so one message is filled again and again.
        let mut message = Message::new(profile::RECORD, 1);
        for axis in profile::RECORD_POSITION {
            message = axis.add_to(message, None);
        }
        for (_, stored) in &fields {
            message = stored.add_to(message, None);
        }
        let mut last_time = None;
        for (nth, record) in outing.records.iter().enumerate() {
            self.written += 1;
            self.control.pass(self.written, self.track.point_count())?;
            if record.follows_gap {
                self.encoder.add(&timer_event(last_time, STOP_ALL));
            }
            if nth == 0 || record.follows_gap {
                self.encoder.add(&timer_event(record.time(), START));
            }
            let mut sample = record.sample;
            sample.set(Field::Odometer, distance_m(record, before_m));
            for (axis, degrees) in scaled::coordinates(profile::RECORD_POSITION, &sample) {
                axis.set(&mut message, degrees);
            }
            for (field, stored) in &fields {
                stored.set(&mut message, sample.get(*field));
            }
            self.encoder.add(&message);
            last_time = record.time();
        }
        self.encoder.add(&timer_event(last_time, STOP_ALL));
        Ok(())
    }
}

fn has_field(outing: &Outing, field: Field) -> bool {
    outing.records.iter().any(|record| record.sample.get(field).is_some())
}

fn distance_m(record: &Record, before_m: f64) -> Option<f64> {
    Some(before_m + record.sample.get(Field::Odometer)?)
}

fn course_point(waypoint: &Waypoint, time: Option<f64>, along_m: Option<f64>) -> Message<'static> {
    let mut point = profile::TURN_TIME.add_to(Message::new(profile::COURSE_POINT, 0), time);
    for (axis, degrees) in profile::TURN_POSITION.into_iter().zip(waypoint.sample.position) {
        point = axis.add_to(point, Some(degrees));
    }
    let kind = waypoint.kind.as_deref().and_then(turn_named).unwrap_or(0);
    profile::TURN_DISTANCE
        .add_to(point, along_m)
        .with(field::TURN_TYPE, BaseType::ENUM, Some(kind))
        .with_text(field::TURN_NAME, waypoint.label.text())
}

/// A lap or a session.
fn summary(number: u16, event: i64, index: usize, totals: &Totals) -> Message<'static> {
    let mut message = TIME
        .add_to(Message::new(number, 0), totals.end())
        .with(field::INDEX, BaseType::U16, Some(index as i64))
        .with(field::EVENT, BaseType::ENUM, Some(event))
        .with(field::EVENT_TYPE, BaseType::ENUM, Some(STOP));
    for (total, field) in profile::total_fields(number) {
        if totals[total].is_some() {
            message = field.add_to(message, totals[total]);
        }
    }
    message
}
