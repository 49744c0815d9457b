//! The pointer on the plot: hovering, selecting, moving a point, and steering.

use eframe::egui::{CursorIcon, PointerButton, Pos2, Response, Ui};

use super::canvas::Canvas;
use super::cuts::Ring;
use crate::app::model::command::Edit;
use crate::app::model::selection::Selection;
use crate::app::model::work::Work;
use crate::app::view::panels::scene::Scene;
use crate::app::view::panels::steering::wheel_zoom;
use crate::app::view::widgets::tooltip_at_pointer;

/// How near the pointer must come to a point, on screen.
const REACH: f32 = 12.0;
const DOUBLE_CLICK_ZOOM: f64 = 2.0;

pub(super) fn point_at(response: &Response, scene: &mut Scene, canvas: &Canvas, rings: &[Ring]) {
    let original = scene.original;
    let work = scene.work;
    let pointer = if response.dragged() { None } else { response.hover_pos() };
    let reach = f64::from(REACH) * canvas.camera.scale;
    let nearest =
        pointer.and_then(|at| original.version.outline.nearest(canvas.in_world(at), reach));
    if scene.sight.hovered_in_plot != nearest {
        scene.sight.hovered_in_plot = nearest;
        // The chart was drawn earlier in this frame.
        response.ctx.request_repaint();
    }
    if let Some(index) = nearest.or(scene.sight.hovered_in_profile) {
        mark(canvas, canvas.at(original.version.outline.points[index]));
    }
    let picked = selected_point(scene, canvas);
    if let Some(at) = picked {
        mark(canvas, at);
    }
    drag_point(response, scene, canvas, picked);
    if let Some(index) = nearest {
        tooltip_at_pointer(response, || scene.facts_of(index).join("\n"));
    }
    if response.secondary_clicked() {
        scene.sight.menu_place =
            pointer.map(|at| original.projection.position(canvas.in_world(at)));
    }
    let is_on_other_point = nearest.is_some_and(|index| !work.selection.covers(index));
    if response.clicked() || (response.secondary_clicked() && is_on_other_point) {
        let ring = pointer.and_then(|at| ring_under(at, rings));
        scene.ask(edit_for_click(response, work, nearest, ring));
    }
    response.context_menu(|ui| scene.selection_menu(ui));
}

fn mark(canvas: &Canvas, at: Pos2) {
    canvas.painter.circle(at, 4.5, canvas.palette.paper, (2.0, canvas.palette.ink));
}

fn selected_point(scene: &Scene, canvas: &Canvas) -> Option<Pos2> {
    let position = scene.work.position(scene.work.selection.single_point()?);
    Some(canvas.at(scene.original.projection.world(position)))
}

/// Its row.
fn ring_under(pointer: Pos2, rings: &[Ring]) -> Option<usize> {
    rings.iter().find(|ring| ring.is_under(pointer)).map(|ring| ring.row)
}

fn edit_for_click(
    response: &Response,
    work: &Work,
    nearest: Option<usize>,
    ring: Option<usize>,
) -> Edit {
    let modifiers = response.ctx.input(|input| input.modifiers);
    let may_take_a_cut = response.clicked() && !modifiers.shift && !modifiers.alt;
    if may_take_a_cut && let Some(row) = ring.or_else(|| row_removing(work, nearest?)) {
        return Edit::SelectRow(row);
    }
    let Some(end) = nearest else { return Edit::Deselect };
    match work.selection {
        Selection::Points { anchor, .. } if modifiers.shift => Edit::SelectPoints { anchor, end },
        _ => Edit::SelectPoints { anchor: end, end },
    }
}

/// A click on a point that stays means the point, even within a cut.
fn row_removing(work: &Work, point: usize) -> Option<usize> {
    let index = work.row_at(point)?;
    let row = &work.rows[index];
    let removes_it = row.is_made && row.cut.leaving().any(|gone| gone == point);
    removes_it.then_some(index)
}

/// Only the selected point can be dragged, so that panning never moves one by accident.
fn drag_point(response: &Response, scene: &mut Scene, canvas: &Canvas, picked: Option<Pos2>) {
    let is_on_it = |pointer: Option<Pos2>| match (pointer, picked) {
        (Some(pointer), Some(picked)) => pointer.distance(picked) <= REACH,
        _ => false,
    };
    if is_on_it(response.hover_pos()) {
        response.ctx.set_cursor_icon(CursorIcon::Move);
    }
    let origin = response.ctx.input(|input| input.pointer.press_origin());
    if response.drag_started_by(PointerButton::Primary) && is_on_it(origin) {
        scene.sight.dragged_point = scene.work.selection.single_point();
    }
    if !response.dragged() {
        scene.sight.dragged_point = None;
    }
    if let Some(point) = scene.sight.dragged_point
        && let Some(at) = response.interact_pointer_pos()
    {
        let to = scene.original.projection.position(canvas.in_world(at));
        scene.ask(Edit::Move(point, to).during(true));
    }
}

pub(super) fn steer(ui: &Ui, response: &Response, scene: &mut Scene, canvas: &Canvas) {
    let mut camera = canvas.camera;
    if response.dragged() && scene.sight.dragged_point.is_none() {
        camera.pan(response.drag_delta(), canvas.screen);
    }
    if let Some(pointer) = response.hover_pos() {
        let factor = if response.double_clicked() { DOUBLE_CLICK_ZOOM } else { wheel_zoom(ui) };
        if factor != 1.0 {
            camera.zoom(factor, pointer, canvas.screen);
        }
    }
    // While a point is dragged, the plot must not follow the track's changing outline.
    if camera != canvas.camera || scene.sight.dragged_point.is_some() {
        scene.sight.camera = Some(camera);
        ui.ctx().request_repaint();
    }
}
