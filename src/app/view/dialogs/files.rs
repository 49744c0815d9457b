//! The questions about opening, joining and closing files.

use eframe::egui::{ScrollArea, Ui};

use super::parts::{buttons, cancel, is_submitted, text_field, title};
use crate::app::derived::document::Document;
use crate::app::model::command::{Command, Question};
use crate::app::model::source::{Source, typed_path};
use crate::app::view::Window;
use crate::app::view::widgets::help;
use crate::words;

pub(super) fn path(ui: &mut Ui, text: &mut String, is_fallback: bool, commands: &mut Vec<Command>) {
    title(ui, "Open a file");
    if is_fallback {
        ui.weak("This system has no file dialog. Type the path here.");
    }
    let field = text_field(ui, "Path of the file", text, "~/Downloads/ride.gpx");
    let is_ready = !text.trim().is_empty();
    if buttons(ui, "Open", is_ready, cancel) || (is_ready && is_submitted(&field)) {
        commands.extend([Command::CloseDialog, Command::Open(Source::File(typed_path(text)))]);
    }
}

pub(super) fn paste(ui: &mut Ui, text: &mut String, commands: &mut Vec<Command>) {
    title(ui, "Paste a track");
    let field = text_field(ui, "Encoded polyline", text, "_p~iF~ps|U_ulLnnqC_mqNvxq`@");
    ui.weak("You can also paste straight into the main window: a polyline, a list of coordinates or a whole GPX.");
    let is_ready = !text.trim().is_empty();
    if buttons(ui, "Open", is_ready, cancel) || (is_ready && is_submitted(&field)) {
        commands.extend([Command::CloseDialog, Command::Open(Source::Pasted(text.clone()))]);
    }
}

pub(super) fn unsaved(
    ui: &mut Ui,
    id: Option<u64>,
    documents: &[Document],
    commands: &mut Vec<Command>,
) {
    title(ui, "Export your changes first?");
    let is_affected =
        |document: &&Document| id.is_none_or(|id| id == document.id) && document.has_unsaved_work();
    let names: Vec<_> =
        documents.iter().filter(is_affected).map(|document| document.source.name()).collect();
    ui.label(format!(
        "What you decided in {} could not be saved and has not been exported, so it would be lost.",
        words::listed(&names)
    ));
    let others = |ui: &mut Ui| {
        cancel(ui);
        if ui.button("Discard changes").clicked() {
            commands.extend([
                Command::CloseDialog,
                id.map_or(Command::QuitAnyway, Command::CloseAnyway),
            ]);
        }
    };
    if buttons(ui, "Export first", true, others) {
        let first = documents.iter().position(|document| is_affected(&document));
        commands.extend(first.map(Command::Switch).into_iter().chain([Command::Ask(
            if names.len() > 1 { Question::ExportAll } else { Question::Export },
        )]));
    }
}

pub(super) fn join(ui: &mut Ui, chosen: &mut Vec<u64>, window: &mut Window) {
    title(ui, "Join recordings");
    ScrollArea::vertical().max_height(260.0).show(ui, |ui| {
        for document in window.documents {
            let Some(original) = &document.original else { continue };
            let start = original
                .version
                .statistics(None)
                .start
                .map(|start| format!(", from {}", window.clock.in_full(start)));
            let mut is_chosen = chosen.contains(&document.id);
            if ui
                .checkbox(&mut is_chosen, document.source.name() + &start.unwrap_or_default())
                .changed()
            {
                chosen.retain(|&id| id != document.id);
                chosen.extend(is_chosen.then_some(document.id));
            }
        }
    });
    help(
        ui,
        "They open as one new file, in time order, with each gap kept as a gap. It starts from the recordings as they are, without your changes to them.",
    );
    if buttons(ui, "Join", chosen.len() > 1, cancel) {
        window.commands.extend([Command::CloseDialog, Command::Join(chosen.clone())]);
    }
}
