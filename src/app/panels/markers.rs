//! What is drawn over the lines: cuts, ends, arrows and waypoints.

use std::collections::HashSet;

use eframe::egui::{Align2, FontId, Painter, Pos2, Rect, Shape, Vec2, vec2};

use crate::app::camera::Camera;
use crate::app::decisions::Origin;
use crate::app::document::{Document, Selection};
use crate::app::outline::{Point, Stroke};
use crate::app::scene::{Original, Version};
use crate::app::theme::Palette;
use crate::clean::CutKind;

pub(super) const RING_RADIUS: f32 = 8.0;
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
            self.painter.layout_no_wrap(text.into(), FontId::proportional(12.0), self.palette.ink);
        let rect = anchor.anchor_size(at, galley.size());
        self.painter.rect_filled(
            rect.expand2(vec2(3.0, 1.0)),
            3.0,
            self.palette.paper.gamma_multiply(0.85),
        );
        self.painter.galley(rect.min, galley, self.palette.ink);
        rect
    }
}

/// The rows that may get a ring: all of a short list, or of a long one a few along the line in view.
fn worth_trying(canvas: &Canvas, document: &Document, original: &Original) -> Vec<usize> {
    let rows = &document.rows;
    if document.found.current().is_none() {
        return Vec::new();
    } else if rows.len() <= 4000 {
        return (0..rows.len()).collect();
    }
    let view = canvas.camera.area(canvas.screen, canvas.screen);
    let strokes =
        original.version.outline.visible(&(0..usize::MAX), &view, 20.0 * canvas.camera.scale, 800);
    let next_row = |&(_, point): &(Point, usize)| {
        rows.partition_point(|row| row.cut.points.start < point).min(rows.len() - 1)
    };
    strokes.iter().flatten().map(next_row).collect()
}

/// Rings the cuts, and returns each ring's place and row.
pub(super) fn cuts(
    canvas: &Canvas,
    document: &Document,
    original: &Original,
) -> Vec<(Pos2, usize)> {
    let (mut rings, mut spacing) = (Vec::new(), Spacing::new(40.0, 40.0));
    let (points, palette, selected) =
        (&original.version.outline.points, canvas.palette, document.selected_row());
    for index in worth_trying(canvas, document, original) {
        let row = &document.rows[index];
        let cut = &row.cut;
        let at = canvas.at(points[if cut.kind == CutKind::BadFix {
            cut.points.start
        } else {
            cut.points.start.midpoint(cut.points.end - 1)
        }]);
        if matches!(cut.kind, CutKind::Wobble | CutKind::Elevation)
            || Some(index) == selected
            || !spacing.admits(at, canvas.screen)
        {
            continue;
        }
        let is_open = row.origin == Origin::Suggested && !row.is_made;
        let colour = if is_open {
            palette.suggested
        } else if row.is_made {
            palette.removed
        } else {
            palette.cleaned
        };
        canvas.painter.circle(
            at,
            RING_RADIUS,
            palette.paper.gamma_multiply(if is_open { 1.0 } else { 0.35 }),
            (1.5, colour),
        );
        if is_open {
            canvas.painter.text(at, Align2::CENTER_CENTER, "?", FontId::proportional(13.0), colour);
        }
        rings.push((at, index));
    }
    if let Selection::Cut(cut) = &document.selection
        && cut.shifts.is_empty()
        && cut.via.len() < 500
    {
        let line: Vec<_> = cut
            .replacement(original.track())
            .iter()
            .map(|&p| canvas.at(original.projection.world(p)))
            .collect();
        // Dashes are worked out along the whole line, seen or not.
        if line.iter().all(|&at| canvas.screen.expand(2000.0).contains(at)) {
            canvas.painter.extend(Shape::dashed_line(&line, (2.0, palette.ink), 6.0, 4.0));
            for &end in [line.first(), line.last()].into_iter().flatten() {
                canvas.painter.circle_filled(end, 3.5, palette.ink);
            }
        }
    }
    rings
}

pub(super) fn ends(canvas: &Canvas, version: &Version) {
    let (track, palette) = (&version.track, canvas.palette);
    for line in 0..track.lines.len().min(MAX_MARKERS / 5) {
        let mut filled = track
            .segments_of_line(line)
            .iter()
            .map(|segment| &segment.points)
            .filter(|points| !points.is_empty());
        let Some(first) = filled.next() else { continue };
        let [start, end] = [first.start, filled.next_back().unwrap_or(first).end - 1]
            .map(|index| canvas.at(version.outline.points[index]));
        let square = Rect::from_center_size(end, Vec2::splat(10.0));
        canvas.painter.rect_filled(square.expand(1.5), 2.0, palette.paper);
        canvas.painter.rect_filled(square, 1.0, palette.ink);
        canvas.painter.circle(start, 6.0, palette.protected, (1.5, palette.paper));
        if track.lines.len() <= 3 {
            canvas.caption(start + vec2(11.0, 9.0), Align2::LEFT_CENTER, "Start");
            canvas.caption(end - vec2(11.0, -9.0), Align2::RIGHT_CENTER, "End");
        }
    }
}

pub(super) fn direction(canvas: &Canvas, strokes: &[Stroke]) {
    let (mut spacing, mut since) = (Spacing::new(60.0, 60.0), ARROW_SPACING / 2.0);
    for pair in strokes.iter().flat_map(|stroke| stroke.windows(2)) {
        let (from, to) = (canvas.at(pair[0].0), canvas.at(pair[1].0));
        let (middle, ahead) = (from.lerp(to, 0.5), (to - from).normalized() * 5.0);
        since += from.distance(to);
        if since >= ARROW_SPACING
            && from.distance(to) > 8.0
            && spacing.admits(middle, canvas.screen)
        {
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
    }
}

pub(super) fn waypoints(canvas: &Canvas, original: &Original) {
    let (mut pins, mut names) = (Spacing::new(10.0, 10.0), Spacing::new(150.0, 50.0));
    for (&world, waypoint) in original.waypoints.iter().zip(&original.track().waypoints) {
        let at = canvas.at(world);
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
