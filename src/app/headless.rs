//! The window for the benchmarks.

use std::path::PathBuf;

use eframe::egui::{Context, Ui};

use super::model::store::{Folders, Store};
use super::state::App;

/// The window's own code, for frames that no screen shows.
pub struct Headless(App);

impl Headless {
    /// It stores nothing.
    pub fn open(ctx: &Context, file: PathBuf) -> Self {
        Self(App::new(ctx, Folders::default(), Store::load(None), vec![file]))
    }

    /// Draws one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        self.0.show(ui);
    }

    /// Whether any work whose result will be shown is still running.
    pub fn is_busy(&self) -> bool {
        self.0.is_busy()
    }
}
