//! The pointer on the chart: hovering, selecting, trimming and zooming.

use std::ops::Range;

use eframe::egui::{CursorIcon, Pos2, Response, Ui};

use super::canvas::{Canvas, Handle};
use crate::app::derived::outline::Outline;
use crate::app::derived::series::ProfileLines;
use crate::app::model::command::{Edit, Side};
use crate::app::view::panels::scene::Scene;
use crate::app::view::panels::steering::wheel_zoom;
use crate::app::view::widgets::tooltip_at_pointer;

/// A drag that starts this near a handle moves it, and one that ends this near an end reaches it.
const REACH: f32 = 3.5;
/// The chart zooms in no further than this, in seconds or metres.
const LEAST_RANGE: f64 = 10.0;

pub(super) fn point_at(ui: &Ui, response: &Response, canvas: &Canvas, scene: &mut Scene) {
    let scope = scene.work.scope();
    if scope.is_empty() {
        return;
    }
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let hovered = pointer.map(|at| point_under(at, canvas, &scope));
    if scene.sight.hovered_in_profile != hovered {
        scene.sight.hovered_in_profile = hovered;
        ui.ctx().request_repaint();
    }
    let handles = canvas.handles(scene.work);
    let origin = ui.input(|input| input.pointer.press_origin());
    if !response.dragged() {
        scene.sight.dragged_handle = None;
    } else if response.drag_started() {
        scene.sight.dragged_handle = origin.and_then(|at| handle_under(at, &handles));
    }
    response.context_menu(|ui| scene.selection_menu(ui));

    let (Some(pointer), Some(point)) = (pointer, hovered) else { return };
    if scene.sight.dragged_handle.is_some() || handle_under(pointer, &handles).is_some() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
    }
    if let Some(side) = scene.sight.dragged_handle {
        scene.ask(Edit::TrimTo(side, point).during(true));
    } else if response.dragged()
        && let Some(origin) = origin
    {
        scene.ask(Edit::SelectPoints { anchor: point_under(origin, canvas, &scope), end: point });
    } else {
        click(response, scene, point);
    }
    zoom(ui, canvas, scene, pointer);
}

/// `scope` must not be empty.
fn point_under(pointer: Pos2, canvas: &Canvas, scope: &Range<usize>) -> usize {
    let (first, last) = (scope.start, scope.end - 1);
    if pointer.x <= canvas.x_of(first) + REACH {
        return first;
    }
    if pointer.x >= canvas.x_of(last) - REACH {
        return last;
    }
    let value = canvas.value_at(pointer);
    canvas.xs.partition_point(|&x| x < value).clamp(first, last)
}

fn handle_under(pointer: Pos2, handles: &[Handle]) -> Option<Side> {
    let handle = handles.iter().find(|handle| handle.rect.expand(REACH).contains(pointer))?;
    Some(handle.side)
}

fn click(response: &Response, scene: &mut Scene, point: usize) {
    let select_point = Edit::SelectPoints { anchor: point, end: point };
    if response.clicked() {
        scene.ask(scene.work.row_at(point).map_or(select_point, Edit::SelectRow));
    } else if response.secondary_clicked() {
        scene.sight.menu_place = None;
        if !scene.work.selection.covers(point) {
            scene.ask(select_point);
        }
    }
}

fn zoom(ui: &Ui, canvas: &Canvas, scene: &mut Scene, pointer: Pos2) {
    let factor = wheel_zoom(ui);
    if factor == 1.0 {
        return;
    }
    let scope = scene.work.scope();
    let (least, most) = (canvas.xs[scope.start], canvas.xs[scope.end - 1]);
    let centre = canvas.value_at(pointer);
    let zoomed = |x: f64| (centre + (x - centre) / factor).clamp(least, most);
    let shown = canvas.transform.bounds().range_x();
    let (from, to) = (zoomed(*shown.start()), zoomed(*shown.end()));
    if to - from >= LEAST_RANGE {
        scene.sight.profile_range = Some([from, to]);
    }
    ui.ctx().request_repaint();
}

pub(super) fn tell_values(response: &Response, scene: &Scene, series: &ProfileLines) {
    let Some(point) = scene.sight.hovered_in_profile else { return };
    let Some(values) = values_at(scene, series, point) else { return };
    tooltip_at_pointer(response, || format!("{values}\n{}", whereabouts(scene, point)));
}

fn values_at(scene: &Scene, series: &ProfileLines, point: usize) -> Option<String> {
    let x = scene.original.profile_x()[point];
    let recorded = scene.value(series.profile, value_at(&series.before, x)?);
    let cleaned = value_at(&series.after, x).map(|value| scene.value(series.profile, value));
    match cleaned {
        Some(cleaned) if cleaned != recorded => Some(format!("{cleaned}, recorded as {recorded}")),
        _ => Some(recorded),
    }
}

/// That of the first point at or after `wanted_x`.
fn value_at(line: &Outline, wanted_x: f64) -> Option<f64> {
    let next = line.points.partition_point(|&[x, _]| x < wanted_x);
    line.points.get(next).map(|&[_, value]| value)
}

fn whereabouts(scene: &Scene, point: usize) -> String {
    let along_m = &scene.original.along_m;
    let start = scene.work.scope().start.min(point);
    let distance = scene.units().length(along_m[point] - along_m[start]);
    let clock = scene.clock;
    match scene.time(point) {
        Some(time) => format!("At {} {}, {distance} recorded", clock.time(time), clock.zone(time)),
        None => format!("At {distance} recorded"),
    }
}
