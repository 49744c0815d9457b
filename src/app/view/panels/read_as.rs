//! Overrides for what had to be assumed in reading a file.

use eframe::egui::{CollapsingHeader, ComboBox, Ui};
use encoding_rs::{self as encodings, Encoding};

use crate::app::derived::document::Document;
use crate::app::model::command::Command;
use crate::formats::{AxisOrder, DateOrder, InputFormat, Precision, ReadOptions};

const AXIS_ORDERS: [(AxisOrder, &str); 2] =
    [(AxisOrder::LatLon, "Latitude first"), (AxisOrder::LonLat, "Longitude first")];
const DATE_ORDERS: [(DateOrder, &str); 3] = [
    (DateOrder::DayFirst, "Day first"),
    (DateOrder::MonthFirst, "Month first"),
    (DateOrder::YearFirst, "Year first"),
];
const NUMBERS: [(InputFormat, &str); 2] =
    [(InputFormat::Csv, "Degrees"), (InputFormat::Xy, "Metres in a plane")];
const PRECISIONS: [(Precision, &str); 2] =
    [(Precision::Five, "Precision 5"), (Precision::Six, "Precision 6")];
const COMMON_ENCODINGS: [&Encoding; 10] = [
    encodings::UTF_8,
    encodings::WINDOWS_1252,
    encodings::WINDOWS_1250,
    encodings::WINDOWS_1251,
    encodings::WINDOWS_1253,
    encodings::WINDOWS_1254,
    encodings::SHIFT_JIS,
    encodings::GBK,
    encodings::BIG5,
    encodings::EUC_KR,
];

pub(super) fn show(ui: &mut Ui, document: &Document, commands: &mut Vec<Command>) {
    if !has_anything_to_override(document) {
        return;
    }
    let mut options = document.read_options;
    let enabled_fields = |ui: &mut Ui| fields(ui, document, &mut options);
    CollapsingHeader::new("Read as").show(ui, |ui| {
        let response = ui.add_enabled_ui(!document.has_unsaved_work(), enabled_fields).response;
        response.on_disabled_hover_text(
            "Reading the file again would lose your changes. Export or undo them first.",
        );
    });
    if options != document.read_options {
        commands.push(Command::Reread(options));
    }
}

fn has_anything_to_override(document: &Document) -> bool {
    let Some(original) = &document.original else { return true };
    matches!(original.format, InputFormat::Csv | InputFormat::Polyline)
        || original.warnings.iter().any(|warning| warning.contains("(override: "))
        || document.read_options != ReadOptions::default()
}

fn fields(ui: &mut Ui, document: &Document, options: &mut ReadOptions) {
    use InputFormat::{Csv, Geojson, Json, Polyline, Xy};
    // A file that did not open may be of any format.
    let format = document.original.as_ref().map(|original| original.format);
    if matches!(format, None | Some(Csv | Xy | Geojson | Json)) {
        choice(ui, "Coordinates", &mut options.axis_order, &AXIS_ORDERS);
        choice(ui, "Dates", &mut options.date_order, &DATE_ORDERS);
        choice(ui, "Numbers", &mut options.format, &NUMBERS);
    }
    if matches!(format, None | Some(Polyline)) {
        choice(ui, "Polyline", &mut options.precision, &PRECISIONS);
        ui.checkbox(&mut options.literal_backslashes, "Keep doubled backslashes");
    }
    let encodings = COMMON_ENCODINGS.map(|encoding| (encoding, encoding.name()));
    choice(ui, "Text encoding", &mut options.encoding, &encodings);
}

fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<T>,
    choices: &[(T, &str)],
) {
    const AUTOMATIC: &str = "Automatic";
    let chosen = choices.iter().find(|(choice, _)| Some(*choice) == *value);
    let shown = chosen.map_or(AUTOMATIC, |(_, name)| name);
    ComboBox::from_label(label).width(170.0).selected_text(shown).show_ui(ui, |ui| {
        ui.selectable_value(value, None, AUTOMATIC);
        for &(choice, name) in choices {
            ui.selectable_value(value, Some(choice), name);
        }
    });
}
