//! One pair of the Euclidean WSPD, found without the others and without the tree.

use super::box_tree::{Item, Node, are_separated, halves, is_single, splits_first};

/// The sets of the pair of [`euclidean_wspd`](super::euclidean_wspd) that covers two different
/// points, in the order of those.
pub(crate) fn pair_holding<const D: usize>(
    points: &[[f64; D]],
    ends: [usize; 2],
    epsilon: f64,
) -> [Vec<usize>; 2] {
    let mut items: Vec<_> = points.iter().copied().zip(0..).collect();
    let root = Node::leaf(0..items.len(), items.iter().copied());
    let mut pair = [root.clone(), root];
    while pair[0].members == pair[1].members && !is_single(&pair[0]) {
        let children = halves(&mut items, &pair[0]);
        pair = ends.map(|end| holding(&items, children.clone(), end));
    }
    let [early_side, late_side] =
        if pair[1].members.start < pair[0].members.start { [1, 0] } else { [0, 1] };
    while !are_separated(&pair[0], &pair[1], epsilon) {
        let side = if splits_first([&pair[early_side], &pair[late_side]], is_single) {
            early_side
        } else {
            late_side
        };
        let children = halves(&mut items, &pair[side]);
        pair[side] = holding(&items, children, ends[side]);
    }
    pair.map(|node| items[node.members].iter().map(|&(_, index)| index).collect())
}

fn holding<const D: usize>(items: &[Item<D>], [a, b]: [Node<D>; 2], point: usize) -> Node<D> {
    if items[a.members.clone()].iter().any(|&(_, index)| index == point) { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::euclidean_wspd;

    fn sorted(set: impl Into<Vec<usize>>) -> Vec<usize> {
        let mut set = set.into();
        set.sort_unstable();
        set
    }

    #[test]
    fn the_pair_found_alone_is_the_one_in_the_whole_decomposition() {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut points: Vec<_> = (0..120).map(|_| [rng.f64().powi(4), rng.f64().powi(4)]).collect();
        points.extend_from_within(..20);
        for (a, b) in euclidean_wspd(&points, 0.5).unwrap().pairs() {
            let found = pair_holding(&points, [b[0], a[a.len() - 1]], 0.5);
            assert_eq!(found.map(sorted), [b, a].map(sorted));
        }
    }
}
