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
    let mut parts = html.split('<');
    let mut text = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let is_tag = part.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/');
        match part.split_once('>').filter(|_| is_tag) {
            Some((tag, after)) => {
                text.extend([if tag.starts_with("br") { " " } else { "" }, after])
            }
            None => text.extend(["<", part]),
        }
    }
    let text = ENTITIES.iter().fold(text, |text, (entity, sign)| text.replace(entity, sign));
    printable(&unescaped_xml(&text).split_whitespace().collect::<Vec<_>>().join(" ")).into()
}
