//! Recordings as one value a second, whatever their logger did.

use std::time::UNIX_EPOCH;

use trackstill::{Point, Track};

use crate::plane::{Chart, Xy};

/// NaN stands for what was not measured.
#[derive(Clone, Copy)]
pub(crate) struct Second {
    pub xy: Xy,
    pub elevation_m: f64,
    pub heart_rate_bpm: f64,
    pub cadence_rpm: f64,
    /// The logger wrote a fix in this second. The others are interpolated.
    pub is_logged: bool,
}

pub(crate) type Stretch = Vec<Second>;

/// A fix, with its time.
pub(super) type Reading = (f64, Second);

pub(super) fn clock_s(point: &Point) -> Option<f64> {
    Some(point.time?.duration_since(UNIX_EPOCH).ok()?.as_secs_f64().round())
}

/// The timed points of a track, at most one a second.
pub(super) fn readings(track: &Track) -> Vec<Reading> {
    let (mut readings, mut chart) = (Vec::<Reading>::new(), None);
    for point in track.segment_points().flatten() {
        let position = [point.longitude, point.latitude];
        let is_later = |now_s: &f64| readings.last().is_none_or(|(last_s, _)| now_s > last_s);
        let Some(now_s) = clock_s(&point).filter(is_later) else { continue };
        let second = Second {
            xy: chart.get_or_insert_with(|| Chart::around(position)).xy(position),
            elevation_m: point.elevation_m.unwrap_or(f64::NAN),
            heart_rate_bpm: point.heart_rate_bpm.unwrap_or(f64::NAN),
            cadence_rpm: point.cadence_rpm.unwrap_or(f64::NAN),
            is_logged: true,
        };
        readings.push((now_s, second));
    }
    readings
}

/// Fills in the seconds between the readings.
pub(super) fn each_second(readings: &[Reading]) -> Stretch {
    let logged: Vec<_> = readings.iter().map(|(_, second)| *second).collect();
    let mut stretch = Vec::new();
    for (at, [(from_s, _), (to_s, _)]) in readings.array_windows().enumerate() {
        let seconds = to_s - from_s;
        let place = |second: usize| at as f64 + second as f64 / seconds;
        stretch.extend((0..seconds as usize).map(|second| interpolated(&logged, place(second))));
    }
    stretch
}

/// The value at a fractional place. Positions follow a Catmull-Rom spline, so bends stay round.
pub(crate) fn interpolated(stretch: &[Second], place: f64) -> Second {
    let (at, share) = (place as usize, place.fract());
    let [a, b, c, d] =
        [at.saturating_sub(1), at, at + 1, at + 2].map(|at| stretch[at.min(stretch.len() - 1)]);
    let (step, leaving, arriving) = (c.xy - b.xy, (c.xy - a.xy) / 2.0, (d.xy - b.xy) / 2.0);
    let bend = (leaving - step) * (1.0 - share) - (arriving - step) * share;
    Second {
        xy: b.xy + step * share + bend * (share * (1.0 - share)),
        elevation_m: b.elevation_m + (c.elevation_m - b.elevation_m) * share,
        is_logged: share == 0.0,
        ..b
    }
}
