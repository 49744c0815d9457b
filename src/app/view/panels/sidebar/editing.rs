//! The edits that are not cuts: hiding, splitting, times, direction and names.

use std::ops::RangeInclusive;

use eframe::egui::{Button, DragValue, Ui};

use super::names;
use crate::app::model::command::Edit;
use crate::app::model::work::USUAL_RADIUS_M;
use crate::app::view::panels::scene::Scene;
use crate::app::view::widgets::{help, is_in_gesture, remove_button, section};
use crate::app::view::wording::{as_shift, place_name};
use crate::edit::{self, Circle, Edits};
use crate::track::{Field, Space};
use crate::words::{self, Units};

const MOST_GAPS_OFFERED: usize = 20;
/// In metres or feet, as the user sees them.
const RADII: RangeInclusive<f64> = 10.0..=20_000.0;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let mut edits = scene.work.now().edits.clone();
    help(
        ui,
        "To trim, drag the handles at the ends of the chart. \
         To move a point, select it and drag it.",
    );
    hiding(ui, scene, &mut edits);
    splitting(ui, scene, &mut edits);
    section(ui, "Time and direction");
    if scene.original.track().has(Field::Time) {
        ui.horizontal(|ui| shift(ui, &mut edits.shift_s));
    }
    ui.checkbox(&mut edits.is_reversed, "Reverse the direction");
    names::show(ui, scene, &mut edits);
    if edits != scene.work.now().edits {
        scene.ask(Edit::Edits(edits).during(is_in_gesture(ui)));
    }
    ui.add_space(10.0);
    if ui.add_enabled(scene.work.is_touched(), Button::new("Discard all changes")).clicked() {
        scene.ask(Edit::Discard);
    }
    help(ui, "Changes are saved as you make them, outside the recording.");
}

/// A row with a name, further `fields` and a cross. Says whether the cross was pressed.
fn removable_row(ui: &mut Ui, name: &str, fields: impl FnOnce(&mut Ui)) -> bool {
    let row = ui.horizontal(|ui| {
        ui.label(name);
        fields(ui);
        remove_button(ui, name)
    });
    row.inner
}

fn hiding(ui: &mut Ui, scene: &mut Scene, edits: &mut Edits) {
    section(ui, "Hide");
    ui.horizontal(|ui| hidden_ends(ui, scene.units(), &mut edits.hide_ends_m));
    let mut removed = None;
    for (index, circle) in edits.hidden.iter_mut().enumerate() {
        if removable_row(ui, &place_name(index), |ui| hidden_place(ui, scene, circle)) {
            removed = Some(index);
        }
    }
    if let Some(index) = removed {
        edits.hidden.remove(index);
    }
    help(
        ui,
        "Right-click a place on the plot to hide it. \
         A margin is added, so that the edge does not give the centre away.",
    );
}

fn hidden_ends(ui: &mut Ui, units: Units, hide_ends_m: &mut Option<f64>) {
    let mut is_on = hide_ends_m.is_some();
    ui.checkbox(&mut is_on, "Hide the start and the end");
    if is_on {
        radius(ui, units, hide_ends_m.get_or_insert(USUAL_RADIUS_M));
    } else {
        *hide_ends_m = None;
    }
}

fn hidden_place(ui: &mut Ui, scene: &mut Scene, circle: &mut Circle) {
    let old_m = circle.radius_m;
    radius(ui, scene.units(), &mut circle.radius_m);
    let places = &mut scene.preferences.hidden_places;
    let stored = places.iter().position(|place| place.centre == circle.centre);
    let mut is_remembered = stored.is_some();
    if scene.original.track().space == Space::Earth {
        ui.checkbox(&mut is_remembered, "In later files too");
    }
    match stored {
        None if is_remembered => places.push(*circle),
        Some(index) if !is_remembered => {
            places.remove(index);
        }
        Some(index) if circle.radius_m != old_m => places[index] = *circle,
        _ => {}
    }
}

fn radius(ui: &mut Ui, units: Units, radius_m: &mut f64) {
    let (unit_m, symbol) = units.short();
    let mut shown = *radius_m / unit_m;
    let field = DragValue::new(&mut shown)
        .range(RADII)
        .clamp_existing_to_range(false)
        .speed(5)
        .max_decimals(0)
        .suffix(format!(" {symbol}"));
    if ui.add(field).changed() {
        *radius_m = shown * unit_m;
    }
}

fn splitting(ui: &mut Ui, scene: &mut Scene, edits: &mut Edits) {
    section(ui, "Split into files");
    let splits = &scene.work.now().edits.splits;
    for point in splits {
        if removable_row(ui, &format!("Split at {}", scene.name_of(*point)), |_| {}) {
            edits.splits.remove(point);
        }
    }
    let unsplit_gaps = scene.original.after_gaps.iter().filter(|point| !splits.contains(point));
    for &point in unsplit_gaps.take(MOST_GAPS_OFFERED) {
        let gap_s = scene.original.track().seconds_between(point - 1, point);
        let gap = gap_s.map(words::duration).unwrap_or_default();
        let label = format!("Split at the gap of {gap} before {}", scene.name_of(point));
        if ui.button(label).clicked() {
            edits.splits.insert(point);
        }
    }
    let button = Button::new("Split at the selected point");
    if ui.add_enabled(scene.work.selection.is_something(), button).clicked() {
        scene.ask(Edit::ToggleSplit);
    }
}

fn shift(ui: &mut Ui, shift_s: &mut f64) {
    let label = ui.label("Shift all times by");
    let field = DragValue::new(shift_s)
        .speed(60)
        .max_decimals(0)
        .custom_parser(parse_shift)
        .custom_formatter(|seconds, _| as_shift(seconds))
        .update_while_editing(false);
    ui.add(field).labelled_by(label.id).on_hover_text("Type a shift such as -2h, 30min or 7168d.");
}

/// Only zero needs no unit.
fn parse_shift(text: &str) -> Option<f64> {
    if text.trim() == "0" { Some(0.0) } else { edit::duration(text).ok() }
}
