//! What floats over the plot: its buttons, the legend, the scale bar and the map's credit.

use eframe::egui::{
    Align, Align2, Button, Color32, Frame, Layout, Rect, Role, Sense, Ui, UiBuilder, WidgetInfo,
    pos2, vec2,
};

use super::markers::Canvas;
use crate::app::camera::Projection;
use crate::app::command::Command;
use crate::app::document::Document;
use crate::app::preferences::Preferences;
use crate::app::series::{Colouring, Colours};
use crate::app::shortcuts::Action;
use crate::app::tiles::{MapSource, Tiles};
use crate::words::Units;

const MARGIN: f32 = 8.0;

pub(super) fn overlay(
    ui: &mut Ui,
    canvas: &Canvas,
    document: &Document,
    preferences: &mut Preferences,
    tiles: &Tiles,
    original_only: bool,
    commands: &mut Vec<Command>,
) {
    let Some(original) = &document.original else { return };
    let inside = canvas.screen.shrink(MARGIN);
    let card = |ui: &mut Ui, layout: Layout, contents: &mut dyn FnMut(&mut Ui)| {
        let frame = Frame::new()
            .fill(ui.visuals().panel_fill.gamma_multiply(0.94))
            .corner_radius(6)
            .inner_margin(4);
        frame.show(&mut ui.new_child(UiBuilder::new().max_rect(inside).layout(layout)), contents);
    };
    card(ui, Layout::left_to_right(Align::Min), &mut |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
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
            ("Fit", "Fit", Action::Fit),
            ("+", "Zoom in", Action::ZoomIn),
            ("−", "Zoom out", Action::ZoomOut),
        ] {
            let button = ui.button(symbol);
            button.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
            commands.extend(button.clicked().then(|| action.into()));
        }
    });
    card(ui, Layout::left_to_right(Align::Max), &mut |ui| match document.colours.current() {
        Some(colours) => scale(ui, canvas, colours, preferences.units),
        None if original_only => swatch(ui, canvas.palette.removed, 2.0, "Original"),
        None => {
            swatch(ui, canvas.palette.cleaned, 3.0, "Cleaned");
            swatch(ui, canvas.palette.removed, 1.5, "Removed");
        }
    });

    let mut corner = inside.right_bottom();
    for text in [tiles.attribution(), tiles.notice()].into_iter().flatten() {
        let rect = canvas.caption(
            corner,
            Align2::RIGHT_BOTTOM,
            &text.chars().take(100).collect::<String>(),
        );
        ui.interact(rect, ui.scope_id().with(text), Sense::hover())
            .widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
        corner.y = rect.top() - 6.0;
    }
    scale_bar(
        canvas,
        corner,
        canvas.camera.scale * original.projection.metres_per_unit(canvas.camera.centre),
        preferences.units,
    );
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
    let (rect, _) = ui.allocate_exact_size(vec2(16.0, 14.0), Sense::hover());
    ui.painter().hline(rect.x_range(), rect.center().y, (width, colour));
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
