//! The lines on the plot, from the bottom up.

use std::ops::Range;

use eframe::egui::{Color32, Shape};

use super::markers::Canvas;
use super::scene::Scene;
use crate::app::derived::outline::{Outline, Stroke};
use crate::app::derived::scene::Version;
use crate::app::derived::series::Colours;
use crate::app::model::command::Stage;

/// The most points of one line in a frame.
const BUDGET: usize = 5000;
const ALL: Range<usize> = 0..usize::MAX;
/// Tracks that are not in focus are this faint.
const OUT_OF_FOCUS: f32 = 0.25;

/// Strokes of one colour and width.
pub(super) struct Layer {
    pub strokes: Vec<Stroke>,
    pub colour: Color32,
    pub width: f32,
}

pub(super) struct Layers<'a> {
    pub plain: Vec<Layer>,
    pub coloured: Vec<Shape>,
    /// The version that lies on top, and its strokes.
    pub top: &'a Version,
    pub top_strokes: Vec<Stroke>,
}

pub(super) fn layers<'a>(scene: &Scene<'a>, canvas: &Canvas, original_only: bool) -> Layers<'a> {
    let (document, palette, focus) = (scene.document, canvas.palette, scene.work.focus);
    let view = canvas.camera.area(canvas.screen.expand(20.0), canvas.screen);
    let trace = |outline: &Outline, range: &Range<usize>, budget| {
        outline.visible(range, &view, 1.5 * canvas.camera.scale, budget)
    };
    let layer = |strokes, colour, width| Layer { strokes, colour, width };
    let original = &*scene.original.version;
    let cleaned =
        document.cleaned.latest().map(|cleaned| &*cleaned.version).filter(|_| !original_only);
    let distilled = document.stages.latest().map(|stages| &*stages.distilled);

    // Each line shows where the next one no longer covers it, so it has the colour of what removed that.
    let (under, top) = match (scene.sight.stage().filter(|_| !original_only), distilled) {
        (Some(Stage::Original), _) => (vec![], original),
        (Some(Stage::Distilled), _) => {
            (vec![(original, palette.distilled)], distilled.unwrap_or(original))
        }
        (Some(Stage::Shortcut), Some(distilled)) => (
            vec![(original, palette.distilled), (distilled, palette.removed)],
            cleaned.unwrap_or(original),
        ),
        _ => (
            Vec::from_iter(cleaned.map(|_| (original, palette.removed))),
            cleaned.unwrap_or(original),
        ),
    };
    let budget = 2 * BUDGET / (under.len() + 1).max(2);
    let mut plain = Vec::new();
    if focus.is_some() {
        plain.push(layer(
            trace(&top.outline, &ALL, BUDGET / 4),
            palette.cleaned.gamma_multiply(OUT_OF_FOCUS),
            2.0,
        ));
    }
    for range in scene.work.now().protected.iter().take(200) {
        plain.push(layer(
            trace(&original.outline, range, BUDGET / 8),
            palette.protected.gamma_multiply(0.45),
            12.0,
        ));
    }
    let worst = document
        .worst
        .current()
        .and_then(Option::as_ref)
        .map(|worst| (&worst.version.outline, worst.points()));
    if let Some((outline, range)) =
        scene.work.selection.extent().map(|range| (&original.outline, range)).or(worst)
    {
        plain.push(layer(
            trace(outline, &range, BUDGET / 3),
            palette.selected.gamma_multiply(0.6),
            8.0,
        ));
    }

    let colours = document.colours.current().filter(|_| scene.sight.stage().is_none());
    let budget = if colours.is_some() { BUDGET / 2 } else { budget };
    let in_focus = |version: &Version| trace(&version.outline, &version.points(focus), budget);
    let (top_strokes, mut coloured) = (in_focus(top), Vec::new());
    if let Some(Colours { before, after, .. }) = colours {
        if cleaned.is_some() {
            colour_by_class(canvas, &in_focus(original), before, 1.2, &mut coloured);
        }
        colour_by_class(
            canvas,
            &top_strokes,
            if cleaned.is_some() { after } else { before },
            3.5,
            &mut coloured,
        );
    } else {
        for (nth, (version, colour)) in under.into_iter().enumerate() {
            plain.push(layer(in_focus(version), colour, 1.3 + 0.4 * nth as f32));
        }
        let is_stale = document.cleaned.current().is_none() && !scene.work.history.is_in_gesture;
        let colour = if cleaned.is_some() { palette.cleaned } else { palette.removed };
        plain.push(layer(
            top_strokes.clone(),
            colour.gamma_multiply(if is_stale { 0.5 } else { 1.0 }),
            3.0,
        ));
    }
    Layers { plain, coloured, top, top_strokes }
}

fn colour_by_class(
    canvas: &Canvas,
    strokes: &[Stroke],
    classes: &[u8],
    width: f32,
    shapes: &mut Vec<Shape>,
) {
    for stroke in strokes {
        let mut from = canvas.at(stroke[0].0);
        for run in stroke[1..].chunk_by(|a, b| classes[a.1] == classes[b.1]) {
            let points: Vec<_> =
                [from].into_iter().chain(run.iter().map(|point| canvas.at(point.0))).collect();
            from = points[points.len() - 1];
            shapes.push(Shape::line(
                points,
                (width, canvas.palette.scale[usize::from(classes[run[0].1])]),
            ));
        }
    }
}
