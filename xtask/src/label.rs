//! Whether a change to a case is right, given its true route.

use trackstill::fitting::Question;

use crate::cases::Case;
use crate::plane::{Xy, centre_and_spread, distance_to, length, median, path_m};

/// A right change leaves the line at most this much farther from the true route, beyond the noise.
const LOST_M: f64 = 10.0;
/// At a stop, the body is this near to one place for at least this share of the time.
const STANDING_M: f64 = 10.0;
const STANDING_SHARE: f64 = 0.7;
/// A stop may hold this much real path, or three times the noise if that is less, and this share of the length that it removes.
const STOP_PATH_M: f64 = 10.0;
const STOP_PATH_SHARE: f64 = 0.25;
/// A fix that is off by less than this is a true one.
const TRUE_FIX_M: f64 = 30.0;
/// The true route comes from a receiver too, so a shape of this size, and this share of its length,
/// may be noise of its own.
const UNRESOLVED_M: f64 = 6.0;
const UNRESOLVED_SHARE: f64 = 0.015;
/// The places on the true route that are compared with the new line.
const PLACES_COMPARED: usize = 120;

/// `old` is the line that is replaced, each position with the number of its point.
pub(crate) fn is_right(
    case: &Case,
    question: Question,
    old: &[(usize, [f64; 2])],
    new: &[[f64; 2]],
) -> bool {
    let lines = Lines {
        route: old.iter().map(|&(point, _)| case.truth[point]).collect(),
        seconds: old.iter().map(|&(point, _)| case.seconds[point]).collect(),
        old: old.iter().map(|&(_, at)| case.chart.xy(at)).collect(),
        new: new.iter().map(|&at| case.chart.xy(at)).collect(),
    };
    match question {
        Question::FalseFixes | Question::Lag | Question::FalseEnd | Question::Runaway => {
            lines.removes_false_fixes()
        }
        Question::Stop | Question::Stay => lines.removes_drift(),
        Question::Wobble => lines.removes_wobble(),
        Question::Tangle => !lines.loses(UNRESOLVED_M),
    }
}

struct Lines {
    /// Where the body was at each fix of the old line, and when.
    route: Vec<Xy>,
    seconds: Vec<usize>,
    old: Vec<Xy>,
    new: Vec<Xy>,
}

impl Lines {
    /// Some fix that goes is off, and no true one is left far from the line.
    fn removes_false_fixes(&self) -> bool {
        let leaving =
            || self.old.iter().zip(&self.route).filter(|(fix, _)| !self.new.contains(fix));
        let is_lost = |(&fix, &truth): (&Xy, &Xy)| {
            length(fix - truth) < TRUE_FIX_M
                && distance_to(truth, &self.new) > length(fix - truth) + TRUE_FIX_M
        };
        leaving().any(|(&fix, &truth)| length(fix - truth) > LOST_M) && !leaving().any(is_lost)
    }

    /// The body mostly stood, and little of its path lies within.
    fn removes_drift(&self) -> bool {
        let (centre, _) = centre_and_spread(self.route.iter().copied());
        let (mut standing_s, mut all_s) = (0.0, 0.0);
        for (&place, [early, late]) in self.route[1..].iter().zip(self.seconds.array_windows()) {
            standing_s += (late - early) as f64 * f64::from(length(place - centre) < STANDING_M);
            all_s += (late - early) as f64;
        }
        let [_, old_m, new_m] = self.lengths_m();
        let inner_m = path_m(self.route[1..self.route.len() - 1].iter().copied());
        standing_s >= STANDING_SHARE * all_s
            && inner_m <= STOP_PATH_M.min(3.0 * self.noise_m()) + STOP_PATH_SHARE * (old_m - new_m)
            && !self.loses(LOST_M + self.noise_m())
    }

    /// The length comes nearer to the true one, and no place is lost.
    fn removes_wobble(&self) -> bool {
        let [true_m, old_m, new_m] = self.lengths_m();
        let slack_m = UNRESOLVED_M + UNRESOLVED_SHARE * true_m;
        (new_m - true_m).abs() < (old_m - true_m).abs() + slack_m
            && !self.loses(LOST_M + 2.0 * self.noise_m())
    }

    fn lengths_m(&self) -> [f64; 3] {
        [&self.route, &self.old, &self.new].map(|line| path_m(line.iter().copied()))
    }

    fn noise_m(&self) -> f64 {
        median(self.old.iter().zip(&self.route).map(|(&fix, &truth)| length(fix - truth)))
    }

    /// Whether some place on the route is this much farther from the new line than from the old.
    fn loses(&self, metres: f64) -> bool {
        self.route.iter().step_by(self.route.len().div_ceil(PLACES_COMPARED)).any(|&place| {
            let miss_m = distance_to(place, &self.new);
            miss_m > metres && miss_m - distance_to(place, &self.old) > metres
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A minute at one fix a second, replaced by a line between its ends.
    fn straightened(route: impl Fn(f64) -> Xy, error: impl Fn(f64) -> Xy) -> Lines {
        let seconds: Vec<_> = (0..=60).collect();
        let route: Vec<_> = seconds.iter().map(|&second| route(second as f64)).collect();
        let old: Vec<_> =
            seconds.iter().map(|&second| route[second] + error(second as f64)).collect();
        Lines { new: vec![old[0], old[60]], route, seconds, old }
    }

    fn there_and_back(reach_m: f64) -> impl Fn(f64) -> Xy {
        move |second| Xy { x: 0.0, y: reach_m * (1.0 - (second / 30.0 - 1.0).abs()) }
    }

    #[test]
    fn the_same_line_is_noise_or_route_as_the_truth_says() {
        let as_noise = straightened(|_| Xy::zero(), there_and_back(80.0));
        assert!(
            as_noise.removes_false_fixes() && as_noise.removes_drift() && as_noise.removes_wobble()
        );
        let as_route = straightened(there_and_back(80.0), |_| Xy::zero());
        assert!(
            !as_route.removes_false_fixes()
                && !as_route.removes_drift()
                && !as_route.removes_wobble()
        );
    }

    #[test]
    fn a_noisy_walk_is_wobble_and_no_stop() {
        let walk =
            straightened(|x| Xy { x, y: 0.0 }, |second| Xy { x: 0.0, y: 5.0 * second.sin() });
        assert!(walk.removes_wobble() && !walk.removes_drift());
    }
}
