//! The tracks on the map, and the pointer on them.

use std::ops::Range;

use eframe::egui::{Color32, Pos2, Rect, Response, Role, Shape, Ui, Vec2, WidgetInfo};
use egui_plot::{Line, Plot, PlotBounds, PlotImage, PlotPoint};

use super::legend;
use super::markers::{self, Canvas};
use crate::app::camera::{Camera, Projection};
use crate::app::command::{Command, Edit};
use crate::app::document::{Document, Selection};
use crate::app::outline::{Area, Outline, Point, Stroke};
use crate::app::preferences::Preferences;
use crate::app::scene::Original;
use crate::app::shortcuts::ORIGINAL_ONLY;
use crate::app::theme;
use crate::app::tiles::Tiles;

/// The most points of one line in a frame.
const BUDGET: usize = 7000;
/// How near the pointer must come to a point, on screen.
const REACH: f64 = 12.0;
/// A cut is shown with at least this much around it.
const LEAST_VIEW_M: f64 = 70.0;

/// Strokes of one colour and width.
struct Layer {
    strokes: Vec<Stroke>,
    colour: Color32,
    width: f32,
}

pub(crate) fn plot(
    ui: &mut Ui,
    document: &mut Document,
    preferences: &mut Preferences,
    tiles: &mut Tiles,
    commands: &mut Vec<Command>,
) {
    let Some(original) = document.original.clone() else { return };
    let screen = ui.available_rect_before_wrap();
    let camera = aim(document, &original, screen);
    let canvas =
        Canvas { painter: ui.painter_at(screen), camera, screen, palette: theme::palette(ui) };
    let view = camera.area(screen, screen);
    let has_map =
        preferences.map.is_shown && matches!(original.projection, Projection::Mercator { .. });
    if !has_map {
        tiles.close();
    }
    let images =
        if has_map { tiles.show(&preferences.map, &view, camera.scale) } else { Vec::new() };
    let original_only = ui
        .input(|input| input.key_down(ORIGINAL_ONLY) && input.modifiers.is_none())
        && !ui.ctx().text_edit_focused();
    let (layers, coloured) = layers(document, &original, &canvas, original_only);

    canvas.painter.rect_filled(screen, 0.0, canvas.palette.paper);
    // A faded map leaves the strong colours to the tracks.
    let tint = Color32::WHITE.gamma_multiply(if ui.visuals().dark_mode { 0.3 } else { 0.75 });
    let plot = Plot::new("plot")
        .show_axes(false)
        .show_grid(false)
        .show_background(false)
        .show_x(false)
        .show_y(false);
    let plot = plot
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_double_click_reset(false);
    let shown = plot.show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max(view.low, view.high));
        for image in &images {
            let Area { low, high } = image.area;
            let (centre, side) = (
                PlotPoint::new(low[0].midpoint(high[0]), low[1].midpoint(high[1])),
                (high[0] - low[0]) as f32,
            );
            plot.image(
                PlotImage::new("", image.texture, centre, Vec2::splat(side))
                    .uv(image.part)
                    .tint(tint)
                    .allow_hover(false),
            );
        }
        for Layer { strokes, colour, width } in &layers {
            for stroke in strokes {
                let points: Vec<Point> = stroke.iter().map(|point| point.0).collect();
                plot.line(Line::new("", points).color(*colour).width(*width).allow_hover(false));
            }
        }
    });
    shown.response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Track plot"));
    canvas.painter.extend(coloured);

    markers::waypoints(&canvas, &original);
    let top = document
        .cleaned
        .latest()
        .filter(|_| !original_only)
        .map_or(&original.version, |cleaned| &cleaned.version);
    markers::direction(
        &canvas,
        &top.outline.visible(&(0..usize::MAX), &view, 12.0 * camera.scale, 800),
    );
    markers::ends(&canvas, top);
    let rings =
        if original_only { Vec::new() } else { markers::cuts(&canvas, document, &original) };
    point_at(&shown.response, document, &original, &canvas, &rings, preferences, commands);
    legend::overlay(ui, &canvas, document, preferences, tiles, original_only, commands);
    steer(ui, &shown.response, document, &canvas);
}

/// The camera for this frame.
fn aim(document: &mut Document, original: &Original, screen: Rect) -> Camera {
    let fit = |area: &Area, least_m: f64| {
        let is_plane = matches!(original.projection, Projection::Plane);
        let least = if is_plane {
            1e-3
        } else {
            least_m / original.projection.metres_per_unit(area.low).max(1e-6)
        };
        Camera::fitting(area, screen, least)
    };
    // Fitting the cleaned track keeps one far-off fix from shrinking the rest to a dot.
    let cleaned = document
        .cleaned
        .latest()
        .map(|cleaned| cleaned.version.outline.area())
        .filter(|area| area.diagonal().is_finite());
    let all = original.version.outline.area();
    let route = cleaned
        .filter(|area| all.diagonal() > 1.5 * area.diagonal() && area.diagonal() > 0.0)
        .unwrap_or(all);
    let whole = if original.track().point_count() > 1 {
        route
    } else {
        route.union(&Area::around(original.waypoints.iter().copied()))
    };
    let view = &mut document.view;
    if let Some(area) = view.zoom_to.take() {
        let mut camera = fit(&area, LEAST_VIEW_M);
        camera.scale *= 1.25;
        view.camera = Some(camera);
    }
    if let Some(factor) = view.zoom_by.take() {
        view.camera.get_or_insert(fit(&whole, 20.0)).zoom(factor, screen.center(), screen);
    }
    view.camera.unwrap_or_else(|| fit(&whole, 20.0))
}

/// Plain lines from the bottom up, and the lines that are coloured by value.
fn layers(
    document: &Document,
    original: &Original,
    canvas: &Canvas,
    original_only: bool,
) -> (Vec<Layer>, Vec<Shape>) {
    let Canvas { camera, screen, palette, .. } = canvas;
    let view = camera.area(screen.expand(20.0), *screen);
    let trace = |outline: &Outline, range: &Range<usize>, budget| {
        outline.visible(range, &view, 1.5 * camera.scale, budget)
    };
    let (outline, all) = (&original.version.outline, 0..usize::MAX);
    let layer = |strokes, colour, width| Layer { strokes, colour, width };
    let mut layers = Vec::new();
    for range in document.history.now.protected.iter().take(200) {
        layers.push(layer(
            trace(outline, range, BUDGET / 8),
            palette.protected.gamma_multiply(0.45),
            12.0,
        ));
    }
    layers.extend(document.selection.extent().map(|range| {
        layer(trace(outline, &range, BUDGET / 3), palette.selected.gamma_multiply(0.6), 7.0)
    }));

    let cleaned = document
        .cleaned
        .latest()
        .filter(|_| !original_only)
        .map(|cleaned| &cleaned.version.outline);
    let mut coloured = Vec::new();
    if let Some(colours) = document.colours.current() {
        let before = (outline, &colours.before, if original_only { 3.0 } else { 1.2 });
        for (outline, classes, width) in
            [before].into_iter().chain(cleaned.map(|outline| (outline, &colours.after, 3.5)))
        {
            for stroke in trace(outline, &all, BUDGET / 2) {
                let mut from = canvas.at(stroke[0].0);
                for run in stroke[1..].chunk_by(|a, b| classes[a.1] == classes[b.1]) {
                    let points: Vec<_> = [from]
                        .into_iter()
                        .chain(run.iter().map(|point| canvas.at(point.0)))
                        .collect();
                    from = points[points.len() - 1];
                    coloured.push(Shape::line(
                        points,
                        (width, palette.scale[usize::from(classes[run[0].1])]),
                    ));
                }
            }
        }
        return (layers, coloured);
    }
    layers.push(layer(
        trace(outline, &all, BUDGET),
        palette.removed,
        if original_only { 2.0 } else { 1.3 },
    ));
    let freshness = if document.cleaned.current().is_some() { 1.0 } else { 0.35 };
    layers.extend(cleaned.map(|outline| {
        layer(trace(outline, &all, BUDGET), palette.cleaned.gamma_multiply(freshness), 3.0)
    }));
    (layers, coloured)
}

fn point_at(
    response: &Response,
    document: &mut Document,
    original: &Original,
    canvas: &Canvas,
    rings: &[(Pos2, usize)],
    preferences: &Preferences,
    commands: &mut Vec<Command>,
) {
    let outline = &original.version.outline;
    let pointer = response.hover_pos().filter(|_| !response.dragged());
    let nearest = pointer.and_then(|at| {
        outline.nearest(canvas.camera.in_world(at, canvas.screen), REACH * canvas.camera.scale)
    });
    if std::mem::replace(&mut document.view.hovered_in_plot, nearest) != nearest {
        // The profile was drawn earlier in this frame.
        response.ctx.request_repaint();
    }
    let pick =
        document.selection.points().filter(|points| points.len() == 1).map(|points| points.start);
    for index in [nearest.or(document.view.hovered_in_profile), pick].into_iter().flatten() {
        canvas.painter.circle(
            canvas.at(outline.points[index]),
            4.5,
            canvas.palette.paper,
            (2.0, canvas.palette.ink),
        );
    }
    let ring = pointer
        .and_then(|at| rings.iter().find(|ring| ring.0.distance(at) <= markers::RING_RADIUS + 2.0))
        .map(|ring| ring.1);
    if let Some(index) = nearest {
        response.clone().on_hover_ui_at_pointer(|ui| {
            drop(ui.small(
                super::inspector::point_details(original, index, preferences.units).join("\n"),
            ))
        });
    }
    if !response.clicked() {
        return;
    }
    let modifiers = response.ctx.input(|input| input.modifiers);
    // Most of a wobble is points that stay, and a click on one of those means the point.
    let removing = |index: usize| {
        document.row_at(index).filter(|&row| {
            document.rows[row].is_made && document.rows[row].cut.leaving().any(|gone| gone == index)
        })
    };
    let row =
        ring.or_else(|| nearest.and_then(removing)).filter(|_| !modifiers.shift && !modifiers.alt);
    let edit = match (row, nearest, &document.selection) {
        (Some(row), _, _) => Edit::SelectRow(row),
        (_, Some(end), &Selection::Points { anchor, .. }) if modifiers.shift => {
            Edit::SelectPoints { anchor, end }
        }
        (_, Some(index), _) => Edit::SelectPoints { anchor: index, end: index },
        _ => Edit::Deselect,
    };
    commands.push(edit.into());
}

fn steer(ui: &Ui, response: &Response, document: &mut Document, canvas: &Canvas) {
    let mut camera = canvas.camera;
    if response.dragged() {
        camera.pan(response.drag_delta(), canvas.screen);
    }
    if let Some(pointer) = response.hover_pos() {
        let factor = if response.double_clicked() { 2.0 } else { wheel_zoom(ui) };
        if factor != 1.0 {
            camera.zoom(factor, pointer, canvas.screen);
        }
    }
    if camera != canvas.camera {
        document.view.camera = Some(camera);
        ui.ctx().request_repaint();
    }
}

/// The zoom that the wheel or a pinch asks for in this frame.
pub(super) fn wheel_zoom(ui: &Ui) -> f64 {
    f64::from(ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 150.0).exp()))
}
