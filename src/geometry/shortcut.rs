//! Divide-and-conquer removal of α-detours.

use super::box_tree::{BoxTree, Node, Visit};
use super::point::checked;
use super::{Error, Point, check_alpha, check_epsilon, distance};
use crate::control::Control;

/// Up to this many vertices, trying every pair beats building trees.
const BRUTE_FORCE: usize = 24;
/// Within two runs this short, the same holds.
const LEAF_SIZE: usize = 8;
/// Fewer vertices are not worth another thread.
const PARALLEL_FROM: usize = 8192;
/// More than rounding can take off a sum of a few steps.
const ROUNDING_SHARE: f64 = 1e-12;

/// Removes every α-detour from a curve in R^d, and returns the indices of the vertices kept.
///
/// Two vertices bound an α-detour if the path between them is more than α times their distance.
/// The result keeps both ends and the order of the vertices, and has no α-detour; every shortcut
/// taken had a dilation of at least (1 − ε)α. It may cross itself: see
/// [`untangle`](super::untangle()). A closed curve is one infinite detour, and shrinks to its ends.
///
/// The two halves are shortcut, then joined at the first vertex that starts a detour across
/// them, found on a bichromatic WSPD that is never stored. For evenly spaced vertices the time is
/// O((α/ε) n log n); uneven spacing can add a logarithmic factor. Memory is O(n).
///
/// ```
/// let curve = [[0.0, 0.0], [10.0, 0.0], [10.5, 4.0], [11.0, 0.0], [20.0, 0.0]];
/// assert_eq!(trackstill::geometry::shortcut(&curve, 2.0, 0.1)?, [0, 1, 3, 4]);
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn shortcut<const D: usize>(
    curve: &[impl Point<D>],
    alpha: f64,
    epsilon: f64,
) -> Result<Vec<usize>, Error> {
    check_alpha(alpha)?;
    check_epsilon(epsilon)?;
    let (curve, control) = (&checked(curve)?, &Control::default());
    Ok(Shortcutter { curve, alpha, epsilon, reach: None, control }.kept())
}

/// [`shortcut`] of valid input. Meaningless once `control` is cancelled.
pub(crate) struct Shortcutter<'a, const D: usize> {
    pub curve: &'a [[f64; D]],
    pub alpha: f64,
    pub epsilon: f64,
    /// For each vertex, the last one that a shortcut from it may go to. It never decreases.
    pub reach: Option<&'a [usize]>,
    pub control: &'a Control,
}

/// One half at a merge, with each vertex's distance along the curve to the junction. Paths are
/// then sums, which stay exact to rounding where differences of a running total would not.
struct Half<'a, const D: usize> {
    indices: &'a [usize],
    points: Vec<[f64; D]>,
    to_junction: Vec<f64>,
}

impl<const D: usize> Shortcutter<'_, D> {
    pub(crate) fn kept(&self) -> Vec<usize> {
        let mut indices: Vec<usize> = (0..self.curve.len()).collect();
        let count = self.reduce(&mut indices);
        indices.truncate(count);
        indices
    }

    fn reach(&self, index: usize) -> usize {
        self.reach.map_or(usize::MAX, |reach| reach[index])
    }

    /// Moves the vertices kept to the front, and counts them.
    fn reduce(&self, indices: &mut [usize]) -> usize {
        if indices.len() <= BRUTE_FORCE {
            return self.reduce_directly(indices);
        }
        let middle = indices.len() / 2;
        let (left, right) = indices.split_at_mut(middle);
        let (left_count, right_count) = if middle >= PARALLEL_FROM {
            rayon::join(|| self.reduce(left), || self.reduce(right))
        } else {
            (self.reduce(left), self.reduce(right))
        };
        if self.control.is_cancelled() {
            return 1;
        }
        let (last_left, first_right) =
            self.first_detour(&left[..left_count], &right[..right_count]);
        indices.copy_within(middle + first_right..middle + right_count, last_left + 1);
        last_left + 1 + right_count - first_right
    }

    fn reduce_directly(&self, indices: &mut [usize]) -> usize {
        let mut steps = [0.0; BRUTE_FORCE];
        for (step, pair) in steps.iter_mut().zip(indices.windows(2)) {
            *step = distance(self.curve[pair[0]], self.curve[pair[1]]);
        }
        if self.is_too_straight(indices, &steps) {
            return indices.len();
        }
        let (mut count, mut at) = (0, 0);
        while let Some(&from) = indices.get(at) {
            let (mut next, mut path) = (at + 1, steps[at]);
            for later in (at + 2..indices.len()).take_while(|&k| indices[k] <= self.reach(from)) {
                path += steps[later - 1];
                if path > self.alpha * distance(self.curve[from], self.curve[indices[later]]) {
                    next = later;
                }
            }
            indices[count] = from;
            count += 1;
            at = next;
        }
        count
    }

    /// Most of a recording is too straight to hold a detour. In one, the path exceeds the chord by
    /// more than 1 − 1/α of its two or more steps, and the whole run exceeds its chord by no less.
    fn is_too_straight(&self, indices: &[usize], steps: &[f64]) -> bool {
        let [first, _, .., last] = *indices else { return false };
        let steps = &steps[..indices.len() - 1];
        let shortest_two = steps.array_windows().map(|[a, b]| a + b).fold(f64::INFINITY, f64::min);
        let path = steps.iter().sum::<f64>() * (1.0 + ROUNDING_SHARE);
        let excess = path - distance(self.curve[first], self.curve[last]);
        excess < (1.0 - self.alpha.recip()) * shortest_two
    }

    /// Where to join the halves. The paper takes the last vertex that starts a detour, which
    /// leaves detours behind. The first is sound, because a shortcut only shortens paths.
    fn first_detour(&self, left: &[usize], right: &[usize]) -> (usize, usize) {
        let junction = left[left.len() - 1];
        let skipped = left.partition_point(|&index| self.reach(index) < right[0]);
        let right = &right[..right.partition_point(|&index| index <= self.reach(junction))];
        let merge = Merge {
            shortcutter: self,
            left: self.half(&left[skipped..], junction, (0..left.len() - skipped).rev()),
            right: self.half(right, junction, 0..right.len()),
        };
        let Some((from, to)) = merge.first_detour() else { return (left.len() - 1, 0) };
        let farthest = (to..right.len()).rfind(|&later| merge.is_detour(from, later));
        (skipped + from, farthest.unwrap_or(to))
    }

    fn half<'a>(
        &self,
        indices: &'a [usize],
        junction: usize,
        outwards: impl Iterator<Item = usize>,
    ) -> Half<'a, D> {
        let points: Vec<_> = indices.iter().map(|&index| self.curve[index]).collect();
        let mut to_junction = vec![0.0; points.len()];
        let (mut previous, mut along) = (self.curve[junction], 0.0);
        for at in outwards {
            along += distance(previous, points[at]);
            to_junction[at] = along;
            previous = points[at];
        }
        Half { indices, points, to_junction }
    }
}

/// Two halves that have no detour within them. `from` counts in the left, and `to` in the right.
struct Merge<'a, const D: usize> {
    shortcutter: &'a Shortcutter<'a, D>,
    left: Half<'a, D>,
    right: Half<'a, D>,
}

impl<const D: usize> Merge<'_, D> {
    fn path(&self, from: usize, to: usize) -> f64 {
        self.left.to_junction[from] + self.right.to_junction[to]
    }

    fn is_in_reach(&self, from: usize, to: usize) -> bool {
        self.right.indices[to] <= self.shortcutter.reach(self.left.indices[from])
    }

    fn is_detour(&self, from: usize, to: usize) -> bool {
        let straight = distance(self.left.points[from], self.right.points[to]);
        self.path(from, to) > self.shortcutter.alpha * straight && self.is_in_reach(from, to)
    }

    /// A detour that starts as early as any does.
    fn first_detour(&self) -> Option<(usize, usize)> {
        let left_tree = BoxTree::along_curve(&self.left.points, LEAF_SIZE);
        let right_tree = BoxTree::along_curve(&self.right.points, LEAF_SIZE);
        let mut best = None;
        left_tree.walk_across(&right_tree, |a, b| {
            self.visit(&left_tree.nodes[a], &right_tree.nodes[b], &mut best)
        });
        best
    }

    fn visit(&self, a: &Node<D>, b: &Node<D>, best: &mut Option<(usize, usize)>) -> Visit {
        let Shortcutter { alpha, epsilon, control, .. } = *self.shortcutter;
        if control.is_cancelled() {
            return Visit::Stop;
        }
        let before = best.map_or(usize::MAX, |(from, _)| from);
        let gap = a.bounds.gap(&b.bounds);
        if a.first >= before
            || self.path(a.first, b.last) <= alpha * gap
            || !self.is_in_reach(a.last, b.first)
        {
            return Visit::Done;
        }
        // In a separated pair the longest path has a dilation above α/(1 + ε).
        let is_separated = a.diameter + b.diameter <= epsilon * gap;
        if (is_separated && self.is_in_reach(a.first, b.last)) || self.is_detour(a.first, b.last) {
            *best = Some((a.first, b.last));
            return Visit::Done;
        }
        if !(a.is_leaf() && b.is_leaf()) {
            return Visit::Split;
        }
        for from in a.first..before.min(a.last + 1) {
            if let Some(to) = (b.first..=b.last).find(|&to| self.is_detour(from, to)) {
                *best = Some((from, to));
                break;
            }
        }
        Visit::Done
    }
}
