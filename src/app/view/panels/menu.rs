//! The menus, the main buttons and the open files.

use eframe::egui::{Align, Button, Layout, MenuBar, ScrollArea, Ui};

use super::welcome::recent_files;
use crate::app::derived::document::Document;
use crate::app::model::command::{Command, Question};
use crate::app::model::preferences::{Preferences, Theme};
use crate::app::model::source::Source;
use crate::app::model::work::Work;
use crate::app::view::widgets::named;
use crate::app::view::{Window, shortcuts as keys, theme};
use crate::words::{self, Units};

pub(crate) fn menu(ui: &mut Ui, window: &mut Window) {
    let (documents, current, work) =
        (window.documents, window.current, window.document().map(|document| &document.work));
    let (preferences, commands) = (&mut *window.preferences, &mut *window.commands);
    let style = ui.style().clone();
    ui.add_space(3.0);
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding = style.spacing.button_padding;
        ui.menu_button("File", |ui| {
            file(ui, documents.len(), work.is_some(), preferences, commands)
        });
        ui.menu_button("Edit", |ui| edit(ui, work, commands));
        ui.menu_button("View", |ui| view(ui, work.is_some(), preferences, commands));
        ui.menu_button("Help", |ui| {
            keys::HELP.menu_item(ui, true, commands);
            item(ui, "About Trackstill", Command::Ask(Question::About), commands);
        });
        ui.set_style(style);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(Work { history, .. }) = work {
                for (button, enabled, action) in [
                    (theme::primary("Export…"), true, keys::EXPORT),
                    (Button::new("Redo"), history.can_redo(), keys::REDO),
                    (Button::new("Undo"), history.can_undo(), keys::UNDO),
                ] {
                    commands.extend(
                        ui.add_enabled(enabled, button).clicked().then(|| action.command()),
                    );
                }
            }
            if documents.len() > 1 {
                all_files(ui, documents, current, commands);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                tabs(ui, documents, current, commands)
            });
        });
    });
    ui.add_space(1.0);
}

fn edit(ui: &mut Ui, work: Option<&Work>, commands: &mut Vec<Command>) {
    let holds = |test: fn(&Work) -> bool| work.is_some_and(test);
    let (has_rows, has_points) =
        (holds(|work| !work.rows.is_empty()), holds(|work| work.selection.points().is_some()));
    let has_selection = holds(|work| work.selection.extent().is_some());
    let groups: [&[_]; 4] = [
        &[
            (keys::UNDO, holds(|work| work.history.can_undo())),
            (keys::REDO, holds(|work| work.history.can_redo())),
        ],
        &[
            (keys::NEXT_CUT, has_rows),
            (keys::PREVIOUS_CUT, has_rows),
            (keys::TOGGLE, holds(|work| work.selected_row().is_some())),
        ],
        &[
            (keys::CUT, has_points),
            (keys::PROTECT, has_points),
            (keys::TRIM_BEFORE, has_points),
            (keys::TRIM_AFTER, has_points),
            (keys::SPLIT, has_selection),
            (keys::HIDE, has_selection),
        ],
        &[(keys::REVERSE, work.is_some()), (keys::DISCARD, holds(Work::is_touched))],
    ];
    for (nth, group) in groups.into_iter().enumerate() {
        if nth > 0 {
            ui.separator();
        }
        group.iter().for_each(|(action, enabled)| action.menu_item(ui, *enabled, commands));
    }
}

/// For when the tabs do not all fit.
fn all_files(ui: &mut Ui, documents: &[Document], current: usize, commands: &mut Vec<Command>) {
    ui.menu_button(words::count(documents.len(), "file") + " ▾", |ui| {
        ScrollArea::vertical().max_height(460.0).show(ui, |ui| {
            for (index, document) in documents.iter().enumerate() {
                let name = document.source.name();
                let button =
                    named(ui.selectable_label(index == current, &name), &format!("Go to {name}"));
                commands.extend(button.clicked().then_some(Command::Switch(index)));
            }
        });
    });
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
    keys::OPEN.menu_item(ui, true, commands);
    keys::TYPE_PATH.menu_item(ui, true, commands);
    ui.add_enabled_ui(!preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            recent_files(ui, preferences, commands);
            ui.separator();
            if ui.button("Forget these").clicked() {
                preferences.recent.clear();
            }
        });
    });
    item(ui, "Open the sample", Command::Open(Source::Sample), commands);
    item(ui, "Paste a polyline…", Command::Ask(Question::Paste), commands);
    keys::JOIN.menu_item(ui, open > 1, commands);
    ui.separator();
    keys::EXPORT.menu_item(ui, has_track, commands);
    keys::EXPORT_ALL.menu_item(ui, open > 1, commands);
    ui.separator();
    keys::NEXT_FILE.menu_item(ui, open > 1, commands);
    keys::CLOSE.menu_item(ui, open > 0, commands);
    keys::QUIT.menu_item(ui, true, commands);
}

fn view(ui: &mut Ui, has_track: bool, preferences: &mut Preferences, commands: &mut Vec<Command>) {
    for action in [
        keys::FIT,
        keys::ZOOM_IN,
        keys::ZOOM_OUT,
        keys::NEXT_TRACK,
        keys::NEXT_STAGE,
        keys::NEXT_CHART,
        keys::MESSAGES,
    ] {
        action.menu_item(ui, has_track, commands);
    }
    ui.separator();
    item(ui, "Map source…", Command::Ask(Question::Map), commands);
    let places = words::count(preferences.hidden_places.len(), "hidden place");
    if !preferences.hidden_places.is_empty() && ui.button(format!("Forget {places}")).clicked() {
        preferences.hidden_places.clear();
    }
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
            let name = document.source.name();
            let mut shown: String = name.chars().take(28).collect();
            shown.push_str(if shown.len() < name.len() { "…" } else { "" });
            shown.push_str(if document.error.is_some() { " (failed)" } else { "" });
            let tab = ui
                .selectable_label(index == current, shown)
                .on_hover_text(document.source.path().to_string_lossy());
            commands.extend(tab.clicked().then_some(Command::Switch(index)));
            let close = named(
                ui.add(Button::new("×").frame_when_inactive(false)),
                &format!("Close {name}"),
            );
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
