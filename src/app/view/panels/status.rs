//! The line at the foot of the window: the latest message, and the way to all of them.

use eframe::egui::{Align, Label, Layout, ProgressBar, RichText, Ui};

use super::editing::as_shift;
use crate::app::model::command::Edit;
use crate::app::view::widgets::for_window;
use crate::app::view::{Window, shortcuts};
use crate::edit::Edits;
use crate::words::count;

pub(crate) fn status(ui: &mut Ui, window: &mut Window) {
    let warnings = window.document().map(|document| document.warnings()).unwrap_or_default();
    // Failures first, and otherwise the latest.
    let notice = window.notices.iter().max_by_key(|notice| notice.is_error);
    let latest = match notice {
        Some(notice) => Some((notice.text.clone(), notice.is_error)),
        None => warnings.last().map(|warning| (for_window(warning), true)),
    };
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let noun = if window.notices.is_empty() { "warning" } else { "message" };
        let all = warnings.len() + window.notices.len();
        if all > 0 && ui.button(count(all, noun)).on_hover_text("Show them in full (I)").clicked() {
            window.commands.push(shortcuts::MESSAGES.command());
        }
        if let Some(document) =
            window.document().filter(|document| document.work.now().edits.shift_s == 0.0)
            && let Some(shift_s) =
                document.original.as_ref().and_then(|original| original.date_shift_s)
            && ui.button(format!("Shift the dates by {}", as_shift(shift_s))).clicked()
        {
            window
                .commands
                .push(Edit::Edits(Edits { shift_s, ..document.work.now().edits.clone() }).into());
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            match (window.export_progress, latest) {
                (Some(progress), _) => drop(ui.add(ProgressBar::new(progress).text("Exporting…"))),
                (None, Some((text, is_warning))) => {
                    let colour = if is_warning {
                        ui.visuals().warn_fg_color
                    } else {
                        ui.visuals().text_color()
                    };
                    ui.add(Label::new(RichText::new(text).color(colour)).truncate());
                }
                (None, None) => {}
            }
        });
    });
}
