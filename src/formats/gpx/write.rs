//! Writes GPX 1.1: from the file's own markup if it was GPX, otherwise from the track's fields.

use std::borrow::Cow;
use std::io::{self, Write};

use super::namespaces::{GPX, OTHER, POWER, TRACK_POINT_V1};
use super::{DECLARATION, patch, valid_longitude};
use crate::control::Control;
use crate::formats::Fault;
use crate::formats::xml::escape;
use crate::track::{Field, Label, Piece, Position, Sample, Segment, Track, time};

pub(crate) fn write(track: &Track, out: &mut dyn Write, control: &Control) -> Result<(), Fault> {
    let Some(markup) = &track.markup else {
        return write_from_fields(track, out, control);
    };
    let as_read: Vec<_> = track.segments_as_read().collect();
    for piece in &markup.pieces {
        match piece {
            Piece::Head(head) if track.lines.iter().any(|line| line.is_changed) => {
                out.write_all(patch::bounds(head, track).as_bytes())?
            }
            Piece::Opening(line, opening) if track.lines[*line].is_changed => {
                out.write_all(patch::totals(opening, track, *line).as_bytes())?
            }
            Piece::Text(text) | Piece::Head(text) | Piece::Opening(_, text) => {
                out.write_all(text.as_bytes())?
            }
            Piece::Points(segment) => {
                for part in as_read[*segment] {
                    if part.is_split_off && !track.lines[part.line].is_route {
                        out.write_all(b"</trkseg>\n<trkseg>\n")?;
                    }
                    write_points(track, part, out, control)?;
                }
            }
        }
    }
    Ok(())
}

fn write_from_fields(track: &Track, out: &mut dyn Write, control: &Control) -> Result<(), Fault> {
    write!(out, "{DECLARATION}<gpx version=\"1.1\" creator=\"Trackstill\" xmlns=\"{GPX}\"")?;
    writeln!(out, " xmlns:gpxtpx=\"{TRACK_POINT_V1}\" xmlns:gpxpx=\"{POWER}\">")?;
    for waypoint in &track.waypoints {
        write_sample("wpt", &waypoint.sample, Some(&waypoint.label), out)?;
    }
    for (index, line) in track.lines.iter().enumerate() {
        write!(out, "<trk>")?;
        write_label(&line.label, out)?;
        write_text("type", line.activity.as_deref(), out)?;
        for segment in track.segments_of_line(index) {
            writeln!(out, "<trkseg>")?;
            write_points(track, segment, out, control)?;
            write!(out, "</trkseg>")?;
        }
        writeln!(out, "</trk>")?;
    }
    Ok(writeln!(out, "</gpx>")?)
}

fn write_points(
    track: &Track,
    segment: &Segment,
    out: &mut dyn Write,
    control: &Control,
) -> Result<(), Fault> {
    let tag = if track.lines[segment.line].is_route { "rtept" } else { "trkpt" };
    for index in segment.points.clone() {
        if index.is_multiple_of(4096) {
            control.check()?;
            control.report(index, track.point_count());
        }
        let known = track.origin(index).zip(track.markup.as_ref());
        let Some((origin, mut element)) = known
            .and_then(|(origin, markup)| Some((origin, markup.element(origin.index as usize)?)))
        else {
            write_sample(tag, &track.sample(index), track.labels.get(&index), out)?;
            continue;
        };
        if origin.is_moved() {
            write_position(tag, track.positions[index], out)?;
            element = element.splitn(5, '"').last().unwrap_or(element);
        }
        let mut element = Cow::Borrowed(element);
        for field in Field::CORRECTED.into_iter().filter(|&field| origin.has_changed(field)) {
            patch::point(&mut element, field, track.value(field, index));
        }
        out.write_all(element.as_bytes())?;
        out.write_all(b"\n")?;
    }
    Ok(())
}

fn write_position(
    tag: &str,
    [longitude, latitude]: Position,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "<{tag} lat=\"{latitude}\" lon=\"{}\"", valid_longitude(longitude))
}

fn write_text(tag: &str, text: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    text.map_or(Ok(()), |text| write!(out, "<{tag}>{}</{tag}>", escape(text)))
}

fn write_number(tag: &str, number: Option<f64>, out: &mut dyn Write) -> io::Result<()> {
    number.map_or(Ok(()), |number| write!(out, "<{tag}>{number}</{tag}>"))
}

fn write_label(label: &Label, out: &mut dyn Write) -> io::Result<()> {
    write_text("name", label.name.as_deref(), out)?;
    write_text("desc", label.description.as_deref(), out)
}

fn write_sample(
    tag: &str,
    sample: &Sample,
    label: Option<&Label>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_position(tag, sample.position, out)?;
    write!(out, ">")?;
    write_number("ele", sample.get(Field::Elevation), out)?;
    write_text("time", sample.get(Field::Time).map(time::format).as_deref(), out)?;
    label.map_or(Ok(()), |label| write_label(label, out))?;
    // Garmin's schemas take whole numbers for these.
    let [heart_rate, cadence, power] = [Field::HeartRate, Field::Cadence, Field::Power]
        .map(|field| sample.get(field).map(f64::round));
    let temperature = sample.get(Field::Temperature);
    if heart_rate.or(cadence).or(power).or(temperature).is_some() {
        write!(out, "<extensions>")?;
        if let Some(watts) = power {
            // Strava documents the first form, and Garmin the second.
            write!(out, "<power xmlns=\"{OTHER}\">{watts}</power>")?;
            write_number("gpxpx:PowerInWatts", power, out)?;
        }
        if heart_rate.or(cadence).or(temperature).is_some() {
            write!(out, "<gpxtpx:TrackPointExtension>")?;
            write_number("gpxtpx:atemp", temperature, out)?;
            write_number("gpxtpx:hr", heart_rate, out)?;
            write_number("gpxtpx:cad", cadence, out)?;
            write!(out, "</gpxtpx:TrackPointExtension>")?;
        }
        write!(out, "</extensions>")?;
    }
    writeln!(out, "</{tag}>")
}
