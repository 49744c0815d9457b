//! How a point differs from the file that it was read from.

use super::sample::Field;

/// Which point of the file a point is, and what has become of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub index: u32,
    /// A bit for each field that is no longer as read, and one more for the position.
    changed: u16,
}

const MOVED: u16 = 1 << Field::COUNT;

impl Origin {
    /// Of a point that was not in the file.
    pub(super) const NEW: Self = Self { index: u32::MAX, changed: 0 };

    pub(super) fn as_read(index: usize) -> Self {
        Self { index: index as u32, changed: 0 }
    }

    pub(super) fn is_new(self) -> bool {
        self.index == Self::NEW.index
    }

    pub(crate) fn is_moved(self) -> bool {
        self.changed & MOVED != 0
    }

    pub(crate) fn has_changed(self, field: Field) -> bool {
        self.changed & 1 << field as u16 != 0
    }

    pub(super) fn note_move(&mut self) {
        self.changed |= MOVED;
    }

    pub(super) fn note_change(&mut self, field: Field) {
        self.changed |= 1 << field as u16;
    }
}
