//! Proposals for cuts, from the paper's shortcut, and what can be told from their ends.

use super::draft::{Draft, Fix, Hold, knots};
use crate::geometry::{Shortcutter, distance, lerp};

/// Which detours to look for.
#[derive(Clone, Copy)]
pub(super) struct Search {
    pub alpha: f64,
    pub longest_path_m: f64,
    /// Fixes closer together than this are passed over.
    pub spacing_m: f64,
    /// A detour may not pass a fix that is held more firmly than this.
    pub firmest: Hold,
}

/// The ends of the α-detours in the draft, in order.
pub(super) fn detours(draft: &Draft, search: Search) -> Vec<(usize, usize)> {
    let fixes = &draft.fixes;
    let is_barrier = |at: usize| fixes[at].hold > search.firmest;
    let mut knots = knots(fixes, search.spacing_m);
    knots.extend((0..fixes.len()).filter(|&at| is_barrier(at)));
    // Two sorted runs, which this sort merges in linear time.
    knots.sort();
    knots.dedup();
    let curve: Vec<_> = knots.iter().map(|&at| fixes[at].xy).collect();
    let mut last = 0;
    let reach_of = |knot: usize| {
        last = last.max(knot);
        while knots.get(last + 1).is_some_and(|&next| {
            fixes[next].along_m - fixes[knots[knot]].along_m <= search.longest_path_m
        }) && (last == knot || !is_barrier(knots[last]))
        {
            last += 1;
        }
        last
    };
    let reach: Vec<_> = (0..knots.len()).map(reach_of).collect();
    let (alpha, epsilon, control) = (search.alpha, draft.settings.epsilon, draft.control);
    let kept = Shortcutter { curve: &curve, alpha, epsilon, reach: Some(&reach), control }.kept();
    let shortcuts = kept.windows(2).filter(|pair| pair[1] > pair[0] + 1 && !control.is_cancelled());
    shortcuts.map(|pair| (knots[pair[0]], knots[pair[1]])).collect()
}

/// A shortcut starts as early as it may, and so cuts the corners on either side. This moves its
/// ends in to where the way out and the way back really meet.
pub(super) fn mouth(fixes: &[Fix], from: usize, to: usize) -> (usize, usize) {
    /// A metre of gap is worth this many metres of path.
    const GAP_COST: f64 = 2.5;
    const TRIES: usize = 24;
    let reach_m = (1.2 * fixes[from].distance_m(&fixes[to]) + 10.0)
        .min(0.45 * (fixes[to].along_m - fixes[from].along_m));
    let inward = |end: usize, all: &mut dyn Iterator<Item = usize>| {
        let mut near: Vec<_> = all
            .take_while(|&at| (fixes[at].along_m - fixes[end].along_m).abs() <= reach_m)
            .collect();
        near.dedup_by(|a, b| {
            (fixes[*a].along_m - fixes[*b].along_m).abs() < (reach_m / TRIES as f64).min(4.0)
        });
        near
    };
    let (starts, ends) = (inward(from, &mut (from..to)), inward(to, &mut (from + 1..=to).rev()));
    let cost = |(a, b): (usize, usize)| {
        fixes[a].along_m - fixes[b].along_m + GAP_COST * fixes[a].distance_m(&fixes[b])
    };
    let pairs =
        starts.iter().flat_map(|&a| ends.iter().map(move |&b| (a, b))).filter(|(a, b)| a + 1 < *b);
    pairs
        .map(|pair| (cost(pair), pair))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or((from, to), |best| best.1)
}

/// How much the route has opened up `distance_m` before `from` and after `to`, as a share of that
/// distance: 2 if it goes straight on, and 0 if it retraces its steps, as at the tip of an
/// out-and-back. `None` where the segment ends sooner.
pub(super) fn goes_on(fixes: &[Fix], from: usize, to: usize, distance_m: f64) -> Option<f64> {
    let at_length = |along_m: f64| {
        let next = fixes.partition_point(|fix| fix.along_m < along_m);
        let (a, b) = (fixes.get(next.checked_sub(1)?)?, fixes.get(next)?);
        Some(lerp(a.xy, b.xy, (along_m - a.along_m) / (b.along_m - a.along_m)))
    };
    let (before, after) =
        (at_length(fixes[from].along_m - distance_m)?, at_length(fixes[to].along_m + distance_m)?);
    Some((distance(before, after) - fixes[from].distance_m(&fixes[to])) / distance_m)
}
