//! The fair-split tree in a third of the memory, for a search that keeps no pairs.
//!
//! Most nodes hold a handful of points. Those are not stored, but split again whenever a walk comes
//! to them. The nodes, and the order of the walk, are those of the whole tree.

use super::box_tree::{Node, Visit, halve_box, split_down};
use super::point::Bounds;

/// The children of a node with more points than this are stored.
const SMALL: usize = 12;

pub(super) struct LeanTree<const D: usize> {
    /// Each point with its index, in the order of the tree.
    items: Vec<([f64; D], usize)>,
    large: Vec<Node<D>>,
}

impl<const D: usize> LeanTree<D> {
    pub(super) fn fair_split(points: impl Iterator<Item = [f64; D]>) -> Self {
        let mut items: Vec<_> = points.zip(0..).collect();
        let mut large = split_down(items.len(), SMALL, |members| halve_box(&mut items[members]));
        for id in (0..large.len()).rev() {
            let (bounds, first, last) =
                match large[id].children().map(|ids| ids.map(|child| &large[child])) {
                    Some([a, b]) => {
                        (a.bounds.union(&b.bounds), a.first.min(b.first), a.last.max(b.last))
                    }
                    None => extent(&items[large[id].members.clone()]),
                };
            large[id].measure(bounds, first, last);
        }
        Self { items, large }
    }

    fn children(&mut self, node: &Node<D>) -> Option<[Node<D>; 2]> {
        if let Some(stored) = node.children() {
            return Some(stored.map(|id| self.large[id].clone()));
        }
        let all = Some(node.members.clone()).filter(|members| members.len() > 1)?;
        let middle = all.start + halve_box(&mut self.items[all.clone()]);
        Some([all.start..middle, middle..all.end].map(|members| {
            let (bounds, first, last) = extent(&self.items[members.clone()]);
            let mut child = Node::unmeasured(members);
            child.measure(bounds, first, last);
            child
        }))
    }

    /// Walks pairs of nodes that together cover each pair of points once, small nodes first.
    pub(super) fn walk_within(&mut self, mut visit: impl FnMut(&Node<D>, &Node<D>) -> Visit) {
        enum Step<const D: usize> {
            Below(Node<D>),
            Across(Node<D>),
            Pair(Node<D>, Node<D>),
        }
        let Some(root) = self.large.first() else { return };
        let mut steps = vec![Step::Across(root.clone()), Step::Below(root.clone())];
        while let Some(step) = steps.pop() {
            match step {
                Step::Below(node) => {
                    let inner = self
                        .children(&node)
                        .into_iter()
                        .flatten()
                        .filter(|child| child.members.len() > 1);
                    steps.extend(inner.clone().map(Step::Across).chain(inner.map(Step::Below)));
                }
                Step::Across(node) => {
                    steps.extend(self.children(&node).map(|[a, b]| Step::Pair(a, b)))
                }
                Step::Pair(a, b) => match visit(&a, &b) {
                    Visit::Done => {}
                    Visit::Stop => return,
                    Visit::Split
                        if a.members.len() > 1
                            && (a.diameter >= b.diameter || b.members.len() == 1) =>
                    {
                        let children = self.children(&a).into_iter().flatten().rev();
                        steps.extend(children.map(|child| Step::Pair(child, b.clone())));
                    }
                    Visit::Split => {
                        let children = self.children(&b).into_iter().flatten();
                        steps.extend(children.map(|child| Step::Pair(a.clone(), child)));
                    }
                },
            }
        }
    }
}

/// The box of some points, and their least and greatest index.
fn extent<const D: usize>(items: &[([f64; D], usize)]) -> (Bounds<D>, usize, usize) {
    let indices = || items.iter().map(|item| item.1);
    (
        Bounds::around(items.iter().map(|item| item.0)),
        indices().min().unwrap_or(0),
        indices().max().unwrap_or(0),
    )
}

#[cfg(test)]
mod tests {
    use super::super::box_tree::BoxTree;
    use super::super::wspd::are_separated;
    use super::*;

    #[test]
    fn it_is_walked_just_as_the_whole_tree_is() {
        let mut rng = fastrand::Rng::with_seed(6);
        let points: Vec<_> =
            (0..400).map(|_| [0; 2].map(|_| f64::from(rng.u8(..40)).powi(2))).collect();
        let (mut whole, mut lean) = (Vec::new(), Vec::new());
        let note = |seen: &mut Vec<_>, a: &Node<2>, b: &Node<2>| {
            seen.push([a.first, a.last, b.first, b.last]);
            if are_separated(a, b, 0.5) { Visit::Done } else { Visit::Split }
        };
        let tree = BoxTree::fair_split(&points);
        tree.walk_within(|a, b| note(&mut whole, &tree.nodes[a], &tree.nodes[b]));
        LeanTree::fair_split(points.into_iter()).walk_within(|a, b| note(&mut lean, a, b));
        assert!(whole.len() > 1000 && whole == lean);
    }
}
