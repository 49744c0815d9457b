//! The original track plus a choice of cuts gives the cleaned track.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use super::cause::Cause;
use super::cut::Via;
use super::{Cut, CutKind, stored};
use crate::track::{Field, Period, Position, Sample, Segment, Track};

/// Which of the points that a cut takes off the line are put back on the new line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeepSamples {
    /// They are deleted, with all that they carry.
    None,
    /// Those with a heart rate, a cadence, a power or a temperature.
    #[default]
    WithSensors,
    /// Every one, so that every time survives too.
    All,
}

impl KeepSamples {
    pub(crate) fn from_choices(keep_all: bool, drop_all: bool) -> Self {
        match (keep_all, drop_all) {
            (true, _) => Self::All,
            (false, true) => Self::None,
            (false, false) => Self::WithSensors,
        }
    }

    /// A device's record holds more than the sensors that are read, so there each one is kept.
    pub(crate) fn for_export(self, is_in_records: bool) -> Self {
        if is_in_records && self == Self::WithSensors { Self::All } else { self }
    }

    fn keeps(self, track: &Track, index: usize) -> bool {
        self == Self::All || (self == Self::WithSensors && track.has_sensor_data(index))
    }
}

/// Where cuts overlap, the later of these wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Stays,
    Cut,
    /// Cut by `strict`. A new vertex, even on the line, could start a new detour or touch the line
    /// elsewhere. So unless all samples are to be spread out, they wait at the vertices.
    Held,
    /// Gone even when samples are kept.
    Trimmed,
}

impl Cut {
    /// How many points this cut deletes, and how many it moves.
    pub(crate) fn deleted_and_moved(&self, track: &Track, keep: KeepSamples) -> (usize, usize) {
        let is_saved = |&index: &usize| !self.kind.is_trim() && keep.keeps(track, index);
        let saved = self.leaving().filter(is_saved).count();
        let smoothed = self.via.iter().filter(|via| matches!(via, Via::Moved(..))).count();
        (self.leaving().count() - saved, saved + smoothed)
    }
}

/// The cuts may overlap: a point leaves the line if any of them takes it off.
pub(crate) fn apply<'a>(
    track: &Track,
    cuts: impl IntoIterator<Item = &'a Cut>,
    keep: KeepSamples,
) -> Track {
    let cuts: Vec<_> =
        cuts.into_iter().filter(|cut| *cut.span.end() < track.point_count()).collect();
    let plan = Plan::new(track, &cuts, keep);
    let mut cleaned = track.without_points();
    for segment in &track.segments {
        cleaned.start_segment_like(segment);
        for block in plan.blocks(segment) {
            if plan.splits.contains(&block.start) {
                cleaned.split_segment();
            }
            plan.add_block(block, &mut cleaned);
        }
    }
    for cut in &cuts {
        cleaned.lines[track.segment_of(cut.points.start).line].is_changed = true;
    }
    if !cuts.is_empty() {
        repair_values(track, &cuts, &mut cleaned);
        note_trims(track, &plan.fates, &mut cleaned);
        stored::correct(track, &mut cleaned);
    }
    cleaned
}

/// A trimmed end takes the laps and the samples without a position along.
fn note_trims(track: &Track, fates: &[Fate], cleaned: &mut Track) {
    for line in 0..track.lines.len() {
        let (fates, left) = (&fates[track.points_of_line(line)], cleaned.points_of_line(line));
        let is_trimmed = |fate: Option<&Fate>| fate == Some(&Fate::Trimmed);
        let times = || left.clone().filter_map(|index| cleaned.time(index));
        let mut kept = cleaned.lines[line].kept;
        if is_trimmed(fates.first()) {
            kept.from_s = times().next().unwrap_or(kept.from_s);
        }
        if is_trimmed(fates.last()) {
            kept.until_s = times().next_back().unwrap_or(kept.until_s);
        }
        let is_gone = left.is_empty() && is_trimmed(fates.first());
        cleaned.lines[line].kept = if is_gone { Period::NEVER } else { kept };
    }
    let lines = &cleaned.lines;
    cleaned.unplaced.retain(|unplaced| {
        unplaced.sample.get(Field::Time).is_none_or(|time| lines[unplaced.line].kept.contains(time))
    });
}

/// Adds up what the repairs do to each value, to a centimetre or a millisecond.
fn repair_values(track: &Track, cuts: &[&Cut], cleaned: &mut Track) {
    for (field, steps_per_unit) in [(Field::Time, 1e3), (Field::Elevation, 1e2)] {
        let mut shifts = Vec::new();
        for repair in cuts.iter().filter(|cut| cut.kind.repaired_field() == Some(field)) {
            // By origin, since the track may itself be a cleaned one.
            for (index, shift) in repair.points.clone().zip(&repair.shifts) {
                let Some(origin) = track.origin(index).map(|origin| origin.index as usize) else {
                    continue;
                };
                shifts.resize(shifts.len().max(origin + 1), 0.0);
                shifts[origin] += shift;
            }
        }
        // A crossing is shifted as the point before it is.
        let mut shift = 0.0;
        for index in (0..cleaned.point_count()).take_while(|_| !shifts.is_empty()) {
            if let Some(origin) = cleaned.origin(index) {
                shift = shifts.get(origin.index as usize).copied().unwrap_or(0.0);
            }
            if let Some(value) = cleaned.value(field, index).filter(|_| shift != 0.0) {
                cleaned.change_value(
                    field,
                    index,
                    ((value + shift) * steps_per_unit).round() / steps_per_unit,
                );
            }
        }
    }
}

/// How many points with sensor data the cuts delete.
#[cfg(feature = "gui")]
pub(crate) fn samples_lost<'a>(
    track: &Track,
    cuts: impl IntoIterator<Item = &'a Cut>,
    keep: KeepSamples,
) -> usize {
    let is_lost = |&(index, fate): &(usize, Fate)| {
        let is_deleted =
            fate == Fate::Trimmed || (fate != Fate::Stays && !keep.keeps(track, index));
        is_deleted && track.has_sensor_data(index)
    };
    fates(track, cuts).into_iter().enumerate().filter(is_lost).count()
}

fn fates<'a>(track: &Track, cuts: impl IntoIterator<Item = &'a Cut>) -> Vec<Fate> {
    let mut fates = vec![Fate::Stays; track.point_count()];
    for cut in cuts {
        let fate = match cut.cause {
            _ if cut.kind.is_trim() => Fate::Trimmed,
            Cause::Strict(_) => Fate::Held,
            _ => Fate::Cut,
        };
        cut.leaving().for_each(|index| fates[index] = fates[index].max(fate));
    }
    fates
}

/// What becomes of each point.
struct Plan<'a> {
    track: &'a Track,
    keep: KeepSamples,
    fates: Vec<Fate>,
    /// Where each point is if it stays.
    positions: Cow<'a, [Position]>,
    /// The new points, by the first point of the gap that they stand in.
    crossings: Vec<(usize, Position)>,
    /// The points that start a new segment.
    splits: BTreeSet<usize>,
    /// For each segment that is put in time order, its blocks.
    orders: Vec<&'a [Range<usize>]>,
}

impl<'a> Plan<'a> {
    fn new(track: &'a Track, cuts: &[&'a Cut], keep: KeepSamples) -> Self {
        let fates = fates(track, cuts.iter().copied());
        let mut positions = Cow::Borrowed(track.positions.as_slice());
        // A stop that the user takes overrules the smoothing under it.
        let (smoothing, other): (Vec<&Cut>, Vec<&Cut>) =
            cuts.iter().partition(|cut| cut.kind == CutKind::Wobble);
        for via in smoothing.iter().chain(&other).flat_map(|cut| &cut.via) {
            if let Via::Moved(index, position) = *via {
                positions.to_mut()[index] = position;
            }
        }
        let splits = cuts.iter().filter(|cut| cut.kind == CutKind::Split);
        let order = |cut: &&'a Cut| match &cut.cause {
            Cause::OutOfOrder(blocks) => Some(blocks.as_slice()),
            _ => None,
        };
        Self {
            track,
            keep,
            crossings: crossings(cuts, &fates),
            fates,
            positions,
            splits: splits.map(|cut| cut.points.start).collect(),
            orders: cuts.iter().filter_map(order).collect(),
        }
    }

    /// The runs of the segment's points that are written without a break, in their new order.
    fn blocks(&self, segment: &Segment) -> Vec<Range<usize>> {
        let order = self.orders.iter().find(|blocks| segment.points.contains(&blocks[0].start));
        let mut blocks = Vec::new();
        for block in order.copied().unwrap_or(std::slice::from_ref(&segment.points)) {
            let mut start = block.start;
            for &end in self.splits.range(block.clone()).chain([&block.end]) {
                blocks.extend((start < end).then_some(start..end));
                start = end;
            }
        }
        blocks
    }

    fn add_block(&self, block: Range<usize>, cleaned: &mut Track) {
        let mut start = block.start;
        let stays = |fate: &Fate| *fate == Fate::Stays;
        for run in self.fates[block.clone()].chunk_by(|a, b| stays(a) == stays(b)) {
            let points = start..start + run.len();
            start = points.end;
            if stays(&run[0]) {
                cleaned.extend_moved(self.track, points.clone(), &self.positions[points]);
            } else {
                let before = points.start.checked_sub(1).filter(|index| block.contains(index));
                let after = Some(points.end).filter(|index| block.contains(index));
                Gap { plan: self, points, before, after }.fill(cleaned);
            }
        }
    }
}

/// The new points whose neighbours on the line survive all cuts.
fn crossings(cuts: &[&Cut], fates: &[Fate]) -> Vec<(usize, Position)> {
    let mut found = Vec::new();
    for cut in cuts {
        let (mut before, mut waiting) = (*cut.span.start(), Vec::new());
        for via in cut.via.iter().chain([&Via::Kept(*cut.span.end())]) {
            match *via {
                Via::New(position) => waiting.push((before + 1, position)),
                Via::Kept(after) | Via::Moved(after, _) => {
                    let survives = fates[before] == Fate::Stays && fates[after] == Fate::Stays;
                    found.extend(waiting.drain(..).filter(|_| survives));
                    before = after;
                }
            }
        }
    }
    found.sort_by_key(|crossing| crossing.0);
    found
}

/// A run of points that are off the line, between the two that stay.
struct Gap<'a> {
    plan: &'a Plan<'a>,
    points: Range<usize>,
    before: Option<usize>,
    after: Option<usize>,
}

impl Gap<'_> {
    fn fill(&self, cleaned: &mut Track) {
        let Plan { track, keep, fates, .. } = self.plan;
        let is_saved = |&index: &usize| fates[index] != Fate::Trimmed && keep.keeps(track, index);
        let samples = self.with_shares(self.points.clone().filter(is_saved));
        let line = self.line();
        let is_held = fates[self.points.start] == Fate::Held && *keep != KeepSamples::All;
        // Samples that are spread along the line trace its crossings well enough.
        let crossings = match (self.before, self.after) {
            (Some(_), Some(_)) if is_held || samples.is_empty() => &line[1..line.len() - 1],
            _ => &[],
        };
        let mut crossings = crossings.iter().peekable();
        for (index, share) in samples {
            while let Some(crossing) = crossings.next_if(|crossing| crossing.1 <= share) {
                cleaned.push(&self.crossing(*crossing));
            }
            let next = line.partition_point(|point| point.1 <= share).max(1);
            let (a, share_a) = line[next - 1];
            let position = line.get(next).filter(|_| !is_held).map_or(a, |&(b, share_b)| {
                let exact = track.space.between(a, b, (share - share_a) / (share_b - share_a));
                exact.map(|coordinate| (coordinate * 1e9).round() / 1e9)
            });
            cleaned.extend_moved(track, index..index + 1, &[position]);
        }
        crossings.for_each(|crossing| cleaned.push(&self.crossing(*crossing)));
    }

    fn crossings(&self) -> &[(usize, Position)] {
        let all = &self.plan.crossings;
        let from = |index: usize| all.partition_point(|crossing| crossing.0 < index);
        &all[from(self.points.start)..from(self.points.start + 1)]
    }

    /// The line's points, each with its share of the way.
    fn line(&self) -> Vec<(Position, f64)> {
        let position = |index: usize| self.plan.positions[index];
        let crossings = self.crossings().iter().map(|crossing| crossing.1);
        let points = self.before.map(position).into_iter().chain(crossings);
        let mut line: Vec<_> =
            points.chain(self.after.map(position)).map(|point| (point, 0.0)).collect();
        for at in 1..line.len() {
            let step_m = self.plan.track.space.distance_m(line[at - 1].0, line[at].0);
            line[at].1 = line[at - 1].1 + step_m;
        }
        if line.is_empty() {
            // The whole segment is cut, so its samples gather at the nearest point that is not.
            let fates = &self.plan.fates;
            let mut around = (0..self.points.start).rev().chain(self.points.end..fates.len());
            let nearest = around.find(|&index| fates[index] == Fate::Stays);
            line.push((position(nearest.unwrap_or(self.points.start)), 0.0));
        }
        let total_m = line.last().map_or(0.0, |last| last.1).max(f64::MIN_POSITIVE);
        line.into_iter().map(|(point, along_m)| (point, along_m / total_m)).collect()
    }

    /// A new point, with a time and an elevation between its neighbours'.
    fn crossing(&self, (position, share): (Position, f64)) -> Sample {
        let mut sample = Sample::at(position);
        for field in [Field::Time, Field::Elevation] {
            let value = |index: Option<usize>| self.plan.track.value(field, index?);
            let between = |(a, b): (f64, f64)| {
                (((a + (b - a) * share) * 1e3).round() / 1e3).clamp(a.min(b), a.max(b))
            };
            sample.set(field, value(self.before).zip(value(self.after)).map(between));
        }
        sample
    }

    /// Each of the points with its share of the gap's time.
    fn with_shares(&self, points: impl Iterator<Item = usize>) -> Vec<(usize, f64)> {
        let track = self.plan.track;
        let (from, to) =
            (self.before.unwrap_or(self.points.start), self.after.unwrap_or(self.points.end));
        let total_s = track.seconds_between(from, to).filter(|&seconds| seconds > 0.0);
        let mut share = 0.0_f64;
        let with_share = |index: usize| {
            let by_time =
                track.seconds_between(from, index).zip(total_s).map(|(part, whole)| part / whole);
            // Whatever the clock does, no sample may step back along the line.
            share = by_time.unwrap_or((index - from) as f64 / (to - from) as f64).clamp(share, 1.0);
            (index, share)
        };
        points.map(with_share).collect()
    }
}
