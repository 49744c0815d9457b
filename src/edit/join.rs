//! Joins recordings into one, in time order.

use super::{points_after_gaps, split, trims_outside};
use crate::clean::{self, KeepSamples};
use crate::control::Control;
use crate::formats::{self, Loaded, OutputFormat, ReadOptions, WriteOptions};
use crate::track::{Field, Lap, LapKind, Line, Period, Source, Timeline, Track, Unplaced};
use crate::words::{self, count};

/// Another recording can fill a silence of this length or more.
const FILLABLE_GAP_S: f64 = 60.0;

/// Each file comes with its name.
pub(crate) fn join_files(files: Vec<(String, Loaded)>) -> Result<Loaded, String> {
    let format = files.first().ok_or("no input holds a track")?.1.format;
    let of_file = |(name, file): &(String, Loaded)| {
        Vec::from_iter(file.warnings.iter().map(|w| format!("in {name}, {w}")))
    };
    let warnings: Vec<_> = files.iter().flat_map(of_file).collect();
    let (track, notes) = join(files.into_iter().map(|(name, file)| (name, file.track)).collect())?;
    Ok(Loaded { track, warnings: [warnings, notes].concat(), format })
}

/// Also returns what the user should know.
pub(super) fn join(mut recordings: Vec<(String, Track)>) -> Result<(Track, Vec<String>), String> {
    if recordings.iter().any(|(_, track)| track.space != recordings[0].1.space) {
        return Err("a planar track cannot be joined with one on Earth".into());
    }
    let mut notes = Vec::new();
    if recordings.iter().all(|(_, track)| times(track).next().is_some()) {
        recordings = in_pieces(recordings);
        recordings.sort_by_cached_key(|(_, track)| {
            times(track).next().map(|(_, time)| (time * 1e3) as i64)
        });
        remove_overlaps(&mut recordings, &mut notes);
    } else {
        notes.push("not every recording has times, so they are joined in the order given".into());
    }
    let tracks: Vec<_> = recordings.into_iter().map(|recording| recording.1).collect();
    let mut joined = in_one_gpx(&tracks).unwrap_or_else(|| side_by_side(&tracks));
    // Both ways put all routes first.
    let in_routes = |track: &Track| {
        track
            .segments
            .iter()
            .filter(|s| track.lines[s.line].is_route)
            .map(|s| s.points.len())
            .sum::<usize>()
    };
    let mut seam = in_routes(&joined);
    for track in &tracks {
        seam += track.point_count() - in_routes(track);
        continue_line(&mut joined, seam);
    }
    joined.is_edited = true;
    Ok((joined, notes))
}

fn times(track: &Track) -> impl DoubleEndedIterator<Item = (usize, f64)> {
    (0..track.point_count()).filter_map(|index| Some((index, track.time(index)?)))
}

/// Cuts each recording at the gaps that another one fills, and where it goes back in time.
fn in_pieces(recordings: Vec<(String, Track)>) -> Vec<(String, Track)> {
    let mut all_times: Vec<_> =
        recordings.iter().flat_map(|(_, track)| times(track)).map(|point| point.1).collect();
    all_times.sort_by(f64::total_cmp);
    let pieces = |(name, track): (String, Track)| {
        let is_filled = |&after: &usize| {
            let (Some(from), Some(to)) =
                ((0..after).rev().find_map(|at| track.time(at)), track.time(after))
            else {
                return false;
            };
            to < from
                || all_times
                    .get(all_times.partition_point(|&time| time <= from))
                    .is_some_and(|&next| next < to)
        };
        let splits =
            points_after_gaps(&track, FILLABLE_GAP_S).into_iter().filter(is_filled).collect();
        split(track, &splits).into_iter().map(move |piece| (name.clone(), piece))
    };
    recordings.into_iter().flat_map(pieces).collect()
}

/// Nobody is in two places at once, so where recordings overlap, the earlier one counts.
fn remove_overlaps(recordings: &mut [(String, Track)], notes: &mut Vec<String>) {
    let mut latest = f64::NEG_INFINITY;
    for (name, track) in recordings {
        let overlap: Vec<_> = times(track).take_while(|point| point.1 <= latest).collect();
        latest = times(track).next_back().map_or(latest, |last| latest.max(last.1));
        if let Some((first, last)) = overlap.first().zip(overlap.last()) {
            let (lasting, points) =
                (words::duration(last.1 - first.1), count(overlap.len(), "point"));
            notes.push(format!("{name} overlaps the recording before it by {lasting}; there, {points} of it are left out"));
            let trims = trims_outside(track, overlap.iter().map(|point| point.0).collect());
            *track = clean::apply(track, &trims, KeepSamples::None);
        }
    }
}

/// GPX files read end to end keep all their extensions. `None` if one is no GPX file.
fn in_one_gpx(tracks: &[Track]) -> Option<Track> {
    let reread = |tracks: &[Track]| {
        let (mut text, control) = (Vec::new(), Control::default());
        for track in tracks {
            track.source.as_deref().filter(|source| matches!(source, Source::Gpx(_)))?;
            formats::write(track, OutputFormat::Gpx, &WriteOptions::default(), &mut text, &control)
                .ok()?;
        }
        Some(formats::read(text, "", &ReadOptions::default(), &control).ok()?.track)
    };
    let all = reread(tracks)?;
    // Written once more, its routes come before its tracks.
    if all.lines.iter().any(|line| line.is_route) { reread(&[all]) } else { Some(all) }
}

fn side_by_side(tracks: &[Track]) -> Track {
    let mut all = Track::default();
    let has_laps = tracks.iter().any(|track| track.laps.iter().any(|lap| lap.kind == LapKind::Lap));
    for track in tracks {
        all.space = track.space;
        all.waypoints.extend(track.waypoints.iter().cloned());
        all.extras.extend(&track.extras);
    }
    for (is_route, track) in [true, false]
        .into_iter()
        .flat_map(|is_route| tracks.iter().map(move |track| (is_route, track)))
    {
        let is_due =
            |(_, line): &(usize, &Line)| line.is_route == is_route && !line.is_trimmed_away();
        for (own, old) in track.lines.iter().enumerate().filter(is_due) {
            let line = all.lines.len();
            all.lines.push(Line { kept: Period::default(), origin: line, ..old.clone() });
            for segment in track.segments_of_line(own).iter().filter(|s| !s.points.is_empty()) {
                all.start_segment(line);
                all.extend_from(track, segment.points.clone());
            }
            let unplaced = track.unplaced.iter().filter(|unplaced| unplaced.line == own);
            all.unplaced.extend(unplaced.map(|unplaced| Unplaced { line, ..unplaced.clone() }));
            let laps = all.laps.len();
            all.laps
                .extend(track.laps_of(own, LapKind::Lap).map(|lap| Lap { line, ..lap.clone() }));
            if has_laps && all.laps.len() == laps {
                let totals = Timeline::of(track, own).totals(Period::default());
                all.laps.push(Lap { kind: LapKind::Lap, line, totals, is_rest: false, origin: 0 });
            }
        }
    }
    all
}

/// Makes the line that starts at a point go on from the one before it, if it is the same sport.
fn continue_line(track: &mut Track, seam: usize) {
    if seam == 0 || seam >= track.point_count() {
        return;
    }
    let (early, late) = (track.segment_of(seam - 1).line, track.segment_of(seam).line);
    let (a, b) = (&track.lines[early], &track.lines[late]);
    let is_other_sport = a
        .activity
        .as_ref()
        .zip(b.activity.as_ref())
        .is_some_and(|(a, b)| !a.eq_ignore_ascii_case(b));
    if late != early + 1 || a.is_route || b.is_route || is_other_sport {
        return;
    }
    let reading = |index: usize| track.value(Field::Odometer, index);
    let (last, first) = (
        track.points_of_line(early).rev().find_map(reading),
        track.points_of_line(late).find_map(reading),
    );
    let ahead = last.zip(first).map_or(0.0, |(last, first)| last - first);
    for index in track.points_of_line(late) {
        if let Some(reading) = track.value(Field::Odometer, index) {
            track.change_value(Field::Odometer, index, reading + ahead);
        }
    }
    for unplaced in track.unplaced.iter_mut().filter(|unplaced| unplaced.line == late) {
        unplaced.sample.set(Field::Odometer, None);
    }
    let gone = track.lines.remove(late);
    let line = &mut track.lines[early];
    (line.activity, line.is_changed) = (line.activity.take().or(gone.activity), true);
    let of_segments = track.segments.iter_mut().map(|segment| &mut segment.line);
    let of_laps = track.laps.iter_mut().map(|lap| &mut lap.line);
    for line in of_segments.chain(of_laps).chain(track.unplaced.iter_mut().map(|u| &mut u.line)) {
        *line -= usize::from(*line >= late);
    }
}
