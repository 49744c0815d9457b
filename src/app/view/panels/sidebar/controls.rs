//! The slider or checkbox for each setting, with its explanation.

use std::ops::RangeInclusive;

use eframe::egui::{Response, RichText, Slider, SliderClamping, Ui};

use crate::app::model::command::Edit;
use crate::app::view::panels::scene::Scene;
use crate::app::view::widgets::{self, help, is_in_gesture, warning};
use crate::clean::{Preset, Settings};
use crate::words::Units;

const ALPHAS: RangeInclusive<f64> = 1.05..=20.0;
const EPSILONS: RangeInclusive<f64> = 0.01..=0.9;
/// Its upper end stands for no limit.
const LARGEST_CUT_M: RangeInclusive<f64> = 5.0..=5000.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Control {
    Alpha,
    Epsilon,
    Size,
    Distill,
    Shortcut,
    Smooth,
    Elevation,
    Routes,
}

impl Control {
    pub(super) fn show(self, ui: &mut Ui, scene: &mut Scene) {
        let mut settings = scene.work.now().settings;
        let idle = self.idle_because(&settings);
        let response = ui.scope(|ui| self.widget(ui, &mut settings, scene.units())).inner;
        if response.changed() {
            scene.ask(Edit::Settings(settings).during(is_in_gesture(ui)));
        }
        ui.add_space(-3.0);
        match idle {
            Some(why) => warning(ui, RichText::new(format!("No effect {why}.")).small()),
            None => help(ui, self.meaning()),
        }
    }

    fn widget(self, ui: &mut Ui, settings: &mut Settings, units: Units) -> Response {
        match self {
            Self::Alpha => ratio(ui, &mut settings.alpha, ALPHAS, "α, detour ratio"),
            Self::Epsilon => ratio(ui, &mut settings.epsilon, EPSILONS, "ε, precision"),
            Self::Size => largest_cut(ui, settings, units),
            Self::Distill => ui.checkbox(&mut settings.distill, "Distill"),
            Self::Shortcut => ui.checkbox(&mut settings.shortcut, "Shortcut"),
            Self::Smooth => ui.checkbox(&mut settings.smooth, "Smooth"),
            Self::Elevation => ui.checkbox(&mut settings.elevation, "Repair elevation"),
            Self::Routes => ui.checkbox(&mut settings.clean_routes, "Clean routes too"),
        }
    }

    fn meaning(self) -> &'static str {
        match self {
            Self::Alpha => "A path this many times its straight line is a detour.",
            Self::Epsilon => "The share by which that ratio may be misjudged.",
            Self::Size => "Nothing wider is cut, except spikes and bad fixes.",
            Self::Distill => "Cuts a loop where the track crosses itself.",
            Self::Shortcut => "Draws a line past stops, spikes and detours.",
            Self::Smooth => "Moves noisy points, instead of thinning them.",
            Self::Elevation => "Removes false climb: spikes, drift and noise.",
            Self::Routes => "Routes are usually drawn, not recorded.",
        }
    }

    /// Why it has no effect, if it has none.
    fn idle_because(self, settings: &Settings) -> Option<&'static str> {
        match (self, settings.preset) {
            (_, Preset::None) => Some("under None"),
            (Self::Smooth | Self::Elevation, Preset::Strict) => Some("under Strict"),
            (Self::Alpha | Self::Epsilon | Self::Smooth, _) if !settings.shortcut => {
                Some("while Shortcut is off")
            }
            _ => None,
        }
    }
}

fn logarithmic(value: &mut f64, range: RangeInclusive<f64>) -> Slider<'_> {
    Slider::new(value, range).logarithmic(true).clamping(SliderClamping::Edits)
}

fn ratio(ui: &mut Ui, value: &mut f64, range: RangeInclusive<f64>, label: &str) -> Response {
    widgets::slider(ui, logarithmic(value, range).max_decimals(2).text(label))
}

fn largest_cut(ui: &mut Ui, settings: &mut Settings, units: Units) -> Response {
    let (unit_m, symbol) = units.short();
    let (least_m, most_m) = LARGEST_CUT_M.into_inner();
    let is_unlimited = settings.size_limit_m().is_infinite();
    let shown = |value: f64, _| {
        if is_unlimited { "no limit".into() } else { format!("{value:.0} {symbol}") }
    };
    let mut size = settings.size_limit_m().min(most_m) / unit_m;
    let slider = logarithmic(&mut size, least_m / unit_m..=most_m / unit_m)
        .custom_formatter(shown)
        .custom_parser(number_before_unit)
        .text("Largest cut");
    let response = widgets::slider(ui, slider);
    if response.changed() {
        let size_m = size * unit_m;
        // In feet, the slider's end is rounded to a little less than the limit.
        let is_at_end = size_m >= most_m - 1.0;
        settings.max_size_m = if is_at_end { None } else { Some(size_m) };
    }
    response
}

fn number_before_unit(text: &str) -> Option<f64> {
    text.trim_end_matches(|letter: char| !letter.is_ascii_digit()).trim().parse().ok()
}
