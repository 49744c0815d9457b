//! The tracks on the map.

use eframe::egui::{Color32, Rect, Role, Ui, Vec2, WidgetInfo};
use egui_plot::{Line, Plot, PlotBounds, PlotImage, PlotPoint};

use super::layers::{Layer, layers};
use super::markers::{self, Canvas};
use super::scene::Scene;
use super::{legend, pointer};
use crate::app::derived::camera::{Camera, Projection};
use crate::app::derived::outline::{Area, Point};
use crate::app::map::Tiles;
use crate::app::view::shortcuts::ORIGINAL_ONLY;
use crate::app::view::sight::Aim;
use crate::app::view::theme;

/// A cut is shown with at least this much around it, and a whole track with this much.
const LEAST_VIEW_M: f64 = 70.0;
const LEAST_TRACK_M: f64 = 20.0;

pub(crate) fn plot(ui: &mut Ui, scene: &mut Scene, tiles: &mut Tiles) {
    let screen = ui.available_rect_before_wrap();
    let camera = aim(scene, screen);
    let canvas =
        Canvas { painter: ui.painter_at(screen), camera, screen, palette: theme::palette(ui) };
    let view = camera.area(screen, screen);
    let has_map = scene.preferences.map.is_shown
        && matches!(scene.original.projection, Projection::Mercator { .. });
    if !has_map {
        tiles.close();
    }
    let images =
        if has_map { tiles.show(&scene.preferences.map, &view, camera.scale) } else { Vec::new() };
    let original_only = ui
        .input(|input| input.key_down(ORIGINAL_ONLY) && input.modifiers.is_none())
        && !ui.ctx().text_edit_focused();
    let layers = layers(scene, &canvas, original_only);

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
        for Layer { strokes, colour, width } in &layers.plain {
            for stroke in strokes {
                let points: Vec<Point> = stroke.iter().map(|point| point.0).collect();
                plot.line(Line::new("", points).color(*colour).width(*width).allow_hover(false));
            }
        }
    });
    shown.response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Track plot"));
    canvas.painter.extend(layers.coloured);

    markers::hidden_places(&canvas, scene);
    markers::single_points(&canvas, layers.top, &layers.top_strokes);
    markers::direction(&canvas, &layers.top_strokes, scene.work.now().edits.is_reversed);
    markers::waypoints(&canvas, scene);
    markers::ends(&canvas, scene, layers.top);
    let has_rings = !original_only && scene.sight.stage().is_none();
    let rings = if has_rings { markers::rings(&canvas, scene) } else { Vec::new() };
    markers::selection(&canvas, scene);
    markers::worst_detour(&canvas, scene);
    pointer::point_at(&shown.response, scene, &canvas, &rings);
    legend::overlay(ui, &canvas, scene, tiles, original_only);
    pointer::steer(ui, &shown.response, scene, &canvas);
}

/// The camera for this frame.
fn aim(scene: &mut Scene, screen: Rect) -> Camera {
    let (original, focus) = (scene.original, scene.work.focus);
    let fit = |area: &Area, least_m: f64| {
        let least = match original.projection {
            Projection::Plane => 1e-3,
            on_earth => least_m / on_earth.metres_per_unit(area.low).max(1e-6),
        };
        Camera::fitting(area, screen, least)
    };
    let mut whole = scene
        .document
        .cleaned
        .latest()
        .map_or_else(|| original.version.area(focus), |cleaned| cleaned.sight(focus));
    if original.track().point_count() <= 1 {
        whole = whole.union(&Area::around(original.waypoints.iter().copied()));
    }
    let mut camera = scene.sight.camera.unwrap_or_else(|| fit(&whole, LEAST_TRACK_M));
    match scene.sight.aim.take() {
        None => return camera,
        Some(Aim::At(area)) => {
            camera = fit(&area, LEAST_VIEW_M);
            camera.scale *= 1.25;
        }
        Some(Aim::Towards(point))
            if screen.shrink(30.0).contains(camera.on_screen(point, screen)) =>
        {
            return camera;
        }
        Some(Aim::Towards(point)) => camera.centre = point,
        Some(Aim::Zoom(factor)) => camera.zoom(factor, screen.center(), screen),
        Some(Aim::Pan(by)) => camera.pan(-Vec2::from(by) * screen.size(), screen),
    }
    *scene.sight.camera.insert(camera)
}
