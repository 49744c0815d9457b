//! What an export leaves out, as warnings.

use std::borrow::Cow;

use super::format::OutputFormat::{self, Csv, Fit, Geojson, Gpx, Tcx, Xy};
use crate::formats::WriteOptions;
use crate::formats::codecs::tcx;
use crate::formats::writing::is_timed;
use crate::track::{Field, LapKind, Line, Source, Space, Track, Waypoint};
use crate::words::count;

/// The track's own file, if the export is a patched copy of it.
pub(super) fn source_for<'a>(
    track: &'a Track,
    format: OutputFormat,
    options: &WriteOptions,
) -> Option<&'a Source> {
    let source = track.source.as_deref()?;
    let is_copied = match (source, format) {
        (Source::Gpx(_), Gpx) => !options.plain,
        (Source::Fit(_), Fit) => !options.course,
        (Source::Tcx(tcx), Tcx) => {
            // A multi-sport session cannot lose one of its sports.
            let has_lost_a_sport = track.lines.iter().any(Line::is_trimmed_away)
                && tcx.content.contains("MultiSportSession");
            !options.course && !has_lost_a_sport
        }
        _ => false,
    };
    is_copied.then_some(source)
}

/// An activity in FIT or TCX needs a date, so there a track without one loses its times.
pub(super) fn as_exported(track: &Track, format: OutputFormat) -> Cow<'_, Track> {
    if matches!(format, Fit | Tcx) && track.is_undated() {
        return Cow::Owned(track.clone().without_relative_times());
    }
    Cow::Borrowed(track)
}

/// What the user should know before relying on `track` written in `format`.
pub(crate) fn export_warnings(
    track: &Track,
    format: OutputFormat,
    options: &WriteOptions,
) -> Vec<String> {
    let mut warnings = Vec::from_iter(missing_date(track, format));
    let track = &*as_exported(track, format);
    let is_copy = source_for(track, format, options).is_some();
    let export = Export::new(track, format, options);
    let lost = if is_copy { export.lost_in_copy() } else { export.lost() };
    if !lost.is_empty() {
        let name = if export.is_plain_gpx { "plain GPX" } else { format.name() };
        warnings.push(format!("{name} leaves out: {}", lost.join(", ")));
    }
    if track.has_hidden_place && (is_copy || !track.extras.is_empty()) {
        let what = if is_copy {
            "undocumented messages and the larger developer fields"
        } else {
            "fields that are not read"
        };
        warnings.push(format!("{what} are left out, since they could hold a hidden position"));
    }
    if format == Xy && track.space == Space::Earth {
        warnings.push(
            ".xy holds metres east and north of the first point, not the place on Earth".into(),
        );
    }
    if format == Gpx || !is_copy {
        warnings.extend(missing_times(track, format, options));
    }
    warnings
}

fn missing_date(track: &Track, format: OutputFormat) -> Option<String> {
    let outcome = match format {
        Gpx | Geojson | Csv => "they are written as if it were 1970-01-01",
        Fit | Tcx => "they are left out",
        _ => return None,
    };
    track.is_undated().then(|| {
        format!("the times have no date, so {outcome}; to date them, shift them (--shift-time)")
    })
}

fn missing_times(track: &Track, format: OutputFormat, options: &WriteOptions) -> Option<String> {
    let recorded = track.segments.iter().filter(|segment| !track.is_in_route(segment));
    let points = recorded.flat_map(|segment| segment.points.clone());
    let untimed = points.filter(|&index| track.time(index).is_none()).count();
    if untimed == 0 {
        return None;
    }
    let has_times = track.has(Field::Time);
    let outcome = match format {
        Gpx => ", so it cannot be uploaded as an activity",
        Fit | Tcx if has_times => "; each gets that of a neighbour",
        Fit if !options.course => ", so it becomes a course",
        Tcx => ", so it becomes a course with made-up ones",
        _ => return None,
    };
    let lack =
        if has_times { count(untimed, "point") + " without a time" } else { "no times".into() };
    Some(format!("the track has {lack}{outcome}"))
}

/// What the user may lose, and whether this export does.
type Loss = (&'static str, bool);

/// A track, and the kind of file that it becomes.
struct Export<'a> {
    track: &'a Track,
    format: OutputFormat,
    is_plain_gpx: bool,
    /// The format holds nothing but positions.
    is_bare: bool,
    /// FIT or TCX with at least one activity.
    is_activity: bool,
    /// FIT or TCX with nothing but courses.
    is_course: bool,
    /// A line is no activity, whatever the format.
    has_course: bool,
}

impl<'a> Export<'a> {
    fn new(track: &'a Track, format: OutputFormat, options: &WriteOptions) -> Self {
        let mut has_activity = false;
        let mut has_course = false;
        for line in 0..track.lines.len() {
            if track.points_of_line(line).is_empty() {
                continue;
            }
            if !options.course && is_timed(track, line) {
                has_activity = true;
            } else {
                has_course = true;
            }
        }
        Self {
            track,
            format,
            is_plain_gpx: format == Gpx && options.plain,
            is_bare: !matches!(format, Gpx | Fit | Tcx | Geojson | Csv),
            is_activity: format.has_laps() && has_activity,
            is_course: format.has_laps() && !has_activity,
            has_course,
        }
    }

    fn lost_in_copy(&self) -> Vec<String> {
        let is_renamed_activity = |line: &Line| line.is_renamed && !line.is_course;
        if self.format != Gpx && self.track.lines.iter().any(is_renamed_activity) {
            return vec!["the new name of an activity".into()];
        }
        Vec::new()
    }

    fn lost(&self) -> Vec<String> {
        let losses = [self.of_values(), self.of_laps(), self.of_waypoints(), self.of_lines()];
        let mut lost = Vec::new();
        for (what, is_lost) in losses.concat() {
            if is_lost {
                lost.push(what.to_owned());
            }
        }
        lost.extend(self.track.extras.iter().map(|&extra| extra.to_owned()));
        if !self.format.has_laps() && !self.track.unplaced.is_empty() {
            lost.push(count(self.track.unplaced.len(), "sample") + " without a position");
        }
        lost
    }

    fn of_values(&self) -> Vec<Loss> {
        let Self { track, format, is_bare, .. } = *self;
        let drops_sensors = is_bare || self.is_course || self.is_plain_gpx;
        let mut times = track.values(Field::Time, 0..track.point_count());
        vec![
            ("times", is_bare && track.has(Field::Time)),
            ("fractions of a second", format == Fit && times.any(|time| time.fract() != 0.0)),
            ("elevation", is_bare && track.has(Field::Elevation)),
            ("heart rate", drops_sensors && track.has(Field::HeartRate)),
            ("cadence", drops_sensors && track.has(Field::Cadence)),
            ("power", drops_sensors && track.has(Field::Power)),
            ("temperature", (drops_sensors || format == Tcx) && track.has(Field::Temperature)),
        ]
    }

    fn of_laps(&self) -> Vec<Loss> {
        let Self { track, format, .. } = *self;
        let has_laps =
            (0..track.lines.len()).any(|line| track.laps_of(line, LapKind::Lap).next().is_some());
        let stays_course = self.is_course && track.lines.iter().all(|line| line.is_course);
        vec![
            ("laps", has_laps && !self.is_activity && !stays_course),
            ("the device's distance", has_laps && !format.has_laps() && track.has(Field::Odometer)),
        ]
    }

    fn of_waypoints(&self) -> Vec<Loss> {
        let Self { track, format, .. } = *self;
        let holds_waypoints =
            matches!(format, Gpx | Geojson) || self.is_course || (format == Tcx && self.has_course);
        if !holds_waypoints {
            return vec![("waypoints", !track.waypoints.is_empty())];
        }
        let any = |test: fn(&Waypoint) -> bool| track.waypoints.iter().any(test);
        vec![
            ("descriptions of waypoints", format == Fit && any(has_name_and_description)),
            ("the ends of long waypoint names", format == Tcx && any(tcx::is_name_too_long)),
            ("types of waypoints", self.is_plain_gpx && any(|waypoint| waypoint.kind.is_some())),
        ]
    }

    fn of_lines(&self) -> Vec<Loss> {
        let Self { track, format, .. } = *self;
        let any = |test: fn(&Line) -> bool| track.lines.iter().any(test);
        let is_fit_activity = format == Fit && self.is_activity;
        let has_names = any(|line| line.label.text().is_some());
        let has_routes = any(|line| line.is_route);
        vec![
            ("track names", (self.is_bare || is_fit_activity) && has_names),
            ("sports other than running and cycling", format == Tcx && any(tcx::has_other_sport)),
            ("point names", !matches!(format, Gpx | Csv) && !track.labels.is_empty()),
            ("routes and tracks without times", is_fit_activity && self.has_course),
            ("the marking of routes", !matches!(format, Gpx | Fit | Tcx) && has_routes),
        ]
    }
}

fn has_name_and_description(waypoint: &Waypoint) -> bool {
    waypoint.label.name.is_some() && waypoint.label.description.is_some()
}
