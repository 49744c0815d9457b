//! Points in R^d and the few formulas on them.

use super::Error;

/// Squares of larger coordinates overflow.
pub(crate) const MAX_COORDINATE: f64 = 1e150;

/// A point with `D` coordinates: an array, an `(x, y)` pair, or a `geo` coordinate or point.
///
/// ```
/// use trackstill::geometry::is_simple;
/// let line = geo::LineString::from(vec![(0.0, 0.0), (1.0, 0.0), (1.0, 1.0)]);
/// assert_eq!(is_simple(&line.0), Ok(true));
/// ```
pub trait Point<const D: usize> {
    /// The Cartesian coordinates.
    fn coordinates(&self) -> [f64; D];
}

impl<const D: usize> Point<D> for [f64; D] {
    fn coordinates(&self) -> [f64; D] {
        *self
    }
}

impl Point<2> for (f64, f64) {
    fn coordinates(&self) -> [f64; 2] {
        [self.0, self.1]
    }
}

impl Point<2> for geo::Coord {
    fn coordinates(&self) -> [f64; 2] {
        [self.x, self.y]
    }
}

impl Point<2> for geo::Point {
    fn coordinates(&self) -> [f64; 2] {
        self.0.coordinates()
    }
}

pub(super) fn checked<const D: usize>(points: &[impl Point<D>]) -> Result<Vec<[f64; D]>, Error> {
    let mut valid = Vec::with_capacity(points.len());
    for (index, point) in points.iter().map(Point::coordinates).enumerate() {
        if !point.iter().all(|c| c.abs() <= MAX_COORDINATE) {
            return Err(Error::Coordinate(index));
        }
        // Adding zero turns -0 into 0, so that equal points also sort as equal.
        valid.push(point.map(|c| c + 0.0));
    }
    Ok(valid)
}

#[inline]
pub(super) fn norm<const D: usize>(vector: [f64; D]) -> f64 {
    let squared: f64 = vector.iter().map(|c| c * c).sum();
    if squared > 1e-290 {
        return squared.sqrt();
    }
    // The squares may have underflowed.
    const SCALE: f64 = 1e170;
    vector.iter().map(|c| (c * SCALE).powi(2)).sum::<f64>().sqrt() / SCALE
}

#[inline]
pub(crate) fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    norm::<D>(std::array::from_fn(|axis| a[axis] - b[axis]))
}

/// Unlike [`distance`], it may underflow to 0.
#[inline]
pub(super) fn squared_distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    (0..D).map(|axis| (a[axis] - b[axis]).powi(2)).sum()
}

#[inline]
pub(crate) fn lerp<const D: usize>(a: [f64; D], b: [f64; D], share: f64) -> [f64; D] {
    std::array::from_fn(|axis| a[axis] + (b[axis] - a[axis]) * share)
}

pub(crate) fn nearest_on_segment<const D: usize>(
    point: [f64; D],
    a: [f64; D],
    b: [f64; D],
) -> [f64; D] {
    let along =
        |end: [f64; D]| (0..D).map(|axis| (end[axis] - a[axis]) * (b[axis] - a[axis])).sum::<f64>();
    let share = along(point) / along(b);
    if share > 0.0 { lerp(a, b, share.min(1.0)) } else { a }
}

/// An axis-aligned box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<const D: usize> {
    pub low: [f64; D],
    pub high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    pub(crate) const EMPTY: Self = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };

    pub(crate) fn around(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self::at(point)))
    }

    pub(crate) fn at(point: [f64; D]) -> Self {
        Self { low: point, high: point }
    }

    /// A coordinate of `other` that is NaN changes nothing.
    #[inline]
    pub(crate) fn union(mut self, other: &Self) -> Self {
        // `f64::min` also looks for a NaN in `self`, which makes building a tree twice as slow.
        for axis in 0..D {
            let (low, high) = (other.low[axis], other.high[axis]);
            self.low[axis] = if low < self.low[axis] { low } else { self.low[axis] };
            self.high[axis] = if high > self.high[axis] { high } else { self.high[axis] };
        }
        self
    }

    pub(crate) fn diagonal(&self) -> f64 {
        distance(self.low, self.high)
    }

    #[inline]
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        // Without branches, since which of the tests fails is hard to predict.
        let meets = |axis: usize| {
            (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis])
        };
        (0..D).fold(true, |all, axis| all & meets(axis))
    }

    /// The least distance between a point of this box and a point of the other.
    #[inline]
    pub(crate) fn gap(&self, other: &Self) -> f64 {
        norm::<D>(std::array::from_fn(|axis| {
            (self.low[axis] - other.high[axis]).max(other.low[axis] - self.high[axis]).max(0.0)
        }))
    }
}
