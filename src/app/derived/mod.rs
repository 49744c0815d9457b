//! What is worked out from the model on other threads: cuts, outlines, series and exports.

pub(super) mod camera;
pub(super) mod detours;
pub(super) mod document;
pub(super) mod export;
pub(super) mod outline;
pub(super) mod scene;
pub(super) mod series;
pub(super) mod task;
