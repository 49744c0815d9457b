//! The edits that are not cuts: hiding, splitting, times, direction and names.

use eframe::egui::{Button, DragValue, Response, ScrollArea, TextEdit, Ui};

use super::scene::Scene;
use super::tracks::name_of_line;
use crate::app::model::command::Edit;
use crate::app::model::work::USUAL_RADIUS_M;
use crate::app::view::widgets::{help, named, section};
use crate::edit::{self, Edits};
use crate::track::{Field, Space};
use crate::words;

const MOST_GAPS_OFFERED: usize = 20;
const NAME_HEIGHT: f32 = 24.0;

pub(super) fn editing(ui: &mut Ui, scene: &mut Scene) {
    let mut edits = scene.work.now().edits.clone();
    help(
        ui,
        "To trim, drag the handles at the ends of the chart. To move a point, select it and drag it.",
    );
    hiding(ui, scene, &mut edits);
    splitting(ui, scene, &mut edits);
    section(ui, "Time and direction");
    if scene.original.track().has(Field::Time) {
        shift(ui, &mut edits.shift_s);
    }
    ui.checkbox(&mut edits.is_reversed, "Reverse the direction");
    names(ui, scene, &mut edits);
    if edits != scene.work.now().edits {
        let is_gesture = ui.input(|input| input.pointer.any_down()) || ui.ctx().text_edit_focused();
        scene.ask(Edit::Edits(edits).during(is_gesture));
    }
    ui.add_space(10.0);
    if ui.add_enabled(scene.work.is_touched(), Button::new("Discard all changes")).clicked() {
        scene.ask(Edit::Discard);
    }
    help(ui, "Changes are saved as you make them, outside the recording.");
}

fn radius(ui: &mut Ui, scene: &Scene, radius_m: &mut f64) {
    let (unit_m, symbol) = scene.units().short();
    let mut shown = *radius_m / unit_m;
    let field = DragValue::new(&mut shown)
        .range(10.0..=20_000.0)
        .clamp_existing_to_range(false)
        .speed(5)
        .max_decimals(0);
    if ui.add(field.suffix(format!(" {symbol}"))).changed() {
        *radius_m = shown * unit_m;
    }
}

fn remove(ui: &mut Ui, what: &str) -> bool {
    named(ui.button("×"), &format!("Remove {what}")).on_hover_text("Remove").clicked()
}

fn hiding(ui: &mut Ui, scene: &mut Scene, edits: &mut Edits) {
    section(ui, "Hide");
    ui.horizontal(|ui| {
        let mut is_on = edits.hide_ends_m.is_some();
        ui.checkbox(&mut is_on, "Hide the start and the end");
        edits.hide_ends_m = is_on.then(|| edits.hide_ends_m.unwrap_or(USUAL_RADIUS_M));
        edits.hide_ends_m.iter_mut().for_each(|radius_m| radius(ui, scene, radius_m));
    });
    let mut numbers = 1..;
    edits.hidden.retain_mut(|circle| {
        let name = format!("Place {}", numbers.next().unwrap_or(0));
        let row = |ui: &mut Ui| {
            ui.label(&name);
            let stored = scene
                .preferences
                .hidden_places
                .iter()
                .position(|place| place.centre == circle.centre);
            let old_m = circle.radius_m;
            radius(ui, scene, &mut circle.radius_m);
            let (mut is_remembered, places) =
                (stored.is_some(), &mut scene.preferences.hidden_places);
            if scene.original.track().space == Space::Earth {
                ui.checkbox(&mut is_remembered, "In later files too");
            }
            match (stored, is_remembered) {
                (Some(at), true) if circle.radius_m != old_m => places[at] = *circle,
                (Some(at), false) => drop(places.remove(at)),
                (None, true) => places.push(*circle),
                _ => {}
            }
            !remove(ui, &name)
        };
        ui.horizontal(row).inner
    });
    help(
        ui,
        "Right-click a place on the plot to hide it. A margin is added, so that the edge does not give the centre away.",
    );
}

fn splitting(ui: &mut Ui, scene: &mut Scene, edits: &mut Edits) {
    section(ui, "Split into files");
    edits.splits.retain(|&point| {
        let name = format!("Split at {}", scene.name_of(point));
        ui.horizontal(|ui| (ui.label(&name), !remove(ui, &name)).1).inner
    });
    let gaps = scene
        .original
        .after_gaps
        .iter()
        .filter(|point| !scene.work.now().edits.splits.contains(point));
    for &point in gaps.take(MOST_GAPS_OFFERED) {
        let gap = scene.original.track().seconds_between(point - 1, point).map(words::duration);
        if ui
            .button(format!(
                "Split at the gap of {} before {}",
                gap.unwrap_or_default(),
                scene.name_of(point)
            ))
            .clicked()
        {
            edits.splits.insert(point);
        }
    }
    if ui
        .add_enabled(
            scene.work.selection.extent().is_some(),
            Button::new("Split at the selected point"),
        )
        .clicked()
    {
        scene.ask(Edit::ToggleSplit);
    }
}

fn shift(ui: &mut Ui, shift_s: &mut f64) {
    ui.horizontal(|ui| {
        let label = ui.label("Shift all times by");
        let parse = |text: &str| edit::duration(text).ok().or((text.trim() == "0").then_some(0.0));
        let field = DragValue::new(shift_s)
            .speed(60)
            .max_decimals(0)
            .custom_parser(parse)
            .update_while_editing(false);
        ui.add(field.custom_formatter(|seconds, _| as_shift(seconds)))
            .labelled_by(label.id)
            .on_hover_text("Type a shift such as -2h, 30min or 7168d.");
    });
}

/// In the largest unit that leaves no fraction.
pub(super) fn as_shift(seconds: f64) -> String {
    let units = [(86_400.0, "d"), (3600.0, "h"), (60.0, "min")];
    let (unit_s, symbol) = units
        .into_iter()
        .find(|unit| seconds != 0.0 && seconds % unit.0 == 0.0)
        .unwrap_or((1.0, "s"));
    format!("{:+}{symbol}", seconds / unit_s)
}

fn name_field(ui: &mut Ui, name: &mut String, hint: &str) -> Response {
    let field = ui
        .add(TextEdit::singleline(name).hint_text(hint).desired_width(ui.available_width() - 40.0));
    field.widget_info(|| {
        eframe::egui::WidgetInfo::labeled(eframe::egui::Role::TextInput, true, hint)
    });
    field
}

fn names(ui: &mut Ui, scene: &Scene, edits: &mut Edits) {
    let track = scene.original.track();
    section(ui, "Names");
    match scene.work.focus.or((track.lines.len() == 1).then_some(0)) {
        Some(line) => {
            let mut name = edits
                .line_names
                .get(&line)
                .or(track.lines[line].label.name.as_ref())
                .cloned()
                .unwrap_or_default();
            if name_field(ui, &mut name, "Name of the track")
                .on_hover_text(name_of_line(scene, line))
                .changed()
            {
                edits.line_names.insert(line, name);
            }
        }
        None => help(ui, "Choose a track above to rename it."),
    }
    let left: Vec<_> = (0..track.waypoints.len())
        .filter(|index| !edits.deleted_waypoints.contains(index))
        .collect();
    ScrollArea::vertical().id_salt("waypoints").max_height(8.0 * NAME_HEIGHT).show_rows(
        ui,
        NAME_HEIGHT,
        left.len(),
        |ui, places| {
            for &index in &left[places] {
                let what = format!("waypoint {}", index + 1);
                let own =
                    edits.waypoint_names.get(&index).or(track.waypoints[index].label.name.as_ref());
                let mut name = own.cloned().unwrap_or_default();
                ui.push_id(index, |ui| {
                    ui.horizontal(|ui| {
                        if name_field(ui, &mut name, &format!("Name of {what}")).changed() {
                            edits.waypoint_names.insert(index, name);
                        }
                        edits.deleted_waypoints.extend(remove(ui, &what).then_some(index));
                    });
                });
            }
        },
    );
}
