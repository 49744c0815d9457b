//! One line's samples by time, with or without a position, and the totals that they come to.

use std::ops::Range;

use super::{Field, Period, Sample, Total, Totals, Track};
use crate::geometry::Bounds;

/// Samples farther apart than this have a pause between them.
const PAUSE_FROM_S: f64 = 60.0;

/// A sample on a [`Timeline`].
#[derive(Clone, Copy)]
pub(crate) enum Moment {
    Point(usize),
    Unplaced(usize),
}

pub(crate) struct Timeline<'a> {
    track: &'a Track,
    line: usize,
    /// Each with a time that never runs backwards: its own, or its neighbour's if that is wrong.
    pub moments: Vec<(f64, Moment)>,
}

impl<'a> Timeline<'a> {
    pub(crate) fn of(track: &'a Track, line: usize) -> Self {
        let points = track.points_of_line(line);
        let mut latest = f64::NEG_INFINITY;
        let mut moments = Vec::with_capacity(points.len());
        for index in points.clone() {
            if let Some(time) = track.time(index) {
                // A time later than both of the next two is a stray one.
                let is_after = |next: usize| track.time(next).is_some_and(|next| time > next);
                let is_stray = index + 2 < points.end && is_after(index + 1) && is_after(index + 2);
                if !is_stray {
                    latest = latest.max(time);
                }
            }
            moments.push((latest, Moment::Point(index)));
        }
        for (index, unplaced) in track.unplaced.iter().enumerate() {
            if unplaced.line == line
                && let Some(time) = unplaced.sample.get(Field::Time)
            {
                moments.push((time, Moment::Unplaced(index)));
            }
        }
        moments.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        Self { track, line, moments }
    }

    pub(crate) fn sample(&self, moment: Moment) -> Sample {
        match moment {
            Moment::Point(index) => self.track.sample(index),
            Moment::Unplaced(index) => self.track.unplaced[index].sample,
        }
    }

    fn value(&self, field: Field, moment: Moment) -> Option<f64> {
        match moment {
            Moment::Point(index) => self.track.value(field, index),
            Moment::Unplaced(index) => self.track.unplaced[index].sample.get(field),
        }
    }

    /// What the samples in a period come to. The distance is the device's, if it stored one.
    pub(crate) fn totals(&self, period: Period) -> Totals {
        let first = self.moments.partition_point(|&(time, _)| time < period.from_s);
        let end = self.moments.partition_point(|&(time, _)| time <= period.until_s).max(first);
        let inside = &self.moments[first..end];
        // The step that crosses the start belongs to this period, so that laps add up.
        let starts_between = inside.first().is_some_and(|&(time, _)| time > period.from_s);
        let steps = &self.moments[first.saturating_sub(usize::from(starts_between))..end];

        let mut totals = self.totals_of_points(points_in(inside), points_in(steps));
        let times = || inside.iter().map(|&(time, _)| time).filter(|time| time.is_finite());
        totals[Total::Start] = times().next();
        totals[Total::Elapsed] = times().next_back().zip(times().next()).map(|(b, a)| b - a);
        let recorded_s = self.sum_of_rises(Field::Time, steps, |s| s <= PAUSE_FROM_S);
        totals[Total::Timer] = recorded_s;
        totals[Total::Distance] =
            self.sum_of_rises(Field::Odometer, steps, |_| true).or(totals[Total::Distance]);

        let values =
            |field| inside.iter().filter_map(move |&(_, moment)| self.value(field, moment));
        totals[Total::Lowest] = values(Field::Elevation).reduce(f64::min);
        totals[Total::TopSpeed] = values(Field::Speed).reduce(f64::max).or(totals[Total::TopSpeed]);
        for (field, mean, most) in [
            (Field::Elevation, Total::MeanElevation, Total::Highest),
            (Field::HeartRate, Total::MeanHeartRate, Total::MaxHeartRate),
            (Field::Cadence, Total::MeanCadence, Total::MaxCadence),
            (Field::Power, Total::MeanPower, Total::MaxPower),
        ] {
            // Devices leave a pulse or a cadence of 0 out of their means, but not a power of 0.
            let skips_zero = matches!(field, Field::HeartRate | Field::Cadence);
            let counted = || values(field).filter(|&value| !skips_zero || value > 0.0);
            totals[most] = counted().reduce(f64::max);
            totals[mean] = totals[most].map(|_| counted().sum::<f64>() / counted().count() as f64);
        }
        totals
    }

    /// `None` if the line has no such field.
    fn sum_of_rises(
        &self,
        field: Field,
        moments: &[(f64, Moment)],
        counts: impl Fn(f64) -> bool,
    ) -> Option<f64> {
        let mut values = moments.iter().filter_map(|&(_, moment)| self.value(field, moment));
        let (mut before, mut sum) = (values.next()?, 0.0);
        for value in values {
            let rise = value - std::mem::replace(&mut before, value);
            sum += if rise > 0.0 && counts(rise) { rise } else { 0.0 };
        }
        Some(sum)
    }

    fn totals_of_points(&self, inside: Range<usize>, steps: Range<usize>) -> Totals {
        let segments = self.track.segments_of_line(self.line);
        let first = segments.partition_point(|segment| segment.points.end <= steps.start);
        let runs = segments[first..]
            .iter()
            .take_while(|segment| segment.points.start < steps.end)
            .map(|segment| segment.points_within(&steps));
        let figures = self.track.statistics_of(runs);
        let mut totals = Totals::default();
        totals[Total::Distance] = Some(figures.length_m);
        totals[Total::Moving] = figures.moving_time_s;
        totals[Total::TopSpeed] = figures.top_speed_m_per_s;
        (totals[Total::Climb], totals[Total::Descent]) = (figures.climb_m, figures.descent_m);

        let line = &self.track.positions[inside];
        if let (Some(&start), Some(&end)) = (line.first(), line.last()) {
            let Bounds { low, high } = Bounds::around(line.iter().copied());
            for ([x, y], place) in Total::PLACES.into_iter().zip([start, end, low, high]) {
                [totals[x], totals[y]] = place.map(Some);
            }
        }
        totals
    }
}

fn points_in(moments: &[(f64, Moment)]) -> Range<usize> {
    let mut points = moments.iter().filter_map(|&(_, moment)| match moment {
        Moment::Point(index) => Some(index),
        Moment::Unplaced(_) => None,
    });
    let Some(first) = points.next() else { return 0..0 };
    first..points.next_back().unwrap_or(first) + 1
}
