//! The parts of the window, one file each.

mod cut_list;
mod detours;
mod editing;
mod figures;
mod inspector;
mod layers;
mod legend;
mod markers;
mod menu;
mod plot;
mod pointer;
mod profile;
mod profile_marks;
mod reading;
mod scene;
mod settings;
mod sidebar;
mod status;
mod tracks;
mod welcome;

pub(super) use inspector::inspector;
pub(super) use menu::menu;
pub(super) use plot::plot;
pub(super) use profile::profile;
pub(super) use scene::Scene;
pub(super) use sidebar::sidebar;
pub(super) use status::status;
pub(super) use welcome::{opening, welcome};
