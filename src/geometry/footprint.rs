//! Where some boxes lie, to the nearest cell of a coarse grid.

use std::ops::RangeInclusive;

use super::point::Bounds;

/// Along each axis, so that a row is one word.
const CELLS: usize = u64::BITS as usize;

pub(super) struct Footprint {
    area: Bounds<2>,
    rows: [u64; CELLS],
}

impl Footprint {
    /// The grid covers `area`. What lies beyond it counts for the cells at its edge.
    pub(super) fn of(boxes: impl IntoIterator<Item = Bounds<2>>, area: Bounds<2>) -> Self {
        let mut footprint = Self { area, rows: [0; CELLS] };
        for bounds in boxes {
            let (rows, columns) = footprint.cells(&bounds);
            for row in &mut footprint.rows[rows] {
                *row |= columns;
            }
        }
        footprint
    }

    /// True of every box that overlaps one of them, and of some that only come close.
    pub(super) fn touches(&self, bounds: &Bounds<2>) -> bool {
        let (rows, columns) = self.cells(bounds);
        self.rows[rows].iter().any(|row| row & columns != 0)
    }

    /// The rows of a box, and a bit for each of its columns.
    fn cells(&self, Bounds { low, high }: &Bounds<2>) -> (RangeInclusive<usize>, u64) {
        let from_first = u64::MAX << self.cell(low, 0);
        let up_to_last = u64::MAX >> (CELLS - 1 - self.cell(high, 0));
        (self.cell(low, 1)..=self.cell(high, 1), from_first & up_to_last)
    }

    /// It never falls as the coordinate rises, whatever the rounding, so no overlap is missed.
    fn cell(&self, point: &[f64; 2], axis: usize) -> usize {
        let (low, high) = (self.area.low[axis], self.area.high[axis]);
        let share = (point[axis] - low) / (high - low);
        ((share * CELLS as f64) as usize).min(CELLS - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_touches_every_box_that_overlaps_and_few_others() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut small_box = || {
            let [x, y] = [rng.u8(..), rng.u8(..)].map(f64::from);
            Bounds::around([[x, y], [x + f64::from(rng.u8(..9)), y + f64::from(rng.u8(..9))]])
        };
        let boxes: Vec<_> = (0..100).map(|_| small_box()).collect();
        let others: Vec<_> = (0..3000).map(|_| small_box()).collect();
        let whole = Bounds::around([[0.0; 2], [256.0; 2]]);
        for area in [whole, Bounds::around([[90.0; 2], [99.0; 2]]), Bounds::at([50.0; 2])] {
            let footprint = Footprint::of(boxes.iter().copied(), area);
            for other in &others {
                assert!(footprint.touches(other) || !boxes.iter().any(|own| own.overlaps(other)));
            }
        }
        let footprint = Footprint::of(boxes, whole);
        assert!(others.iter().filter(|other| footprint.touches(other)).count() < others.len() / 3);
    }
}
