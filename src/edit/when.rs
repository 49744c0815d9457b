//! Places along a track, as people name them: a date and time, or an offset from an end.

use std::cmp::Ordering;
use std::str::FromStr;

use crate::formats;
use crate::track::{Track, time};
use crate::words::{self, FOOT_M, MILE_M, Units};

const SECONDS: [(&str, f64); 5] =
    [("s", 1.0), ("sec", 1.0), ("min", 60.0), ("h", 3600.0), ("d", 86_400.0)];
const METRES: [(&str, f64); 4] = [("m", 1.0), ("km", 1000.0), ("mi", MILE_M), ("ft", FOOT_M)];

/// An offset with a minus, even −0, counts from the end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum When {
    At(f64),
    Seconds(f64),
    Metres(f64),
}

/// The sum of numbers with these units, as in `-1h30min`.
fn amount(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let text = text.trim().replace('\u{2212}', "-").to_lowercase();
    let mut rest = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let mut sum = None;
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic)?);
        let unit;
        (unit, rest) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let number: f64 = number.trim().parse().ok().filter(|_| !number.contains(['-', '+']))?;
        *sum.get_or_insert(0.0) += number * units.iter().find(|known| known.0 == unit)?.1;
    }
    sum.filter(|sum: &f64| sum.is_finite())
        .map(|sum| if text.starts_with('-') { -sum } else { sum })
}

/// In seconds.
pub(crate) fn duration(text: &str) -> Result<f64, String> {
    amount(text, &SECONDS).ok_or("expected a duration such as 90s, 5min, -2h or 7168d".into())
}

impl FromStr for When {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let at = || formats::parse_time(text).filter(|_| text.contains(':')).map(Self::At);
        let offset =
            amount(text, &SECONDS).map(Self::Seconds).or(amount(text, &METRES).map(Self::Metres));
        offset.or_else(at).ok_or(
            "expected a date and time such as 2025-06-14T10:30:00Z, or an offset such as 5min, \
             100s or 2km, with a minus to count from the end",
        )
    }
}

impl When {
    /// Whether it comes no earlier than `other` on every track.
    pub(crate) fn is_never_before(self, other: Self) -> bool {
        match (self, other) {
            (Self::At(a), Self::At(b)) => a >= b,
            (Self::Seconds(a), Self::Seconds(b)) | (Self::Metres(a), Self::Metres(b)) => {
                a.is_sign_negative() == b.is_sign_negative() && a >= b
            }
            _ => false,
        }
    }
}

/// Finds a [`When`] among the recorded points of a cleaned track.
pub(crate) struct Ruler<'a> {
    track: &'a Track,
    /// Each point's index, and the length up to it. Routes count only if there is nothing else.
    points: Vec<(usize, f64)>,
}

impl<'a> Ruler<'a> {
    pub(crate) fn along(track: &'a Track) -> Self {
        let has_tracks =
            track.segments.iter().any(|s| !track.lines[s.line].is_route && !s.points.is_empty());
        let (mut points, mut along_m) = (Vec::new(), 0.0);
        for segment in
            track.segments.iter().filter(|s| !has_tracks || !track.lines[s.line].is_route)
        {
            for index in segment.points.clone() {
                let before = index.saturating_sub(1).max(segment.points.start);
                along_m += track.space.distance_m(track.positions[before], track.positions[index]);
                points.push((index, along_m));
            }
        }
        Self { track, points }
    }

    /// For each point, whether it lies before `when`, at it or after it. Within a line that order
    /// never goes back, whatever the clock does; the lines themselves need not be in time order.
    fn sides(&self, when: When) -> Result<Vec<Ordering>, String> {
        let line_of = |point: &(usize, f64)| self.track.segment_of(point.0).line;
        let lines = || self.points.chunk_by(|a, b| line_of(a) == line_of(b));
        let time = |point: &(usize, f64)| self.track.time(point.0);
        let first_s = lines().filter_map(|line| line.iter().find_map(time)).reduce(f64::min);
        let last_s = lines().filter_map(|line| line.iter().rev().find_map(time)).reduce(f64::max);
        let total_m = self.points.last().map_or(0.0, |last| last.1);
        let target = match when {
            When::At(time) => first_s.and(Some(time)),
            When::Seconds(s) => {
                if s.is_sign_negative() { last_s } else { first_s }.map(|end| end + s)
            }
            When::Metres(m) => Some(m + if m.is_sign_negative() { total_m } else { 0.0 }),
        };
        let target = target.ok_or("the track has no times; give a distance, such as 2km")?;
        let side = |point: &(usize, f64)| {
            if matches!(when, When::Metres(_)) { Some(point.1) } else { time(point) }?
                .partial_cmp(&target)
        };
        let mut sides = Vec::with_capacity(self.points.len());
        for line in lines() {
            let mut reached = line.iter().find_map(side).unwrap_or(Ordering::Equal);
            for point in line {
                reached = side(point).map_or(reached, |side| side.max(reached));
                sides.push(reached);
            }
        }
        Ok(sides)
    }

    fn origin(&self, place: usize) -> Option<usize> {
        Some(self.track.origin(self.points[place].0)?.index as usize)
    }

    /// The original numbers of the points before `start` and after `end`.
    pub(crate) fn outside(
        &self,
        start: Option<When>,
        end: Option<When>,
    ) -> Result<Vec<usize>, String> {
        let count = self.points.len();
        let mut is_outside = vec![false; count];
        for (when, beyond, cause) in [
            (start, Ordering::Less, "the start lies at or after the track's end"),
            (end, Ordering::Greater, "the end lies at or before the track's start"),
        ] {
            let Some(sides) = when.map(|when| self.sides(when)).transpose()? else { continue };
            if sides.iter().filter(|&&side| side != beyond).count() < 2 {
                return Err(self.refusal(cause));
            }
            is_outside
                .iter_mut()
                .zip(sides)
                .for_each(|(is_outside, side)| *is_outside |= side == beyond);
        }
        let outside: Vec<_> = (0..count).filter(|&place| is_outside[place]).collect();
        if outside.len() + 2 > count {
            return Err(self.refusal("the end does not lie after the start"));
        }
        Ok(outside.into_iter().filter_map(|place| self.origin(place)).collect())
    }

    /// The original number of the point that a split at `when` starts with.
    pub(crate) fn split_at(&self, when: When) -> Result<usize, String> {
        let sides = self.sides(when)?;
        let change = sides.windows(2).position(|pair| pair[0].is_lt() != pair[1].is_lt());
        let origin = change
            .and_then(|before| (before + 1..sides.len()).find_map(|place| self.origin(place)));
        origin.ok_or_else(|| self.refusal("a split lies outside the track"))
    }

    fn refusal(&self, cause: &str) -> String {
        let figures = self.track.statistics();
        let period = figures.start.zip(figures.elapsed_time_s).map(|(start, elapsed_s)| {
            format!(" and lasts {} from {}", words::duration(elapsed_s), time::format(start))
        });
        format!(
            "{cause}: it is {} long{}",
            Units::Metric.length(figures.length_m),
            period.unwrap_or_default()
        )
    }
}
