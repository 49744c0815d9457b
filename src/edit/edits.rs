//! The edits as plain data, and the order in which they are made.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::hide::{self, Circle};
use super::{reverse, split, thin, times, trim};
use crate::clean::{self, Cut, KeepSamples};
use crate::track::Track;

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
        let mut pieces = split::split(track, &self.splits);
        if self.is_reversed {
            pieces = pieces.iter().rev().map(reverse::reversed).collect();
        }
        pieces.into_iter().map(|piece| self.thinned(piece)).collect()
    }

    fn thinned(&self, track: Track) -> Result<Part, String> {
        let Some(most) = self.max_points else { return Ok(Part { track, deviation_m: None }) };
        let (track, deviation_m) = thin::thin(track, most)?;
        Ok(Part { track, deviation_m: Some(deviation_m) })
    }

    /// All that is hidden, with its margins.
    fn circles(&self, track: &Track) -> Vec<Circle> {
        let mut circles = self.hidden.clone();
        if let Some(radius_m) = self.hide_ends_m {
            let ends = self.ends(track).into_iter().map(|index| track.positions[index]);
            circles.extend(ends.map(|centre| Circle { centre, radius_m }));
        }
        circles.iter().map(|circle| circle.with_margin(track.space)).collect()
    }

    /// The first and the last point of each line, and of each part.
    fn ends(&self, track: &Track) -> Vec<usize> {
        let mut ends = Vec::new();
        for line in 0..track.lines.len() {
            let points = track.points_of_line(line);
            if !points.is_empty() {
                ends.extend([points.start, points.end - 1]);
            }
        }
        for start in split::starts(track, &self.splits) {
            ends.extend([start - 1, start]);
        }
        ends
    }

    fn rename(&self, track: &mut Track) {
        let unless_blank =
            |name: &str| Some(name.trim().to_owned()).filter(|name| !name.is_empty());
        for (&index, name) in &self.line_names {
            if let Some(line) = track.lines.get_mut(index) {
                line.label.name = unless_blank(name);
                line.is_renamed = true;
                track.is_edited = true;
            }
        }
        for (&index, name) in &self.waypoint_names {
            if let Some(waypoint) = track.waypoints.get_mut(index) {
                waypoint.label.name = unless_blank(name);
                waypoint.is_changed = true;
                track.is_edited = true;
            }
        }
        track.retain_waypoints(|number| !self.deleted_waypoints.contains(&number));
        track.is_edited |= !self.deleted_waypoints.is_empty();
    }
}
