//! The list of keys, and what the program is.

use eframe::egui::{Grid, ScrollArea, Ui};

use super::{buttons, title};
use crate::app::shortcuts::{ORIGINAL_ONLY, TABLE};

const MOUSE: [(&str, &str); 4] = [
    ("Pan and zoom", "Drag, scroll"),
    ("Select a cut or a point", "Click; Alt+click always takes a point"),
    ("Select a range", "Shift+click, or drag on the profile"),
    ("Open what is on the clipboard", "Paste"),
];

pub(super) fn shortcuts(ui: &mut Ui) {
    title(ui, "Keyboard and mouse");
    let keys = TABLE.map(|(_, label, keys)| {
        let names: Vec<_> = keys.iter().map(|keys| ui.ctx().format_shortcut(keys)).collect();
        (label.trim_end_matches('…'), names.join(" or "))
    });
    let original = ("See only the original", format!("Hold {}", ORIGINAL_ONLY.name()));
    let rows =
        [original].into_iter().chain(MOUSE.map(|(what, how)| (what, how.into()))).chain(keys);
    let height = ui.ctx().content_rect().height() - 170.0;
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        Grid::new("keys").striped(true).spacing([30.0, 2.0]).min_col_width(220.0).show(ui, |ui| {
            for (what, how) in rows {
                ui.label(what);
                ui.weak(how);
                ui.end_row();
            }
        });
    });
    done(ui);
}

pub(super) fn about(ui: &mut Ui) {
    title(ui, concat!("Trackstill ", env!("CARGO_PKG_VERSION")));
    ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
    ui.label("Dilation is the length of a path over the straight distance between its ends: 1 for a straight line, and very large for a scribble.");
    ui.weak("Built on Har-Peled, Raichel and Robson, “Well-Separated Pairs Decomposition Revisited”. Licensed under MIT or Apache-2.0.");
    done(ui);
}

fn done(ui: &mut Ui) {
    if buttons(ui, "Done", true, |_| {}) {
        ui.close();
    }
}
