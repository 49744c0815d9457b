//! What the geometry refuses, and the checks that find it.

/// An input for which there is no answer.
///
/// ```
/// use trackstill::geometry::{Error, euclidean_wspd};
/// let result = euclidean_wspd(&[[0.0], [f64::NAN]], 0.5);
/// assert!(matches!(result, Err(Error::Coordinate(1))));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// ε is not strictly between 0 and 1.
    #[error("epsilon must be greater than 0 and less than 1, not {0}")]
    Epsilon(f64),
    /// α is not a finite number above 1.
    #[error("alpha must be a finite number greater than 1, not {0}")]
    Alpha(f64),
    /// The radius is not a finite number above 0.
    #[error("the radius must be a finite number greater than 0, not {0}")]
    Radius(f64),
    /// The point at this index has a coordinate that is NaN or beyond ±10¹⁵⁰.
    #[error("point {0} has a coordinate that is not a number within ±1e150")]
    Coordinate(usize),
    /// The metric gave a negative, infinite or NaN distance for the points at these indices.
    #[error("the distance between points {0} and {1} is negative, infinite or not a number")]
    Distance(usize, usize),
    /// A map has this many points and this many images.
    #[error("{0} points cannot be mapped to {1} images")]
    Lengths(usize, usize),
    /// This index names no point.
    #[error("there is no point {0}")]
    Index(usize),
}

pub(crate) fn check_epsilon(epsilon: f64) -> Result<(), Error> {
    if epsilon > 0.0 && epsilon < 1.0 { Ok(()) } else { Err(Error::Epsilon(epsilon)) }
}

pub(crate) fn check_alpha(alpha: f64) -> Result<(), Error> {
    if alpha > 1.0 && alpha.is_finite() { Ok(()) } else { Err(Error::Alpha(alpha)) }
}

pub(super) fn check_distance(distance: f64, i: usize, j: usize) -> Result<f64, Error> {
    if distance >= 0.0 && distance.is_finite() { Ok(distance) } else { Err(Error::Distance(i, j)) }
}
