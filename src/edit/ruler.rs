//! Finds a [`When`] among the recorded points of a cleaned track.

use std::cmp::Ordering;

use super::when::When;
use crate::track::{Track, time};
use crate::words::{self, Units};

pub(crate) struct Ruler<'a> {
    track: &'a Track,
    /// Routes count only if there is nothing else.
    marks: Vec<Mark>,
}

/// A point, with the length up to it.
struct Mark {
    index: usize,
    along_m: f64,
}

impl<'a> Ruler<'a> {
    pub(crate) fn along(track: &'a Track) -> Self {
        let segments = track.segments.iter().filter(|segment| !segment.points.is_empty());
        let only_routes = segments.clone().all(|segment| track.is_in_route(segment));
        let (mut marks, mut along_m) = (Vec::new(), 0.0);
        for segment in segments.filter(|segment| only_routes || !track.is_in_route(segment)) {
            for index in segment.points.clone() {
                if index > segment.points.start {
                    along_m += track.metres_between(index - 1, index);
                }
                marks.push(Mark { index, along_m });
            }
        }
        Self { track, marks }
    }

    /// The original numbers of the points before `start` and after `end`.
    pub(crate) fn outside(
        &self,
        start: Option<When>,
        end: Option<When>,
    ) -> Result<Vec<usize>, String> {
        let count = self.marks.len();
        let mut is_outside = vec![false; count];
        for (when, beyond, cause) in [
            (start, Ordering::Less, "the start lies at or after the track's end"),
            (end, Ordering::Greater, "the end lies at or before the track's start"),
        ] {
            let Some(when) = when else { continue };
            let sides = self.sides(when)?;
            if sides.iter().filter(|&&side| side != beyond).count() < 2 {
                return Err(self.refusal(cause));
            }
            for (is_outside, side) in is_outside.iter_mut().zip(sides) {
                *is_outside |= side == beyond;
            }
        }
        let outside: Vec<_> = (0..count).filter(|&mark| is_outside[mark]).collect();
        if outside.len() + 2 > count {
            return Err(self.refusal("the end does not lie after the start"));
        }
        Ok(outside.into_iter().filter_map(|mark| self.original_number(mark)).collect())
    }

    /// The original number of the point that a split at `when` starts with.
    pub(crate) fn split_at(&self, when: When) -> Result<usize, String> {
        let sides = self.sides(when)?;
        let is_change = |&mark: &usize| sides[mark - 1].is_lt() != sides[mark].is_lt();
        let first = (1..sides.len()).find(is_change).unwrap_or(sides.len());
        let number = (first..sides.len()).find_map(|mark| self.original_number(mark));
        number.ok_or_else(|| self.refusal("a split lies outside the track"))
    }

    /// For each point, whether it lies before `when`, at it or after it. Within a line that order
    /// never goes back, whatever the clock does; the lines themselves need not be in time order.
    fn sides(&self, when: When) -> Result<Vec<Ordering>, String> {
        let target =
            self.target(when).ok_or("the track has no times; give a distance, such as 2km")?;
        let side = |mark: &Mark| match when {
            When::Metres(_) => mark.along_m.partial_cmp(&target),
            When::At(_) | When::Seconds(_) => self.time(mark)?.partial_cmp(&target),
        };
        let mut sides = Vec::with_capacity(self.marks.len());
        for line in self.lines() {
            let mut reached = line.iter().find_map(side).unwrap_or(Ordering::Equal);
            for mark in line {
                reached = side(mark).map_or(reached, |side| side.max(reached));
                sides.push(reached);
            }
        }
        Ok(sides)
    }

    /// The time or the length from the start that `when` stands for.
    fn target(&self, when: When) -> Option<f64> {
        let time = |mark: &Mark| self.time(mark);
        let starts = self.lines().filter_map(|line| line.iter().find_map(time));
        let ends = self.lines().filter_map(|line| line.iter().rev().find_map(time));
        match when {
            When::At(time) => starts.reduce(f64::min).and(Some(time)),
            When::Seconds(back_s) if back_s.is_sign_negative() => {
                Some(ends.reduce(f64::max)? + back_s)
            }
            When::Seconds(seconds) => Some(starts.reduce(f64::min)? + seconds),
            When::Metres(back_m) if back_m.is_sign_negative() => {
                Some(self.marks.last().map_or(0.0, |last| last.along_m) + back_m)
            }
            When::Metres(metres) => Some(metres),
        }
    }

    fn lines(&self) -> impl Iterator<Item = &[Mark]> {
        self.marks.chunk_by(|a, b| self.line(a) == self.line(b))
    }

    fn line(&self, mark: &Mark) -> usize {
        self.track.segment_of(mark.index).line
    }

    fn time(&self, mark: &Mark) -> Option<f64> {
        self.track.time(mark.index)
    }

    fn original_number(&self, mark: usize) -> Option<usize> {
        self.track.original_number(self.marks[mark].index)
    }

    fn refusal(&self, cause: &str) -> String {
        let figures = self.track.statistics();
        let mut refusal = format!("{cause}: it is {} long", Units::Metric.length(figures.length_m));
        if let (Some(start), Some(elapsed_s)) = (figures.start, figures.elapsed_time_s) {
            let (lasting, start) = (words::duration(elapsed_s), time::format(start));
            refusal += &format!(" and lasts {lasting} from {start}");
        }
        refusal
    }
}
