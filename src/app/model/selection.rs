//! What the user has picked: a cut, or some points.

use std::ops::Range;
use std::sync::Arc;

use crate::clean::Cut;

#[derive(Clone, Debug, Default)]
pub(crate) enum Selection {
    #[default]
    Nothing,
    Cut(Arc<Cut>),
    /// From the point picked first to the one picked last, which may be the same or earlier.
    Points {
        anchor: usize,
        end: usize,
    },
}

impl Selection {
    pub(crate) fn is_something(&self) -> bool {
        !matches!(self, Self::Nothing)
    }

    /// The points to highlight: those picked, or all that a cut spans.
    pub(crate) fn extent(&self) -> Option<Range<usize>> {
        match self {
            Self::Cut(cut) => Some(*cut.span.start()..cut.span.end() + 1),
            _ => self.points(),
        }
    }

    pub(crate) fn covers(&self, point: usize) -> bool {
        self.extent().is_some_and(|points| points.contains(&point))
    }

    pub(crate) fn points(&self) -> Option<Range<usize>> {
        match *self {
            Self::Points { anchor, end } => Some(anchor.min(end)..anchor.max(end) + 1),
            _ => None,
        }
    }

    pub(crate) fn single_point(&self) -> Option<usize> {
        match *self {
            Self::Points { anchor, end } if anchor == end => Some(end),
            _ => None,
        }
    }
}
