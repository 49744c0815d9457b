//! Gives the elements of GPX 1.0 their 1.1 forms.

use super::namespaces::{Namespaces, TRACK_POINT_V2};
use crate::formats::xml::{Element, Node};

/// Where GPX 1.0 had these, 1.1 has `link` and `author`.
pub(super) const RETIRED: &[&str] = &["url", "urlname", "email"];

/// Replaces `url` and `urlname` with a `link`.
pub(super) fn link(parent: &mut Element) {
    let Some(address) = take_text(parent, "url") else { return };
    let mut link = Element::new("link").with_attribute("href", address);
    if let Some(title) = take_text(parent, "urlname") {
        link = link.with_child(Element::new("text").with_text(title));
    }
    parent.children.push(Node::Element(link));
}

/// Replaces an `author` that is only text, and `email`, with an `author` that holds both.
pub(super) fn author(metadata: &mut Element) {
    let mut author = Element::new("author");
    if let Some(name) = take_text(metadata, "author") {
        author = author.with_child(Element::new("name").with_text(name));
    }
    let address = metadata.child_text("email").unwrap_or_default();
    if let Some((id, domain)) = address.trim().split_once('@') {
        take_text(metadata, "email");
        let email = Element::new("email").with_attribute("id", id.to_owned());
        author = author.with_child(email.with_attribute("domain", domain.to_owned()));
    }
    if !author.children.is_empty() {
        metadata.children.push(Node::Element(author));
    }
}

/// Moves `speed` and `course` into Garmin's extension.
pub(super) fn motion(point: &mut Element, names: &mut Namespaces) {
    let speed = take_text(point, "speed");
    let course = take_text(point, "course");
    if speed.is_none() && course.is_none() {
        return;
    }
    let prefix = names.prefix_for(TRACK_POINT_V2, "gpxtpx");
    let named = |name: &str| Element::new(format!("{prefix}:{name}"));
    let mut extension = named("TrackPointExtension");
    for (name, value) in [("speed", speed), ("course", course)] {
        if let Some(value) = value {
            extension = extension.with_child(named(name).with_text(value));
        }
    }
    point.children.push(Node::Element(extension));
}

/// Removes the first child with this name that holds nothing but text. Returns that, unless blank.
fn take_text(parent: &mut Element, name: &str) -> Option<String> {
    for (at, node) in parent.children.iter().enumerate() {
        let Node::Element(child) = node else { continue };
        if child.name == name && child.attributes.is_empty() && !child.has_elements() {
            let text = child.text().trim().to_owned();
            parent.children.remove(at);
            return (!text.is_empty()).then_some(text);
        }
    }
    None
}
