//! Small pieces that several panels and dialogs share.

use eframe::egui::{
    Align, Color32, Layout, Response, RichText, Role, Sense, Slider, Ui, WidgetInfo, vec2,
};

use super::theme;

/// Whether a change to a field is one step of a drag or of typing.
pub(super) fn is_in_gesture(ui: &Ui) -> bool {
    ui.input(|input| input.pointer.any_down()) || ui.ctx().text_edit_focused()
}

/// Fills what is left of a row from its right end.
pub(super) fn from_right<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.with_layout(Layout::right_to_left(Align::Center), contents).inner
}

/// Within [`from_right`], fills what is still left from its left end.
pub(super) fn from_left<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    ui.with_layout(Layout::left_to_right(Align::Center), contents).inner
}

pub(super) fn faint(text: impl Into<String>) -> RichText {
    RichText::new(text).small().weak()
}

pub(super) fn warning(ui: &mut Ui, text: impl Into<RichText>) {
    ui.colored_label(ui.visuals().warn_fg_color, text);
}

pub(super) fn tooltip_at_pointer(response: &Response, text: impl FnOnce() -> String) {
    if !response.context_menu_opened() {
        response.clone().on_hover_ui_at_pointer(|ui| {
            ui.small(text());
        });
    }
}

pub(super) fn help(ui: &mut Ui, text: &str) {
    ui.label(faint(text));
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

/// A cross that removes `what`. Says whether it was pressed.
pub(super) fn remove_button(ui: &mut Ui, what: &str) -> bool {
    named(ui.button("×"), &format!("Remove {what}")).on_hover_text("Remove").clicked()
}
