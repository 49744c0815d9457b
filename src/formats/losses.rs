//! What an export leaves out, as warnings.

use super::outing::is_timed;
use super::{OutputFormat, WriteOptions, tcx};
use crate::track::{Field, LapKind, Line, Source, Space, Track, Waypoint};
use crate::words::count;

/// The track's own file, if the export is a patched copy of it.
pub(super) fn source_for<'a>(
    track: &'a Track,
    format: OutputFormat,
    options: &WriteOptions,
) -> Option<&'a Source> {
    let is_copied = |source: &&Source| match (source, format) {
        (Source::Gpx(_), OutputFormat::Gpx) => !options.plain,
        (Source::Fit(_), OutputFormat::Fit) => !options.course,
        // A multi-sport session cannot lose one of its sports.
        (Source::Tcx(tcx), OutputFormat::Tcx) => {
            let has_lost_a_line = track.lines.iter().any(|line| line.is_trimmed_away());
            !(options.course || has_lost_a_line && tcx.content.contains("MultiSportSession"))
        }
        _ => false,
    };
    track.source.as_deref().filter(is_copied)
}

/// What the user should know before relying on `track` written in `format`.
pub(crate) fn export_warnings(
    track: &Track,
    format: OutputFormat,
    options: &WriteOptions,
) -> Vec<String> {
    let mut warnings = Vec::new();
    let source = source_for(track, format, options);
    let lost =
        if source.is_some() { lost_in_copy(track, format) } else { lost(track, format, options) };
    if !lost.is_empty() {
        let name =
            if format == OutputFormat::Gpx && options.plain { "plain GPX" } else { format.name() };
        warnings.push(format!("{name} leaves out: {}", lost.join(", ")));
    }
    if track.has_hidden_place && (source.is_some() || !track.extras.is_empty()) {
        let what = if source.is_some() {
            "undocumented messages and the larger developer fields"
        } else {
            "fields that are not read"
        };
        warnings.push(format!("{what} are left out, since they could hold a hidden position"));
    }
    if format == OutputFormat::Xy && track.space == Space::Earth {
        warnings.push(
            ".xy holds metres east and north of the first point, not the place on Earth".into(),
        );
    }
    warnings.extend(
        missing_times(track, format, options)
            .filter(|_| format == OutputFormat::Gpx || source.is_none()),
    );
    warnings
}

fn missing_times(track: &Track, format: OutputFormat, options: &WriteOptions) -> Option<String> {
    let recorded = track.segments.iter().filter(|segment| !track.lines[segment.line].is_route);
    let untimed = recorded.flat_map(|s| s.points.clone()).filter(|&i| track.time(i).is_none());
    let some = format!(
        "the track has {} without a time",
        count(Some(untimed.count()).filter(|&n| n > 0)?, "point")
    );
    Some(match (format, track.has(Field::Time)) {
        (OutputFormat::Gpx, true) => format!("{some}, so it cannot be uploaded as an activity"),
        (OutputFormat::Gpx, false) => {
            "the track has no times, so it cannot be uploaded as an activity".into()
        }
        (OutputFormat::Fit | OutputFormat::Tcx, true) => {
            format!("{some}; each gets that of a neighbour")
        }
        (OutputFormat::Fit, false) if !options.course => {
            "the track has no times, so it becomes a course".into()
        }
        (OutputFormat::Tcx, false) => {
            "the track has no times, so it becomes a course with made-up ones".into()
        }
        _ => return None,
    })
}

fn lost_in_copy(track: &Track, format: OutputFormat) -> Vec<String> {
    let is_unnamed = |line: &Line| line.is_renamed && !line.is_course;
    let is_lost = format != OutputFormat::Gpx && track.lines.iter().any(is_unnamed);
    is_lost.then(|| "the new name of an activity".into()).into_iter().collect()
}

fn lost(track: &Track, format: OutputFormat, options: &WriteOptions) -> Vec<String> {
    use OutputFormat::{Csv, Fit, Geojson, Gpx, Tcx};
    let lines = || (0..track.lines.len()).filter(|&line| !track.points_of_line(line).is_empty());
    let is_device = matches!(format, Fit | Tcx);
    let is_activity = is_device && !options.course && lines().any(|line| is_timed(track, line));
    let has_course = lines().any(|line| options.course || !is_timed(track, line));
    let is_course = is_device && !is_activity;
    let bare = !is_device && !matches!(format, Gpx | Geojson | Csv);
    let sensors = bare || is_course || (format == Gpx && options.plain);
    let has_names = track.lines.iter().any(|line| line.label.text().is_some());
    let has_laps =
        (0..track.lines.len()).any(|line| track.laps_of(line, LapKind::Lap).next().is_some());
    let has_fractions =
        || (0..track.point_count()).filter_map(|at| track.time(at)).any(|t| t.fract() != 0.0);
    let is_other_sport = |line: &Line| {
        line.activity.is_some()
            && !matches!(super::fit::sport_named(line.activity.as_deref()), 1 | 2)
    };
    let holds_waypoints =
        matches!(format, Gpx | Geojson) || is_course || (format == Tcx && has_course);
    let has_waypoint =
        |has: fn(&Waypoint) -> bool| holds_waypoints && track.waypoints.iter().any(has);
    let losses = [
        (bare && track.has(Field::Time), "times"),
        (format == Fit && has_fractions(), "fractions of a second"),
        (bare && track.has(Field::Elevation), "elevation"),
        (sensors && track.has(Field::HeartRate), "heart rate"),
        (sensors && track.has(Field::Cadence), "cadence"),
        (sensors && track.has(Field::Power), "power"),
        ((sensors || format == Tcx) && track.has(Field::Temperature), "temperature"),
        (
            !is_activity
                && has_laps
                && !(is_course && track.lines.iter().all(|line| line.is_course)),
            "laps",
        ),
        (!is_device && has_laps && track.has(Field::Odometer), "the device's distance"),
        (!holds_waypoints && !track.waypoints.is_empty(), "waypoints"),
        (
            format == Fit
                && has_waypoint(|w| w.label.name.is_some() && w.label.description.is_some()),
            "descriptions of waypoints",
        ),
        (format == Tcx && has_waypoint(tcx::is_name_too_long), "the ends of long waypoint names"),
        (
            format == Gpx && options.plain && has_waypoint(|w| w.kind.is_some()),
            "types of waypoints",
        ),
        ((bare || (format == Fit && is_activity)) && has_names, "track names"),
        (
            format == Tcx && track.lines.iter().any(is_other_sport),
            "sports other than running and cycling",
        ),
        ((bare || is_device || format == Geojson) && !track.labels.is_empty(), "point names"),
        (format == Fit && is_activity && has_course, "routes and tracks without times"),
        (
            format != Gpx && !is_device && track.lines.iter().any(|line| line.is_route),
            "the marking of routes",
        ),
    ];
    let known = losses.iter().filter(|loss| loss.0).map(|loss| loss.1);
    let mut lost: Vec<String> = known.chain(track.extras.iter().copied()).map(Into::into).collect();
    if !is_device && !track.unplaced.is_empty() {
        lost.push(count(track.unplaced.len(), "sample") + " without a position");
    }
    lost
}
