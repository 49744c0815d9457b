//! The line seen at coarser and coarser scales.
//!
//! Noise averages out over more fixes, and travel does not. So a body that travels has a steady
//! velocity at some scale, and a receiver that stands has none at any. Both the stops and the
//! smoother rest on that.

use rayon::prelude::*;

use super::draft::Fix;
use super::vector::Vector;

/// The means of `width` fixes in a row: x, y and the clock.
pub(super) struct Scale {
    pub width: usize,
    means: Vec<[f64; 3]>,
    /// The fixes from the start of one mean to the start of the next.
    stride: usize,
}

/// From one mean to the next that does not overlap it.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub velocity: Vector,
    pub seconds: f64,
}

impl Scale {
    /// Widths of 1, 2, 4 and so on, for as long as there are fixes for three strides.
    pub(super) fn of_fixes(fixes: &[Fix]) -> impl Iterator<Item = Self> {
        Self::all(fixes.iter().map(|fix| [fix.xy[0], fix.xy[1], fix.clock_s]).collect())
    }

    /// The same for any two coordinates and a clock.
    pub(super) fn all(means: Vec<[f64; 3]>) -> impl Iterator<Item = Self> {
        let finest = Self { width: 1, means, stride: 1 };
        std::iter::successors(Some(finest), |scale| Some(scale.coarser()))
            .take_while(|scale| scale.means.len() > 3 * scale.lag())
    }

    /// The means from one to the next that does not overlap it.
    fn lag(&self) -> usize {
        self.width / self.stride
    }

    /// Means overlap by three quarters at most, since closer ones say nothing new.
    fn coarser(&self) -> Self {
        let step = if self.lag() < 4 { 1 } else { 2 };
        let pairs = self.means.iter().zip(self.means.iter().skip(self.lag())).step_by(step);
        let means = pairs.map(|(a, b)| std::array::from_fn(|part| (a[part] + b[part]) / 2.0));
        Self { width: 2 * self.width, means: means.collect(), stride: self.stride * step }
    }

    /// Applies `judge` to each run of `N` strides in a row.
    pub(super) fn judged<const N: usize, T: Send>(
        &self,
        judge: impl Fn([Stride; N]) -> T + Sync,
    ) -> Vec<T> {
        let stride = |from: usize| {
            let (a, b) = (self.means[from], self.means[from + self.lag()]);
            let seconds = b[2] - a[2];
            Stride { velocity: [(b[0] - a[0]) / seconds, (b[1] - a[1]) / seconds], seconds }
        };
        let run = |first: usize| judge(std::array::from_fn(|nth| stride(first + nth * self.lag())));
        (0..self.means.len() - N * self.lag()).into_par_iter().with_min_len(4096).map(run).collect()
    }

    /// Where the runs of `N` strides stand among the fixes.
    pub(super) fn layout<const N: usize>(&self) -> Layout {
        Layout { width: self.width, stride: self.stride, to_middle: ((N + 1) * self.width - 1) / 2 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub width: usize,
    /// The fixes from one run to the next.
    pub stride: usize,
    /// The fixes from a run's start to its middle.
    to_middle: usize,
}

impl Layout {
    /// Of the values of all runs, that of the run centred nearest to a fix.
    pub(super) fn at<T: Copy>(self, values: &[T], fix: usize) -> T {
        let run = (fix + self.stride / 2).saturating_sub(self.to_middle) >> self.stride.ilog2();
        values[run.min(values.len() - 1)]
    }
}

/// The cheapest sequence of states, by Viterbi's algorithm. `costs` fills in what each state costs
/// at one place, and `switch` gives the cost of going from one state to another.
pub(super) fn cheapest_states(
    count: usize,
    states: usize,
    mut costs: impl FnMut(usize, &mut [f32]),
    switch: impl Fn(usize, usize) -> f32,
) -> Vec<u8> {
    let switches: Vec<_> =
        (0..states * states).map(|pair| switch(pair % states, pair / states)).collect();
    let mut came_from = vec![0_u8; count * states];
    let (mut totals, mut next) = (vec![0.0_f32; states], vec![0.0_f32; states]);
    for (at, came_from) in came_from.chunks_mut(states).enumerate() {
        costs(at, &mut next);
        // Only differences matter, and these stay small enough for the type.
        let least = totals.iter().copied().fold(f32::INFINITY, f32::min);
        for (to, switches) in switches.chunks(states).enumerate() {
            let mut best = (totals[to], to);
            for (from, (total, switch)) in totals.iter().zip(switches).enumerate() {
                if total + switch < best.0 {
                    best = (total + switch, from);
                }
            }
            (next[to], came_from[to]) = (next[to] + best.0 - least, best.1 as u8);
        }
        std::mem::swap(&mut totals, &mut next);
    }
    let mut state = (0..states).min_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or(0) as u8;
    let mut path = vec![0; count];
    for (at, came_from) in came_from.chunks(states).enumerate().rev() {
        (path[at], state) = (state, came_from[usize::from(state)]);
    }
    path
}
