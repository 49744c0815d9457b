//! The length of the path between any two vertices of a curve.

use super::distance;

/// A difference of running totals that is a smaller share of them has lost too many digits.
const LEAST_TRUSTED_SHARE: f64 = 1e-5;

pub(super) struct PathLengths {
    running: Vec<f64>,
    /// A binary tree of sums, with the edges' lengths as its leaves in the second half.
    sums: Vec<f64>,
}

impl PathLengths {
    pub(super) fn of<const D: usize>(curve: &[[f64; D]]) -> Self {
        let edges = curve.len().saturating_sub(1);
        let (mut running, mut sums) = (vec![0.0; curve.len()], vec![0.0; 2 * edges]);
        for edge in 0..edges {
            sums[edges + edge] = distance(curve[edge], curve[edge + 1]);
            running[edge + 1] = running[edge] + sums[edges + edge];
        }
        for node in (1..edges).rev() {
            sums[node] = sums[2 * node] + sums[2 * node + 1];
        }
        Self { running, sums }
    }

    /// `from` must not come after `to`.
    pub(super) fn between(&self, from: usize, to: usize) -> f64 {
        let difference = self.running[to] - self.running[from];
        if difference > LEAST_TRUSTED_SHARE * self.running[to] {
            return difference;
        }
        let edges = self.sums.len() / 2;
        let (mut low, mut high, mut total) = (edges + from, edges + to, 0.0);
        while low < high {
            total += if low % 2 == 1 { self.sums[low] } else { 0.0 };
            total += if high % 2 == 1 { self.sums[high - 1] } else { 0.0 };
            (low, high) = (low.div_ceil(2), high / 2);
        }
        total
    }
}
