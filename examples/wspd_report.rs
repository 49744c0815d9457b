//! Prints the size and time of each decomposition, and each approximation beside the exact value.

use std::time::Instant;

use trackstill::geometry::{
    Error, Wspd, distortion, euclidean_wspd, map_dilation, metric_wspd, unit_distance_wspd,
};

type Point = [f64; 2];

fn square(count: usize) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).map(|_| [rng.f64(), rng.f64()]).collect()
}

/// A winding walk in steps of 1.4 m, with a scribble for a sixth of its points.
fn track(count: usize) -> Vec<Point> {
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut at, mut heading) = ([0.0, 0.0], 0.0_f64);
    let step = |index| {
        heading += (rng.f64() - 0.5) * if index % 1800 < 300 { 6.0 } else { 0.2 };
        at = [at[0] + 1.4 * heading.cos(), at[1] + 1.4 * heading.sin()];
        at
    };
    (0..count).map(step).collect()
}

fn euclidean(a: &Point, b: &Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn manhattan(a: &Point, b: &Point) -> f64 {
    (a[0] - b[0]).abs() + (a[1] - b[1]).abs()
}

fn greatest(count: usize, ratio: impl Fn(usize, usize) -> f64) -> f64 {
    let mut greatest = 0.0_f64;
    for i in 0..count {
        for j in 0..i {
            greatest = greatest.max(ratio(i, j));
        }
    }
    greatest
}

fn row(
    label: &str,
    count: usize,
    epsilon: f64,
    work: impl FnOnce() -> Result<String, Error>,
) -> Result<(), Error> {
    let start = Instant::now();
    let result = work()?;
    let ms = start.elapsed().as_secs_f64() * 1e3;
    println!("{label:<14} n={count:<7} eps={epsilon:<5} {ms:>8.1} ms  {result}");
    Ok(())
}

fn size(wspd: Wspd, count: usize) -> String {
    format!("pairs={:<9} per point={:.1}", wspd.len(), wspd.len() as f64 / count as f64)
}

fn main() -> Result<(), Error> {
    let grid = |counts: [usize; 3]| counts.into_iter().flat_map(|n| [(n, 0.5), (n, 0.25)]);
    for (n, eps) in grid([1000, 10_000, 100_000]) {
        let points = square(n);
        row("euclidean", n, eps, || Ok(size(euclidean_wspd(&points, eps)?, n)))?;
    }
    for (n, eps) in grid([500, 2000, 8000]) {
        let points = track(n);
        row("metric", n, eps, || Ok(size(metric_wspd(&points, manhattan, eps)?, n)))?;
    }
    for (n, eps) in grid([1000, 10_000, 100_000]) {
        let points = track(n);
        row("unit-distance", n, eps, || Ok(size(unit_distance_wspd(&points, 5.0, eps)?, n)))?;
    }
    for n in [1000, 4000] {
        approximations(n)?;
    }
    Ok(())
}

/// Of a smooth map of the unit square.
fn approximations(n: usize) -> Result<(), Error> {
    let points = square(n);
    let images: Vec<_> =
        points.iter().map(|[x, y]| [2.0 * x + y * y, y + 0.2 * (3.0 * x).sin()]).collect();
    let ratio = |metric: fn(&Point, &Point) -> f64, i: usize, j: usize| {
        metric(&images[i], &images[j]) / euclidean(&points[i], &points[j])
    };
    let beside = |found: f64, exact: f64| format!("approximate={found:.4} exact={exact:.4}");

    let exact = greatest(n, |i, j| ratio(manhattan, i, j));
    for eps in [0.5, 0.1] {
        row("dilation", n, eps, || {
            let found = map_dilation(&points, &images, manhattan, eps)?;
            Ok(beside(found.map_or(0.0, |dilation| dilation.value), exact))
        })?;
    }
    let stretch = greatest(n, |i, j| ratio(euclidean, i, j));
    let exact = stretch * greatest(n, |i, j| ratio(euclidean, i, j).recip());
    for eps in [0.5, 0.1] {
        row("distortion", n, eps, || Ok(beside(distortion(&points, &images, eps)?, exact)))?;
    }
    Ok(())
}
