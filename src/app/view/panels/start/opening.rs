//! A document that is still loading, or that failed to.

use eframe::egui::{ProgressBar, Ui, vec2};

use super::column::centred;
use crate::app::derived::document::Document;
use crate::app::model::command::Command;
use crate::app::view::panels::read_as;
use crate::app::view::shortcuts;
use crate::app::view::widgets::warning;

pub(crate) fn opening(ui: &mut Ui, document: &Document, commands: &mut Vec<Command>) {
    centred(ui, |ui| {
        if let Some(loading) = &document.loading {
            ui.heading(format!("Opening {}", document.source.name()));
            ui.add(ProgressBar::new(loading.progress()).desired_height(6.0));
        } else {
            failure(ui, document, commands);
        }
        ui.add_space(10.0);
        let label = if document.loading.is_some() { "Cancel" } else { "Close" };
        if ui.button(label).clicked() {
            commands.push(shortcuts::CLOSE.command());
        }
    });
}

fn failure(ui: &mut Ui, document: &Document, commands: &mut Vec<Command>) {
    ui.heading("This could not be opened");
    warning(ui, document.error.as_ref().map(ToString::to_string).unwrap_or_default());
    ui.add_space(10.0);
    ui.allocate_ui(vec2(320.0, 0.0), |ui| read_as::show(ui, document, commands));
}
