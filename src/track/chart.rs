//! Flat coordinates in which to look for crossings.

use super::space::{Position, Space, wrap_degrees};

/// Closer to a pole than this latitude, longitudes no longer make a usable plane.
const POLAR_DEGREES: f64 = 89.9;

/// They are the file's own wherever those have no seam, so that a line made simple here is simple
/// to other programs too.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Chart {
    Identity,
    /// Longitudes run from 0° to 360°, which moves the seam away from the antimeridian.
    Pacific,
    /// Seen from above the pole at this latitude.
    Polar(f64),
}

impl Chart {
    pub(crate) fn for_line(space: Space, line: &[Position]) -> Self {
        if space == Space::Plane {
            return Self::Identity;
        }
        let above = |[_, latitude]: Position| Self::Polar(90.0_f64.copysign(latitude));
        if let Some(&position) = line.iter().find(|[_, latitude]| latitude.abs() > POLAR_DEGREES) {
            return above(position);
        }
        let seamless = [Self::Identity, Self::Pacific].into_iter().find(|c| !c.has_seam_in(line));
        seamless.unwrap_or_else(|| above(line[0]))
    }

    fn has_seam_in(self, line: &[Position]) -> bool {
        line.array_windows().any(|&[a, b]| (self.flatten(a)[0] - self.flatten(b)[0]).abs() > 180.0)
    }

    pub(crate) fn flatten(self, [x, y]: Position) -> [f64; 2] {
        match self {
            Self::Identity => [x + 0.0, y + 0.0],
            Self::Pacific => [if x < 0.0 { x + 360.0 } else { x }, y],
            Self::Polar(pole) => {
                let (sin, cos) = x.to_radians().sin_cos();
                [cos, sin].map(|c| c * (pole - y).abs())
            }
        }
    }

    pub(crate) fn position(self, [x, y]: [f64; 2]) -> Position {
        match self {
            Self::Identity => [x, y],
            Self::Pacific => [wrap_degrees(x), y],
            Self::Polar(pole) => [y.atan2(x).to_degrees(), pole - x.hypot(y).copysign(pole)],
        }
    }
}
