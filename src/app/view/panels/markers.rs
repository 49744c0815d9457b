//! What is drawn over the lines: cuts, ends, arrows, waypoints, hidden places and chords.

use std::collections::HashSet;

use eframe::egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, StrokeKind, Vec2, vec2};

use super::scene::Scene;
use crate::app::derived::camera::Camera;
use crate::app::derived::outline::{Point, Stroke};
use crate::app::derived::scene::Version;
use crate::app::model::work::Selection;
use crate::app::view::theme::Palette;
use crate::clean::CutKind;
use crate::edit::Circle;

pub(super) const RING_RADIUS: f32 = 10.0;
/// Points show as dots once most are this far apart on the screen, unless there are too many.
const DOT_SPACING: f32 = 9.0;
const MAX_DOTS: usize = 600;
/// An arrow needs a step at least this long to sit on, or a run of steps that is as good as straight.
const ARROW_LENGTH: f32 = 10.0;
const MAX_MARKERS: usize = 150;
const ARROW_SPACING: f32 = 130.0;

pub(super) struct Canvas {
    pub painter: Painter,
    pub camera: Camera,
    pub screen: Rect,
    pub palette: &'static Palette,
}

/// Lets one marker into each cell of a grid, so that they never pile up.
struct Spacing {
    cell: Vec2,
    taken: HashSet<[i32; 2]>,
}

impl Spacing {
    fn new(width: f32, height: f32) -> Self {
        Self { cell: vec2(width, height), taken: HashSet::new() }
    }

    fn admits(&mut self, at: Pos2, screen: Rect) -> bool {
        screen.contains(at)
            && self.taken.len() < MAX_MARKERS
            && self.taken.insert([(at.x / self.cell.x) as i32, (at.y / self.cell.y) as i32])
    }
}

impl Canvas {
    pub(super) fn at(&self, world: Point) -> Pos2 {
        self.camera.on_screen(world, self.screen)
    }

    /// Text on a patch of paper, to be legible over lines and maps.
    pub(super) fn caption(&self, at: Pos2, anchor: Align2, text: &str) -> Rect {
        let galley =
            self.painter.layout_no_wrap(text.into(), FontId::proportional(13.0), self.palette.ink);
        let rect = anchor.anchor_size(at, galley.size());
        self.painter.rect_filled(
            rect.expand2(vec2(3.0, 1.0)),
            3.0,
            self.palette.paper.gamma_multiply(0.85),
        );
        self.painter.galley(rect.min, galley, self.palette.ink);
        rect
    }

    /// With a dot at each end.
    fn dashed(&self, line: &[Pos2]) {
        // Dashes are worked out along the whole line, seen or not.
        if line.iter().all(|&at| self.screen.expand(2000.0).contains(at)) {
            self.painter.extend(Shape::dashed_line(line, (2.0, self.palette.ink), 6.0, 4.0));
        }
        for &end in [line.first(), line.last()].into_iter().flatten() {
            self.painter.circle_filled(end, 3.5, self.palette.ink);
        }
    }
}

/// The rows that may get a ring: all of a short list, or of a long one a few along the line in view.
fn worth_trying(canvas: &Canvas, scene: &Scene) -> Vec<usize> {
    let (rows, listed) = (&scene.work.rows, &scene.work.list.order);
    if scene.document.found.current().is_none() {
        return Vec::new();
    } else if listed.len() <= 4000 {
        return listed.clone();
    }
    let view = canvas.camera.area(canvas.screen, canvas.screen);
    let strokes = scene.original.version.outline.visible(
        &scene.work.scope(),
        &view,
        20.0 * canvas.camera.scale,
        800,
    );
    let next_row = |&(_, point): &(Point, usize)| {
        rows.partition_point(|row| row.cut.points.start < point).min(rows.len() - 1)
    };
    strokes.iter().flatten().map(next_row).collect()
}

/// Rings the cuts, and returns each ring's place and row. A ring is empty, so what it marks shows.
pub(super) fn rings(canvas: &Canvas, scene: &Scene) -> Vec<(Pos2, usize)> {
    let (mut rings, mut spacing) = (Vec::new(), Spacing::new(44.0, 44.0));
    let (points, palette, selected) =
        (&scene.original.version.outline.points, canvas.palette, scene.work.selected_row());
    for index in worth_trying(canvas, scene) {
        let row = &scene.work.rows[index];
        let (kind, own) = (row.cut.kind, &row.cut.points);
        // Several small cuts are listed as one, whose middle is then untouched.
        let is_at_start = kind == CutKind::BadFix
            || row.cut.staying().next().is_some_and(|_| kind != CutKind::Stop);
        let at = canvas
            .at(points[if is_at_start { own.start } else { own.start.midpoint(own.end - 1) }]);
        let is_diffuse = matches!(kind, CutKind::Wobble | CutKind::Elevation | CutKind::Trim);
        if is_diffuse || Some(index) == selected || !spacing.admits(at, canvas.screen) {
            continue;
        }
        let colour = match () {
            () if row.is_open() => palette.suggested,
            () if row.is_made => palette.removed,
            () => palette.cleaned,
        };
        canvas.painter.circle_stroke(at, RING_RADIUS, (1.3, colour));
        if row.is_open() {
            canvas.painter.text(
                at + vec2(0.9, -0.4) * RING_RADIUS,
                Align2::LEFT_BOTTOM,
                "?",
                FontId::proportional(15.0),
                colour,
            );
        }
        rings.push((at, index));
    }
    rings
}

/// The line that replaces the selected cut, or the chord of the selected range.
pub(super) fn selection(canvas: &Canvas, scene: &Scene) {
    let original = scene.original;
    let line = match &scene.work.selection {
        Selection::Cut(cut) if cut.shifts.is_empty() && cut.via.len() < 500 => {
            cut.replacement(original.track())
        }
        &Selection::Points { anchor, end } if anchor != end => {
            [anchor, end].map(|at| original.track().positions[at]).into()
        }
        _ => return,
    };
    canvas.dashed(&Vec::from_iter(
        line.iter().map(|&position| canvas.at(original.projection.world(position))),
    ));
}

pub(super) fn worst_detour(canvas: &Canvas, scene: &Scene) {
    let Some(Some(worst)) = scene.document.worst.current() else { return };
    let chord = worst.chord().map(|end| canvas.at(end));
    canvas.dashed(&chord);
    // Each letter stands on the side away from the other, since the two ends can coincide.
    let is_a_left = chord[0].x <= chord[1].x;
    for (set, (name, is_left)) in worst.sets.iter().zip([("A", is_a_left), ("B", !is_a_left)]) {
        let frame =
            Rect::from_two_pos(canvas.at(set.area.low), canvas.at(set.area.high)).expand(7.0);
        canvas.painter.rect_stroke(
            frame,
            2.0,
            (1.5, canvas.palette.suggested),
            StrokeKind::Outside,
        );
        match is_left {
            true => {
                canvas.caption(frame.left_center() - vec2(6.0, 0.0), Align2::RIGHT_CENTER, name)
            }
            false => {
                canvas.caption(frame.right_center() + vec2(6.0, 0.0), Align2::LEFT_CENTER, name)
            }
        };
    }
}

/// What is really hidden is shaded, and what the user asked for is drawn within it.
pub(super) fn hidden_places(canvas: &Canvas, scene: &Scene) {
    let (projection, ink) = (scene.original.projection, canvas.palette.ink);
    let draw = |circle: &Circle, fill: Color32| {
        let centre = projection.world(circle.centre);
        let radius =
            (circle.radius_m / projection.metres_per_unit(centre) / canvas.camera.scale) as f32;
        canvas.painter.circle(canvas.at(centre), radius, fill, (1.0, canvas.palette.border));
    };
    let with_margins =
        scene.document.cleaned.latest().into_iter().flat_map(|cleaned| &cleaned.hidden);
    with_margins.take(MAX_MARKERS).for_each(|circle| draw(circle, ink.gamma_multiply(0.1)));
    for (circle, number) in scene.work.now().edits.hidden.iter().zip(1..) {
        draw(circle, Color32::TRANSPARENT);
        canvas.caption(
            canvas.at(projection.world(circle.centre)) + vec2(0.0, 8.0),
            Align2::CENTER_TOP,
            &format!("Place {number}"),
        );
    }
}

pub(super) fn single_points(canvas: &Canvas, version: &Version, strokes: &[Stroke]) {
    let dot = |index: usize| {
        canvas.painter.circle(
            canvas.at(version.outline.points[index]),
            3.0,
            canvas.palette.paper,
            (1.5, canvas.palette.cleaned),
        );
    };
    let steps = || strokes.iter().flat_map(|stroke| stroke.windows(2));
    let is_wide = |step: &&[(Point, usize)]| {
        step[1].1 == step[0].1 + 1
            && canvas.at(step[0].0).distance(canvas.at(step[1].0)) >= DOT_SPACING
    };
    if steps().nth(MAX_DOTS).is_none() && 2 * steps().filter(is_wide).count() > steps().count() {
        strokes.iter().flatten().for_each(|point| dot(point.1));
    }
    // No line leads to the point of a segment that has only one.
    let lone = version
        .track
        .segments
        .iter()
        .take(20 * MAX_DOTS)
        .filter(|segment| segment.points.len() == 1);
    lone.take(MAX_DOTS).for_each(|segment| dot(segment.points.start));
}

pub(super) fn ends(canvas: &Canvas, scene: &Scene, version: &Version) {
    let (palette, edits) = (canvas.palette, &scene.work.now().edits);
    let lines = scene
        .work
        .focus
        .map_or(0..version.track.lines.len().min(MAX_MARKERS / 5), |line| line..line + 1);
    for points in
        lines.clone().map(|line| version.points(Some(line))).filter(|points| !points.is_empty())
    {
        let ends = if edits.is_reversed {
            [points.end - 1, points.start]
        } else {
            [points.start, points.end - 1]
        };
        let [start, end] = ends.map(|index| canvas.at(version.outline.points[index]));
        let square = Rect::from_center_size(end, Vec2::splat(10.0));
        canvas.painter.rect_filled(square.expand(1.5), 2.0, palette.paper);
        canvas.painter.rect_filled(square, 1.0, palette.ink);
        canvas.painter.circle(start, 6.0, palette.protected, (1.5, palette.paper));
        if lines.len() <= 3 {
            canvas.caption(start + vec2(11.0, 9.0), Align2::LEFT_CENTER, "Start");
            canvas.caption(end - vec2(11.0, -9.0), Align2::RIGHT_CENTER, "End");
        }
    }
    for &point in edits.splits.iter().take(MAX_MARKERS) {
        let at = canvas.at(scene.original.version.outline.points[point]);
        canvas.painter.circle(at, 5.0, palette.suggested, (1.5, palette.paper));
        canvas.caption(at + vec2(10.0, 0.0), Align2::LEFT_CENTER, "Split");
    }
}

/// Each arrow sits on a corner of the line as it is drawn, or halfway along one of its steps.
pub(super) fn direction(canvas: &Canvas, strokes: &[Stroke], is_reversed: bool) {
    let (mut spacing, mut since) = (Spacing::new(60.0, 60.0), ARROW_SPACING / 2.0);
    for stroke in strokes {
        let (mut first, mut run) = (0, 0.0);
        for last in 1..stroke.len() {
            let to = canvas.at(stroke[last].0);
            let step = canvas.at(stroke[last - 1].0).distance(to);
            (since, run) = (since + step, run + step);
            if run < ARROW_LENGTH {
                continue;
            }
            let from = canvas.at(stroke[first].0);
            let middle = match step >= ARROW_LENGTH / 2.0 {
                true => canvas.at(stroke[last - 1].0).lerp(to, 0.5),
                false => canvas.at(stroke[first.midpoint(last)].0),
            };
            if since >= ARROW_SPACING
                && from.distance(to) > 0.95 * run
                && spacing.admits(middle, canvas.screen)
            {
                let ahead = (to - from).normalized() * if is_reversed { -5.0 } else { 5.0 };
                let corners = vec![
                    middle + 1.3 * ahead,
                    middle - ahead - ahead.rot90(),
                    middle - ahead + ahead.rot90(),
                ];
                canvas.painter.add(Shape::convex_polygon(
                    corners,
                    canvas.palette.cleaned,
                    (1.0, canvas.palette.paper),
                ));
                since = 0.0;
            }
            (first, run) = (last, 0.0);
        }
    }
}

/// Those that the export will have.
pub(super) fn waypoints(canvas: &Canvas, scene: &Scene) {
    let (mut pins, mut names) = (Spacing::new(10.0, 10.0), Spacing::new(150.0, 50.0));
    let version =
        scene.document.cleaned.latest().map_or(&scene.original.version, |cleaned| &cleaned.version);
    for waypoint in &version.track.waypoints {
        let at = canvas.at(scene.original.projection.world(waypoint.sample.position));
        if !pins.admits(at, canvas.screen) {
            continue;
        }
        let corners = vec![at, at + vec2(-5.0, -12.0), at + vec2(5.0, -12.0)];
        canvas.painter.add(Shape::convex_polygon(
            corners,
            canvas.palette.ink,
            (1.0, canvas.palette.paper),
        ));
        if let Some(name) = waypoint.label.text().filter(|_| names.admits(at, canvas.screen)) {
            canvas.caption(
                at - vec2(0.0, 15.0),
                Align2::CENTER_BOTTOM,
                &name.chars().take(24).collect::<String>(),
            );
        }
    }
}
