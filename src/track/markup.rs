//! The parts of a GPX file that the program keeps without interpreting them.

/// A GPX 1.1 document with its track and route points left out.
#[derive(Debug, Default)]
pub(crate) struct Markup {
    /// The file as it was read.
    pub source: String,
    /// Points that were not valid GPX 1.1 as they stood, written again.
    pub repaired: String,
    pub pieces: Vec<Piece>,
    /// Whether the file has values that only GPX can hold.
    pub has_extras: bool,
}

#[derive(Debug)]
pub(crate) enum Piece {
    Text(String),
    /// The points of the segment with this index.
    Points(usize),
}

/// Where a point's element stands in the source, or, counting on, in the repaired text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub start: usize,
    pub len: u32,
    /// The point is no longer at the position that its element gives.
    pub moved: bool,
}

impl Span {
    /// For a point that was not in the file.
    pub(crate) const NONE: Self = Self { start: 0, len: 0, moved: false };
}

impl Markup {
    /// The element, which starts with its two position attributes. `None` for a new point.
    pub(crate) fn element(&self, span: Span) -> Option<&str> {
        let (text, start) = match span.start.checked_sub(self.source.len()) {
            Some(start) => (&self.repaired, start),
            None => (&self.source, span.start),
        };
        text.get(start..start + span.len as usize).filter(|element| !element.is_empty())
    }
}
