//! The settings behind the presets. They belong to the file, and are undone like any decision.

use std::ops::RangeInclusive;

use clap::ValueEnum;
use eframe::egui::{Button, Checkbox, Response, RichText, Slider, SliderClamping, Ui};

use super::reading;
use super::scene::Scene;
use crate::app::model::command::{Command, Edit};
use crate::app::view::widgets::{self, capitalised, help};
use crate::clean::{Preset, Settings};

const LARGEST_CUT_M: RangeInclusive<f64> = 5.0..=5000.0;

/// The name and the explanation are the command line's.
pub(super) fn describe(preset: Preset) -> (String, String) {
    let value = preset.to_possible_value().unwrap_or_default();
    (
        capitalised(value.get_name()),
        value.get_help().map(|help| format!("{help}.")).unwrap_or_default(),
    )
}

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

fn slider(value: &mut f64, range: RangeInclusive<f64>) -> Slider<'_> {
    Slider::new(value, range).logarithmic(true).clamping(SliderClamping::Edits)
}

pub(super) fn control(ui: &mut Ui, scene: &mut Scene, control: Control) {
    let mut settings = scene.work.now().settings;
    let idle = control.idle_because(&settings);
    let widget = |ui: &mut Ui| match control {
        Control::Alpha => widgets::slider(
            ui,
            slider(&mut settings.alpha, 1.05..=20.0).max_decimals(2).text("α, detour ratio"),
        ),
        Control::Epsilon => widgets::slider(
            ui,
            slider(&mut settings.epsilon, 0.01..=0.9).max_decimals(2).text("ε, precision"),
        ),
        Control::Size => largest_cut(ui, &mut settings, scene),
        Control::Distill => ui.add(Checkbox::new(&mut settings.distill, "Distill")),
        Control::Shortcut => ui.add(Checkbox::new(&mut settings.shortcut, "Shortcut")),
        Control::Smooth => ui.add(Checkbox::new(&mut settings.smooth, "Smooth")),
        Control::Elevation => ui.add(Checkbox::new(&mut settings.elevation, "Repair elevation")),
        Control::Routes => ui.add(Checkbox::new(&mut settings.clean_routes, "Clean routes too")),
    };
    let response = ui.scope(widget).inner;
    if response.changed() {
        let is_dragged = ui.input(|input| input.pointer.any_down());
        scene.ask(Edit::Settings(settings).during(is_dragged || ui.ctx().text_edit_focused()));
    }
    ui.add_space(-3.0);
    match idle {
        Some(why) => drop(ui.label(
            RichText::new(format!("No effect {why}.")).small().color(ui.visuals().warn_fg_color),
        )),
        None => help(ui, control.meaning()),
    }
}

fn largest_cut(ui: &mut Ui, settings: &mut Settings, scene: &Scene) -> Response {
    let (unit_m, symbol) = scene.units().short();
    let mut size = settings.size_limit_m().min(*LARGEST_CUT_M.end()) / unit_m;
    let is_unlimited = settings.size_limit_m().is_infinite();
    let shown = |value: f64, _| {
        if is_unlimited { "no limit".into() } else { format!("{value:.0} {symbol}") }
    };
    let range = LARGEST_CUT_M.start() / unit_m..=LARGEST_CUT_M.end() / unit_m;
    let parse =
        |text: &str| text.trim_end_matches(|c: char| !c.is_ascii_digit()).trim().parse().ok();
    let widget =
        slider(&mut size, range).custom_formatter(shown).custom_parser(parse).text("Largest cut");
    let response = widgets::slider(ui, widget);
    if response.changed() {
        settings.max_size_m =
            Some(size * unit_m).filter(|metres| *metres < LARGEST_CUT_M.end() - 1.0);
    }
    response
}

pub(super) fn settings(ui: &mut Ui, scene: &mut Scene) {
    let now = scene.work.now().settings;
    reading::overrides(ui, scene.document, scene.commands);
    let (name, meaning) = describe(now.preset);
    ui.label(format!("{name}: {}", meaning.to_lowercase()));
    let has_routes = scene.original.track().lines.iter().any(|line| line.is_route);
    use Control::{Alpha, Distill, Elevation, Epsilon, Routes, Shortcut, Size, Smooth};
    for own in [Alpha, Epsilon, Size, Distill, Shortcut, Smooth, Elevation]
        .into_iter()
        .chain(has_routes.then_some(Routes))
    {
        control(ui, scene, own);
    }
    ui.add_space(6.0);
    if ui
        .add_enabled(now != scene.preferences.cleaning, Button::new("Use as the default"))
        .clicked()
    {
        scene.ask(Command::MakeDefault);
    }
    let default = describe(scene.preferences.cleaning.preset).0;
    help(ui, &format!("These settings are for this file. Others open with {default}."));
}
