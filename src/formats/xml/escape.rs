//! Text into and out of XML.

use std::borrow::Cow;

/// How far the `;` of a reference is looked for.
const MAX_REFERENCE_BYTES: usize = 32;

/// Resolves character references and the five built-in entities, and leaves any other `&` as it
/// stands. Also says whether one of those looked like a custom entity.
pub(super) fn unescape(raw: &str) -> (Cow<'_, str>, bool) {
    let Some((plain, mut rest)) = raw.split_once('&') else {
        return (raw.into(), false);
    };
    let mut text = plain.to_owned();
    let mut has_entity = false;
    loop {
        let end = rest.bytes().take(MAX_REFERENCE_BYTES).position(|byte| byte == b';');
        let name = end.map(|end| &rest[..end]);
        if let Some(name) = name
            && let Some(character) = resolve(name)
        {
            text.push(character);
            rest = &rest[name.len() + 1..];
        } else {
            has_entity |= name.is_some_and(|name| name.chars().all(char::is_alphanumeric));
            text.push('&');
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
    let number = match code.strip_prefix('x') {
        Some(hex) => u32::from_str_radix(hex, 16),
        None => code.parse(),
    };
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
