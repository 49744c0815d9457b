//! Reads each session as a track, with its laps.

use std::sync::Arc;

use super::frames::{self, Damage, File};
use super::heart::Beats;
use super::message::Message;
use super::profile::{self, field};
use super::scaled::position;
use super::sessions::Sessions;
use super::sports::{sport_name, turn_name};
use crate::formats::Fault;
use crate::formats::reading::Builder;
use crate::formats::reading::readings::{self, Before, DEVICE_DATA, Reading};
use crate::memory;
use crate::track::{Field, Label, Lap, LapKind, Line, Recorded, Sample, Slot, Source, Waypoint};

/// A record of some 20 bytes takes this many times as much while it is read.
const READING_TIMES: u64 = 12;

pub(crate) fn read(bytes: Vec<u8>, builder: &mut Builder) -> Result<(), Fault> {
    if !frames::is_fit(&bytes) {
        return Err(Fault::at(0, "this is not a FIT file"));
    }
    memory::check(READING_TIMES * bytes.len() as u64).map_err(Fault::new)?;
    let (files, damage) = frames::files(&bytes);
    match damage {
        None => {}
        Some(Damage::CutShort(offset)) => builder.cut_short(offset),
        Some(Damage::Unreadable(offset, cause)) => builder.warn(format!(
            "the file is damaged at byte {offset} ({cause}); the points before were read"
        )),
        Some(Damage::WrongChecksum) => {
            builder.warn("the FIT checksum is wrong; all points were read, but some may be damaged")
        }
    }
    let beats = Beats::of(&files);
    let mut slots = Vec::new();
    for file in &files {
        read_file(file, &beats, builder, &mut slots)?;
    }
    drop(files);
    slots.sort_by_key(|&(offset, _)| offset);
    builder.track.source = Some(Arc::new(Source::Fit(Recorded { content: bytes, slots })));
    Ok(())
}

fn read_file(
    file: &File,
    beats: &Beats,
    builder: &mut Builder,
    slots: &mut Vec<(usize, Slot)>,
) -> Result<(), Fault> {
    let sessions = Sessions::of(file);
    let first_line = builder.track.lines.len();
    let mut by_session: Vec<Vec<Reading>> = Vec::new();
    by_session.resize_with(sessions.as_ref().map_or(0, Sessions::count), Vec::new);
    // What the file says of itself, which each of its lines starts from.
    let mut line = Line::default();
    let mut before = Before::Nothing;
    for message in file.messages() {
        let offset = message.offset;
        if !message.definition.developer_fields.is_empty() {
            builder.track.extras.insert("developer fields");
        }
        if let Some(sessions) = &sessions
            && message.number() == profile::RECORD
        {
            let sample = record(message, beats);
            let reading = Reading { sample, before: std::mem::take(&mut before), offset };
            by_session[sessions.index(sample.get(Field::Time), offset)].push(reading);
        } else if let Some(sessions) = &sessions
            && let Some(lap) = lap(message, sessions, first_line)
        {
            builder.track.laps.push(lap);
        } else if profile::timer_event_type(message).is_some_and(|event| event != profile::START) {
            before = Before::Pause;
        } else {
            read_other(message, &mut line, builder)?;
        }
    }
    let Some(sessions) = sessions else { return Ok(()) };
    for (nth, readings) in by_session.iter().enumerate() {
        // The file's own sport can stand in for that of its first session only.
        let activity = sport_name(sessions.sport(nth)).or(line.activity.take());
        builder.start_line(Line { activity, ..line.clone() });
        readings::add(readings, builder, slots)?;
    }
    Ok(())
}

/// `None` for a message that has no totals of its own stretch of time.
fn lap(message: &Message, sessions: &Sessions, first_line: usize) -> Option<Lap> {
    let kind = profile::lap_kind(message.number())?;
    let totals = profile::totals(message);
    let line = first_line + sessions.index_of_lap(&totals, message.offset);
    let is_rest = kind == LapKind::Lap && message.get(field::LAP_INTENSITY) == Some(profile::REST);
    Some(Lap { kind, line, totals, is_rest, origin: message.offset })
}

fn read_other(message: &Message, line: &mut Line, builder: &mut Builder) -> Result<(), Fault> {
    match message.number() {
        profile::SPORT => {
            line.activity = line.activity.take().or(sport_name(message.get(field::SPORT)));
        }
        profile::COURSE => {
            line.is_course = true;
            line.label = Label::new(Some(&message.text(field::COURSE_NAME)), None);
            line.activity = sport_name(message.get(field::COURSE_SPORT));
        }
        profile::COURSE_POINT => course_point(message, builder)?,
        profile::FILE_ID | profile::ACTIVITY | profile::HR | profile::EVENT => {}
        _ => {
            builder.track.extras.insert(DEVICE_DATA);
        }
    }
    Ok(())
}

fn record(message: &Message, beats: &Beats) -> Sample {
    let mut sample =
        position(message, profile::RECORD_POSITION).map_or(Sample::NOWHERE, Sample::at);
    for (field, stored) in profile::RECORD_FIELDS {
        sample.set(field, sample.get(field).or_else(|| stored.get(message)));
    }
    // A rate of 0 is a sensor that has no contact.
    let own = sample.get(Field::HeartRate).filter(|&bpm| bpm > 0.0);
    sample.set(Field::HeartRate, own.or_else(|| beats.at(sample.get(Field::Time)?)));
    sample
}

fn course_point(message: &Message, builder: &mut Builder) -> Result<(), Fault> {
    let Some(mut sample) = position(message, profile::TURN_POSITION).map(Sample::at) else {
        return Ok(());
    };
    sample.set(Field::Time, profile::TURN_TIME.get(message));
    let waypoint = Waypoint {
        kind: turn_name(message.get(field::TURN_TYPE)),
        origin: message.offset,
        ..Waypoint::new(sample, Label::new(Some(&message.text(field::TURN_NAME)), None))
    };
    builder.push_waypoint(waypoint, message.offset).map(drop)
}
