//! Undo and redo.

use std::mem;

use super::decisions::Decisions;

/// Decisions, with those before and after them.
#[derive(Default)]
pub(crate) struct History {
    pub now: Decisions,
    past: Vec<Decisions>,
    future: Vec<Decisions>,
    /// A drag, or typing, is under way, and all its changes are undone as one.
    pub is_in_gesture: bool,
}

impl History {
    pub(crate) fn starting_with(now: Decisions) -> Self {
        Self { now, ..Self::default() }
    }

    /// `next` must differ from the present decisions.
    pub(super) fn advance(&mut self, next: Decisions, is_gesture: bool) {
        let before = mem::replace(&mut self.now, next);
        let continues_gesture = self.is_in_gesture && is_gesture;
        if !continues_gesture {
            self.past.push(before);
        }
        self.is_in_gesture = is_gesture;
        self.future.clear();
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub(crate) fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub(super) fn undo(&mut self) {
        self.is_in_gesture = false;
        if let Some(earlier) = self.past.pop() {
            self.future.push(mem::replace(&mut self.now, earlier));
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(later) = self.future.pop() {
            self.past.push(mem::replace(&mut self.now, later));
        }
    }
}
