//! The original track plus a choice of cuts gives the cleaned track.

use std::ops::Range;

use super::cut::Via;
use super::{Cut, CutKind, odometer};
use crate::track::{Field, Position, Sample, Track};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Kept,
    Cut,
    /// Gone even when samples are kept: the user does not want that part at all.
    Trimmed,
}

/// The cuts may overlap: a point goes if any of them removes it. With `keep_samples`, cut points
/// are moved onto the new line instead.
pub(crate) fn apply<'a>(
    track: &Track,
    cuts: impl IntoIterator<Item = &'a Cut>,
    keep_samples: bool,
) -> Track {
    let cuts: Vec<_> =
        cuts.into_iter().filter(|cut| *cut.span.end() < track.point_count()).collect();
    let fates = fates(track, cuts.iter().copied());
    let crossings = crossings(&cuts, &fates);

    let mut cleaned = track.without_points();
    for segment in &track.segments {
        cleaned.start_segment(segment.line);
        let mut start = segment.points.start;
        for run in
            fates[segment.points.clone()].chunk_by(|a, b| (*a == Fate::Kept) == (*b == Fate::Kept))
        {
            let points = start..start + run.len();
            start = points.end;
            if run[0] == Fate::Kept {
                cleaned.extend_from(track, points);
                continue;
            }
            let first = crossings.partition_point(|crossing| crossing.0 < points.start);
            let here = crossings[first..].iter().take_while(|crossing| crossing.0 == points.start);
            let gap = Gap {
                track,
                before: points.start.checked_sub(1).filter(|index| segment.points.contains(index)),
                after: Some(points.end).filter(|index| segment.points.contains(index)),
                crossings: here.map(|crossing| crossing.1).collect(),
                points,
            };
            if keep_samples {
                gap.move_samples(&fates, &mut cleaned)
            } else {
                gap.add_crossings(&mut cleaned)
            }
        }
    }
    if !cuts.is_empty() {
        odometer::correct(track, &mut cleaned);
    }
    cleaned
}

/// Whether each of the track's points survives the cuts.
pub(crate) fn kept<'a>(track: &Track, cuts: impl IntoIterator<Item = &'a Cut>) -> Vec<bool> {
    fates(track, cuts).into_iter().map(|fate| fate == Fate::Kept).collect()
}

fn fates<'a>(track: &Track, cuts: impl IntoIterator<Item = &'a Cut>) -> Vec<Fate> {
    let mut fates = vec![Fate::Kept; track.point_count()];
    for cut in cuts {
        let fate = if cut.kind == CutKind::Trim { Fate::Trimmed } else { Fate::Cut };
        let mut kept = cut.kept().peekable();
        for index in cut.points.clone().filter(|index| kept.next_if_eq(index).is_none()) {
            fates[index] = fates[index].max(fate);
        }
    }
    fates
}

/// The new points whose kept neighbours survive all cuts, by the first point of their gap.
fn crossings(cuts: &[&Cut], fates: &[Fate]) -> Vec<(usize, Position)> {
    let mut found = Vec::new();
    for cut in cuts {
        let (mut before, mut waiting) = (*cut.span.start(), Vec::new());
        for via in cut.via.iter().chain([&Via::Kept(*cut.span.end())]) {
            match *via {
                Via::New(position) => waiting.push((before + 1, position)),
                Via::Kept(after) => {
                    let survives = fates[before] == Fate::Kept && fates[after] == Fate::Kept;
                    found.extend(waiting.drain(..).filter(|_| survives));
                    before = after;
                }
            }
        }
    }
    found.sort_by_key(|crossing| crossing.0);
    found
}

/// A run of cut points, and the line that takes its place.
struct Gap<'a> {
    track: &'a Track,
    points: Range<usize>,
    before: Option<usize>,
    after: Option<usize>,
    crossings: Vec<Position>,
}

impl Gap<'_> {
    /// The line's points, each with its share of the way.
    fn line(&self) -> Vec<(Position, f64)> {
        let position = |index: usize| self.track.positions[index];
        let inner = self.before.map(position).into_iter().chain(self.crossings.iter().copied());
        let mut line: Vec<_> =
            inner.chain(self.after.map(position)).map(|point| (point, 0.0)).collect();
        for at in 1..line.len() {
            line[at].1 = line[at - 1].1 + self.track.space.distance_m(line[at - 1].0, line[at].0);
        }
        let total_m = line.last().map_or(0.0, |last| last.1).max(f64::MIN_POSITIVE);
        line.into_iter().map(|(point, along_m)| (point, along_m / total_m)).collect()
    }

    fn add_crossings(&self, cleaned: &mut Track) {
        let (Some(before), Some(after), false) =
            (self.before, self.after, self.crossings.is_empty())
        else {
            return;
        };
        for &(position, share) in &self.line()[1..=self.crossings.len()] {
            let mut sample = Sample::at(position);
            for field in [Field::Time, Field::Elevation] {
                let ends = self.track.value(field, before).zip(self.track.value(field, after));
                let between = |(a, b): (f64, f64)| {
                    (((a + (b - a) * share) * 1e3).round() / 1e3).clamp(a.min(b), a.max(b))
                };
                sample.set(field, ends.map(between));
            }
            cleaned.push(&sample);
        }
    }

    fn move_samples(&self, fates: &[Fate], cleaned: &mut Track) {
        let mut line = self.line();
        if line.is_empty() {
            // The whole segment is cut, so its samples gather at the nearest point that is not.
            let earlier = (0..self.points.start).rev();
            let nearest = earlier
                .chain(self.points.end..fates.len())
                .find(|&index| fates[index] == Fate::Kept);
            line.push((self.track.positions[nearest.unwrap_or(self.points.start)], 0.0));
        }
        let (from, to) =
            (self.before.unwrap_or(self.points.start), self.after.unwrap_or(self.points.end));
        let total_s = self.track.seconds_between(from, to).filter(|&seconds| seconds > 0.0);
        let mut share = 0.0_f64;
        for index in self.points.clone().filter(|&index| fates[index] == Fate::Cut) {
            let by_time = self
                .track
                .seconds_between(from, index)
                .zip(total_s)
                .map(|(part, whole)| part / whole);
            // Whatever the clock does, no sample may step back along the line.
            share = by_time.unwrap_or((index - from) as f64 / (to - from) as f64).clamp(share, 1.0);
            let position = match line.iter().position(|point| point.1 > share) {
                Some(next @ 1..) => {
                    let ((a, share_a), (b, share_b)) = (line[next - 1], line[next]);
                    let exact =
                        self.track.space.between(a, b, (share - share_a) / (share_b - share_a));
                    exact.map(|coordinate| (coordinate * 1e9).round() / 1e9)
                }
                _ => line[line.len() - 1].0,
            };
            cleaned.extend_from(self.track, index..index + 1);
            cleaned.move_point(cleaned.point_count() - 1, position);
        }
    }
}
