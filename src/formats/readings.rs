//! Joins the records that a device wrote for one moment, and hands them to the track.

use super::builder::Oddity;
use super::{Builder, Fault};
use crate::track::{Field, Sample, Slot, Unplaced};

/// What lies between a reading and the one before it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Before {
    #[default]
    Nothing,
    /// The timer was stopped. That ends the segment only if the recording resumes elsewhere.
    Pause,
    Gap,
}

/// A pause ends the segment if the recording resumes farther away than this.
const MOVED_IN_PAUSE_M: f64 = 50.0;

/// One record or track point. Its position is NaN if it has none.
pub(super) struct Reading {
    pub sample: Sample,
    pub before: Before,
    pub offset: usize,
}

/// Adds readings to the builder's last line, and notes in `slots` what each has become.
pub(super) fn add(
    mut readings: &[Reading],
    builder: &mut Builder,
    slots: &mut Vec<(usize, Slot)>,
) -> Result<(), Fault> {
    let mut before = Before::Nothing;
    while let Some(first) = readings.first() {
        let mut sample = first.sample;
        let mut joins = |next: &&Reading| {
            let time = sample.get(Field::Time);
            let joins = time.is_some()
                && time == next.sample.get(Field::Time)
                && !(sample.has_position() && next.sample.has_position());
            sample = if joins { sample.or(&next.sample) } else { sample };
            joins
        };
        let joined;
        (joined, readings) =
            readings.split_at(1 + readings[1..].iter().take_while(&mut joins).count());
        let breaks = joined.iter().map(|reading| reading.before);
        before = breaks.fold(before, |a, b| if b == Before::Nothing { a } else { b });
        let slot = if sample.has_position() {
            add_point(&sample, std::mem::take(&mut before), first.offset, builder)?
        } else {
            add_unplaced(sample, first.offset, builder)
        };
        slots.extend(joined.iter().filter_map(|reading| Some((reading.offset, slot?))));
    }
    Ok(())
}

fn add_point(
    sample: &Sample,
    before: Before,
    offset: usize,
    builder: &mut Builder,
) -> Result<Option<Slot>, Fault> {
    let track = &builder.track;
    let is_far =
        |&last: &[f64; 2]| track.space.distance_m(last, sample.position) > MOVED_IN_PAUSE_M;
    let next = track.point_count();
    if before == Before::Gap
        || (before == Before::Pause && track.positions.last().is_some_and(is_far))
    {
        builder.break_segment();
    }
    Ok(builder.push(sample, offset)?.then_some(Slot::Point(next)))
}

fn add_unplaced(sample: Sample, offset: usize, builder: &mut Builder) -> Option<Slot> {
    if sample.get(Field::Time).is_none() {
        builder.note(Oddity::NO_POSITION, offset);
        return None;
    }
    let (line, origin) =
        (builder.line().origin, Some(Slot::Unplaced(builder.track.unplaced.len())));
    builder.track.unplaced.push(Unplaced { line, sample, origin, is_changed: false });
    origin
}
