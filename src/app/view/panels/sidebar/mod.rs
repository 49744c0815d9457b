//! The sidebar, from the top: the file's tracks, the result, the presets, and a page for each tab.

mod controls;
mod cut_filters;
mod cut_list;
mod detours;
mod editing;
mod figures;
mod header;
mod names;
mod settings;
mod tracks;

use eframe::egui::{ScrollArea, Ui};

use super::scene::Scene;
use crate::app::model::command::Tab;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    tracks::show(ui, scene);
    header::show(ui, scene);
    match scene.sight.tab {
        // The list scrolls by itself, under its headings.
        Tab::Cuts => cut_list::show(ui, scene),
        Tab::Figures => scrolled(ui, scene, figures::show),
        Tab::Detours => scrolled(ui, scene, detours::show),
        Tab::Edit => scrolled(ui, scene, editing::show),
        Tab::Settings => scrolled(ui, scene, settings::show),
    }
}

fn scrolled(ui: &mut Ui, scene: &mut Scene, page: fn(&mut Ui, &mut Scene)) {
    ScrollArea::vertical().id_salt(scene.sight.tab as u8).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width() - 8.0);
        page(ui, scene);
    });
}
