//! The line at the foot of the window: the latest message, and the way to all of them.

use eframe::egui::{Label, ProgressBar, RichText, Ui};

use crate::app::model::command::Edit;
use crate::app::view::widgets::{from_left, from_right};
use crate::app::view::wording::as_shift;
use crate::app::view::{Notice, Window, shortcuts};
use crate::edit::Edits;
use crate::words::count;

pub(crate) fn status(ui: &mut Ui, window: &mut Window) {
    let warnings = window.warnings();
    from_right(ui, |ui| {
        show_all_button(ui, window, warnings.len());
        mend_dates_button(ui, window);
        from_left(ui, |ui| latest(ui, window, &warnings));
    });
}

fn show_all_button(ui: &mut Ui, window: &mut Window, warnings: usize) {
    let noun = if window.notices.is_empty() { "warning" } else { "message" };
    let all = warnings + window.notices.len();
    if all > 0 && ui.button(count(all, noun)).on_hover_text("Show them in full (I)").clicked() {
        window.ask(shortcuts::MESSAGES.command());
    }
}

fn mend_dates_button(ui: &mut Ui, window: &mut Window) {
    let Some(document) = window.document() else { return };
    let Some(original) = &document.original else { return };
    let Some(shift_s) = original.date_shift_s else { return };
    let edits = &document.work.now().edits;
    if edits.shift_s != 0.0 {
        return;
    }
    if ui.button(format!("Shift the dates by {}", as_shift(shift_s))).clicked() {
        window.ask(Edit::Edits(Edits { shift_s, ..edits.clone() }));
    }
}

fn latest(ui: &mut Ui, window: &Window, warnings: &[&str]) {
    if let Some(progress) = window.export_progress {
        ui.add(ProgressBar::new(progress).text("Exporting…"));
        return;
    }
    // Failures first, and otherwise the latest.
    let notice = window.notices.iter().max_by_key(|notice| notice.is_error).cloned();
    let last_warning = || warnings.last().copied().map(Notice::of_warning);
    let Some(Notice { text, is_error }) = notice.or_else(last_warning) else { return };
    let colour = if is_error { ui.visuals().warn_fg_color } else { ui.visuals().text_color() };
    ui.add(Label::new(RichText::new(text).color(colour)).truncate());
}
