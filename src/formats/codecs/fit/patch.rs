//! Copies a FIT file, and changes only what has changed in its track.

use std::io::Write;

use super::encoder::Encoder;
use super::frames::{self, File, Frame};
use super::message::Message;
use super::profile::{self, START, STOP_ALL, TIME, field};
use super::scaled::{self, Axes, Scaled};
use super::screen;
use super::sessions::Sessions;
use crate::control::Control;
use crate::formats::Fault;
use crate::formats::writing::{Revised, Survivor, mean_speed_m_per_s};
use crate::track::{Field, Lap, LapKind, Line, Period, Recorded, Total, Totals, Track};

/// FIT holds whole seconds, so a lap that ends earlier by less than this has not been shortened.
const LEAST_SHORTENING_S: f64 = 1.0;
/// The totals in which a summary is the sum of its splits.
const SUMMED: [Total; 6] =
    [Total::Timer, Total::Moving, Total::Distance, Total::Calories, Total::Climb, Total::Descent];

pub(crate) fn patch(
    track: &Track,
    source: &Recorded<Vec<u8>>,
    out: &mut dyn Write,
    control: &Control,
) -> Result<(), Fault> {
    let revised = Revised::new(track);
    let (files, _) = frames::files(&source.content);
    let mut later_lines = track.lines.as_slice();
    // A file of only a header would pass for one that was never closed.
    for file in files.iter().filter(|file| !file.frames.is_empty()) {
        let sessions = Sessions::of(file);
        let (lines, rest) = later_lines.split_at(sessions.as_ref().map_or(0, Sessions::count));
        later_lines = rest;
        if !lines.is_empty() && lines.iter().all(Line::is_trimmed_away) {
            continue;
        }
        let patcher = Patcher {
            track,
            source,
            revised: &revised,
            file,
            sessions,
            lines,
            encoder: Encoder::default(),
            time: None,
            last_record: None,
            last_time: None,
            is_running: false,
        };
        patcher.write(out, control)?;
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
    encoder: Encoder,
    /// Of the last message that had one, before any shift.
    time: Option<f64>,
    last_record: Option<Survivor>,
    /// Of the last record that was written.
    last_time: Option<f64>,
    /// The timer, as a reader of the export sees it.
    is_running: bool,
}

impl Patcher<'_> {
    fn write(mut self, out: &mut dyn Write, control: &Control) -> Result<(), Fault> {
        let File { header, frames } = self.file;
        for (nth, frame) in frames.iter().enumerate() {
            control.pass(nth, frames.len())?;
            match frame {
                Frame::Message(message) => self.copy(message),
                // Those of a screened file are written as its messages need them.
                Frame::Definition { .. } if self.track.has_hidden_place => {}
                Frame::Definition { local, definition, bytes } => {
                    self.encoder.copy_definition(*local, definition, bytes)
                }
            }
        }
        self.encoder.finish(header, out)
    }

    fn copy(&mut self, original: &Message) {
        self.time = TIME.get(original).or(self.time);
        let mut message = original.clone();
        if self.track.shift_s != 0.0 {
            screen::shift_times(&mut message, self.track.shift_s.round() as i64);
        }
        if !self.revise(&mut message) {
            return;
        }
        if self.track.has_hidden_place {
            let Some(screened) = screen::without_unchecked(message) else { return };
            message = screened;
        }
        if let Some(event) = profile::timer_event_type(&message) {
            self.is_running = event == START;
        }
        self.encoder.add(&message);
        // The event that stopped the timer has gone with a trimmed end.
        let end = self.line_at(&message).map(|line| line.kept.until_s.round());
        if message.number() == profile::RECORD && TIME.get(&message) == end {
            self.set_timer(STOP_ALL, end);
        }
    }

    /// Puts the track's values into a message, and says whether it stays. So do the methods for
    /// each kind.
    fn revise(&mut self, message: &mut Message) -> bool {
        match message.number() {
            profile::RECORD => self.record(message),
            profile::GPS_METADATA => {
                if let Some(record) = &self.last_record {
                    put(record, message, profile::METADATA_POSITION, &profile::METADATA_FIELDS);
                }
                self.is_in_kept_part(message)
            }
            profile::EVENT | profile::HRV | profile::LENGTH | profile::JUMP | profile::CLIMB => {
                self.is_in_kept_part(message)
            }
            profile::SESSION | profile::LAP | profile::SPLIT | profile::SEGMENT_LAP => {
                self.lap(message)
            }
            profile::SPLIT_SUMMARY => self.split_summary(message),
            // After a trim, they are for laps that are no longer the same.
            profile::TIME_IN_ZONE => !self.is_trimmed(),
            profile::ACTIVITY if self.is_trimmed() => {
                self.activity(message);
                true
            }
            profile::COURSE => {
                if let Some(line) = self.lines.first().filter(|line| line.is_renamed) {
                    message.set_text(field::COURSE_NAME, line.label.name.as_deref());
                }
                true
            }
            profile::COURSE_POINT => self.course_point(message),
            _ => true,
        }
    }

    fn is_trimmed(&self) -> bool {
        self.lines.iter().any(|line| line.kept != Period::default())
    }

    fn line_at(&self, message: &Message) -> Option<&Line> {
        self.lines.get(self.sessions.as_ref()?.index(self.time, message.offset))
    }

    /// Whether the message was written during a part that is not trimmed off.
    fn is_in_kept_part(&self, message: &Message) -> bool {
        match (self.line_at(message), self.time) {
            (Some(line), Some(time)) => line.kept.contains(time + self.track.shift_s),
            _ => true,
        }
    }

    fn record(&mut self, message: &mut Message) -> bool {
        let Some(slot) = self.source.slot_at(message.offset) else {
            return self.is_in_kept_part(message) && !self.track.has_hidden_place;
        };
        self.last_record = self.revised.sample(slot);
        let Some(record) = &self.last_record else { return false };
        put(record, message, profile::RECORD_POSITION, &profile::RECORD_FIELDS);
        let time = TIME.get(message);
        if record.follows_new_gap && time != self.last_time && self.last_time.is_some() {
            self.set_timer(STOP_ALL, self.last_time);
            self.set_timer(START, time);
        }
        // The event that started the timer has gone with a trimmed start.
        let kept = self.line_at(message).map(|line| line.kept).unwrap_or_default();
        if time == Some(kept.from_s.round()) && !self.is_running {
            self.set_timer(START, time);
        }
        self.last_time = time;
        true
    }

    fn set_timer(&mut self, event: i64, time: Option<f64>) {
        self.encoder.add(&profile::timer_event(time, event));
        self.is_running = event == START;
    }

    fn lap(&self, message: &mut Message) -> bool {
        if self.sessions.is_none() {
            // It has no track, so nothing has checked its positions.
            return !self.track.has_hidden_place;
        }
        let Some(lap) = self.revised.lap(message.offset) else { return false };
        let stored = profile::totals(message);
        put_totals(message, &stored, &lap.totals);
        if let Some(old_end) = stored.end()
            && let Some(new_end) = lap.totals.end()
            && old_end - new_end >= LEAST_SHORTENING_S
        {
            put_earlier_end(message, new_end.ceil());
        }
        if self.is_trimmed() {
            self.renumber(message, lap);
        }
        true
    }

    /// Counts only the laps that are left.
    fn renumber(&self, message: &mut Message, lap: &Lap) {
        let earlier =
            self.surviving(message.number()).take_while(|other| other.origin < lap.origin);
        message.set(field::INDEX, Some(earlier.count() as i64));
        if lap.kind == LapKind::Session {
            let lines: Vec<_> = self.surviving(profile::LAP).map(|other| other.line).collect();
            let first = lines.partition_point(|&line| line < lap.line);
            let count = lines.iter().filter(|&&line| line == lap.line).count();
            message.set(field::FIRST_LAP, Some(first as i64));
            message.set(field::LAP_COUNT, Some(count as i64));
        }
    }

    /// What the track still has of the file's laps, sessions or splits.
    fn surviving(&self, number: u16) -> impl Iterator<Item = &Lap> {
        self.file.messages_of(number).filter_map(|message| self.revised.lap(message.offset))
    }

    /// Follows the splits of its type.
    fn split_summary(&self, message: &mut Message) -> bool {
        let kind = message.get(field::SPLIT_TYPE);
        let mut old = Vec::new();
        let mut new = Vec::new();
        for split in self.file.messages_of(profile::SPLIT) {
            if split.get(field::SPLIT_TYPE) == kind {
                old.push(profile::totals(split));
                new.extend(self.revised.lap(split.offset).map(|lap| lap.totals));
            }
        }
        if old == new {
            return true;
        }
        let stored = profile::totals(message);
        put_totals(message, &stored, &revised_summary(stored, &old, &new));
        message.set(field::SPLIT_COUNT, Some(new.len() as i64));
        !new.is_empty()
    }

    fn activity(&self, message: &mut Message) {
        let sessions: Vec<_> = self.surviving(profile::SESSION).map(|lap| lap.totals).collect();
        let timer_s = sessions.iter().map(|totals| totals[Total::Timer]).sum();
        profile::ACTIVITY_TIMER.patch(message, timer_s);
        message.set(field::SESSION_COUNT, Some(sessions.len() as i64));
        let end = sessions.iter().filter_map(Totals::end).reduce(f64::max);
        if let Some(old) = TIME.get(message)
            && let Some(end) = end
            && old > end
        {
            // Its local time moves along, so that the zone stays the same.
            screen::shift_times(message, (end.ceil() - old) as i64);
        }
    }

    fn course_point(&self, message: &mut Message) -> bool {
        let Some(waypoint) = self.revised.waypoint(message.offset) else {
            let was_read = scaled::position(message, profile::TURN_POSITION).is_some();
            return !was_read && !self.track.has_hidden_place;
        };
        if self.lines.iter().any(|line| line.is_changed)
            && let Some(index) = self.track.point_beside(&waypoint.sample)
            && self.track.origin(index).is_some_and(|origin| origin.has_changed(Field::Odometer))
        {
            profile::TURN_DISTANCE.patch(message, self.track.value(Field::Odometer, index));
        }
        if waypoint.is_changed {
            message.set_text(field::TURN_NAME, waypoint.label.name.as_deref());
        }
        true
    }
}

fn put(record: &Survivor, message: &mut Message, axes: Axes, fields: &[(Field, Scaled)]) {
    if record.is_moved || !record.sample.has_position() {
        for (axis, degrees) in scaled::coordinates(axes, &record.sample) {
            axis.patch(message, degrees);
        }
    }
    for (field, stored) in fields {
        if record.changed.contains(field) {
            stored.patch(message, record.sample.get(*field));
        }
    }
}

fn put_totals(message: &mut Message, old: &Totals, new: &Totals) {
    for (total, field) in profile::total_fields(message.number()) {
        if old[total] != new[total] {
            field.patch(message, new[total]);
        }
    }
}

fn put_earlier_end(lap: &mut Message, end: f64) {
    if let Some(written_at) = TIME.get(lap) {
        TIME.set(lap, Some(written_at.min(end)));
    }
    if lap.number() == profile::SPLIT {
        profile::SPLIT_END.patch(lap, Some(end));
    }
}

/// A summary's totals, once its splits have gone from `old` to `new`.
fn revised_summary(mut totals: Totals, old: &[Totals], new: &[Totals]) -> Totals {
    for total in SUMMED {
        if let Some(stored) = totals[total] {
            totals[total] = Some((stored - sum(old, total) + sum(new, total)).max(0.0));
        }
    }
    totals[Total::TopSpeed] =
        new.iter().filter_map(|split| split[Total::TopSpeed]).reduce(f64::max);
    totals[Total::MeanSpeed] = mean_speed_m_per_s(&totals);
    totals
}

fn sum(splits: &[Totals], total: Total) -> f64 {
    splits.iter().filter_map(|split| split[total]).sum()
}
