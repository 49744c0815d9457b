//! The fair-split tree in a third of the memory, for a search that keeps no pairs.
//!
//! Most nodes hold a handful of points. Those are not stored, but split again whenever a walk comes
//! to them. The nodes, and the order of the walk, are those of the whole tree.

use super::box_tree::{Item, Node, Visit, fair_split_nodes, halves, is_single, splits_first};

/// The children of a node with more points than this are stored.
const SMALL: usize = 12;

/// What walks a [`LeanTree`].
pub(super) trait Walker<const D: usize> {
    /// Whether the pairs among these few points are worth a visit.
    fn enters(&self, node: &Node<D>, items: &[Item<D>]) -> bool;
    fn visit(&mut self, a: &Node<D>, b: &Node<D>) -> Visit;
}

pub(super) struct LeanTree<const D: usize> {
    /// In the order of the tree.
    items: Vec<Item<D>>,
    stored: Vec<Node<D>>,
}

/// What a walk has yet to cover.
enum Step<const D: usize> {
    /// The pairs within each child of the node.
    Below(Node<D>),
    /// The pairs of one point from each child.
    Across(Node<D>),
}

impl<const D: usize> LeanTree<D> {
    pub(super) fn fair_split(points: &[[f64; D]]) -> Self {
        let mut items: Vec<_> = points.iter().copied().zip(0..).collect();
        let stored = fair_split_nodes(&mut items, SMALL);
        Self { items, stored }
    }

    /// `node` must have two points or more.
    fn children(&mut self, node: &Node<D>) -> [Node<D>; 2] {
        match node.children() {
            Some([a, b]) => [self.stored[a].clone(), self.stored[b].clone()],
            None => halves(&mut self.items, node),
        }
    }

    /// Walks pairs of nodes that together cover each pair of points once, small nodes first.
    pub(super) fn walk_within(&mut self, walker: &mut impl Walker<D>) {
        let Some(root) = self.stored.first().filter(|root| !is_single(root)) else { return };
        let mut steps = vec![Step::Across(root.clone()), Step::Below(root.clone())];
        let mut pairs = Vec::new();
        while let Some(step) = steps.pop() {
            match step {
                Step::Below(node) => {
                    let children = self.children(&node);
                    let inner = children.map(|child| self.if_entered(child, walker));
                    steps.extend(inner.iter().flatten().cloned().map(Step::Across));
                    steps.extend(inner.into_iter().flatten().map(Step::Below));
                }
                Step::Across(node) => {
                    pairs.push(self.children(&node));
                    if !self.walk(&mut pairs, walker) {
                        return;
                    }
                }
            }
        }
    }

    fn if_entered(&self, node: Node<D>, walker: &impl Walker<D>) -> Option<Node<D>> {
        let items = &self.items[node.members.clone()];
        let enters = items.len() > SMALL || (items.len() > 1 && walker.enters(&node, items));
        enters.then_some(node)
    }

    /// Returns whether the walk ran to its end.
    fn walk(&mut self, pairs: &mut Vec<[Node<D>; 2]>, walker: &mut impl Walker<D>) -> bool {
        while let Some([a, b]) = pairs.pop() {
            match walker.visit(&a, &b) {
                Visit::Stop => return false,
                Visit::Split if splits_first([&a, &b], is_single) => {
                    let [early, late] = self.children(&a);
                    pairs.extend([[late, b.clone()], [early, b]]);
                }
                Visit::Split if !is_single(&b) => {
                    let [early, late] = self.children(&b);
                    pairs.extend([[a.clone(), early], [a, late]]);
                }
                Visit::Split | Visit::Done => {}
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::super::box_tree::{BoxTree, are_separated};
    use super::*;

    /// Notes the pairs that a decomposition visits.
    #[derive(Default, PartialEq)]
    struct Visits(Vec<[usize; 4]>);

    impl Walker<2> for Visits {
        fn enters(&self, _: &Node<2>, _: &[Item<2>]) -> bool {
            true
        }

        fn visit(&mut self, a: &Node<2>, b: &Node<2>) -> Visit {
            self.0.push([a.first, a.last, b.first, b.last]);
            if are_separated(a, b, 0.5) { Visit::Done } else { Visit::Split }
        }
    }

    #[test]
    fn it_is_walked_just_as_the_whole_tree_is() {
        let mut rng = fastrand::Rng::with_seed(6);
        let mut coordinate = || f64::from(rng.u8(..40)).powi(2);
        let points: Vec<_> = (0..400).map(|_| [coordinate(), coordinate()]).collect();
        let (mut whole, mut lean) = (Visits::default(), Visits::default());
        let tree = BoxTree::fair_split(&points);
        tree.walk_within(|a, b| whole.visit(&tree.nodes[a], &tree.nodes[b]));
        LeanTree::fair_split(&points).walk_within(&mut lean);
        assert!(whole.0.len() > 1000 && whole == lean);
    }
}
