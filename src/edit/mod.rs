//! What people do to a cleaned track before they share it. Each edit gives a new track.
//!
//! Trims and moved points are cuts. The rest is plain data in [`Edits`], which names points by
//! their numbers in the original.

mod hide;
mod join;
mod thin;
mod times;
mod trim;
mod when;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

pub(crate) use hide::Circle;
pub(crate) use join::join_files;
pub(crate) use trim::{cuts_over, outside_trims, trims_outside};
pub(crate) use when::{Ruler, When, duration};

use crate::clean::{self, Cause, Cut, KeepSamples};
use crate::track::{Field, Track};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Edits {
    pub hidden: Vec<Circle>,
    pub hide_ends_m: Option<f64>,
    /// The points that start a new file.
    pub splits: BTreeSet<usize>,
    pub shift_s: f64,
    pub is_reversed: bool,
    /// For each file.
    pub max_points: Option<usize>,
    pub line_names: BTreeMap<usize, String>,
    pub waypoint_names: BTreeMap<usize, String>,
    pub deleted_waypoints: BTreeSet<usize>,
}

/// What goes into one file.
pub(crate) struct Part {
    pub track: Track,
    /// How far the thinned line strays from the whole one.
    pub deviation_m: Option<f64>,
}

/// A track with its cuts and edits made, but still in one piece and in its own direction.
pub(crate) struct Shaped {
    pub track: Track,
    /// With their margins.
    #[cfg(feature = "gui")]
    pub hidden: Vec<Circle>,
    /// Of waypoints that a trim has left behind.
    pub warning: Option<String>,
    /// Why the times could not be shifted. Such a track can be shown, but has no parts.
    pub refusal: Option<String>,
}

impl Edits {
    /// Makes the cuts, and the edits that keep the track in one piece and in its order.
    pub(crate) fn shape<'a>(
        &self,
        original: &Track,
        cuts: impl IntoIterator<Item = &'a Cut>,
        keep: KeepSamples,
    ) -> Shaped {
        let cuts = Vec::from_iter(cuts);
        let is_trimmed = cuts.iter().any(|cut| cut.kind.is_trim());
        let mut track = clean::apply(original, cuts, keep);
        self.rename(&mut track);
        let hidden = self.circles(&track);
        if !hidden.is_empty() {
            track = hide::hide(&track, &hidden);
        }
        let refusal = times::shift(&mut track, self.shift_s).err();
        let warning = if is_trimmed { trim::stranded_waypoints(original, &track) } else { None };
        Shaped {
            track,
            #[cfg(feature = "gui")]
            hidden,
            warning,
            refusal,
        }
    }

    /// Makes the other edits. `Err` says why one cannot be made.
    pub(crate) fn parts(&self, Shaped { track, refusal, .. }: Shaped) -> Result<Vec<Part>, String> {
        if let Some(refusal) = refusal {
            return Err(refusal);
        }
        if track.has_hidden_place && track.point_count() == 0 {
            return Err("the whole track lies within what is hidden".into());
        }
        let mut pieces = split(track, &self.splits);
        if self.is_reversed {
            pieces = pieces.iter().rev().map(times::reversed).collect();
        }
        let part = |track: Track| match self.max_points {
            Some(most) => thin::thin(track, most),
            None => Ok(Part { track, deviation_m: None }),
        };
        pieces.into_iter().map(part).collect()
    }

    /// All that is hidden, with its margins.
    fn circles(&self, track: &Track) -> Vec<Circle> {
        let mut circles = self.hidden.clone();
        if let Some(radius_m) = self.hide_ends_m {
            let lines = (0..track.lines.len()).map(|line| track.points_of_line(line));
            let of_lines =
                lines.filter(|points| !points.is_empty()).flat_map(|p| [p.start, p.end - 1]);
            let of_splits =
                starts(track, &self.splits).into_iter().flat_map(|start| [start - 1, start]);
            let ends = of_lines.chain(of_splits).map(|index| track.positions[index]);
            circles.extend(ends.map(|centre| Circle { centre, radius_m }));
        }
        circles.iter().map(|circle| circle.with_margin(track.space)).collect()
    }

    fn rename(&self, track: &mut Track) {
        let named = |name: &String| Some(name.trim().to_owned()).filter(|name| !name.is_empty());
        for (&index, name) in &self.line_names {
            if let Some(line) = track.lines.get_mut(index) {
                (line.label.name, line.is_renamed, track.is_edited) = (named(name), true, true);
            }
        }
        for (&index, name) in &self.waypoint_names {
            if let Some(waypoint) = track.waypoints.get_mut(index) {
                (waypoint.label.name, waypoint.is_changed, track.is_edited) =
                    (named(name), true, true);
            }
        }
        let mut numbers = 0..;
        track
            .waypoints
            .retain(|_| numbers.next().is_none_or(|n| !self.deleted_waypoints.contains(&n)));
        track.is_edited |= !self.deleted_waypoints.is_empty();
    }
}

/// The original numbers of the points that follow a silence of `least_s` or more.
pub(crate) fn points_after_gaps(track: &Track, least_s: f64) -> Vec<usize> {
    let timed: Vec<_> = (0..track.point_count()).filter(|&at| track.time(at).is_some()).collect();
    // The tracks of a file need not be in time order.
    let is_gap = |pair: &&[usize]| {
        let is_new_line = || track.segment_of(pair[0]).line != track.segment_of(pair[1]).line;
        track.seconds_between(pair[0], pair[1]) >= Some(least_s)
            || (track.seconds_between(pair[1], pair[0]) >= Some(least_s) && is_new_line())
    };
    let after = timed.windows(2).filter(is_gap).filter_map(|pair| track.origin(pair[1]));
    after.map(|origin| origin.index as usize).collect()
}

/// Where in `track` the second and later parts start.
fn starts(track: &Track, splits: &BTreeSet<usize>) -> Vec<usize> {
    if splits.is_empty() {
        return Vec::new();
    }
    // For each split, the point that is left with the least original number from there on.
    let mut nearest: BTreeMap<usize, (u32, usize)> = BTreeMap::new();
    for (index, origin) in (0..track.point_count()).filter_map(|at| Some((at, track.origin(at)?))) {
        if let Some(&split) = splits.range(..=origin.index as usize).next_back() {
            let best = nearest.entry(split).or_insert((origin.index, index));
            *best = (origin.index, index).min(*best);
        }
    }
    let starts: BTreeSet<_> = nearest.into_values().map(|best| best.1).collect();
    starts.into_iter().filter(|&start| start > 0).collect()
}

/// Each waypoint goes with the part that it is nearest to.
fn split(track: Track, splits: &BTreeSet<usize>) -> Vec<Track> {
    let starts = starts(&track, splits);
    if starts.is_empty() {
        return vec![track];
    }
    let count = track.point_count();
    let owners: Vec<_> = track.waypoints.iter().map(|w| track.point_beside(&w.sample)).collect();
    let bounds: Vec<_> = [0].into_iter().chain(starts).chain([count]).collect();
    let part = |ends: &[usize]| {
        let trims =
            [0..ends[0], ends[1]..count].map(|points| cuts_over(&track, &Cause::TRIM, points));
        let mut part = clean::apply(&track, trims.iter().flatten(), KeepSamples::None);
        // Samples without a position, between this part and the next, stay with this one.
        let period = track.time(ends[1] - 1).zip(track.time(ends[1])).filter(|_| ends[1] < count);
        if let Some((last_s, next_s)) = period {
            let line = track.segment_of(ends[1] - 1).line;
            let is_between = |time: f64| last_s < time && time < next_s;
            let between = track.unplaced.iter().filter(|unplaced| {
                unplaced.line == line && unplaced.sample.get(Field::Time).is_some_and(is_between)
            });
            if part.lines[line].kept.until_s.is_finite() {
                part.unplaced.extend(between.cloned());
            }
        }
        let mut owners = owners.iter();
        part.waypoints.retain(|_| {
            owners.next().is_some_and(|at| (ends[0]..ends[1]).contains(&at.unwrap_or(0)))
        });
        part
    };
    bounds.windows(2).map(part).collect()
}

#[cfg(test)]
mod tests;
