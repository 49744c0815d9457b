use geo::{Distance, Euclidean, Line, LineIntersection, line_intersection::line_intersection};
use trackstill::geometry::{Error, Vertex, distill, is_simple, shortcut, untangle};

use crate::inputs::{distance, epsilon, exact_dilation, index_pairs, path, points};

fn simple_by_brute_force(curve: &[[f64; 2]]) -> bool {
    let mut curve = curve.to_vec();
    curve.dedup();
    let edges: Vec<Line> = curve.windows(2).map(|pair| Line::new(pair[0], pair[1])).collect();
    index_pairs(edges.len()).all(|(i, j)| match line_intersection(edges[i], edges[j]) {
        None => true,
        Some(LineIntersection::SinglePoint { .. }) => j == i + 1,
        Some(LineIntersection::Collinear { intersection }) => {
            j == i + 1 && intersection.start == intersection.end
        }
    })
}

/// Checks what distill and untangle both promise, and returns the positions.
fn simple_with_same_ends(input: &[[f64; 2]], result: &[Vertex], seed: u64) -> Vec<[f64; 2]> {
    let indices: Vec<usize> = result.iter().filter_map(|vertex| vertex.index).collect();
    assert!(indices.is_sorted_by(|a, b| a < b), "seed {seed}");
    assert!(result.iter().all(|v| v.index.is_none_or(|index| input[index] == v.position)));
    assert_eq!(result.first().and_then(|v| v.index), (!input.is_empty()).then_some(0));
    assert_eq!(result.last().and_then(|v| v.index), input.len().checked_sub(1), "seed {seed}");
    let positions: Vec<_> = result.iter().map(|vertex| vertex.position).collect();
    assert!(simple_by_brute_force(&positions), "seed {seed}: {positions:?}");
    positions
}

fn assert_distills(curve: &[[f64; 2]], seed: u64) {
    let result = simple_with_same_ends(curve, &distill(curve).unwrap(), seed);
    let size = curve.iter().flatten().fold(0.0_f64, |size, c| size.max(c.abs()));
    for pair in result.windows(2) {
        let middle =
            geo::Point::new(pair[0][0].midpoint(pair[1][0]), pair[0][1].midpoint(pair[1][1]));
        let near =
            |e: &[[f64; 2]]| Euclidean.distance(&middle, &Line::new(e[0], e[1])) <= 1e-9 * size;
        assert!(curve.windows(2).any(near), "seed {seed}: left the input");
    }
}

#[test]
fn is_simple_agrees_with_brute_force() {
    let mut simple = 0;
    for seed in 0..20_000 {
        let curve = points(seed, 9);
        assert_eq!(is_simple(&curve), Ok(simple_by_brute_force(&curve)), "seed {seed}");
        simple += usize::from(curve.len() > 4 && simple_by_brute_force(&curve));
    }
    assert!(simple > 500);
}

#[test]
fn distill_gives_a_simple_subcurve_with_the_same_ends() {
    for seed in 0..6000 {
        assert_distills(&points(seed, if seed < 5700 { 40 } else { 1500 }), seed);
    }
}

/// Interleaved halves, which are joined by the sweep and not by trying all pairs.
#[test]
fn distill_joins_interleaved_spirals_and_combs() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let arm = |sign: f64| {
            (10..330).map(move |i| {
                let (sin, cos) = (f64::from(i) * 0.3).sin_cos();
                [sign * f64::from(i) * cos, sign * f64::from(i) * sin].map(f64::round)
            })
        };
        let comb = |lift: i32| (0..300).map(move |x| [x, lift + x % 2 * 20].map(f64::from));
        let mut curve: Vec<_> = match seed % 2 {
            0 => arm(1.0).rev().chain(arm(-1.0)).collect(),
            _ => comb(0).chain(comb(2).rev()).collect(),
        };
        for _ in 0..rng.usize(0..5) {
            let at = rng.usize(..curve.len());
            curve[at][1] += f64::from(rng.i32(-12..=12));
        }
        assert_eq!(is_simple(&curve), Ok(simple_by_brute_force(&curve)), "seed {seed}");
        assert_distills(&curve, seed);
    }
}

/// Long enough for the work to be shared between threads.
#[test]
fn a_single_crossing_is_found_anywhere_on_a_long_curve() {
    let zigzag: Vec<_> = (0..20_000).map(|x| [x, x % 2].map(f64::from)).collect();
    assert_eq!(is_simple(&zigzag), Ok(true));
    for at in [2, 5000, 19_997].into_iter().chain((9950..10_060).step_by(3)) {
        let mut curve = zigzag.clone();
        curve[at][0] += 2.5;
        assert_eq!(is_simple(&curve), Ok(false), "{at}");
        let result: Vec<_> =
            distill(&curve).unwrap().iter().map(|vertex| vertex.position).collect();
        assert!(
            result.len() < curve.len()
                && simple_by_brute_force(&result[at.saturating_sub(9)..(at + 9).min(result.len())])
        );
    }
}

/// Long enough for tangled stretches to be left out of the first sweep.
#[test]
fn distill_resolves_a_long_curve_that_is_tangled_in_parts() {
    for seed in 0..4 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut curve = Vec::new();
        while curve.len() < 12_000 {
            let (start, count) = (curve.len() as f64, rng.usize(500..3000));
            curve.extend((0..40).map(|step| [start + f64::from(step), 9.0 * rng.f64()]));
            curve.extend((0..count).map(|_| [start + 20.0 + 40.0 * rng.f64(), 9.0 * rng.f64()]));
        }
        assert_eq!(is_simple(&curve), Ok(false));
        assert_distills(&curve, seed);
    }
}

#[test]
fn distill_leaves_a_simple_curve_alone() {
    let spiral: Vec<_> =
        (1..900).map(|i| f64::from(i) / 10.0).map(|t| [t * t.cos(), t * t.sin()]).collect();
    assert!(distill(&spiral).unwrap().iter().map(|v| v.position).eq(spiral));
}

fn assert_shortcuts<const D: usize>(curve: &[[f64; D]], alpha: f64, epsilon: f64, seed: u64) {
    let kept = shortcut(curve, alpha, epsilon).unwrap();
    assert_eq!(kept.first().copied(), (!curve.is_empty()).then_some(0));
    assert_eq!(kept.last().copied(), curve.len().checked_sub(1));
    for pair in kept.windows(2).filter(|pair| pair[1] != pair[0] + 1) {
        let least = (1.0 - epsilon) * alpha * distance(curve[pair[0]], curve[pair[1]]);
        assert!(path(&curve[pair[0]..=pair[1]]) >= least, "seed {seed}: needless shortcut");
    }
    let result: Vec<_> = kept.iter().map(|&index| curve[index]).collect();
    assert!(exact_dilation(&result) <= alpha * (1.0 + 1e-12), "seed {seed}: detour left");
}

#[test]
fn shortcut_leaves_no_detour_and_takes_only_real_ones() {
    for seed in 0..3000 {
        let alpha = [1.05, 1.3, 2.0, 3.0, 5.0, 12.0, 40.0][seed as usize % 7];
        assert_shortcuts(&points::<2>(seed, 300), alpha, epsilon(seed), seed);
        assert_shortcuts(&points::<3>(seed, 80), alpha, epsilon(seed), seed);
    }
}

#[test]
fn shortcut_handles_the_curve_that_defeats_the_printed_lemma() {
    assert_shortcuts(&[[4.0, 1.0], [4.0, 3.0], [1.0, 2.0], [4.0, 0.0]], 2.0, 0.01, 0);
}

#[test]
fn untangle_gives_a_simple_curve_with_no_detour() {
    for seed in 0..4000 {
        let (curve, alpha) =
            (points(seed, 120), [1.2, 2.0, 4.0, 9.0, 30.0, 1.5, 3.0][seed as usize % 7]);
        let result = untangle(&curve, alpha, epsilon(seed)).unwrap();
        let result = simple_with_same_ends(&curve, &result, seed);
        assert!(exact_dilation(&result) <= alpha * (1.0 + 1e-12), "seed {seed}");
    }
}

#[test]
fn bad_parameters_and_coordinates_are_typed_errors() {
    let line = [[0.0, 0.0], [1.0, 0.0]];
    assert_eq!(shortcut(&line, 1.0, 0.1), Err(Error::Alpha(1.0)));
    assert_eq!(untangle(&line, 2.0, 1.0), Err(Error::Epsilon(1.0)));
    assert!(matches!(shortcut(&line, f64::NAN, 0.1), Err(Error::Alpha(_))));
    assert_eq!(distill(&[[0.0, 0.0], [f64::INFINITY, 0.0]]), Err(Error::Coordinate(1)));
}
