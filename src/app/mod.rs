//! The window. Panels read the state and return [`Command`]s, which are applied afterwards in
//! one place. All slow work runs in [`task`]s.

mod camera;
mod command;
mod decisions;
mod dialogs;
mod document;
mod export;
mod launch;
mod outline;
mod panels;
mod preferences;
mod scene;
mod series;
mod shortcuts;
mod task;
mod theme;
mod tiles;

use std::path::PathBuf;

use eframe::egui::{self, CentralPanel, Context, Frame, Panel, Ui, ViewportCommand};

use command::Command;
use dialogs::Dialog;
use document::{Document, Source};
use export::Exported;
pub(crate) use launch::open_window;
pub(crate) use preferences::Folders;
use preferences::Store;
use task::Task;
use tiles::Tiles;

/// A line at the foot of the window, until it is dismissed.
pub(crate) struct Notice {
    text: String,
    is_error: bool,
}

pub(crate) struct App {
    ctx: Context,
    store: Store,
    documents: Vec<Document>,
    /// The index of the document shown.
    current: usize,
    dialog: Option<Dialog>,
    picker: Option<dialogs::Picker>,
    export: Option<Task<Vec<Exported>>>,
    notices: Vec<Notice>,
    tiles: Tiles,
    may_quit: bool,
}

impl App {
    pub(crate) fn new(ctx: &Context, folders: Folders, files: Vec<PathBuf>) -> Self {
        theme::install(ctx);
        let (store, complaint) = Store::load(folders.settings);
        let mut app = Self {
            ctx: ctx.clone(),
            store,
            documents: Vec::new(),
            current: 0,
            dialog: None,
            picker: None,
            export: None,
            notices: Vec::new(),
            tiles: Tiles::new(ctx, folders.tile_cache),
            may_quit: false,
        };
        app.notices.extend(complaint.map(|text| Notice { text, is_error: false }));
        files.into_iter().for_each(|path| app.open(Source::File(path)));
        app.current = 0;
        app
    }

    /// Whether any work whose result will be shown is still running.
    pub(crate) fn is_busy(&self) -> bool {
        self.export.is_some() || self.documents.get(self.current).is_some_and(Document::is_busy)
    }

    pub(crate) fn show(&mut self, ui: &mut Ui) {
        self.catch_up();
        let mut commands = Vec::new();
        self.read_input(&mut commands);
        let preferences_before = self.store.preferences.clone();
        self.panels(ui, &mut commands);
        if let Some(dialog) = &mut self.dialog {
            dialog.show(&self.ctx, &mut self.store.preferences, &self.documents, &mut commands);
        }
        if !commands.is_empty() || preferences_before != self.store.preferences {
            commands.into_iter().for_each(|command| self.apply(command));
            self.ctx.request_repaint();
        }
        // Not in the middle of a drag, which would write the file on every frame.
        if !ui.input(|input| input.pointer.any_down()) {
            self.notices
                .extend(self.store.save_if_changed().map(|text| Notice { text, is_error: true }));
        }
        if self.is_busy() {
            self.ctx.request_repaint_after(std::time::Duration::from_millis(100));
        }
    }

    /// Collects finished work, and starts what the settings now call for.
    fn catch_up(&mut self) {
        self.ctx.set_theme(self.store.preferences.theme);
        for (index, document) in self.documents.iter_mut().enumerate() {
            match (document.finish_loading(), &document.error, &document.source) {
                (true, None, Source::File(path)) => self.store.preferences.remember(path),
                // The document shown explains its own error.
                (true, Some(error), _) if index != self.current => {
                    self.notices.push(Notice { text: error.to_string(), is_error: true })
                }
                _ => {}
            }
            if index == self.current {
                document.update(&self.ctx, &self.store.preferences);
            }
        }
        if let Some(results) = task::finished(&mut self.export) {
            self.finish_export(results);
        }
        for command in dialogs::picked(&mut self.picker, &mut self.dialog) {
            self.apply(command);
        }
    }

    fn read_input(&mut self, commands: &mut Vec<Command>) {
        let ctx = self.ctx.clone();
        if ctx.input(|input| input.viewport().close_requested()) && !self.may_quit {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            commands.push(Command::Quit);
        }
        let dropped = ctx.input(|input| input.raw.dropped_files.clone());
        commands
            .extend(dropped.iter().map(|file| Command::Open(Source::File(file.path().to_owned()))));
        if self.dialog.is_none() && !egui::Popup::is_any_open(&ctx) {
            shortcuts::read(&ctx, commands);
        }
    }

    fn panels(&mut self, ui: &mut Ui, commands: &mut Vec<Command>) {
        let preferences = &mut self.store.preferences;
        Panel::top("menu")
            .show(ui, |ui| panels::menu(ui, &self.documents, self.current, preferences, commands));
        if !self.notices.is_empty() || self.export.is_some() {
            let progress = self.export.as_ref().map(Task::progress);
            Panel::bottom("notices")
                .show(ui, |ui| panels::notices(ui, &mut self.notices, progress));
        }
        let Some(document) = self.documents.get_mut(self.current) else {
            CentralPanel::default().show(ui, |ui| panels::welcome(ui, preferences, commands));
            return;
        };
        if document.original.is_none() {
            CentralPanel::default().show(ui, |ui| panels::opening(ui, document, commands));
            return;
        }
        let sidebar = Panel::left("sidebar").default_size(388.0).size_range(388.0..=620.0);
        sidebar.frame(Frame::side_top_panel(ui.style()).inner_margin(12)).show(ui, |ui| {
            panels::sidebar(ui, document, preferences, commands);
        });
        let profile =
            Panel::bottom("profile").resizable(true).default_size(160.0).size_range(110.0..=420.0);
        profile.show(ui, |ui| panels::profile(ui, document, preferences, commands));
        Panel::bottom("inspector").exact_size(62.0).show(ui, |ui| {
            panels::inspector(ui, document, preferences.units, commands);
        });
        CentralPanel::no_frame()
            .show(ui, |ui| panels::plot(ui, document, preferences, &mut self.tiles, commands));
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }
}

#[cfg(test)]
mod tests;
