//! A segment while it is being cleaned.
//!
//! The models read the line and propose changes. Here those become cuts, suggestions or nothing.

mod change;
mod clock;
mod decide;
mod finish;
mod fix;
mod order;
mod state;
#[cfg(feature = "fit")]
mod trial;

pub(super) use change::{Change, Corner, Proposal, WORTH_SUGGESTING};
pub(super) use fix::{Fix, along_m, knots, path_m};
pub(super) use state::Draft;
