//! The strips across the window: at its top, under the plot, and at its foot.

mod files;
mod inspector;
mod menu;
mod status;
mod top;

pub(super) use inspector::inspector;
pub(super) use status::status;
pub(super) use top::top;
