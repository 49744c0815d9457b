//! The error of a SnapperGPS logger: its fixes minus those of a survey receiver beside it.

use std::collections::HashMap;

use anyhow::{Context, Result};
use serde_json::Value;
use trackstill::Track;

use super::second::{Second, Stretch, clock_s};
use crate::plane::Chart;

const DAY_S: u64 = 86_400;

/// `reference` is a JSON list of positions, each with a time of day.
pub(super) fn of(track: &Track, reference: &[u8]) -> Result<Stretch> {
    let entries: Vec<Value> = serde_json::from_slice(reference)?;
    let true_places: HashMap<_, _> =
        entries.iter().map(true_place).collect::<Option<_>>().context("a broken reference")?;
    let error = |point: trackstill::Point| {
        let place = true_places.get(&(clock_s(&point)? as u64 % DAY_S))?;
        Some(Second {
            xy: Chart::around(*place).xy([point.longitude, point.latitude]),
            elevation_m: f64::NAN,
            heart_rate_bpm: f64::NAN,
            cadence_rpm: f64::NAN,
            is_logged: true,
        })
    };
    Ok(track.segment_points().flatten().filter_map(error).collect())
}

/// The second of the day, and the position.
fn true_place(entry: &Value) -> Option<(u64, [f64; 2])> {
    let mut parts = entry["time"].as_str()?.split(':');
    let second = parts.try_fold(0, |sum, part| Some(60 * sum + part.parse::<u64>().ok()?))?;
    Some((second, [entry["longitude"].as_f64()?, entry["latitude"].as_f64()?]))
}
