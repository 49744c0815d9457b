//! Builds a recording at one point a second, and adds faults to it.

use std::ops::Range;

use geo::{Destination, Geodesic};

use crate::geometry::{distance, lerp};
use crate::track::{Field, Line, Sample, Track};

pub(super) struct Recording {
    rng: fastrand::Rng,
    /// Metres east and north of `origin`.
    pub points: Vec<[f64; 2]>,
    pub origin: [f64; 2],
    pub true_length_m: f64,
}

/// With a mean of 0 and a deviation of 1.
fn about_normal(rng: &mut fastrand::Rng) -> f64 {
    2.0 * (rng.f64() + rng.f64() + rng.f64() - 1.5)
}

impl Recording {
    pub(super) fn along(corners: &[[f64; 2]], metres_per_second: f64, seed: u64) -> Self {
        let (mut points, mut true_length_m) = (Vec::new(), 0.0);
        for leg in corners.windows(2) {
            let length_m = distance(leg[0], leg[1]);
            while points.len() as f64 * metres_per_second < true_length_m + length_m {
                let along_m = points.len() as f64 * metres_per_second - true_length_m;
                points.push(lerp(leg[0], leg[1], along_m / length_m));
            }
            true_length_m += length_m;
        }
        Self { rng: fastrand::Rng::with_seed(seed), points, origin: [8.0, 47.0], true_length_m }
    }

    /// A walk of 1.8 km with a few corners.
    pub(super) fn walk(seed: u64) -> Self {
        Self::along(
            &[[0.0, 0.0], [500.0, 0.0], [900.0, 300.0], [900.0, 800.0], [600.0, 800.0]],
            1.3,
            seed,
        )
    }

    /// Adds drift with this spread, which `inertia`, from 0 to 1, rounds off.
    pub(super) fn drift(mut self, range: Range<usize>, sigma_m: f64, inertia: f64) -> Self {
        let (mut raw, mut smooth, end) = ([0.0; 2], [0.0; 2], range.end.min(self.points.len()));
        for index in range.start..end {
            for axis in 0..2 {
                raw[axis] = 0.96 * raw[axis] + 0.28 * sigma_m * about_normal(&mut self.rng);
                smooth[axis] = inertia * smooth[axis] + (1.0 - inertia) * raw[axis];
                self.points[index][axis] += smooth[axis] * ((end - index) as f64 / 10.0).min(1.0);
            }
        }
        self
    }

    /// The drift of a good receiver.
    pub(super) fn mild(self) -> Self {
        self.drift(0..usize::MAX, 1.5, 0.9)
    }

    pub(super) fn stop(mut self, at: usize, seconds: usize, sigma_m: f64) -> Self {
        self.points.splice(at..at, vec![self.points[at]; seconds]);
        self.drift(at..at + seconds, sigma_m, 0.5)
    }

    /// Adds an independent error of about this size to each point.
    pub(super) fn jitter(mut self, sigma_m: f64) -> Self {
        for point in &mut self.points {
            *point = point.map(|metres| metres + sigma_m * about_normal(&mut self.rng));
        }
        self
    }

    /// Puts the points of these seconds where `place` says.
    pub(super) fn replace(
        mut self,
        seconds: impl IntoIterator<Item = usize>,
        mut place: impl FnMut(usize) -> [f64; 2],
    ) -> Self {
        for second in seconds {
            self.points[second] = place(second);
        }
        self
    }

    pub(super) fn shift(mut self, range: Range<usize>, by: [f64; 2]) -> Self {
        for point in &mut self.points[range] {
            *point = [point[0] + by[0], point[1] + by[1]];
        }
        self
    }

    pub(super) fn track(&self) -> Track {
        self.sampled(|_| true, true)
    }

    pub(super) fn sampled(&self, is_logged: impl Fn(usize) -> bool, is_timed: bool) -> Track {
        let mut track = Track::default();
        track.lines.push(Line::default());
        track.start_segment(0);
        for second in (0..self.points.len()).filter(|&second| is_logged(second)) {
            let [x, y] = self.points[second];
            let place =
                Geodesic.destination(self.origin.into(), x.atan2(y).to_degrees(), x.hypot(y));
            let mut sample = Sample::at(place.into());
            sample.set(Field::Time, is_timed.then_some(1.75e9 + second as f64));
            sample.set(Field::Elevation, Some(400.0 + y / 50.0));
            track.push(&sample);
        }
        track
    }
}

/// The track with this field set at each point.
pub(super) fn with(mut track: Track, field: Field, mut value: impl FnMut(usize) -> f64) -> Track {
    for index in 0..track.point_count() {
        track.set_value(field, index, value(index));
    }
    track
}
