//! A Shamos–Hoey sweep that carries on past a crossing by retiring edges.
//!
//! Retiring an edge as soon as it is seen to meet another keeps the order on the sweep line
//! valid without ever computing a crossing. So the sweep is exact, and takes O(n log n) time
//! however many crossings the curve has.
//!
//! Where the curve simply goes on, the next edge takes the place of the last without a search.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Range;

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
    let mut events: Vec<_> = (0..curve.len())
        .filter(|&vertex| edges_at(vertex, edge_count).any(|edge| live[edge]))
        .map(|vertex| (curve[vertex], vertex))
        .collect();
    events.sort_unstable_by(|(a, i), (b, j)| left_to_right(*a, *b).then(i.cmp(j)));
    let occupants: Vec<_> = (0..edge_count as u32).map(Cell::new).collect();
    let mut line = SweepLine {
        curve,
        live,
        retire,
        occupants: &occupants,
        crossed: BTreeSet::new(),
        place_of: vec![NONE; edge_count],
        beside: vec![[NONE; 2]; edge_count],
        to_test: Vec::new(),
    };

    // Edges that only share an end are never on the line together.
    for &[(point, early), (next_point, late)] in events.array_windows() {
        if point == next_point {
            let (early, late) = (edges_at(early, edge_count), edges_at(late, edge_count));
            line.report(early.start, late.start);
            line.report(early.end - 1, late.end - 1);
        }
    }
    for (_, vertex) in events {
        if control.is_cancelled() {
            return;
        }
        line.advance_to(vertex);
    }
}

fn edges_at(vertex: usize, edge_count: usize) -> Range<usize> {
    vertex.saturating_sub(1)..(vertex + 1).min(edge_count)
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

impl Entry {
    fn of(curve: &[[f64; 2]], edge: usize) -> Self {
        let (a, b) = (curve[edge], curve[edge + 1]);
        Self { ends: if a < b { [a, b] } else { [b, a] }, edge }
    }

    fn order(&self, other: &Self) -> Ordering {
        let above =
            |late: Edge, early: Edge| side(early, late[0]).then_with(|| side(early, late[1]));
        let order = match left_to_right(self.ends[0], other.ends[0]) {
            Ordering::Less => above(other.ends, self.ends).reverse(),
            _ => above(self.ends, other.ends),
        };
        order.then(self.edge.cmp(&other.edge))
    }
}

/// No place.
const NONE: u32 = u32::MAX;

/// A place on the sweep line, numbered as the edge that first took it. Its occupant changes only
/// to one that has the same order among the others.
#[derive(Clone, Copy)]
struct Place<'a> {
    curve: &'a [[f64; 2]],
    occupant: &'a Cell<u32>,
    number: u32,
}

impl Place<'_> {
    fn entry(&self) -> Entry {
        Entry::of(self.curve, self.occupant.get() as usize)
    }
}

impl Ord for Place<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.entry().order(&other.entry())
    }
}

impl PartialOrd for Place<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Place<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Place<'_> {}

struct SweepLine<'a, F> {
    curve: &'a [[f64; 2]],
    live: &'a mut [bool],
    retire: F,
    occupants: &'a [Cell<u32>],
    crossed: BTreeSet<Place<'a>>,
    /// For each edge, while it is on the line.
    place_of: Vec<u32>,
    /// For each place, the ones below and above it.
    beside: Vec<[u32; 2]>,
    /// Edges that have become neighbours on the line.
    to_test: Vec<(usize, usize)>,
}

impl<'a, F: FnMut(usize, usize) -> Range<usize>> SweepLine<'a, F> {
    fn entry(&self, edge: usize) -> Entry {
        Entry::of(self.curve, edge)
    }

    fn place(&self, number: u32) -> Place<'a> {
        Place { curve: self.curve, occupant: &self.occupants[number as usize], number }
    }

    fn link(&mut self, below: u32, above: u32) {
        if below != NONE {
            self.beside[below as usize][1] = above;
        }
        if above != NONE {
            self.beside[above as usize][0] = below;
        }
        if below != NONE && above != NONE {
            let edge = |place: u32| self.occupants[place as usize].get() as usize;
            self.to_test.push((edge(below), edge(above)));
        }
    }

    fn advance_to(&mut self, vertex: usize) {
        if self.pass(vertex) {
            return self.settle();
        }
        let (point, edges) = (self.curve[vertex], edges_at(vertex, self.live.len()));
        for edge in edges.clone() {
            if self.entry(edge).ends[1] == point {
                self.remove(edge);
            }
        }
        self.settle();
        for edge in edges {
            if self.live[edge] && self.entry(edge).ends[0] == point {
                self.insert(edge);
                self.settle();
            }
        }
    }

    /// If one edge ends at the vertex and a live one starts there, hands over and says so.
    fn pass(&mut self, vertex: usize) -> bool {
        if vertex == 0 || vertex == self.live.len() {
            return false;
        }
        let [before, here, after] = self.curve[vertex - 1..=vertex + 1] else { return false };
        let (old, new) = if before < here { (vertex - 1, vertex) } else { (vertex, vertex - 1) };
        let place = self.place_of[old];
        if (before < here) != (here < after) || place == NONE || !self.live[new] {
            return false;
        }
        (self.place_of[old], self.place_of[new]) = (NONE, place);
        self.occupants[place as usize].set(new as u32);
        let [below, above] = self.beside[place as usize];
        self.link(below, place);
        self.link(place, above);
        true
    }

    fn insert(&mut self, edge: usize) {
        let place = self.place(edge as u32);
        let below = self.crossed.range(..place).next_back().map_or(NONE, |below| below.number);
        let above = match below {
            NONE => self.crossed.first().map_or(NONE, |lowest| lowest.number),
            _ => self.beside[below as usize][1],
        };
        self.crossed.insert(place);
        self.place_of[edge] = place.number;
        self.link(below, place.number);
        self.link(place.number, above);
    }

    fn remove(&mut self, edge: usize) {
        let place = std::mem::replace(&mut self.place_of[edge], NONE);
        if place != NONE {
            self.crossed.remove(&self.place(place));
            let [below, above] = self.beside[place as usize];
            self.link(below, above);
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
