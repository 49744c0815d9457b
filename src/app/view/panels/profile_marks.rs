//! What lies over the chart: cuts, laps, the selection and the trim handles, and the pointer on them.

use eframe::egui::{Align2, Color32, CursorIcon, FontId, Pos2, Rangef, Rect, Ui, pos2, vec2};
use egui_plot::PlotResponse;

use super::pointer::wheel_zoom;
use super::scene::Scene;
use crate::app::model::command::{Edit, Side};
use crate::app::view::theme;
use crate::clean::CutKind;

/// A drag that starts this near a handle moves it, and one that ends this near an end reaches it.
const REACH: f32 = 7.0;
const HANDLE_HEIGHT: f32 = 26.0;
/// Laps closer than this get no mark of their own.
const LAP_SPACING: f32 = 18.0;
/// The chart zooms in no further than this, in seconds or metres.
const LEAST_RANGE: f64 = 10.0;

fn x_of(plot: &PlotResponse<()>, scene: &Scene, index: usize) -> f32 {
    let frame = plot.transform.frame();
    let x = plot.transform.position_from_point_x(scene.original.profile_x()[index]);
    x.clamp(frame.left() - 20.0, frame.right() + 20.0)
}

fn handles(plot: &PlotResponse<()>, scene: &Scene) -> Vec<(Side, Rect)> {
    let left = scene.work.untrimmed(scene.work.scope());
    let handle = |(side, index): (Side, usize)| {
        let centre = pos2(x_of(plot, scene, index), plot.transform.frame().center().y);
        (side, Rect::from_center_size(centre, vec2(8.0, HANDLE_HEIGHT)))
    };
    let ends = (left.len() > 1).then(|| [(Side::Start, left.start), (Side::End, left.end - 1)]);
    ends.into_iter().flatten().map(handle).collect()
}

pub(super) fn marks(ui: &Ui, plot: &PlotResponse<()>, scene: &Scene) {
    let (frame, palette, work) = (*plot.transform.frame(), theme::palette(ui), scene.work);
    let (painter, x_of) = (ui.painter_at(frame), |index| x_of(plot, scene, index));
    let band = |from: usize, to: usize, ys: Rangef, colour: Color32| {
        painter.rect_filled(
            Rect::from_x_y_ranges(Rangef::new(x_of(from), x_of(to)).expand(0.75), ys),
            0.0,
            colour,
        );
    };
    let (strip, rows) = (Rangef::new(frame.top(), frame.top() + 4.0), &work.rows);
    let first_from = |x: f32| rows.partition_point(|row| x_of(*row.cut.span.start()) < x);
    // The cut before the frame may reach into it; after that, one for each pixel is enough.
    let mut next = first_from(frame.left()).saturating_sub(1);
    while let Some(row) = rows.get(next).filter(|row| x_of(*row.cut.span.start()) <= frame.right())
    {
        let (from, to) = (*row.cut.span.start(), *row.cut.span.end());
        if row.is_made || row.is_open() {
            let colour = if row.is_made { palette.removed } else { palette.suggested };
            let is_mild = matches!(row.cut.kind, CutKind::Wobble | CutKind::Elevation);
            band(from, to, strip, colour.gamma_multiply(if is_mild { 0.4 } else { 1.0 }));
        }
        next = first_from(x_of(from) + 1.0).max(next + 1);
    }
    let mut last_x = f32::MIN;
    for &(point, number) in &scene.original.laps {
        let x = x_of(point);
        if x - last_x >= LAP_SPACING && frame.x_range().contains(x) {
            painter.vline(x, frame.y_range(), (1.0, palette.border));
            let at = pos2(x + 3.0, frame.top() + 5.0);
            painter.text(
                at,
                Align2::LEFT_TOP,
                number,
                FontId::proportional(12.0),
                ui.visuals().weak_text_color(),
            );
            last_x = x;
        }
    }
    for &point in &work.now().edits.splits {
        painter.vline(x_of(point), frame.y_range(), (2.5, palette.suggested));
    }
    for range in work.now().protected.iter() {
        band(range.start, range.end - 1, frame.y_range(), palette.protected.gamma_multiply(0.2));
    }
    if let Some(points) = work.selection.extent() {
        band(points.start, points.end - 1, frame.y_range(), palette.selected.gamma_multiply(0.35));
    }
    if let Some(index) = scene.sight.hovered_in_profile.or(scene.sight.hovered_in_plot) {
        painter.vline(x_of(index), frame.y_range(), (1.0, palette.ink));
    }
    for (side, handle) in handles(plot, scene) {
        let x = handle.center().x;
        let beyond = if side == Side::Start { frame.with_max_x(x) } else { frame.with_min_x(x) };
        painter.rect_filled(beyond, 0.0, ui.visuals().panel_fill.gamma_multiply(0.7));
        painter.vline(x, frame.y_range(), (1.5, palette.ink));
        painter.rect_filled(handle, 3.0, palette.ink);
        painter.vline(x, handle.y_range().shrink(7.0), (1.0, palette.paper));
    }
}

pub(super) fn point_at(ui: &Ui, plot: &PlotResponse<()>, scene: &mut Scene) {
    let (response, xs, scope) = (&plot.response, scene.original.profile_x(), scene.work.scope());
    if scope.is_empty() {
        return;
    }
    let x_at = |at: Pos2| plot.transform.value_from_position(at).x;
    let [first_x, last_x] = [scope.start, scope.end - 1].map(|end| x_of(plot, scene, end));
    let index_at = |at: Pos2| match at.x {
        x if x <= first_x + REACH / 2.0 => scope.start,
        x if x >= last_x - REACH / 2.0 => scope.end - 1,
        _ => xs.partition_point(|&x| x < x_at(at)).clamp(scope.start, scope.end - 1),
    };
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let hovered = pointer.map(index_at);
    if std::mem::replace(&mut scene.sight.hovered_in_profile, hovered) != hovered {
        ui.ctx().request_repaint();
    }
    let handles = handles(plot, scene);
    let handle_at = |at: Pos2| {
        handles
            .iter()
            .find(|handle| handle.1.expand(REACH / 2.0).contains(at))
            .map(|handle| handle.0)
    };
    let origin = ui.input(|input| input.pointer.press_origin());
    if response.drag_started() {
        scene.sight.dragged_handle = origin.and_then(handle_at);
    }
    scene.sight.dragged_handle.take_if(|_| !response.dragged());
    response.context_menu(|ui| scene.selection_menu(ui));
    let (Some(pointer), Some(end)) = (pointer, hovered) else { return };
    if scene.sight.dragged_handle.or(handle_at(pointer)).is_some() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
    }
    let is_selected = scene.work.selection.extent().is_some_and(|points| points.contains(&end));
    let point = Edit::SelectPoints { anchor: end, end };
    match (scene.sight.dragged_handle, origin) {
        (Some(side), _) => scene.ask(Edit::TrimTo(side, end).during(true)),
        (_, Some(origin)) if response.dragged() => {
            scene.ask(Edit::SelectPoints { anchor: index_at(origin), end })
        }
        _ if response.clicked() => scene.ask(scene.work.row_at(end).map_or(point, Edit::SelectRow)),
        _ if response.secondary_clicked() => {
            scene.sight.menu_place = None;
            scene.commands.extend((!is_selected).then(|| point.into()));
        }
        _ => {}
    }
    let factor = wheel_zoom(ui);
    if factor != 1.0 {
        let (centre, range) = (x_at(pointer), plot.transform.bounds().range_x());
        let zoomed = [range.start(), range.end()]
            .map(|x| (centre + (x - centre) / factor).clamp(xs[scope.start], xs[scope.end - 1]));
        scene.sight.profile_range = Some(zoomed)
            .filter(|[from, to]| to - from >= LEAST_RANGE)
            .or(scene.sight.profile_range);
        ui.ctx().request_repaint();
    }
}
