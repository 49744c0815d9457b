//! The presets, and under "Advanced" the settings behind them.

use clap::ValueEnum;
use eframe::egui::{Slider, SliderClamping, Ui};

use super::capitalised;
use crate::app::document::Document;
use crate::clean::{Preset, Settings};
use crate::words::Units;

const LARGEST_CUT_M: std::ops::RangeInclusive<f64> = 5.0..=5000.0;

/// The name and the explanation are the command line's.
fn describe(preset: Preset) -> (String, String) {
    let value = preset.to_possible_value().unwrap_or_default();
    (
        capitalised(value.get_name()),
        value.get_help().map(|help| format!("{help}.")).unwrap_or_default(),
    )
}

pub(super) fn controls(ui: &mut Ui, document: &Document, settings: &mut Settings, units: Units) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for &preset in Preset::value_variants() {
            let (name, meaning) = describe(preset);
            let button = eframe::egui::Button::new(name).selected(settings.preset == preset);
            if ui.add(button).on_hover_text(meaning).clicked() {
                settings.preset = preset;
            }
        }
    });
    ui.small(describe(settings.preset).1);
    let is_changed = *settings != settings.preset.into();
    let heading = eframe::egui::CollapsingHeader::new(if is_changed {
        "Advanced (changed)"
    } else {
        "Advanced"
    });
    heading.id_salt("advanced").show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        advanced(ui, document, settings, units);
        if ui.add_enabled(is_changed, eframe::egui::Button::new("Reset")).clicked() {
            *settings = settings.preset.into();
        }
    });
}

fn slider(value: &mut f64, range: std::ops::RangeInclusive<f64>) -> Slider<'_> {
    Slider::new(value, range).logarithmic(true).clamping(SliderClamping::Edits)
}

fn advanced(ui: &mut Ui, document: &Document, settings: &mut Settings, units: Units) {
    let explain = |ui: &mut Ui, text: &str| {
        ui.label(eframe::egui::RichText::new(text).small().weak());
        ui.add_space(4.0);
    };

    ui.add(slider(&mut settings.alpha, 1.05..=20.0).max_decimals(2).text("α, detour ratio"));
    explain(ui, "A path this many times its straight line is a detour.");
    ui.add(slider(&mut settings.epsilon, 0.01..=0.9).max_decimals(2).text("ε, precision"));
    explain(ui, "The share by which that ratio may be misjudged.");

    let (unit_m, symbol) = units.short();
    let mut size = settings.size_limit_m().min(*LARGEST_CUT_M.end()) / unit_m;
    let is_unlimited = settings.size_limit_m().is_infinite();
    let shown = |value: f64, _| {
        if is_unlimited { "no limit".into() } else { format!("{value:.0} {symbol}") }
    };
    let range = LARGEST_CUT_M.start() / unit_m..=LARGEST_CUT_M.end() / unit_m;
    let parse =
        |text: &str| text.trim_end_matches(|c: char| !c.is_ascii_digit()).trim().parse().ok();
    if ui
        .add(
            slider(&mut size, range)
                .custom_formatter(shown)
                .custom_parser(parse)
                .text("Largest cut"),
        )
        .changed()
    {
        settings.max_size_m = Some(size * unit_m);
    }
    explain(ui, "Nothing wider is cut, except spikes and bad fixes.");
    ui.checkbox(&mut settings.distill, "Distill");
    explain(ui, "Cuts a loop at the point where the track crosses itself.");
    ui.checkbox(&mut settings.shortcut, "Shortcut");
    explain(ui, "Replaces stops, spikes and detours with straight lines.");
    ui.checkbox(&mut settings.smooth, "Smooth");
    explain(ui, "Moves noisy points onto a smoothed line, instead of thinning them.");
    ui.checkbox(&mut settings.elevation, "Repair elevation");
    explain(ui, "Removes false climb: spikes, dropouts, drift and noise.");
    if document
        .original
        .as_ref()
        .is_some_and(|original| original.track().lines.iter().any(|line| line.is_route))
    {
        ui.checkbox(&mut settings.clean_routes, "Clean routes too");
        explain(ui, "Routes are usually drawn, not recorded.");
    }
}
