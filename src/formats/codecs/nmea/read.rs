//! Joins the sentences of each moment into a point, and gives it a date.

use super::sentence::Sentence;
use crate::formats::reading::{Builder, Oddity, limits};
use crate::formats::{Fault, text};
use crate::track::time::DAY_S;
use crate::track::{Field, Sample};

/// Moments that follow within this of each other are of one session, and share its date.
const SESSION_GAP_S: f64 = 600.0;
const BAD_SENTENCE: Oddity = Oddity::of("damaged sentence", "skipped");

struct Fix {
    /// Without its time. `None` for a moment with only a date.
    sample: Option<Sample>,
    is_valid: bool,
    seconds_of_day: Option<f64>,
    /// The start of the day, if a sentence of this moment gave the date.
    midnight: Option<f64>,
    offset: usize,
}

impl Fix {
    /// If its own sentences give both the date and the time of day.
    fn stated_time(&self) -> Option<f64> {
        Some(self.midnight? + self.seconds_of_day?)
    }

    fn is_in_session_with(&self, next: &Self) -> bool {
        let (Some(from_s), Some(to_s)) = (self.seconds_of_day, next.seconds_of_day) else {
            return true;
        };
        let step_s = (to_s - from_s).rem_euclid(DAY_S);
        step_s.min(DAY_S - step_s) <= SESSION_GAP_S
    }
}

pub(crate) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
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
    let mut fixes = Vec::new();
    let has_checksums = text.contains('*');
    // Splitting at the dollar signs also copes with loggers that put their own text on each line.
    for piece in text.split('$').skip(1) {
        let offset = text::offset_in(text, piece);
        let line = text::first_line(piece).trim();
        let Some(sentence) = Sentence::parse(line) else { continue };
        // In a log with checksums, a last sentence without one was cut short.
        let is_last = text[offset..].trim_end().len() == line.len();
        if sentence.is_whole(has_checksums && is_last) {
            add_sentence(&sentence, offset, &mut fixes);
        } else {
            builder.note(BAD_SENTENCE, offset);
        }
        limits::check_point_count(fixes.len())?;
    }
    Ok(fixes)
}

/// Starts a fix, or completes that of the same moment.
fn add_sentence(sentence: &Sentence, offset: usize, fixes: &mut Vec<Fix>) {
    let mut fix = Fix {
        sample: None,
        is_valid: sentence.is_valid(),
        seconds_of_day: sentence.seconds_of_day(),
        midnight: sentence.midnight(),
        offset,
    };
    if sentence.is_only_date() {
        fixes.push(fix);
        return;
    }
    let Some(sample) = sentence.sample() else { return };
    // A ZDA sentence may stand between two of one moment.
    let last = fixes.iter_mut().rev().take(2).find(|fix| fix.sample.is_some());
    if let Some(last) = last
        && let Some(known) = &mut last.sample
        && fix.seconds_of_day.is_some()
        && fix.seconds_of_day == last.seconds_of_day
        && fix.is_valid == last.is_valid
    {
        // The moment keeps its first position, even one that could not be read.
        let position = known.position;
        *known = known.or(&sample);
        known.position = position;
        last.midnight = last.midnight.or(fix.midnight);
    } else {
        fix.sample = Some(sample);
        fixes.push(fix);
    }
}

/// A fix without a date takes the day that puts it nearest to a date in its own session, or
/// else to the last fix before it.
fn add_with_dates(fixes: &[Fix], builder: &mut Builder) -> Result<(), Fault> {
    let mut reference = fixes.iter().find_map(Fix::stated_time);
    if reference.is_none() && !fixes.is_empty() {
        builder.warn("the log has no RMC or ZDA sentence with a date, so its times were left out");
    }
    for session in fixes.chunk_by(Fix::is_in_session_with) {
        reference = session.iter().find_map(Fix::stated_time).or(reference);
        for fix in session {
            let time = fix.stated_time().or_else(|| Some(nearest(fix.seconds_of_day?, reference?)));
            reference = time.or(reference);
            if let Some(mut sample) = fix.sample {
                sample.set(Field::Time, time);
                builder.push(&sample, fix.offset)?;
            }
        }
    }
    Ok(())
}

/// The moment with this time of day that is nearest to `reference_s`.
fn nearest(seconds_of_day: f64, reference_s: f64) -> f64 {
    seconds_of_day + DAY_S * ((reference_s - seconds_of_day) / DAY_S).round()
}
