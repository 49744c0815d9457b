//! Makes the totals of laps and sessions follow a change to their points.
//!
//! A device knows things that its points do not show. So a total is not measured afresh: it moves
//! by as much as the same measure of the points has moved.

use crate::track::{Field, Period, Timeline, Total, Totals, Track};

/// FIT and TCX store nothing finer than this, in any unit but degrees.
const LEAST_CHANGE: f64 = 1e-3;

pub(super) fn correct(before: &Track, after: &mut Track) {
    let mut laps = std::mem::take(&mut after.laps);
    for (index, line) in after.lines.iter().enumerate().filter(|(_, line)| line.is_changed) {
        if laps.iter().all(|lap| lap.line != index) {
            continue;
        }
        let timelines = [Timeline::of(before, index), Timeline::of(after, index)];
        laps.retain_mut(|lap| {
            if lap.line != index {
                return true;
            }
            let (old, new) = (lap.totals.period(), lap.totals.period().within(line.kept));
            let is_left = new == old || new.from_s < new.until_s;
            if is_left {
                let measured = [timelines[0].totals(old), timelines[1].totals(new)];
                let trimmed_to = (new != old).then_some(new);
                lap.totals =
                    corrected(lap.totals, measured, trimmed_to, before.has(Field::Odometer));
            }
            is_left
        });
    }
    after.laps = laps;
}

fn corrected(
    stored: Totals,
    [before, after]: [Totals; 2],
    trimmed_to: Option<Period>,
    has_odometer: bool,
) -> Totals {
    let mut totals = stored;
    let fall = |total: Total| {
        let fall = before[total]? - after[total].unwrap_or(0.0);
        (fall > LEAST_CHANGE).then_some(fall)
    };
    // Never below what the new points show: the device may not have counted the noise at all.
    for total in [Total::Distance, Total::Moving, Total::Climb, Total::Descent] {
        if let Some((old, fall)) = stored[total].zip(fall(total)) {
            let is_own_count = total == Total::Distance && has_odometer;
            let least = if is_own_count { 0.0 } else { after[total].unwrap_or(0.0) };
            totals[total] = Some((old - fall).max(least).min(old));
        }
    }
    if fall(Total::TopSpeed).is_some() {
        let new = after[Total::TopSpeed].unwrap_or(0.0);
        totals[Total::TopSpeed] = stored[Total::TopSpeed].map(|old| old.min(new));
    }
    let heights = [Total::Lowest, Total::Highest, Total::MeanElevation];
    for total in heights.into_iter().chain(Total::PLACES.into_iter().flatten()) {
        if stored[total].is_some() && before[total] != after[total] {
            totals[total] = after[total];
        }
    }
    if let Some(period) = trimmed_to {
        trim(&mut totals, [before, after], period);
    }
    let share = |total: Total| {
        let old = stored[total].filter(|&old| old > 0.0);
        old.zip(totals[total]).map_or(1.0, |(old, new)| new / old)
    };
    let speed_share = share(Total::Distance) / share(Total::Timer).max(f64::MIN_POSITIVE);
    totals[Total::MeanSpeed] = stored[Total::MeanSpeed].map(|speed| speed * speed_share);
    totals
}

fn trim(totals: &mut Totals, [before, after]: [Totals; 2], period: Period) {
    let recorded_s = before[Total::Timer].filter(|&seconds| seconds > 0.0);
    let share = recorded_s.map_or(1.0, |old| (after[Total::Timer].unwrap_or(0.0) / old).min(1.0));
    let elapsed_s = Some(period.until_s - period.from_s).filter(|seconds| seconds.is_finite());
    totals[Total::Start] = totals[Total::Start].map(|_| period.from_s);
    totals[Total::Elapsed] = elapsed_s.or(totals[Total::Elapsed]);
    totals[Total::Timer] =
        totals[Total::Timer].map(|old| elapsed_s.unwrap_or(old).min(old * share));
    totals[Total::Calories] = totals[Total::Calories].map(|old| old * share);
    for total in [
        Total::MeanHeartRate,
        Total::MaxHeartRate,
        Total::MeanCadence,
        Total::MaxCadence,
        Total::MeanPower,
        Total::MaxPower,
    ] {
        if totals[total].is_some() && before[total].is_some() {
            totals[total] = after[total];
        }
    }
}
