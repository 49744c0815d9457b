//! Times as seconds since 1970, to and from their ISO 8601 form.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub(crate) const DAY_S: f64 = 86_400.0;
/// Later digits of a second are finer than any clock, and are passed over.
const NANOSECOND_DIGITS: usize = 9;

/// Years 1 to 9998, which every reader of GPX can take.
const VALID_SECONDS: std::ops::Range<f64> = -62_135_596_800.0..253_370_764_800.0;

pub(crate) fn valid(seconds: f64) -> Option<f64> {
    VALID_SECONDS.contains(&seconds).then_some(seconds)
}

/// The moment of a date and a time of day in UTC.
pub(crate) fn from_civil([year, month, day]: [u32; 3], seconds_of_day: f64) -> Option<f64> {
    let (year, month, day) = (year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    let midnight = DateTime::new(year, month, day, 0, 0, 0, 0).ok()?;
    valid(Offset::UTC.to_timestamp(midnight).ok()?.as_second() as f64 + seconds_of_day)
}

/// Reads exactly what XML Schema calls a dateTime. A time with no zone is taken as UTC.
pub(crate) fn parse_strict(text: &str) -> Option<f64> {
    let (head, mut rest) = text.as_bytes().split_at_checked("2025-06-14T08:15:00".len())?;
    if [head[4], head[7], head[10], head[13], head[16]] != *b"--T::" {
        return None;
    }
    let date = [number(&head[..4])?, below(13, &head[5..7])?, below(32, &head[8..10])?];
    let clock = [below(24, &head[11..13])?, below(60, &head[14..16])?, below(60, &head[17..])?];
    let mut seconds = f64::from(clock[0] * 3600 + clock[1] * 60 + clock[2]);
    if let [b'.', fraction @ ..] = rest {
        let count = fraction.iter().take_while(|c| c.is_ascii_digit()).count();
        if count == 0 {
            return None;
        }
        let digits = &fraction[..count.min(NANOSECOND_DIGITS)];
        seconds += f64::from(number(digits)?) / 10_f64.powi(digits.len() as i32);
        rest = &fraction[count..];
    }
    from_civil(date, seconds - zone_offset_s(rest)?)
}

fn zone_offset_s(zone: &[u8]) -> Option<f64> {
    match zone {
        [] | [b'Z'] => Some(0.0),
        [sign @ (b'+' | b'-'), _, _, b':', _, _] => {
            let offset_s = f64::from(below(15, &zone[1..3])? * 3600 + below(60, &zone[4..])? * 60);
            Some(if *sign == b'+' { offset_s } else { -offset_s })
        }
        _ => None,
    }
}

fn number(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum, &digit| Some(sum * 10 + char::from(digit).to_digit(10)?))
}

fn below(limit: u32, digits: &[u8]) -> Option<u32> {
    number(digits).filter(|&value| value < limit)
}

/// UTC, to the microsecond, which is as fine as an `f64` holds today's times.
pub(crate) fn format(seconds: f64) -> String {
    let microseconds =
        seconds.floor() as i64 * 1_000_000 + ((seconds - seconds.floor()) * 1e6).round() as i64;
    Timestamp::from_microsecond(microseconds).map(|time| time.to_string()).unwrap_or_default()
}

/// `2025-06-14`, in UTC.
pub(crate) fn date(seconds: f64) -> String {
    format(seconds).chars().take(10).collect()
}

/// `08:15:00`, in UTC.
pub(crate) fn clock(seconds: f64) -> String {
    format(seconds).chars().skip(11).take(8).collect()
}
