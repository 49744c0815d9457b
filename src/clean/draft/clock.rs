//! A usable clock from whatever times a recording has.

use super::{Fix, quantile};
use crate::track::Track;

/// Makes a rising clock from times that may be missing, repeated or backwards.
/// Returns false, and leaves the fixes alone, if too few times are usable.
pub(super) fn set_clock(track: &Track, fixes: &mut [Fix]) -> bool {
    // Each point whose time differs from the last one seen, and by how much.
    let mut ticks: Vec<(usize, f64)> = Vec::new();
    let mut last = None;
    for (at, fix) in fixes.iter().enumerate() {
        if let Some(time) = track.time(fix.index).filter(|&time| Some(time) != last) {
            ticks.push((at, last.replace(time).map_or(0.0, |last| time - last)));
        }
    }
    let stride = ticks.len() / 1000 + 1;
    let rate = |pair: &[(usize, f64)]| pair[1].1 / (pair[1].0 - pair[0].0) as f64;
    let usual_s =
        quantile(&mut ticks.windows(2).step_by(stride).map(rate).collect::<Vec<_>>(), 0.5);
    if usual_s < 0.01 || ticks.len() * 30 < fixes.len() {
        return false;
    }
    let mut pairs = ticks.windows(2).peekable();
    fixes[0].clock_s = 0.0;
    for at in 1..fixes.len() {
        pairs.next_if(|pair| pair[1].0 < at);
        let step_s = pairs
            .peek()
            .filter(|pair| pair[0].0 < at && pair[1].1 > 0.0)
            .map_or(usual_s, |pair| rate(pair));
        fixes[at].clock_s = fixes[at - 1].clock_s + step_s;
    }
    true
}
