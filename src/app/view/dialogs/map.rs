//! Asks where the map comes from. Nothing is used until it is saved, so a half-typed address is
//! never contacted.

use eframe::egui::Ui;

use super::parts::{buttons, cancel, text_field, title};
use crate::app::model::command::{Command, Purpose};
use crate::app::model::preferences::{MapSettings, MapSource};
use crate::app::view::Window;

pub(super) fn show(ui: &mut Ui, draft: &mut MapSettings, window: &mut Window) {
    title(ui, "Map source");
    ui.radio_value(&mut draft.source, MapSource::Openstreetmap, "OpenStreetMap");
    ui.radio_value(&mut draft.source, MapSource::Custom, "Another tile server");
    ui.radio_value(&mut draft.source, MapSource::Mbtiles, "An offline MBTiles file");
    ui.add_space(6.0);
    if draft.source == MapSource::Custom {
        text_field(
            ui,
            "Address",
            &mut draft.custom_address,
            "https://tiles.example/{z}/{x}/{y}.png",
        );
        text_field(ui, "Attribution", &mut draft.custom_attribution, "© The map's makers");
    }
    if draft.source == MapSource::Mbtiles {
        text_field(ui, "Path of the file", &mut draft.mbtiles_path, "~/maps/alps.mbtiles");
        if ui.button("Browse…").clicked() {
            window.ask(Command::Browse(Purpose::MapFile));
        }
        ui.weak("Raster tiles only. Nothing is sent anywhere.");
    } else {
        ui.weak(
            "While the map is on, the server learns which areas you look at. \
             Your track is never sent.",
        );
    }
    if buttons(ui, "Save", true, cancel) {
        window.preferences.map = draft.clone();
        ui.close();
    }
}
