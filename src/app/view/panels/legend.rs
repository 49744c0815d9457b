//! What floats over the plot: its buttons, the legend, the scale bar and the map's credit.

use eframe::egui::{
    Align, Align2, Button, Color32, Frame, Label, Layout, Rect, RichText, Ui, UiBuilder, pos2, vec2,
};

use super::markers::Canvas;
use super::scene::Scene;
use crate::app::derived::camera::Projection;
use crate::app::derived::series::Colours;
use crate::app::map::Tiles;
use crate::app::model::command::Stage;
use crate::app::model::preferences::{Colouring, MapSource, Preferences};
use crate::app::view::{shortcuts as keys, widgets};
use crate::words::Units;

const MARGIN: f32 = 8.0;

pub(super) fn overlay(
    ui: &mut Ui,
    canvas: &Canvas,
    scene: &mut Scene,
    tiles: &Tiles,
    original_only: bool,
) {
    let (document, original, stage) = (scene.document, scene.original, scene.sight.stage());
    let (preferences, commands) = (&mut *scene.preferences, &mut *scene.commands);
    let inside = canvas.screen.with_max_y(credit(ui, canvas.screen, tiles)).shrink(MARGIN);
    let card = |ui: &mut Ui, layout: Layout, contents: &mut dyn FnMut(&mut Ui)| {
        let frame = Frame::new()
            .fill(ui.visuals().panel_fill.gamma_multiply(0.94))
            .corner_radius(6)
            .inner_margin(4);
        frame.show(&mut ui.new_child(UiBuilder::new().max_rect(inside).layout(layout)), contents);
    };
    card(ui, Layout::left_to_right(Align::Min), &mut |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        if stage.is_some() {
            return drop(ui.label("Detours: D steps through the operations"));
        }
        ui.selectable_value(&mut preferences.colouring, Colouring::Changes, "Changes");
        ui.add_enabled_ui(original.is_timed, |ui| {
            ui.selectable_value(&mut preferences.colouring, Colouring::Speed, "By speed")
        });
        ui.selectable_value(&mut preferences.colouring, Colouring::Dilation, "By dilation")
            .on_hover_text("How much the track winds: its length over the straight distance, within 40 m of path.");
    });
    card(ui, Layout::right_to_left(Align::Min), &mut |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        if matches!(original.projection, Projection::Mercator { .. }) {
            map_switch(ui, preferences);
        }
        for (symbol, name, action) in [
            ("Fit", "Fit", keys::FIT),
            ("+", "Zoom in", keys::ZOOM_IN),
            ("−", "Zoom out", keys::ZOOM_OUT),
        ] {
            commands.extend(
                widgets::named(ui.button(symbol), name).clicked().then(|| action.command()),
            );
        }
    });
    card(ui, Layout::left_to_right(Align::Max), &mut |ui| match document
        .colours
        .current()
        .filter(|_| stage.is_none())
    {
        Some(colours) => scale(ui, canvas, colours, preferences.units),
        None if original_only => swatch(ui, canvas.palette.removed, 2.0, "Original"),
        None if stage.is_some() => {
            swatch(ui, canvas.palette.cleaned, 3.0, "Left");
            if stage != Some(Stage::Original) {
                swatch(ui, canvas.palette.distilled, 2.0, "Distilled away");
            }
            if stage == Some(Stage::Shortcut) {
                swatch(ui, canvas.palette.removed, 2.0, "Shortcut away");
            }
        }
        None => {
            swatch(ui, canvas.palette.cleaned, 3.0, "Cleaned");
            swatch(ui, canvas.palette.removed, 1.5, "Removed");
        }
    });

    scale_bar(
        canvas,
        inside.right_bottom(),
        canvas.camera.scale * original.projection.metres_per_unit(canvas.camera.centre),
        preferences.units,
    );
}

/// The map's whole credit and its troubles, across the foot of the plot. Returns their top.
fn credit(ui: &mut Ui, screen: Rect, tiles: &Tiles) -> f32 {
    let mut strip =
        ui.new_child(UiBuilder::new().max_rect(screen).layout(Layout::bottom_up(Align::Max)));
    strip.spacing_mut().item_spacing.y = 0.0;
    let mut top = screen.bottom();
    for text in [tiles.attribution(), tiles.notice()].into_iter().flatten() {
        let text = RichText::new(text).small().background_color(ui.visuals().panel_fill);
        top = strip.add(Label::new(text).wrap()).rect.top();
    }
    top
}

fn map_switch(ui: &mut Ui, preferences: &mut Preferences) {
    let map = &mut preferences.map;
    let meaning = match map.source {
        MapSource::Openstreetmap => {
            "Loads map tiles from OpenStreetMap, which then learns the area you look at."
        }
        MapSource::Custom => {
            "Loads map tiles from your tile server, which then learns the area you look at."
        }
        MapSource::Mbtiles => "Shows your offline map.",
    };
    let button = Button::new(if map.is_shown { "Hide map" } else { "Show map" });
    map.is_shown ^= ui
        .add(button)
        .on_hover_text(format!("{meaning} Change it under View → Map source."))
        .clicked();
}

fn swatch(ui: &mut Ui, colour: Color32, width: f32, label: &str) {
    widgets::swatch(ui, colour, width);
    ui.small(label);
}

/// The colours in a row, with the value at which each gives way to the next between them.
fn scale(ui: &mut Ui, canvas: &Canvas, colours: &Colours, units: Units) {
    let (unit, symbol) =
        if colours.colouring == Colouring::Speed { units.speed_unit() } else { (1.0, "×") };
    ui.spacing_mut().item_spacing.x = 3.0;
    let number = |limit: &f64| {
        let precision = if colours.colouring == Colouring::Speed { 10.0 } else { 100.0 };
        ((limit / unit * precision).round() / precision).to_string()
    };
    for (colour, label) in canvas
        .palette
        .scale
        .into_iter()
        .zip(colours.limits.iter().map(number).chain([symbol.into()]))
    {
        swatch(ui, colour, 8.0, &label);
    }
}

fn scale_bar(canvas: &Canvas, corner: eframe::egui::Pos2, metres_per_point: f64, units: Units) {
    let most_m = 120.0 * metres_per_point;
    let (unit_m, symbol) = if most_m >= units.long().0 { units.long() } else { units.short() };
    let power = 10.0_f64.powf((most_m / unit_m).log10().floor());
    let count = [5.0, 2.0]
        .into_iter()
        .map(|step| step * power)
        .find(|count| count * unit_m <= most_m)
        .unwrap_or(power);
    let bar = Rect::from_two_pos(
        corner,
        pos2(corner.x - (count * unit_m / metres_per_point) as f32, corner.y - 3.0),
    );
    canvas.painter.rect_filled(bar.expand(1.0), 1.0, canvas.palette.paper);
    canvas.painter.rect_filled(bar, 0.0, canvas.palette.ink);
    canvas.caption(
        bar.right_top() - vec2(2.0, 3.0),
        Align2::RIGHT_BOTTOM,
        &format!("{} {symbol}", count as f32),
    );
}
