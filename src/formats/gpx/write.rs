//! Writes GPX 1.1: from the file's own markup if it was GPX, otherwise from the track's fields.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use super::namespaces::{GPX, OTHER, POWER, TRACK_POINT_V1};
use super::{DECLARATION, patch, valid_longitude};
use crate::control::Control;
use crate::formats::Fault;
use crate::formats::xml::escape;
use crate::track::{Field, Label, Line, Markup, Position, Sample, Segment, Source, Track, time};

/// Garmin's schemas hold a heart rate and a cadence in a byte, and have no heart rate of 0.
const HEART_RATES_BPM: RangeInclusive<f64> = 1.0..=255.0;
const CADENCES_RPM: RangeInclusive<f64> = 0.0..=254.0;

pub(crate) fn write(track: &Track, out: &mut dyn Write, control: &Control) -> Result<(), Fault> {
    let markup = match track.source.as_deref() {
        Some(Source::Gpx(markup)) => Some(markup),
        _ => None,
    };
    let mut writer = Writer { track, markup, out, control };
    writer.head()?;
    writer.waypoints()?;
    // The schema has routes before tracks.
    for is_route in [true, false] {
        for (index, line) in track.lines.iter().enumerate() {
            let is_blank = markup.is_none() && track.points_of_line(index).is_empty();
            if line.is_route == is_route && !line.is_trimmed_away() && !is_blank {
                writer.line(index, line)?;
            }
        }
    }
    Ok(out.write_all(markup.map_or("</gpx>\n", |markup| &markup.tail).as_bytes())?)
}

struct Writer<'a> {
    track: &'a Track,
    markup: Option<&'a Markup>,
    out: &'a mut dyn Write,
    control: &'a Control,
}

impl Writer<'_> {
    fn text(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(text.as_bytes())
    }

    fn head(&mut self) -> io::Result<()> {
        match self.markup {
            Some(markup) if self.track.is_as_read() => self.text(&markup.head),
            Some(markup) => self.text(&patch::bounds(&markup.head, self.track)),
            None => writeln!(
                self.out,
                "{DECLARATION}<gpx version=\"1.1\" creator=\"Trackstill\" xmlns=\"{GPX}\" \
                 xmlns:gpxtpx=\"{TRACK_POINT_V1}\" xmlns:gpxpx=\"{POWER}\">"
            ),
        }
    }

    fn waypoints(&mut self) -> io::Result<()> {
        for waypoint in &self.track.waypoints {
            let Some(markup) = self.markup else {
                let (label, kind) = (Some(&waypoint.label), waypoint.kind.as_deref());
                write_sample("wpt", &waypoint.sample, label, kind, self.out)?;
                continue;
            };
            let mut element = Cow::from(&markup.waypoints[waypoint.origin]);
            if waypoint.is_changed {
                patch::point(&mut element, Field::Time, waypoint.sample.get(Field::Time));
                patch::name(&mut element, waypoint.label.name.as_deref());
                patch::kind(&mut element, waypoint.kind.as_deref());
            }
            self.text(&element)?;
        }
        Ok(())
    }

    fn line(&mut self, index: usize, line: &Line) -> Result<(), Fault> {
        let segments = self.track.segments_of_line(index).iter();
        let segments = segments.filter(|segment| !segment.points.is_empty() || !line.is_changed);
        if line.is_route {
            // A route has no segments, so a gap in one makes two routes.
            for segment in segments {
                self.opening("rte", index, line)?;
                self.points("rtept", segment)?;
                self.text("</rte>\n")?;
            }
            return Ok(());
        }
        self.opening("trk", index, line)?;
        for segment in segments {
            let own = self.markup.filter(|_| !segment.is_split_off);
            let own =
                own.map(|markup| markup.segments[segment.origin].each_ref().map(String::as_str));
            let [before, after] = own.unwrap_or(["<trkseg>\n", "</trkseg>\n"]);
            self.text(before)?;
            self.points("trkpt", segment)?;
            self.text(after)?;
        }
        Ok(self.text("</trk>\n")?)
    }

    fn opening(&mut self, tag: &str, index: usize, line: &Line) -> io::Result<()> {
        let Some(markup) = self.markup else {
            write!(self.out, "<{tag}>")?;
            write_label(&line.label, self.out)?;
            return write_text("type", line.activity.as_deref(), self.out);
        };
        let mut opening = Cow::from(&markup.lines[line.origin]);
        if line.is_changed {
            opening = patch::totals(&markup.lines[line.origin], self.track, index);
        }
        if line.is_renamed {
            patch::name(&mut opening, line.label.name.as_deref());
        }
        self.text(&opening)
    }

    fn points(&mut self, tag: &str, segment: &Segment) -> Result<(), Fault> {
        let track = self.track;
        for index in segment.points.clone() {
            self.control.pass(index, track.point_count())?;
            let known = track.origin(index).zip(self.markup);
            let Some((origin, mut element)) = known.and_then(|(origin, markup)| {
                Some((origin, markup.element(origin.index as usize)?))
            }) else {
                write_sample(tag, &track.sample(index), track.labels.get(&index), None, self.out)?;
                continue;
            };
            if origin.is_moved() {
                write_position(tag, track.positions[index], self.out)?;
                element = element.splitn(5, '"').last().unwrap_or(element);
            }
            let mut element = Cow::Borrowed(element);
            for field in Field::CORRECTED.into_iter().filter(|&field| origin.has_changed(field)) {
                patch::point(&mut element, field, track.value(field, index));
            }
            self.text(&element)?;
            self.text("\n")?;
        }
        Ok(())
    }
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
    kind: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_position(tag, sample.position, out)?;
    write!(out, ">")?;
    write_number("ele", sample.get(Field::Elevation), out)?;
    write_text("time", sample.get(Field::Time).map(time::format).as_deref(), out)?;
    label.map_or(Ok(()), |label| write_label(label, out))?;
    write_text("type", kind, out)?;
    // Garmin's schemas take whole numbers for these.
    let [heart_rate, cadence, power] = [Field::HeartRate, Field::Cadence, Field::Power]
        .map(|field| sample.get(field).map(f64::round));
    let heart_rate = heart_rate.filter(|bpm| HEART_RATES_BPM.contains(bpm));
    let cadence = cadence.filter(|rpm| CADENCES_RPM.contains(rpm));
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
