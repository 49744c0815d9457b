//! The bar at the top: the menus, the open files and the main buttons.

use eframe::egui::{Button, MenuBar, Ui};

use super::{files, menu};
use crate::app::view::widgets::{from_left, from_right};
use crate::app::view::{Window, shortcuts as keys, theme};

pub(crate) fn top(ui: &mut Ui, window: &mut Window) {
    // A menu bar brings a style of its own, which suits only the menus.
    let style = ui.style().clone();
    ui.add_space(3.0);
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding = style.spacing.button_padding;
        menu::menus(ui, window);
        ui.set_style(style);
        from_right(ui, |ui| buttons_and_files(ui, window));
    });
    ui.add_space(1.0);
}

fn buttons_and_files(ui: &mut Ui, window: &mut Window) {
    if let Some(document) = window.document() {
        let history = &document.work.history;
        if ui.add(theme::primary("Export…")).clicked() {
            window.ask(keys::EXPORT.command());
        }
        if ui.add_enabled(history.can_redo(), Button::new("Redo")).clicked() {
            window.ask(keys::REDO.command());
        }
        if ui.add_enabled(history.can_undo(), Button::new("Undo")).clicked() {
            window.ask(keys::UNDO.command());
        }
    }
    if window.documents.len() > 1 {
        files::list(ui, window);
    }
    from_left(ui, |ui| files::tabs(ui, window));
}
