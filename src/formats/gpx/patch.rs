//! Puts new values into text that is otherwise copied as it was read.

use std::borrow::Cow;
use std::ops::Range;

use super::extension_field;
use crate::formats::xml::{escape, local_name};
use crate::track::{Field, Statistics, Track, time};

/// The first element with a plain value whose local name is wanted: all of it, and its value.
fn find(text: &str, is_wanted: impl Fn(&str) -> bool) -> Option<(Range<usize>, Range<usize>)> {
    text.match_indices('<').find_map(|(start, _)| {
        let name = text[start + 1..].split(['>', ' ', '\n', '\t']).next()?;
        if name.starts_with('/') || !is_wanted(local_name(name)) {
            return None;
        }
        let value_start = start + text[start..].find('>')? + 1;
        let value_end = value_start + text[value_start..].find('<')?;
        let closing = text[value_end..].strip_prefix("</")?.strip_prefix(name)?;
        Some((start..text.len() - closing.len() + closing.find('>')? + 1, value_start..value_end))
    })
}

/// `None` for the value removes the element.
fn put(text: &mut Cow<str>, is_wanted: impl Fn(&str) -> bool, value: Option<String>) {
    if let Some((element, old)) = find(text, is_wanted) {
        text.to_mut()
            .replace_range(if value.is_some() { old } else { element }, &value.unwrap_or_default());
    }
}

fn rounded(value: f64, decimals: i32) -> String {
    ((value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals)).to_string()
}

/// Gives a point's element the track's value of a field.
pub(super) fn point(element: &mut Cow<str>, field: Field, value: Option<f64>) {
    match field {
        Field::Elevation => {
            put(element, |name| name == "ele", value.map(|metres| metres.to_string()))
        }
        Field::Time => put(element, |name| name == "time", value.map(time::format)),
        _ => put(
            element,
            |name| extension_field(name.as_bytes()) == Some(field),
            value.map(|value| rounded(value, 5)),
        ),
    }
}

/// Gives a waypoint, or the start of a track, another name or none.
pub(super) fn name(element: &mut Cow<str>, name: Option<&str>) {
    if let Some(open) = element.trim_end().strip_suffix("/>").filter(|open| !open.contains('>')) {
        *element = format!("{open}></wpt>\n").into();
    }
    *element = element.replacen("<name/>", "", 1).into();
    let own = &element[..element.find("<extensions").unwrap_or(element.len())];
    let earlier = ["geoidheight", "magvar", "time", "ele"];
    let after = earlier.iter().find_map(|earlier| Some(find(own, |name| name == *earlier)?.0.end));
    let free = after.or(own.find('>').map(|at| at + 1)).unwrap_or(0);
    let place = find(own, |name| name == "name").map_or(free..free, |found| found.0);
    let new = name.map(|name| format!("<name>{}</name>", escape(name)));
    element.to_mut().replace_range(place, &new.unwrap_or_default());
}

/// Gives a waypoint that has a type another one.
pub(super) fn kind(element: &mut Cow<str>, kind: Option<&str>) {
    // A link has a type of its own, and stands before the waypoint's.
    let start = element.rfind("</link>").unwrap_or(0);
    if let Some(((_, old), kind)) = find(&element[start..], |name| name == "type").zip(kind) {
        element.to_mut().replace_range(start + old.start..start + old.end, &escape(kind));
    }
}

/// Gives the start of a file the bounds of all its points.
pub(super) fn bounds<'a>(head: &'a str, track: &Track) -> Cow<'a, str> {
    let Some(start) = head.find("<bounds ") else { return head.into() };
    let tag_end = start + head[start..].find('>').map_or(0, |at| at + 1);
    let end = if head[..tag_end].ends_with("/>") {
        tag_end
    } else {
        head.find("</bounds>").map_or(tag_end, |at| at + 9)
    };
    let all = || {
        track
            .positions
            .iter()
            .chain(track.waypoints.iter().map(|waypoint| &waypoint.sample.position))
    };
    let extreme =
        |axis: usize, pick: fn(f64, f64) -> f64| all().map(|position| position[axis]).reduce(pick);
    let element = extreme(0, f64::min).zip(extreme(0, f64::max)).zip(extreme(1, f64::min).zip(extreme(1, f64::max))).map(
        |((west, east), (south, north))| {
            let [west, east] = [west, east].map(super::valid_longitude);
            format!("<bounds minlat=\"{south}\" minlon=\"{west}\" maxlat=\"{north}\" maxlon=\"{east}\"/>")
        },
    );
    [&head[..start], &element.unwrap_or_default(), &head[end..]].concat().into()
}

/// Gives the start of a track its own totals, where it has Garmin's `TrackStatsExtension`.
pub(super) fn totals<'a>(opening: &'a str, track: &Track, line: usize) -> Cow<'a, str> {
    let Some(start) = opening.find("TrackStatsExtension") else { return opening.into() };
    let figures = track.statistics_of_line(line);
    let Statistics { length_m, moving_time_s, elapsed_time_s, .. } = figures;
    let points = track.points_of_line(line);
    let elevations = || points.clone().filter_map(|index| track.value(Field::Elevation, index));
    let mut totals = Cow::Borrowed(&opening[start..]);
    let stored = |name: &str| {
        find(opening, |other| other == name)
            .and_then(|(_, value)| opening[value].trim().parse().ok())
    };
    let timer_s = stored("TimerTime")
        .zip(elapsed_time_s)
        .map(|(timer_s, elapsed_s): (f64, f64)| timer_s.min(elapsed_s));
    for (name, value, decimals) in [
        ("Distance", Some(length_m), 1),
        ("TimerTime", timer_s, 0),
        ("TotalElapsedTime", elapsed_time_s, 0),
        ("MovingTime", moving_time_s, 0),
        (
            "StoppedTime",
            timer_s
                .or(elapsed_time_s)
                .zip(moving_time_s)
                .map(|(all, moving)| (all - moving).max(0.0)),
            0,
        ),
        ("MovingSpeed", figures.moving_speed_m_per_s, 3),
        ("MaxSpeed", figures.top_speed_m_per_s, 3),
        ("Ascent", figures.climb_m, 0),
        ("Descent", figures.descent_m, 0),
        ("MinElevation", elevations().reduce(f64::min), 1),
        ("MaxElevation", elevations().reduce(f64::max), 1),
    ] {
        if let Some(value) = value {
            put(&mut totals, |other| other == name, Some(rounded(value, decimals)));
        }
    }
    [&opening[..start], &totals].concat().into()
}
