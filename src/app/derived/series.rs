//! Values along the track: for the profile, and for colouring the line.

use super::outline::Outline;
use super::scene::{Cleaned, Original};
use crate::app::model::preferences::{Colouring, Profile};
use crate::track::Track;

/// The number of colours in the scale.
pub(crate) const CLASSES: usize = 6;
const DILATION_LIMITS: [f64; CLASSES - 1] = [1.05, 1.2, 1.5, 2.0, 4.0];
/// Local dilation is taken over this much path on each side of a point.
const DILATION_REACH_M: f64 = 20.0;

pub(crate) struct ProfileLines {
    pub profile: Profile,
    pub before: Outline,
    pub after: Outline,
}

impl ProfileLines {
    /// Both lines come from the tracks that the figures do, so that the two agree.
    pub(super) fn new(profile: Profile, original: &Original, cleaned: &Cleaned) -> Self {
        let line = |track: &Track| {
            let x = |index: usize| Some(original.profile_x()[track.origin(index)?.index as usize]);
            let mut points: Vec<[f64; 2]> = match profile.field() {
                Some(field) => (0..track.point_count())
                    .filter_map(|index| Some([x(index)?, track.value(field, index)?]))
                    .collect(),
                None => {
                    let legs = track
                        .segments
                        .iter()
                        .flat_map(|segment| track.legs(segment.points.clone()));
                    legs.flat_map(|leg| leg.ends.map(|end| Some([x(end)?, leg.m_per_s])))
                        .flatten()
                        .collect()
                }
            };
            // Points that were put in time order are drawn where the file has them.
            if !points.is_sorted_by(|a, b| a[0] <= b[0]) {
                points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            }
            Outline::new(points, [])
        };
        Self { profile, before: line(original.track()), after: line(&cleaned.version.track) }
    }
}

pub(crate) struct Colours {
    pub colouring: Colouring,
    /// The values between one class and the next.
    pub limits: [f64; CLASSES - 1],
    /// The class of the step that leads to each point.
    pub before: Vec<u8>,
    pub after: Vec<u8>,
}

impl Colours {
    pub(super) fn new(colouring: Colouring, original: &Track, cleaned: &Track) -> Self {
        let values = |track: &Track| {
            if colouring == Colouring::Speed { speeds(track) } else { dilations(track) }
        };
        let (before, after) = rayon::join(|| values(original), || values(cleaned));
        let mut limits = DILATION_LIMITS;
        if colouring == Colouring::Speed {
            let mut sample: Vec<_> =
                after.iter().copied().step_by(after.len() / 2000 + 1).collect();
            sample.sort_by(f64::total_cmp);
            let brisk = sample.get(sample.len() * 95 / 100).copied().unwrap_or(0.0).max(0.5);
            limits = std::array::from_fn(|class| brisk * (class + 1) as f64 / (CLASSES - 1) as f64);
        }
        let classes = |values: Vec<f64>| {
            values.iter().map(|v| limits.partition_point(|limit| limit < v) as u8).collect()
        };
        Self { colouring, limits, before: classes(before), after: classes(after) }
    }
}

fn speeds(track: &Track) -> Vec<f64> {
    let mut speeds = vec![0.0; track.point_count()];
    for leg in track.segments.iter().flat_map(|segment| track.legs(segment.points.clone())) {
        speeds[leg.ends[0] + 1..=leg.ends[1]].fill(leg.m_per_s);
    }
    speeds
}

fn dilations(track: &Track) -> Vec<f64> {
    let mut values = Vec::with_capacity(track.point_count());
    for line in track.segments() {
        let mut along_m = vec![0.0; line.len()];
        for index in 1..line.len() {
            along_m[index] =
                along_m[index - 1] + track.space.distance_m(line[index - 1], line[index]);
        }
        let (mut from, mut to) = (0, 0);
        for &here_m in &along_m {
            from +=
                along_m[from + 1..].iter().take_while(|&&m| m <= here_m - DILATION_REACH_M).count();
            to += along_m[to..line.len() - 1]
                .iter()
                .take_while(|&&m| m < here_m + DILATION_REACH_M)
                .count();
            values
                .push((along_m[to] - along_m[from]) / track.space.distance_m(line[from], line[to]));
        }
    }
    values
}
