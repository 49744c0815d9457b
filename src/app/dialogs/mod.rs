//! The questions that the window asks, one at a time.

mod export;
mod help;
mod map;
mod picker;

use std::path::PathBuf;

use eframe::egui::{Align, Context, Id, Key, Layout, Modal, Response, RichText, TextEdit, Ui};

pub(super) use export::ExportForm;
pub(super) use picker::{Picker, Purpose, picked};

use super::command::Command;
use super::document::{Document, Source};
use super::preferences::Preferences;
use super::theme;
use super::tiles::MapSettings;
use crate::words;

#[derive(Clone, Debug)]
pub(crate) enum Dialog {
    /// `is_fallback` when it stands in for a system dialog that does not exist.
    Path {
        text: String,
        is_fallback: bool,
    },
    Paste(String),
    Export(ExportForm),
    /// Before closing the document with this id, or before quitting.
    Unexported(Option<u64>),
    Map(MapSettings),
    Shortcuts,
    About,
}

impl Dialog {
    pub(super) fn show(
        &mut self,
        ctx: &Context,
        preferences: &mut Preferences,
        documents: &[Document],
        commands: &mut Vec<Command>,
    ) {
        let mut answers = Vec::new();
        let modal = Modal::new(Id::unique("dialog"))
            .frame(eframe::egui::Frame::popup(&ctx.global_style()).inner_margin(18));
        let response = modal.show(ctx, |ui| {
            ui.set_width(500.0);
            match self {
                Self::Path { text, is_fallback } => path(ui, text, *is_fallback, &mut answers),
                Self::Paste(text) => paste(ui, text, &mut answers),
                Self::Export(form) => {
                    form.show(ui, &mut preferences.export, documents, &mut answers)
                }
                Self::Unexported(id) => unexported(ui, *id, documents, &mut answers),
                Self::Map(draft) => map::show(ui, draft, &mut preferences.map, &mut answers),
                Self::Shortcuts => help::shortcuts(ui),
                Self::About => help::about(ui),
            }
        });
        if response.should_close() {
            commands.push(Command::CloseDialog);
        }
        commands.append(&mut answers);
    }
}

fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(19.0).strong());
    ui.add_space(6.0);
}

/// A labelled line of text that takes the focus when nothing else has it.
fn text_field(ui: &mut Ui, label: &str, text: &mut String, hint: &str) -> Response {
    let label = ui.label(label);
    let field = ui
        .add(TextEdit::singleline(text).hint_text(hint).desired_width(f32::INFINITY).margin(5.0))
        .labelled_by(label.id);
    if ui.memory(|memory| memory.focused().is_none())
        && !field.lost_focus()
        && !eframe::egui::Popup::is_any_open(ui.ctx())
    {
        field.request_focus();
    }
    field
}

fn is_submitted(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// The row of buttons at the foot. Says whether the main one was pressed.
fn buttons(ui: &mut Ui, main: &str, enabled: bool, others: impl FnOnce(&mut Ui)) -> bool {
    ui.add_space(10.0);
    let row = |ui: &mut Ui| {
        let is_pressed = ui.add_enabled(enabled, theme::primary(main)).clicked();
        others(ui);
        is_pressed
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row).inner).inner
}

fn cancel(ui: &mut Ui) {
    if ui.button("Cancel").clicked() {
        ui.close();
    }
}

/// A path as people type or paste it: in quotes, as a `file://` address, or starting with `~`.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let text = text.strip_prefix("file://").unwrap_or(text);
    let in_home =
        text.strip_prefix("~/").zip(std::env::home_dir()).map(|(rest, home)| home.join(rest));
    in_home.unwrap_or_else(|| text.into())
}

fn path(ui: &mut Ui, text: &mut String, is_fallback: bool, commands: &mut Vec<Command>) {
    title(ui, "Open a file");
    if is_fallback {
        ui.weak("This system has no file dialog. Type the path, or drop the file on the window.");
    }
    let field = text_field(ui, "Path of the file", text, "~/Downloads/ride.gpx");
    let is_ready = !text.trim().is_empty();
    if buttons(ui, "Open", is_ready, cancel) || (is_ready && is_submitted(&field)) {
        commands.extend([Command::CloseDialog, Command::Open(Source::File(typed_path(text)))]);
    }
}

fn paste(ui: &mut Ui, text: &mut String, commands: &mut Vec<Command>) {
    title(ui, "Paste a track");
    let field = text_field(ui, "Encoded polyline", text, "_p~iF~ps|U_ulLnnqC_mqNvxq`@");
    ui.weak("You can also paste straight into the main window: a polyline, a list of coordinates or a whole GPX.");
    let is_ready = !text.trim().is_empty();
    if buttons(ui, "Open", is_ready, cancel) || (is_ready && is_submitted(&field)) {
        commands.extend([Command::CloseDialog, Command::Open(Source::Pasted(text.clone()))]);
    }
}

fn unexported(ui: &mut Ui, id: Option<u64>, documents: &[Document], commands: &mut Vec<Command>) {
    title(ui, "Export your changes first?");
    let is_affected = |document: &&Document| {
        id.is_none_or(|id| id == document.id) && document.has_unexported_decisions()
    };
    let names: Vec<_> = documents.iter().filter(is_affected).map(Document::name).collect();
    ui.label(format!(
        "What you decided in {} has not been exported, and would be lost.",
        words::listed(&names)
    ));
    let others = |ui: &mut Ui| {
        cancel(ui);
        if ui.button("Discard changes").clicked() {
            commands
                .extend([Command::CloseDialog, id.map_or(Command::QuitAnyway, Command::Discard)]);
        }
    };
    if buttons(ui, "Export first", true, others) {
        let first = documents.iter().position(|document| is_affected(&document));
        commands.extend(
            first
                .map(Command::Switch)
                .into_iter()
                .chain([Command::AskExport { all: names.len() > 1 }]),
        );
    }
}
