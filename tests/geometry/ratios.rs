use trackstill::geometry::{Error, distortion, map_dilation, max_dilation};

use crate::inputs::{distance, epsilon, exact_dilation, index_pairs, path, points};

const ROUNDING: f64 = 1.0 + 1e-9;

fn exact_ratio(count: usize, ratio: impl Fn(usize, usize) -> f64) -> f64 {
    index_pairs(count).map(|(i, j)| ratio(i, j)).fold(0.0, f64::max)
}

fn assert_within(low: f64, value: f64, high: f64, seed: u64) {
    assert!(
        low <= value * ROUNDING && value <= high * ROUNDING,
        "seed {seed}: {low} {value} {high}"
    );
}

#[test]
fn max_dilation_is_within_epsilon_and_its_witness_shows_it() {
    for seed in 0..1500 {
        let curve = points::<2>(seed, 150);
        let exact = exact_dilation(&curve);
        let Some(found) = max_dilation(&curve, epsilon(seed)).unwrap() else {
            assert_eq!(exact, 0.0);
            continue;
        };
        assert_within((1.0 - epsilon(seed)) * exact, found.value, exact, seed);
        let (i, j) = found.witness;
        let shown = path(&curve[i..=j]) / distance(curve[i], curve[j]);
        assert_within(shown, found.value, shown, seed);
    }
}

#[test]
fn map_dilation_is_within_epsilon_for_a_metric_that_is_not_euclidean() {
    let metric = |a: &[f64; 2], b: &[f64; 2]| ((a[0] - b[0]).abs() + (a[1] - b[1]).abs()).powf(0.9);
    for seed in 0..600 {
        let points = points::<3>(seed, 120);
        let images: Vec<_> = points.iter().map(|[x, y, z]| [x.sin() + z, y * x]).collect();
        let ratio =
            |i: usize, j: usize| metric(&images[i], &images[j]) / distance(points[i], points[j]);
        let exact = exact_ratio(points.len(), ratio);
        let found = map_dilation(&points, &images, metric, epsilon(seed)).unwrap();
        assert_within((1.0 - epsilon(seed)) * exact, found.map_or(0.0, |d| d.value), exact, seed);
        if let Some(found) = found {
            let shown = ratio(found.witness.0, found.witness.1);
            assert_within(shown, found.value, shown, seed);
        }
    }
}

#[test]
fn distortion_lies_between_the_truth_and_one_plus_epsilon_times_it() {
    for seed in 0..600 {
        let points = points::<2>(seed, 120);
        let images: Vec<_> = points.iter().map(|&[x, y]| [2.0 * x, y + x.sin(), y.cos()]).collect();
        let ratio =
            |i: usize, j: usize| distance(images[i], images[j]) / distance(points[i], points[j]);
        let shrink = exact_ratio(points.len(), |i, j| ratio(i, j).recip());
        let exact = (exact_ratio(points.len(), ratio) * shrink).max(1.0);
        let found = distortion(&points, &images, epsilon(seed)).unwrap();
        assert_within(exact, found, (1.0 + epsilon(seed)) * exact, seed);
    }
}

#[test]
fn a_map_that_is_not_one_to_one_has_infinite_distortion() {
    let line = [[0.0], [1.0], [2.0]];
    assert_eq!(distortion(&line, &[[5.0], [6.0], [5.0]], 0.1), Ok(f64::INFINITY));
    assert_eq!(distortion(&line, &[[5.0]; 3], 0.1), Ok(f64::INFINITY));
}

#[test]
fn bad_maps_are_typed_errors() {
    assert_eq!(distortion(&[[0.0]], &[[0.0], [1.0]], 0.1), Err(Error::Lengths(1, 2)));
    let broken = map_dilation(&[[0.0], [1.0]], &[(), ()], |(), ()| f64::NAN, 0.1);
    assert!(matches!(broken, Err(Error::Distance(..))));
}
