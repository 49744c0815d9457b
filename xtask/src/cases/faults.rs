//! Adds false fixes, and the harmless things that look like them: gaps, and a clock that pauses.

use fastrand::Rng;

use super::moment::Moment;
use crate::plane::{Draw, Xy};

pub(super) fn add(timeline: &mut [Moment], rng: &mut Rng) {
    if rng.chance(0.4) {
        for _ in 0..rng.usize(1..5) {
            add_false_fixes(timeline, rng);
        }
    }
    if rng.chance(0.02) {
        // A logger whose clock pauses with it is often woken only when the trip is over.
        let (by, seconds) = (rng.offset(1.0) * rng.scale(300.0, 20_000.0), rng.scale(3.0, 60.0));
        for moment in timeline.iter_mut().rev().take(seconds as usize) {
            moment.truth.xy = moment.truth.xy + by;
        }
    }
    if rng.chance(0.3) {
        for _ in 0..rng.usize(1..4) {
            let (seconds, is_paused) = (rng.scale(5.0, 900.0), rng.chance(0.1));
            let end = rng.usize(..timeline.len());
            let start = end.saturating_sub(seconds as usize);
            for moment in &mut timeline[start..end] {
                (moment.has_fix, moment.is_paused) = (false, is_paused);
            }
        }
    }
}

/// About this many seconds, anywhere.
fn somewhere<'a>(timeline: &'a mut [Moment], seconds: f64, rng: &mut Rng) -> &'a mut [Moment] {
    let seconds = (seconds as usize).clamp(1, timeline.len());
    let start = rng.usize(..=timeline.len() - seconds);
    &mut timeline[start..start + seconds]
}

fn add_false_fixes(timeline: &mut [Moment], rng: &mut Rng) {
    let count = timeline.len();
    match rng.usize(..100) {
        ..45 => {
            let by = rng.offset(1.0) * rng.scale(12.0, 3000.0);
            let seconds =
                if rng.chance(0.7) { rng.between(1.0, 5.0) } else { rng.scale(5.0, 90.0) };
            shift(somewhere(timeline, seconds, rng), |_| by);
        }
        45..55 => {
            // Dead reckoning veers off, and snaps back.
            let (velocity, seconds) =
                (rng.offset(1.0) * rng.scale(1.0, 15.0), rng.scale(10.0, 120.0));
            shift(somewhere(timeline, seconds, rng), |second| velocity * second);
        }
        55..63 => runaway(somewhere(timeline, rng.scale(20.0, 200.0), rng), rng),
        63..78 => {
            let (by, seconds) = (rng.offset(1.0) * rng.scale(50.0, 20_000.0), rng.scale(1.0, 30.0));
            shift(&mut timeline[..count.min(seconds as usize)], |_| by);
        }
        78..83 => {
            let by = rng.offset(1.0) * rng.scale(50.0, 20_000.0);
            shift(&mut timeline[count.saturating_sub(rng.usize(1..3))..], |_| by);
        }
        83..88 => {
            let frozen = somewhere(timeline, rng.scale(10.0, 200.0), rng);
            let place = frozen[0].recorded();
            frozen.iter_mut().for_each(|moment| moment.record_at(place));
        }
        88..93 => {
            // A mast, or a second device, keeps turning up.
            let place =
                timeline[rng.usize(..count)].truth.xy + rng.offset(1.0) * rng.scale(200.0, 3000.0);
            let share = rng.scale(0.01, 0.4);
            for moment in timeline {
                if rng.chance(share) {
                    moment.record_at(place + rng.offset(2.0));
                }
            }
        }
        _ => spoof(timeline, rng),
    }
}

fn shift(moments: &mut [Moment], by: impl Fn(f64) -> Xy) {
    for (second, moment) in moments.iter_mut().enumerate() {
        moment.error = moment.error + by(second as f64);
    }
}

/// The fixes speed away. Then they come back as fast, or the receiver loses them.
fn runaway(moments: &mut [Moment], rng: &mut Rng) {
    let (velocity, count) = (rng.offset(1.0) * rng.scale(15.0, 120.0), moments.len() as f64);
    let turn = count * rng.between(0.3, 0.7);
    let away_s =
        |second: f64| if second < turn { second } else { turn * (count - second) / (count - turn) };
    shift(moments, |second| velocity * (away_s(second).powi(2) / (away_s(second) + 10.0)));
    if rng.chance(0.7) {
        moments[turn as usize..].iter_mut().for_each(|moment| moment.has_fix = false);
    }
}

/// Far away, the fixes stand, circle or hop about.
fn spoof(timeline: &mut [Moment], rng: &mut Rng) {
    let count = timeline.len();
    let seconds = (count as f64 * rng.between(0.02, 0.8)) as usize;
    let start = [0, count - seconds, rng.usize(..=count - seconds)][rng.usize(..3)];
    let (place, style) = (rng.offset(1.0) * rng.scale(15e3, 900e3), rng.usize(..3));
    for (second, moment) in timeline[start..start + seconds].iter_mut().enumerate() {
        let (sin, cos) = (second as f64 / 12.0).sin_cos();
        let offset = match style {
            0 => rng.offset(4.0) * rng.f64(),
            1 => Xy { x: cos, y: sin } * 300.0,
            _ => rng.offset(9000.0) * rng.f64(),
        };
        moment.record_at(place + offset);
    }
}
