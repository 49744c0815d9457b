//! Points and lines on a plane, in metres, and the few statistics and random draws that the
//! commands share.

use std::f64::consts::TAU;

use fastrand::Rng;

pub(crate) type Xy = geo::Coord;

const METRES_PER_DEGREE: f64 = 111_200.0;

/// A flat map around one position. It is good to a few tenths of a per cent.
#[derive(Clone, Copy)]
pub(crate) struct Chart {
    origin: [f64; 2],
    east_m_per_degree: f64,
}

impl Chart {
    pub(crate) fn around(origin: [f64; 2]) -> Self {
        Self { origin, east_m_per_degree: METRES_PER_DEGREE * origin[1].to_radians().cos() }
    }

    pub(crate) fn xy(self, [longitude, latitude]: [f64; 2]) -> Xy {
        Xy {
            x: (longitude - self.origin[0]) * self.east_m_per_degree,
            y: (latitude - self.origin[1]) * METRES_PER_DEGREE,
        }
    }

    pub(crate) fn position(self, xy: Xy) -> [f64; 2] {
        [self.origin[0] + xy.x / self.east_m_per_degree, self.origin[1] + xy.y / METRES_PER_DEGREE]
    }
}

pub(crate) fn length(xy: Xy) -> f64 {
    (xy.x * xy.x + xy.y * xy.y).sqrt()
}

pub(crate) fn path_m(line: impl IntoIterator<Item = Xy>) -> f64 {
    let mut last = None;
    line.into_iter().map(|xy| length(xy - last.replace(xy).unwrap_or(xy))).sum()
}

/// From a point to the nearest place on a line.
pub(crate) fn distance_to(point: Xy, line: &[Xy]) -> f64 {
    let to_step = |&[from, to]: &[Xy; 2]| {
        let (step, offset) = (to - from, point - from);
        let along = (step.x * offset.x + step.y * offset.y) / (step.x * step.x + step.y * step.y);
        length(offset - step * if along > 0.0 { along.min(1.0) } else { 0.0 })
    };
    let to_first = line.first().map_or(f64::INFINITY, |&first| length(point - first));
    line.array_windows().map(to_step).fold(to_first, f64::min)
}

/// `xy` turned and scaled as `by` turns and scales the x axis.
pub(crate) fn turned(xy: Xy, by: Xy) -> Xy {
    Xy { x: xy.x * by.x - xy.y * by.y, y: xy.x * by.y + xy.y * by.x }
}

/// Of the values that are numbers; NaN if there are none.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().filter(|value| !value.is_nan()).collect();
    let middle = values.len() / 2;
    if values.is_empty() {
        f64::NAN
    } else {
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    }
}

/// The median position, and the median distance from it.
pub(crate) fn centre_and_spread(points: impl Iterator<Item = Xy> + Clone) -> (Xy, f64) {
    let centre =
        Xy { x: median(points.clone().map(|xy| xy.x)), y: median(points.clone().map(|xy| xy.y)) };
    (centre, median(points.map(|xy| length(xy - centre))))
}

pub(crate) trait Draw {
    fn chance(&mut self, probability: f64) -> bool;
    fn between(&mut self, low: f64, high: f64) -> f64;
    /// Each factor of two between the bounds is as likely as any other.
    fn scale(&mut self, low: f64, high: f64) -> f64;
    fn normal(&mut self) -> f64;
    /// An offset of this length, in any direction.
    fn offset(&mut self, length_m: f64) -> Xy;
}

impl Draw for Rng {
    fn chance(&mut self, probability: f64) -> bool {
        self.f64() < probability
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.f64()
    }

    fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.f64()).ln()).sqrt() * (TAU * self.f64()).cos()
    }

    fn offset(&mut self, length_m: f64) -> Xy {
        let (sin, cos) = (TAU * self.f64()).sin_cos();
        Xy { x: length_m * cos, y: length_m * sin }
    }
}
