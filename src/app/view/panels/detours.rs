//! The paper at work: each operation's share, and the worst detour that is left.

use eframe::egui::{Align, Button, Layout, Ui};

use super::scene::Scene;
use super::settings::{Control, control};
use crate::app::derived::detours::{Set, Worst};
use crate::app::model::command::{Look, Stage};
use crate::app::view::theme;
use crate::app::view::widgets::{help, section, swatch};
use crate::clean::Preset;
use crate::words;

pub(super) fn detours(ui: &mut Ui, scene: &mut Scene) {
    ui.horizontal(|ui| {
        for (stage, name) in [
            (Stage::Original, "1 Original"),
            (Stage::Distilled, "2 Distilled"),
            (Stage::Shortcut, "3 Shortcut"),
        ] {
            if ui.add(Button::new(name).selected(scene.sight.stage == stage)).clicked() {
                scene.sight.stage = stage;
            }
        }
    });
    let (stages, palette) = (&scene.document.stages, theme::palette(ui));
    let stages = stages.current().or(stages.latest().filter(|_| scene.work.history.is_in_gesture));
    for (colour, name, metres) in [
        (palette.distilled, "Distilling removed", stages.map(|stages| stages.distill_m)),
        (palette.removed, "Shortcuts removed", stages.map(|stages| stages.shortcut_m)),
        (palette.removed, "Smoothing and trims removed", stages.map(|stages| stages.other_m)),
    ] {
        ui.horizontal(|ui| {
            swatch(ui, colour, 3.0);
            figure(ui, name, metres.map_or("…".into(), |metres| scene.units().length(metres)));
        });
    }
    control(ui, scene, Control::Alpha);
    if !matches!(scene.work.now().settings.preset, Preset::Strict | Preset::None) {
        help(ui, "This preset cuts a detour only if it looks like noise. Strict cuts every one.");
    }
    section(ui, "Worst detour left");
    match scene.document.worst.current() {
        Some(Some(worst)) => self::worst(ui, scene, worst),
        Some(None) => help(ui, "There is no line to measure."),
        None => help(ui, "Searching…"),
    }
}

fn figure(ui: &mut Ui, name: &str, value: String) {
    ui.horizontal(|ui| {
        ui.label(name);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(theme::bold(value, 14.0))
        });
    });
}

fn worst(ui: &mut Ui, scene: &mut Scene, worst: &Worst) {
    let (units, track) = (scene.units(), &worst.version.track);
    let end = |index: usize| {
        track
            .origin(index)
            .map_or("a crossing".into(), |origin| scene.name_of(origin.index as usize))
    };
    figure(ui, "From A to B", format!("{} to {}", end(worst.ends[0]), end(worst.ends[1])));
    figure(ui, "Path", units.length(worst.path_m));
    let chord = if worst.chord_m < 0.05 {
        format!("{:.0} mm", worst.chord_m * 1e3)
    } else {
        units.length(worst.chord_m)
    };
    figure(ui, "Chord", chord);
    figure(ui, "Dilation, path over chord", words::dilation(worst.path_m / worst.chord_m));
    let set = |set: &Set| match set.points {
        1 => "1 point".to_owned(),
        points => format!("{} within {}", words::count(points, "point"), units.length(set.width_m)),
    };
    let ([a, b], epsilon) = (worst.sets.each_ref().map(set), scene.work.now().settings.epsilon);
    help(
        ui,
        &format!(
            "Its well-separated pair, boxed on the plot: {a} at A, and {b} at B. Neither set is wider \
         than ε = {epsilon:.2} times the gap between them. A real lap scores high too."
        ),
    );
    if ui.button("Go to it").clicked() {
        scene.ask(Look::WorstDetour);
    }
}
