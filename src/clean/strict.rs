//! The paper's two operations on a segment, with no evidence asked for.

use super::cut::Via;
use super::extent::Extent;
use super::{Cut, CutKind, Settings};
use crate::control::Control;
use crate::geometry::{Operations, Vertex};
use crate::track::{Chart, Position, Segment, Space, Track};

/// Under a size limit, each window starts this share of the way into the one before.
const WINDOW_STRIDE: usize = 8;

pub(super) fn cuts(
    track: &Track,
    segment: &Segment,
    settings: &Settings,
    control: &Control,
) -> Vec<Cut> {
    let line = &track.positions[segment.points.clone()];
    let vias =
        untangled(track.space, line, settings.operations(), settings.size_limit_m(), control);
    if control.is_cancelled() {
        return Vec::new();
    }
    let (mut cuts, mut before, mut crossings) = (Vec::new(), 0, Vec::new());
    for via in vias {
        let Via::Kept(after) = via else {
            crossings.push(via);
            continue;
        };
        if after > before + 1 {
            let is_closed =
                line[before + 1..=after].contains(&line[before]) || line[after - 1] == line[after];
            let kind =
                if is_closed || !crossings.is_empty() { CutKind::Loop } else { CutKind::Detour };
            let points = segment.points.start + before + 1..segment.points.start + after;
            cuts.push(Cut::new(track, kind, points, std::mem::take(&mut crossings)));
        }
        before = after;
    }
    cuts
}

/// What is left of `line`, ends included, with indices into it.
pub(super) fn untangled(
    space: Space,
    line: &[Position],
    operations: Operations,
    limit_m: f64,
    control: &Control,
) -> Vec<Via> {
    let chart = Chart::for_line(space, line);
    let flat: Vec<_> = line.iter().map(|&position| chart.flatten(position)).collect();
    let run = |curve| match space {
        Space::Plane => operations.apply(curve, |point| point, control),
        Space::Earth => {
            operations.apply(curve, |point| space.embed(chart.position(point)), control)
        }
    };
    let curve = Vertex::numbered(&flat);
    let curve = match limit_m.is_finite() {
        true => {
            in_windows(curve, &space.unroll(line.len(), |index| line[index]), limit_m, run, control)
        }
        false => run(curve),
    };
    curve
        .iter()
        .map(|vertex| vertex.index.map_or(Via::New(chart.position(vertex.position)), Via::Kept))
        .collect()
}

/// Runs over overlapping stretches whose *original* points fit within the limit, so that small
/// cuts cannot add up to a large one.
fn in_windows(
    curve: Vec<Vertex>,
    xy: &[[f64; 2]],
    limit_m: f64,
    run: impl Fn(Vec<Vertex>) -> Vec<Vertex>,
    control: &Control,
) -> Vec<Vertex> {
    let (mut done, mut window, mut taken) = (Vec::new(), Vec::new(), 0);
    while taken < curve.len() && !control.is_cancelled() {
        let start = window.first().and_then(|vertex: &Vertex| vertex.index).unwrap_or(taken);
        let grow = |extent: &mut Extent, &point: &[f64; 2]| {
            *extent = extent.with(point);
            (extent.size_m() <= limit_m).then_some(())
        };
        let end = start + xy[start..].iter().scan(Extent::EMPTY, grow).count();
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
