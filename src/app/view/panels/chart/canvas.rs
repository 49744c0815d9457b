//! What everything on the chart is drawn with, and where the points and the trim handles stand.

use eframe::egui::{Color32, Painter, Pos2, Rangef, Rect, pos2, vec2};
use egui_plot::PlotTransform;

use crate::app::model::command::Side;
use crate::app::model::work::Work;
use crate::app::view::theme::Palette;

/// What is out of sight stands this far beside the frame.
const OVERHANG: f32 = 20.0;

pub(super) struct Canvas<'a> {
    pub painter: Painter,
    pub transform: PlotTransform,
    pub palette: &'static Palette,
    /// Where each original point stands on the axis.
    pub xs: &'a [f64],
}

pub(super) struct Handle {
    pub side: Side,
    pub rect: Rect,
}

impl Canvas<'_> {
    pub(super) fn frame(&self) -> Rect {
        *self.transform.frame()
    }

    /// On the screen.
    pub(super) fn x_of(&self, point: usize) -> f32 {
        let x = self.transform.position_from_point_x(self.xs[point]);
        x.clamp(self.frame().left() - OVERHANG, self.frame().right() + OVERHANG)
    }

    /// On the axis.
    pub(super) fn value_at(&self, pointer: Pos2) -> f64 {
        self.transform.value_from_position(pointer).x
    }

    /// From the top to the bottom.
    pub(super) fn rule(&self, x: f32, width: f32, colour: Color32) {
        self.painter.vline(x, self.frame().y_range(), (width, colour));
    }

    /// It has some width even for a single point.
    pub(super) fn band(&self, first: usize, last: usize, ys: Rangef, colour: Color32) {
        let xs = Rangef::new(self.x_of(first), self.x_of(last)).expand(0.75);
        self.painter.rect_filled(Rect::from_x_y_ranges(xs, ys), 0.0, colour);
    }

    /// Both, or none if there is nothing left to trim.
    pub(super) fn handles(&self, work: &Work) -> Vec<Handle> {
        let left = work.untrimmed(work.scope());
        if left.len() < 2 {
            return Vec::new();
        }
        vec![self.handle(Side::Start, left.start), self.handle(Side::End, left.end - 1)]
    }

    fn handle(&self, side: Side, point: usize) -> Handle {
        let centre = pos2(self.x_of(point), self.frame().center().y);
        Handle { side, rect: Rect::from_center_size(centre, vec2(8.0, 26.0)) }
    }
}
