//! Copies a FIT file, and changes only what has changed in its track.

use std::io::Write;

use super::frames::{self, File, Frame};
use super::message::Message;
use super::profile::{self, START, STOP_ALL, Scaled, TIME, field};
use super::read::{Sessions, timer_event};
use super::screen;
use super::writer::Writer;
use crate::control::Control;
use crate::formats::Fault;
use crate::formats::revised::{Revised, Survivor};
use crate::track::{Field, LapKind, Line, Period, Recorded, Total, Totals, Track};

pub(crate) fn patch(
    track: &Track,
    source: &Recorded<Vec<u8>>,
    out: &mut dyn Write,
    control: &Control,
) -> Result<(), Fault> {
    let (revised, mut lines) = (Revised::new(track), track.lines.as_slice());
    // A file of only a header would pass for one that was never closed.
    for file in frames::files(&source.content).0.iter().filter(|file| !file.frames.is_empty()) {
        let sessions = Sessions::of(file);
        let own_lines;
        (own_lines, lines) = lines.split_at(sessions.as_ref().map_or(0, Sessions::count));
        if !own_lines.is_empty() && own_lines.iter().all(Line::is_trimmed_away) {
            continue;
        }
        let mut patcher = Patcher {
            track,
            source,
            revised: &revised,
            file,
            sessions,
            lines: own_lines,
            writer: Writer::default(),
            time: None,
            last_record: None,
            last_time: None,
            is_running: false,
        };
        for (nth, frame) in file.frames.iter().enumerate() {
            control.pass(nth, file.frames.len())?;
            match frame {
                Frame::Message(message) => patcher.copy(message),
                // Those of a screened file are written as its messages need them.
                Frame::Definition { .. } if track.has_hidden_place => {}
                Frame::Definition { local, definition, bytes } => {
                    patcher.writer.copy_definition(*local, definition, bytes)
                }
            }
        }
        patcher.writer.finish(file.header, out)?;
    }
    Ok(())
}

struct Patcher<'a> {
    track: &'a Track,
    source: &'a Recorded<Vec<u8>>,
    revised: &'a Revised<'a>,
    file: &'a File<'a>,
    sessions: Option<Sessions<'a>>,
    lines: &'a [Line],
    writer: Writer,
    /// Of the last message that had one, before any shift.
    time: Option<f64>,
    last_record: Option<Survivor>,
    /// Of the last record that was written.
    last_time: Option<f64>,
    /// The timer, as a reader of the export sees it.
    is_running: bool,
}

impl Patcher<'_> {
    fn copy(&mut self, original: &Message) {
        self.time = TIME.get(original).or(self.time);
        let mut message = original.clone();
        if self.track.shift_s != 0.0 {
            screen::shift_times(&mut message, self.track.shift_s.round() as i64);
        }
        let patched = self.patched(message);
        let screened = match self.track.has_hidden_place {
            true => patched.and_then(screen::without_unchecked),
            false => patched,
        };
        let Some(message) = screened else { return };
        self.is_running = timer_event(&message).map_or(self.is_running, |event| event == START);
        self.writer.add(&message);
        // The event that stopped the timer has gone with a trimmed end.
        let end = self.line_at(&message).map(|line| line.kept.until_s.round());
        if message.number() == profile::RECORD && TIME.get(&message) == end {
            self.set_timer(STOP_ALL, end);
        }
    }

    /// `None` if the message goes.
    fn patched<'m>(&mut self, mut message: Message<'m>) -> Option<Message<'m>> {
        match message.number() {
            profile::RECORD => self.record(&mut message)?,
            profile::GPS_METADATA => {
                self.check_kept(&message)?;
                if let Some(record) = &self.last_record {
                    put(
                        record,
                        &mut message,
                        profile::METADATA_POSITION,
                        &profile::METADATA_FIELDS,
                    );
                }
            }
            profile::EVENT | profile::HRV | profile::LENGTH | profile::JUMP | profile::CLIMB => {
                self.check_kept(&message)?
            }
            profile::SESSION | profile::LAP | profile::SPLIT | profile::SEGMENT_LAP => {
                self.lap(&mut message)?
            }
            profile::SPLIT_SUMMARY => self.split_summary(&mut message)?,
            // They are for laps that are no longer the same.
            profile::TIME_IN_ZONE if self.is_trimmed() => return None,
            profile::ACTIVITY if self.is_trimmed() => self.activity(&mut message),
            profile::COURSE => {
                if let Some(line) = self.lines.first().filter(|line| line.is_renamed) {
                    return Some(message.with_text(field::COURSE_NAME, line.label.name.as_deref()));
                }
            }
            profile::COURSE_POINT => return self.course_point(message),
            _ => {}
        }
        Some(message)
    }

    fn is_trimmed(&self) -> bool {
        self.lines.iter().any(|line| line.kept != Period::default())
    }

    fn line_at(&self, message: &Message) -> Option<&Line> {
        self.lines.get(self.sessions.as_ref()?.index(self.time, message.offset))
    }

    /// `None` if the message was written during a part that is trimmed off.
    fn check_kept(&self, message: &Message) -> Option<()> {
        let is_kept = |(line, time): (&Line, f64)| line.kept.contains(time + self.track.shift_s);
        self.line_at(message).zip(self.time).is_none_or(is_kept).then_some(())
    }

    fn record(&mut self, message: &mut Message) -> Option<()> {
        let Some(slot) = self.source.slot_at(message.offset) else {
            return self.check_kept(message).filter(|()| !self.track.has_hidden_place);
        };
        self.last_record = self.revised.sample(slot);
        let record = self.last_record.as_ref()?;
        put(record, message, profile::RECORD_POSITION, &profile::RECORD_FIELDS);
        let (time, follows_new_gap) = (TIME.get(message), record.follows_new_gap);
        if follows_new_gap && time != self.last_time && self.last_time.is_some() {
            self.set_timer(STOP_ALL, self.last_time);
            self.set_timer(START, time);
        }
        // The event that started the timer has gone with a trimmed start.
        let kept = self.line_at(message).map(|line| line.kept).unwrap_or_default();
        if time == Some(kept.from_s.round()) && !self.is_running {
            self.set_timer(START, time);
        }
        self.last_time = time;
        Some(())
    }

    fn set_timer(&mut self, event: i64, time: Option<f64>) {
        self.writer.add(&profile::timer_event(time, event));
        self.is_running = event == START;
    }

    fn lap(&self, message: &mut Message) -> Option<()> {
        if self.sessions.is_none() {
            // It has no track, so nothing has checked its positions.
            return (!self.track.has_hidden_place).then_some(());
        }
        let lap = self.revised.lap(message.offset)?;
        let stored = profile::totals(message);
        put_totals(message, &stored, &lap.totals);
        if stored.end().zip(lap.totals.end()).is_some_and(|(old, new)| old - new >= 1.0) {
            let end = lap.totals.end().map(f64::ceil);
            TIME.patch(message, TIME.get(message).zip(end).map(|(old, end)| old.min(end)));
            if message.number() == profile::SPLIT {
                profile::SPLIT_END.patch(message, end);
            }
        }
        if self.is_trimmed() {
            let number = message.number();
            let earlier = self.surviving(number).take_while(|other| other.offset < message.offset);
            message.set(field::INDEX, Some(earlier.count() as i64));
            if lap.kind == LapKind::Session {
                let laps =
                    self.surviving(profile::LAP).filter_map(|lap| self.revised.lap(lap.offset));
                let lines: Vec<_> = laps.map(|lap| lap.line).collect();
                let first = lines.partition_point(|&line| line < lap.line);
                let count = lines.iter().filter(|&&line| line == lap.line).count();
                message.set(field::FIRST_LAP, Some(first as i64));
                message.set(field::LAP_COUNT, Some(count as i64));
            }
        }
        Some(())
    }

    fn surviving(&self, number: u16) -> impl Iterator<Item = &Message<'_>> {
        let survives = move |message: &&Message| {
            message.number() == number && self.revised.lap(message.offset).is_some()
        };
        self.file.messages().filter(survives)
    }

    /// Follows the splits of its type.
    fn split_summary(&self, message: &mut Message) -> Option<()> {
        let kind = message.get(field::SPLIT_TYPE);
        let is_own = |split: &&Message| {
            split.number() == profile::SPLIT && split.get(field::SPLIT_TYPE) == kind
        };
        let splits = self.file.messages().filter(is_own);
        let old: Vec<_> = splits.clone().map(profile::totals).collect();
        let new = splits.filter_map(|split| self.revised.lap(split.offset));
        let new: Vec<_> = new.map(|lap| lap.totals).collect();
        if old == new {
            return Some(());
        }
        let stored = profile::totals(message);
        let mut totals = stored;
        let sum =
            |all: &[Totals], total: Total| all.iter().filter_map(|one| one[total]).sum::<f64>();
        for total in [
            Total::Timer,
            Total::Moving,
            Total::Distance,
            Total::Calories,
            Total::Climb,
            Total::Descent,
        ] {
            totals[total] =
                stored[total].map(|all| (all - sum(&old, total) + sum(&new, total)).max(0.0));
        }
        totals[Total::TopSpeed] =
            new.iter().filter_map(|one| one[Total::TopSpeed]).reduce(f64::max);
        let timer_s = totals[Total::Timer].filter(|&seconds| seconds > 0.0);
        totals[Total::MeanSpeed] = totals[Total::Distance].zip(timer_s).map(|(m, s)| m / s);
        put_totals(message, &stored, &totals);
        message.set(field::SPLIT_COUNT, Some(new.len() as i64));
        (!new.is_empty()).then_some(())
    }

    fn activity(&self, message: &mut Message) {
        let sessions = self.surviving(profile::SESSION).filter_map(|m| self.revised.lap(m.offset));
        let sessions: Vec<_> = sessions.map(|session| session.totals).collect();
        profile::ACTIVITY_TIMER
            .patch(message, sessions.iter().map(|totals| totals[Total::Timer]).sum());
        message.set(field::SESSION_COUNT, Some(sessions.len() as i64));
        // Its local time moves along, so that the zone stays the same.
        let end = sessions.iter().filter_map(Totals::end).reduce(f64::max);
        if let Some((old, end)) = TIME.get(message).zip(end).filter(|(old, end)| old > end) {
            screen::shift_times(message, (end.ceil() - old) as i64);
        }
    }

    fn course_point<'m>(&self, mut message: Message<'m>) -> Option<Message<'m>> {
        let Some(waypoint) = self.revised.waypoint(message.offset) else {
            let was_read = profile::TURN_POSITION.iter().all(|axis| axis.get(&message).is_some());
            return (!was_read && !self.track.has_hidden_place).then_some(message);
        };
        let is_changed = self.lines.iter().any(|line| line.is_changed);
        if let Some(index) = self.track.point_beside(&waypoint.sample).filter(|_| is_changed)
            && self.track.origin(index).is_some_and(|origin| origin.has_changed(Field::Odometer))
        {
            profile::TURN_DISTANCE.patch(&mut message, self.track.value(Field::Odometer, index));
        }
        Some(match waypoint.is_changed {
            true => message.with_text(field::TURN_NAME, waypoint.label.name.as_deref()),
            false => message,
        })
    }
}

fn put(
    record: &Survivor,
    message: &mut Message,
    position: [Scaled; 2],
    fields: &[(Field, Scaled)],
) {
    if record.is_moved || !record.sample.has_position() {
        for (axis, degrees) in position.into_iter().zip(record.sample.position) {
            axis.patch(message, Some(degrees).filter(|_| record.sample.has_position()));
        }
    }
    for (field, stored) in fields.iter().filter(|(field, _)| record.changed.contains(field)) {
        stored.patch(message, record.sample.get(*field));
    }
}

fn put_totals(message: &mut Message, old: &Totals, new: &Totals) {
    for (total, field) in profile::total_fields(message.number()) {
        if old[total] != new[total] {
            field.patch(message, new[total]);
        }
    }
}
