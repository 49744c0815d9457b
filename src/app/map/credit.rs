//! A map's attribution, which is often HTML, as plain text.

use crate::formats::unescaped_xml;
use crate::words::printable;

/// Those of HTML's entities that credits use, beside XML's own.
const ENTITIES: [(&str, &str); 8] = [
    ("&copy;", "©"),
    ("&reg;", "®"),
    ("&trade;", "™"),
    ("&nbsp;", " "),
    ("&ndash;", "–"),
    ("&mdash;", "—"),
    ("&middot;", "·"),
    ("&bull;", "•"),
];

pub(super) fn as_plain_text(html: &str) -> String {
    let mut text = without_tags(html);
    for (entity, sign) in ENTITIES {
        text = text.replace(entity, sign);
    }
    let text = unescaped_xml(&text);
    let words: Vec<_> = text.split_whitespace().collect();
    printable(&words.join(" ")).into()
}

fn without_tags(html: &str) -> String {
    let mut parts = html.split('<');
    let mut text = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let is_tag = part.starts_with(|first: char| first.is_ascii_alphabetic() || first == '/');
        if is_tag && let Some((tag, after)) = part.split_once('>') {
            if tag.starts_with("br") {
                text.push(' ');
            }
            text.push_str(after);
        } else {
            text.push('<');
            text.push_str(part);
        }
    }
    text
}
