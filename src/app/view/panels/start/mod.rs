//! What fills the window while there is no track to show.

mod column;
mod opening;
mod welcome;

pub(super) use opening::opening;
pub(super) use welcome::welcome;
