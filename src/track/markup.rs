//! The parts of a GPX file that the program keeps without interpreting them.

/// A GPX 1.1 document with its track and route points left out.
#[derive(Debug, Default)]
pub(crate) struct Markup {
    /// The file as it was read.
    pub source: String,
    /// Points that were not valid GPX 1.1 as they stood, written again.
    pub repaired: String,
    pub pieces: Vec<Piece>,
    /// One for each track and route point.
    pub spans: Vec<Span>,
    /// Whether the file has values that only GPX can hold.
    pub has_extras: bool,
}

#[derive(Debug)]
pub(crate) enum Piece {
    Text(String),
    /// The start of the file, which may state its bounds.
    Head(String),
    /// The start of the line with this index, which may state its totals.
    Opening(usize, String),
    /// The points of the segment with this index.
    Points(usize),
}

/// Where a point's element stands in the source, or, counting on, in the repaired text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub start: usize,
    pub len: u32,
}

impl Markup {
    /// A point's element, which starts with its two position attributes.
    pub(crate) fn element(&self, index: usize) -> Option<&str> {
        let span = self.spans.get(index)?;
        let (text, start) = match span.start.checked_sub(self.source.len()) {
            Some(start) => (&self.repaired, start),
            None => (&self.source, span.start),
        };
        text.get(start..start + span.len as usize)
    }
}
