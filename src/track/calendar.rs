//! Whether a recording's dates can be true.

use super::time::DAY_S;
use super::{Field, Track, time};

/// GPS counts weeks in ten bits, so old receivers fall back by this much every 19.6 years.
const ROLLOVER_S: f64 = 1024.0 * 7.0 * DAY_S;
/// A file is written within this long of the recording, if its time is to say anything of it.
const SOON_AFTER_S: f64 = 366.0 * DAY_S;
/// Two clocks that are both about right, in any time zones, differ by less than this.
const CLOCKS_DIFFER_S: f64 = 2.0 * DAY_S;
/// 1995, when GPS became fully operational, and 1980, when its clock began.
const FIRST_PLAUSIBLE_S: f64 = 788_918_400.0;
const GPS_EPOCH_S: f64 = 315_964_800.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WrongDates {
    /// What would mend them, if that can be told.
    pub shift_s: Option<f64>,
    pub warning: String,
}

impl Track {
    pub(crate) fn wrong_dates(&self) -> Option<WrongDates> {
        self.wrong_dates_at(jiff::Timestamp::now().as_second() as f64)
    }

    fn wrong_dates_at(&self, now: f64) -> Option<WrongDates> {
        // The middle point, since single wrong times are another fault.
        let count = self.point_count();
        let middle = self.values(Field::Time, count / 2..count).next()?;
        let is_plausible = |time: f64| (FIRST_PLAUSIBLE_S..now + CLOCKS_DIFFER_S).contains(&time);
        let written = self.written_at.filter(|&time| is_plausible(time));
        let rollovers = match written {
            Some(written) if is_plausible(middle) => {
                let lag_s = written - middle - ROLLOVER_S;
                (-CLOCKS_DIFFER_S..SOON_AFTER_S).contains(&lag_s).then_some(1.0)?
            }
            _ if is_plausible(middle) => return None,
            _ => ((written.unwrap_or(now) + CLOCKS_DIFFER_S - middle) / ROLLOVER_S).floor(),
        };
        let mut warning = format!("the points are dated {}", time::date(middle));
        let shift_s = if middle >= GPS_EPOCH_S + DAY_S {
            let weeks = (1024.0 * rollovers).abs();
            warning += &format!(", which looks like a GPS week rollover of {weeks} weeks");
            Some(rollovers * ROLLOVER_S)
        } else {
            warning += ", so the clock was never set";
            written.map(|written| ((written - middle) / DAY_S).round() * DAY_S)
        };
        if let Some(shift_s) = shift_s {
            let (days, mended) = (shift_s / DAY_S, time::date(middle + shift_s));
            warning += &format!("; a shift of {days:+}d would date them {mended}");
        }
        Some(WrongDates { shift_s, warning })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::track::Sample;

    #[test]
    fn a_rollover_or_an_implausible_year_is_told_with_its_shift() {
        let day = |text: &str| time::parse_strict(&format!("{text}T10:00:00Z")).unwrap();
        for (dated, written, expected) in [
            ("2005-09-15", Some("2025-05-01"), Some("+7168d would date them 2025-05-01")),
            ("2005-09-15", Some("2025-05-20"), Some("+7168d would date them 2025-05-01")),
            ("1986-01-30", None, Some("2048 weeks; a shift of +14336d would date them 2025-05-01")),
            ("2044-12-15", None, Some("-7168d would date them 2025-05-01")),
            ("1970-01-01", Some("2025-05-01"), Some("never set; a shift of +20209d")),
            ("1970-01-01", None, Some("never set")),
            ("2005-09-15", None, None),
            ("2005-09-15", Some("2015-01-01"), None),
            ("2025-05-01", Some("2025-05-01"), None),
        ] {
            let (mut track, mut sample) = (Track::default(), Sample::at([8.0, 47.0]));
            sample.set(Field::Time, Some(day(dated)));
            track.push(&sample);
            track.written_at = written.map(day);
            let warning = track.wrong_dates_at(day("2026-01-01")).map(|wrong| wrong.warning);
            assert_eq!(warning.is_some(), expected.is_some(), "{dated}");
            assert!(
                warning.clone().unwrap_or_default().contains(expected.unwrap_or("")),
                "{warning:?}"
            );
        }
    }
}
