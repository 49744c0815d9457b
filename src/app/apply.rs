//! The one place where commands are carried out.

use eframe::egui::ViewportCommand;

use super::App;
use super::derived::document::Document;
use super::derived::export::{Exported, Job};
use super::derived::task::Task;
use super::model::command::{Command, Target};
use super::model::source::Source;
use super::view::dialogs::{Dialog, Picker};
use super::view::{Notice, Sight};
use crate::formats::ReadOptions;
use crate::words;

impl App {
    pub(super) fn open(&mut self, source: Source) {
        let is_open = |document: &Document| document.source == source && document.error.is_none();
        self.current = self.documents.iter().position(is_open).unwrap_or(self.documents.len());
        if self.current == self.documents.len() {
            let folder = self.work_folder.clone();
            self.documents.push(Document::open(&self.ctx, source, ReadOptions::default(), folder));
            self.sights.push(Sight::default());
        }
    }

    pub(super) fn apply(&mut self, command: Command) {
        match command {
            Command::Open(source) => self.open(source),
            Command::Browse(purpose) => {
                self.picker.get_or_insert_with(|| Picker::show(&self.ctx, purpose));
            }
            Command::Switch(index) => self.current = index,
            Command::NextDocument => {
                self.current = (self.current + 1) % self.documents.len().max(1)
            }
            Command::Join(ids) => {
                let chosen = self.documents.iter().filter(|document| ids.contains(&document.id));
                let parts = chosen.map(|document| (document.source.clone(), document.read_options));
                Source::joined(parts.collect()).into_iter().for_each(|source| self.open(source));
            }
            Command::Close(index) => match self.documents.get(index.unwrap_or(self.current)) {
                Some(document) if document.has_unsaved_work() => {
                    self.dialog = Some(Dialog::Unsaved(Some(document.id)))
                }
                Some(document) => self.close(document.id),
                None => {}
            },
            Command::CloseAnyway(id) => self.close(id),
            Command::Quit if self.export.is_some() => {
                self.notify("An export is still being written; quit once it is done.".into(), true)
            }
            Command::Quit if self.documents.iter().any(Document::has_unsaved_work) => {
                self.dialog = Some(Dialog::Unsaved(None))
            }
            Command::Quit | Command::QuitAnyway => {
                self.may_quit = true;
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Command::Export(_) if self.export.is_some() => self.notify(
                "An export is still being written; try again once it is done.".into(),
                true,
            ),
            Command::Export(targets) => self.start_export(targets),
            Command::Ask(question) => {
                self.dialog =
                    Dialog::asking(question, &self.documents, self.current, &self.store.preferences)
            }
            Command::CloseDialog => self.dialog = None,
            for_document => self.apply_to_document(for_document),
        }
    }

    fn apply_to_document(&mut self, command: Command) {
        let Some(document) = self.documents.get_mut(self.current) else { return };
        let (sight, preferences) = (&mut self.sights[self.current], &mut self.store.preferences);
        match command {
            Command::Reread(options) => {
                *document = Document::open(
                    &self.ctx,
                    document.source.clone(),
                    options,
                    self.work_folder.clone(),
                );
                *sight = Sight::default();
            }
            _ if document.original.is_none() => {}
            Command::MakeDefault => {
                preferences.cleaning = document.work.now().settings;
                document.work.untouched.settings = preferences.cleaning;
            }
            Command::Edit(edit) => {
                let revision = document.work.revision;
                let reveal = document.work.apply(edit);
                sight.reveal(reveal, document);
                if document.work.revision != revision {
                    // What was said before is no longer the latest news.
                    self.notices.retain(|notice| notice.is_error);
                    if !document.work.history.is_in_gesture {
                        document.cleaned.invalidate();
                    }
                }
            }
            Command::Look(look) => sight.look(look, document, preferences),
            _ => {}
        }
    }

    fn close(&mut self, id: u64) {
        if let Some(index) = self.documents.iter().position(|document| document.id == id) {
            self.documents.remove(index);
            self.sights.remove(index);
            let last = self.documents.len().saturating_sub(1);
            self.current = (self.current - usize::from(index < self.current)).min(last);
        }
    }

    pub(super) fn notify(&mut self, text: String, is_error: bool) {
        self.notices.retain(|notice| notice.text != text);
        self.notices.push(Notice { text, is_error });
    }

    fn start_export(&mut self, targets: Vec<Target>) {
        let job = |target: Target| {
            let document = self.documents.iter().find(|document| document.id == target.document)?;
            Some((Job::new(document, target.choices)?, target))
        };
        let jobs: Vec<_> = targets.into_iter().filter_map(job).collect();
        self.notices.clear();
        self.export = Some(Task::spawn(&self.ctx, |control| {
            jobs.into_iter().map(|(job, target)| job.run(target, control)).collect()
        }));
    }

    pub(super) fn finish_export(&mut self, results: Vec<Exported>) {
        for Exported { target, decisions, warnings } in results {
            let warnings = match warnings {
                Ok(warnings) => warnings,
                Err(error) => {
                    self.notify(format!("Not exported: {error}"), true);
                    continue;
                }
            };
            let paths: Vec<_> =
                target.paths.iter().map(|path| path.to_string_lossy().into_owned()).collect();
            let notes: String = warnings.iter().map(|warning| format!("; {warning}")).collect();
            self.notify(
                format!("Exported {}{notes}", words::printable(&words::listed(&paths))),
                false,
            );
            let exported =
                self.documents.iter_mut().find(|document| document.id == target.document);
            if let Some(document) = exported.filter(|document| document.has_unsaved_work()) {
                document.kept = decisions;
            }
        }
    }
}
