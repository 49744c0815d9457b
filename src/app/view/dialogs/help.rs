//! Dialogs that only tell: messages, the list of keys, and what the program is.

use eframe::egui::{Grid, ScrollArea, Ui};

use super::parts::{buttons, title};
use crate::app::view::Window;
use crate::app::view::shortcuts::{ORIGINAL_ONLY, TABLE};
use crate::app::view::widgets::for_window;

const MOUSE: [(&str, &str); 7] = [
    ("Reach any button, field or menu", "Tab, then Space"),
    ("What can be done here", "Right-click"),
    ("Move a point", "Select it, then drag it"),
    ("Pan and zoom", "Drag, scroll"),
    ("Select a cut or a point", "Click; Alt+click always takes a point"),
    ("Select a range", "Shift+click, or drag on the chart"),
    ("Open what is on the clipboard", "Paste"),
];

pub(super) fn shortcuts(ui: &mut Ui) {
    title(ui, "Keyboard and mouse");
    let ctx = ui.ctx().clone();
    let keys = TABLE.iter().map(|action| {
        let names: Vec<_> = action.keys.iter().map(|keys| ctx.format_shortcut(keys)).collect();
        (action.label.trim_end_matches('…'), names.join(" or "))
    });
    let original = ("See only the original", format!("Hold {}", ORIGINAL_ONLY.name()));
    let rows =
        [original].into_iter().chain(MOUSE.map(|(what, how)| (what, how.into()))).chain(keys);
    let height = ui.ctx().content_rect().height() * 0.8 - 130.0;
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

pub(super) fn messages(ui: &mut Ui, window: &mut Window) {
    title(ui, "Warnings and messages");
    let warnings = window.document().map(|document| document.warnings()).unwrap_or_default();
    ScrollArea::vertical().max_height(0.5 * ui.ctx().content_rect().height()).show(ui, |ui| {
        for text in window
            .notices
            .iter()
            .map(|notice| notice.text.clone())
            .chain(warnings.iter().map(|w| for_window(w)))
        {
            ui.label(text);
            ui.add_space(4.0);
        }
    });
    if warnings.is_empty() && window.notices.is_empty() {
        ui.weak("There are none.");
    }
    if buttons(ui, "Done", true, |_| {}) {
        window.notices.clear();
        ui.close();
    }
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
