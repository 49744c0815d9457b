//! Messages and export progress at the foot of the window.

use eframe::egui::{ProgressBar, ScrollArea, Ui};

use crate::app::Notice;

pub(crate) fn notices(ui: &mut Ui, notices: &mut Vec<Notice>, export_progress: Option<f32>) {
    ui.add_space(4.0);
    if let Some(progress) = export_progress {
        ui.add(ProgressBar::new(progress).text("Exporting…"));
    }
    if notices.is_empty() {
        return;
    }
    ui.horizontal_top(|ui| {
        let is_dismissed = ui.button("Dismiss").clicked();
        ScrollArea::vertical().max_height(90.0).show(ui, |ui| {
            ui.vertical(|ui| {
                ui.add_space(3.0);
                // Failures first, so that they are not scrolled out of sight.
                notices.sort_by_key(|notice| !notice.is_error);
                for Notice { text, is_error } in notices.iter() {
                    ui.colored_label(
                        if *is_error {
                            ui.visuals().warn_fg_color
                        } else {
                            ui.visuals().text_color()
                        },
                        text,
                    );
                }
            });
        });
        notices.retain(|_| !is_dismissed);
    });
    ui.add_space(2.0);
}
