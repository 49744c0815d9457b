//! A long line with a tree of boxes over it, so that a frame draws and searches only what shows.

use std::ops::Range;

use super::pen::Pen;
pub(crate) use super::pen::{Area, Point, Stroke, Vertex};
use crate::geometry::distance;

/// Edges in one leaf.
const LEAF: usize = 16;
/// Drawing an edge takes about as long as visiting this many nodes.
const VISITS_PER_EDGE: usize = 3;
/// A point of the budget pays for one edge and one visit.
const VISITS_PER_POINT: usize = VISITS_PER_EDGE + 1;
/// When a budget runs out, the next try skips between this many times as many points.
const LEAST_SKIP_GROWTH: usize = 2;
const MOST_SKIP_GROWTH: usize = 12;

pub(crate) struct Outline {
    pub points: Vec<Point>,
    /// Whether the edge that leads to each point is a gap between segments.
    is_gap: Vec<bool>,
    /// From the leaves up.
    levels: Vec<Vec<Node>>,
}

struct Node {
    area: Area,
    has_gap: bool,
}

impl Node {
    /// `children` are one or two.
    fn above(children: &[Self]) -> Self {
        let (first, last) = (&children[0], &children[children.len() - 1]);
        Self { area: first.area.union(&last.area), has_gap: first.has_gap || last.has_gap }
    }
}

/// The points from `first` to `last`, and the box around them.
#[derive(Clone, Copy)]
struct Stretch {
    area: Area,
    first: usize,
    last: usize,
}

impl Stretch {
    fn edges(&self) -> usize {
        self.last - self.first
    }

    fn fits_a_leaf(&self) -> bool {
        self.edges() <= LEAF
    }
}

/// Where a walk goes from a node.
#[derive(PartialEq)]
enum Go {
    Into,
    Past,
}

impl Outline {
    /// `starts` are the first points of the segments.
    pub(crate) fn new(points: Vec<Point>, starts: impl IntoIterator<Item = usize>) -> Self {
        let mut is_gap = vec![false; points.len()];
        for start in starts {
            if start < points.len() {
                is_gap[start] = true;
            }
        }
        let leaf = |first: usize| {
            let last = (first + LEAF).min(points.len() - 1);
            Node {
                area: Area::around(points[first..=last].iter().copied()),
                has_gap: is_gap[first + 1..=last].contains(&true),
            }
        };
        let leaves: Vec<_> = (0..points.len()).step_by(LEAF).map(leaf).collect();
        let mut levels = vec![leaves];
        while let Some(below) = levels.last()
            && below.len() > 1
        {
            levels.push(below.chunks(2).map(Node::above).collect());
        }
        Self { points, is_gap, levels }
    }

    /// Visits nodes in the order of the line, each as its stretch and whether that holds a gap.
    fn walk(&self, mut visit: impl FnMut(Stretch, bool) -> Go) {
        let mut stack = vec![(self.levels.len() - 1, 0)];
        while let Some((level, index)) = stack.pop() {
            let Some(node) = self.levels[level].get(index) else { continue };
            let edges = LEAF << level;
            let first = index * edges;
            let last = (first + edges).min(self.points.len() - 1);
            let go = visit(Stretch { area: node.area, first, last }, node.has_gap);
            if go == Go::Into && level > 0 {
                stack.extend([(level - 1, 2 * index + 1), (level - 1, 2 * index)]);
            }
        }
    }

    pub(crate) fn area_of(&self, range: &Range<usize>) -> Area {
        let mut total = Area::EMPTY;
        self.walk(|stretch, _| {
            let shared = stretch.first.max(range.start)..(stretch.last + 1).min(range.end);
            if shared.len() == stretch.edges() + 1 {
                total = total.union(&stretch.area);
            } else if stretch.fits_a_leaf() {
                for index in shared {
                    total = total.union(&Area::at(self.points[index]));
                }
            } else if !shared.is_empty() {
                return Go::Into;
            }
            Go::Past
        });
        total
    }

    /// The part of `range` that shows in `view`, right to within `pixel`. Where that takes more
    /// than `budget` points, as in a day of drift, points are skipped evenly.
    pub(crate) fn visible(
        &self,
        range: &Range<usize>,
        view: &Area,
        pixel: f64,
        budget: usize,
    ) -> Vec<Stroke> {
        let count = range.end.min(self.points.len()).saturating_sub(range.start);
        let mut skip = 1;
        loop {
            // A line that has lost points anyway shows little more for twice as many.
            let budget = if skip == 1 { budget } else { budget / 2 };
            let reached = match self.trace(range, view, pixel, skip, budget) {
                Ok(strokes) => return strokes,
                Err(reached) => reached,
            };
            // How far the budget lasted tells how much more to skip.
            let shortfall = count / (reached - range.start + 1);
            skip *= shortfall.clamp(LEAST_SKIP_GROWTH, MOST_SKIP_GROWTH);
        }
    }

    /// Fails with the point at which the budget ran out.
    fn trace(
        &self,
        range: &Range<usize>,
        view: &Area,
        pixel: f64,
        skip: usize,
        budget: usize,
    ) -> Result<Vec<Stroke>, usize> {
        let is_spent = |visits: usize, pen: &Pen| {
            visits + VISITS_PER_EDGE * pen.edges > VISITS_PER_POINT * budget
        };
        let mut pen = Pen::new(&self.points, view, pixel);
        let mut visits = 0;
        let mut reached = range.start;
        self.walk(|stretch, has_gap| {
            let from = stretch.first.max(range.start);
            let to = stretch.last.min(range.end.saturating_sub(1));
            if from >= to || !stretch.area.overlaps(view) || is_spent(visits, &pen) {
                return Go::Past;
            }
            visits += 1;
            reached = from;
            if stretch.area.diagonal() <= pixel || stretch.edges() <= skip {
                if !has_gap {
                    pen.draw(from, to);
                }
            } else if stretch.fits_a_leaf() {
                self.trace_leaf(&mut pen, from, to, pixel, skip);
            } else {
                return Go::Into;
            }
            Go::Past
        });
        if is_spent(visits, &pen) { Err(reached) } else { Ok(pen.strokes) }
    }

    fn trace_leaf(&self, pen: &mut Pen, from: usize, to: usize, pixel: f64, skip: usize) {
        let mut drawn_to = from;
        for next in from + 1..=to {
            let is_due = next - drawn_to >= skip
                && distance(self.points[drawn_to], self.points[next]) > pixel;
            if self.is_gap[next] {
                drawn_to = next;
            } else if is_due || next == to || self.is_gap[next + 1] {
                pen.draw(drawn_to, next);
                drawn_to = next;
            }
        }
    }

    /// For a line whose x only rises: its first, lowest, highest and last point in each `pixel`
    /// between `left` and `right`.
    pub(crate) fn envelope(&self, [left, right]: [f64; 2], pixel: f64) -> Vec<Point> {
        let mut columns: Vec<Stretch> = Vec::new();
        let mut add = |stretch: Stretch| match columns.last_mut() {
            Some(column) if stretch.area.high[0] - column.area.low[0] <= pixel => {
                column.area = column.area.union(&stretch.area);
                column.last = stretch.last;
            }
            _ => columns.push(stretch),
        };
        self.walk(|stretch, _| {
            let Area { low, high } = stretch.area;
            if high[0] < left || low[0] > right {
                return Go::Past;
            }
            if high[0] - low[0] <= pixel {
                add(stretch);
            } else if stretch.fits_a_leaf() {
                for index in stretch.first..=stretch.last {
                    add(Stretch { area: Area::at(self.points[index]), first: index, last: index });
                }
            } else {
                return Go::Into;
            }
            Go::Past
        });
        let mut line = Vec::with_capacity(4 * columns.len());
        for Stretch { area, first, last } in columns {
            let highest = [area.low[0], area.high[1]];
            line.extend([self.points[first], area.low, highest, self.points[last]]);
        }
        line.dedup();
        line
    }

    /// The point nearest to `target`, if one is within `radius`; right to a twentieth of that.
    pub(crate) fn nearest(&self, target: Point, radius: f64) -> Option<usize> {
        let tolerance = radius / 20.0;
        let mut best = None;
        let mut best_distance = radius;
        self.walk(|stretch, _| {
            let may_improve = stretch.area.gap(&Area::at(target)) < best_distance - tolerance;
            if !may_improve {
                return Go::Past;
            }
            if stretch.fits_a_leaf() {
                for index in stretch.first..=stretch.last {
                    let away = distance(self.points[index], target);
                    if away < best_distance {
                        best = Some(index);
                        best_distance = away;
                    }
                }
            }
            Go::Into
        });
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{distance, nearest_on_segment};

    fn walk(count: usize) -> Outline {
        let mut rng = fastrand::Rng::with_seed(3);
        let step = |at: &Point| Some([at[0] + rng.f64() - 0.45, at[1] + rng.f64() - 0.5]);
        Outline::new(std::iter::successors(Some([0.0; 2]), step).take(count).collect(), [0, 700])
    }

    #[test]
    fn every_point_in_view_is_within_two_pixels_of_what_is_drawn_and_gaps_stay_open() {
        let outline = walk(3000);
        for (half, pixel) in [(200.0, 2.0), (20.0, 0.2), (3.0, 0.01)] {
            let [x, y] = outline.points[700];
            let view = Area { low: [x - half, y - half], high: [x + half, y + half] };
            let strokes = outline.visible(&(0..3000), &view, pixel, 10_000);
            let edges = || strokes.iter().flat_map(|stroke| stroke.windows(2));
            for &point in outline.points.iter().filter(|&&point| view.overlaps(&Area::at(point))) {
                let mut nearest =
                    edges().map(|edge| nearest_on_segment(point, edge[0].at, edge[1].at));
                assert!(nearest.any(|near| distance(point, near) <= 2.0 * pixel));
            }
            assert!(edges().all(|edge| (edge[0].index < 700) == (edge[1].index < 700)));
        }
    }

    #[test]
    fn no_stroke_turns_so_sharply_that_its_join_could_be_a_wedge() {
        let outline = walk(3000);
        let whole = outline.area_of(&(0..usize::MAX));
        let strokes = outline.visible(&(0..3000), &whole, 0.01, 10_000);
        for turn in strokes.iter().flat_map(|stroke| stroke.windows(3)) {
            let [a, b, c] = [0, 1, 2].map(|nth| turn[nth].at);
            assert!(distance(a, c) >= distance(a, b).max(distance(b, c)));
        }
    }

    #[test]
    fn a_budget_bounds_the_points_drawn() {
        let outline = walk(50_000);
        let whole = outline.area_of(&(0..usize::MAX));
        let strokes = outline.visible(&(0..50_000), &whole, 1e-6, 500);
        let drawn: usize = strokes.iter().map(Vec::len).sum();
        assert!((50..1000).contains(&drawn), "{drawn}");
    }

    #[test]
    fn nearest_agrees_with_brute_force() {
        let outline = walk(3000);
        for target in outline.points.iter().step_by(37).map(|[x, y]| [x + 0.3, y - 0.2]) {
            let exact = outline
                .points
                .iter()
                .map(|&point| distance(point, target))
                .fold(f64::MAX, f64::min);
            let found = outline.points[outline.nearest(target, 1.0).unwrap()];
            assert!(distance(found, target) <= exact + 0.05);
        }
        assert_eq!(outline.nearest([-50.0, 0.0], 1.0), None);
    }
}
