//! A binary tree of boxes, and the lazy walk over pairs of its nodes on which every Euclidean
//! WSPD here is built.

use std::ops::Range;

use super::point::Bounds;

#[derive(Clone, Debug)]
pub(super) struct Node<const D: usize> {
    pub bounds: Bounds<D>,
    /// At least the diameter of the node's points.
    pub diameter: f64,
    /// Where the node's points stand in [`BoxTree::order`].
    pub members: Range<usize>,
    /// The least and the greatest index among the node's points.
    pub first: usize,
    pub last: usize,
    /// The second child follows the first. Zero in a leaf, since the root is nobody's child.
    first_child: usize,
}

/// A point with its index. Moving the two together keeps the reads sequential.
pub(super) type Item<const D: usize> = ([f64; D], usize);

impl<const D: usize> Node<D> {
    fn unmeasured(members: Range<usize>) -> Self {
        Self { bounds: Bounds::EMPTY, diameter: 0.0, members, first: 0, last: 0, first_child: 0 }
    }

    /// A node without children, whose `members` are these items.
    pub(super) fn leaf(members: Range<usize>, items: impl Iterator<Item = Item<D>>) -> Self {
        let (mut bounds, mut first, mut last) = (Bounds::EMPTY, usize::MAX, 0);
        for (point, index) in items {
            bounds = bounds.union(&Bounds::at(point));
            first = first.min(index);
            last = last.max(index);
        }
        Self { bounds, diameter: bounds.diagonal(), members, first, last, first_child: 0 }
    }

    fn parent(first_child: usize, a: &Self, b: &Self) -> Self {
        let bounds = a.bounds.union(&b.bounds);
        Self {
            bounds,
            diameter: bounds.diagonal(),
            members: a.members.start..b.members.end,
            first: a.first.min(b.first),
            last: a.last.max(b.last),
            first_child,
        }
    }

    pub(super) fn children(&self) -> Option<[usize; 2]> {
        (self.first_child != 0).then_some([self.first_child, self.first_child + 1])
    }

    pub(super) fn is_leaf(&self) -> bool {
        self.first_child == 0
    }
}

/// Node 0 is the root, and children come after their parent. No points, no nodes.
#[derive(Clone, Debug)]
pub(super) struct BoxTree<const D: usize> {
    pub nodes: Vec<Node<D>>,
    pub order: Vec<usize>,
}

/// What a walk does with a pair of nodes.
pub(super) enum Visit {
    /// Leave the pair: it is well separated, or of no interest.
    Done,
    /// Visit the children of the wider node, each with the other node.
    Split,
    /// End the whole walk.
    Stop,
}

pub(super) fn are_separated<const D: usize>(a: &Node<D>, b: &Node<D>, epsilon: f64) -> bool {
    a.diameter.max(b.diameter) <= epsilon * a.bounds.gap(&b.bounds)
}

pub(super) fn is_single<const D: usize>(node: &Node<D>) -> bool {
    node.members.len() == 1
}

/// Whether the first of two nodes is the one to split: the wider, of those that are not leaves.
pub(super) fn splits_first<const D: usize>(
    [a, b]: [&Node<D>; 2],
    is_leaf: impl Fn(&Node<D>) -> bool,
) -> bool {
    !is_leaf(a) && (a.diameter >= b.diameter || is_leaf(b))
}

impl<const D: usize> BoxTree<D> {
    /// The fair-split tree: each box is halved across its longest side, down to single points.
    pub(super) fn fair_split(points: &[[f64; D]]) -> Self {
        let mut items: Vec<_> = points.iter().copied().zip(0..).collect();
        let nodes = fair_split_nodes(&mut items, 1);
        Self { nodes, order: items.into_iter().map(|(_, index)| index).collect() }
    }

    /// A tree over runs of consecutive points, built in linear time. On a curve of bounded
    /// dilation, runs are as compact as the boxes of a fair split.
    pub(super) fn along_curve(points: &[[f64; D]], leaf_size: usize) -> Self {
        let mut nodes = split_down(points.len(), leaf_size, |members| members.len() / 2);
        measure_up(&mut nodes, |index| (points[index], index));
        Self { nodes, order: (0..points.len()).collect() }
    }

    /// Walks pairs of nodes that together cover each pair of this tree's points once.
    pub(super) fn walk_within(&self, mut visit: impl FnMut(usize, usize) -> Visit) {
        let mut stack = Vec::new();
        // Small nodes first: close pairs have the large ratios that let a search prune.
        for [a, b] in self.nodes.iter().rev().filter_map(Node::children) {
            stack.push((a, b));
            if !self.walk(self, &mut stack, &mut visit) {
                return;
            }
        }
    }

    /// Walks pairs of nodes that together cover each pair of one point from each tree once.
    pub(super) fn walk_across(&self, other: &Self, mut visit: impl FnMut(usize, usize) -> Visit) {
        if !self.nodes.is_empty() && !other.nodes.is_empty() {
            self.walk(other, &mut vec![(0, 0)], &mut visit);
        }
    }

    /// Returns whether the walk ran to its end.
    fn walk(
        &self,
        other: &Self,
        stack: &mut Vec<(usize, usize)>,
        visit: &mut impl FnMut(usize, usize) -> Visit,
    ) -> bool {
        while let Some((a, b)) = stack.pop() {
            match visit(a, b) {
                Visit::Done => {}
                Visit::Stop => return false,
                Visit::Split => {
                    let (node_a, node_b) = (&self.nodes[a], &other.nodes[b]);
                    let splits_a = splits_first([node_a, node_b], Node::is_leaf);
                    match (node_a.children(), node_b.children()) {
                        (Some([early, late]), _) if splits_a => {
                            stack.extend([(late, b), (early, b)]);
                        }
                        (_, Some([early, late])) => stack.extend([(a, early), (a, late)]),
                        _ => {}
                    }
                }
            }
        }
        true
    }
}

/// The nodes of a fair split, down to leaves of this size. `items` are left in their order.
pub(super) fn fair_split_nodes<const D: usize>(
    items: &mut [Item<D>],
    leaf_size: usize,
) -> Vec<Node<D>> {
    let mut nodes = split_down(items.len(), leaf_size, |members| halve_box(&mut items[members]));
    measure_up(&mut nodes, |member| items[member]);
    nodes
}

fn measure_up<const D: usize>(nodes: &mut [Node<D>], item: impl Fn(usize) -> Item<D>) {
    for id in (0..nodes.len()).rev() {
        let members = nodes[id].members.clone();
        nodes[id] = match nodes[id].children() {
            Some([a, b]) => Node::parent(a, &nodes[a], &nodes[b]),
            None => Node::leaf(members.clone(), members.map(&item)),
        };
    }
}

/// `split` rearranges a range of members and says how many go to the first child.
fn split_down<const D: usize>(
    count: usize,
    leaf_size: usize,
    mut split: impl FnMut(Range<usize>) -> usize,
) -> Vec<Node<D>> {
    let mut nodes = Vec::with_capacity(2 * count / leaf_size);
    // A stack of our own, because a huge spread makes the tree thousands of levels deep.
    let mut pending = Vec::new();
    if count > 0 {
        nodes.push(Node::unmeasured(0..count));
        pending.push(0);
    }
    while let Some(id) = pending.pop() {
        let members = nodes[id].members.clone();
        if members.len() > leaf_size {
            let middle = members.start + split(members.clone());
            nodes[id].first_child = nodes.len();
            pending.extend([nodes.len() + 1, nodes.len()]);
            nodes.extend([members.start..middle, middle..members.end].map(Node::unmeasured));
        }
    }
    nodes
}

/// The children that a fair split gives a node of two points or more, without storing them.
pub(super) fn halves<const D: usize>(items: &mut [Item<D>], node: &Node<D>) -> [Node<D>; 2] {
    let Range { start, end } = node.members;
    let middle = start + halve_box(&mut items[start..end]);
    let child = |members: Range<usize>| Node::leaf(members.clone(), items[members].iter().copied());
    [child(start..middle), child(middle..end)]
}

/// Puts the items in the lower half of their box first, and counts them.
fn halve_box<const D: usize>(items: &mut [Item<D>]) -> usize {
    let Bounds { low, high } = Bounds::around(items.iter().map(|item| item.0));
    let side = |axis: usize| high[axis] - low[axis];
    let longest = (0..D).max_by(|&a, &b| side(a).total_cmp(&side(b)));
    let Some(axis) = longest.filter(|&axis| side(axis) > 0.0) else {
        return items.len() / 2;
    };
    let middle = low[axis].midpoint(high[axis]).max(low[axis].next_up());
    let mut below = 0;
    for index in 0..items.len() {
        if items[index].0[axis] < middle {
            items.swap(below, index);
            below += 1;
        }
    }
    below
}
