//! The pointer on the plot: hovering, selecting, moving a point, and steering.

use eframe::egui::{CursorIcon, PointerButton, Pos2, Response, Ui};

use super::markers::{Canvas, RING_RADIUS};
use super::scene::Scene;
use crate::app::model::command::Edit;
use crate::app::model::work::Selection;

/// How near the pointer must come to a point, on screen.
const REACH: f32 = 12.0;

/// `rings` are the places of the rings, each with its row.
pub(super) fn point_at(
    response: &Response,
    scene: &mut Scene,
    canvas: &Canvas,
    rings: &[(Pos2, usize)],
) {
    let (outline, work) = (&scene.original.version.outline, scene.work);
    let in_world = |at: Pos2| canvas.camera.in_world(at, canvas.screen);
    let pointer = response.hover_pos().filter(|_| !response.dragged());
    let nearest = pointer
        .and_then(|at| outline.nearest(in_world(at), f64::from(REACH) * canvas.camera.scale));
    if std::mem::replace(&mut scene.sight.hovered_in_plot, nearest) != nearest {
        // The profile was drawn earlier in this frame.
        response.ctx.request_repaint();
    }
    let picked = work
        .selection
        .single_point()
        .map(|index| canvas.at(scene.original.projection.world(work.position(index))));
    let hovered =
        nearest.or(scene.sight.hovered_in_profile).map(|index| canvas.at(outline.points[index]));
    for at in [hovered, picked].into_iter().flatten() {
        canvas.painter.circle(at, 4.5, canvas.palette.paper, (2.0, canvas.palette.ink));
    }
    drag_point(response, scene, canvas, picked);
    if let Some(index) = nearest.filter(|_| !response.context_menu_opened()) {
        response
            .clone()
            .on_hover_ui_at_pointer(|ui| drop(ui.small(scene.facts_of(index).join("\n"))));
    }
    if response.secondary_clicked() {
        scene.sight.menu_place = pointer.map(|at| scene.original.projection.position(in_world(at)));
    }
    let is_on_selection = nearest
        .is_none_or(|index| work.selection.extent().is_some_and(|points| points.contains(&index)));
    if response.clicked() || (response.secondary_clicked() && !is_on_selection) {
        let ring = pointer
            .and_then(|at| rings.iter().find(|ring| ring.0.distance(at) <= RING_RADIUS + 2.0));
        let edit = clicked(scene, nearest, ring.map(|ring| ring.1), response);
        scene.ask(edit);
    }
    response.context_menu(|ui| scene.selection_menu(ui));
}

fn clicked(
    scene: &Scene,
    nearest: Option<usize>,
    ring: Option<usize>,
    response: &Response,
) -> Edit {
    let (work, modifiers) = (scene.work, response.ctx.input(|input| input.modifiers));
    // A click on a point that stays means the point, even within a cut.
    let removing = |index: usize| {
        let removes = |&row: &usize| {
            work.rows[row].is_made && work.rows[row].cut.leaving().any(|gone| gone == index)
        };
        work.row_at(index).filter(removes)
    };
    let row =
        ring.or_else(|| nearest.and_then(removing)).filter(|_| !modifiers.shift && !modifiers.alt);
    match (row, nearest, &work.selection) {
        (Some(row), _, _) if response.clicked() => Edit::SelectRow(row),
        (_, Some(end), &Selection::Points { anchor, .. }) if modifiers.shift => {
            Edit::SelectPoints { anchor, end }
        }
        (_, Some(index), _) => Edit::SelectPoints { anchor: index, end: index },
        _ => Edit::Deselect,
    }
}

/// Only the selected point can be dragged, so that panning never moves one by accident.
fn drag_point(response: &Response, scene: &mut Scene, canvas: &Canvas, picked: Option<Pos2>) {
    let is_on_it =
        |at: Option<Pos2>| at.zip(picked).is_some_and(|(at, picked)| at.distance(picked) <= REACH);
    if is_on_it(response.hover_pos()) {
        response.ctx.set_cursor_icon(CursorIcon::Move);
    }
    if response.drag_started_by(PointerButton::Primary)
        && is_on_it(response.ctx.input(|input| input.pointer.press_origin()))
    {
        scene.sight.dragged_point = scene.work.selection.single_point();
    }
    scene.sight.dragged_point.take_if(|_| !response.dragged());
    if let Some((point, at)) = scene.sight.dragged_point.zip(response.interact_pointer_pos()) {
        let to = scene.original.projection.position(canvas.camera.in_world(at, canvas.screen));
        scene.ask(Edit::Move(point, to).during(true));
    }
}

pub(super) fn steer(ui: &Ui, response: &Response, scene: &mut Scene, canvas: &Canvas) {
    let mut camera = canvas.camera;
    if response.dragged() && scene.sight.dragged_point.is_none() {
        camera.pan(response.drag_delta(), canvas.screen);
    }
    if let Some(pointer) = response.hover_pos() {
        let factor = if response.double_clicked() { 2.0 } else { wheel_zoom(ui) };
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

/// The zoom that the wheel or a pinch asks for in this frame.
pub(super) fn wheel_zoom(ui: &Ui) -> f64 {
    f64::from(ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 150.0).exp()))
}
