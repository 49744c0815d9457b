//! One resolution of a packing-based WSPD, shared by general metrics and unit-distance graphs.

use super::Wspd;

/// The distances from `shortest` up to twice that, and the packing that covers them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Resolution {
    shortest: f64,
    /// Every point must be closer than this to its centre.
    pub radius: f64,
}

impl Resolution {
    /// Cells that can hold a distance of `shortest` are at least `shortest` − 4 radii apart and
    /// under 2 radii wide, so this is the largest radius that keeps them 1/ε-separated.
    pub(super) fn new(shortest: f64, epsilon: f64) -> Self {
        let radius = 0.999 * shortest / (2.0 / epsilon + 4.0);
        Self { shortest, radius: radius.max(f64::from_bits(1)) }
    }

    /// Centres farther apart than this are never paired.
    pub(super) fn horizon(self) -> f64 {
        2.0 * self.shortest + 2.01 * self.radius
    }
}

/// A packing with its Voronoi cells, which are numbered as their centres are.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    pub centres: Vec<usize>,
    pub cell_of_point: Vec<u32>,
    radii: Vec<f64>,
}

impl Cells {
    pub(super) fn new(centres: Vec<usize>, cell_of_point: Vec<u32>, to_centre: &[f64]) -> Self {
        let mut radii = vec![0.0_f64; centres.len()];
        for (&cell, &distance) in cell_of_point.iter().zip(to_centre) {
            radii[cell as usize] = radii[cell as usize].max(distance);
        }
        Self { centres, cell_of_point, radii }
    }

    /// Whether two cells, whose centres are `distance` apart, can hold a pair of `resolution`.
    pub(super) fn are_paired(&self, a: usize, b: usize, distance: f64, at: Resolution) -> bool {
        // A computed metric obeys the triangle inequality only up to rounding.
        let slack = self.radii[a] + self.radii[b] + 1e-12 * distance;
        distance + slack >= at.shortest && distance - slack < 2.0 * at.shortest
    }

    /// Adds a set for each cell, and returns the id of the first.
    pub(super) fn add_to(&self, wspd: &mut Wspd) -> usize {
        let mut members: Vec<usize> = (0..self.cell_of_point.len()).collect();
        members.sort_by_key(|&point| self.cell_of_point[point]);
        let mut end = 0;
        let cells = members.chunk_by(|&a, &b| self.cell_of_point[a] == self.cell_of_point[b]);
        let sets = cells.map(|cell| {
            end += cell.len();
            end - cell.len()..end
        });
        wspd.add_sets(&members, sets)
    }
}
