//! A track made ready for drawing, before and after cleaning.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::camera::Projection;
use super::outline::{Area, Outline, Point};
use crate::app::model::decisions::{Row, made};
use crate::app::model::preferences::Profile;
use crate::clean::{Cut, CutKind, KeepSamples};
use crate::edit::{self, Circle, Edits, Shaped};
use crate::formats::{InputFormat, Loaded};
use crate::track::{Field, LapKind, Statistics, Total, Track};

/// Tracks that spread this many times as wide as the largest of them would show as dots.
const SCATTERED_TIMES: f64 = 4.0;
/// What was removed is in the picture up to the track's own width away, or this far.
const NEAR_M: f64 = 300.0;
/// A gap this long is offered as a place to split.
pub(crate) const LONG_GAP_S: f64 = 1800.0;

/// One version of the track.
pub(crate) struct Version {
    pub track: Arc<Track>,
    pub outline: Outline,
    statistics: Statistics,
    /// Empty for a single line.
    statistics_by_line: Vec<Statistics>,
}

impl Version {
    pub(super) fn new(track: Arc<Track>, projection: Projection) -> Self {
        let outline = || {
            let points = track
                .positions
                .par_iter()
                .with_min_len(4096)
                .map(|&position| projection.world(position));
            Outline::new(
                points.collect(),
                track.segments.iter().map(|segment| segment.points.start),
            )
        };
        let (outline, statistics) = rayon::join(outline, || track.statistics());
        let lines = (0..track.lines.len()).into_par_iter().filter(|_| track.lines.len() > 1);
        let statistics_by_line = lines.map(|line| track.statistics_of_line(line)).collect();
        Self { track, outline, statistics, statistics_by_line }
    }

    /// Of one line, or of all.
    pub(crate) fn statistics(&self, line: Option<usize>) -> &Statistics {
        line.and_then(|line| self.statistics_by_line.get(line)).unwrap_or(&self.statistics)
    }

    pub(crate) fn points(&self, line: Option<usize>) -> Range<usize> {
        line.map_or(0..self.track.point_count(), |line| self.track.points_of_line(line))
    }

    pub(crate) fn area(&self, line: Option<usize>) -> Area {
        self.outline.area_of(&self.points(line))
    }
}

/// A file as it was opened. Nothing in it ever changes.
pub(crate) struct Original {
    pub version: Arc<Version>,
    pub projection: Projection,
    pub format: InputFormat,
    pub warnings: Vec<String>,
    pub waypoints: Vec<Point>,
    /// The recorded path up to each point, without the gaps between segments.
    pub along_m: Vec<f64>,
    /// The time recorded up to each point; empty unless `is_timed`.
    elapsed_s: Vec<f64>,
    pub is_timed: bool,
    /// The first point of each lap that does not start a line, with the lap's number.
    pub laps: Vec<(usize, usize)>,
    /// The points that follow a long gap.
    pub after_gaps: Vec<usize>,
    /// What would mend the dates, if they are wrong.
    pub date_shift_s: Option<f64>,
}

impl Original {
    pub(super) fn new(Loaded { track, warnings, format }: Loaded) -> Self {
        let projection = Projection::for_track(&track);
        let along_m = running_total(&track, |index| {
            track.space.distance_m(track.positions[index - 1], track.positions[index])
        });
        // A clock that leaps by days would squeeze the rest of the profile into nothing.
        let elapsed_s = running_total(&track, |index| {
            track.seconds_between(index - 1, index).unwrap_or(0.0).min(7200.0)
        });
        let is_timed = track.has(Field::Time)
            && elapsed_s.last().is_some_and(|&total| total * 50.0 > elapsed_s.len() as f64);
        Self {
            waypoints: track
                .waypoints
                .iter()
                .map(|waypoint| projection.world(waypoint.sample.position))
                .collect(),
            elapsed_s: if is_timed { elapsed_s } else { Vec::new() },
            laps: (0..track.lines.len()).flat_map(|line| lap_starts(&track, line)).collect(),
            after_gaps: edit::points_after_gaps(&track, LONG_GAP_S),
            date_shift_s: track.wrong_dates().and_then(|wrong| wrong.shift_s),
            version: Arc::new(Version::new(Arc::new(track), projection)),
            projection,
            format,
            warnings,
            along_m,
            is_timed,
        }
    }

    pub(crate) fn track(&self) -> &Track {
        &self.version.track
    }

    /// Where each point stands on the profile: seconds if `is_timed`, otherwise metres.
    pub(crate) fn profile_x(&self) -> &[f64] {
        if self.is_timed { &self.elapsed_s } else { &self.along_m }
    }

    pub(crate) fn has(&self, profile: Profile) -> bool {
        profile.field().map_or(self.is_timed, |field| self.track().has(field))
    }

    /// This profile if the file has it, or else the first that it has.
    pub(crate) fn profile_like(&self, profile: Profile) -> Option<Profile> {
        [profile]
            .into_iter()
            .chain(Profile::ALL.map(|choice| choice.0))
            .find(|&profile| self.has(profile))
    }

    /// The longest line, if all together would be too small to see.
    pub(super) fn first_focus(&self) -> Option<usize> {
        let version = &self.version;
        let lines = (0..version.statistics_by_line.len())
            .filter(|&line| version.points(Some(line)).len() > 1);
        let widest =
            lines.clone().map(|line| version.area(Some(line)).diagonal()).fold(0.0, f64::max);
        let length_m = |line: &usize| version.statistics(Some(*line)).length_m;
        let longest = lines.max_by(|a, b| length_m(a).total_cmp(&length_m(b)));
        longest.filter(|_| version.area(None).diagonal() > SCATTERED_TIMES * widest)
    }
}

fn running_total(track: &Track, step_to: impl Fn(usize) -> f64) -> Vec<f64> {
    let (mut totals, mut total) = (Vec::with_capacity(track.point_count()), 0.0);
    for segment in &track.segments {
        for index in segment.points.clone() {
            total += if index > segment.points.start { step_to(index) } else { 0.0 };
            totals.push(total);
        }
    }
    totals
}

fn lap_starts(track: &Track, line: usize) -> Vec<(usize, usize)> {
    let mut points = track.points_of_line(line);
    let starts = track.laps_of(line, LapKind::Lap).zip(1..).skip(1);
    let first_point = |(lap, number): (&crate::track::Lap, usize)| {
        let start = lap.totals[Total::Start]?;
        Some((points.find(|&index| track.time(index) >= Some(start))?, number))
    };
    starts.filter_map(first_point).collect()
}

/// The original with the cuts and the edits made, but still in one piece and in its own direction.
pub(crate) struct Cleaned {
    pub version: Arc<Version>,
    pub warnings: Vec<String>,
    /// With their margins.
    pub hidden: Vec<Circle>,
    /// For each line: the area of what is left, and of what was removed near it.
    sights: Vec<Area>,
}

impl Cleaned {
    pub(super) fn new(original: &Original, rows: &[Row], edits: &Edits) -> Self {
        let Shaped { track, hidden, warning, refusal } =
            edits.shape(original.track(), made(rows), KeepSamples::default());
        let version = Arc::new(Version::new(Arc::new(track), original.projection));
        let is_astray =
            |cut: &&Cut| matches!(cut.kind, CutKind::Spike | CutKind::BadFix) || cut.kind.is_trim();
        let astray: Vec<_> = made(rows).filter(is_astray).map(|cut| cut.points.clone()).collect();
        let sights = (0..version.track.lines.len())
            .map(|line| sight(original, &version, line, &astray))
            .collect();
        Self { version, warnings: refusal.into_iter().chain(warning).collect(), hidden, sights }
    }

    /// What "Fit" shows.
    pub(crate) fn sight(&self, line: Option<usize>) -> Area {
        let all = || self.sights.iter().fold(Area::EMPTY, |all, own| all.union(own));
        line.map_or_else(all, |line| self.sights[line])
    }
}

/// A far-off fix must not shrink the rest to a dot. `astray` are such points, in order.
fn sight(original: &Original, cleaned: &Version, line: usize, astray: &[Range<usize>]) -> Area {
    let (left, points) = (cleaned.area(Some(line)), original.version.points(Some(line)));
    if cleaned.points(Some(line)).is_empty() {
        return original.version.area(Some(line));
    }
    let recorded = &original.version.outline.points;
    let gap = |index: usize| left.gap(&Area::at(recorded[index]));
    let is_route = |index: &usize| {
        astray[..astray.partition_point(|cut| cut.start <= *index)]
            .last()
            .is_none_or(|cut| cut.end <= *index)
    };
    // Strict removes real route, which is not far off however little is left.
    let mut gaps: Vec<_> =
        points.clone().step_by(points.len() / 500 + 1).filter(is_route).map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    let usual = gaps.get(gaps.len() * 4 / 5).copied().unwrap_or(0.0);
    let reach = left
        .diagonal()
        .max(2.0 * usual)
        .max(NEAR_M / original.projection.metres_per_unit(left.low));
    left.union(&Area::around(
        points.filter(|&index| gap(index) <= reach).map(|index| recorded[index]),
    ))
}
