//! Repairs to times and elevations. They move no point, so they may overlap cuts and each other.
//!
//! A repair is what it adds to each value. Any choice of them can then be applied.

mod elevation;
mod profile;
mod smoothing;
mod times;

use std::ops::Range;

use super::cause::Cause;
use super::{Cleaning, Cut, Settings};
use crate::track::{Field, Segment, Track};
use profile::Profile;

/// Adds the repairs for a segment, whose cuts `cleaning` holds.
pub(super) fn find(track: &Track, segment: &Segment, settings: &Settings, cleaning: &mut Cleaning) {
    let order = cleaning.cuts.iter().find_map(|cut| match &cut.cause {
        Cause::OutOfOrder(blocks) => Some(blocks.clone()),
        _ => None,
    });
    for block in order.unwrap_or_else(|| vec![segment.points.clone()]) {
        let mut found = times::find(track, block.clone());
        if settings.elevation && track.has(Field::Elevation) {
            let mut profile = Profile::of(track, block, &cleaning.cuts, &found, settings);
            let parts = elevation::repair(&mut profile);
            if settings.smooth {
                smoothing::smooth(&mut profile, &parts);
            }
            found.append(&mut profile.repairs);
        }
        for repair in found {
            let is_made = settings.makes(&repair.cause, repair.confidence);
            if is_made { &mut cleaning.repairs } else { &mut cleaning.suggestions }.push(repair);
        }
    }
    cleaning.repairs.sort_by_key(|repair| repair.points.start);
    cleaning.suggestions.sort_by_key(|cut| cut.points.start);
}

impl Cut {
    /// `shifts` has one value for each of `points`.
    fn repair(
        track: &Track,
        cause: Cause,
        confidence: f64,
        points: Range<usize>,
        shifts: Vec<f64>,
    ) -> Self {
        let span = points.start..=points.end - 1;
        Self {
            kind: cause.kind(),
            cause,
            confidence,
            duration_s: track.seconds_between(*span.start(), *span.end()),
            span,
            points,
            via: Vec::new(),
            shifts,
            removed_m: 0.0,
            dilation: 1.0,
        }
    }
}
