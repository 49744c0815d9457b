//! What receivers record while they stand still: the long waits in real recordings.

use super::second::{Reading, Stretch, each_second};
use crate::plane::{centre_and_spread, length, median, path_m};
use crate::sources::Role;

/// A wait keeps within this of where it began.
const REACH_M: f64 = 60.0;
/// Indoors it is wider, and may throw rays that take this long to come back.
const INDOOR_REACH_M: f64 = 120.0;
const RAY_S: f64 = 150.0;
/// A shorter wait could be a slow walk, and fewer fixes show no drift.
const LEAST_S: f64 = 180.0;
const LEAST_INDOORS_S: f64 = 1200.0;
const LEAST_FIXES: usize = 25;
/// Steps in more of the fixes, or a path as fast as a walk, may be drills or pacing.
const MOST_CADENCE_SHARE: f64 = 0.1;
const MOST_M_PER_S: f64 = 1.0;
/// The centres of a wait's quarters lie within this many of their spreads of its own centre.
const MOST_SPREADS_APART: f64 = 2.0;
/// A longer gap is a pause of the logger, and is shortened to this.
const LONGEST_STEP_S: f64 = 60.0;

pub(super) fn of(readings: &[Reading], role: Role) -> Vec<Stretch> {
    let (least_s, reach_m, ray_s) = if role == Role::Indoors {
        (LEAST_INDOORS_S, INDOOR_REACH_M, RAY_S)
    } else {
        (LEAST_S, REACH_M, 0.0)
    };
    let (mut rests, mut start) = (Vec::new(), 0);
    while start < readings.len() {
        let mut last = start;
        for (at, (now_s, second)) in readings.iter().enumerate().skip(start) {
            if length(second.xy - readings[start].1.xy) <= reach_m {
                last = at;
            } else if now_s - readings[last].0 > ray_s {
                break;
            }
        }
        let is_long = |wait: &[Reading]| {
            wait.len() >= LEAST_FIXES && wait[wait.len() - 1].0 - wait[0].0 >= least_s
        };
        let wait = Some(&readings[start..=last]).filter(|wait| is_long(wait)).map(without_approach);
        if let Some(wait) = wait.filter(|wait| is_long(wait) && stands(wait, role)) {
            rests.push(centred(wait));
            start = last;
        }
        start += 1 + (last - start) / 2;
    }
    rests
}

/// From the first fix that is as near to the centre as most are, to the last.
fn without_approach(wait: &[Reading]) -> &[Reading] {
    let (centre, spread_m) = centre_and_spread(wait.iter().map(|(_, second)| second.xy));
    let is_near = |(_, second): &Reading| length(second.xy - centre) <= spread_m;
    &wait[wait.iter().position(is_near).unwrap_or(0)..=wait.iter().rposition(is_near).unwrap_or(0)]
}

fn stands(wait: &[Reading], role: Role) -> bool {
    let places = |part: &[Reading]| Vec::from_iter(part.iter().map(|(_, second)| second.xy));
    let (centre, spread_m) = centre_and_spread(places(wait).into_iter());
    let quarters: Vec<_> = wait
        .chunks(wait.len().div_ceil(4))
        .map(|quarter| centre_and_spread(places(quarter).into_iter()))
        .collect();
    let near_m = MOST_SPREADS_APART * median(quarters.iter().map(|(_, spread_m)| *spread_m));
    let stepping = wait.iter().filter(|(_, second)| second.cadence_rpm > 0.0).count();
    let m_per_s = path_m(places(wait)) / (wait[wait.len() - 1].0 - wait[0].0);
    spread_m > 0.0
        && quarters.iter().all(|(own, _)| length(*own - centre) <= near_m)
        && stepping as f64 <= MOST_CADENCE_SHARE * wait.len() as f64
        && (m_per_s <= MOST_M_PER_S || role == Role::Indoors)
}

/// The errors of a receiver that stood at the median of its readings.
pub(super) fn centred(wait: &[Reading]) -> Stretch {
    let (centre, _) = centre_and_spread(wait.iter().map(|(_, second)| second.xy));
    let level_m = median(wait.iter().map(|(_, second)| second.elevation_m));
    let mut errors = wait.to_vec();
    for at in 0..errors.len() {
        errors[at].1.xy = wait[at].1.xy - centre;
        errors[at].1.elevation_m -= level_m;
        if at > 0 {
            errors[at].0 = errors[at - 1].0 + (wait[at].0 - wait[at - 1].0).min(LONGEST_STEP_S);
        }
    }
    each_second(&errors)
}
