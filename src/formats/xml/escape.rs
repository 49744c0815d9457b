//! Text into and out of XML.

use std::borrow::Cow;

/// Resolves character references and the five built-in entities, and leaves any other `&` as it
/// stands. Also says whether one of those looked like a custom entity.
pub(super) fn unescape(raw: &str) -> (Cow<'_, str>, bool) {
    let Some((plain, mut rest)) = raw.split_once('&') else {
        return (raw.into(), false);
    };
    let (mut text, mut has_entity) = (plain.to_owned(), false);
    loop {
        let name = rest.bytes().take(32).position(|c| c == b';').map(|end| &rest[..end]);
        match name.and_then(|name| Some((name, resolve(name)?))) {
            Some((name, character)) => {
                text.push(character);
                rest = &rest[name.len() + 1..];
            }
            None => {
                has_entity |= name.is_some_and(|name| name.chars().all(char::is_alphanumeric));
                text.push('&');
            }
        }
        let Some((plain, after)) = rest.split_once('&') else {
            return ((text + rest).into(), has_entity);
        };
        text.push_str(plain);
        rest = after;
    }
}

#[cfg(feature = "gui")]
pub(crate) fn unescaped(raw: &str) -> Cow<'_, str> {
    unescape(raw).0
}

fn resolve(name: &str) -> Option<char> {
    let Some(code) = name.strip_prefix('#') else {
        return quick_xml::escape::resolve_xml_entity(name)?.chars().next();
    };
    let number =
        code.strip_prefix('x').map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(number.ok()?)
}

/// XML cannot hold most control codes, even escaped.
pub(super) fn is_forbidden(c: char) -> bool {
    (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Text that is safe in an element or in a quoted attribute.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    if !text.contains(|c| matches!(c, '&' | '<' | '>' | '"') || is_forbidden(c)) {
        return text.into();
    }
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    without_forbidden(&escaped.replace('"', "&quot;")).into()
}

pub(crate) fn without_forbidden(text: &str) -> String {
    text.replace(is_forbidden, "\u{fffd}")
}
