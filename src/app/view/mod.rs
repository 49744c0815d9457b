//! Panels and dialogs. They read the documents, and return commands.

mod clock;
pub(super) mod dialogs;
mod panels;
pub(super) mod shortcuts;
mod sight;
pub(super) mod theme;
mod widgets;

use eframe::egui::{CentralPanel, Frame, Panel, Ui};

pub(super) use clock::Clock;
pub(super) use sight::Sight;

use super::derived::document::Document;
use super::map::Tiles;
use super::model::command::Command;
use super::model::preferences::Preferences;
use panels::Scene;

/// A line at the foot of the window, until it is dismissed or outdated.
pub(crate) struct Notice {
    pub text: String,
    pub is_error: bool,
}

/// What one frame is drawn from.
pub(super) struct Window<'a> {
    pub documents: &'a [Document],
    pub current: usize,
    pub preferences: &'a mut Preferences,
    pub notices: &'a mut Vec<Notice>,
    pub export_progress: Option<f32>,
    pub clock: &'a Clock,
    pub commands: &'a mut Vec<Command>,
}

impl<'a> Window<'a> {
    /// The current document, once it has loaded.
    fn document(&self) -> Option<&'a Document> {
        self.documents.get(self.current).filter(|document| document.original.is_some())
    }

    pub(super) fn show(&mut self, ui: &mut Ui, sight: Option<&mut Sight>, tiles: &mut Tiles) {
        Panel::top("menu").show(ui, |ui| panels::menu(ui, self));
        // Always there and always as high, so that nothing moves when it has something to say.
        Panel::bottom("status").exact_size(32.0).show(ui, |ui| panels::status(ui, self));
        let Some((document, sight)) = self.documents.get(self.current).zip(sight) else {
            CentralPanel::default()
                .show(ui, |ui| panels::welcome(ui, self.preferences, self.commands));
            return;
        };
        let Some(original) = &document.original else {
            CentralPanel::default().show(ui, |ui| panels::opening(ui, document, self.commands));
            return;
        };
        let (preferences, commands) = (&mut *self.preferences, &mut *self.commands);
        let mut scene = Scene {
            document,
            original,
            work: &document.work,
            sight,
            preferences,
            clock: self.clock,
            commands,
        };
        let height = ui.available_height();
        let sidebar = Panel::left("sidebar").default_size(372.0).size_range(372.0..=620.0);
        sidebar
            .frame(Frame::side_top_panel(ui.style()).inner_margin(12))
            .show(ui, |ui| panels::sidebar(ui, &mut scene));
        Panel::bottom("profile")
            .resizable(true)
            .default_size(0.29 * height)
            .size_range(120.0..=(0.6 * height).max(120.0))
            .show(ui, |ui| panels::profile(ui, &mut scene));
        Panel::bottom("inspector")
            .exact_size(80.0)
            .show(ui, |ui| panels::inspector(ui, &mut scene));
        CentralPanel::no_frame().show(ui, |ui| panels::plot(ui, &mut scene, tiles));
    }
}
