//! A sparse stand-in for a unit-distance graph, and shortest paths in it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::box_tree::{BoxTree, Node};
use super::distance;
use super::point::Bounds;

/// A box has 2^d corners; beyond this dimension, testing them costs more than it saves.
const MOST_AXES_FOR_CORNERS: usize = 6;

/// A point with more neighbours than this is not bypassed, since they would all need joining.
const MOST_NEIGHBOURS_TO_JOIN: usize = 40;
/// Where bypassing leaves more, the points fill the space, and pruning costs more than it saves.
const POINTS_PER_ONE_LEFT_TO_PRUNE: usize = 4;

/// A subgraph of the unit-distance graph with the same components, in which no shortest path is
/// longer by more than a chosen factor. Its degree does not grow with the density of the points.
#[derive(Clone)]
pub(super) struct Spanner {
    edges: Vec<Vec<Link>>,
}

#[derive(Clone, Copy)]
struct Link {
    to: u32,
    length: f64,
}

impl Spanner {
    pub(super) fn new<const D: usize>(points: &[[f64; D]], radius: f64, stretch: f64) -> Self {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_unstable_by_key(|&index| points[index].map(f64::to_bits));
        let places: Vec<&[usize]> = order.chunk_by(|&a, &b| points[a] == points[b]).collect();
        let distinct: Vec<_> = places.iter().map(|copies| points[copies[0]]).collect();
        let tree = BoxTree::fair_split(&distinct);
        let needed = |place| needed_neighbours(&distinct, &tree, place, radius, stretch);
        let neighbours: Vec<_> = (0..distinct.len()).into_par_iter().map(needed).collect();

        let mut edges = vec![Vec::new(); points.len()];
        for (copies, neighbours) in places.iter().zip(neighbours) {
            let others = neighbours.into_iter().map(|place| places[place][0]);
            for other in others.chain(copies[1..].iter().copied()) {
                let length = distance(points[copies[0]], points[other]);
                edges[copies[0]].push(Link { to: other as u32, length });
                edges[other].push(Link { to: copies[0] as u32, length });
            }
        }
        for list in &mut edges {
            list.sort_unstable_by_key(|link| link.to);
            list.dedup_by_key(|link| link.to);
        }
        Self { edges }
    }

    /// Takes out points that are not needed, those with the fewest neighbours first, and joins
    /// their neighbours directly. The ways between the other points keep their lengths.
    pub(super) fn bypass(&mut self, is_needed: impl Fn(usize) -> bool) {
        self.bypass_sparse(&is_needed);
        let left = self.edges.iter().filter(|links| !links.is_empty()).count();
        if left * POINTS_PER_ONE_LEFT_TO_PRUNE > self.edges.len() {
            return;
        }
        // Where ways cross, joining neighbours gives them too many links, most of which are needless.
        while self.drop_needless_links() {
            if !self.bypass_sparse(&is_needed) {
                break;
            }
        }
    }

    /// Drops each link that is longer than a way over one neighbour, and says whether there was one.
    fn drop_needless_links(&mut self) -> bool {
        let mut over_one = vec![f64::INFINITY; self.edges.len()];
        let mut has_dropped = false;
        for point in 0..self.edges.len() {
            let mut own = std::mem::take(&mut self.edges[point]);
            for link in &own {
                over_one[link.to as usize] = f64::INFINITY;
            }
            for first in &own {
                for second in &self.edges[first.to as usize] {
                    let way = &mut over_one[second.to as usize];
                    *way = way.min(first.length + second.length);
                }
            }
            for link in own.extract_if(.., |link| over_one[link.to as usize] < link.length) {
                self.edges[link.to as usize].retain(|back| back.to as usize != point);
                has_dropped = true;
            }
            self.edges[point] = own;
        }
        has_dropped
    }

    /// Bypasses points with few neighbours, and says whether there was one.
    fn bypass_sparse(&mut self, is_needed: impl Fn(usize) -> bool) -> bool {
        let is_spare = |point: usize, degree: usize| {
            (1..=MOST_NEIGHBOURS_TO_JOIN).contains(&degree) && !is_needed(point)
        };
        let degrees = self.edges.iter().map(Vec::len).zip(0..);
        let mut queue: BinaryHeap<_> =
            degrees.filter(|&(degree, point)| is_spare(point, degree)).map(Reverse).collect();
        let has_spare = !queue.is_empty();
        while let Some(Reverse((degree, point))) = queue.pop() {
            if self.edges[point].len() != degree {
                continue;
            }
            let neighbours = std::mem::take(&mut self.edges[point]);
            for first_leg in &neighbours {
                let from = first_leg.to;
                let own = &mut self.edges[from as usize];
                own.retain(|link| link.to as usize != point);
                for second_leg in neighbours.iter().filter(|link| link.to != from) {
                    let length = first_leg.length + second_leg.length;
                    add_or_shorten(own, Link { to: second_leg.to, length });
                }
                if is_spare(from as usize, own.len()) {
                    queue.push(Reverse((own.len(), from as usize)));
                }
            }
        }
        has_spare
    }

    /// Dijkstra's search from `source`. It lowers `distances` wherever it finds a shorter way of
    /// at most `horizon`, and tells `reached` of each such point once.
    pub(super) fn search(
        &self,
        source: usize,
        horizon: f64,
        distances: &mut [f64],
        mut reached: impl FnMut(usize, f64),
    ) {
        distances[source] = 0.0;
        // The bits of non-negative floats sort as the floats do.
        let mut queue = BinaryHeap::from([Reverse((0_u64, source as u32))]);
        while let Some(Reverse((bits, point))) = queue.pop() {
            let (so_far, point) = (f64::from_bits(bits), point as usize);
            if so_far > distances[point] {
                continue;
            }
            reached(point, so_far);
            for &Link { to: next, length } in &self.edges[point] {
                let way = so_far + length;
                if way < distances[next as usize] && way <= horizon {
                    distances[next as usize] = way;
                    queue.push(Reverse((way.to_bits(), next)));
                }
            }
        }
    }
}

/// `links` are in the order of the points that they lead to.
fn add_or_shorten(links: &mut Vec<Link>, new: Link) {
    match links.binary_search_by_key(&new.to, |link| link.to) {
        Ok(at) => links[at].length = links[at].length.min(new.length),
        Err(at) => links.insert(at, new),
    }
}

/// Takes the points within `radius` nearest first, and skips each v for which a neighbour w
/// already taken has |uw| + t·|wv| ≤ t·|uv|. By induction on length, that is a t-spanner.
fn needed_neighbours<const D: usize>(
    points: &[[f64; D]],
    tree: &BoxTree<D>,
    from: usize,
    radius: f64,
    stretch: f64,
) -> Vec<usize> {
    let origin = points[from];
    let mut taken: Vec<usize> = Vec::new();
    let mut queue = BinaryHeap::from([Reverse((0_u64, 0_usize))]);
    while let Some(Reverse((_, id))) = queue.pop() {
        let node = &tree.nodes[id];
        if taken.iter().any(|&via| serves(origin, points[via], node, stretch)) {
            continue;
        }
        if node.is_leaf() && node.first != from {
            taken.push(node.first);
        }
        for child in node.children().into_iter().flatten() {
            let gap = tree.nodes[child].bounds.gap(&Bounds::at(origin));
            if gap <= radius {
                queue.push(Reverse((gap.to_bits(), child)));
            }
        }
    }
    taken
}

/// Whether the way from `origin` over `via` is good enough for every point of the node.
fn serves<const D: usize>(origin: [f64; D], via: [f64; D], node: &Node<D>, stretch: f64) -> bool {
    let first_leg = distance(origin, via) / stretch;
    let is_served = |to: [f64; D]| distance(origin, to) - distance(via, to) >= first_leg;
    if node.is_leaf() {
        return is_served(node.bounds.low);
    }
    // The points that one neighbour serves form a convex set, so a box's corners decide.
    D <= MOST_AXES_FOR_CORNERS && (0..1 << D).all(|bits| is_served(corner(&node.bounds, bits)))
}

/// Each of `bits` picks the low or the high side along one axis.
fn corner<const D: usize>(Bounds { low, high }: &Bounds<D>, bits: usize) -> [f64; D] {
    std::array::from_fn(|axis| if bits >> axis & 1 == 0 { low[axis] } else { high[axis] })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ways_from(spanner: &Spanner, source: usize) -> Vec<f64> {
        let mut ways = vec![f64::INFINITY; spanner.edges.len()];
        spanner.search(source, f64::INFINITY, &mut ways, |_, _| {});
        ways
    }

    #[test]
    fn bypassing_a_walk_that_crosses_itself_keeps_the_ways_and_leaves_few_links() {
        let mut rng = fastrand::Rng::with_seed(5);
        let (mut walk, mut heading) = (vec![[0.0; 2]], 0.0_f64);
        for last in 0..3000 {
            heading += (rng.f64() - 0.5) * if last % 600 < 200 { 6.0 } else { 0.8 };
            walk.push([walk[last][0] + heading.cos(), walk[last][1] + heading.sin()]);
        }
        let whole = Spanner::new(&walk, 3.5, 1.1);
        let mut bypassed = whole.clone();
        bypassed.bypass(|point| point % 50 == 0);
        let needed = (0..walk.len()).step_by(50);
        for source in needed.clone() {
            let (before, after) = (ways_from(&whole, source), ways_from(&bypassed, source));
            assert!(needed.clone().all(|to| (before[to] - after[to]).abs() < 1e-9));
        }
        let links: usize = bypassed.edges.iter().map(Vec::len).sum();
        assert!(links < 10 * needed.len(), "{links}");
    }
}
