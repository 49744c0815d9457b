//! Small statistics that the models share.

use std::iter::StepBy;
use std::ops::Range;

/// A statistic over this many values is as good as one over all, and its cost is bounded.
const SAMPLE: usize = 200;
/// A measure that is off by a factor of e makes the odds about 12 to 1.
const NATS_PER_FOLD: f64 = 2.5;
/// No clue that could mislead makes the odds more than 20 to 1.
pub(super) const MAX_NATS: f64 = 3.0;

/// The value below which `share` of the values lie; `None` if there are none.
pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    let rank = ((values.len() as f64 * share) as usize).min(values.len().checked_sub(1)?);
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Evenly spaced numbers of the range, enough for a statistic.
pub(super) fn sample(range: Range<usize>) -> StepBy<Range<usize>> {
    at_most(SAMPLE, range)
}

pub(super) fn at_most(count: usize, range: Range<usize>) -> StepBy<Range<usize>> {
    // An odd stride cannot fall in step with fixes that alternate.
    let stride = range.len().div_ceil(count) | 1;
    range.step_by(stride)
}

/// The weight of a clue, as log-odds in nats. `ratio` is what was measured over the value that
/// would speak for neither side, or the inverse.
pub(super) fn weight(ratio: f64) -> f64 {
    // An empty sum is −0, and dividing by it must not turn the evidence round.
    NATS_PER_FOLD * ratio.abs().max(f64::MIN_POSITIVE).ln()
}

/// The [`weight`] of a clue that could mislead.
pub(super) fn limited_weight(ratio: f64) -> f64 {
    weight(ratio).clamp(-MAX_NATS, MAX_NATS)
}

/// The probability for log-odds, in nats.
pub(super) fn probability(nats: f64) -> f64 {
    1.0 / (1.0 + (-nats).exp())
}

/// Each value's mean with the `reach` values on either side.
pub(super) fn running_mean(values: &[f32], reach: usize) -> Vec<f32> {
    running_mean_of(values.as_chunks::<1>().0, 0, reach)
}

/// The same for one part of each row.
pub(super) fn running_mean_of<const N: usize>(
    rows: &[[f32; N]],
    part: usize,
    reach: usize,
) -> Vec<f32> {
    let value = |at: usize| rows.get(at).map_or(0.0, |row| f64::from(row[part]));
    let mut sum: f64 = (0..reach.min(rows.len())).map(value).sum();
    let mean_at = |at: usize| {
        sum += value(at + reach) - value(at.wrapping_sub(reach + 1));
        let count = (at + reach + 1).min(rows.len()) - at.saturating_sub(reach);
        (sum / count as f64) as f32
    };
    (0..rows.len()).map(mean_at).collect()
}

/// The runs of equal values, each with its place.
pub(super) fn runs<T: PartialEq>(values: &[T]) -> impl Iterator<Item = (Range<usize>, &T)> {
    values.chunk_by(|a, b| a == b).scan(0, |start, run| {
        *start += run.len();
        Some((*start - run.len()..*start, &run[0]))
    })
}
