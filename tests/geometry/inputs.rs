//! Random inputs, rich in degenerate cases.

use fastrand::Rng;

pub(crate) fn distance<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| f64::hypot(sum, a - b))
}

/// By turns: a cloud, a tiny grid, a walk, a walk on a grid, a drifting walk, and a huge spread.
pub(crate) fn points<const D: usize>(seed: u64, most: usize) -> Vec<[f64; D]> {
    let mut rng = Rng::with_seed(seed);
    let mut at = [0.0; D];
    let count = rng.usize(0..=most);
    let next = |_| {
        let scale = 10.0_f64.powi(rng.i32(-40..40));
        at = at.map(|previous| match seed % 6 {
            0 => rng.f64() * 10.0,
            1 => f64::from(rng.i32(0..5)),
            2 => previous + rng.f64() - 0.5,
            3 => previous + f64::from(rng.i32(-2..=2)),
            4 => previous + rng.f64() - 0.35,
            _ => rng.f64() * scale,
        });
        at
    };
    (0..count).map(next).collect()
}

pub(crate) fn epsilon(seed: u64) -> f64 {
    [0.02, 0.1, 0.3, 0.5, 0.95][seed as usize % 5]
}

pub(crate) fn index_pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |i| (i + 1..count).map(move |j| (i, j)))
}

pub(crate) fn path<const D: usize>(curve: &[[f64; D]]) -> f64 {
    curve.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// 0 for a curve with no length.
pub(crate) fn exact_dilation<const D: usize>(curve: &[[f64; D]]) -> f64 {
    let mut best = 0.0_f64;
    for (i, &from) in curve.iter().enumerate() {
        let mut along = 0.0;
        for pair in curve[i..].windows(2) {
            along += distance(pair[0], pair[1]);
            best = best.max(along / distance(from, pair[1]));
        }
    }
    best
}
