//! Steps through a document, tag by tag or an element at a time.

use std::borrow::Cow;

use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::element::{Element, Node};
use super::escape;
use crate::formats::Fault;
use crate::formats::error::quoted;
use crate::formats::reading::{Builder, Oddity, limits};
use crate::track::Label;

const MAX_ATTRIBUTES: usize = 1024;
const ENTITY: Oddity = Oddity::of("or more entity reference", "left as text, not expanded");
/// The most nodes in one point, or in one other element that is held whole.
const MAX_NODES: usize = 2_000_000;
/// Elements in which people's text often comes with unescaped markup.
const FREE_TEXT: [&str; 6] = ["name", "desc", "cmt", "description", "Name", "Notes"];
/// How far a [`FREE_TEXT`] element's end tag is looked for.
const FREE_TEXT_BYTES: usize = 1 << 16;

pub(crate) enum Token<'a> {
    /// A start tag, as an element with no children yet. An empty element gets its `End` too.
    Start(Element<'a>),
    End,
    Text(Cow<'a, str>),
    Comment(&'a str),
    /// The end of the text, expected or not.
    Eof,
}

pub(crate) struct Cursor<'a> {
    text: &'a str,
    pub offset: usize,
    open: Vec<&'a str>,
    /// The last start tag closed itself.
    pending_end: bool,
    /// The text ended inside an element.
    cut_short: bool,
    first_entity: Option<usize>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            open: Vec::new(),
            pending_end: false,
            cut_short: false,
            first_entity: None,
        }
    }

    /// What is left to read; nothing while an empty element waits for its `End`.
    pub(crate) fn rest(&self) -> &'a str {
        if self.pending_end { "" } else { &self.text[self.offset..] }
    }

    /// Tells what was wrong with the text read so far.
    pub(crate) fn report(&self, builder: &mut Builder) {
        if self.cut_short {
            builder.cut_short(self.offset);
        }
        if let Some(offset) = self.first_entity {
            builder.note(ENTITY, offset);
        }
    }

    pub(crate) fn root(&mut self) -> Result<Element<'a>, Fault> {
        self.next_child()?
            .ok_or_else(|| Fault::at(self.offset, "the XML ends before its first element"))
    }

    /// The next start tag inside the open element, or `None` once that has ended.
    pub(crate) fn next_child(&mut self) -> Result<Option<Element<'a>>, Fault> {
        loop {
            match self.next()? {
                Token::Start(tag) => return Ok(Some(tag)),
                Token::End | Token::Eof => return Ok(None),
                Token::Text(_) | Token::Comment(_) => {}
            }
        }
    }

    /// Reads the content of the element just started. `None` if the text ends first.
    pub(crate) fn complete(&mut self, tag: Element<'a>) -> Result<Option<Element<'a>>, Fault> {
        self.fill(tag, false, &mut 0)
    }

    /// Passes over the content of the element just started.
    pub(crate) fn skip(&mut self, tag: Element<'a>) -> Result<(), Fault> {
        self.complete(tag).map(drop)
    }

    /// The text of the element just started; empty if the file ends first.
    pub(crate) fn text_of(&mut self, tag: Element<'a>) -> Result<Cow<'a, str>, Fault> {
        Ok(self.complete(tag)?.map(|element| element.text()).unwrap_or_default())
    }

    /// That text as a name or a description, unless it is blank.
    pub(crate) fn label_text_of(&mut self, tag: Element<'a>) -> Result<Option<String>, Fault> {
        Ok(Label::new(Some(&self.text_of(tag)?), None).name)
    }

    fn fill(
        &mut self,
        mut element: Element<'a>,
        in_extensions: bool,
        nodes: &mut usize,
    ) -> Result<Option<Element<'a>>, Fault> {
        let in_extensions = in_extensions || element.local_name() == "extensions";
        if !in_extensions && let Some(text) = self.unescaped_markup(&element) {
            element.children.push(Node::Text(text));
        }
        loop {
            let child = match self.next()? {
                Token::Start(tag) => match self.fill(tag, in_extensions, nodes)? {
                    Some(child) => Node::Element(child),
                    None => return Ok(None),
                },
                Token::Text(text) => Node::Text(text),
                Token::Comment(text) => Node::Comment(text),
                Token::End => return Ok(Some(element)),
                Token::Eof => return Ok(None),
            };
            element.children.push(child);
            *nodes += 1;
            if *nodes > MAX_NODES {
                let cause =
                    format!("one element holds more than {MAX_NODES} nodes, which is the limit");
                return Err(Fault::at(self.offset, cause));
            }
        }
    }

    /// Takes `Trail <north>` in a name as text, where it would otherwise open an element.
    fn unescaped_markup(&mut self, element: &Element) -> Option<Cow<'a, str>> {
        if !FREE_TEXT.contains(&element.local_name()) {
            return None;
        }
        let rest = self.rest();
        let window = &rest[..rest.floor_char_boundary(FREE_TEXT_BYTES)];
        let content = &window[..window.find(&format!("</{}", element.name))?];
        let is_markup = content.contains('<') && !content.contains("<!");
        // A second start tag means that this element lacks its end tag, which is an error.
        if !is_markup || content.contains(&format!("<{}>", element.name)) {
            return None;
        }
        self.offset += content.len();
        let (text, _) = escape::unescape(content);
        Some(text)
    }

    pub(crate) fn next(&mut self) -> Result<Token<'a>, Fault> {
        if std::mem::take(&mut self.pending_end) {
            self.open.pop();
            return Ok(Token::End);
        }
        loop {
            let start = self.offset;
            let rest = self.rest();
            let text_len = markup_start(rest);
            if text_len > 0 {
                self.offset += text_len;
                return Ok(Token::Text(self.unescape(&rest[..text_len], start)));
            }
            let mut reader = quick_xml::Reader::from_str(rest);
            reader.config_mut().allow_unmatched_ends = true;
            let event = match reader.read_event() {
                Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_)) if !has_later_tags(rest) => {
                    self.cut_short |= !self.open.is_empty();
                    return Ok(Token::Eof);
                }
                event => event.map_err(|error| Fault::at(start, format!("broken XML: {error}")))?,
            };
            let markup = &rest[..reader.buffer_position() as usize];
            self.offset += markup.len();
            let inner = |opening: &str, closing: &str| {
                markup.get(opening.len()..markup.len() - closing.len()).unwrap_or("")
            };
            match event {
                Event::Start(_) => return self.start(inner("<", ">"), start),
                Event::Empty(_) => {
                    self.pending_end = true;
                    return self.start(inner("<", "/>"), start);
                }
                Event::End(_) => return self.end(inner("</", ">").trim(), start),
                Event::CData(_) => return Ok(Token::Text(inner("<![CDATA[", "]]>").into())),
                Event::Comment(_) => return Ok(Token::Comment(inner("<!--", "-->"))),
                _ => {}
            }
        }
    }

    fn unescape(&mut self, raw: &'a str, offset: usize) -> Cow<'a, str> {
        let (text, has_entity) = escape::unescape(raw);
        if has_entity {
            self.first_entity.get_or_insert(offset);
        }
        text
    }

    fn start(&mut self, tag: &'a str, offset: usize) -> Result<Token<'a>, Fault> {
        let name = tag.split(|c: char| c.is_ascii_whitespace()).next().unwrap_or(tag);
        if name.contains('<') {
            return Err(Fault::at(offset, format!("the tag {} lacks its >", quoted(name))));
        }
        if self.open.len() >= limits::MAX_DEPTH {
            return Err(limits::too_deep("elements are", offset));
        }
        self.open.push(name);
        let mut element = Element::new(name);
        element.offset = offset;
        for attribute in Attributes::html(tag, name.len()).with_checks(false) {
            let broken =
                || Fault::at(offset, format!("the attributes of {} are broken", quoted(name)));
            let attribute = attribute.map_err(|_| broken())?;
            let Cow::Borrowed(raw) = attribute.value else { continue };
            let key = attribute.key.0;
            if key.contains(['<', '"']) || element.attributes.len() >= MAX_ATTRIBUTES {
                return Err(broken());
            }
            let value = self.unescape(raw, offset);
            element.attributes.push((key.into(), value));
        }
        Ok(Token::Start(element))
    }

    fn end(&mut self, name: &str, offset: usize) -> Result<Token<'a>, Fault> {
        match self.open.pop() {
            Some(open) if !open.eq_ignore_ascii_case(name) => Err(Fault::at(
                offset,
                format!("{} ends while {} is still open", quoted(name), quoted(open)),
            )),
            _ => Ok(Token::End),
        }
    }
}

/// The offset of the first `<` that can begin markup, unlike those in `a < b` and `<3`.
fn markup_start(text: &str) -> usize {
    let begins_markup = |&at: &usize| {
        let next = text[at + 1..].chars().next();
        next.is_none_or(|c| c.is_alphabetic() || matches!(c, '_' | '/' | '!' | '?'))
    };
    memchr::memchr_iter(b'<', text.as_bytes()).find(begins_markup).unwrap_or(text.len())
}

/// Whether markup that never closes has swallowed other elements, rather than met the file's end.
fn has_later_tags(rest: &str) -> bool {
    !rest.starts_with("<![CDATA[") && rest.matches("</").nth(2).is_some()
}
