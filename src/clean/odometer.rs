//! Makes a cumulative distance field agree with the cleaned track.
//!
//! Sites such as Strava prefer that field to the positions, so it would bring the noise back.

use crate::track::{Field, Segment, Track};

/// Metres, kilometres and miles.
const UNITS_M: [f64; 3] = [1.0, 1000.0, 1609.344];

pub(super) fn correct(original: &Track, cleaned: &mut Track) {
    if !original.has(Field::Odometer) {
        return;
    }
    // The last reading so far, as it was and as it is now.
    let mut carried: Option<(f64, f64)> = None;
    let as_read: Vec<_> = cleaned.segments_as_read().map(<[_]>::to_vec).collect();
    for (old, parts) in original.segments.iter().zip(as_read) {
        let readings: Vec<f64> =
            old.points.clone().filter_map(|i| original.value(Field::Odometer, i)).collect();
        let (Some(&first), Some(&last)) = (readings.first(), readings.last()) else { continue };
        // Some apps write the length of each step under the same name.
        let falls = readings.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let rises = readings.windows(2).filter(|pair| pair[1] > pair[0]).count();
        if falls * 10 > rises || (last <= first && carried.is_none()) {
            continue;
        }
        let unit_m =
            unit_m(last - first, [(original, std::slice::from_ref(old)), (cleaned, &parts)]);
        let mut reading = carried.filter(|(was, _)| first >= *was).map_or(first, |(_, now)| now);
        for (index, start) in
            parts.iter().flat_map(|part| part.points.clone().map(|i| (i, part.points.start)))
        {
            let previous = cleaned.positions[index.saturating_sub(1).max(start)];
            reading += cleaned.space.distance_m(previous, cleaned.positions[index]) / unit_m;
            if cleaned.value(Field::Odometer, index).is_some() {
                cleaned.set_value(Field::Odometer, index, reading);
            }
        }
        carried = Some((last, reading));
        cleaned.odometer_corrected = true;
    }
}

/// The unit in which `count` comes nearest to the segment's length, before or after cleaning.
fn unit_m(count: f64, versions: [(&Track, &[Segment]); 2]) -> f64 {
    let lengths_m = versions.map(|(track, parts)| -> f64 {
        parts.iter().map(|part| track.space.length_m(&track.positions[part.points.clone()])).sum()
    });
    // Within the two lengths any value fits, and the first unit that fits wins.
    let misfit = |unit_m: &f64| {
        let (ratio_before, ratio_after) =
            (count * unit_m / lengths_m[0], count * unit_m / lengths_m[1]);
        (ratio_before / 1.25).max(0.8 / ratio_after).max(1.0)
    };
    UNITS_M.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(1.0)
}
