//! Heart rate that a strap stored by itself, as it does under water, and handed over afterwards.

use super::frames::File;
use super::message::Message;
use super::profile::{HR, TIME};

const FRACTION: u8 = 0;
const BPM: u8 = 6;
/// The strap's own clock at each beat, whole or as its last twelve bits.
const CLOCK: u8 = 9;
const SHORT_CLOCK: u8 = 10;
const CLOCK_TICKS_PER_S: f64 = 1024.0;
const FRACTIONS_PER_S: f64 = 32_768.0;
/// A beat says nothing of a record that comes later than this.
const HOLDS_FOR_S: f64 = 5.0;
/// Nor of one that comes this much earlier.
const REACHES_BACK_S: f64 = 1.0;
const TWELVE_BITS: u16 = 0xfff;

struct Beat {
    time: f64,
    bpm: f64,
}

/// In time order.
pub(super) struct Beats(Vec<Beat>);

impl Beats {
    pub(super) fn of(files: &[File]) -> Self {
        let mut beats = Vec::new();
        let mut last_tick = 0;
        let mut clock_zero_s = None;
        for message in files.iter().flat_map(|file| file.messages_of(HR)) {
            let ticks = ticks(message, last_tick);
            // A message with a time ties the strap's clock to it.
            if let Some(time) = TIME.get(message)
                && let Some(&tick) = ticks.first()
            {
                let fraction_s = message.get(FRACTION).unwrap_or(0) as f64 / FRACTIONS_PER_S;
                clock_zero_s = Some(time + fraction_s - in_seconds(tick));
            }
            for (tick, bpm) in ticks.into_iter().zip(message.values(BPM)) {
                let Some(bpm) = bpm else { continue };
                last_tick = tick;
                if let Some(zero_s) = clock_zero_s
                    && bpm > 0
                {
                    beats.push(Beat { time: zero_s + in_seconds(tick), bpm: bpm as f64 });
                }
            }
        }
        beats.sort_by(|a, b| a.time.total_cmp(&b.time));
        Self(beats)
    }

    /// The rate at the last beat up to `time`, or at one just after it.
    pub(super) fn at(&self, time: f64) -> Option<f64> {
        let (earlier, later) = self.0.split_at(self.0.partition_point(|beat| beat.time <= time));
        let last = earlier.last().filter(|beat| time - beat.time <= HOLDS_FOR_S);
        let next = later.first().filter(|beat| beat.time - time < REACHES_BACK_S);
        Some(last.or(next)?.bpm)
    }
}

fn in_seconds(ticks: i64) -> f64 {
    ticks as f64 / CLOCK_TICKS_PER_S
}

/// The strap's clock at each of a message's beats. Short readings count on from `last`.
fn ticks(message: &Message, mut last: i64) -> Vec<i64> {
    let mut ticks: Vec<_> = message.values(CLOCK).into_iter().flatten().collect();
    if ticks.is_empty() {
        for short in twelve_bit_numbers(message.bytes(SHORT_CLOCK)) {
            last += (short - last) & i64::from(TWELVE_BITS);
            ticks.push(last);
        }
    }
    ticks
}

/// Two are packed into every three bytes, from the lowest bit on.
fn twelve_bit_numbers(bytes: &[u8]) -> impl Iterator<Item = i64> {
    (0..bytes.len() * 8 / 12).map(|nth| {
        let first_bit = 12 * nth;
        let pair = u16::from_le_bytes([bytes[first_bit / 8], bytes[first_bit / 8 + 1]]);
        i64::from((pair >> (first_bit % 8)) & TWELVE_BITS)
    })
}
