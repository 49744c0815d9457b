//! How much a curve detours and how much a map stretches, by a pruned walk over the WSPD.

use super::box_tree::{BoxTree, Item, Node, Visit};
use super::error::check_distance;
use super::lean_tree::{LeanTree, Walker};
use super::path_lengths::PathLengths;
use super::point::{checked, squared_distance};
use super::{Error, Point, check_epsilon, distance};
use crate::control::Control;

/// More than rounding can add to the length of a path.
const ROUNDING_SHARE: f64 = 1e-6;

/// A ratio of two distances, with the pair of points that has it.
///
/// ```
/// let turn = [[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]];
/// let dilation = trackstill::geometry::max_dilation(&turn, 0.01)?.expect("a pair exists");
/// assert_eq!((dilation.value, dilation.witness), (7.0 / 5.0, (0, 2)));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dilation {
    /// The ratio. Infinite if the two points coincide.
    pub value: f64,
    /// The indices of the two points, the smaller first.
    pub witness: (usize, usize),
}

/// The greatest ratio of path length to straight distance between two vertices of a curve, to
/// within a factor of 1 − ε from below. `None` if the curve has no length.
///
/// The ratio is infinite where the curve comes back exactly to an earlier vertex. The cost is
/// at most that of [`euclidean_wspd`](super::euclidean_wspd) at ε/4, in O(n) memory; pairs that
/// cannot beat the best so far are skipped, which is most of them.
///
/// ```
/// let ring = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0]];
/// let dilation = trackstill::geometry::max_dilation(&ring, 0.1)?;
/// assert_eq!(dilation.map(|d| d.value), Some(f64::INFINITY));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn max_dilation<const D: usize>(
    curve: &[impl Point<D>],
    epsilon: f64,
) -> Result<Option<Dilation>, Error> {
    check_epsilon(epsilon)?;
    Ok(curve_dilation(&checked(curve)?, epsilon, &Control::default()))
}

/// [`max_dilation`] of valid input. Meaningless once `control` is cancelled.
pub(crate) fn curve_dilation<const D: usize>(
    curve: &[[f64; D]],
    epsilon: f64,
    control: &Control,
) -> Option<Dilation> {
    let search = Search::new(curve, epsilon, control);
    let mut walker = CurveSearch { lengths: PathLengths::of(curve), search };
    LeanTree::fair_split(curve).walk_within(&mut walker);
    walker.search.best
}

/// The search in which a point's image is its place along the curve.
struct CurveSearch<'a, const D: usize> {
    lengths: PathLengths,
    search: Search<'a, D>,
}

impl<const D: usize> CurveSearch<'_, D> {
    fn path(&self, i: usize, j: usize) -> f64 {
        self.lengths.between(i.min(j), i.max(j))
    }
}

impl<const D: usize> Walker<D> for CurveSearch<'_, D> {
    /// Only if the longest path over the shortest distance could beat the best so far.
    fn enters(&self, node: &Node<D>, items: &[Item<D>]) -> bool {
        let to_beat = self.search.to_beat();
        if to_beat == 0.0 {
            return true;
        }
        let near = self.path(node.first, node.last) * (1.0 + ROUNDING_SHARE) / to_beat;
        for (nth, &(a, _)) in items.iter().enumerate() {
            if items[..nth].iter().any(|&(b, _)| squared_distance(a, b) <= near * near) {
                return true;
            }
        }
        false
    }

    fn visit(&mut self, a: &Node<D>, b: &Node<D>) -> Visit {
        let (forward, backward) = (self.path(a.first, b.last), self.path(a.last, b.first));
        let pair = if forward >= backward { (a.first, b.last) } else { (a.last, b.first) };
        let longest = forward.max(backward);
        self.search.visit(a, b, Probe { pair, image_distance: longest, image_bound: longest })
    }
}

/// The dilation (Lipschitz constant) of the map from `points[i]` to `images[i]`, to within a
/// factor of 1 − ε from below. `None` if no two points differ and no two images do.
///
/// `metric` measures between images, and must obey the triangle inequality. Copies of a point
/// with different images give an infinite value. The cost is that of [`max_dilation`], with one
/// call of `metric` for each pair visited.
///
/// ```
/// let (points, words) = ([[0.0], [1.0], [3.0]], ["a", "abcde", "abcdef"]);
/// let by_length = |a: &&str, b: &&str| a.len().abs_diff(b.len()) as f64;
/// let dilation = trackstill::geometry::map_dilation(&points, &words, by_length, 0.1)?;
/// assert_eq!(dilation.map(|d| (d.value, d.witness)), Some((4.0, (0, 1))));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn map_dilation<const D: usize, T>(
    points: &[impl Point<D>],
    images: &[T],
    metric: impl Fn(&T, &T) -> f64,
    epsilon: f64,
) -> Result<Option<Dilation>, Error> {
    check_epsilon(epsilon)?;
    if points.len() != images.len() {
        return Err(Error::Lengths(points.len(), images.len()));
    }
    let points = checked(points)?;
    let tree = BoxTree::fair_split(&points);
    let measure = |i: usize, j: usize| check_distance(metric(&images[i], &images[j]), i, j);

    // How far the images of each node's points can lie from the image of its first.
    let mut radii = vec![0.0_f64; tree.nodes.len()];
    for (id, node) in tree.nodes.iter().enumerate().rev() {
        for child in node.children().into_iter().flatten() {
            radii[id] = radii[id].max(measure(node.first, tree.nodes[child].first)? + radii[child]);
        }
    }

    let mut fault = None;
    let control = Control::default();
    let mut search = Search::new(&points, epsilon, &control);
    tree.walk_within(|a, b| {
        let pair = (tree.nodes[a].first, tree.nodes[b].first);
        let image_distance = measure(pair.0, pair.1).unwrap_or_else(|error| {
            fault.get_or_insert(error);
            f64::INFINITY
        });
        let probe =
            Probe { pair, image_distance, image_bound: image_distance + radii[a] + radii[b] };
        search.visit(&tree.nodes[a], &tree.nodes[b], probe)
    });
    fault.map_or(Ok(search.best), Err)
}

/// The distortion of the map from `points[i]` in R^d to `images[i]` in R^k: a value between the
/// true one and 1 + ε times it.
///
/// It is infinite if the map is not one-to-one, and 1 for fewer than two distinct points. The
/// cost is that of [`map_dilation`] in both directions, at about ε/2.
///
/// ```
/// let square = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
/// let stretched = square.map(|[x, y]| [3.0 * x, y, 7.0]);
/// let distortion = trackstill::geometry::distortion(&square, &stretched, 0.1)?;
/// assert!((3.0..=3.3).contains(&distortion));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn distortion<const D: usize, const K: usize>(
    points: &[impl Point<D>],
    images: &[impl Point<K>],
    epsilon: f64,
) -> Result<f64, Error> {
    check_epsilon(epsilon)?;
    let (points, images) = (checked(points)?, checked(images)?);
    // A hair under 1 + ε, so that rounding cannot carry an exact product past the promise.
    let margin = 1.0 + 0.999 * epsilon;
    let each = (1.0 - margin.sqrt().recip()).max(f64::MIN_POSITIVE);
    let forward = map_dilation(&points, &images, |a, b| distance(*a, *b), each)?;
    let backward = map_dilation(&images, &points, |a, b| distance(*a, *b), each)?;
    Ok(match (forward, backward) {
        (Some(a), Some(b)) if a.value.is_infinite() || b.value.is_infinite() => f64::INFINITY,
        (Some(a), Some(b)) => a.value * b.value * margin,
        _ => 1.0,
    })
}

/// What is known of the images of two nodes.
struct Probe {
    /// One point of each node.
    pair: (usize, usize),
    image_distance: f64,
    /// No image of the one node is farther than this from an image of the other.
    image_bound: f64,
}

/// The greatest ratio seen so far on a walk over pairs of nodes.
struct Search<'a, const D: usize> {
    points: &'a [[f64; D]],
    epsilon: f64,
    control: &'a Control,
    best: Option<Dilation>,
}

impl<'a, const D: usize> Search<'a, D> {
    fn new(points: &'a [[f64; D]], epsilon: f64, control: &'a Control) -> Self {
        Self { points, epsilon, control, best: None }
    }

    fn to_beat(&self) -> f64 {
        self.best.map_or(0.0, |best| best.value)
    }

    fn visit(&mut self, a: &Node<D>, b: &Node<D>, probe: Probe) -> Visit {
        let Probe { pair: (i, j), image_distance, image_bound } = probe;
        let value = image_distance / distance(self.points[i], self.points[j]);
        if value > self.best.map_or(-1.0, |best| best.value) {
            self.best = Some(Dilation { value, witness: (i.min(j), i.max(j)) });
        }
        // If the best pair of all lies in two sets whose diameters add up to s times their gap,
        // any pair from those sets has at least (1 − s)/(1 + s) of its ratio.
        let separation = self.epsilon / (2.0 - self.epsilon);
        let (to_beat, gap) = (self.to_beat(), a.bounds.gap(&b.bounds));
        if to_beat.is_infinite() || self.control.is_cancelled() {
            Visit::Stop
        } else if a.diameter + b.diameter <= separation * gap
            || (1.0 - self.epsilon) * image_bound < to_beat * gap
        {
            Visit::Done
        } else {
            Visit::Split
        }
    }
}
