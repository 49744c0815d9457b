//! Scribbles where someone stood still.
//!
//! A stretch that lingers within some radius is narrowed to its core: from the first to the last
//! time that it is near its own centre. The core is a stop unless it shows travel. Radii are
//! tried from large to small, so a stop on a running track is found once the laps are ruled out.

mod evidence;

use std::ops::Range;

use rayon::prelude::*;

use super::CutKind;
use super::draft::{Draft, Edit, Fix, quantile};
use super::travel::{Pace, Travel, unsteadiness};
use crate::geometry::{distance, distance_to_segment};

const RADII_M: [f64; 6] = [128.0, 64.0, 32.0, 16.0, 8.0, 4.0];
const LEAST_FIXES: usize = 5;
/// A stop that adds less is left alone, with all its samples.
const LEAST_DRIFT_M: f64 = 4.0;
/// Medians are taken over at most this many fixes.
const SAMPLE: usize = 128;
const MAX_SPLITS: usize = 5;
/// People keep their speed steadier than this.
const UNSTEADY: f64 = 1.7;

pub(super) fn remove(draft: &mut Draft) {
    find(draft, false);
}

/// Stretches that only might be stops become suggestions.
pub(super) fn remove_and_suggest(draft: &mut Draft) {
    find(draft, true);
}

fn find(draft: &mut Draft, suggest: bool) {
    let finder = Finder { draft, fixes: &draft.fixes, pace: Pace::of(&draft.fixes) };
    let found = finder.search(0..draft.fixes.len(), &RADII_M);
    let (sure, doubtful): (Vec<_>, Vec<_>) = found.into_iter().partition(|stop| stop.is_sure);
    let sure: Vec<_> = sure.into_iter().map(|stop| stop.edit).collect();
    let mut suggested_to = 0;
    for Stop { edit, .. } in doubtful.iter().filter(|_| suggest) {
        let is_covered = |stop: &Edit| {
            stop.fixes.start < edit.fixes.end && 2 * stop.fixes.len() > edit.fixes.len()
        };
        let later = &sure[sure.partition_point(|stop| stop.fixes.end <= edit.fixes.start)..];
        if edit.fixes.start >= suggested_to && !later.iter().take(8).any(is_covered) {
            draft.suggest(edit);
            suggested_to = edit.fixes.end;
        }
    }
    draft.apply(&sure);
}

struct Stop {
    edit: Edit,
    is_sure: bool,
}

/// A stretch, its median position, and the distance from there within which half of it lies.
struct Core {
    range: Range<usize>,
    centre: [f64; 2],
    spread_m: f64,
    /// Worked out only once the core is settled, since it takes a pass over every fix.
    seconds_drifting: f64,
}

struct Finder<'a> {
    draft: &'a Draft<'a>,
    fixes: &'a [Fix],
    pace: Pace,
}

impl Finder<'_> {
    /// The stops in `range`, in order.
    fn search(&self, range: Range<usize>, radii_m: &[f64]) -> Vec<Stop> {
        let Some((&radius_m, smaller)) = radii_m.split_first() else { return Vec::new() };
        if range.len() < LEAST_FIXES
            || self.path_m(&range) < 1.0
            || self.draft.control.is_cancelled()
        {
            return Vec::new();
        }
        let in_window = |window: Range<usize>| {
            let mut stops = Vec::new();
            self.examine(window.clone(), &range, MAX_SPLITS, &mut stops);
            stops
        };
        let windows = self.lingering(range.clone(), radius_m);
        let found: Vec<_> = windows.into_par_iter().flat_map_iter(in_window).collect();
        // Each stop, with the stretch before it that is left for the smaller radii.
        let (mut parts, mut free_from) = (Vec::new(), range.start);
        for stop in found {
            let (first, last) = (stop.edit.fixes.start - 1, stop.edit.fixes.end);
            if !stop.is_sure {
                parts.push((0..0, Some(stop)));
            } else if first >= free_from {
                parts.push((free_from..first + 1, Some(stop)));
                free_from = last;
            }
        }
        parts.push((free_from..range.end, None));
        parts
            .into_par_iter()
            .flat_map_iter(|(rest, stop)| self.search(rest, smaller).into_iter().chain(stop))
            .collect()
    }

    fn path_m(&self, range: &Range<usize>) -> f64 {
        self.fixes[range.end - 1].along_m - self.fixes[range.start].along_m
    }

    fn seconds(&self, range: &Range<usize>) -> f64 {
        self.fixes[range.end - 1].clock_s - self.fixes[range.start].clock_s
    }

    /// Stretches that stay within `radius_m` of their running mean for far longer than it takes
    /// to pass through, or to go in and turn round.
    fn lingering(&self, range: Range<usize>, radius_m: f64) -> Vec<Range<usize>> {
        let mut windows = Vec::new();
        let mut start = range.start;
        while start < range.end {
            let (origin, mut sum, mut end) = (self.fixes[start].xy, [0.0; 2], start + 1);
            while end < range.end {
                let ([x, y], count) = (self.fixes[end].xy, (end - start) as f64);
                let offset = [x - origin[0], y - origin[1]];
                if (offset[0] * count - sum[0]).powi(2) + (offset[1] * count - sum[1]).powi(2)
                    > (radius_m * count).powi(2)
                {
                    break;
                }
                (sum, end) = ([sum[0] + offset[0], sum[1] + offset[1]], end + 1);
            }
            let window = start..end;
            let is_slow = || {
                self.draft.is_timed
                    && self.seconds(&window) >= 5.0 * radius_m
                    && self.seconds(&window) * self.pace.around(&window) >= 7.0 * radius_m
            };
            if window.len() >= LEAST_FIXES && (self.path_m(&window) >= 5.0 * radius_m || is_slow())
            {
                windows.push(window);
            }
            start = end;
        }
        windows
    }

    fn sample(&self, range: &Range<usize>) -> impl Iterator<Item = usize> + Clone + use<> {
        range.clone().step_by(range.len().div_ceil(SAMPLE))
    }

    fn measure(&self, range: Range<usize>) -> Core {
        let median = |value: &dyn Fn([f64; 2]) -> f64| {
            quantile(
                &mut self.sample(&range).map(|at| value(self.fixes[at].xy)).collect::<Vec<_>>(),
                0.5,
            )
        };
        let centre = [median(&|xy| xy[0]), median(&|xy| xy[1])];
        Core {
            spread_m: median(&|xy| distance(xy, centre)).max(1.0),
            centre,
            range,
            seconds_drifting: 0.0,
        }
    }

    /// Trims the way in and the way out. Plain travel shrinks to nothing.
    fn narrow(&self, range: Range<usize>) -> Option<Core> {
        let mut core = self.measure(range);
        for _ in 0..6 {
            let is_near =
                |at: &usize| distance(self.fixes[*at].xy, core.centre) <= 1.2 * core.spread_m;
            let narrowed =
                core.range.clone().find(is_near)?..core.range.clone().rfind(is_near)? + 1;
            let is_settled = 10 * narrowed.len() >= 9 * core.range.len();
            if narrowed.len() < LEAST_FIXES {
                return None;
            } else if is_settled {
                return Some(Core {
                    seconds_drifting: self.seconds_drifting(&narrowed),
                    range: narrowed,
                    ..core
                });
            }
            core = self.measure(narrowed);
        }
        None
    }

    /// Adds the stops in `window`, whose cuts may reach out as far as `bounds`.
    fn examine(
        &self,
        window: Range<usize>,
        bounds: &Range<usize>,
        splits: usize,
        stops: &mut Vec<Stop>,
    ) {
        if window.len() < LEAST_FIXES || self.draft.control.is_cancelled() {
            return;
        }
        let Some(core) = self.narrow(window) else { return };
        let pace = self.draft.is_timed.then(|| self.pace.around(&core.range));
        if !self.lingers(&core, pace, 5.0) {
            return;
        }
        let margin =
            |at: &usize| distance(self.fixes[*at].xy, core.centre) > 4.0 * core.spread_m + 30.0;
        let reach = 60 + core.range.len();
        let (lowest, highest) = (
            core.range.start.saturating_sub(reach).max(bounds.start),
            (core.range.end + reach).min(bounds.end),
        );
        let around = (lowest..core.range.start).rfind(margin).unwrap_or(lowest)
            ..(core.range.end..highest).find(margin).map_or(highest, |at| at + 1);
        let travel = Travel::of(&self.fixes[around.clone()], core.spread_m, pace);
        let travel_m =
            |from: usize, to: usize| travel.between_m(from - around.start, to - around.start);
        let travel_share =
            travel_m(core.range.start, core.range.end - 1) / self.path_m(&core.range);
        if travel_share > 0.65 {
            return;
        }
        if let Some(parts) =
            self.between_outings(&core, travel_m).or_else(|| self.two_places(&core))
        {
            for (nth, part) in parts.iter().enumerate().filter(|_| splits > 0) {
                let start = if nth == 0 { bounds.start } else { part.start };
                let end = if nth + 1 == parts.len() { bounds.end } else { part.end };
                self.examine(part.clone(), &(start..end), splits - 1, stops);
            }
            return;
        }
        let Some(edit) = self.edit(&core, &around, travel_m) else { return };
        let is_sure = self.is_sure(&core, pace, travel_share)
            && self.draft.size_m(edit.fixes.start - 1, edit.fixes.end)
                <= self.draft.settings.size_limit_m();
        if is_sure || self.path_m(&core.range) > 100.0_f64.max(12.0 * core.spread_m) {
            stops.push(Stop { edit, is_sure });
        }
    }

    /// Keeps the arrival, the departure, and the centre if their chord misses it.
    fn edit(
        &self,
        core: &Core,
        around: &Range<usize>,
        travel_m: impl Fn(usize, usize) -> f64,
    ) -> Option<Edit> {
        let fixes = self.fixes;
        let away_m = |at: usize| distance(fixes[at].xy, core.centre);
        let (mut arrival, mut departure) = (core.range.start, core.range.end - 1);
        while arrival + 2 < departure && away_m(arrival + 1) < away_m(arrival) {
            arrival += 1;
        }
        while arrival + 2 < departure && away_m(departure - 1) < away_m(departure) {
            departure -= 1;
        }
        // Drift often starts before the core; it goes too, where that is an α-shortcut.
        let alpha = self.draft.settings.alpha;
        let widen = |from: usize, outwards: &mut dyn Iterator<Item = usize>| {
            let is_near = |&at: &usize| away_m(at) <= 2.0 * core.spread_m + 4.0;
            let gain_m = |at: usize| {
                (fixes[at].along_m - fixes[from].along_m).abs()
                    - alpha * fixes[at].distance_m(&fixes[from])
            };
            let better = |best: usize, at: usize| if gain_m(at) > gain_m(best) { at } else { best };
            let (mut widest, mut without_travel) = (from, from);
            for at in outwards.take_while(is_near) {
                widest = better(widest, at);
                if travel_m(at.min(from), at.max(from)) <= core.spread_m {
                    without_travel = widest;
                }
            }
            let (early, late) = (widest.min(from), widest.max(from));
            let is_drift = travel_m(early, late) < 0.7 * self.path_m(&(early..late + 1))
                && unsteadiness(&fixes[early..=late]) > UNSTEADY;
            if is_drift { widest } else { without_travel }
        };
        let first = widen(arrival, &mut (around.start..arrival).rev());
        let last = widen(departure, &mut (departure + 1..around.end));

        let misses = distance_to_segment(core.centre, fixes[first].xy, fixes[last].xy);
        let nearest = (arrival..=departure).min_by(|&a, &b| away_m(a).total_cmp(&away_m(b)))?;
        let keep = Some(nearest).filter(|&at| {
            first < at && at < last && misses > away_m(at) + (0.5 * core.spread_m).max(2.5)
        });
        let middle = &fixes[keep.unwrap_or(first)];
        let path_m = fixes[last].along_m - fixes[first].along_m;
        let new_m = fixes[first].distance_m(middle) + middle.distance_m(&fixes[last]);
        let is_worthwhile = path_m - new_m >= LEAST_DRIFT_M / self.draft.strength()
            && path_m > alpha * fixes[first].distance_m(&fixes[last]);
        is_worthwhile.then(|| Edit {
            kind: CutKind::Stop,
            fixes: first + 1..last,
            keep: keep.into_iter().collect(),
        })
    }
}
