//! NMEA 0183 logs: one point for each moment with a valid GGA, GNS, RMC or GLL sentence.

use super::builder::{MAX_POINTS, Oddity, too_many_points};
use super::{Builder, Fault, dates, text};
use crate::track::time::DAY_S;
use crate::track::{Field, KNOT_M_PER_S, Sample, time};

/// Moments that follow within this of each other are of one session, and share its date.
const SESSION_GAP_S: f64 = 600.0;
const BAD_SENTENCE: Oddity = Oddity::of("damaged sentence", "skipped");

pub(super) fn is_nmea(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(4096)];
    let is_sentence = |w: &[u8]| {
        w[0] == b'$'
            && (matches!(w[1], b'G' | b'B') || matches!(&w[3..6], b"RMC" | b"GGA" | b"GLL"))
            && w[1..6].iter().all(u8::is_ascii_uppercase)
            && w[6] == b','
    };
    start.windows(7).any(is_sentence)
}

struct Fix {
    /// Without its time. `None` for a moment with only a date.
    sample: Option<Sample>,
    is_valid: bool,
    seconds_of_day: Option<f64>,
    /// The start of the day, if a sentence of this moment gave the date.
    midnight: Option<f64>,
    offset: usize,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut fixes = collect(text, builder)?;
    // Converters that know nothing of the fix mark every sentence as invalid.
    if fixes.iter().any(|fix| fix.is_valid) {
        fixes.retain(|fix| fix.is_valid || fix.sample.is_none());
    } else if fixes.iter().any(|fix| fix.sample.is_some()) {
        builder.warn("no sentence reports a valid fix; the positions were read all the same");
    }
    add_with_dates(&fixes, builder)
}

fn collect(text: &str, builder: &mut Builder) -> Result<Vec<Fix>, Fault> {
    let mut fixes: Vec<Fix> = Vec::new();
    let has_checksums = text.contains('*');
    // Splitting at the dollar signs also copes with loggers that put their own text on each line.
    for sentence in text.split('$').skip(1) {
        let offset = text::offset_in(text, sentence);
        let sentence = sentence.lines().next().unwrap_or("").trim();
        let (body, checksum) =
            sentence.split_once('*').map_or((sentence, None), |(b, c)| (b, Some(c)));
        let fields: Vec<_> = body.split(',').map(str::trim).collect();
        let field = |index: usize| fields.get(index).copied().unwrap_or("");
        let kind = field(0).get(2..).filter(|_| !body.starts_with('P')).unwrap_or("");
        let (time_at, position_at, is_valid, field_count) = match kind {
            "GGA" => (1, 2, !matches!(field(6), "" | "0"), 11),
            "GNS" => (1, 2, field(6).contains(|mode| mode != 'N'), 10),
            "RMC" => (1, 3, field(2) == "A", 11),
            "GLL" => (5, 1, field(6) != "V", 5),
            "ZDA" => (1, 0, false, 5),
            _ => continue,
        };
        let is_last = text[offset..].trim_end().len() == sentence.len();
        let is_whole = match checksum {
            Some(sum) => {
                sum.get(..2).and_then(|s| u8::from_str_radix(s, 16).ok())
                    == Some(body.bytes().fold(0, |a, b| a ^ b))
            }
            None => fields.len() >= field_count && !(has_checksums && is_last),
        };
        let seconds_of_day = dates::packed_clock(field(time_at));
        if !is_whole {
            builder.note(BAD_SENTENCE, offset);
        } else if kind == "ZDA" {
            let midnight = date(field(4), field(3), field(2));
            fixes.push(Fix { sample: None, is_valid, seconds_of_day, midnight, offset });
        } else if is_valid || text::number(field(position_at)).is_some_and(|number| number != 0.0) {
            let latitude =
                text::degrees_and_minutes(field(position_at), field(position_at + 1), ["N", "S"]);
            let longitude = text::degrees_and_minutes(
                field(position_at + 2),
                field(position_at + 3),
                ["E", "W"],
            );
            let position = [longitude, latitude].map(|angle| angle.unwrap_or(f64::NAN));
            let add_values = |sample: &mut Sample| {
                for &(name, at, unit) in values_in(kind) {
                    let value = text::number(field(at)).map(|number| number * unit);
                    sample.set(name, sample.get(name).or(value));
                }
            };
            let midnight = dates::packed_day_first(field(9)).filter(|_| kind == "RMC");
            // A ZDA sentence may stand between two of one moment.
            let last = fixes.iter_mut().rev().take(2).find(|fix| fix.sample.is_some());
            match last.filter(|last| {
                seconds_of_day.is_some()
                    && last.seconds_of_day == seconds_of_day
                    && last.is_valid == is_valid
            }) {
                Some(last) => {
                    last.sample.iter_mut().for_each(add_values);
                    last.midnight = last.midnight.or(midnight);
                }
                None => {
                    let mut sample = Sample::at(position);
                    add_values(&mut sample);
                    fixes.push(Fix {
                        sample: Some(sample),
                        is_valid,
                        seconds_of_day,
                        midnight,
                        offset,
                    });
                }
            }
        }
        if fixes.len() > MAX_POINTS {
            return Err(too_many_points());
        }
    }
    Ok(fixes)
}

/// What a sentence gives beside the position: each value's place in it, and its unit.
fn values_in(kind: &str) -> &'static [(Field, usize, f64)] {
    match kind {
        "GGA" | "GNS" => {
            &[(Field::Satellites, 7, 1.0), (Field::Hdop, 8, 1.0), (Field::Elevation, 9, 1.0)]
        }
        "RMC" => &[(Field::Speed, 7, KNOT_M_PER_S)],
        _ => &[],
    }
}

/// A fix without a date takes the day that puts it nearest to a date in its own session, or
/// else to the last fix before it.
fn add_with_dates(fixes: &[Fix], builder: &mut Builder) -> Result<(), Fault> {
    let dated = |fix: &Fix| Some(fix.midnight? + fix.seconds_of_day?);
    let mut reference = fixes.iter().find_map(dated);
    if reference.is_none() && !fixes.is_empty() {
        builder.warn("the log has no RMC or ZDA sentence with a date, so its times were left out");
    }
    let is_same_session = |a: &Fix, b: &Fix| {
        let step_s = a.seconds_of_day.zip(b.seconds_of_day).map(|(a, b)| (b - a).rem_euclid(DAY_S));
        step_s.is_none_or(|step_s| step_s.min(DAY_S - step_s) <= SESSION_GAP_S)
    };
    for session in fixes.chunk_by(is_same_session) {
        reference = session.iter().find_map(dated).or(reference);
        for fix in session {
            let nearest =
                |clock: f64| reference.map(|near| clock + DAY_S * ((near - clock) / DAY_S).round());
            let time = dated(fix).or_else(|| fix.seconds_of_day.and_then(nearest));
            reference = time.or(reference);
            if let Some(mut sample) = fix.sample {
                sample.set(Field::Time, time);
                builder.push(&sample, fix.offset)?;
            }
        }
    }
    Ok(())
}

fn date(year: &str, month: &str, day: &str) -> Option<f64> {
    time::from_civil([year.parse().ok()?, month.parse().ok()?, day.parse().ok()?], 0.0)
}
