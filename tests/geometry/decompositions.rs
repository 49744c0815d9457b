use trackstill::geometry::{
    DistanceOracle, Error, Wspd, bichromatic_wspd, euclidean_wspd, metric_wspd, unit_distance_wspd,
};

use crate::inputs::{distance, epsilon, index_pairs, points};

type Table<T> = Vec<Vec<T>>;
type Metric = fn(&[f64; 2], &[f64; 2]) -> f64;

fn table(count: usize, value: impl Fn(usize, usize) -> f64) -> Table<f64> {
    (0..count).map(|i| (0..count).map(|j| value(i, j)).collect()).collect()
}

fn across<'a>(a: &'a [usize], b: &'a [usize]) -> impl Iterator<Item = (usize, usize)> + 'a {
    a.iter().flat_map(move |&i| b.iter().map(move |&j| (i, j)))
}

/// Checks that every pair is separated, and counts how often each two points are covered.
fn coverage(wspd: &Wspd, second_from: usize, metric: &Table<f64>, epsilon: f64) -> Table<u32> {
    let mut covered = vec![vec![0; metric.len()]; metric.len()];
    for (a, b) in wspd.pairs() {
        let b: &[usize] = &b.iter().map(|index| index + second_from).collect::<Vec<_>>();
        let width = across(a, a).chain(across(b, b)).map(|(i, j)| metric[i][j]).fold(0.0, f64::max);
        assert!(!a.is_empty() && !b.is_empty());
        for (i, j) in across(a, b) {
            assert!(i != j && width <= epsilon * metric[i][j] * (1.0 + 1e-12), "not separated");
            covered[i.min(j)][i.max(j)] += 1;
        }
    }
    covered
}

fn assert_euclidean<const D: usize>(seed: u64) {
    let points = points::<D>(seed, 90);
    let metric = table(points.len(), |i, j| distance(points[i], points[j]));
    let covered =
        coverage(&euclidean_wspd(&points, epsilon(seed)).unwrap(), 0, &metric, epsilon(seed));
    assert!(index_pairs(points.len()).all(|(i, j)| covered[i][j] == 1), "seed {seed}");

    let (red, blue) = points.split_at(points.len() / 3);
    let wspd = bichromatic_wspd(red, blue, epsilon(seed)).unwrap();
    let covered = coverage(&wspd, red.len(), &metric, epsilon(seed));
    let expected = |i, j| u32::from(i < red.len() && j >= red.len());
    assert!(index_pairs(points.len()).all(|(i, j)| covered[i][j] == expected(i, j)), "seed {seed}");
}

#[test]
fn euclidean_pairs_are_separated_and_cover_every_pair_once() {
    for seed in 0..120 {
        assert_euclidean::<1>(seed);
        assert_euclidean::<2>(seed);
        assert_euclidean::<4>(seed);
    }
}

#[test]
fn a_spread_over_the_whole_range_of_floats_is_handled() {
    let points: Vec<_> = (-1000..490).step_by(7).map(|power| [2.0_f64.powi(power)]).collect();
    let metric = table(points.len(), |i, j| (points[i][0] - points[j][0]).abs());
    let by_metric = metric_wspd(&points, |a, b| (a[0] - b[0]).abs(), 0.5).unwrap();
    for wspd in [euclidean_wspd(&points, 0.5).unwrap(), by_metric] {
        let covered = coverage(&wspd, 0, &metric, 0.5);
        assert!(index_pairs(points.len()).all(|(i, j)| covered[i][j] >= 1));
    }
}

#[test]
fn metric_pairs_are_separated_and_cover_every_pair() {
    let metrics: [Metric; 4] = [
        |a, b| (a[0] - b[0]).abs() + (a[1] - b[1]).abs(),
        |a, b| distance(*a, *b).sqrt(),
        |a, b| f64::from((a[0].to_bits() ^ b[0].to_bits()).count_ones()),
        // Every way leads through the origin.
        |a, b| if a == b { 0.0 } else { a[0].hypot(a[1]) + b[0].hypot(b[1]) },
    ];
    for (seed, metric) in (0..90).flat_map(|seed| metrics.map(|metric| (seed, metric))) {
        let points = points(seed, 80);
        let wspd = metric_wspd(&points, metric, epsilon(seed)).unwrap();
        let exact = table(points.len(), |i, j| metric(&points[i], &points[j]));
        let covered = coverage(&wspd, 0, &exact, epsilon(seed));
        assert!(index_pairs(points.len()).all(|(i, j)| covered[i][j] >= 1), "seed {seed}");
    }
}

/// Returns the size of the widest set, in radii.
fn assert_unit_distance<const D: usize>(points: &[[f64; D]], radius: f64, epsilon: f64) -> f64 {
    let edge = |i: usize, j: usize| Some(distance(points[i], points[j])).filter(|&d| d <= radius);
    let mut ways = table(points.len(), |i, j| edge(i, j).unwrap_or(f64::INFINITY));
    for via in 0..points.len() {
        let onward = ways[via].clone();
        for row in &mut ways {
            let first_leg = row[via];
            row.iter_mut().zip(&onward).for_each(|(way, rest)| *way = way.min(first_leg + rest));
        }
    }
    let wspd = unit_distance_wspd(points, radius, epsilon).unwrap();
    let covered = coverage(&wspd, 0, &ways, epsilon);
    let oracle = DistanceOracle::new(points, radius, epsilon).unwrap();
    for (i, j) in index_pairs(points.len()) {
        let (exact, found) = (ways[i][j], oracle.distance(j, i).unwrap());
        assert_eq!(covered[i][j] > 0, exact.is_finite());
        assert!((1.0 - epsilon) * exact <= found && found <= (1.0 + epsilon) * exact);
    }
    let from_first = wspd.pairs().flat_map(|(a, _)| across(&a[..1], a));
    from_first.map(|(i, j)| ways[i][j] / radius).fold(0.0, f64::max)
}

#[test]
fn unit_distance_pairs_and_the_oracle_agree_with_all_shortest_paths() {
    for seed in 0..120 {
        assert_unit_distance(
            &points::<2>(seed, 130),
            [0.6, 1.0, 1.5, 3.1][seed as usize / 6 % 4],
            epsilon(seed),
        );
        assert_unit_distance(&points::<3>(seed, 80), 1.9, epsilon(seed));
    }
}

#[test]
fn long_distances_in_a_unit_distance_graph_use_cells_wider_than_a_clique() {
    let spiral = (20..520).map(|i| f64::from(i).sqrt()).map(|t| [t * t.cos(), t * t.sin()]);
    let spiral: Vec<_> = spiral.collect();
    for epsilon in [0.25, 0.5, 0.9] {
        assert!(assert_unit_distance(&spiral, 1.1, epsilon) > 4.0);
    }
}

#[test]
fn bad_radii_metrics_and_indices_are_typed_errors() {
    let line = [[0.0], [1.0]];
    assert_eq!(unit_distance_wspd(&line, 0.0, 0.5).err(), Some(Error::Radius(0.0)));
    assert_eq!(euclidean_wspd(&line, 0.0).err(), Some(Error::Epsilon(0.0)));
    assert_eq!(metric_wspd(&line, |_, _| -1.0, 0.5).err(), Some(Error::Distance(0, 1)));
    assert_eq!(DistanceOracle::new(&line, 1.0, 0.5).unwrap().distance(0, 2), Err(Error::Index(2)));
}
