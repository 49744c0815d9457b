//! The menus, the main buttons and the open files.

use eframe::egui::{Align, Button, Layout, MenuBar, Role, ScrollArea, Ui, WidgetInfo};

use crate::app::command::Command;
use crate::app::dialogs::Dialog;
use crate::app::document::{Document, Source};
use crate::app::preferences::{Preferences, Theme};
use crate::app::shortcuts::Action;
use crate::app::theme;
use crate::words::Units;

pub(crate) fn menu(
    ui: &mut Ui,
    documents: &[Document],
    current: usize,
    preferences: &mut Preferences,
    commands: &mut Vec<Command>,
) {
    let document = documents.get(current).filter(|document| document.original.is_some());
    let history = |can: fn(&crate::app::decisions::History) -> bool| {
        document.is_some_and(|d| can(&d.history))
    };
    let (can_undo, can_redo) = (history(|h| h.can_undo()), history(|h| h.can_redo()));
    let style = ui.style().clone();
    ui.add_space(3.0);
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding = style.spacing.button_padding;
        ui.menu_button("File", |ui| {
            file(ui, documents.len(), document.is_some(), preferences, commands)
        });
        ui.menu_button("Edit", |ui| {
            Action::Undo.menu_item(ui, can_undo, commands);
            Action::Redo.menu_item(ui, can_redo, commands);
            ui.separator();
            let has_rows = document.is_some_and(|document| !document.rows.is_empty());
            let has_points = document.is_some_and(|document| document.selection.points().is_some());
            Action::Next.menu_item(ui, has_rows, commands);
            Action::Previous.menu_item(ui, has_rows, commands);
            Action::Toggle.menu_item(
                ui,
                document.is_some_and(|document| document.selected_row().is_some()),
                commands,
            );
            Action::Cut.menu_item(ui, has_points, commands);
            Action::Protect.menu_item(ui, has_points, commands);
        });
        ui.menu_button("View", |ui| view(ui, document.is_some(), preferences, commands));
        ui.menu_button("Help", |ui| {
            Action::Help.menu_item(ui, true, commands);
            item(ui, "About Trackstill", Command::Show(Dialog::About), commands);
        });
        ui.set_style(style);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if document.is_some() {
                let buttons = [
                    (theme::primary("Export…"), true, Action::Export),
                    (Button::new("Redo"), can_redo, Action::Redo),
                    (Button::new("Undo"), can_undo, Action::Undo),
                ];
                for (button, enabled, action) in buttons {
                    commands
                        .extend(ui.add_enabled(enabled, button).clicked().then(|| action.into()));
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                tabs(ui, documents, current, commands)
            });
        });
    });
    ui.add_space(1.0);
}

fn item(ui: &mut Ui, label: &str, command: Command, commands: &mut Vec<Command>) {
    commands.extend(ui.button(label).clicked().then_some(command));
}

fn file(
    ui: &mut Ui,
    open: usize,
    has_track: bool,
    preferences: &mut Preferences,
    commands: &mut Vec<Command>,
) {
    Action::Open.menu_item(ui, true, commands);
    Action::TypePath.menu_item(ui, true, commands);
    ui.add_enabled_ui(!preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            super::welcome::recent_files(ui, preferences, commands);
            ui.separator();
            if ui.button("Forget these").clicked() {
                preferences.recent.clear();
            }
        });
    });
    item(ui, "Open the sample", Command::Open(Source::Sample), commands);
    item(ui, "Paste a polyline…", Command::PasteText, commands);
    ui.separator();
    Action::Export.menu_item(ui, has_track, commands);
    Action::ExportAll.menu_item(ui, open > 1, commands);
    ui.separator();
    Action::NextFile.menu_item(ui, open > 1, commands);
    Action::Close.menu_item(ui, open > 0, commands);
    Action::Quit.menu_item(ui, true, commands);
}

fn view(ui: &mut Ui, has_track: bool, preferences: &mut Preferences, commands: &mut Vec<Command>) {
    for action in [Action::Fit, Action::ZoomIn, Action::ZoomOut] {
        action.menu_item(ui, has_track, commands);
    }
    ui.separator();
    item(ui, "Map source…", Command::Show(Dialog::Map(preferences.map.clone())), commands);
    ui.separator();
    ui.radio_value(&mut preferences.units, Units::Metric, "Metric units");
    ui.radio_value(&mut preferences.units, Units::Imperial, "Imperial units");
    ui.separator();
    for (theme, label) in [
        (Theme::System, "System theme"),
        (Theme::Light, "Light theme"),
        (Theme::Dark, "Dark theme"),
    ] {
        ui.radio_value(&mut preferences.theme, theme, label);
    }
}

fn tabs(ui: &mut Ui, documents: &[Document], current: usize, commands: &mut Vec<Command>) {
    ui.add_space(10.0);
    ScrollArea::horizontal().show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (index, document) in documents.iter().enumerate() {
            let name = document.name();
            let mut shown: String = name.chars().take(28).collect();
            shown.push_str(if shown.len() < name.len() { "…" } else { "" });
            shown.push_str(if document.has_unexported_decisions() { " •" } else { "" });
            shown.push_str(if document.error.is_some() { " (failed)" } else { "" });
            let tab = ui
                .selectable_label(index == current, shown)
                .on_hover_text(document.source.path().to_string_lossy());
            commands.extend(tab.clicked().then_some(Command::Switch(index)));
            let close = ui.add(Button::new("×").frame_when_inactive(false));
            close.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Close {name}")));
            commands.extend(close.clicked().then_some(Command::Close(Some(index))));
            ui.add_space(6.0);
            let last_shown = eframe::egui::Id::unique("last shown tab");
            if index == current && ui.data(|data| data.get_temp(last_shown)) != Some(document.id) {
                ui.data_mut(|data| data.insert_temp(last_shown, document.id));
                ui.scroll_to_rect(tab.rect.union(close.rect), None);
            }
        }
    });
}
