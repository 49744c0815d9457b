//! Which of a file's sessions a message belongs to.

use super::frames::File;
use super::message::Message;
use super::profile::{self, field};
use crate::track::{Total, Totals};

pub(super) struct Sessions<'a> {
    /// By their start.
    messages: Vec<&'a Message<'a>>,
    /// `None` unless every session has one.
    starts: Option<Vec<f64>>,
}

impl<'a> Sessions<'a> {
    /// `None` for a file that adds no track, such as a strap's.
    pub(super) fn of(file: &'a File<'a>) -> Option<Self> {
        file.messages_of(profile::RECORD).next()?;
        let mut messages: Vec<_> = file.messages_of(profile::SESSION).collect();
        let mut starts: Option<Vec<_>> = messages.iter().copied().map(start_of).collect();
        if let Some(starts) = &mut starts {
            messages.sort_by_cached_key(|session| start_of(session).map(|time| time as i64));
            starts.sort_by(f64::total_cmp);
        }
        Some(Self { messages, starts })
    }

    pub(super) fn count(&self) -> usize {
        self.messages.len().max(1)
    }

    /// The code of a session's sport.
    pub(super) fn sport(&self, index: usize) -> Option<i64> {
        self.messages.get(index)?.get(field::SESSION_SPORT)
    }

    /// For a message with totals, which may be a session itself.
    pub(super) fn index_of_lap(&self, totals: &Totals, offset: usize) -> usize {
        if let Some(own) = self.messages.iter().position(|session| session.offset == offset) {
            return own;
        }
        // A lap's middle, since its start can be a second before its session's.
        let middle =
            totals[Total::Start].map(|start| start.midpoint(totals.end().unwrap_or(start)));
        self.index(middle, offset)
    }

    /// By time where there are times. Otherwise a session follows its records.
    pub(super) fn index(&self, time: Option<f64>, offset: usize) -> usize {
        let index = match self.starts.as_ref().zip(time) {
            Some((starts, time)) => {
                starts.partition_point(|&start| start <= time).saturating_sub(1)
            }
            None => self.messages.partition_point(|session| session.offset < offset),
        };
        index.min(self.count() - 1)
    }
}

fn start_of(session: &Message) -> Option<f64> {
    profile::totals(session)[Total::Start]
}
