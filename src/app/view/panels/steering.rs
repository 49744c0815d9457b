//! The plot and the chart pan and zoom by their own rules, not by those of `egui_plot`.

use eframe::egui::Ui;
use egui_plot::Plot;

/// Scrolling this far zooms by a factor of e.
const SCROLL_POINTS: f32 = 150.0;

/// A plot that does nothing with the pointer.
pub(super) fn inert_plot<'a>(name: &str) -> Plot<'a> {
    Plot::new(name)
        .show_x(false)
        .show_y(false)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
}

/// The zoom that the wheel or a pinch asks for in this frame.
pub(super) fn wheel_zoom(ui: &Ui) -> f64 {
    let pinch = ui.input(|input| input.zoom_delta());
    let scrolled = ui.input(|input| input.smooth_scroll_delta.y);
    f64::from(pinch * (scrolled / SCROLL_POINTS).exp())
}
