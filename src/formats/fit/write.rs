//! Writes a new FIT activity or course from a track's fields.

use std::io::Write;

use super::message::{BaseType, Message};
use super::profile::{self, FIRST_REAL_TIMESTAMP, START, STOP_ALL, TIME, field, timer_event};
use super::writer::Writer;
use crate::control::Control;
use crate::formats::Fault;
use crate::formats::outing::{Outing, Record, outings};
use crate::track::{Field, Total, Totals, Track, time};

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
    let file_type = if is_activity { ACTIVITY_FILE } else { COURSE_FILE };
    let id = Message::new(profile::FILE_ID, 0)
        .with(0, BaseType::ENUM, Some(file_type))
        .with(1, BaseType::U16, Some(DEVELOPMENT))
        .with(2, BaseType::U16, Some(0));
    let id = profile::CREATED.add_to(id, first.totals[Total::Start].or(track.written_at));
    let mut file = NewFile { track, writer: Writer::default(), control, written: 0 };
    file.writer.add(&id.with_text(8, Some("Trackstill")));
    if is_activity {
        file.activity(&outings)?
    } else {
        file.course(&outings)?
    }
    file.writer.finish(&HEADER, out)
}

fn check_times(outings: &[Outing]) -> Result<(), Fault> {
    let possible = FIRST_REAL_TIMESTAMP..i64::from(u32::MAX);
    let is_impossible =
        |time: &f64| TIME.stored(Some(*time)).is_some_and(|t| !possible.contains(&t));
    let mut times = outings.iter().flat_map(|outing| &outing.records).filter_map(Record::time);
    times.find(is_impossible).map_or(Ok(()), |time| {
        let date = time::date(time);
        Err(Fault::new(format!(
            "FIT holds dates from July 1998 to 2125, and a point is dated {date}"
        )))
    })
}

struct NewFile<'a> {
    track: &'a Track,
    writer: Writer,
    control: &'a Control,
    written: usize,
}

impl NewFile<'_> {
    fn activity(&mut self, outings: &[Outing]) -> Result<(), Fault> {
        let mut laps = 0;
        for (nth, outing) in outings.iter().enumerate() {
            self.records(outing, 0.0)?;
            for (totals, is_rest) in &outing.laps {
                let intensity = Some(if *is_rest { profile::REST } else { 0 });
                let lap = summary(profile::LAP, LAP_EVENT, laps, totals);
                self.writer.add(&lap.with(field::LAP_INTENSITY, BaseType::ENUM, intensity));
                laps += 1;
            }
            let sport = profile::sport_named(outing.line.activity.as_deref());
            let session = summary(profile::SESSION, SESSION_EVENT, nth, &outing.totals)
                .with(field::SESSION_SPORT, BaseType::ENUM, Some(sport))
                .with(field::FIRST_LAP, BaseType::U16, Some((laps - outing.laps.len()) as i64))
                .with(field::LAP_COUNT, BaseType::U16, Some(outing.laps.len() as i64));
            self.writer.add(&session);
        }
        let end = outings.iter().filter_map(|outing| outing.totals.end()).reduce(f64::max);
        let timer_s = outings.iter().map(|outing| outing.totals[Total::Timer]).sum();
        let activity = TIME.add_to(Message::new(profile::ACTIVITY, 0), end);
        let activity = profile::ACTIVITY_TIMER
            .add_to(activity, timer_s)
            .with(field::SESSION_COUNT, BaseType::U16, Some(outings.len() as i64))
            .with(3, BaseType::ENUM, Some(ACTIVITY_EVENT))
            .with(4, BaseType::ENUM, Some(STOP));
        self.writer.add(&activity);
        Ok(())
    }

    fn course(&mut self, outings: &[Outing]) -> Result<(), Fault> {
        let line = outings[0].line;
        let sport = profile::sport_named(line.activity.as_deref());
        let course = Message::new(profile::COURSE, 0)
            .with(field::COURSE_SPORT, BaseType::ENUM, Some(sport))
            .with_text(field::COURSE_NAME, line.label.name.as_deref().or(Some("Course")));
        self.writer.add(&course);
        for (nth, outing) in outings.iter().enumerate() {
            self.writer.add(&summary(profile::LAP, LAP_EVENT, nth, &outing.totals));
        }
        let (mut before_m, mut distances_m) = (0.0, Vec::new());
        for outing in outings {
            self.records(outing, before_m)?;
            let readings = outing.records.iter().map(|record| record.sample.get(Field::Odometer));
            distances_m.extend(readings.map(|metres| metres.map(|metres| before_m + metres)));
            before_m += outing.totals[Total::Distance].unwrap_or(0.0);
        }
        // Devices announce course points in the order of the file.
        let waypoints = self.track.waypoints.iter();
        let mut waypoints: Vec<_> =
            waypoints.map(|w| (self.track.point_beside(&w.sample), w)).collect();
        waypoints.sort_by_key(|waypoint| waypoint.0);
        for (beside, waypoint) in waypoints {
            let time = beside.and_then(|index| self.track.time(index));
            let mut point = profile::TURN_TIME.add_to(Message::new(profile::COURSE_POINT, 0), time);
            for (axis, degrees) in profile::TURN_POSITION.into_iter().zip(waypoint.sample.position)
            {
                point = axis.add_to(point, Some(degrees));
            }
            let kind = waypoint.kind.as_deref().and_then(profile::turn_named).unwrap_or(0);
            let point = profile::TURN_DISTANCE
                .add_to(point, beside.and_then(|index| *distances_m.get(index)?))
                .with(field::TURN_TYPE, BaseType::ENUM, Some(kind))
                .with_text(field::TURN_NAME, waypoint.label.text());
            self.writer.add(&point);
        }
        Ok(())
    }

    /// `before_m` is added to each distance.
    fn records(&mut self, outing: &Outing, before_m: f64) -> Result<(), Fault> {
        let is_used = |field: Field| outing.records.iter().any(|r| r.sample.get(field).is_some());
        let fields: Vec<_> = profile::RECORD_FIELDS.into_iter().filter(|f| is_used(f.0)).collect();
        let all = profile::RECORD_POSITION.into_iter().chain(fields.iter().map(|field| field.1));
        let mut message =
            all.fold(Message::new(profile::RECORD, 1), |m, field| field.add_to(m, None));
        let mut last_time = None;
        for (nth, record) in outing.records.iter().enumerate() {
            self.written += 1;
            self.control.pass(self.written, self.track.point_count())?;
            if record.follows_gap {
                self.writer.add(&timer_event(last_time, STOP_ALL));
            }
            if nth == 0 || record.follows_gap {
                self.writer.add(&timer_event(record.time(), START));
            }
            let mut sample = record.sample;
            sample
                .set(Field::Odometer, sample.get(Field::Odometer).map(|metres| before_m + metres));
            for (axis, degrees) in profile::RECORD_POSITION.into_iter().zip(sample.position) {
                message
                    .set(axis.field, axis.stored(Some(degrees).filter(|_| sample.has_position())));
            }
            for (field, stored) in &fields {
                message.set(stored.field, stored.stored(sample.get(*field)));
            }
            self.writer.add(&message);
            last_time = record.time();
        }
        self.writer.add(&timer_event(last_time, STOP_ALL));
        Ok(())
    }
}

fn summary(number: u16, event: i64, index: usize, totals: &Totals) -> Message<'static> {
    let message = TIME
        .add_to(Message::new(number, 0), totals.end())
        .with(field::INDEX, BaseType::U16, Some(index as i64))
        .with(field::EVENT, BaseType::ENUM, Some(event))
        .with(field::EVENT_TYPE, BaseType::ENUM, Some(STOP));
    profile::total_fields(number)
        .filter(|(total, _)| totals[*total].is_some())
        .fold(message, |message, (total, field)| field.add_to(message, totals[total]))
}
