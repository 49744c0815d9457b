//! The instance-optimal WSPD of a finite metric.

use std::collections::BTreeSet;

use super::error::check_distance;
use super::packing::{Cells, Resolution};
use super::{Error, Wspd, check_epsilon};

/// A WSPD of any finite metric, from packings and their Voronoi cells.
///
/// `metric` must be symmetric and obey the triangle inequality; items at distance 0 are copies,
/// and are paired at that distance. Every two indices are covered, possibly more than once. The
/// size is within a constant factor of the smallest c/ε-WSPD of these items, for a constant c.
///
/// It calls `metric` O(n²) times for each power of two that some distance rounds down to, and
/// keeps no table of distances.
///
/// ```
/// let words = [0b0000_0000_u8, 0b0000_0001, 0b1111_1110, 0b1111_1111];
/// let hamming = |a: &u8, b: &u8| f64::from((a ^ b).count_ones());
/// let wspd = trackstill::geometry::metric_wspd(&words, hamming, 0.5)?;
/// assert!(wspd.pairs().any(|(a, b)| a.contains(&0) && b.contains(&3)));
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn metric_wspd<T>(
    items: &[T],
    metric: impl Fn(&T, &T) -> f64,
    epsilon: f64,
) -> Result<Wspd, Error> {
    check_epsilon(epsilon)?;
    let distance = |i: usize, j: usize| metric(&items[i], &items[j]);
    let mut octaves = BTreeSet::new();
    for i in 0..items.len() {
        for j in i + 1..items.len() {
            octaves.insert(octave(check_distance(distance(i, j), i, j)?).to_bits());
        }
    }

    let mut wspd = Wspd::default();
    let mut packing = Packing::empty(items.len());
    for shortest in octaves.into_iter().rev().map(f64::from_bits) {
        let resolution = Resolution::new(shortest, epsilon);
        let cells = packing.refine(resolution.radius, distance);
        if shortest == 0.0 {
            pair_copies(&cells, &mut wspd);
            continue;
        }
        let first_set = cells.add_to(&mut wspd);
        for (a, &centre_a) in cells.centres.iter().enumerate() {
            for (b, &centre_b) in cells.centres.iter().enumerate().skip(a + 1) {
                if cells.are_paired(a, b, distance(centre_a, centre_b), resolution) {
                    wspd.add_pair(first_set + a, first_set + b);
                }
            }
        }
    }
    Ok(wspd)
}

/// The greatest power of two that is at most `distance`, or 0.
fn octave(distance: f64) -> f64 {
    let bits = distance.abs().to_bits();
    f64::from_bits(match bits >> 52 {
        0 => bits.checked_ilog2().map_or(0, |top| 1 << top),
        exponent => exponent << 52,
    })
}

/// A packing that grows as its radius shrinks: the centres of one are centres of the next.
struct Packing {
    centres: Vec<usize>,
    cell_of_point: Vec<u32>,
    to_centre: Vec<f64>,
}

impl Packing {
    fn empty(count: usize) -> Self {
        let to_centre = vec![f64::INFINITY; count];
        Self { centres: Vec::new(), cell_of_point: vec![0; count], to_centre }
    }

    fn refine(&mut self, radius: f64, distance: impl Fn(usize, usize) -> f64) -> Cells {
        for centre in 0..self.to_centre.len() {
            if self.to_centre[centre] < radius {
                continue;
            }
            for (point, nearest) in self.to_centre.iter_mut().enumerate() {
                let to_new = if point == centre { 0.0 } else { distance(centre, point) };
                if to_new < *nearest {
                    *nearest = to_new;
                    self.cell_of_point[point] = self.centres.len() as u32;
                }
            }
            self.centres.push(centre);
        }
        Cells::new(self.centres.clone(), self.cell_of_point.clone(), &self.to_centre)
    }
}

/// Each cell holds copies of one item; pairs each copy with all those before it.
fn pair_copies(cells: &Cells, wspd: &mut Wspd) {
    let mut copies = vec![Vec::new(); cells.centres.len()];
    for (point, &cell) in cells.cell_of_point.iter().enumerate() {
        copies[cell as usize].push(point);
    }
    for group in copies {
        let sets = (1..group.len()).flat_map(|copy| [0..copy, copy..copy + 1]);
        let first_set = wspd.add_sets(&group, sets);
        for pair in 0..group.len().saturating_sub(1) {
            wspd.add_pair(first_set + 2 * pair, first_set + 2 * pair + 1);
        }
    }
}
