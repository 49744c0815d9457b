//! Sensor values as Garmin's XML schemas take them: whole, and within a byte.

use std::ops::RangeInclusive;

const HEART_RATES_BPM: RangeInclusive<f64> = 1.0..=255.0;
const CADENCES_RPM: RangeInclusive<f64> = 0.0..=254.0;

pub(crate) fn heart_rate(bpm: Option<f64>) -> Option<f64> {
    bpm.map(f64::round).filter(|bpm| HEART_RATES_BPM.contains(bpm))
}

pub(crate) fn cadence(rpm: Option<f64>) -> Option<f64> {
    rpm.map(f64::round).filter(|rpm| CADENCES_RPM.contains(rpm))
}
