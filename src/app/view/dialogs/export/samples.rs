//! What becomes of the samples at points that were cut.

use eframe::egui::Ui;

use crate::app::model::preferences::ExportChoices;
use crate::app::view::widgets::help;
use crate::clean::KeepSamples;

pub(super) fn show(ui: &mut Ui, choices: &mut ExportChoices) {
    let mut keep = choices.keep();
    ui.horizontal(|ui| {
        ui.radio_value(&mut keep, KeepSamples::WithSensors, "Keep sensor data");
        ui.radio_value(&mut keep, KeepSamples::All, "Keep samples");
        ui.radio_value(&mut keep, KeepSamples::None, "Drop samples");
    });
    help(ui, meaning(keep));
    choices.keep_samples = keep == KeepSamples::All;
    choices.drop_samples = keep == KeepSamples::None;
}

fn meaning(keep: KeepSamples) -> &'static str {
    match keep {
        KeepSamples::WithSensors => {
            "Cut points with heart rate or other sensor data move onto the cleaned line."
        }
        KeepSamples::All => {
            "Every cut point moves onto the cleaned line, so every time survives too."
        }
        KeepSamples::None => "Cut points are deleted with all that they carry.",
    }
}
