//! Lowers stored speeds that only the noise explains.

use super::steps::{is_new_step, step_m};
use crate::track::{Field, Track};

/// A stored speed is false if it is this many times the new line's, and this much more.
const FALSE_SPEED_TIMES: f64 = 1.5;
const FALSE_SPEED_M_PER_S: f64 = 0.2;

pub(super) fn correct(cleaned: &mut Track) {
    let count = cleaned.point_count();
    for to in 1..count {
        let Some(stored) = cleaned.value(Field::Speed, to) else { continue };
        if !is_new_step(cleaned, to) {
            continue;
        }
        // The faster of the steps on either side, since a point ends one and starts the next.
        let speeds = (to..count).take(2).filter_map(|to| speed(cleaned, to));
        if let Some(new) = speeds.reduce(f64::max)
            && stored > FALSE_SPEED_TIMES * new + FALSE_SPEED_M_PER_S
        {
            cleaned.change_value(Field::Speed, to, new);
        }
    }
}

fn speed(cleaned: &Track, to: usize) -> Option<f64> {
    let seconds = cleaned.seconds_between(to - 1, to).filter(|&seconds| seconds > 0.0)?;
    Some(step_m(cleaned, to) / seconds)
}
