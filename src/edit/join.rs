//! Joins recordings into one, in time order.

use super::split::{points_after_gaps, split};
use super::trim::trims_outside;
use crate::clean::{self, KeepSamples};
use crate::control::Control;
use crate::formats::{self, Loaded, OutputFormat, ReadOptions, WriteOptions};
use crate::track::{Field, Lap, LapKind, Line, Period, Source, Timeline, Track, Unplaced};
use crate::words::{self, count};

/// Another recording can fill a silence of this length or more.
const FILLABLE_GAP_S: f64 = 60.0;

/// A track, with the name of its file.
pub(super) struct Recording {
    pub name: String,
    pub track: Track,
}

impl Recording {
    /// Each point that has a time, with that time.
    fn times(&self) -> impl DoubleEndedIterator<Item = (usize, f64)> {
        self.track.readings(Field::Time, 0..self.track.point_count())
    }

    fn start_ms(&self) -> Option<i64> {
        self.times().next().map(|(_, time)| (time * 1e3) as i64)
    }
}

/// Each file comes with its name.
pub(crate) fn join_files(files: Vec<(String, Loaded)>) -> Result<Loaded, String> {
    let (_, first) = files.first().ok_or("no input holds a track")?;
    let format = first.format;
    let (mut recordings, mut warnings) = (Vec::new(), Vec::new());
    for (name, file) in files {
        warnings.extend(file.warnings.iter().map(|warning| format!("in {name}, {warning}")));
        recordings.push(Recording { name, track: file.track });
    }
    let (track, notes) = join(recordings)?;
    warnings.extend(notes);
    Ok(Loaded { track, warnings, format })
}

/// Also returns what the user should know.
pub(super) fn join(mut recordings: Vec<Recording>) -> Result<(Track, Vec<String>), String> {
    if recordings.iter().any(|recording| recording.track.space != recordings[0].track.space) {
        return Err("a planar track cannot be joined with one on Earth".into());
    }
    // Times without a date say nothing about which recording came first.
    for recording in recordings.iter_mut().filter(|recording| recording.track.is_undated()) {
        recording.track = std::mem::take(&mut recording.track).without_relative_times();
    }
    let notes = if recordings.iter().all(|recording| recording.start_ms().is_some()) {
        recordings = in_pieces(recordings);
        recordings.sort_by_cached_key(Recording::start_ms);
        remove_overlaps(&mut recordings)
    } else {
        vec!["not every recording has times, so they are joined in the order given".into()]
    };
    let tracks: Vec<_> = recordings.into_iter().map(|recording| recording.track).collect();
    let mut joined = in_one_gpx(&tracks).unwrap_or_else(|| side_by_side(&tracks));
    // Both ways put all routes first.
    let mut seam = points_in_routes(&joined);
    for track in &tracks {
        seam += track.point_count() - points_in_routes(track);
        continue_line(&mut joined, seam);
    }
    joined.is_edited = true;
    Ok((joined, notes))
}

fn points_in_routes(track: &Track) -> usize {
    let routes = track.segments.iter().filter(|segment| track.is_in_route(segment));
    routes.map(|segment| segment.points.len()).sum()
}

/// Cuts each recording at the gaps that another one fills, and where it goes back in time.
fn in_pieces(recordings: Vec<Recording>) -> Vec<Recording> {
    let mut all_times: Vec<_> =
        recordings.iter().flat_map(Recording::times).map(|(_, time)| time).collect();
    all_times.sort_by(f64::total_cmp);
    let mut pieces = Vec::new();
    for Recording { name, track } in recordings {
        let gaps = points_after_gaps(&track, FILLABLE_GAP_S).into_iter();
        let splits = gaps.filter(|&after| is_interrupted(&track, after, &all_times)).collect();
        for track in split(track, &splits) {
            pieces.push(Recording { name: name.clone(), track });
        }
    }
    pieces
}

/// Whether time goes back in the gap before a point, or one of the sorted times lies in it.
fn is_interrupted(track: &Track, after: usize, all_times: &[f64]) -> bool {
    let Some(from_s) = track.values(Field::Time, 0..after).next_back() else { return false };
    let Some(until_s) = track.time(after) else { return false };
    let next = all_times.get(all_times.partition_point(|&time| time <= from_s));
    until_s < from_s || next.is_some_and(|&next| next < until_s)
}

/// Nobody is in two places at once, so where recordings overlap, the earlier one counts.
/// Returns a note for each overlap.
fn remove_overlaps(recordings: &mut [Recording]) -> Vec<String> {
    let (mut notes, mut latest) = (Vec::new(), f64::NEG_INFINITY);
    for recording in recordings {
        let (overlap, times): (Vec<_>, Vec<_>) =
            recording.times().take_while(|&(_, time)| time <= latest).unzip();
        if let Some((_, end)) = recording.times().next_back() {
            latest = latest.max(end);
        }
        let (Some(first), Some(last)) = (times.first(), times.last()) else { continue };
        notes.push(format!(
            "{} overlaps the recording before it by {}; there, {} of it are left out",
            recording.name,
            words::duration(last - first),
            count(overlap.len(), "point")
        ));
        let trims = trims_outside(&recording.track, overlap);
        recording.track = clean::apply(&recording.track, &trims, KeepSamples::None);
    }
    notes
}

/// GPX files read end to end keep all their extensions. `None` if one is no GPX file.
fn in_one_gpx(tracks: &[Track]) -> Option<Track> {
    if !tracks.iter().all(|track| matches!(track.source.as_deref(), Some(Source::Gpx(_)))) {
        return None;
    }
    let all = written_and_read(tracks)?;
    // Written once more, its routes come before its tracks.
    if all.lines.iter().any(|line| line.is_route) { written_and_read(&[all]) } else { Some(all) }
}

fn written_and_read(tracks: &[Track]) -> Option<Track> {
    let (options, control) = (WriteOptions::default(), Control::default());
    let mut text = Vec::new();
    for track in tracks {
        formats::write(track, OutputFormat::Gpx, &options, &mut text, &control).ok()?;
    }
    Some(formats::read(text, "", &ReadOptions::default(), &control).ok()?.track)
}

fn side_by_side(tracks: &[Track]) -> Track {
    let mut all = Track::default();
    for track in tracks {
        all.space = track.space;
        all.waypoints.extend(track.waypoints.iter().cloned());
        all.extras.extend(&track.extras);
    }
    let needs_laps =
        tracks.iter().flat_map(|track| &track.laps).any(|lap| lap.kind == LapKind::Lap);
    for is_route in [true, false] {
        for track in tracks {
            for (own, line) in track.lines.iter().enumerate() {
                if line.is_route == is_route && !line.is_trimmed_away() {
                    add_line(&mut all, track, own, needs_laps);
                }
            }
        }
    }
    all
}

/// Adds line `own` of `track`. If it `needs_laps` and has none, the whole of it is one.
fn add_line(all: &mut Track, track: &Track, own: usize, needs_laps: bool) {
    let line = all.lines.len();
    all.lines.push(Line { kept: Period::default(), origin: line, ..track.lines[own].clone() });
    for segment in track.segments_of_line(own) {
        if !segment.points.is_empty() {
            all.start_segment(line);
            all.extend_from(track, segment.points.clone());
        }
    }
    let unplaced = track.unplaced.iter().filter(|unplaced| unplaced.line == own);
    all.unplaced.extend(unplaced.map(|unplaced| Unplaced { line, ..unplaced.clone() }));
    all.laps.extend(track.laps_of(own, LapKind::Lap).map(|lap| Lap { line, ..lap.clone() }));
    if needs_laps && track.laps_of(own, LapKind::Lap).next().is_none() {
        let totals = Timeline::of(track, own).totals(Period::default());
        all.laps.push(Lap { kind: LapKind::Lap, line, totals, is_rest: false, origin: 0 });
    }
}

/// Makes the line that starts at a point go on from the one before it, if it is the same sport.
fn continue_line(track: &mut Track, seam: usize) {
    if seam == 0 || seam >= track.point_count() {
        return;
    }
    let (early, late) = (track.segment_of(seam - 1).line, track.segment_of(seam).line);
    if late != early + 1 || !can_be_one(&track.lines[early], &track.lines[late]) {
        return;
    }
    continue_odometer(track, early, late);
    let gone = track.lines.remove(late);
    let line = &mut track.lines[early];
    line.activity = line.activity.take().or(gone.activity);
    line.is_changed = true;
    let of_segments = track.segments.iter_mut().map(|segment| &mut segment.line);
    let of_laps = track.laps.iter_mut().map(|lap| &mut lap.line);
    let of_unplaced = track.unplaced.iter_mut().map(|unplaced| &mut unplaced.line);
    for line in of_segments.chain(of_laps).chain(of_unplaced) {
        if *line >= late {
            *line -= 1;
        }
    }
}

fn can_be_one(early: &Line, late: &Line) -> bool {
    let is_same_sport = match (&early.activity, &late.activity) {
        (Some(early), Some(late)) => early.eq_ignore_ascii_case(late),
        _ => true,
    };
    is_same_sport && !early.is_route && !late.is_route
}

/// Makes the odometer of line `late` count on from where that of line `early` ends.
fn continue_odometer(track: &mut Track, early: usize, late: usize) {
    let last = track.values(Field::Odometer, track.points_of_line(early)).next_back();
    let first = track.values(Field::Odometer, track.points_of_line(late)).next();
    let ahead = last.zip(first).map_or(0.0, |(last, first)| last - first);
    for index in track.points_of_line(late) {
        if let Some(reading) = track.value(Field::Odometer, index) {
            track.change_value(Field::Odometer, index, reading + ahead);
        }
    }
    for unplaced in track.unplaced.iter_mut().filter(|unplaced| unplaced.line == late) {
        unplaced.sample.set(Field::Odometer, None);
    }
}
