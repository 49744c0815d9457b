//! The decomposition as a value, and its Euclidean construction.

use std::ops::Range;

use super::box_tree::{BoxTree, Visit, are_separated};
use super::point::checked;
use super::{Error, Point, check_epsilon};

/// A 1/ε-well-separated pair decomposition: pairs of sets, such that any two points lie on
/// opposite sides of some pair, and neither set of a pair is wider than ε times their distance.
///
/// Sets are shared between pairs, so a pair takes 8 bytes however large its sets are.
///
/// ```
/// let wspd = trackstill::geometry::euclidean_wspd(&[[0.0], [1.0], [50.0]], 0.5)?;
/// assert_eq!(wspd.len(), 2);
/// assert!(wspd.pairs().any(|(a, b)| a == [0, 1] && b == [2]));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Wspd {
    members: Vec<usize>,
    sets: Vec<Range<usize>>,
    pairs: Vec<[u32; 2]>,
}

impl Wspd {
    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Whether there are no pairs, as for fewer than two points.
    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// The pairs, each as two non-empty sets of point indices, in no promised order.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (&[usize], &[usize])> {
        let set = |id: u32| &self.members[self.sets[id as usize].clone()];
        self.pairs.iter().map(move |&[a, b]| (set(a), set(b)))
    }

    /// Adds sets given as ranges of `members`, and returns the id of the first.
    pub(super) fn add_sets(
        &mut self,
        members: &[usize],
        sets: impl IntoIterator<Item = Range<usize>>,
    ) -> usize {
        let (first_id, offset) = (self.sets.len(), self.members.len());
        self.members.extend(members);
        self.sets.extend(sets.into_iter().map(|set| offset + set.start..offset + set.end));
        first_id
    }

    /// Adds a set for each node, and returns the id of the root's.
    pub(super) fn add_tree<const D: usize>(&mut self, tree: &BoxTree<D>) -> usize {
        self.add_sets(&tree.order, tree.nodes.iter().map(|node| node.members.clone()))
    }

    pub(super) fn add_pair(&mut self, a: usize, b: usize) {
        self.pairs.push([a as u32, b as u32]);
    }

    fn add_if_separated(&mut self, separated: bool, a: usize, b: usize) -> Visit {
        if !separated {
            return Visit::Split;
        }
        self.add_pair(a, b);
        Visit::Done
    }
}

/// The WSPD of points in R^d, by Callahan and Kosaraju's fair-split tree.
///
/// Every two indices are covered exactly once; copies of one point are paired at distance 0.
/// There are O(n/ε^d) pairs. The time is that plus O(n h), where the tree's height h is
/// O(d log spread + log n).
///
/// ```
/// let points = [[0.0, 0.0], [0.0, 1.0], [90.0, 0.0], [90.0, 1.0]];
/// let wspd = trackstill::geometry::euclidean_wspd(&points, 0.1)?;
/// let covered: usize = wspd.pairs().map(|(a, b)| a.len() * b.len()).sum();
/// assert_eq!((wspd.len(), covered), (3, 6));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn euclidean_wspd<const D: usize>(
    points: &[impl Point<D>],
    epsilon: f64,
) -> Result<Wspd, Error> {
    check_epsilon(epsilon)?;
    let tree = BoxTree::fair_split(&checked(points)?);
    let mut wspd = Wspd::default();
    wspd.add_tree(&tree);
    tree.walk_within(|a, b| {
        wspd.add_if_separated(are_separated(&tree.nodes[a], &tree.nodes[b], epsilon), a, b)
    });
    Ok(wspd)
}

/// The WSPD of the pairs with one red and one blue point. A pair's first set indexes `red`, and
/// its second `blue`.
///
/// Every such pair of points is covered exactly once, at the cost of [`euclidean_wspd`].
///
/// ```
/// let (red, blue) = ([[0.0], [1.0]], [[70.0], [71.0], [72.0]]);
/// let wspd = trackstill::geometry::bichromatic_wspd(&red, &blue, 0.1)?;
/// assert_eq!(wspd.len(), 1);
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn bichromatic_wspd<const D: usize>(
    red: &[impl Point<D>],
    blue: &[impl Point<D>],
    epsilon: f64,
) -> Result<Wspd, Error> {
    check_epsilon(epsilon)?;
    let red = BoxTree::fair_split(&checked(red)?);
    let blue = BoxTree::fair_split(&checked(blue)?);
    let mut wspd = Wspd::default();
    wspd.add_tree(&red);
    let blue_root = wspd.add_tree(&blue);
    red.walk_across(&blue, |a, b| {
        let separated = are_separated(&red.nodes[a], &blue.nodes[b], epsilon);
        wspd.add_if_separated(separated, a, blue_root + b)
    });
    Ok(wspd)
}
