//! Joins the edges of a line into strokes, as far as they are in view.

use crate::geometry::{Bounds, distance, lerp};

pub(crate) type Point = [f64; 2];
pub(crate) type Area = Bounds<2>;

/// A step shorter than this share of a pixel stands still.
const STILL_PIXELS: f64 = 0.25;

#[derive(Clone, Copy)]
pub(crate) struct Vertex {
    pub at: Point,
    /// The point of the line that it stands for.
    pub index: usize,
}

/// Two or more vertices to join.
pub(crate) type Stroke = Vec<Vertex>;

pub(super) struct Pen<'a> {
    points: &'a [Point],
    view: &'a Area,
    pixel: f64,
    pub strokes: Vec<Stroke>,
    /// The point at which the last stroke ends, unless it left the view.
    ends_at: Option<usize>,
    /// How many edges it was given, in view or not.
    pub edges: usize,
}

impl<'a> Pen<'a> {
    pub(super) fn new(points: &'a [Point], view: &'a Area, pixel: f64) -> Self {
        Self { points, view, pixel, strokes: Vec::new(), ends_at: None, edges: 0 }
    }

    pub(super) fn draw(&mut self, from: usize, to: usize) {
        self.edges += 1;
        let (start, end) = (self.points[from], self.points[to]);
        let Some([enters, leaves]) = self.clip(start, end) else { return };
        let next = Vertex { at: lerp(start, end, leaves), index: to };
        let is_connected = self.ends_at == Some(from);
        // The joins of a thick line break where it stands still or turns sharply.
        match self.strokes.last_mut() {
            Some(stroke) if is_connected && stands_still(stroke, next.at, self.pixel) => {}
            Some(stroke) if is_connected && leads_on(stroke, next.at) => stroke.push(next),
            _ => {
                self.strokes.push(vec![Vertex { at: lerp(start, end, enters), index: from }, next])
            }
        }
        self.ends_at = (leaves == 1.0).then_some(to);
    }

    /// The shares of an edge at which it enters and leaves the view. They are found in `f64`: far
    /// outside the view, screen coordinates would lose all precision.
    fn clip(&self, start: Point, end: Point) -> Option<[f64; 2]> {
        let mut enters = 0.0_f64;
        let mut leaves = 1.0_f64;
        for axis in 0..2 {
            let step = end[axis] - start[axis];
            let at_low = (self.view.low[axis] - start[axis]) / step;
            let at_high = (self.view.high[axis] - start[axis]) / step;
            enters = enters.max(at_low.min(at_high));
            leaves = leaves.min(at_low.max(at_high));
        }
        (enters <= leaves).then_some([enters, leaves])
    }
}

fn stands_still(stroke: &[Vertex], next: Point, pixel: f64) -> bool {
    distance(stroke[stroke.len() - 1].at, next) < STILL_PIXELS * pixel
}

/// Whether the turn towards `next` is less than a right angle.
fn leads_on(stroke: &[Vertex], next: Point) -> bool {
    let before = stroke[stroke.len() - 2].at;
    let last = stroke[stroke.len() - 1].at;
    let along = |axis: usize| (last[axis] - before[axis]) * (next[axis] - last[axis]);
    along(0) + along(1) > 0.0
}
