//! The narrow column that both pages stand in.

use eframe::egui::Ui;

pub(super) fn centred(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.vertical_centered(|ui| {
        ui.add_space(ui.available_height() * 0.08);
        ui.set_max_width(600.0);
        contents(ui);
    });
}
