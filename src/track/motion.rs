//! Speed along a track, the same for the figures and the charts.

use std::ops::Range;

use super::Track;

/// Speed is taken over at least this long, so that jitter and rounded times cannot inflate it.
const LEG_S: f64 = 5.0;
/// Slower than this is standing.
const MOVING_FROM_M_PER_S: f64 = 0.3;
/// A leg this many times as fast as the ones on either side holds a jump, and one this many times
/// as slow holds a rest.
const ODD_TIMES: f64 = 2.0;
/// A leg this slow is no jump, whatever its neighbours are.
const LEAST_JUMP_M_PER_S: f64 = 1.0;
/// A leg this long can hold a real burst, and is believed.
const BURST_S: f64 = 20.0;

/// A nautical mile an hour.
pub(crate) const KNOT_M_PER_S: f64 = 1852.0 / 3600.0;

/// From one new position to another, a few seconds later. A logger that repeats a position has
/// not said that it stands, only that it knows nothing new.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub ends: [usize; 2],
    /// In a straight line.
    pub metres: f64,
    pub seconds: f64,
    pub m_per_s: f64,
    pub moving_s: f64,
}

impl Track {
    /// The legs of a run of points within one segment.
    pub(crate) fn legs(&self, points: Range<usize>) -> Vec<Leg> {
        let (mut legs, mut start) = (Vec::<Leg>::new(), None);
        for to in points.clone().filter(|&index| self.time(index).is_some()) {
            let is_last = to + 1 == points.end;
            let from = *start.get_or_insert(to);
            let Some(seconds) = self.seconds_between(from, to) else {
                start = Some(to);
                continue;
            };
            let is_new = to > from && self.positions[to] != self.positions[to - 1];
            if (is_new && seconds >= LEG_S) || (is_last && seconds > 0.0) {
                // A short rest of the run joins the leg before it.
                let joined = legs.pop_if(|last| seconds < LEG_S && last.ends[1] == from);
                legs.push(self.leg(joined.map_or(from, |last| last.ends[0]), to));
                start = Some(to);
            }
        }
        even_out(&mut legs);
        legs
    }

    fn leg(&self, from: usize, to: usize) -> Leg {
        let metres = self.metres_between(from, to);
        let seconds = self.seconds_between(from, to).unwrap_or(LEG_S);
        Leg { ends: [from, to], metres, seconds, m_per_s: metres / seconds, moving_s: 0.0 }
    }
}

/// Judges each leg by its neighbours.
fn even_out(legs: &mut [Leg]) {
    for nth in 0..legs.len() {
        let neighbours = [nth.wrapping_sub(1), nth + 1].into_iter().filter_map(|at| legs.get(at));
        let fastest = neighbours.map(|leg| leg.metres / leg.seconds).reduce(f64::max);
        let leg = &mut legs[nth];
        let speed = leg.m_per_s;
        let beside = fastest.unwrap_or(speed);
        if speed > ODD_TIMES * beside && speed > LEAST_JUMP_M_PER_S && leg.seconds < BURST_S {
            leg.m_per_s = beside;
        }
        // Part of a long, slow leg between faster ones was spent moving, and the rest was not.
        let has_rest = ODD_TIMES * speed < beside && leg.seconds > ODD_TIMES * LEG_S;
        let pace = if has_rest { beside / ODD_TIMES } else { speed };
        leg.moving_s = if pace >= MOVING_FROM_M_PER_S { leg.metres / pace } else { 0.0 };
    }
}
