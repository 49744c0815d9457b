//! Overrides for what had to be assumed in reading a file.

use eframe::egui::{CollapsingHeader, ComboBox, Ui};
use encoding_rs as encodings;

use crate::app::derived::document::Document;
use crate::app::model::command::Command;
use crate::formats::{AxisOrder, DateOrder, InputFormat, Precision, ReadOptions};

fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<T>,
    choices: &[(T, &str)],
) {
    let shown = choices
        .iter()
        .find(|choice| Some(choice.0) == *value)
        .map_or("Automatic", |choice| choice.1);
    ComboBox::from_label(label).width(170.0).selected_text(shown).show_ui(ui, |ui| {
        ui.selectable_value(value, None, "Automatic");
        for &(choice, name) in choices {
            ui.selectable_value(value, Some(choice), name);
        }
    });
}

pub(super) fn overrides(ui: &mut Ui, document: &Document, commands: &mut Vec<Command>) {
    let may_be =
        |format| document.original.as_ref().is_none_or(|original| original.format == format);
    let was_assumed = document
        .original
        .iter()
        .flat_map(|original| &original.warnings)
        .any(|w| w.contains("(override: "));
    let is_overridden = document.read_options != ReadOptions::default();
    if !(may_be(InputFormat::Csv) || may_be(InputFormat::Polyline) || was_assumed || is_overridden)
    {
        return;
    }
    let mut options = document.read_options;
    let fields = |ui: &mut Ui| {
        if [InputFormat::Csv, InputFormat::Xy, InputFormat::Geojson, InputFormat::Json]
            .into_iter()
            .any(may_be)
        {
            let orders =
                [(AxisOrder::LatLon, "Latitude first"), (AxisOrder::LonLat, "Longitude first")];
            choice(ui, "Coordinates", &mut options.axis_order, &orders);
            choice(
                ui,
                "Dates",
                &mut options.date_order,
                &[
                    (DateOrder::DayFirst, "Day first"),
                    (DateOrder::MonthFirst, "Month first"),
                    (DateOrder::YearFirst, "Year first"),
                ],
            );
            choice(
                ui,
                "Numbers",
                &mut options.format,
                &[(InputFormat::Csv, "Degrees"), (InputFormat::Xy, "Metres in a plane")],
            );
        }
        if may_be(InputFormat::Polyline) {
            choice(
                ui,
                "Polyline",
                &mut options.precision,
                &[(Precision::Five, "Precision 5"), (Precision::Six, "Precision 6")],
            );
            ui.checkbox(&mut options.literal_backslashes, "Keep doubled backslashes");
        }
        let common = [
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
        choice(
            ui,
            "Text encoding",
            &mut options.encoding,
            &common.map(|encoding| (encoding, encoding.name())),
        );
    };
    CollapsingHeader::new("Read as").show(ui, |ui| {
        ui.add_enabled_ui(!document.has_unsaved_work(), fields).response.on_disabled_hover_text(
            "Reading the file again would lose your changes. Export or undo them first.",
        );
    });
    if options != document.read_options {
        commands.push(Command::Reread(options));
    }
}
