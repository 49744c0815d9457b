//! The original track plus a choice of cuts gives the cleaned track.

mod gap;
mod keep;
mod plan;
pub(crate) mod stored;

use std::ops::Range;

pub use keep::KeepSamples;
#[cfg(feature = "gui")]
pub(crate) use plan::samples_lost;

use crate::clean::cut::Cut;
use crate::track::{Field, Period, Track};
use gap::Gap;
use plan::{Fate, Plan};

/// Repaired times are given to a millisecond, and elevations to a centimetre.
const REPAIR_STEPS: [(Field, f64); 2] = [(Field::Time, 1e3), (Field::Elevation, 1e2)];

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
            add_block(&plan, block, &mut cleaned);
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

/// A block is written without a break.
fn add_block(plan: &Plan, block: Range<usize>, cleaned: &mut Track) {
    let mut start = block.start;
    let stays = |fate: &Fate| *fate == Fate::Stays;
    for run in plan.fates[block.clone()].chunk_by(|a, b| stays(a) == stays(b)) {
        let points = start..start + run.len();
        start = points.end;
        if stays(&run[0]) {
            cleaned.extend_moved(plan.track, points.clone(), &plan.positions[points]);
        } else {
            let before = (points.start > block.start).then(|| points.start - 1);
            let after = (points.end < block.end).then_some(points.end);
            Gap { plan, points, before, after }.fill(cleaned);
        }
    }
}

/// A trimmed end takes the laps and the samples without a position along.
fn note_trims(track: &Track, fates: &[Fate], cleaned: &mut Track) {
    for line in 0..track.lines.len() {
        let (fates, left) = (&fates[track.points_of_line(line)], cleaned.points_of_line(line));
        let is_trimmed = |fate: Option<&Fate>| fate == Some(&Fate::Trimmed);
        let times = || cleaned.values(Field::Time, left.clone());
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

fn repair_values(track: &Track, cuts: &[&Cut], cleaned: &mut Track) {
    for (field, steps_per_unit) in REPAIR_STEPS {
        let shifts = total_shifts(track, cuts, field);
        if shifts.is_empty() {
            continue;
        }
        // A crossing is shifted as the point before it is.
        let mut shift = 0.0;
        for index in 0..cleaned.point_count() {
            if let Some(number) = cleaned.original_number(index) {
                shift = shifts.get(number).copied().unwrap_or(0.0);
            }
            if shift != 0.0
                && let Some(value) = cleaned.value(field, index)
            {
                let repaired = ((value + shift) * steps_per_unit).round() / steps_per_unit;
                cleaned.change_value(field, index, repaired);
            }
        }
    }
}

/// What the repairs add to a field, by original number, since `track` may itself be a cleaned one.
fn total_shifts(track: &Track, cuts: &[&Cut], field: Field) -> Vec<f64> {
    let mut shifts = Vec::new();
    for repair in cuts.iter().filter(|cut| cut.kind.repaired_field() == Some(field)) {
        for (index, shift) in repair.points.clone().zip(&repair.shifts) {
            if let Some(number) = track.original_number(index) {
                shifts.resize(shifts.len().max(number + 1), 0.0);
                shifts[number] += shift;
            }
        }
    }
    shifts
}
