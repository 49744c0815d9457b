//! Places what floats over the plot: its buttons, the legend, the scale bar and the map's credit.

use eframe::egui::{Align, Frame, Label, Layout, Rect, RichText, Ui, UiBuilder};

use super::canvas::Canvas;
use super::{buttons, legend};
use crate::app::map::Tiles;
use crate::app::view::panels::scene::Scene;

const MARGIN: f32 = 8.0;

pub(super) fn show(
    ui: &mut Ui,
    canvas: &Canvas,
    scene: &mut Scene,
    tiles: &Tiles,
    original_only: bool,
) {
    let credit_top = credit(ui, canvas.screen, tiles);
    let inside = canvas.screen.with_max_y(credit_top).shrink(MARGIN);
    let top_left = Layout::left_to_right(Align::Min);
    let top_right = Layout::right_to_left(Align::Min);
    let bottom_left = Layout::left_to_right(Align::Max);
    card(ui, inside, top_left, |ui| buttons::colourings(ui, scene));
    card(ui, inside, top_right, |ui| buttons::zoom_and_map(ui, scene));
    card(ui, inside, bottom_left, |ui| legend::colours(ui, scene, original_only));
    legend::scale_bar(canvas, scene, inside.right_bottom());
}

fn card(ui: &mut Ui, inside: Rect, corner: Layout, contents: impl FnOnce(&mut Ui)) {
    let fill = ui.visuals().panel_fill.gamma_multiply(0.94);
    let mut ui = ui.new_child(UiBuilder::new().max_rect(inside).layout(corner));
    Frame::new().fill(fill).corner_radius(6).inner_margin(4).show(&mut ui, contents);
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
