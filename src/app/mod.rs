//! The window, in layers that each use only those before them: `model`, `derived`, `map`, `view`.
//! [`App`] owns them all, draws the view, and applies the commands that it returns.

mod apply;
mod derived;
mod launch;
mod map;
mod model;
mod view;

use std::path::PathBuf;

use eframe::egui::{self, Context, Ui, ViewportCommand};

use derived::document::Document;
use derived::export::Exported;
use derived::task::{self, Task};
pub(crate) use launch::open_window;
use map::Tiles;
use model::command::Command;
use model::preferences::{Folders, Store};
use model::source::Source;
use view::dialogs::{self, Dialog};
use view::{Clock, Notice, Sight, Window, shortcuts, theme};

pub(crate) struct App {
    ctx: Context,
    store: Store,
    work_folder: Option<PathBuf>,
    documents: Vec<Document>,
    /// One for each document.
    sights: Vec<Sight>,
    /// The index of the document shown.
    current: usize,
    dialog: Option<Dialog>,
    picker: Option<dialogs::Picker>,
    export: Option<Task<Vec<Exported>>>,
    notices: Vec<Notice>,
    tiles: Tiles,
    clock: Clock,
    may_quit: bool,
}

impl App {
    /// `stored` is what [`Store::load`] gave.
    fn new(
        ctx: &Context,
        folders: Folders,
        stored: (Store, Option<String>),
        files: Vec<PathBuf>,
    ) -> Self {
        let (store, complaint) = stored;
        theme::install(ctx);
        let mut app = Self {
            ctx: ctx.clone(),
            store,
            work_folder: folders.work,
            documents: Vec::new(),
            sights: Vec::new(),
            current: 0,
            dialog: None,
            picker: None,
            export: None,
            notices: Vec::new(),
            tiles: Tiles::new(ctx, folders.tile_cache),
            clock: Clock::of_system(),
            may_quit: false,
        };
        complaint.into_iter().for_each(|text| app.notify(text, true));
        files.into_iter().for_each(|path| app.open(Source::File(path)));
        app.current = 0;
        app
    }

    /// Whether any work whose result will be shown is still running.
    pub(crate) fn is_busy(&self) -> bool {
        self.export.is_some()
            || self.documents.get(self.current).is_some_and(Document::is_busy)
            || self.dialog.as_ref().is_some_and(Dialog::is_busy)
    }

    pub(crate) fn show(&mut self, ui: &mut Ui) {
        self.catch_up();
        let mut commands = Vec::new();
        self.read_input(&mut commands);
        let preferences_before = self.store.preferences.clone();
        let mut window = Window {
            documents: &self.documents,
            current: self.current,
            preferences: &mut self.store.preferences,
            notices: &mut self.notices,
            export_progress: self.export.as_ref().map(Task::progress),
            clock: &self.clock,
            commands: &mut commands,
        };
        window.show(ui, self.sights.get_mut(self.current), &mut self.tiles);
        if let Some(dialog) = &mut self.dialog {
            dialog.show(&self.ctx, &mut window);
        }
        if !commands.is_empty() || preferences_before != self.store.preferences {
            commands.into_iter().for_each(|command| self.apply(command));
            self.ctx.request_repaint();
        }
        // Not in the middle of a drag, which would write the files on every frame.
        if !ui.input(|input| input.pointer.any_down()) {
            self.save();
        }
        if self.is_busy() {
            self.ctx.request_repaint_after(std::time::Duration::from_millis(100));
        }
    }

    fn save(&mut self) {
        let (is_typing, viewport) =
            (self.ctx.text_edit_focused(), self.ctx.input(|input| input.viewport().clone()));
        if viewport.maximized != Some(true) && viewport.native_pixels_per_point.is_some() {
            let size = self.ctx.content_rect().size() * self.ctx.zoom_factor();
            self.store.preferences.window_size = Some([size.x.round(), size.y.round()]);
        }
        let mut failures = Vec::from_iter(self.store.save_if_changed());
        for document in &mut self.documents {
            document.work.history.is_in_gesture &= is_typing;
            failures.extend(document.save_work().err());
        }
        failures.into_iter().for_each(|text| self.notify(text, true));
    }

    /// Collects finished work, and starts what the decisions now call for.
    fn catch_up(&mut self) {
        self.ctx.set_theme(theme::preference(self.store.preferences.theme));
        for index in 0..self.documents.len() {
            let document = &mut self.documents[index];
            let Some(about_work) = document.finish_loading(&self.store.preferences) else {
                continue;
            };
            match (document.error.clone(), &document.source) {
                (None, Source::File(path)) => self.store.preferences.remember(path),
                // The document shown explains its own error.
                (Some(error), _) if index != self.current => self.notify(error.to_string(), true),
                _ => {}
            }
            about_work.into_iter().for_each(|text| self.notify(text, false));
        }
        if let Some(document) = self.documents.get_mut(self.current) {
            document.update(&self.ctx, &self.store.preferences, self.sights[self.current].stage());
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
}

/// The window's own code, for frames that no screen shows.
#[cfg(feature = "bench")]
pub struct Headless(App);

#[cfg(feature = "bench")]
impl Headless {
    /// It stores nothing.
    pub fn open(ctx: &Context, file: PathBuf) -> Self {
        Self(App::new(ctx, Folders::default(), Store::load(None), vec![file]))
    }

    /// Draws one frame.
    pub fn show(&mut self, ui: &mut Ui) {
        self.0.show(ui);
    }

    /// Whether any work whose result will be shown is still running.
    pub fn is_busy(&self) -> bool {
        self.0.is_busy()
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _frame: &mut eframe::Frame) {
        self.show(ui);
    }
}

#[cfg(test)]
mod tests;
