//! Everything that the user can ask for, and the one place where it is carried out.

use std::ops::Range;

use eframe::egui::ViewportCommand;

use super::decisions::History;
use super::dialogs::{Dialog, ExportForm, Picker, Purpose};
use super::document::{Document, Selection, Source};
use super::export::{Exported, Job, Target};
use super::task::Task;
use super::{App, Notice};
use crate::clean::{Cause, Cut};
use crate::formats::ReadOptions;
use crate::words;

#[derive(Clone, Debug)]
pub(crate) enum Command {
    Open(Source),
    /// Shows the system's file dialog.
    Browse(Purpose),
    TypePath,
    PasteText,
    Switch(usize),
    NextDocument,
    Reread(ReadOptions),
    /// The document at this index, or the current one.
    Close(Option<usize>),
    Discard(u64),
    Quit,
    QuitAnyway,
    AskExport {
        all: bool,
    },
    Export(Vec<Target>),
    Show(Dialog),
    CloseDialog,
    Edit(Edit),
}

/// A command for the current document.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edit {
    Undo,
    Redo,
    SelectRow(usize),
    /// Moves this many rows down the list.
    Step(isize),
    Toggle(usize),
    ToggleSelected,
    SelectPoints {
        anchor: usize,
        end: usize,
    },
    Deselect,
    CutSelection,
    ToggleProtection,
    TrimBefore,
    TrimAfter,
    Fit,
    Zoom(f64),
}

impl From<Edit> for Command {
    fn from(edit: Edit) -> Self {
        Self::Edit(edit)
    }
}

impl App {
    pub(super) fn open(&mut self, source: Source) {
        let is_open = |document: &Document| document.source == source && document.error.is_none();
        self.current = self.documents.iter().position(is_open).unwrap_or(self.documents.len());
        if self.current == self.documents.len() {
            self.documents.push(Document::open(&self.ctx, source, ReadOptions::default()));
        }
    }

    pub(super) fn apply(&mut self, command: Command) {
        match command {
            Command::Open(source) => self.open(source),
            Command::Browse(purpose) if self.picker.is_none() => {
                self.picker = Some(Picker::show(&self.ctx, purpose))
            }
            Command::Browse(_) => {}
            Command::TypePath => {
                self.dialog = Some(Dialog::Path { text: String::new(), is_fallback: false })
            }
            Command::PasteText => self.dialog = Some(Dialog::Paste(String::new())),
            Command::Switch(index) => self.current = index,
            Command::NextDocument => {
                self.current = (self.current + 1) % self.documents.len().max(1)
            }
            Command::Reread(options) => {
                if let Some(document) = self.documents.get_mut(self.current) {
                    *document = Document::open(&self.ctx, document.source.clone(), options);
                }
            }
            Command::Close(index) => match self.documents.get(index.unwrap_or(self.current)) {
                Some(document) if document.has_unexported_decisions() => {
                    self.dialog = Some(Dialog::Unexported(Some(document.id)))
                }
                Some(document) => self.apply(Command::Discard(document.id)),
                None => {}
            },
            Command::Discard(id) => {
                let before = self
                    .documents
                    .iter()
                    .take(self.current)
                    .filter(|document| document.id == id)
                    .count();
                self.documents.retain(|document| document.id != id);
                self.current = (self.current - before).min(self.documents.len().saturating_sub(1));
            }
            Command::Quit if self.export.is_some() => {
                self.notify("An export is still being written; quit once it is done.".into(), true)
            }
            Command::Quit if self.documents.iter().any(Document::has_unexported_decisions) => {
                self.dialog = Some(Dialog::Unexported(None))
            }
            Command::Quit | Command::QuitAnyway => {
                self.may_quit = true;
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Command::AskExport { all } if self.export.is_none() => {
                let chosen = self
                    .documents
                    .iter()
                    .enumerate()
                    .filter(|(index, _)| all || *index == self.current);
                let form = ExportForm::new(
                    chosen.map(|(_, document)| document),
                    self.store.preferences.export,
                );
                self.dialog = form.map(Dialog::Export);
            }
            Command::AskExport { .. } => {}
            Command::Export(targets) => self.start_export(targets),
            Command::Show(dialog) => self.dialog = Some(dialog),
            Command::CloseDialog => self.dialog = None,
            Command::Edit(edit) => self
                .documents
                .get_mut(self.current)
                .into_iter()
                .for_each(|document| document.edit(edit)),
        }
    }

    fn notify(&mut self, text: String, is_error: bool) {
        self.notices.retain(|notice| notice.text != text);
        self.notices.push(Notice { text, is_error });
    }

    fn start_export(&mut self, targets: Vec<Target>) {
        let job = |target: Target| {
            let document = self.documents.iter().find(|document| document.id == target.document)?;
            Job::new(target, document, &self.store.preferences)
        };
        let jobs: Vec<_> = targets.into_iter().filter_map(job).collect();
        self.notices.clear();
        self.export = Some(Task::spawn(&self.ctx, |control| {
            jobs.into_iter().map(|job| job.run(control)).collect()
        }));
    }

    pub(super) fn finish_export(&mut self, results: Vec<Exported>) {
        for Exported { target, decisions, warnings } in results {
            match warnings {
                Err(error) => self.notify(format!("Not exported: {error}"), true),
                Ok(warnings) => {
                    let notes: String =
                        warnings.iter().map(|warning| format!("; {warning}")).collect();
                    self.notify(
                        format!(
                            "Exported {}{notes}",
                            words::printable(&target.path.to_string_lossy())
                        ),
                        false,
                    );
                    if let Some(document) =
                        self.documents.iter_mut().find(|document| document.id == target.document)
                    {
                        document.exported = decisions;
                    }
                }
            }
        }
    }
}

impl Document {
    fn edit(&mut self, edit: Edit) {
        let Some(original) = self.original.clone() else { return };
        let track = original.track();
        let line_points = |point: usize| {
            let segments = track.segments_of_line(track.segment_of(point).line);
            segments[0].points.start..segments[segments.len() - 1].points.end
        };
        match (edit, self.selection.points()) {
            (Edit::Undo, _) => self.decide(History::undo),
            (Edit::Redo, _) => self.decide(History::redo),
            (Edit::SelectRow(row), _) => self.select_row(row),
            (Edit::Step(by), _) => self
                .list
                .step(self.selected_row(), by)
                .into_iter()
                .for_each(|row| self.select_row(row)),
            (Edit::Toggle(row), _) => {
                if let Some(row) = self.rows.get(row).cloned() {
                    self.decide(|history| history.change(|decisions| decisions.toggle(&row)));
                }
            }
            (Edit::ToggleSelected, _) | (Edit::CutSelection, None) => {
                let row = self
                    .selected_row()
                    .filter(|&row| matches!(edit, Edit::ToggleSelected) || !self.rows[row].is_made);
                row.into_iter().for_each(|row| self.edit(Edit::Toggle(row)));
            }
            (Edit::SelectPoints { anchor, end }, _) => {
                self.selection = Selection::Points { anchor, end }
            }
            (Edit::Deselect, _) => self.selection = Selection::Nothing,
            // The ends of a range stay, and are joined. A point or two have no inside, so they go.
            (Edit::CutSelection, Some(points)) if points.len() > 2 => {
                self.cut(Cause::Manual, points.start + 1..points.end - 1)
            }
            (Edit::CutSelection, Some(points)) => self.cut(Cause::Manual, points),
            (Edit::TrimBefore, Some(points)) => {
                self.cut(Cause::Trim, line_points(points.start).start..points.start)
            }
            (Edit::TrimAfter, Some(points)) => {
                self.cut(Cause::Trim, points.end..line_points(points.end - 1).end)
            }
            (Edit::ToggleProtection, Some(points)) => {
                let protect = !self.history.now.protected.overlaps(&points);
                self.decide(|history| {
                    history.change(|decisions| decisions.set_protected(&points, protect))
                });
            }
            (Edit::TrimBefore | Edit::TrimAfter | Edit::ToggleProtection, None) => {}
            (Edit::Fit, _) => (self.view.camera, self.view.profile_range) = (None, None),
            (Edit::Zoom(factor), _) => self.view.zoom_by = Some(factor),
        }
    }

    /// One cut for each segment that `points` reach into, undone as one.
    fn cut(&mut self, cause: Cause, points: Range<usize>) {
        let Some(original) = self.original.clone() else { return };
        let parts = original
            .track()
            .segments
            .iter()
            .map(|s| s.points.start.max(points.start)..s.points.end.min(points.end));
        let cuts: Vec<_> = parts
            .filter(|part| !part.is_empty())
            .map(|part| Cut::new(original.track(), cause.clone(), part, Vec::new()))
            .collect();
        if let Some(first) = cuts.first() {
            self.selection = Selection::Cut(first.clone().into());
            self.list.reveal_selection = true;
        }
        self.decide(|history| {
            history.change(|decisions| cuts.into_iter().for_each(|cut| decisions.cut(cut)))
        });
    }
}
