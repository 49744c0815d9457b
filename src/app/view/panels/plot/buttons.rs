//! The buttons in the plot's upper corners.

use eframe::egui::Ui;

use crate::app::model::preferences::{Colouring, MapSettings, MapSource};
use crate::app::view::panels::scene::Scene;
use crate::app::view::shortcuts as keys;
use crate::app::view::widgets::named;

pub(super) fn colourings(ui: &mut Ui, scene: &mut Scene) {
    ui.spacing_mut().item_spacing.x = 2.0;
    if scene.sight.stage().is_some() {
        ui.label("Detours: D steps through the operations");
        return;
    }
    let colouring = &mut scene.preferences.colouring;
    ui.selectable_value(colouring, Colouring::Changes, "Changes");
    ui.add_enabled_ui(scene.original.is_timed, |ui| {
        ui.selectable_value(colouring, Colouring::Speed, "By speed");
    });
    ui.selectable_value(colouring, Colouring::Dilation, "By dilation").on_hover_text(
        "How much the track winds: its length over the straight distance, within 40 m of path.",
    );
}

/// From the right.
pub(super) fn zoom_and_map(ui: &mut Ui, scene: &mut Scene) {
    ui.spacing_mut().item_spacing.x = 3.0;
    if scene.original.projection.is_of_earth() {
        map_switch(ui, &mut scene.preferences.map);
    }
    if ui.button("Fit").clicked() {
        scene.ask(keys::FIT.command());
    }
    for (symbol, action) in [("+", keys::ZOOM_IN), ("−", keys::ZOOM_OUT)] {
        if named(ui.button(symbol), action.label).clicked() {
            scene.ask(action.command());
        }
    }
}

fn map_switch(ui: &mut Ui, map: &mut MapSettings) {
    let meaning = match map.source {
        MapSource::Openstreetmap => {
            "Loads map tiles from OpenStreetMap, which then learns the area you look at."
        }
        MapSource::Custom => {
            "Loads map tiles from your tile server, which then learns the area you look at."
        }
        MapSource::Mbtiles => "Shows your offline map.",
    };
    let button = ui.button(if map.is_shown { "Hide map" } else { "Show map" });
    if button.on_hover_text(format!("{meaning} Change it under View → Map source.")).clicked() {
        map.is_shown = !map.is_shown;
    }
}
