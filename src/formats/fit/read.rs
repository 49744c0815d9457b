//! Reads each session as a track, with its laps.

use std::sync::Arc;

use super::frames::{self, Damage, File};
use super::heart::Beats;
use super::message::Message;
use super::profile::{self, Scaled, field};
use crate::formats::readings::{self, Before, Reading};
use crate::formats::{Builder, Fault};
use crate::track::{
    Field, Label, Lap, Line, Position, Recorded, Sample, Slot, Source, Total, Waypoint,
};

/// A record of some 20 bytes takes this many times as much while it is read.
const READING_TIMES: u64 = 12;

pub(crate) fn read(bytes: Vec<u8>, builder: &mut Builder) -> Result<(), Fault> {
    if !frames::is_fit(&bytes) {
        return Err(Fault::at(0, "this is not a FIT file"));
    }
    crate::memory::check(READING_TIMES * bytes.len() as u64).map_err(Fault::new)?;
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
    let (beats, mut slots) = (Beats::of(files.iter().flat_map(File::messages)), Vec::new());
    for file in &files {
        read_file(file, &beats, builder, &mut slots)?;
    }
    drop(files);
    slots.sort_by_key(|slot| slot.0);
    builder.track.source = Some(Arc::new(Source::Fit(Recorded { content: bytes, slots })));
    Ok(())
}

/// Tells which of a file's sessions a message belongs to.
pub(super) struct Sessions<'a> {
    /// By their start.
    messages: Vec<&'a Message<'a>>,
    /// `None` unless every session has one.
    starts: Option<Vec<f64>>,
}

impl<'a> Sessions<'a> {
    /// `None` for a file that adds no track, such as a strap's.
    pub(super) fn of(file: &'a File<'a>) -> Option<Self> {
        let is_session = |message: &&Message| message.number() == profile::SESSION;
        let mut messages: Vec<_> = file.messages().filter(is_session).collect();
        let start = |message: &Message| profile::totals(message)[Total::Start];
        let mut starts: Option<Vec<_>> = messages.iter().map(|message| start(message)).collect();
        if let Some(starts) = &mut starts {
            messages.sort_by_cached_key(|message| start(message).map(|time| time as i64));
            starts.sort_by(f64::total_cmp);
        }
        let has_records = file.messages().any(|message| message.number() == profile::RECORD);
        has_records.then_some(Self { messages, starts })
    }

    pub(super) fn count(&self) -> usize {
        self.messages.len().max(1)
    }

    /// By time where there are times. Otherwise a session follows its records.
    pub(super) fn index(&self, time: Option<f64>, offset: usize) -> usize {
        let index = match self.starts.as_ref().zip(time) {
            Some((starts, time)) => {
                starts.partition_point(|&start| start <= time).saturating_sub(1)
            }
            None => self.messages.partition_point(|session| session.offset < offset),
        };
        index.min(self.count() - 1)
    }
}

fn read_file(
    file: &File,
    beats: &Beats,
    builder: &mut Builder,
    slots: &mut Vec<(usize, Slot)>,
) -> Result<(), Fault> {
    let sessions = Sessions::of(file);
    let mut readings: Vec<Vec<Reading>> = Vec::new();
    readings.resize_with(sessions.as_ref().map_or(0, Sessions::count), Vec::new);
    let (first_line, mut line, mut before) =
        (builder.track.lines.len(), Line::default(), Before::Nothing);
    for message in file.messages() {
        let offset = message.offset;
        if !message.definition.developer_fields.is_empty() {
            builder.track.extras.insert("developer fields");
        }
        match (message.number(), profile::lap_kind(message.number()), &sessions) {
            (profile::RECORD, _, Some(sessions)) => {
                let sample = record(message, beats);
                let reading = Reading { sample, before: std::mem::take(&mut before), offset };
                readings[sessions.index(sample.get(Field::Time), offset)].push(reading);
            }
            (_, Some(kind), Some(sessions)) => {
                let totals = profile::totals(message);
                let own = sessions.messages.iter().position(|session| session.offset == offset);
                // A lap's middle, since its start can be a second before its session's.
                let middle =
                    totals[Total::Start].map(|start| start.midpoint(totals.end().unwrap_or(start)));
                let line = first_line + own.unwrap_or_else(|| sessions.index(middle, offset));
                let is_rest = message.number() == profile::LAP
                    && message.get(field::LAP_INTENSITY) == Some(profile::REST);
                builder.track.laps.push(Lap { kind, line, totals, is_rest, origin: offset });
            }
            (profile::EVENT, ..) => {
                if timer_event(message).is_some_and(|event| event != profile::START) {
                    before = Before::Pause;
                }
            }
            (profile::SPORT, ..) => {
                line.activity = line.activity.or(profile::sport_name(message.get(field::SPORT)));
            }
            (profile::COURSE, ..) => {
                line.is_course = true;
                line.label = Label::new(Some(&message.text(field::COURSE_NAME)), None);
                line.activity = profile::sport_name(message.get(field::COURSE_SPORT));
            }
            (profile::COURSE_POINT, ..) => course_point(message, builder)?,
            (profile::FILE_ID | profile::ACTIVITY | profile::HR, ..) => {}
            _ => drop(builder.track.extras.insert("device and training data")),
        }
    }
    for (nth, readings) in readings.iter().enumerate() {
        let session = sessions.as_ref().and_then(|sessions| sessions.messages.get(nth));
        let sport =
            session.and_then(|session| profile::sport_name(session.get(field::SESSION_SPORT)));
        let of_file = line.activity.clone().filter(|_| nth == 0);
        builder.start_line(Line { activity: sport.or(of_file), ..line.clone() });
        readings::add(readings, builder, slots)?;
    }
    Ok(())
}

/// The type of an event that starts or stops the timer.
pub(super) fn timer_event(message: &Message) -> Option<i64> {
    let is_timer =
        message.number() == profile::EVENT && message.get(field::EVENT) == Some(profile::TIMER);
    message.get(field::EVENT_TYPE).filter(|_| is_timer)
}

fn position(message: &Message, [longitude, latitude]: [Scaled; 2]) -> Option<Position> {
    Some([longitude.get(message)?, latitude.get(message)?])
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
        kind: profile::turn_name(message.get(field::TURN_TYPE)),
        origin: message.offset,
        ..Waypoint::new(sample, Label::new(Some(&message.text(field::TURN_NAME)), None))
    };
    builder.push_waypoint(waypoint, message.offset).map(drop)
}
