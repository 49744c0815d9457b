//! Small pieces that several panels and dialogs share.

use eframe::egui::{Color32, Response, RichText, Role, Sense, Slider, Ui, WidgetInfo, vec2};

use super::theme;

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A warning as the window says it: the flags in it are for the command line.
pub(super) fn for_window(warning: &str) -> String {
    capitalised(&match warning.split_once(" (override: --") {
        Some((assumption, _)) => format!("{assumption} (change it under Settings → Read as)"),
        None => warning.replace("(--routes)", "(under Settings)"),
    })
}

pub(super) fn help(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).small().weak());
}

pub(super) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(8.0);
    ui.label(theme::bold(title, 15.0));
}

/// A slider whose rail stands out as much as the border of a button.
pub(super) fn slider(ui: &mut Ui, slider: Slider) -> Response {
    ui.scope(|ui| {
        ui.visuals_mut().widgets.inactive.bg_fill = theme::palette(ui).border;
        ui.add(slider)
    })
    .inner
}

pub(super) fn swatch(ui: &mut Ui, colour: Color32, width: f32) {
    let (rect, _) = ui.allocate_exact_size(vec2(16.0, 14.0), Sense::hover());
    ui.painter().hline(rect.x_range(), rect.center().y, (width, colour));
}

/// Gives a button whose text is a sign, or stands more than once, a name of its own.
pub(super) fn named(button: Response, name: &str) -> Response {
    button.widget_info(|| WidgetInfo::labeled(Role::Button, button.enabled(), name));
    button
}
