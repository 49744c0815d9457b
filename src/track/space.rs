//! Distances on the Earth or in the plane.

use geo::{Bearing, Destination, Distance, Geodesic, InterpolatePoint};
use rayon::prelude::*;

use crate::geometry::{distance, lerp};

/// WGS 84.
const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_141_317;
/// Over a step of fewer degrees than this, a flat Earth is right to under a part in a million.
const SHORT_STEP_DEGREES: f64 = 0.05;
/// Over a move of fewer degrees than this, the meridians are parallel to within a millimetre.
const SHORT_MOVE_DEGREES: f64 = 0.001;
/// Nearer to a pole than this latitude, no move is short.
const SHORT_MOVE_LATITUDE: f64 = 89.0;
/// For a turn of fewer radians, the first terms of the sine and the cosine are exact.
const SMALL_TURN: f64 = 1e-4;
/// Fewer points are not worth another thread.
const PARALLEL_FROM: usize = 8192;

/// Longitude and latitude in degrees, or x and y in metres.
pub(crate) type Position = [f64; 2];

/// A point of a line that has been rolled out onto a plane.
#[derive(Clone, Copy)]
pub(crate) struct Unrolled {
    pub xy: [f64; 2],
    /// Which way east is there, as a unit vector.
    pub east: [f64; 2],
}

/// What a track's positions mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Space {
    #[default]
    Earth,
    Plane,
}

/// Brings a longitude, or a difference of two, into −180° to 180°.
pub(crate) fn wrap_degrees(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 { degrees } else { degrees - 360.0 * (degrees / 360.0).round() }
}

/// Of longitude and of latitude, at the latitude with this sine and cosine.
#[inline]
fn metres_per_radian((sin, cos): (f64, f64)) -> [f64; 2] {
    let flattening = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let radius_m = EQUATOR_RADIUS_M / flattening.sqrt();
    [radius_m * cos, radius_m * (1.0 - ECCENTRICITY_SQUARED) / flattening]
}

/// A step in metres east and north as seen where it starts, and the angle in radians by which
/// north turns anticlockwise on the way.
#[inline]
fn step(a: Position, b: Position) -> ([f64; 2], f64) {
    let (east, north) = (wrap_degrees(b[0] - a[0]), b[1] - a[1]);
    if east.abs().max(north.abs()) > SHORT_STEP_DEGREES {
        return long_step(a, b);
    }
    let (sin, cos) = a[1].midpoint(b[1]).to_radians().sin_cos();
    let [across_m, up_m] = metres_per_radian((sin, cos));
    let (x, y) = (east.to_radians() * across_m, north.to_radians() * up_m);
    let turn = east.to_radians() * sin;
    ([x - y * turn / 2.0, y + x * turn / 2.0], turn)
}

#[cold]
fn long_step(a: Position, b: Position) -> ([f64; 2], f64) {
    let (a, b) = (geo::Point::from(a), geo::Point::from(b));
    let (leaving, back) = (Geodesic.bearing(a, b), Geodesic.bearing(b, a));
    let (length_m, (sin, cos)) = (Geodesic.distance(a, b), leaving.to_radians().sin_cos());
    ([length_m * sin, length_m * cos], wrap_degrees(back - 180.0 - leaving).to_radians())
}

impl Space {
    /// Where `to` lies from `from`, in metres east and north; right in distance and direction.
    #[inline]
    pub(crate) fn offset_m(self, from: Position, to: Position) -> [f64; 2] {
        match self {
            Self::Earth => step(from, to).0,
            Self::Plane => [to[0] - from[0], to[1] - from[1]],
        }
    }

    #[inline]
    pub(crate) fn distance_m(self, a: Position, b: Position) -> f64 {
        distance([0.0; 2], self.offset_m(a, b))
    }

    pub(crate) fn length_m(self, line: &[Position]) -> f64 {
        // Halves, rather than a parallel sum, so that the rounding is the same on every run.
        if line.len() > PARALLEL_FROM {
            let middle = line.len() / 2;
            let (early, late) =
                rayon::join(|| self.length_m(&line[..=middle]), || self.length_m(&line[middle..]));
            return early + late;
        }
        line.windows(2).fold(0.0, |sum, pair| sum + self.distance_m(pair[0], pair[1]))
    }

    pub(crate) fn between(self, a: Position, b: Position, share: f64) -> Position {
        let east = wrap_degrees(b[0] - a[0]);
        match self {
            Self::Plane => lerp(a, b, share),
            Self::Earth if east.abs().max((b[1] - a[1]).abs()) > SHORT_STEP_DEGREES => {
                Geodesic.point_at_ratio_between(a.into(), b.into(), share).into()
            }
            Self::Earth => [wrap_degrees(a[0] + east * share), a[1] + (b[1] - a[1]) * share],
        }
    }

    /// The position that lies `offset_m` east and north of `from`, to about a millimetre.
    pub(crate) fn displaced(self, from: Position, [east_m, north_m]: [f64; 2]) -> Position {
        if self == Self::Plane {
            return [from[0] + east_m, from[1] + north_m];
        }
        let [across_m, up_m] = metres_per_radian(from[1].to_radians().sin_cos());
        let (east, north) = ((east_m / across_m).to_degrees(), (north_m / up_m).to_degrees());
        let is_short = east.abs().max(north.abs()) < SHORT_MOVE_DEGREES;
        let exact = if is_short && from[1].abs() < SHORT_MOVE_LATITUDE {
            [wrap_degrees(from[0] + east), from[1] + north]
        } else {
            let bearing = east_m.atan2(north_m).to_degrees();
            Geodesic.destination(from.into(), bearing, east_m.hypot(north_m)).into()
        };
        exact.map(|degrees| (degrees * 1e8).round() / 1e8)
    }

    /// Metres from the Earth's centre. Straight lines here match geodesics to 0.1 % up to 900 km.
    pub(crate) fn embed(self, [x, y]: Position) -> [f64; 3] {
        if self == Self::Plane {
            return [x, y, 0.0];
        }
        // One name for the antimeridian, so that its two spellings land on the same point.
        let longitude = if x.abs() == 180.0 { 180.0 } else { x };
        let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
        let (sin, cos) = y.to_radians().sin_cos();
        let radius_m = EQUATOR_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
        [cos * cos_lon, cos * sin_lon, (1.0 - ECCENTRICITY_SQUARED) * sin].map(|c| c * radius_m)
    }

    /// The cube of this size that a position lies in.
    pub(crate) fn cell(self, position: Position, size_m: f64) -> [i32; 3] {
        self.embed(position).map(|metres| (metres / size_m).round() as i32)
    }

    /// Rolls a line out onto a plane, keeping every step's length and every turn's angle. Any
    /// stretch of a few kilometres keeps its true shape, wherever on Earth the line goes.
    pub(crate) fn unroll(
        self,
        count: usize,
        position: impl Fn(usize) -> Position + Sync,
    ) -> Vec<Unrolled> {
        if self == Self::Plane {
            return (0..count).map(|at| Unrolled { xy: position(at), east: [1.0, 0.0] }).collect();
        }
        // Each first holds the step to it, so that one array serves for both passes.
        let step_to = |index: usize| {
            let (xy, turn) = step(position(index.saturating_sub(1)), position(index));
            let is_small = turn.abs() < SMALL_TURN;
            let east =
                if is_small { [1.0 - turn * turn / 2.0, turn] } else { [turn.cos(), turn.sin()] };
            Unrolled { xy, east }
        };
        let mut line: Vec<_> =
            (0..count).into_par_iter().with_min_len(PARALLEL_FROM).map(step_to).collect();
        let mut last = Unrolled { xy: [0.0, 0.0], east: [1.0, 0.0] };
        for point in &mut line {
            let [dx, dy] = rotated(point.xy, last.east);
            last.xy = [last.xy[0] + dx, last.xy[1] + dy];
            last.east = rotated(last.east, point.east);
            *point = last;
        }
        line
    }
}

fn rotated([x, y]: [f64; 2], [cos, sin]: [f64; 2]) -> [f64; 2] {
    [x * cos - y * sin, x * sin + y * cos]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unrolled_walk_keeps_its_geodesic_shape_anywhere_on_earth() {
        let mut rng = fastrand::Rng::with_seed(1);
        for start in [[8.0, 47.0], [180.0, -16.8], [0.0, 0.0], [20.0, 89.9995], [-70.0, -85.0]] {
            let step = |at: &geo::Point| Some(Geodesic.destination(*at, rng.f64() * 360.0, 40.0));
            let walk: Vec<_> = std::iter::successors(Some(start.into()), step).take(200).collect();
            let positions: Vec<Position> = walk.iter().map(|&point| point.into()).collect();
            let flat = Space::Earth.unroll(positions.len(), |index| positions[index]);
            for index in 1..walk.len() {
                let true_m = Geodesic.distance(walk[0], walk[index]);
                assert!((distance(flat[0].xy, flat[index].xy) - true_m).abs() < 0.01, "{start:?}");
            }
            for pair in positions.windows(2) {
                let arrived =
                    Space::Earth.displaced(pair[0], Space::Earth.offset_m(pair[0], pair[1]));
                assert!(Space::Earth.distance_m(arrived, pair[1]) < 0.01, "{start:?}");
            }
            assert!((Space::Earth.length_m(&positions) - 199.0 * 40.0).abs() < 0.01);
        }
    }
}
