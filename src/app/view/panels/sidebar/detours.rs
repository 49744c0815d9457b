//! The paper at work: each operation's share, and the worst detour that is left.

use eframe::egui::{Button, Color32, Ui};

use super::controls::Control;
use crate::app::derived::detours::{Set, Worst};
use crate::app::model::command::{Look, Stage};
use crate::app::view::panels::scene::Scene;
use crate::app::view::theme;
use crate::app::view::widgets::{from_right, help, section, swatch};
use crate::app::view::wording::PENDING;
use crate::app::view::wording::capitalised;
use crate::clean::Preset;
use crate::words::{self, Units};

const STAGES: [(Stage, &str); 3] = [
    (Stage::Original, "1 Original"),
    (Stage::Distilled, "2 Distilled"),
    (Stage::Shortcut, "3 Shortcut"),
];
/// A shorter chord would be rounded to no length at all, so it is given in millimetres.
const TINY_CHORD_M: f64 = 0.05;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    ui.horizontal(|ui| stage_buttons(ui, &mut scene.sight.stage));
    shares(ui, scene);
    Control::Alpha.show(ui, scene);
    if !matches!(scene.work.now().settings.preset, Preset::Strict | Preset::None) {
        help(ui, "This preset cuts a detour only if it looks like noise. Strict cuts every one.");
    }
    section(ui, "Worst detour left");
    match scene.document.worst.current() {
        Some(Ok(worst)) => worst_detour(ui, scene, worst),
        Some(Err(cause)) => help(ui, &format!("{}.", capitalised(cause))),
        None => help(ui, "Searching…"),
    }
}

fn stage_buttons(ui: &mut Ui, shown: &mut Stage) {
    for (stage, name) in STAGES {
        if ui.add(Button::new(name).selected(*shown == stage)).clicked() {
            *shown = stage;
        }
    }
}

fn shares(ui: &mut Ui, scene: &Scene) {
    let palette = theme::palette(ui);
    let [distilled, shortcut, other] = match scene.live(&scene.document.stages) {
        Some(stages) => {
            let lengths_m = [stages.distill_m, stages.shortcut_m, stages.other_m];
            lengths_m.map(|length_m| scene.units().length(length_m))
        }
        None => [PENDING; 3].map(String::from),
    };
    share(ui, palette.distilled, "Distilling removed", distilled);
    share(ui, palette.removed, "Shortcuts removed", shortcut);
    share(ui, palette.removed, "Smoothing and trims removed", other);
}

fn share(ui: &mut Ui, colour: Color32, name: &str, length: String) {
    ui.horizontal(|ui| {
        swatch(ui, colour, 3.0);
        figure(ui, name, length);
    });
}

fn figure(ui: &mut Ui, name: &str, value: String) {
    ui.horizontal(|ui| {
        ui.label(name);
        from_right(ui, |ui| ui.label(theme::strong(value)));
    });
}

fn worst_detour(ui: &mut Ui, scene: &mut Scene, worst: &Worst) {
    let units = scene.units();
    let [from, to] = worst.ends.map(|end| match worst.version.track.original_number(end) {
        Some(number) => scene.name_of(number),
        None => "a crossing".into(),
    });
    let chord = if worst.chord_m < TINY_CHORD_M {
        format!("{:.0} mm", worst.chord_m * 1e3)
    } else {
        units.length(worst.chord_m)
    };
    figure(ui, "From A to B", format!("{from} to {to}"));
    figure(ui, "Path", units.length(worst.path_m));
    figure(ui, "Chord", chord);
    figure(ui, "Dilation, path over chord", words::dilation(worst.path_m / worst.chord_m));

    let [at_a, at_b] = worst.sets.each_ref().map(|set| described(set, units));
    let epsilon = scene.work.now().settings.epsilon;
    let explanation = format!(
        "Its well-separated pair, boxed on the plot: {at_a} at A, and {at_b} at B. Neither set is \
         wider than ε = {epsilon:.2} times the gap between them. A real lap scores high too."
    );
    help(ui, &explanation);
    if ui.button("Go to it").clicked() {
        scene.ask(Look::WorstDetour);
    }
}

fn described(set: &Set, units: Units) -> String {
    let points = words::count(set.points, "point");
    if set.points == 1 { points } else { format!("{points} within {}", units.length(set.width_m)) }
}
