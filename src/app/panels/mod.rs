//! The parts of the window, one file each.

mod controls;
mod cut_list;
mod inspector;
mod legend;
mod markers;
mod menu;
mod notices;
mod plot;
mod profile;
mod reading;
mod summary;
mod welcome;

use eframe::egui::{ScrollArea, Ui};

pub(super) use cut_list::ListView;
pub(super) use inspector::inspector;
pub(super) use menu::menu;
pub(super) use notices::notices;
pub(super) use plot::plot;
pub(super) use profile::profile;
pub(super) use welcome::{opening, welcome};

use super::command::Command;
use super::document::Document;
use super::preferences::Preferences;

/// What the list keeps for itself, however much is unfolded above it.
const LEAST_LIST_HEIGHT: f32 = 170.0;

pub(super) fn sidebar(
    ui: &mut Ui,
    document: &mut Document,
    preferences: &mut Preferences,
    commands: &mut Vec<Command>,
) {
    summary::headline(ui, document, preferences.units);
    ScrollArea::vertical()
        .max_height(ui.available_height() - LEAST_LIST_HEIGHT)
        .auto_shrink([false, true])
        .show(ui, |ui| {
            summary::figures(ui, document, preferences.units);
            summary::warnings(ui, document);
            reading::overrides(ui, document, commands);
            ui.separator();
            controls::controls(ui, document, &mut preferences.cleaning, preferences.units);
        });
    ui.separator();
    cut_list::cut_list(ui, document, preferences.units, commands);
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
