//! Makes the names in a GPX file well-formed, and declares every prefix that they use.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use crate::formats::writing::CREATOR;
use crate::formats::xml::{Element, local_name};

pub(super) const GPX: &str = "http://www.topografix.com/GPX/1/1";
pub(super) const TRACK_POINT_V1: &str = "http://www.garmin.com/xmlschemas/TrackPointExtension/v1";
pub(super) const TRACK_POINT_V2: &str = "http://www.garmin.com/xmlschemas/TrackPointExtension/v2";
pub(super) const POWER: &str = "http://www.garmin.com/xmlschemas/PowerExtension/v1";
/// For elements that GPX has no place for: the schema lets only other namespaces into extensions.
pub(super) const OTHER: &str = "urn:trackstill:other";

/// What a prefix means when a file uses it without saying.
const CUSTOMARY: [(&str, &str); 5] = [
    ("gpxtpx", TRACK_POINT_V1),
    ("gpxpx", POWER),
    ("gpxx", "http://www.garmin.com/xmlschemas/GpxExtensions/v3"),
    ("gpxdata", "http://www.cluetrust.com/XML/GPXDATA/1/0"),
    ("xsi", "http://www.w3.org/2001/XMLSchema-instance"),
];

fn is_gpx(uri: &str) -> bool {
    let uri = uri.trim().trim_end_matches('/').to_ascii_lowercase();
    uri.ends_with("topografix.com/gpx/1/0") || uri.ends_with("topografix.com/gpx/1/1")
}

#[derive(Default)]
pub(super) struct Namespaces {
    /// What the root of the export declares.
    declared: BTreeMap<String, String>,
    /// Prefixes that stand for GPX itself. The export drops them.
    gpx_prefixes: BTreeSet<String>,
    /// The default namespace of a file whose GPX elements are prefixed, if it is not GPX.
    foreign_default: Option<String>,
}

impl Namespaces {
    /// Moves the root's declarations here, and leaves its other attributes.
    pub(super) fn adopt_root(&mut self, root: &mut Element) {
        if let Some((prefix, _)) = root.name.split_once(':') {
            self.gpx_prefixes.insert(prefix.into());
            self.foreign_default =
                root.attribute("xmlns").filter(|uri| !is_gpx(uri)).map(Into::into);
        }
        self.tidy_tag(root, true, &mut Vec::new());
        root.attributes.retain(|(key, uri)| {
            let Some(prefix) = key.strip_prefix("xmlns:") else { return true };
            self.declared.entry(prefix.into()).or_insert(uri.to_string());
            false
        });
    }

    /// The root of the export, from what [`Self::adopt_root`] left of the file's.
    pub(super) fn root<'a>(&self, old: Element<'a>) -> Element<'a> {
        let creator = old.attribute("creator").unwrap_or(CREATOR).to_owned();
        let mut root = Element::new("gpx")
            .with_attribute("version", "1.1")
            .with_attribute("creator", creator)
            .with_attribute("xmlns", GPX);
        for (prefix, uri) in &self.declared {
            root.attributes.push((format!("xmlns:{prefix}").into(), uri.clone().into()));
        }
        for (key, mut value) in old.attributes {
            if local_name(&key) == "schemaLocation" {
                value = schema_locations(&value).into();
            }
            if key != "version" && key != "creator" {
                root.attributes.push((key, value));
            }
        }
        root
    }

    pub(super) fn is_declared(&self, prefix: &str) -> bool {
        self.declared.contains_key(prefix)
    }

    /// A prefix that the root declares for `uri`.
    pub(super) fn prefix_for(&mut self, uri: &str, wanted: &str) -> String {
        let mut prefix = wanted.to_owned();
        while self.declared.entry(prefix.clone()).or_insert_with(|| uri.into()) != uri {
            prefix.push('2');
        }
        prefix
    }

    /// Tidies an element that stands where GPX elements do, with all that it holds.
    pub(super) fn tidy(&mut self, element: &mut Element) {
        self.tidy_below(element, false, &mut Vec::new());
    }

    /// `scope` holds the prefixes that are declared between the root and this element.
    fn tidy_below(&mut self, element: &mut Element, foreign: bool, scope: &mut Vec<String>) {
        let outer_scope = scope.len();
        let has_own_default = element.attribute("xmlns").is_some();
        if let Some(uri) = &self.foreign_default
            && !(foreign || has_own_default || element.name.contains(':'))
        {
            element.attributes.push(("xmlns".into(), uri.clone().into()));
        }
        let is_structure =
            ["trk", "trkseg", "trkpt", "rte", "rtept", "wpt"].contains(&element.local_name());
        self.tidy_tag(element, is_structure && !foreign, scope);
        let foreign = foreign || element.attribute("xmlns").is_some();
        for child in element.elements_mut() {
            self.tidy_below(child, foreign, scope);
        }
        scope.truncate(outer_scope);
    }

    /// `is_gpx_element` overrides whatever namespace the tag claims.
    fn tidy_tag(&mut self, tag: &mut Element, is_gpx_element: bool, scope: &mut Vec<String>) {
        make_well_formed(&mut tag.name);
        for (key, _) in &mut tag.attributes {
            make_well_formed(key);
        }
        if is_gpx_element && let Some((_, local)) = tag.name.split_once(':') {
            tag.name = local.to_owned().into();
        }
        self.tidy_declarations(tag, is_gpx_element, scope);
        self.resolve(&mut tag.name, scope);
        // Resolving can make two keys the same, and XML allows each only once.
        let mut seen = Vec::new();
        tag.attributes.retain_mut(|(key, _)| {
            if !key.starts_with("xmlns:") {
                self.resolve(key, scope);
            }
            let is_new = !seen.contains(key);
            seen.push(key.clone());
            is_new
        });
    }

    /// Drops those of GPX itself and those that XML forbids, and adds the rest to `scope`.
    fn tidy_declarations(
        &mut self,
        tag: &mut Element,
        is_gpx_element: bool,
        scope: &mut Vec<String>,
    ) {
        tag.attributes.retain(|(key, uri)| match key.strip_prefix("xmlns:") {
            None if key == "xmlns" => !(is_gpx_element || is_gpx(uri) || uri.is_empty()),
            None => true,
            Some(prefix) if is_gpx(uri) => {
                self.gpx_prefixes.insert(prefix.into());
                false
            }
            Some("xml" | "xmlns") => false,
            Some(_) if uri.trim().is_empty() => false,
            Some(prefix) => {
                scope.push(prefix.into());
                true
            }
        });
        let is_foreign_to_uris = |c: char| !c.is_ascii_graphic();
        for (key, uri) in &mut tag.attributes {
            if key.starts_with("xmlns") && uri.contains(is_foreign_to_uris) {
                *uri = uri.trim().replace(is_foreign_to_uris, "_").into();
            }
        }
    }

    fn resolve(&mut self, name: &mut Cow<str>, scope: &[String]) {
        let Some((prefix, local)) = name.split_once(':') else { return };
        if prefix == "xml" || scope.iter().any(|inner| inner == prefix) {
            return;
        }
        if self.gpx_prefixes.contains(prefix) || prefix == "xmlns" {
            *name = local.to_owned().into();
        } else if !self.is_declared(prefix) {
            self.declared.insert(prefix.into(), uri_of_undeclared(prefix));
        }
    }
}

/// The pairs of a namespace and its schema, with that of GPX 1.1 first and no other for GPX.
fn schema_locations(old: &str) -> String {
    let mut locations = format!("{GPX} {GPX}/gpx.xsd");
    let words: Vec<_> = old.split_whitespace().collect();
    for pair in words.chunks(2) {
        if !is_gpx(pair[0]) {
            locations.extend([" ", &pair.join(" ")]);
        }
    }
    locations
}

fn uri_of_undeclared(prefix: &str) -> String {
    if let Some((_, uri)) = CUSTOMARY.into_iter().find(|&(known, _)| known == prefix) {
        return uri.into();
    }
    let in_ascii = prefix.replace(|c: char| !c.is_ascii(), "_");
    format!("urn:trackstill:undeclared:{in_ascii}")
}

/// Replaces what XML does not allow in a name.
fn make_well_formed(name: &mut Cow<str>) {
    if !name.splitn(2, ':').all(is_valid_name) {
        let repaired = name.replace(|c| !continues_name(c), "_");
        *name = if is_valid_name(&repaired) { repaired } else { format!("_{repaired}") }.into();
    }
}

fn is_valid_name(name: &str) -> bool {
    name.starts_with(starts_name) && name.chars().all(continues_name)
}

fn starts_name(c: char) -> bool {
    match c {
        'A'..='Z' | 'a'..='z' | '_' => true,
        // Unicode counts some of these as letters, but XML does not.
        ..'À' | '\u{300}'..'\u{370}' | '\u{2000}'..'\u{3001}' => false,
        _ => c.is_alphabetic(),
    }
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || c == '-' || c == '.'
}
