//! Exact tests of whether and where two edges meet.

use std::cmp::Ordering;

use geo::kernels::{Kernel, Orientation, RobustKernel};

use super::point::{Bounds, distance, lerp};

pub(super) type Edge = [[f64; 2]; 2];

/// `Greater` if `point` lies to the left of the edge's line.
#[inline]
pub(super) fn side([a, b]: Edge, point: [f64; 2]) -> Ordering {
    // The robust test is slowest on exact zeros, and neighbouring edges give many.
    if point == a || point == b {
        return Ordering::Equal;
    }
    match RobustKernel::orient2d(a.into(), b.into(), point.into()) {
        Orientation::CounterClockwise => Ordering::Greater,
        Orientation::Clockwise => Ordering::Less,
        Orientation::Collinear => Ordering::Equal,
    }
}

pub(super) fn contains(edge: Edge, point: [f64; 2]) -> bool {
    Bounds::around(edge).overlaps(&Bounds::at(point)) && side(edge, point).is_eq()
}

pub(super) fn meet(a: Edge, b: Edge) -> bool {
    let reaches_line = |edge: Edge, [p, q]: Edge| side(edge, p) as i8 * side(edge, q) as i8 <= 0;
    Bounds::around(a).overlaps(&Bounds::around(b)) && reaches_line(a, b) && reaches_line(b, a)
}

/// Whether edges `i < j` of a curve share more than the vertex that joins neighbours.
pub(super) fn conflict(edge: impl Fn(usize) -> Edge, i: usize, j: usize) -> bool {
    let (a, b) = (edge(i), edge(j));
    if j == i + 1 { contains(a, b[1]) || contains(b, a[0]) } else { meet(a, b) }
}

/// The first point of `a` that lies on `b`, given that they meet. It is exact unless they cross
/// properly; then it is rounded, but inside both edges' boxes.
pub(super) fn first_common_point(a: Edge, b: Edge) -> [f64; 2] {
    let from_start = |point: &[f64; 2]| distance(a[0], *point);
    let ends_on_b = a.into_iter().filter(|&end| contains(b, end));
    let ends_on_a = b.into_iter().filter(|&end| contains(a, end));
    let touch = ends_on_b.chain(ends_on_a).min_by(|p, q| from_start(p).total_cmp(&from_start(q)));
    touch.unwrap_or_else(|| proper_crossing(a, b))
}

fn proper_crossing(a: Edge, b: Edge) -> [f64; 2] {
    let [[x0, y0], [x1, y1]] = b;
    let off_line = |[x, y]: [f64; 2]| ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)).abs();
    let share = off_line(a[0]) / (off_line(a[0]) + off_line(a[1]));
    let point = lerp(a[0], a[1], if share.is_nan() { 0.5 } else { share });
    let (a, b) = (Bounds::around(a), Bounds::around(b));
    std::array::from_fn(|axis| {
        let (low, high) = (a.low[axis].max(b.low[axis]), a.high[axis].min(b.high[axis]));
        // Adding zero turns −0 into 0.
        point[axis].max(low).min(high) + 0.0
    })
}
