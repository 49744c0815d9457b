//! Small statistics that the models share.

use std::iter::StepBy;
use std::ops::Range;

use rayon::prelude::*;

/// A statistic over this many values is as good as one over all, and its cost is bounded.
const SAMPLE: usize = 200;
/// Fewer cheap values than this are not worth handing to another thread.
pub(crate) const LEAST_BATCH: usize = 4096;
/// A measure that is off by a factor of e makes the odds about 12 to 1.
const NATS_PER_FOLD: f64 = 2.5;
/// No clue that could mislead makes the odds more than 20 to 1.
const MAX_NATS: f64 = 3.0;

/// The value below which `share` of the values lie; `None` if there are none.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    let rank = ((values.len() as f64 * share) as usize).min(values.len().checked_sub(1)?);
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (mut sum, mut count) = (0.0, 0.0);
    for value in values {
        sum += value;
        count += 1.0;
    }
    (count > 0.0).then(|| sum / count)
}

/// Evenly spaced numbers of the range, enough for a statistic.
pub(crate) fn sample(range: Range<usize>) -> StepBy<Range<usize>> {
    at_most(SAMPLE, range)
}

pub(crate) fn at_most(count: usize, range: Range<usize>) -> StepBy<Range<usize>> {
    // An odd stride cannot fall in step with fixes that alternate.
    let stride = range.len().div_ceil(count) | 1;
    range.step_by(stride)
}

/// The weight of a clue, as log-odds in nats. `ratio` is what was measured over the value that
/// would speak for neither side, or the inverse.
pub(crate) fn weight(ratio: f64) -> f64 {
    // An empty sum is −0, and dividing by it must not turn the evidence round.
    NATS_PER_FOLD * ratio.abs().max(f64::MIN_POSITIVE).ln()
}

/// The [`weight`] of a clue that could mislead.
pub(crate) fn limited_weight(ratio: f64) -> f64 {
    weight(ratio).clamp(-MAX_NATS, MAX_NATS)
}

/// The probability for log-odds, in nats.
pub(crate) fn probability(nats: f64) -> f64 {
    1.0 / (1.0 + (-nats).exp())
}

/// Each value's mean with the `reach` values on either side.
pub(crate) fn running_mean(values: &[f32], reach: usize) -> Vec<f32> {
    running_means(values.as_chunks().0, reach).map(|[mean]| mean).collect()
}

/// The same for each part of each row.
pub(crate) fn running_means<const N: usize>(
    rows: &[[f32; N]],
    reach: usize,
) -> impl Iterator<Item = [f32; N]> {
    let mut sums = [0.0; N];
    for row in rows.iter().take(reach) {
        for (sum, &value) in sums.iter_mut().zip(row) {
            *sum += f64::from(value);
        }
    }
    (0..rows.len()).map(move |at| {
        let entering = rows.get(at + reach).unwrap_or(&[0.0; N]);
        let leaving = rows.get(at.wrapping_sub(reach + 1)).unwrap_or(&[0.0; N]);
        let count = widened(&(at..at + 1), reach, rows.len()).len() as f64;
        let mut means = [0.0; N];
        for part in 0..N {
            sums[part] += f64::from(entering[part]) - f64::from(leaving[part]);
            means[part] = (sums[part] / count) as f32;
        }
        means
    })
}

/// A range with up to `reach` more on each side, among `count` in all.
pub(crate) fn widened(range: &Range<usize>, reach: usize, count: usize) -> Range<usize> {
    range.start.saturating_sub(reach)..(range.end + reach).min(count)
}

/// The runs of equal values, each with its place.
pub(crate) fn runs<T: PartialEq>(values: &[T]) -> impl Iterator<Item = (Range<usize>, &T)> {
    let mut end = 0;
    values.chunk_by(|a, b| a == b).map(move |run| {
        end += run.len();
        (end - run.len()..end, &run[0])
    })
}

/// The runs of flags that are set.
pub(crate) fn runs_of_true(flags: &[bool]) -> impl Iterator<Item = Range<usize>> {
    runs(flags).filter(|(_, is_set)| **is_set).map(|(run, _)| run)
}

/// The one whose `cost` is least, and the first of equals.
pub(crate) fn least_by<T>(
    items: impl IntoIterator<Item = T>,
    cost: impl Fn(&T) -> f64,
) -> Option<T> {
    items.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))
}

/// `value` of each number up to `count`, worked out on all cores.
pub(crate) fn in_parallel<T: Send>(
    count: usize,
    value: impl Fn(usize) -> T + Sync + Send,
) -> Vec<T> {
    (0..count).into_par_iter().with_min_len(LEAST_BATCH).map(value).collect()
}
