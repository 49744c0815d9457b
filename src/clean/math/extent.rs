//! The size of a growing set of points, whichever way it is turned.

const DIRECTIONS: [[f64; 2]; 8] = {
    let (near, mid, far) =
        (0.923_879_532_511_286_7, std::f64::consts::FRAC_1_SQRT_2, 0.382_683_432_365_089_8);
    [
        [1.0, 0.0],
        [near, far],
        [mid, mid],
        [far, near],
        [0.0, 1.0],
        [-far, near],
        [-mid, mid],
        [-near, far],
    ]
};
/// The cosine of half the angle between two directions.
const LEAST_SHARE_SEEN: f64 = 0.980_785_280_403_230_4;

#[derive(Clone, Copy)]
pub(crate) struct Extent {
    low: [f64; 8],
    high: [f64; 8],
}

impl Extent {
    pub(crate) const EMPTY: Self = Self { low: [f64::INFINITY; 8], high: [f64::NEG_INFINITY; 8] };

    pub(crate) fn of(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    /// A point that is NaN changes nothing.
    pub(crate) fn with(mut self, [x, y]: [f64; 2]) -> Self {
        for (at, [cos, sin]) in DIRECTIONS.into_iter().enumerate() {
            let along = x * cos + y * sin;
            self.low[at] = self.low[at].min(along);
            self.high[at] = self.high[at].max(along);
        }
        self
    }

    /// The greatest distance between two of the points, overstated by at most 2 %.
    pub(crate) fn size_m(&self) -> f64 {
        self.low.iter().zip(self.high).map(|(low, high)| high - low).fold(0.0, f64::max)
            / LEAST_SHARE_SEEN
    }
}
