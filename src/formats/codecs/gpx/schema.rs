//! Puts the children of a GPX element into the order of the GPX 1.1 schema.
//! What has no place there moves into `extensions`.

use super::namespaces::{Namespaces, OTHER};
use super::normalise::{Value, normalise};
use super::upgrade;
use crate::formats::reading::Builder;
use crate::formats::xml::{Element, Node};

/// Each list leaves out `extensions`, which comes last.
const POINT: &[&str] = &[
    "ele",
    "time",
    "magvar",
    "geoidheight",
    "name",
    "cmt",
    "desc",
    "src",
    "link",
    "sym",
    "type",
    "fix",
    "sat",
    "hdop",
    "vdop",
    "pdop",
    "ageofdgpsdata",
    "dgpsid",
];
const LINE: &[&str] = &["name", "cmt", "desc", "src", "link", "number", "type"];
pub(super) const METADATA: &[&str] =
    &["name", "desc", "author", "copyright", "link", "time", "keywords", "bounds"];

/// The kinds of element whose children are arranged.
#[derive(Clone, Copy)]
pub(super) enum Parent {
    Point,
    Line,
    Metadata,
    /// The root or a segment: once their points are read, they hold only extensions.
    Other,
}

/// Rearranges the children of `parent`, whose names are already tidy.
pub(super) fn arrange(
    parent: &mut Element,
    kind: Parent,
    names: &mut Namespaces,
    builder: &mut Builder,
) {
    let order = match kind {
        Parent::Point => {
            upgrade::link(parent);
            upgrade::motion(parent, names);
            POINT
        }
        Parent::Line => {
            upgrade::link(parent);
            LINE
        }
        Parent::Metadata => {
            upgrade::link(parent);
            upgrade::author(parent);
            METADATA
        }
        Parent::Other => &[],
    };
    let mut children =
        Children { order, ranked: Vec::new(), extensions: Element::new("extensions") };
    for node in std::mem::take(&mut parent.children) {
        match node {
            Node::Element(child) => children.add(child, builder),
            Node::Text(_) if node.is_blank() => {}
            Node::Text(text) => children.add(Element::new("text").with_text(text), builder),
            Node::Comment(_) => children.add_comment(node),
        }
    }
    parent.children = children.in_order();
}

struct Children<'a> {
    order: &'static [&'static str],
    /// Each with its place in `order`.
    ranked: Vec<(usize, Node<'a>)>,
    extensions: Element<'a>,
}

impl<'a> Children<'a> {
    fn add(&mut self, mut child: Element<'a>, builder: &mut Builder) {
        let is_foreign = child.name.contains(':') || child.attribute("xmlns").is_some();
        if is_foreign {
            self.extensions.children.push(Node::Element(child));
            return;
        }
        if child.name == "extensions" {
            // Its own declarations must still hold when several are merged into one.
            self.extensions.absorb(child);
            return;
        }
        let Some(rank) = self.free_rank(&child.name) else { return self.set_aside(child) };
        let name = self.order[rank];
        match normalise(&mut child, name, builder) {
            Value::Valid => {
                child.name = name.into();
                self.ranked.push((rank, Node::Element(child)));
            }
            Value::Blank => {}
            Value::Invalid => self.set_aside(child),
        }
    }

    /// A comment stays behind the element that it follows.
    fn add_comment(&mut self, comment: Node<'a>) {
        let rank = self.ranked.last().map_or(0, |&(rank, _)| rank);
        self.ranked.push((rank, comment));
    }

    /// `None` if the schema has no such element, or no second one.
    fn free_rank(&self, name: &str) -> Option<usize> {
        let rank = self.order.iter().position(|known| name.eq_ignore_ascii_case(known))?;
        let may_repeat = self.order[rank] == "link";
        let takes_it =
            |(own, node): &(usize, Node)| *own == rank && matches!(node, Node::Element(_));
        (may_repeat || !self.ranked.iter().any(takes_it)).then_some(rank)
    }

    fn set_aside(&mut self, child: Element<'a>) {
        self.extensions.children.push(Node::Element(child.with_attribute("xmlns", OTHER)));
    }

    fn in_order(mut self) -> Vec<Node<'a>> {
        self.ranked.sort_by_key(|&(rank, _)| rank);
        let mut nodes: Vec<_> = self.ranked.into_iter().map(|(_, node)| node).collect();
        if !self.extensions.children.is_empty() {
            nodes.push(Node::Element(self.extensions));
        }
        nodes
    }
}
