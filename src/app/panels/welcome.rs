//! What fills the window while there is no track to show.

use eframe::egui::{Button, ProgressBar, RichText, Ui, vec2};

use crate::app::command::Command;
use crate::app::document::{Document, Source};
use crate::app::preferences::Preferences;
use crate::app::shortcuts::Action;
use crate::app::theme;

fn centred(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.vertical_centered(|ui| {
        ui.add_space(ui.available_height() * 0.18);
        ui.set_max_width(600.0);
        contents(ui);
    });
}

pub(crate) fn welcome(ui: &mut Ui, preferences: &Preferences, commands: &mut Vec<Command>) {
    centred(ui, |ui| {
        ui.label(RichText::new("Trackstill").size(40.0).color(theme::palette(ui).cleaned));
        ui.label(
            RichText::new("Takes the scribbles, spikes and wobble out of a GPS track.").size(17.0),
        );
        ui.add_space(22.0);
        let is_hovering = ui.input(|input| !input.raw.hovered_files.is_empty());
        ui.label(if is_hovering { "Let go to open it." } else { "Drop a recording here, or" });
        ui.add_space(4.0);
        let size = vec2(210.0, 34.0);
        commands.extend(
            ui.add_sized(size, theme::primary("Open a file…"))
                .clicked()
                .then(|| Action::Open.into()),
        );
        commands.extend(
            ui.add_sized(size, Button::new("Try the sample hike"))
                .clicked()
                .then_some(Command::Open(Source::Sample)),
        );
        ui.add_space(10.0);
        ui.weak(
            "GPX, FIT, TCX, KML, GeoJSON, CSV, NMEA or a polyline. Your file is left as it is.",
        );
        if !preferences.recent.is_empty() {
            ui.add_space(22.0);
            ui.weak("Recent");
            recent_files(ui, preferences, commands);
        }
    });
}

pub(super) fn recent_files(ui: &mut Ui, preferences: &Preferences, commands: &mut Vec<Command>) {
    for path in &preferences.recent {
        let button = Button::new(path.file_name().unwrap_or_default().to_string_lossy())
            .frame_when_inactive(false);
        if ui.add(button).on_hover_text(path.to_string_lossy()).clicked() {
            commands.push(Command::Open(Source::File(path.clone())));
        }
    }
}

/// A document that is still loading, or that failed to.
pub(crate) fn opening(ui: &mut Ui, document: &Document, commands: &mut Vec<Command>) {
    centred(ui, |ui| {
        if let Some(loading) = &document.loading {
            ui.heading(format!("Opening {}", document.name()));
            ui.add(ProgressBar::new(loading.progress()).desired_height(6.0));
        } else {
            ui.heading("This could not be opened");
            ui.colored_label(
                ui.visuals().warn_fg_color,
                document.error.as_ref().map(ToString::to_string).unwrap_or_default(),
            );
            ui.add_space(10.0);
            ui.allocate_ui(vec2(320.0, 0.0), |ui| {
                super::reading::overrides(ui, document, commands)
            });
        }
        ui.add_space(10.0);
        let label = if document.loading.is_some() { "Cancel" } else { "Close" };
        commands.extend(ui.button(label).clicked().then(|| Action::Close.into()));
    });
}
