//! The paper's two operations on a segment, with no evidence asked for.

use std::ops::Range;

use super::cause::Cause;
use super::cut::{Operation, Via};
use super::extent::Extent;
use super::{Cut, Settings};
use crate::control::Control;
use crate::geometry::{Operations, Vertex};
use crate::track::{Chart, Position, Segment, Space, Track, Unrolled};

/// Under a size limit, each window starts this share of the way into the one before.
const WINDOW_STRIDE: usize = 8;

/// Points that the operations remove, between two that they keep.
pub(super) struct Gap {
    pub points: Range<usize>,
    pub crossings: Vec<Position>,
    /// Distill, if it would have left just this by itself.
    pub operation: Operation,
}

pub(super) fn cuts(
    track: &Track,
    segment: &Segment,
    settings: &Settings,
    control: &Control,
) -> Vec<Cut> {
    let (line, start) = (&track.positions[segment.points.clone()], segment.points.start);
    let cut = |Gap { points, crossings, operation }| {
        let via = crossings.into_iter().map(Via::New).collect();
        Cut::new(track, Cause::Strict(operation), start + points.start..start + points.end, via)
    };
    gaps(track.space, line, settings.operations(), settings.size_limit_m(), control)
        .into_iter()
        .map(cut)
        .collect()
}

/// What the operations remove from `line`, in order. Points that only repeat a neighbour's
/// position are no part of a loop or a detour, and stay.
pub(super) fn gaps(
    space: Space,
    line: &[Position],
    operations: Operations,
    limit_m: f64,
    control: &Control,
) -> Vec<Gap> {
    let chart = Chart::for_line(space, line);
    let flat: Vec<_> = line.iter().map(|&position| chart.flatten(position)).collect();
    let plane = if limit_m.is_finite() {
        space.unroll(line.len(), |index| line[index])
    } else {
        Vec::new()
    };
    let distill =
        |curve| Operations { shortcut: false, ..operations }.apply(curve, |point| point, control);
    let shortcut = |curve| match space {
        Space::Plane => operations.resume(curve, |point| point, control),
        Space::Earth => {
            operations.resume(curve, |point| space.embed(chart.position(point)), control)
        }
    };
    let (distilled, result) = if limit_m.is_finite() {
        rayon::join(
            || in_windows(Vertex::numbered(&flat), &plane, limit_m, distill, control),
            || {
                in_windows(
                    Vertex::numbered(&flat),
                    &plane,
                    limit_m,
                    |curve| shortcut(distill(curve)),
                    control,
                )
            },
        )
    } else {
        let distilled = distill(Vertex::numbered(&flat));
        let result = shortcut(distilled.clone());
        (distilled, result)
    };
    if control.is_cancelled() {
        return Vec::new();
    }
    let loops: Vec<_> = between_kept(&distilled, &flat).map(|gap| gap.0).collect();
    let gap = |(points, crossings): (Range<usize>, &[Vertex])| {
        let is_loop = loops
            .binary_search_by_key(&(points.start, points.end), |gap| (gap.start, gap.end))
            .is_ok();
        Gap {
            points,
            crossings: crossings.iter().map(|vertex| chart.position(vertex.position)).collect(),
            operation: if is_loop { Operation::Distill } else { Operation::Shortcut },
        }
    };
    between_kept(&result, &flat).map(gap).collect()
}

/// The points that are missing between each two kept vertices, and the new vertices there.
fn between_kept<'a>(
    curve: &'a [Vertex],
    all: &'a [[f64; 2]],
) -> impl Iterator<Item = (Range<usize>, &'a [Vertex])> {
    let mut before = 0;
    curve.split_inclusive(|vertex| vertex.index.is_some()).filter_map(move |vertices| {
        let (kept, crossings) = vertices.split_last()?;
        let (from, to) = (std::mem::replace(&mut before, kept.index?), kept.index?);
        let start = (from + 1..to).find(|&at| all[at] != all[from])?;
        let last = (start..to).rfind(|&at| all[at] != all[to])?;
        Some((start..last + 1, crossings))
    })
}

/// Runs over overlapping stretches whose *original* points fit within the limit, so that small
/// cuts cannot add up to a large one.
fn in_windows(
    curve: Vec<Vertex>,
    plane: &[Unrolled],
    limit_m: f64,
    run: impl Fn(Vec<Vertex>) -> Vec<Vertex>,
    control: &Control,
) -> Vec<Vertex> {
    let (mut done, mut window, mut taken) = (Vec::new(), Vec::new(), 0);
    while taken < curve.len() && !control.is_cancelled() {
        let start = window.first().and_then(|vertex: &Vertex| vertex.index).unwrap_or(taken);
        let grow = |extent: &mut Extent, point: &Unrolled| {
            *extent = extent.with(point.xy);
            (extent.size_m() <= limit_m).then_some(())
        };
        let end = start + plane[start..].iter().scan(Extent::EMPTY, grow).count();
        if end > taken {
            window.extend(&curve[taken..end]);
            (window, taken) = (run(window), end);
        }
        let next_start = start + (end - start).div_ceil(WINDOW_STRIDE);
        let leaving = window.iter().position(|vertex| vertex.index >= Some(next_start));
        done.extend(window.drain(..leaving.unwrap_or(window.len())));
    }
    done.extend(window);
    done
}
