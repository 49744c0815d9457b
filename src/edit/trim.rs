//! Trims, which are cuts that take their samples along.

use std::borrow::Cow;
use std::ops::Range;

use crate::clean::{Cause, Cut, CutKind, Via};
use crate::track::Track;
use crate::words::{self, Units, printable};

/// A waypoint farther than this from the track does not belong to it.
const BESIDE_M: f64 = 200.0;
/// Beyond this many, waypoints are a collection of their own, and are not searched.
const MOST_WAYPOINTS: usize = 1000;
const MOST_NAMED: usize = 5;

/// A cut without a new line for each segment that `points` reach into.
pub(crate) fn cuts_over(track: &Track, cause: &Cause, points: Range<usize>) -> Vec<Cut> {
    let parts = track
        .segments
        .iter()
        .map(|s| s.points.start.max(points.start)..s.points.end.min(points.end));
    let parts = parts.filter(|part| !part.is_empty());
    parts.map(|part| Cut::new(track, cause.clone(), part, Vec::new())).collect()
}

/// The trims that remove these points.
pub(crate) fn trims_outside(track: &Track, mut points: Vec<usize>) -> Vec<Cut> {
    points.sort_unstable();
    let runs = points.chunk_by(|a, b| a + 1 == *b);
    runs.flat_map(|run| cuts_over(track, &Cause::TRIM, run[0]..run[run.len() - 1] + 1)).collect()
}

/// The cut, counting only what the trims do not. `None` if they leave it nothing.
pub(crate) fn outside_trims<'a>(
    track: &Track,
    cut: &'a Cut,
    trims: &[&Cut],
) -> Option<Cow<'a, Cut>> {
    let mut span = *cut.span.start()..cut.span.end() + 1;
    let overlaps =
        |trim: &&&Cut| trim.points.start < cut.points.end && cut.points.start < trim.points.end;
    let mut trims = trims.iter().filter(|_| cut.kind != CutKind::Trim).filter(overlaps).peekable();
    if trims.peek().is_none() {
        return Some(Cow::Borrowed(cut));
    }
    for trim in trims {
        match trim.points.start <= cut.points.start {
            true => span.start = span.start.max(trim.points.end),
            false => span.end = span.end.min(trim.points.start),
        }
    }
    if span.start.max(cut.points.start) >= span.end.min(cut.points.end) {
        return None;
    }
    let neighbour = |index: usize| (!cut.points.contains(&index)).then_some(Via::Kept(index));
    let line = neighbour(*cut.span.start())
        .into_iter()
        .chain(cut.via.iter().copied())
        .chain(neighbour(*cut.span.end()));
    let line: Vec<_> = line
        .filter(|via| via.index().is_some_and(|at| span.contains(&at)))
        .map(|via| via.position(track))
        .collect();
    let saved_m = track.space.length_m(&track.positions[span]) - track.space.length_m(&line);
    Some(Cow::Owned(Cut { removed_m: saved_m.clamp(0.0, cut.removed_m), ..cut.clone() }))
}

/// A warning about the waypoints that a trim has left far from the track.
pub(crate) fn stranded_waypoints(original: &Track, trimmed: &Track) -> Option<String> {
    let lengths = |track: &Track| track.lines.iter().map(|line| line.kept).collect::<Vec<_>>();
    let has_lost_an_end = lengths(original) != lengths(trimmed) || ends(original) != ends(trimmed);
    let stranded =
        trimmed.waypoints.iter().take(MOST_WAYPOINTS).filter(|_| has_lost_an_end).filter_map(
            |waypoint| {
                let away_m = |track: &Track| {
                    let steps = track
                        .positions
                        .iter()
                        .map(|&at| track.space.distance_m(waypoint.sample.position, at));
                    steps.fold(f64::INFINITY, f64::min)
                };
                let now_m = Some(away_m(trimmed))
                    .filter(|&now_m| now_m > BESIDE_M && now_m > 2.0 * away_m(original))?;
                let name = printable(waypoint.label.text().unwrap_or("unnamed"));
                Some(format!("\"{name}\" ({})", Units::Metric.length(now_m)))
            },
        );
    let stranded: Vec<_> = stranded.collect();
    let named = Some(words::listed(&stranded[..stranded.len().min(MOST_NAMED)]))
        .filter(|n| !n.is_empty())?;
    let how_many = words::count(stranded.len(), "waypoint");
    Some(format!(
        "the trim leaves {how_many} far from the track, which can give a place away: {named}"
    ))
}

/// The original numbers of the first and the last point.
fn ends(track: &Track) -> [Option<u32>; 2] {
    let origin = |index: usize| Some(track.origin(index)?.index);
    let all = 0..track.point_count();
    [all.clone().find_map(origin), all.rev().find_map(origin)]
}
