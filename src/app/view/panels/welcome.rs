//! What fills the window while there is no track to show.

use eframe::egui::{
    Button, Frame, Id, Image, ProgressBar, RichText, ScrollArea, TextureHandle, Ui, vec2,
};

use crate::app::derived::document::Document;
use crate::app::model::command::Command;
use crate::app::model::preferences::Preferences;
use crate::app::model::source::Source;
use crate::app::view::widgets::help;
use crate::app::view::{shortcuts, theme};

fn centred(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.vertical_centered(|ui| {
        ui.add_space(ui.available_height() * 0.08);
        ui.set_max_width(600.0);
        contents(ui);
    });
}

fn icon(ui: &Ui) -> Option<TextureHandle> {
    let id = Id::unique("icon");
    ui.data(|data| data.get_temp(id)).or_else(|| {
        let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../../assets/icon.png"))
            .ok()?;
        let texture = ui.ctx().load_texture(
            "icon",
            eframe::egui::ColorImage::from(&icon),
            Default::default(),
        );
        ui.data_mut(|data| data.insert_temp(id, texture.clone()));
        Some(texture)
    })
}

fn drop_target(ui: &mut Ui, commands: &mut Vec<Command>) {
    let (palette, is_hovering) =
        (theme::palette(ui), ui.input(|input| !input.raw.hovered_files.is_empty()));
    // The window system passes on no dropped files under Wayland.
    let is_wayland = std::env::var_os("WAYLAND_DISPLAY").is_some_and(|name| !name.is_empty());
    let border = if is_hovering { (3.0, palette.cleaned) } else { (1.5, palette.border) };
    Frame::new().fill(palette.paper).stroke(border).corner_radius(12).inner_margin(20).show(
        ui,
        |ui| {
            let invitation = match () {
                () if is_hovering => "Let go to open it",
                () if is_wayland => "Choose a recording",
                () => "Drop a recording here",
            };
            ui.label(theme::bold(invitation, 17.0));
            help(ui, "GPX, FIT, TCX, KML, GeoJSON, CSV and more. Your file is left as it is.");
            ui.add_space(8.0);
            for (button, command) in [
                (theme::primary("Open a file…"), shortcuts::OPEN.command()),
                (Button::new("Try the sample hike"), Command::Open(Source::Sample)),
            ] {
                commands
                    .extend(ui.add_sized(vec2(210.0, 32.0), button).clicked().then_some(command));
            }
        },
    );
}

pub(crate) fn welcome(ui: &mut Ui, preferences: &Preferences, commands: &mut Vec<Command>) {
    centred(ui, |ui| {
        if let Some(icon) = icon(ui) {
            ui.add(
                Image::new(&icon).fit_to_exact_size(vec2(72.0, 72.0)).alt_text("Trackstill's icon"),
            );
        }
        ui.label(theme::bold("Trackstill", 34.0));
        ui.label(
            RichText::new("Takes the scribbles, spikes and wobble out of a GPS track.").size(16.0),
        );
        ui.add_space(14.0);
        drop_target(ui, commands);
        if !preferences.recent.is_empty() {
            ui.add_space(14.0);
            ui.weak("Recent");
            ScrollArea::vertical().show(ui, |ui| recent_files(ui, preferences, commands));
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
            ui.heading(format!("Opening {}", document.source.name()));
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
        commands.extend(ui.button(label).clicked().then(|| shortcuts::CLOSE.command()));
    });
}
