//! Logistic regression in which each clue's log-odds are a line with a few corners, that only rises
//! or only falls.
//!
//! The unknowns are the rises from one corner to the next. Newton's method finds them, and each of
//! its steps is solved by coordinate descent, which can keep a rise from becoming negative.

use rayon::prelude::*;
use trackstill::fitting::{Clue, Trend};

/// The corners lie at these quantiles of a clue's values. The costly mistakes are in the tails.
const CORNER_QUANTILES: [f64; 7] = [0.005, 0.08, 0.3, 0.6, 0.85, 0.96, 0.997];
/// The weight of the squares of the unknowns. It keeps rare values from giving certainty.
const RIDGE: f64 = 0.5;
const NEWTON_STEPS: usize = 15;
const DESCENT_SWEEPS: usize = 300;
/// Sums are taken in batches of a fixed size, so that the result is the same on any machine.
const BATCH: usize = 4096;

/// A judged proposal. All of one question's have the same clues, in the same order.
pub(crate) struct Example {
    pub clues: Vec<Clue>,
    pub is_right: bool,
    /// As how many examples it counts.
    pub weight: f64,
}

/// A clue's name, and its values each with their log-odds.
pub(crate) type Row = (&'static str, Vec<[f64; 2]>);

struct Term {
    corners: Vec<f64>,
    /// 1 if a higher value speaks for noise, or −1.
    sign: f64,
    /// The value that is usual for right changes. It weighs as much as a missing one, but for the
    /// level.
    usual: f64,
    /// The level is one more unknown: the log-odds for being measured at all. Of clues that are
    /// missing together, such as all that need times, only the first can have one.
    has_level: bool,
}

impl Term {
    fn of<'a>(examples: &'a [Example], nth: usize) -> Self {
        let missing =
            |nth: usize| examples.iter().map(move |example| example.clues[nth].value.is_nan());
        let has_level = missing(nth).any(|is_missing| is_missing)
            && (0..nth).all(|earlier| missing(earlier).ne(missing(nth)));
        let right = examples.iter().filter(|example| example.is_right);
        let usual = quantiles(right.map(|example| (example, example.weight)), nth, &[0.5])
            .first()
            .copied()
            .unwrap_or(f64::NAN);
        // Wrong changes are the fewer, but the corners must follow their values just as well.
        let totals = [false, true].map(|is_right| {
            examples.iter().filter(|e| e.is_right == is_right).map(|e| e.weight).sum::<f64>()
        });
        let balanced = |example: &'a Example| {
            (example, example.weight / totals[usize::from(example.is_right)])
        };
        let mut corners = quantiles(examples.iter().map(balanced), nth, &CORNER_QUANTILES);
        corners.iter_mut().for_each(|corner| *corner = rounded(*corner));
        corners.dedup();
        let sign = if examples[0].clues[nth].trend == Trend::Noise { 1.0 } else { -1.0 };
        Self { corners, sign, usual, has_level }
    }

    /// What each of its unknowns is multiplied by, for this value. The first is the level.
    fn factors(&self, value: f64) -> impl Iterator<Item = f64> {
        let ramp = move |&[low, high]: &[f64; 2]| {
            let share = |value: f64| ((value - low) / (high - low)).clamp(0.0, 1.0);
            if value.is_nan() || self.usual.is_nan() {
                0.0
            } else {
                self.sign * (share(value) - share(self.usual))
            }
        };
        let level = f64::from(self.has_level && !value.is_nan());
        [level].into_iter().chain(self.corners.array_windows().map(ramp))
    }
}

/// The values of the nth clue below which these shares of the examples' weight lie.
fn quantiles<'a>(
    examples: impl Iterator<Item = (&'a Example, f64)>,
    nth: usize,
    shares: &[f64],
) -> Vec<f64> {
    let weighted = examples.map(|(example, weight)| (example.clues[nth].value, weight));
    let mut values: Vec<_> = weighted.filter(|(value, _)| value.is_finite()).collect();
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut total = 0.0;
    for (_, weight) in &mut values {
        total += *weight;
        *weight = total;
    }
    let at = |share: &f64| values.get(values.partition_point(|(_, below)| *below < share * total));
    shares.iter().filter_map(at).map(|(value, _)| *value).collect()
}

/// To two significant digits, and at most three decimals.
fn rounded(value: f64) -> f64 {
    let two_digits: f64 = format!("{value:.1e}").parse().unwrap_or(value);
    (two_digits * 1000.0).round() / 1000.0 + 0.0
}

/// The first row is the prior.
pub(crate) fn fit(examples: &[Example]) -> Vec<Row> {
    let terms: Vec<_> = (0..examples[0].clues.len()).map(|nth| Term::of(examples, nth)).collect();
    let factors = |example: &Example| -> Vec<f64> {
        let own =
            terms.iter().zip(&example.clues).flat_map(|(term, clue)| term.factors(clue.value));
        [1.0].into_iter().chain(own).collect()
    };
    let own = terms.iter().flat_map(|term| (0..term.corners.len().max(1)).map(|nth| nth > 0));
    let is_rise: Vec<_> = [false].into_iter().chain(own).collect();
    let mut unknowns = vec![0.0; is_rise.len()];
    for _ in 0..NEWTON_STEPS {
        let batches = examples.par_chunks(BATCH).map(|batch| {
            let mut slopes = Slopes::flat(unknowns.len());
            batch.iter().for_each(|example| slopes.add(&factors(example), example, &unknowns));
            slopes
        });
        let total = batches.collect::<Vec<_>>().into_iter().reduce(Slopes::plus);
        total.into_iter().for_each(|slopes| slopes.descend(&mut unknowns, &is_rise));
    }

    let (mut rows, mut rest) = (vec![("prior", vec![[0.0, unknowns[0]]])], &unknowns[1..]);
    for (term, clue) in terms.iter().zip(&examples[0].clues) {
        let own;
        (own, rest) = rest.split_at(term.corners.len().max(1));
        let nats = |value: f64| term.factors(value).zip(own).map(|(a, b)| a * b).sum::<f64>();
        rows.push((clue.name, term.corners.iter().map(|&value| [value, nats(value)]).collect()));
    }
    rows
}

/// The first and second derivatives of the negative log-likelihood.
struct Slopes {
    gradient: Vec<f64>,
    hessian: Vec<Vec<f64>>,
}

impl Slopes {
    fn flat(count: usize) -> Self {
        Self { gradient: vec![0.0; count], hessian: vec![vec![0.0; count]; count] }
    }

    fn add(&mut self, factors: &[f64], example: &Example, unknowns: &[f64]) {
        let predicted = probability(factors.iter().zip(unknowns).map(|(a, b)| a * b).sum());
        for (row, &factor) in factors.iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
            self.gradient[row] +=
                example.weight * factor * (predicted - f64::from(example.is_right));
            let weight = example.weight * factor * predicted * (1.0 - predicted);
            self.hessian[row]
                .iter_mut()
                .zip(factors)
                .for_each(|(cell, other)| *cell += weight * other);
        }
    }

    fn plus(mut self, other: Self) -> Self {
        let own = self.gradient.iter_mut().chain(self.hessian.iter_mut().flatten());
        let others = other.gradient.iter().chain(other.hessian.iter().flatten());
        own.zip(others).for_each(|(own, other)| *own += other);
        self
    }

    /// Moves the unknowns to the least of the quadratic with these derivatives.
    fn descend(mut self, unknowns: &mut [f64], is_rise: &[bool]) {
        for _ in 0..DESCENT_SWEEPS {
            for nth in 0..unknowns.len() {
                let ridge = if nth == 0 { RIDGE / 100.0 } else { RIDGE };
                let slope = self.gradient[nth] + ridge * unknowns[nth];
                let free = unknowns[nth] - slope / (self.hessian[nth][nth] + ridge);
                let step = if is_rise[nth] { free.max(0.0) } else { free } - unknowns[nth];
                unknowns[nth] += step;
                self.gradient
                    .iter_mut()
                    .zip(&self.hessian[nth])
                    .for_each(|(slope, cell)| *slope += step * cell);
            }
        }
    }
}

pub(crate) fn probability(nats: f64) -> f64 {
    1.0 / (1.0 + (-nats).exp())
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn it_finds_the_weights_that_made_the_labels_and_reverses_no_trend() {
        let mut rng = Rng::with_seed(1);
        let example = |_| {
            let [a, b, c] = [(); 3].map(|()| rng.f64());
            let clues =
                vec![Clue::of_noise("a", a), Clue::of_movement("b", b), Clue::of_movement("c", c)];
            Example {
                clues,
                is_right: rng.f64() < probability(4.0 * a - 2.0 * b + c - 1.0),
                weight: 1.0,
            }
        };
        let rows = fit(&Vec::from_iter((0..20_000).map(example)));
        for ((name, knots), expected) in rows[1..].iter().zip([4.0, -2.0, 0.0]) {
            // The outermost corners have few examples beyond them.
            let ([low, low_nats], [high, high_nats]) = (knots[1], knots[knots.len() - 2]);
            let slope = (high_nats - low_nats) / (high - low);
            assert!((slope - expected).abs() < 0.4, "{name}: {slope}");
        }
    }
}
