//! Joins the records that a device wrote for one moment, and hands them to the track.

use super::builder::Builder;
use super::oddity::Oddity;
use crate::formats::Fault;
use crate::track::{Field, Position, Sample, Slot, Unplaced};

/// How a warning names what a device's file holds beside its track.
pub(crate) const DEVICE_DATA: &str = "device and training data";

/// What lies between a reading and the one before it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Before {
    #[default]
    Nothing,
    /// The timer was stopped. That ends the segment only if the recording resumes elsewhere.
    Pause,
    Gap,
}

/// A pause ends the segment if the recording resumes farther away than this.
const MOVED_IN_PAUSE_M: f64 = 50.0;

/// One record or track point. Its position is NaN if it has none.
pub(crate) struct Reading {
    pub sample: Sample,
    pub before: Before,
    pub offset: usize,
}

/// Adds readings to the builder's last line, and notes in `slots` what each has become.
pub(crate) fn add(
    mut readings: &[Reading],
    builder: &mut Builder,
    slots: &mut Vec<(usize, Slot)>,
) -> Result<(), Fault> {
    let mut before = Before::Nothing;
    while let Some(first) = readings.first() {
        let (sample, count) = join(first.sample, &readings[1..]);
        let (joined, rest) = readings.split_at(count);
        readings = rest;
        for reading in joined {
            if reading.before != Before::Nothing {
                before = reading.before;
            }
        }
        let slot = if sample.has_position() {
            add_point(&sample, std::mem::take(&mut before), first.offset, builder)?
        } else {
            add_unplaced(sample, first.offset, builder)
        };
        if let Some(slot) = slot {
            slots.extend(joined.iter().map(|reading| (reading.offset, slot)));
        }
    }
    Ok(())
}

/// Completes a sample from the readings of its moment, and says of how many it is then made.
fn join(mut sample: Sample, following: &[Reading]) -> (Sample, usize) {
    let mut count = 1;
    for Reading { sample: next, .. } in following {
        let time = sample.get(Field::Time);
        let is_same_moment = time.is_some() && time == next.get(Field::Time);
        if !is_same_moment || (sample.has_position() && next.has_position()) {
            break;
        }
        sample = sample.or(next);
        count += 1;
    }
    (sample, count)
}

fn add_point(
    sample: &Sample,
    before: Before,
    offset: usize,
    builder: &mut Builder,
) -> Result<Option<Slot>, Fault> {
    let track = &builder.track;
    let is_far =
        |&last: &Position| track.space.distance_m(last, sample.position) > MOVED_IN_PAUSE_M;
    let next = track.point_count();
    let starts_segment = match before {
        Before::Nothing => false,
        Before::Pause => track.positions.last().is_some_and(is_far),
        Before::Gap => true,
    };
    if starts_segment {
        builder.break_segment();
    }
    Ok(builder.push(sample, offset)?.then_some(Slot::Point(next)))
}

fn add_unplaced(sample: Sample, offset: usize, builder: &mut Builder) -> Option<Slot> {
    if sample.get(Field::Time).is_none() {
        builder.note(Oddity::NO_POSITION, offset);
        return None;
    }
    let line = builder.line().origin;
    let origin = Some(Slot::Unplaced(builder.track.unplaced.len()));
    builder.track.unplaced.push(Unplaced { line, sample, origin, is_changed: false });
    origin
}
