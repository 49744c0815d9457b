//! A small part of an XML document, held as a tree.

use std::borrow::Cow;

use super::escape::{escape, is_forbidden};

#[derive(Clone, Debug)]
pub(crate) enum Node<'a> {
    Element(Element<'a>),
    Text(Cow<'a, str>),
    Comment(&'a str),
}

#[derive(Clone, Debug)]
pub(crate) struct Element<'a> {
    /// With its prefix.
    pub name: Cow<'a, str>,
    pub attributes: Vec<(Cow<'a, str>, Cow<'a, str>)>,
    pub children: Vec<Node<'a>>,
    pub offset: usize,
}

pub(crate) fn local_name(name: &str) -> &str {
    name.rsplit_once(':').map_or(name, |(_, local)| local)
}

impl<'a> Element<'a> {
    pub(crate) fn new(name: impl Into<Cow<'a, str>>) -> Self {
        Self { name: name.into(), attributes: Vec::new(), children: Vec::new(), offset: 0 }
    }

    pub(crate) fn with_text(mut self, text: impl Into<Cow<'a, str>>) -> Self {
        self.set_text(text);
        self
    }

    /// Replaces all that the element holds.
    pub(crate) fn set_text(&mut self, text: impl Into<Cow<'a, str>>) {
        self.children = vec![Node::Text(text.into())];
    }

    pub(crate) fn with_child(mut self, child: Self) -> Self {
        self.children.push(Node::Element(child));
        self
    }

    pub(crate) fn with_attribute(mut self, key: &'a str, value: impl Into<Cow<'a, str>>) -> Self {
        self.attributes.push((key.into(), value.into()));
        self
    }

    /// Takes over the children of `other`, and the attributes that this one lacks.
    pub(crate) fn absorb(&mut self, mut other: Self) {
        other.attributes.retain(|(key, _)| self.attribute(key).is_none());
        self.attributes.append(&mut other.attributes);
        self.children.append(&mut other.children);
    }

    pub(crate) fn local_name(&self) -> &str {
        local_name(&self.name)
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_ref())
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            _ => None,
        })
    }

    pub(crate) fn elements_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        self.children.iter_mut().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            _ => None,
        })
    }

    pub(crate) fn has_elements(&self) -> bool {
        self.elements().next().is_some()
    }

    pub(crate) fn child(&self, local_name: &str) -> Option<&Self> {
        self.elements().find(|child| child.local_name() == local_name)
    }

    pub(crate) fn child_text(&self, local_name: &str) -> Option<Cow<'a, str>> {
        self.child(local_name).map(Self::text)
    }

    /// Calls `visit` on every element below this one.
    pub(crate) fn descend(&self, visit: &mut impl FnMut(&Self)) {
        for child in self.elements() {
            visit(child);
            child.descend(visit);
        }
    }

    pub(crate) fn descend_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        for child in self.elements_mut() {
            visit(child);
            child.descend_mut(visit);
        }
    }

    /// All the text inside, at any depth.
    pub(crate) fn text(&self) -> Cow<'a, str> {
        let of_node = |node: &Node<'a>| match node {
            Node::Text(text) => text.clone(),
            Node::Element(element) => element.text(),
            Node::Comment(_) => "".into(),
        };
        match self.children.as_slice() {
            [only] => of_node(only),
            all => all.iter().map(of_node).collect::<String>().into(),
        }
    }

    /// Writes the start tag without its closing bracket.
    fn write_name_and_attributes(&self, out: &mut String) {
        out.extend(["<", &self.name]);
        for (key, value) in &self.attributes {
            out.extend([" ", key, "=\"", &escape(value), "\""]);
        }
    }

    /// Writes the start tag and the children, and leaves the element open.
    pub(crate) fn write_opening(&self, out: &mut String) {
        self.write_name_and_attributes(out);
        out.push('>');
        for child in &self.children {
            child.write(out);
        }
    }

    pub(crate) fn write(&self, out: &mut String) {
        if self.children.is_empty() {
            self.write_name_and_attributes(out);
            out.push_str("/>");
        } else {
            self.write_opening(out);
            out.extend(["</", &self.name, ">"]);
        }
    }
}

impl Node<'_> {
    pub(crate) fn is_blank(&self) -> bool {
        matches!(self, Self::Text(text) if text.trim().is_empty())
    }
    pub(crate) fn write(&self, out: &mut String) {
        match self {
            Self::Element(element) => element.write(out),
            Self::Text(text) => out.push_str(&escape(text)),
            Self::Comment(text) => {
                // A comment may neither hold two hyphens in a row nor end in one.
                let text =
                    text.replace("--", "- -").replace("--", "- -").replace(is_forbidden, " ");
                out.extend(["<!--", &text, if text.ends_with('-') { " -->" } else { "-->" }]);
            }
        }
    }
}
