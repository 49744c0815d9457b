//! Undo and redo.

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

    pub(super) fn change(&mut self, is_gesture: bool, change: impl FnOnce(&mut Decisions)) {
        let before = self.now.clone();
        change(&mut self.now);
        if self.now != before {
            let goes_on = std::mem::replace(&mut self.is_in_gesture, is_gesture) && is_gesture;
            self.past.extend((!goes_on).then_some(before));
            self.future.clear();
        }
    }

    pub(crate) fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub(crate) fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub(super) fn undo(&mut self) {
        self.is_in_gesture = false;
        self.future
            .extend(self.past.pop().map(|earlier| std::mem::replace(&mut self.now, earlier)));
    }

    pub(super) fn redo(&mut self) {
        self.past.extend(self.future.pop().map(|later| std::mem::replace(&mut self.now, later)));
    }
}
