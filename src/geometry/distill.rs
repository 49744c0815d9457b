//! The divide-and-conquer simple subcurve.

use super::crossing::{Edge, conflict, first_common_point, meet};
use super::point::{Bounds, checked};
use super::sweep::sweep;
use super::{Error, Point, distance};
use crate::control::Control;

/// Up to this many pairs of edges, trying them all beats a sweep.
const BRUTE_FORCE_PAIRS: usize = 2048;
const PARALLEL_FROM: usize = 8192;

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
    let within = |xs: [f64; 2]| -> Vec<bool> {
        let reaches = |edge: &[[f64; 2]]| {
            edge[0][0].max(edge[1][0]) >= xs[0] && edge[0][0].min(edge[1][0]) <= xs[1]
        };
        let mut live: Vec<_> = curve.windows(2).map(reaches).collect();
        sweep(curve, &mut live, control, |i, _| i..i + 1);
        curve.windows(2).zip(live).map(|(edge, live)| !live && reaches(edge)).collect()
    };
    if curve.len() < PARALLEL_FROM {
        return within([f64::NEG_INFINITY, f64::INFINITY]);
    }
    // Two edges meet on one side of a vertical line or on the other, so the sides go in parallel.
    let mut xs: Vec<_> = curve.iter().step_by(curve.len() / 256).map(|point| point[0]).collect();
    xs.sort_by(f64::total_cmp);
    let middle = xs[xs.len() / 2];
    let (left, right) =
        rayon::join(|| within([f64::NEG_INFINITY, middle]), || within([middle, f64::INFINITY]));
    left.into_iter().zip(right).map(|(left, right)| left || right).collect()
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
    let Some(i) = first_conflict(&curve, junction, control) else {
        return curve;
    };
    let a = edge(&curve, i);
    let from_start = |(point, _): &([f64; 2], usize)| distance(a[0], *point);
    // Reversed, so that of two edges through the same point the later one wins.
    let meetings = (junction..curve.len() - 1)
        .rev()
        .filter(|&j| meet(a, edge(&curve, j)))
        .map(|j| (first_common_point(a, edge(&curve, j)), j));
    let Some((position, j)) = meetings.min_by(|p, q| from_start(p).total_cmp(&from_start(q)))
    else {
        return curve;
    };
    let via = if position == a[0] || position == curve[j + 1].position {
        None
    } else {
        let known = [curve[i + 1], curve[j]].into_iter().find(|v| v.position == position);
        Some(known.unwrap_or(Vertex { position, index: None }))
    };
    let resume = if via.is_none() && a[0] == curve[j + 1].position { j + 2 } else { j + 1 };
    curve.splice(i + 1..resume, via);
    curve
}

fn edge(curve: &[Vertex], index: usize) -> Edge {
    [curve[index].position, curve[index + 1].position]
}

/// The first edge before `junction` that conflicts with an edge after it.
fn first_conflict(curve: &[Vertex], junction: usize, control: &Control) -> Option<usize> {
    let bounds = |part: &[Vertex]| Bounds::around(part.iter().map(|vertex| vertex.position));
    let near = |edges: std::ops::Range<usize>, other: Bounds<2>| -> Vec<usize> {
        edges.filter(|&index| Bounds::around(edge(curve, index)).overlaps(&other)).collect()
    };
    let left = near(0..junction, bounds(&curve[junction..]));
    let right = near(junction..curve.len() - 1, bounds(&curve[..=junction]));
    if left.len() * right.len() <= BRUTE_FORCE_PAIRS {
        let conflicts = |&i: &usize| right.iter().any(|&j| conflict(|e| edge(curve, e), i, j));
        return left.into_iter().find(conflicts);
    }
    let mut live = vec![false; curve.len() - 1];
    left.into_iter().chain(right).for_each(|edge| live[edge] = true);
    let mut first = junction;
    sweep(&positions(curve), &mut live, control, |i, j| {
        // Once an edge conflicts, no later one of its half matters.
        let retired = if i < first && j >= junction { i..first } else { first..first };
        first = retired.start;
        retired
    });
    (first < junction).then_some(first)
}
