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

/// People on foot usually move more slowly than the first, and cyclists than the second.
const USUAL_M_PER_S: [f64; 2] = [4.0, 9.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sport {
    OnFoot,
    Cycling,
    Other,
}

impl Sport {
    /// `None` for a name that says nothing, such as a number.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let holds = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        match () {
            () if !name.contains(char::is_alphabetic)
                || holds(&["unknown", "other", "generic"]) =>
            {
                None
            }
            () if holds(&["walk", "hik", "run"]) => Some(Self::OnFoot),
            () if holds(&["cycl", "bik", "ride"]) && !holds(&["motor"]) => Some(Self::Cycling),
            () => Some(Self::Other),
        }
    }

    pub(crate) fn by_speed(usual_m_per_s: f64) -> Self {
        [Self::OnFoot, Self::Cycling, Self::Other]
            [USUAL_M_PER_S.partition_point(|&limit| limit <= usual_m_per_s)]
    }
}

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
    /// Whether people would give a pace rather than a speed.
    #[cfg(feature = "gui")]
    pub(crate) fn is_on_foot(&self, line: Option<usize>, figures: &super::Statistics) -> bool {
        let lines = line.map_or(&self.lines[..], |line| &self.lines[line..=line]);
        let mut sports = lines.iter().filter_map(|line| Sport::named(line.activity.as_deref()?));
        match sports.next() {
            Some(first) => first == Sport::OnFoot && sports.all(|sport| sport == first),
            None => figures
                .moving_speed_m_per_s
                .is_some_and(|speed| Sport::by_speed(speed) == Sport::OnFoot),
        }
    }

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
                let from = legs
                    .pop_if(|last| seconds < LEG_S && last.ends[1] == from)
                    .map_or(from, |last| last.ends[0]);
                legs.push(self.leg(from, to));
                start = Some(to);
            }
        }
        even_out(&mut legs);
        legs
    }

    fn leg(&self, from: usize, to: usize) -> Leg {
        let metres = self.space.distance_m(self.positions[from], self.positions[to]);
        let seconds = self.seconds_between(from, to).unwrap_or(LEG_S);
        Leg { ends: [from, to], metres, seconds, m_per_s: metres / seconds, moving_s: 0.0 }
    }
}

/// Judges each leg by its neighbours.
fn even_out(legs: &mut [Leg]) {
    for nth in 0..legs.len() {
        let neighbours = [nth.wrapping_sub(1), nth + 1]
            .map(|other| legs.get(other).map(|leg| leg.metres / leg.seconds));
        let beside = neighbours.into_iter().flatten().reduce(f64::max);
        let leg = &mut legs[nth];
        let speed = leg.m_per_s;
        // A leg that is long enough to hold a real burst is believed.
        let is_jump = |beside: &f64| {
            speed > ODD_TIMES * beside && leg.seconds < ODD_TIMES * ODD_TIMES * LEG_S
        };
        leg.m_per_s = beside.filter(is_jump).filter(|_| speed > 1.0).unwrap_or(speed);
        // Part of a long, slow leg between faster ones was spent moving, and the rest was not.
        let has_rest =
            |beside: &f64| ODD_TIMES * speed < *beside && leg.seconds > ODD_TIMES * LEG_S;
        let pace = beside.filter(has_rest).map_or(speed, |beside| beside / ODD_TIMES);
        leg.moving_s = if pace >= MOVING_FROM_M_PER_S { leg.metres / pace } else { 0.0 };
    }
}
