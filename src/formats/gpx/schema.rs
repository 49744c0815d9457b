//! Puts the children of a GPX element into the order and the forms of the GPX 1.1 schema.
//! What has no place there moves into `extensions`.

use super::namespaces::{Namespaces, OTHER, TRACK_POINT_V2};
use crate::formats::builder::{Builder, Oddity};
use crate::formats::xml::{Element, Node};
use crate::formats::{dates, text};
use crate::track::time;

/// Each list leaves out `extensions`, which comes last.
pub(super) const POINT: &[&str] = &[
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
pub(super) const LINE: &[&str] = &["name", "cmt", "desc", "src", "link", "number", "type"];
pub(super) const METADATA: &[&str] =
    &["name", "desc", "author", "copyright", "link", "time", "keywords", "bounds"];
/// Where GPX 1.0 had these, 1.1 has `link` and `author`.
pub(super) const RETIRED: &[&str] = &["url", "urlname", "email"];

pub(super) fn is_decimal(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    let points = digits.iter().filter(|&&c| c == b'.').count();
    points <= 1 && digits.len() > points && digits.iter().all(|&c| c.is_ascii_digit() || c == b'.')
}

/// Rearranges the children of `parent`, whose names are already tidy.
pub(super) fn arrange(
    parent: &mut Element,
    order: &[&str],
    names: &mut Namespaces,
    builder: &mut Builder,
) {
    upgrade(parent, order, names);
    let mut extensions = Element::new("extensions");
    let mut ranked: Vec<(usize, Node)> = Vec::new();
    for node in std::mem::take(&mut parent.children) {
        let mut child = match node {
            Node::Element(child) => child,
            Node::Text(text) if text.trim().is_empty() => continue,
            Node::Text(text) => Element::new("text").with_text(text),
            Node::Comment(_) => {
                ranked.push((ranked.last().map_or(0, |before| before.0), node));
                continue;
            }
        };
        let is_foreign = child.name.contains(':') || child.attribute("xmlns").is_some();
        if !is_foreign && child.name == "extensions" {
            // Its own declarations must still hold when several are merged into one.
            child.attributes.retain(|(key, _)| extensions.attribute(key).is_none());
            extensions.attributes.append(&mut child.attributes);
            extensions.children.append(&mut child.children);
            continue;
        }
        let rank =
            order.iter().position(|name| !is_foreign && child.name.eq_ignore_ascii_case(name));
        let is_taken =
            |rank: usize| ranked.iter().any(|r| r.0 == rank && matches!(r.1, Node::Element(_)));
        if let Some(rank) = rank.filter(|&rank| order[rank] == "link" || !is_taken(rank)) {
            match normalise(&mut child, order[rank], builder) {
                Value::Valid => {
                    child.name = order[rank].to_owned().into();
                    ranked.push((rank, Node::Element(child)));
                    continue;
                }
                Value::Blank => continue,
                Value::Invalid => {}
            }
        }
        extensions = extensions.with_child(if is_foreign {
            child
        } else {
            child.with_attribute("xmlns", OTHER)
        });
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    parent.children.extend(ranked.into_iter().map(|(_, node)| node));
    if !extensions.children.is_empty() {
        parent.children.push(Node::Element(extensions));
    }
}

enum Value {
    Valid,
    Blank,
    Invalid,
}

fn normalise(child: &mut Element, name: &str, builder: &mut Builder) -> Value {
    let whole = child.text();
    let raw = whole.trim();
    let (text, failure) = match name {
        "ele" | "magvar" | "geoidheight" | "hdop" | "vdop" | "pdop" | "ageofdgpsdata" => {
            let rewritten = || text::number(raw).map(|number| number.to_string());
            match text::number(raw)
                .filter(|degrees| name == "magvar" && !(0.0..360.0).contains(degrees))
            {
                Some(degrees) => {
                    (Some((degrees.rem_euclid(360.0) % 360.0).to_string()), Oddity::BAD_NUMBER)
                }
                None => (
                    is_decimal(raw.as_bytes()).then(|| raw.to_owned()).or_else(rewritten),
                    Oddity::BAD_NUMBER,
                ),
            }
        }
        "sat" | "dgpsid" | "number" => {
            let whole_number = text::number(raw).filter(|n| *n >= 0.0 && n.fract() == 0.0);
            (whole_number.map(|number| number.abs().to_string()), Oddity::BAD_NUMBER)
        }
        "time" => {
            let rewritten = || dates::parse_unambiguous(raw).map(time::format);
            (time::parse_strict(raw).map(|_| raw.to_owned()).or_else(rewritten), Oddity::BAD_TIME)
        }
        "fix" => {
            let known = ["none", "2d", "3d", "dgps", "pps"]
                .into_iter()
                .find(|f| f.eq_ignore_ascii_case(raw));
            (known.map(Into::into), Oddity::of("kind", "of fix not known"))
        }
        "link" | "author" | "copyright" => {
            let order = ["name", "email", "link", "text", "type", "year", "license"];
            child
                .children
                .retain(|node| !matches!(node, Node::Text(text) if text.trim().is_empty()));
            child.children.sort_by_key(|node| match node {
                Node::Element(part) => order.iter().position(|name| part.name == *name),
                _ => None,
            });
            let required = match name {
                "link" => Some("href"),
                "copyright" => Some("author"),
                _ => None,
            };
            if let Some(key) = required.filter(|key| child.attribute(key).is_none()) {
                let value =
                    if child.elements().next().is_none() { raw.to_owned() } else { String::new() };
                child.children.retain(|node| !matches!(node, Node::Text(_)));
                child.attributes.push((key.into(), value.into()));
            }
            return Value::Valid;
        }
        "bounds" => {
            let has = |key: &str| {
                child
                    .attributes
                    .iter()
                    .any(|(own, value)| own == key && is_decimal(value.as_bytes()))
            };
            let is_valid = child.attributes.len() == 4
                && ["minlat", "minlon", "maxlat", "maxlon"].into_iter().all(has);
            return if is_valid { Value::Valid } else { Value::Invalid };
        }
        _ => return Value::Valid,
    };
    match text {
        Some(text) => child.children = vec![Node::Text(text.into())],
        None if raw.is_empty() => return Value::Blank,
        None => {
            builder.note(failure, child.offset);
            return Value::Invalid;
        }
    }
    Value::Valid
}

/// Gives the elements of GPX 1.0 their 1.1 forms.
fn upgrade(parent: &mut Element, order: &[&str], names: &mut Namespaces) {
    let mut added = Vec::new();
    if order.contains(&"link")
        && let Some(address) = take_text(parent, "url")
    {
        let mut link = Element::new("link").with_attribute("href", address);
        if let Some(title) = take_text(parent, "urlname") {
            link = link.with_child(Element::new("text").with_text(title));
        }
        added.push(link);
    }
    if order == METADATA {
        let mut author = Element::new("author");
        if let Some(name) = take_text(parent, "author") {
            author = author.with_child(Element::new("name").with_text(name));
        }
        let address = parent.child_text("email").unwrap_or_default();
        if let Some((id, domain)) = address.trim().split_once('@') {
            take_text(parent, "email");
            let email = Element::new("email").with_attribute("id", id.to_owned());
            author = author.with_child(email.with_attribute("domain", domain.to_owned()));
        }
        added.extend(Some(author).filter(|author| !author.children.is_empty()));
    }
    if order == POINT {
        let motion = ["speed", "course"].map(|name| Some((name, take_text(parent, name)?)));
        if motion.iter().any(Option::is_some) {
            let prefix = names.prefix_for(TRACK_POINT_V2, "gpxtpx");
            let named = |name: &str| Element::new(format!("{prefix}:{name}"));
            let values =
                motion.into_iter().flatten().map(|(name, value)| named(name).with_text(value));
            added.push(values.fold(named("TrackPointExtension"), Element::with_child));
        }
    }
    parent.children.extend(added.into_iter().map(Node::Element));
}

/// Removes the first child with this name, if it holds nothing but text, and returns the text.
fn take_text(parent: &mut Element, name: &str) -> Option<String> {
    let (at, text) = parent.children.iter().enumerate().find_map(|(at, node)| match node {
        Node::Element(child) if child.name == name && child.attributes.is_empty() => {
            child.elements().next().is_none().then(|| (at, child.text().trim().to_owned()))
        }
        _ => None,
    })?;
    parent.children.remove(at);
    Some(text).filter(|text| !text.is_empty())
}
