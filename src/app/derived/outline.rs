//! A long line with a tree of boxes over it, so that a frame draws and searches only what shows.

use std::ops::Range;

use crate::geometry::{Bounds, distance, lerp};

pub(crate) type Point = [f64; 2];
pub(crate) type Area = Bounds<2>;

/// Edges in one leaf.
const LEAF: usize = 16;

pub(crate) struct Outline {
    pub points: Vec<Point>,
    /// Whether the edge that leads to each point is a gap between segments.
    is_gap: Vec<bool>,
    /// From the leaves up: each node's box, and whether it holds a gap.
    levels: Vec<Vec<(Area, bool)>>,
}

/// Points to join, each with the index that it stands for.
pub(crate) type Stroke = Vec<(Point, usize)>;

impl Outline {
    /// `starts` are the first points of the segments.
    pub(crate) fn new(points: Vec<Point>, starts: impl IntoIterator<Item = usize>) -> Self {
        let mut is_gap = vec![false; points.len()];
        starts
            .into_iter()
            .filter(|&start| start < points.len())
            .for_each(|start| is_gap[start] = true);
        let leaf = |first: usize| {
            let last = (first + LEAF).min(points.len() - 1);
            (
                Area::around(points[first..=last].iter().copied()),
                is_gap[first + 1..=last].contains(&true),
            )
        };
        let mut levels = vec![(0..points.len()).step_by(LEAF).map(leaf).collect::<Vec<_>>()];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            let parent = |pair: &[(Area, bool)]| {
                (pair[0].0.union(&pair[pair.len() - 1].0), pair.iter().any(|node| node.1))
            };
            levels.push(below.chunks(2).map(parent).collect());
        }
        Self { points, is_gap, levels }
    }

    /// Visits nodes in the order of the line, with their first and last point, and enters those
    /// for which `enter` says so.
    fn walk(&self, mut enter: impl FnMut(&Area, bool, usize, usize) -> bool) {
        let mut stack = vec![(self.levels.len() - 1, 0)];
        while let Some((level, index)) = stack.pop() {
            let Some((area, has_gap)) = self.levels[level].get(index) else { continue };
            let (first, last) = (
                index * (LEAF << level),
                ((index + 1) * (LEAF << level)).min(self.points.len() - 1),
            );
            if enter(area, *has_gap, first, last) && level > 0 {
                stack.extend([(level - 1, 2 * index + 1), (level - 1, 2 * index)]);
            }
        }
    }

    pub(crate) fn area_of(&self, range: &Range<usize>) -> Area {
        let mut total = Area::EMPTY;
        self.walk(|area, _, first, last| {
            let shared = first.max(range.start)..(last + 1).min(range.end);
            if shared.len() == last + 1 - first {
                total = total.union(area);
            } else if last - first <= LEAF {
                total =
                    shared.fold(total, |total, index| total.union(&Area::at(self.points[index])));
            } else {
                return !shared.is_empty();
            }
            false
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
        let (mut skip, count) = (1, range.end.min(self.points.len()).saturating_sub(range.start));
        loop {
            // A line that has lost points anyway shows little more for twice as many.
            match self.trace(range, view, pixel, skip, if skip == 1 { budget } else { budget / 2 })
            {
                Ok(strokes) => return strokes,
                // How far the budget lasted tells how much more to skip.
                Err(reached) => skip *= (count / (reached - range.start + 1)).clamp(2, 12),
            }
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
        let mut reached = range.start;
        let mut pen = Pen { view, pixel, strokes: Vec::new(), ends_at: None, work: 0 };
        self.walk(|area, has_gap, first, last| {
            let (from, to) = (first.max(range.start), last.min(range.end.saturating_sub(1)));
            if from >= to || !area.overlaps(view) || pen.work > 4 * budget {
                return false;
            }
            (pen.work, reached) = (pen.work + 1, from);
            if area.diagonal() <= pixel || last - first <= skip {
                if !has_gap {
                    pen.draw(&self.points, from, to);
                }
            } else if last - first <= LEAF {
                let mut drawn_to = from;
                for next in from + 1..=to {
                    let is_due = next - drawn_to >= skip
                        && distance(self.points[drawn_to], self.points[next]) > pixel;
                    if self.is_gap[next] {
                        drawn_to = next;
                    } else if is_due || next == to || self.is_gap[next + 1] {
                        pen.draw(&self.points, drawn_to, next);
                        drawn_to = next;
                    }
                }
            } else {
                return true;
            }
            false
        });
        if pen.work <= 4 * budget { Ok(pen.strokes) } else { Err(reached) }
    }

    /// For a line whose x only rises: its first, lowest, highest and last point in each `pixel` of `xs`.
    pub(crate) fn envelope(&self, xs: [f64; 2], pixel: f64) -> Vec<Point> {
        let mut columns: Vec<(Area, usize, usize)> = Vec::new();
        let mut add = |area: Area, first: usize, last: usize| match columns.last_mut() {
            Some(column) if area.high[0] - column.0.low[0] <= pixel => {
                *column = (column.0.union(&area), column.1, last)
            }
            _ => columns.push((area, first, last)),
        };
        self.walk(|area, _, first, last| {
            if area.high[0] < xs[0] || area.low[0] > xs[1] {
                return false;
            } else if area.high[0] - area.low[0] <= pixel {
                add(*area, first, last);
                return false;
            } else if last - first <= LEAF {
                (first..=last).for_each(|index| add(Area::at(self.points[index]), index, index));
            }
            last - first > LEAF
        });
        let corners = |(Area { low, high }, first, last): (Area, usize, usize)| {
            [self.points[first], low, [low[0], high[1]], self.points[last]]
        };
        let mut line: Vec<Point> = columns.into_iter().flat_map(corners).collect();
        line.dedup();
        line
    }

    /// The point nearest to `target`, if one is within `radius`; right to a twentieth of that.
    pub(crate) fn nearest(&self, target: Point, radius: f64) -> Option<usize> {
        let (mut best, mut best_distance) = (None, radius);
        self.walk(|area, _, first, last| {
            let may_improve = area.gap(&Area::at(target)) < best_distance - radius / 20.0;
            for index in (first..=last).filter(|_| may_improve).take(if last - first <= LEAF {
                LEAF + 1
            } else {
                0
            }) {
                let away = distance(self.points[index], target);
                if away < best_distance {
                    (best, best_distance) = (Some(index), away);
                }
            }
            may_improve
        });
        best
    }
}

struct Pen<'a> {
    view: &'a Area,
    pixel: f64,
    strokes: Vec<Stroke>,
    /// The point at which the last stroke ends, unless it left the view.
    ends_at: Option<usize>,
    work: usize,
}

impl Pen<'_> {
    /// Clips in `f64`: far outside the view, screen coordinates would lose all precision.
    fn draw(&mut self, points: &[Point], from: usize, to: usize) {
        let (a, b) = (points[from], points[to]);
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for axis in 0..2 {
            let [low, high] = [self.view.low, self.view.high]
                .map(|edge| (edge[axis] - a[axis]) / (b[axis] - a[axis]));
            (enters, leaves) = (enters.max(low.min(high)), leaves.min(low.max(high)));
        }
        self.work += 3;
        if enters > leaves {
            return;
        }
        let end = (lerp(a, b, leaves), to);
        // The joins of a thick line break where it stands still or turns sharply.
        let goes_on = |stroke: &&mut Stroke| {
            let (before, last) = (stroke[stroke.len() - 2].0, stroke[stroke.len() - 1].0);
            let along = (last[0] - before[0]) * (end.0[0] - last[0])
                + (last[1] - before[1]) * (end.0[1] - last[1]);
            self.ends_at == Some(from) && along > 0.0
        };
        let is_still = |stroke: &&mut Stroke| {
            self.ends_at == Some(from)
                && distance(stroke[stroke.len() - 1].0, end.0) < self.pixel / 4.0
        };
        if self.strokes.last_mut().filter(is_still).is_none() {
            match self.strokes.last_mut().filter(goes_on) {
                Some(stroke) => stroke.push(end),
                None => self.strokes.push(vec![(lerp(a, b, enters), from), end]),
            }
        }
        self.ends_at = (leaves == 1.0).then_some(to);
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
                let mut nearest = edges().map(|e| nearest_on_segment(point, e[0].0, e[1].0));
                assert!(nearest.any(|near| distance(point, near) <= 2.0 * pixel));
            }
            assert!(edges().all(|edge| (edge[0].1 < 700) == (edge[1].1 < 700)));
        }
    }

    #[test]
    fn no_stroke_turns_so_sharply_that_its_join_could_be_a_wedge() {
        let outline = walk(3000);
        for turn in outline
            .visible(&(0..3000), &outline.area_of(&(0..usize::MAX)), 0.01, 10_000)
            .iter()
            .flat_map(|s| s.windows(3))
        {
            let [a, b, c] = [0, 1, 2].map(|nth| turn[nth].0);
            assert!(distance(a, c) >= distance(a, b).max(distance(b, c)));
        }
    }

    #[test]
    fn a_budget_bounds_the_points_drawn() {
        let outline = walk(50_000);
        let drawn: usize = outline
            .visible(&(0..50_000), &outline.area_of(&(0..usize::MAX)), 1e-6, 500)
            .iter()
            .map(Vec::len)
            .sum();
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
