//! Times as seconds since 1970, to and from their ISO 8601 form.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

pub(crate) const DAY_S: f64 = 86_400.0;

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
    let (head, mut rest) = text.as_bytes().split_at_checked(19)?;
    if [head[4], head[7], head[10], head[13], head[16]] != *b"--T::" {
        return None;
    }
    let number = |digits: &[u8]| {
        digits
            .iter()
            .try_fold(0, |sum, c| c.is_ascii_digit().then(|| sum * 10 + u32::from(c - b'0')))
    };
    let two = |digits: &[u8], limit: u32| number(&digits[..2]).filter(|&value| value < limit);
    let clock = two(&head[11..], 24)? * 3600 + two(&head[14..], 60)? * 60 + two(&head[17..], 60)?;
    let mut seconds = f64::from(clock);
    if let [b'.', fraction @ ..] = rest {
        let count = fraction.iter().position(|c| !c.is_ascii_digit()).unwrap_or(fraction.len());
        let digits = Some(&fraction[..count.min(9)]).filter(|digits| !digits.is_empty())?;
        seconds += f64::from(number(digits)?) / 10_f64.powi(digits.len() as i32);
        rest = &fraction[count..];
    }
    match rest {
        [] | [b'Z'] => {}
        [sign @ (b'+' | b'-'), _, _, b':', _, _] => {
            let offset = f64::from(two(&rest[1..], 15)? * 3600 + two(&rest[4..], 60)? * 60);
            seconds += if *sign == b'+' { -offset } else { offset };
        }
        _ => return None,
    }
    from_civil([number(&head[..4])?, two(&head[5..], 13)?, two(&head[8..], 32)?], seconds)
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
