//! Heart rate that a strap stored by itself, as it does under water, and handed over afterwards.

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

/// Times and rates, in order.
pub(super) struct Beats(Vec<(f64, f64)>);

impl Beats {
    pub(super) fn of<'a>(messages: impl Iterator<Item = &'a Message<'a>>) -> Self {
        let (mut beats, mut clock, mut clock_zero_s) = (Vec::new(), 0, None);
        for message in messages.filter(|message| message.number() == HR) {
            let mut ticks: Vec<_> = message.values(CLOCK).flatten().collect();
            if ticks.is_empty() {
                let mut last = clock;
                let mut unfold = |short: i64| {
                    last += (short - last) & 0xfff;
                    last
                };
                ticks.extend(twelve_bits(message.bytes(SHORT_CLOCK)).map(&mut unfold));
            }
            // A message with a time ties the strap's clock to it.
            if let Some((time, &tick)) = TIME.get(message).zip(ticks.first()) {
                let fraction_s = message.get(FRACTION).unwrap_or(0) as f64 / FRACTIONS_PER_S;
                clock_zero_s = Some(time + fraction_s - tick as f64 / CLOCK_TICKS_PER_S);
            }
            for (&tick, bpm) in ticks.iter().zip(message.values(BPM)) {
                let Some(bpm) = bpm else { continue };
                clock = tick;
                let time = clock_zero_s.map(|zero_s| zero_s + tick as f64 / CLOCK_TICKS_PER_S);
                beats.extend(time.filter(|_| bpm > 0).map(|time| (time, bpm as f64)));
            }
        }
        beats.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(beats)
    }

    /// The rate at the last beat up to `time`, or at one just after it.
    pub(super) fn at(&self, time: f64) -> Option<f64> {
        let next = self.0.partition_point(|beat| beat.0 <= time);
        let last = self.0[..next].last().filter(|beat| time - beat.0 <= HOLDS_FOR_S);
        Some(last.or(self.0.get(next).filter(|beat| beat.0 - time < 1.0))?.1)
    }
}

fn twelve_bits(bytes: &[u8]) -> impl Iterator<Item = i64> {
    (0..bytes.len() * 2 / 3).map(|nth| {
        let pair = u16::from_le_bytes([bytes[nth * 3 / 2], bytes[nth * 3 / 2 + 1]]);
        i64::from(pair >> (nth % 2 * 4) & 0xfff)
    })
}
