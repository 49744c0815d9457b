//! The elevations of a run of points while they are being repaired.

use std::ops::Range;

use crate::clean::body::GOOD_FIX_M;
use crate::clean::cause::{Cause, Fault};
use crate::clean::{Cut, CutKind, Settings};
use crate::track::{Field, Track, climb_and_descent};

/// The clock never stands still, and without times the pace is taken to be a walk's.
const SHORTEST_STEP_S: f64 = 0.01;

/// A point that has an elevation.
#[derive(Clone, Copy)]
pub(super) struct Height {
    pub metres: f64,
    /// Along the cleaned line.
    pub along_m: f64,
    pub clock_s: f64,
    index: usize,
}

pub(super) struct Profile<'a> {
    track: &'a Track,
    settings: &'a Settings,
    pub heights: Vec<Height>,
    pub repairs: Vec<Cut>,
}

impl<'a> Profile<'a> {
    pub(super) fn of(
        track: &'a Track,
        points: Range<usize>,
        cuts: &[Cut],
        mended_times: &[Cut],
        settings: &'a Settings,
    ) -> Self {
        let step_m =
            |to: usize| track.space.distance_m(track.positions[to - 1], track.positions[to]);
        let mut steps_m: Vec<_> =
            points.clone().map(|to| if to > points.start { step_m(to) } else { 0.0 }).collect();
        let inside = cuts
            .iter()
            .filter(|cut| points.contains(&cut.points.start) && cut.kind != CutKind::Reorder);
        for cut in inside {
            let own =
                &mut steps_m[cut.span.start() + 1 - points.start..=cut.span.end() - points.start];
            let path_m = own.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            let (left_m, count) = ((path_m - cut.removed_m).max(0.0), own.len() as f64);
            // Wobble lengthens every step alike. Other cuts have no steps worth keeping.
            let is_wobble = cut.kind == CutKind::Wobble;
            own.iter_mut().for_each(|step_m| {
                *step_m = left_m * if is_wobble { *step_m / path_m } else { count.recip() }
            });
        }
        let time = |index: usize| {
            let repair =
                mended_times.get(mended_times.partition_point(|repair| repair.points.end <= index));
            Some(
                track.time(index)?
                    + repair.and_then(|repair| repair.shift_at(index)).unwrap_or(0.0),
            )
        };
        let (mut heights, mut along_m, mut clock_s) = (Vec::with_capacity(points.len()), 0.0, 0.0);
        for (index, step_m) in points.clone().zip(steps_m) {
            let by_clock = time(index)
                .zip(time(index.saturating_sub(1).max(points.start)))
                .map(|(now, before)| (now - before).abs());
            along_m += step_m;
            clock_s += by_clock
                .unwrap_or(step_m / crate::clean::body::WALKING_M_PER_S)
                .max(SHORTEST_STEP_S);
            heights.extend(track.value(Field::Elevation, index).map(|metres| Height {
                metres,
                along_m,
                clock_s,
                index,
            }));
        }
        Self { track, settings, heights, repairs: Vec::new() }
    }

    pub(super) fn metres(&self, at: usize) -> f64 {
        self.heights[at].metres
    }

    /// A cell of space within which two passes are at the same place.
    pub(super) fn place(&self, at: usize) -> [i32; 3] {
        self.track.space.cell(self.track.positions[self.heights[at].index], 4.0 * GOOD_FIX_M)
    }

    pub(super) fn seconds(&self, from: usize, to: usize) -> f64 {
        self.heights[to].clock_s - self.heights[from].clock_s
    }

    pub(super) fn ground_m(&self, from: usize, to: usize) -> f64 {
        self.heights[to].along_m - self.heights[from].along_m
    }

    /// For each of `run`, the straight line by time between its neighbours, or the only one's level.
    pub(super) fn bridged(&self, run: &Range<usize>) -> Vec<f64> {
        let (before, after) =
            (run.start.checked_sub(1), Some(run.end).filter(|&at| at < self.heights.len()));
        let level = |at: usize| match (before, after) {
            (Some(a), Some(b)) => {
                self.metres(a)
                    + (self.metres(b) - self.metres(a)) * self.seconds(a, at) / self.seconds(a, b)
            }
            _ => self.metres(before.or(after).unwrap_or(at)),
        };
        run.clone().map(level).collect()
    }

    /// The climb and descent that new values for `run` would take away, and what there was of both.
    pub(super) fn gain_m(&self, run: &Range<usize>, new: &[f64]) -> ([f64; 2], f64) {
        let around = run.start.saturating_sub(1)..(run.end + 1).min(self.heights.len());
        let value =
            |at: usize| if run.contains(&at) { new[at - run.start] } else { self.metres(at) };
        let old = climb_and_descent(around.clone().map(|at| self.metres(at)));
        let left = climb_and_descent(around.map(value).filter(|metres| metres.is_finite()));
        ([old[0] - left[0], old[1] - left[1]], old[0] + old[1])
    }

    /// Lists a repair that gives `run` these values, where NaN leaves a point without one. If the
    /// preset makes it, later repairs build on it.
    pub(super) fn propose(
        &mut self,
        fault: Fault,
        confidence: f64,
        run: Range<usize>,
        new: &[f64],
    ) {
        let ([climb_m, descent_m], _) = self.gain_m(&run, new);
        if climb_m + descent_m < 2.0 * GOOD_FIX_M {
            return;
        }
        let cause = Cause::Elevation { fault, climb_m, descent_m };
        let is_made = self.settings.makes(&cause, confidence);
        let points = self.heights[run.start].index..self.heights[run.end - 1].index + 1;
        let mut shifts = vec![0.0; points.len()];
        for (height, &metres) in self.heights[run].iter_mut().zip(new) {
            shifts[height.index - points.start] = metres - height.metres;
            if is_made {
                height.metres = metres;
            }
        }
        self.repairs.push(Cut::repair(self.track, cause, confidence, points, shifts));
    }

    /// Forgets the points that repairs have left without an elevation.
    pub(super) fn close_up(&mut self) {
        self.heights.retain(|height| height.metres.is_finite());
    }
}
