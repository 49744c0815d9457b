//! The divide-and-conquer simple subcurve.

use std::ops::Range;

use rayon::prelude::*;

use super::crossing::{Edge, conflict, first_common_point, meet};
use super::footprint::Footprint;
use super::point::{Bounds, checked};
use super::sweep::sweep;
use super::{Error, Point, distance};
use crate::control::Control;

/// Up to this many pairs of edges, trying them all beats a sweep.
const BRUTE_FORCE_PAIRS: usize = 32_768;
/// Fewer vertices are not worth another thread.
const PARALLEL_FROM: usize = 8192;
/// The vertices from which the middle of a curve is judged.
const MEDIAN_SAMPLE: usize = 256;
/// A loop of up to this many edges is suspect as a whole, which spares the sweep the rest of it.
const SHORT_LOOP: usize = 128;
/// Looking for a short loop once in this many edges costs little where there is none.
const BLOCK: usize = 2048;

/// A vertex of a distilled curve: one of the input's, or a point where the input crossed itself.
///
/// ```
/// let curve = trackstill::geometry::distill(&[[0.0, 0.0], [1.0, 2.0]])?;
/// assert_eq!((curve[1].position, curve[1].index), ([1.0, 2.0], Some(1)));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// Where it is.
    pub position: [f64; 2],
    /// Its index in the input, or `None` for a new crossing point.
    pub index: Option<usize>,
}

impl Vertex {
    pub(crate) fn numbered(curve: &[[f64; 2]]) -> Vec<Self> {
        curve.iter().zip(0..).map(|(&position, i)| Self { position, index: Some(i) }).collect()
    }
}

/// A subcurve with the same ends that neither crosses nor touches itself.
///
/// It lies on the input, up to the rounding of new crossing points, and is checked to be simple
/// after that rounding. Repeated vertices are merged. A closed curve shrinks to its two ends.
///
/// The two halves are distilled, then joined at the first point of the first that lies on the
/// second. The time is O(n log² n) whatever the number of crossings, and O(n log n) for a curve
/// that is already simple. A rounded point that makes a new crossing costs one more such pass.
///
/// ```
/// let looped = [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [2.0, 2.0], [2.0, -2.0]];
/// let simple = trackstill::geometry::distill(&looped)?;
/// let positions: Vec<_> = simple.iter().map(|vertex| vertex.position).collect();
/// assert_eq!(positions, [[0.0, 0.0], [2.0, 0.0], [2.0, -2.0]]);
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn distill(curve: &[impl Point<2>]) -> Result<Vec<Vertex>, Error> {
    Ok(distill_vertices(Vertex::numbered(&checked(curve)?), &Control::default()))
}

/// Whether a curve neither crosses nor touches itself. Exact, in O(n log n) time.
///
/// A vertex repeated at once counts as one vertex. A closed curve touches itself.
///
/// ```
/// use trackstill::geometry::is_simple;
/// assert_eq!(is_simple(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0]]), Ok(true));
/// assert_eq!(is_simple(&[[0.0, 0.0], [2.0, 0.0], [1.0, 0.0]]), Ok(false));
/// ```
pub fn is_simple(curve: &[impl Point<2>]) -> Result<bool, Error> {
    let mut curve = checked(curve)?;
    curve.dedup();
    Ok(!suspect_edges(&curve, &Control::default()).contains(&true))
}

/// [`distill`] of valid input. Meaningless once `control` is cancelled.
pub(super) fn distill_vertices(mut curve: Vec<Vertex>, control: &Control) -> Vec<Vertex> {
    let &[first, .., last] = curve.as_slice() else {
        return curve;
    };
    if first.position == last.position {
        return vec![first, last];
    }
    curve.dedup_by_key(|vertex| vertex.position);
    // A pass that finds a conflict removes a vertex, so this ends.
    loop {
        let (count, suspects) = (curve.len(), suspect_edges(&positions(&curve), control));
        curve = reduce(&curve, &suspects, control);
        if curve.len() >= count || control.is_cancelled() {
            break;
        }
    }
    // Of several copies of an end, the real end is the one to keep.
    let end = curve.len() - 1;
    (curve[0], curve[end]) = (first, last);
    curve
}

fn positions(curve: &[Vertex]) -> Vec<[f64; 2]> {
    curve.iter().map(|vertex| vertex.position).collect()
}

/// Marks at least one edge of every conflict, and none on a simple curve.
fn suspect_edges(curve: &[[f64; 2]], control: &Control) -> Vec<bool> {
    if curve.len() < PARALLEL_FROM {
        return suspects_among(curve, |_| true, control);
    }
    let is_tangled = tangled_blocks(curve, control);
    let xs_of = |edge: usize| [curve[edge][0], curve[edge + 1][0]];
    let suspects_where = |is_on_side: &dyn Fn(f64) -> bool| {
        let is_swept =
            |edge: usize| !is_tangled[edge / BLOCK] && xs_of(edge).into_iter().any(is_on_side);
        suspects_among(curve, is_swept, control)
    };
    // Two edges meet on one side of a vertical line or on the other, so the sides go in parallel.
    let middle = median_x(curve);
    let (left, right) =
        rayon::join(|| suspects_where(&|x| x <= middle), || suspects_where(&|x| x >= middle));
    (0..left.len()).map(|edge| is_tangled[edge / BLOCK] || left[edge] || right[edge]).collect()
}

/// For each block of edges, whether its first few already conflict. The rest then most likely do
/// too, and sweeping them would only confirm it.
fn tangled_blocks(curve: &[[f64; 2]], control: &Control) -> Vec<bool> {
    let is_tangled = |block: &[[f64; 2]]| {
        suspects_among(&block[..block.len().min(SHORT_LOOP)], |_| true, control).contains(&true)
    };
    curve.par_chunks(BLOCK).map(is_tangled).collect()
}

fn median_x(curve: &[[f64; 2]]) -> f64 {
    let sample = curve.iter().step_by(curve.len() / MEDIAN_SAMPLE);
    let mut xs: Vec<_> = sample.map(|[x, _]| *x).collect();
    xs.sort_by(f64::total_cmp);
    xs[xs.len() / 2]
}

/// [`suspect_edges`] of a curve that has only the edges that are swept.
fn suspects_among(
    curve: &[[f64; 2]],
    is_swept: impl Fn(usize) -> bool,
    control: &Control,
) -> Vec<bool> {
    let swept: Vec<_> = (0..curve.len().saturating_sub(1)).map(is_swept).collect();
    let mut live = swept.clone();
    sweep(curve, &mut live, control, |i, j| if j - i <= SHORT_LOOP { i..j } else { i..i + 1 });
    swept.into_iter().zip(live).map(|(swept, live)| swept && !live).collect()
}

fn reduce(curve: &[Vertex], suspects: &[bool], control: &Control) -> Vec<Vertex> {
    if curve.len() <= 2 || !suspects.contains(&true) || control.is_cancelled() {
        return curve.to_vec();
    }
    let middle = curve.len() / 2;
    let left = || reduce(&curve[..=middle], &suspects[..middle], control);
    let right = || reduce(&curve[middle..], &suspects[middle..], control);
    let (left, right) =
        if middle >= PARALLEL_FROM { rayon::join(left, right) } else { (left(), right()) };
    join(left, &right, control)
}

/// Joins two simple curves, of which the second starts where the first ends.
fn join(mut curve: Vec<Vertex>, right: &[Vertex], control: &Control) -> Vec<Vertex> {
    let junction = curve.len() - 1;
    curve.extend(&right[1..]);
    let Some(i) = first_conflict(&curve, junction, control) else { return curve };
    let Some((position, j)) = first_meeting(&curve, i, junction) else { return curve };
    let (before, after) = (curve[i].position, curve[j + 1].position);
    let via = if position == before || position == after {
        None
    } else {
        let known = [curve[i + 1], curve[j]].into_iter().find(|vertex| vertex.position == position);
        Some(known.unwrap_or(Vertex { position, index: None }))
    };
    let resume = if via.is_none() && before == after { j + 2 } else { j + 1 };
    curve.splice(i + 1..resume, via);
    curve
}

fn edge(curve: &[Vertex], index: usize) -> Edge {
    [curve[index].position, curve[index + 1].position]
}

/// The first point of edge `i` that lies on an edge after `junction`, with that edge.
fn first_meeting(curve: &[Vertex], i: usize, junction: usize) -> Option<([f64; 2], usize)> {
    let own = edge(curve, i);
    let from_start = |(point, _): &([f64; 2], usize)| distance(own[0], *point);
    // Reversed, so that of two edges through the same point the later one wins.
    let met = (junction..curve.len() - 1).rev().filter(|&j| meet(own, edge(curve, j)));
    let meetings = met.map(|j| (first_common_point(own, edge(curve, j)), j));
    meetings.min_by(|p, q| from_start(p).total_cmp(&from_start(q)))
}

/// Those of `edges` whose boxes overlap that of `other`, each with its box.
fn edges_near(curve: &[Vertex], edges: Range<usize>, other: &[Vertex]) -> Vec<(usize, Bounds<2>)> {
    let other = Bounds::around(other.iter().map(|vertex| vertex.position));
    let boxes = edges.map(|index| (index, Bounds::around(edge(curve, index))));
    boxes.filter(|(_, bounds)| bounds.overlaps(&other)).collect()
}

/// One half often lies within the box of the other, and still comes close to little of it.
fn keep_those_beside(edges: &mut Vec<(usize, Bounds<2>)>, others: &[(usize, Bounds<2>)]) {
    let area = edges.iter().fold(Bounds::EMPTY, |area, (_, bounds)| area.union(bounds));
    let footprint = Footprint::of(others.iter().map(|&(_, bounds)| bounds), area);
    edges.retain(|(_, bounds)| footprint.touches(bounds));
}

/// The first edge before `junction` that conflicts with an edge after it.
fn first_conflict(curve: &[Vertex], junction: usize, control: &Control) -> Option<usize> {
    let mut left = edges_near(curve, 0..junction, &curve[junction..]);
    let mut right = edges_near(curve, junction..curve.len() - 1, &curve[..=junction]);
    if left.len() * right.len() > BRUTE_FORCE_PAIRS {
        keep_those_beside(&mut left, &right);
        keep_those_beside(&mut right, &left);
    }
    if left.len() * right.len() <= BRUTE_FORCE_PAIRS {
        for (i, own) in left {
            let mut overlapping = right.iter().filter(|(_, other)| own.overlaps(other));
            if overlapping.any(|&(j, _)| conflict(|index| edge(curve, index), i, j)) {
                return Some(i);
            }
        }
        return None;
    }
    let mut live = vec![false; curve.len() - 1];
    for (index, _) in left.into_iter().chain(right) {
        live[index] = true;
    }
    let mut first = junction;
    sweep(&positions(curve), &mut live, control, |i, j| {
        // Once an edge conflicts, no later one of its half matters.
        let retired = if i < first && j >= junction { i..first } else { first..first };
        first = retired.start;
        retired
    });
    (first < junction).then_some(first)
}
