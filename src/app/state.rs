//! All that the window holds.

use std::path::PathBuf;

use eframe::egui::Context;

use super::derived::document::Document;
use super::derived::export::Exported;
use super::derived::task::Task;
use super::map::Tiles;
use super::model::source::Source;
use super::model::store::{Folders, Store};
use super::view::dialogs::{Dialog, Picker};
use super::view::{Clock, Notice, Sight, theme};
use crate::formats::ReadOptions;

pub(super) struct App {
    pub ctx: Context,
    pub store: Store,
    pub work_folder: Option<PathBuf>,
    pub documents: Vec<Document>,
    /// One for each document.
    pub sights: Vec<Sight>,
    /// The index of the document shown.
    pub current: usize,
    pub dialog: Option<Dialog>,
    pub picker: Option<Picker>,
    pub export: Option<Task<Vec<Exported>>>,
    pub notices: Vec<Notice>,
    pub tiles: Tiles,
    pub clock: Clock,
    pub may_quit: bool,
}

impl App {
    pub(super) fn new(
        ctx: &Context,
        folders: Folders,
        mut store: Store,
        files: Vec<PathBuf>,
    ) -> Self {
        theme::install(ctx);
        let notices = Vec::from_iter(store.complaint.take().map(Notice::error));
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
            notices,
            tiles: Tiles::new(ctx, folders.tile_cache),
            clock: Clock::of_system(),
            may_quit: false,
        };
        for path in files {
            app.open(Source::File(path));
        }
        app.current = 0;
        app
    }

    /// Whether any work whose result will be shown is still running.
    pub(super) fn is_busy(&self) -> bool {
        self.export.is_some()
            || self.documents.get(self.current).is_some_and(Document::is_busy)
            || self.dialog.as_ref().is_some_and(Dialog::is_busy)
    }

    pub(super) fn index_of(&self, id: u64) -> Option<usize> {
        self.documents.iter().position(|document| document.id == id)
    }

    /// Goes to its document if it is open already.
    pub(super) fn open(&mut self, source: Source) {
        let is_open = |document: &Document| document.source == source && document.error.is_none();
        if let Some(index) = self.documents.iter().position(is_open) {
            self.current = index;
            return;
        }
        let folder = self.work_folder.clone();
        self.current = self.documents.len();
        self.documents.push(Document::open(&self.ctx, source, ReadOptions::default(), folder));
        self.sights.push(Sight::default());
    }

    pub(super) fn close(&mut self, id: u64) {
        let Some(index) = self.index_of(id) else { return };
        self.documents.remove(index);
        self.sights.remove(index);
        if index < self.current {
            self.current -= 1;
        }
        self.current = self.current.min(self.documents.len().saturating_sub(1));
    }

    pub(super) fn notify(&mut self, notice: Notice) {
        self.notices.retain(|earlier| earlier.text != notice.text);
        self.notices.push(notice);
    }
}
