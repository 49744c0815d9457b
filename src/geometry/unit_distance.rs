//! The WSPD of a weighted unit-distance graph, and the distance oracle on it.

use rayon::prelude::*;

use super::box_tree::{BoxTree, Visit, are_separated};
use super::packing::{Cells, Resolution};
use super::point::{Bounds, checked};
use super::spanner::Spanner;
use super::{Error, Point, Wspd, check_epsilon, distance};

/// While centres are denser than this, bypassing the points between them only adds edges.
const POINTS_PER_CENTRE_TO_BYPASS: usize = 16;
/// Each batch of searches pays for scratch space as large as the graph.
const MOST_BATCHES: usize = 64;

/// A WSPD under the shortest-path metric of the graph that joins points at most `radius` apart,
/// each edge weighing its length.
///
/// Every two points of one component are covered, possibly more than once; points of different
/// components never are. Distances up to `radius` get Euclidean pairs, and longer ones pairs of
/// Voronoi cells of graph packings. In the plane there are O(ε⁻² n log n) pairs.
///
/// Paths are searched in a sparse spanner, so there is no table of all pairs and no quadratic
/// list of edges. At each of O(log n) resolutions a point is reached from each centre within
/// range: O(1/ε) of them along a track, O(1/ε^d) where the points fill the space. Along a track,
/// the coarse resolutions bypass most points.
///
/// ```
/// let points = [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [50.0, 0.0]];
/// let wspd = trackstill::geometry::unit_distance_wspd(&points, 1.0, 0.5)?;
/// assert!(wspd.pairs().any(|(a, b)| a == [0] && b == [2]));
/// assert!(wspd.pairs().all(|(a, b)| a != [3] && b != [3]));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn unit_distance_wspd<const D: usize>(
    points: &[impl Point<D>],
    radius: f64,
    epsilon: f64,
) -> Result<Wspd, Error> {
    let graph = Graph::new(points, radius, epsilon)?;
    let tree = BoxTree::fair_split(&graph.points);
    let mut wspd = Wspd::default();
    wspd.add_tree(&tree);
    tree.walk_within(|id_a, id_b| {
        let (a, b) = (&tree.nodes[id_a], &tree.nodes[id_b]);
        if a.bounds.gap(&b.bounds) > radius {
            return Visit::Done;
        }
        if !are_separated(a, b, epsilon) {
            return Visit::Split;
        }
        // Both sets are cliques, and no path is shorter than the straight line, so they are
        // separated in the graph too.
        if graph.component[a.first] == graph.component[b.first] {
            wspd.add_pair(id_a, id_b);
        }
        Visit::Done
    });
    for level in graph.levels() {
        let first_set = level.cells.add_to(&mut wspd);
        for (a, partners) in level.partners.iter().enumerate() {
            for &(b, _) in partners {
                wspd.add_pair(first_set + a, first_set + b as usize);
            }
        }
    }
    Ok(wspd)
}

/// Answers how long the shortest way between two points is, in steps of at most a given radius:
/// on a track, the shortest way over the ground that it covered.
///
/// Building costs at most what [`unit_distance_wspd`] does. A query takes O(log² n) time.
///
/// ```
/// use trackstill::geometry::DistanceOracle;
/// // Up one side of a U and down the other: the ends are 3 apart, but 23 by the track.
/// let up = (0..10).map(|y| [0.0, f64::from(y)]);
/// let across = (0..4).map(|x| [f64::from(x), 10.0]);
/// let down = (0..10).rev().map(|y| [3.0, f64::from(y)]);
/// let track: Vec<_> = up.chain(across).chain(down).collect();
/// let way = DistanceOracle::new(&track, 1.0, 0.1)?.distance(0, 23)?;
/// assert!((way - 23.0).abs() <= 2.3);
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DistanceOracle<const D: usize> {
    points: Vec<[f64; D]>,
    radius: f64,
    levels: Vec<Level>,
}

impl<const D: usize> DistanceOracle<D> {
    /// Prepares for queries on the graph that joins points at most `radius` apart.
    pub fn new(points: &[impl Point<D>], radius: f64, epsilon: f64) -> Result<Self, Error> {
        let graph = Graph::new(points, radius, epsilon)?;
        let levels = graph.levels().collect();
        Ok(Self { points: graph.points, radius, levels })
    }

    /// The shortest way between the points at two indices, between 1 − ε and 1 + ε times the
    /// true one. Exact up to the radius, and infinite if there is no way.
    pub fn distance(&self, from: usize, to: usize) -> Result<f64, Error> {
        let point = |index: usize| self.points.get(index).copied().ok_or(Error::Index(index));
        let straight = distance(point(from)?, point(to)?);
        if straight <= self.radius {
            return Ok(straight);
        }
        let between_centres = |level: &Level| {
            let [a, b] = [from, to].map(|index| level.cells.cell_of_point[index]);
            let partners = &level.partners[a.min(b) as usize];
            let found = partners.binary_search_by_key(&a.max(b), |partner| partner.0);
            found.ok().map(|at| partners[at].1)
        };
        Ok(self.levels.iter().find_map(between_centres).unwrap_or(f64::INFINITY).max(straight))
    }
}

/// The pairs of one resolution.
#[derive(Clone, Debug)]
struct Level {
    cells: Cells,
    /// For each cell, the later cells paired with it, in order, with the way between the centres.
    partners: Vec<Vec<(u32, f64)>>,
}

struct Graph<const D: usize> {
    points: Vec<[f64; D]>,
    radius: f64,
    spanner: Spanner,
    /// What is left of ε for the packings, once the spanner has had its share.
    packing_epsilon: f64,
    component: Vec<usize>,
    /// At least the longest way between two points that are not joined directly.
    longest_way: f64,
}

impl<const D: usize> Graph<D> {
    fn new(points: &[impl Point<D>], radius: f64, epsilon: f64) -> Result<Self, Error> {
        check_epsilon(epsilon)?;
        if !(radius > 0.0 && radius.is_finite()) {
            return Err(Error::Radius(radius));
        }
        let points = checked(points)?;
        let stretch = 1.0 + epsilon / 4.0;
        let spanner = Spanner::new(&points, radius, stretch);
        let (mut component, mut longest_way) = (vec![0; points.len()], 0.0_f64);
        let mut distances = vec![f64::INFINITY; points.len()];
        for start in 0..points.len() {
            if distances[start].is_finite() {
                continue;
            }
            let (mut bounds, mut farthest) = (Bounds::EMPTY, 0.0);
            spanner.search(start, f64::INFINITY, &mut distances, |point, way| {
                component[point] = start;
                farthest = way;
                bounds = bounds.union(&Bounds::at(points[point]));
            });
            if bounds.diagonal() > radius {
                longest_way = longest_way.max(2.001 * farthest);
            }
        }
        let packing_epsilon = 0.75 * epsilon / stretch;
        Ok(Self { points, radius, spanner, packing_epsilon, component, longest_way })
    }

    /// The coarser a level, the fewer points are centres there or later. Its searches skip the rest.
    fn levels(&self) -> impl Iterator<Item = Level> {
        let octaves = std::iter::successors(Some(self.radius), |shortest| Some(2.0 * shortest));
        let resolutions: Vec<_> = octaves
            .take_while(|&shortest| shortest <= self.longest_way)
            .map(|shortest| Resolution::new(shortest, self.packing_epsilon))
            .collect();
        let packings: Vec<_> =
            resolutions.par_iter().map(|&resolution| self.cells(resolution)).collect();
        // For each point, the first level from which it is never a centre again.
        let mut needed_below = vec![0; self.points.len()];
        for (level, cells) in packings.iter().enumerate() {
            for &centre in &cells.centres {
                needed_below[centre] = level + 1;
            }
        }
        let mut spanner = self.spanner.clone();
        packings.into_iter().enumerate().map(move |(level, cells)| {
            if cells.centres.len() * POINTS_PER_CENTRE_TO_BYPASS <= needed_below.len() {
                spanner.bypass(|point| level < needed_below[point]);
            }
            Level { partners: partners(&spanner, &cells, resolutions[level]), cells }
        })
    }

    fn cells(&self, resolution: Resolution) -> Cells {
        let count = self.points.len();
        let (mut centres, mut cell_of_point) = (Vec::new(), vec![0; count]);
        let mut to_centre = vec![f64::INFINITY; count];
        for centre in 0..count {
            if to_centre[centre] >= resolution.radius {
                let claim = |point: usize, _| cell_of_point[point] = centres.len() as u32;
                self.spanner.search(centre, resolution.radius, &mut to_centre, claim);
                centres.push(centre);
            }
        }
        Cells::new(centres, cell_of_point, &to_centre)
    }
}

fn partners(spanner: &Spanner, cells: &Cells, resolution: Resolution) -> Vec<Vec<(u32, f64)>> {
    let count = cells.cell_of_point.len();
    let scratch = || (vec![f64::INFINITY; count], Vec::new());
    let partners_of = |(distances, visited): &mut (Vec<f64>, Vec<usize>), a: usize| {
        let mut partners = Vec::new();
        spanner.search(cells.centres[a], resolution.horizon(), distances, |point, way| {
            visited.push(point);
            let b = cells.cell_of_point[point] as usize;
            if b > a && cells.centres[b] == point && cells.are_paired(a, b, way, resolution) {
                partners.push((b as u32, way));
            }
        });
        for point in visited.drain(..) {
            distances[point] = f64::INFINITY;
        }
        partners.sort_unstable_by_key(|partner| partner.0);
        partners
    };
    let all_cells = (0..cells.centres.len()).into_par_iter();
    let batches = all_cells.with_min_len(cells.centres.len() / MOST_BATCHES + 1);
    batches.map_init(scratch, partners_of).collect()
}
