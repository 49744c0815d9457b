//! A Shamos–Hoey sweep that carries on past a crossing by retiring edges.
//!
//! Retiring an edge as soon as it is seen to meet another keeps the order on the sweep line
//! valid without ever computing a crossing. So the sweep is exact, and takes O(n log n) time
//! however many crossings the curve has.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::{Bound, Range};

use rayon::slice::ParallelSliceMut;

use super::crossing::{Edge, conflict, side};
use crate::control::Control;

/// Sweeps the edges of `curve` that are `live`; edge `i` joins vertices `i` and `i + 1`, which
/// must differ. For each conflict found between edges `i < j`, `retire` names the edges to drop.
/// If it always drops one of the two, the edges still live at the end are free of conflicts.
pub(super) fn sweep(
    curve: &[[f64; 2]],
    live: &mut [bool],
    control: &Control,
    retire: impl FnMut(usize, usize) -> Range<usize>,
) {
    let edge_count = live.len();
    let edges_at = |vertex: usize| vertex.saturating_sub(1)..(vertex + 1).min(edge_count);
    let mut events: Vec<_> = (0..curve.len())
        .filter(|&vertex| edges_at(vertex).any(|edge| live[edge]))
        .map(|vertex| (curve[vertex], vertex))
        .collect();
    events.par_sort_unstable_by(|a, b| left_to_right(a.0, b.0).then(a.1.cmp(&b.1)));
    let mut line = SweepLine { curve, live, retire, crossed: BTreeSet::new(), to_test: Vec::new() };

    // Edges that only share an end are never on the line together.
    for pair in events.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let (early, late) = (edges_at(pair[0].1), edges_at(pair[1].1));
        line.report(early.start, late.start);
        line.report(early.end - 1, late.end - 1);
    }
    for (point, vertex) in events {
        if control.is_cancelled() {
            return;
        }
        for edge in edges_at(vertex) {
            if line.entry(edge).ends[1] == point {
                line.remove(edge);
            }
        }
        line.settle();
        for edge in edges_at(vertex) {
            if line.live[edge] && line.entry(edge).ends[0] == point {
                line.insert(edge);
                line.settle();
            }
        }
    }
}

fn left_to_right(a: [f64; 2], b: [f64; 2]) -> Ordering {
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}

/// An edge on the sweep line, left end first, ordered from below to above.
#[derive(Clone, Copy)]
struct Entry {
    ends: Edge,
    edge: usize,
}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        let above =
            |late: Edge, early: Edge| side(early, late[0]).then_with(|| side(early, late[1]));
        let order = match left_to_right(self.ends[0], other.ends[0]) {
            Ordering::Less => above(other.ends, self.ends).reverse(),
            _ => above(self.ends, other.ends),
        };
        order.then(self.edge.cmp(&other.edge))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.edge == other.edge
    }
}

impl Eq for Entry {}

struct SweepLine<'a, F> {
    curve: &'a [[f64; 2]],
    live: &'a mut [bool],
    retire: F,
    crossed: BTreeSet<Entry>,
    /// Edges that have become neighbours on the line.
    to_test: Vec<(usize, usize)>,
}

impl<F: FnMut(usize, usize) -> Range<usize>> SweepLine<'_, F> {
    fn entry(&self, edge: usize) -> Entry {
        let (a, b) = (self.curve[edge], self.curve[edge + 1]);
        Entry { ends: if a < b { [a, b] } else { [b, a] }, edge }
    }

    fn neighbours(&self, entry: Entry) -> (Option<usize>, Option<usize>) {
        let below = self.crossed.range(..entry).next_back();
        let above = self.crossed.range((Bound::Excluded(entry), Bound::Unbounded)).next();
        (below.map(|entry| entry.edge), above.map(|entry| entry.edge))
    }

    fn insert(&mut self, edge: usize) {
        let entry = self.entry(edge);
        let (below, above) = self.neighbours(entry);
        self.to_test.extend([below, above].into_iter().flatten().map(|other| (edge, other)));
        self.crossed.insert(entry);
    }

    fn remove(&mut self, edge: usize) {
        let entry = self.entry(edge);
        if self.live[edge]
            && self.crossed.remove(&entry)
            && let (Some(below), Some(above)) = self.neighbours(entry)
        {
            self.to_test.push((below, above));
        }
    }

    fn report(&mut self, i: usize, j: usize) {
        for edge in (self.retire)(i, j) {
            self.remove(edge);
            self.live[edge] = false;
        }
    }

    fn settle(&mut self) {
        while let Some((a, b)) = self.to_test.pop() {
            let (i, j) = (a.min(b), a.max(b));
            let edge = |edge: usize| [self.curve[edge], self.curve[edge + 1]];
            if self.live[i] && self.live[j] && conflict(edge, i, j) {
                self.report(i, j);
            }
        }
    }
}
