//! Scribbles where someone stood still.
//!
//! A stretch that lingers within some radius is narrowed to its core: from the first to the last
//! time that it is near its own centre. The core is a stop unless it shows travel. Radii are
//! tried from large to small, so a stop on a running track is found once the laps are ruled out.

use std::ops::Range;

use rayon::prelude::*;

use super::CutKind;
use super::draft::{Draft, Edit, Fix, quantile};
use super::travel::{Pace, Travel, is_sparse, out_and_back_m, unsteadiness};
use crate::geometry::{distance, distance_to_segment};

const RADII_M: [f64; 6] = [128.0, 64.0, 32.0, 16.0, 8.0, 4.0];
const LEAST_DURATION_S: f64 = 25.0;
const LEAST_FIXES: usize = 5;
/// A stop that adds less is left alone, with all its samples.
const LEAST_DRIFT_M: f64 = 4.0;
/// Medians are taken over at most this many fixes.
const SAMPLE: usize = 128;
const MAX_SPLITS: usize = 5;
/// People keep their speed steadier than this.
const UNSTEADY: f64 = 1.7;
/// Two halves whose centres are farther apart than this may be two places.
const SEPARATE_PLACES_M: f64 = 14.0;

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
        if range.len() < LEAST_FIXES || self.draft.control.is_cancelled() {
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

    /// Without the two longest steps: a pause, or a stop already cut, says nothing of the path beside it.
    fn seconds_drifting(&self, range: &Range<usize>) -> f64 {
        let steps_s =
            self.fixes[range.clone()].windows(2).map(|pair| pair[1].clock_s - pair[0].clock_s);
        let (longest_s, second_s) =
            steps_s.fold((0.0, 0.0), |(a, b), step_s| (step_s.max(a), step_s.min(a).max(b)));
        self.seconds(range) - longest_s - second_s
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
        Core { spread_m: median(&|xy| distance(xy, centre)).max(1.0), centre, range }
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
                return Some(Core { range: narrowed, ..core });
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

    /// Whether the core's path, or the way that its time would have covered, is `times` its spread.
    fn lingers(&self, core: &Core, pace: Option<f64>, times: f64) -> bool {
        let needed_m = times * core.spread_m / self.draft.strength().sqrt();
        match pace {
            None => core.range.len() >= 2 * LEAST_FIXES && self.path_m(&core.range) >= needed_m,
            Some(pace) => {
                let seconds = self.seconds_drifting(&core.range);
                self.seconds(&core.range) * self.draft.strength() >= LEAST_DURATION_S
                    && ((self.path_m(&core.range) >= needed_m && seconds >= 0.5 * needed_m)
                        || seconds * pace >= 1.3 * needed_m)
            }
        }
    }

    /// The larger a scribble, the more it takes to tell it from laps or a game.
    fn is_sure(&self, core: &Core, pace: Option<f64>, travel_share: f64) -> bool {
        let is_slow = pace.is_some_and(|pace| {
            self.path_m(&core.range) < 0.5 * pace.min(1.2) * self.seconds_drifting(&core.range)
        });
        let is_sparse = is_sparse(&self.fixes[core.range.clone()]) && !is_slow;
        // Strolling about a place covers it once; drift keeps coming back to the middle.
        let visits = self.visits(core);
        if (visits as f64) < ((core.spread_m - 8.0) / 1.5).min(8.0) {
            false
        } else if is_sparse || core.spread_m > 14.0 {
            let times = if is_slow {
                14.0
            } else if is_sparse {
                40.0
            } else {
                25.0
            };
            self.lingers(core, pace, times)
                && travel_share < 0.3
                && (is_slow || self.fills_its_disc(core))
        } else {
            // One way out and back is eight times its spread.
            let times = if visits <= 2 && !is_slow { 13.0 } else { 9.0 };
            let winds = is_slow
                || self.path_m(&core.range)
                    >= 1.7 * out_and_back_m(&self.fixes[core.range.clone()]);
            winds && self.lingers(core, pace, core.spread_m.max(times)) && travel_share < 0.45
        }
    }

    /// How often the core comes in to its centre from outside.
    fn visits(&self, core: &Core) -> usize {
        let mut is_away = true;
        let arrives = |fix: &&Fix| {
            let share = distance(fix.xy, core.centre) / core.spread_m;
            let was_away = is_away;
            is_away = share > if is_away { 0.7 } else { 1.1 };
            was_away && !is_away
        };
        self.fixes[core.range.clone()].iter().filter(arrives).count()
    }

    /// Drift piles up at the centre from all sides; laps make a ring, and repeats a line.
    fn fills_its_disc(&self, core: &Core) -> bool {
        let (mut count, mut central, mut moments) = (0, 0, [0.0; 2]);
        for at in self.sample(&core.range) {
            let [x, y] = [0, 1].map(|axis| self.fixes[at].xy[axis] - core.centre[axis]);
            let squared = (x * x + y * y).max(1e-9);
            central += usize::from(squared < 0.36 * core.spread_m.powi(2));
            moments = [moments[0] + (x * x - y * y) / squared, moments[1] + 2.0 * x * y / squared];
            count += 1;
        }
        central * 9 >= count && moments[0].hypot(moments[1]) < 0.5 * count as f64
    }

    /// The parts of the core between real outings from it, such as a spur or a hairpin beside the
    /// stop. `None` if it has no outing.
    fn between_outings(
        &self,
        core: &Core,
        travel_m: impl Fn(usize, usize) -> f64,
    ) -> Option<Vec<Range<usize>>> {
        let (mut parts, mut part_start) = (Vec::new(), core.range.start);
        let (mut left_at, mut farthest) = (core.range.start, (0.0, 0));
        for at in core.range.clone() {
            let away_m = distance(self.fixes[at].xy, core.centre);
            if away_m > 1.2 * core.spread_m {
                farthest = if away_m > farthest.0 { (away_m, at) } else { farthest };
                continue;
            }
            let (depth_m, tip) = std::mem::take(&mut farthest);
            let outing = left_at..at + 1;
            let is_travel = |range: Range<usize>, share: f64| {
                travel_m(range.start, range.end - 1) > share * self.path_m(&range)
            };
            // Within the scribble's own reach, drift also makes the odd neat loop. There an outing counts
            // only as part of the way in or the way out.
            let is_walked = || {
                is_travel(outing.clone(), 0.7)
                    && ((depth_m > 2.5 * core.spread_m
                        && unsteadiness(&self.fixes[outing.clone()]) < 1.5)
                        || is_travel(core.range.start..at + 1, 0.6)
                        || is_travel(left_at..core.range.end, 0.6))
            };
            // The ray of a star is drawn in a leap, or faster than anyone walks.
            let is_ray = || {
                let leaps = |pair: &[Fix]| pair[0].distance_m(&pair[1]) > 0.5 * depth_m;
                self.fixes[outing.clone()].windows(2).any(leaps)
                    || (self.draft.is_timed && 2.0 * depth_m > 3.0 * self.seconds(&outing))
            };
            // A walk too noisy to show travel still leads farther than drift does.
            let is_far = || {
                let spreads =
                    if unsteadiness(&self.fixes[outing.clone()]) < UNSTEADY { 3.2 } else { 4.5 };
                depth_m > (spreads * core.spread_m).max(20.0) * self.draft.strength().max(1.0)
            };
            if depth_m > 12.0 && (is_walked() || (is_far() && !is_ray())) {
                parts.push(part_start..tip + 1);
                part_start = tip;
            }
            left_at = at;
        }
        (!parts.is_empty())
            .then(|| parts.into_iter().chain(std::iter::once(part_start..core.range.end)).collect())
    }

    /// The core split where it moves from one place to another, if it does.
    fn two_places(&self, core: &Core) -> Option<Vec<Range<usize>>> {
        let sample: Vec<_> = self.sample(&core.range).collect();
        let offset = |at: usize| [0, 1].map(|axis| self.fixes[at].xy[axis] - core.centre[axis]);
        let add = |sum: [f64; 2], &at: &usize| [sum[0] + offset(at)[0], sum[1] + offset(at)[1]];
        let (total, mut early, mut best) = (sample.iter().fold([0.0; 2], add), [0.0; 2], (0.0, 0));
        for (count, pair) in (1..).zip(sample.windows(2)) {
            early = add(early, &pair[0]);
            let (before, after) = (f64::from(count), (sample.len() - count as usize) as f64);
            let apart_m = distance(
                early.map(|sum| sum / before),
                [0, 1].map(|axis| (total[axis] - early[axis]) / after),
            );
            let score = apart_m * apart_m * before * after;
            if score > best.0 && before.min(after) * 6.0 >= before + after {
                best = (score, pair[1]);
            }
        }
        let split = Some(best.1).filter(|&at| at > core.range.start)?;
        let [a, b] =
            [core.range.start..split, split..core.range.end].map(|half| self.measure(half));
        let is_apart = distance(a.centre, b.centre)
            > (SEPARATE_PLACES_M * self.draft.strength()).max(1.1 * (a.spread_m + b.spread_m));
        is_apart.then(|| vec![a.range, b.range])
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
