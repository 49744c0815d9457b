//! KML lines, `gx:Track`s and points.

use super::builder::{MAX_POINTS, Oddity, too_many_points};
use super::xml::{Cursor, Element, Token};
use super::{Builder, Fault, fixes, table, text};
use crate::track::{Field, Label, Line, Sample, Waypoint};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut cursor = Cursor::new(text);
    loop {
        match cursor.next()? {
            Token::Start(tag) if tag.local_name() == "Placemark" => {
                Placemark {
                    cursor: &mut cursor,
                    builder,
                    label: Label::default(),
                    time: None,
                    has_line: false,
                    altitude_mode: String::new(),
                }
                .read()?;
            }
            Token::Start(tag) if tag.local_name() == "NetworkLink" => {
                builder.note(Oddity::of("network link", "not followed"), tag.offset);
            }
            Token::Eof => break,
            _ => {}
        }
    }
    cursor.report(builder);
    fixes::gather(builder)
}

struct Placemark<'a, 'b, 'c> {
    cursor: &'b mut Cursor<'a>,
    builder: &'b mut Builder<'c>,
    label: Label,
    time: Option<f64>,
    has_line: bool,
    /// Of the geometry being read; empty if it states none.
    altitude_mode: String,
}

impl<'a> Placemark<'a, '_, '_> {
    fn read(mut self) -> Result<(), Fault> {
        let first_waypoint = self.builder.track.waypoints.len();
        self.children()?;
        // The name may follow the geometry.
        for waypoint in &mut self.builder.track.waypoints[first_waypoint..] {
            waypoint.label = self.label.clone();
            waypoint.sample.set(Field::Time, self.time);
        }
        if self.has_line {
            let track = &self.builder.track;
            let last_time = track.point_count().checked_sub(1).and_then(|last| track.time(last));
            if self.time.is_some() && last_time.is_none() {
                self.builder.warn("the times of whole lines (TimeSpan, TimeStamp) were left out");
            }
            self.builder.line().label = self.label;
        }
        Ok(())
    }

    fn children(&mut self) -> Result<(), Fault> {
        while let Some(tag) = self.cursor.next_child()? {
            let offset = tag.offset;
            match tag.local_name() {
                "name" => self.label.name = Label::new(Some(&self.cursor.text_of(tag)?), None).name,
                "description" => {
                    self.label.description = Label::new(Some(&self.cursor.text_of(tag)?), None).name
                }
                "when" | "begin" => self.time = self.time_of(tag)?,
                "altitudeMode" => self.altitude_mode = self.cursor.text_of(tag)?.trim().into(),
                "MultiGeometry" | "MultiTrack" | "TimeStamp" | "TimeSpan" => self.children()?,
                "Point" => {
                    for sample in self.coordinates()? {
                        self.builder
                            .push_waypoint(Waypoint::new(sample, Label::default()), offset)?;
                    }
                }
                "LineString" | "LinearRing" => {
                    self.start_segment();
                    for sample in self.coordinates()? {
                        self.builder.push(&sample, offset)?;
                    }
                }
                "Track" => self.track(offset)?,
                name => {
                    if name == "Polygon" {
                        self.builder.note(Oddity::POLYGON, offset);
                    }
                    self.cursor.complete(tag)?;
                }
            }
        }
        Ok(())
    }

    fn start_segment(&mut self) {
        if !std::mem::replace(&mut self.has_line, true) {
            self.builder.start_line(Line::default());
        }
        self.builder.break_segment();
    }

    fn time_of(&mut self, tag: Element<'a>) -> Result<Option<f64>, Fault> {
        let offset = tag.offset;
        Ok(self.builder.value_of(Field::Time, &self.cursor.text_of(tag)?, offset))
    }

    /// Takes away heights that are no elevations. A clamped line often has true ones all the same.
    fn check_heights<'s>(&mut self, samples: impl IntoIterator<Item = &'s mut Sample>) {
        let mut samples: Vec<_> = samples.into_iter().collect();
        let has_heights = samples.iter().any(|s| s.get(Field::Elevation).is_some_and(|m| m != 0.0));
        let is_relative = self.altitude_mode.starts_with("relative");
        if is_relative && has_heights {
            self.builder
                .warn("heights relative to the ground are no elevations, and were left out");
        }
        if is_relative || (!has_heights && self.altitude_mode != "absolute") {
            samples.iter_mut().for_each(|sample| sample.set(Field::Elevation, None));
        }
    }

    fn coordinates(&mut self) -> Result<Vec<Sample>, Fault> {
        let mut samples = Vec::new();
        self.altitude_mode.clear();
        while let Some(tag) = self.cursor.next_child()? {
            if tag.local_name() == "altitudeMode" {
                self.altitude_mode = self.cursor.text_of(tag)?.trim().into();
                continue;
            } else if tag.local_name() != "coordinates" {
                self.cursor.complete(tag)?;
                continue;
            }
            let mut list = String::new();
            loop {
                match self.cursor.next()? {
                    Token::Text(text) => list.push_str(&text),
                    Token::Comment(_) => list.push(' '),
                    Token::Start(inner) => {
                        return Err(Fault::at(inner.offset, "coordinates cannot hold elements"));
                    }
                    Token::End => break,
                    Token::Eof => {
                        list.truncate(list.rfind(char::is_whitespace).unwrap_or(0));
                        break;
                    }
                }
            }
            // Spaces part the points, but people also type them around the commas.
            let mut words = list.split_whitespace().peekable();
            while let Some(first) = words.next() {
                let mut tuple = first.to_owned();
                while let Some(more) = words.next_if(|w| tuple.ends_with(',') || w.starts_with(','))
                {
                    tuple.push_str(more);
                }
                if tuple.trim_end_matches(',').split(',').nth(3).is_some() {
                    return Err(Fault::at(
                        tag.offset,
                        "a point has more than three numbers; points are parted by spaces",
                    ));
                }
                self.builder.pass(samples.len(), tag.offset)?;
                samples.push(sample(tuple.split(',')));
            }
        }
        self.check_heights(&mut samples);
        Ok(samples)
    }

    /// Times, positions and sensor values stand in separate lists, matched by their order.
    fn track(&mut self, offset: usize) -> Result<(), Fault> {
        let (mut samples, mut columns) = (Vec::new(), vec![(Field::Time, Vec::new())]);
        while let Some(tag) = self.cursor.next_child()? {
            match tag.local_name() {
                "when" => columns[0].1.push(self.time_of(tag)?),
                "coord" => samples.extend(self.cursor.complete(tag)?.map(|coord| {
                    let text = coord.text();
                    let mut numbers = text
                        .split(|c: char| c.is_whitespace() || c == ',')
                        .filter(|n| !n.is_empty())
                        .peekable();
                    numbers.peek().is_some().then(|| sample(numbers))
                })),
                "altitudeMode" => self.altitude_mode = self.cursor.text_of(tag)?.trim().into(),
                "ExtendedData" => self.sensor_columns(&mut columns)?,
                _ => drop(self.cursor.complete(tag)?),
            }
            if samples.len().max(columns[0].1.len()) > MAX_POINTS {
                return Err(too_many_points());
            }
        }
        if columns.iter().any(|(_, values)| !values.is_empty() && values.len() != samples.len()) {
            self.builder.note(
                Oddity::of("gx:Track", "with lists of unequal length matched from the start"),
                offset,
            );
        }
        self.start_segment();
        self.check_heights(samples.iter_mut().flatten());
        for (index, sample) in samples.into_iter().enumerate() {
            let Some(mut sample) = sample else {
                self.builder.note(Oddity::NO_POSITION, offset);
                continue;
            };
            for (field, values) in &columns {
                sample.set(*field, values.get(index).copied().flatten());
            }
            self.builder.push(&sample, offset)?;
        }
        Ok(())
    }

    fn sensor_columns(
        &mut self,
        columns: &mut Vec<(Field, Vec<Option<f64>>)>,
    ) -> Result<(), Fault> {
        while let Some(tag) = self.cursor.next_child()? {
            let Some(field) = tag.attribute("name").and_then(table::sensor_named) else {
                self.sensor_columns(columns)?;
                continue;
            };
            let mut values = Vec::new();
            while let Some(value) = self.cursor.next_child()? {
                values.push(text::number(&self.cursor.text_of(value)?));
            }
            columns.push((field, values));
        }
        Ok(())
    }
}

fn sample<'a>(numbers: impl Iterator<Item = &'a str>) -> Sample {
    let mut numbers = numbers.map(text::number);
    let mut sample = Sample::at([(); 2].map(|()| numbers.next().flatten().unwrap_or(f64::NAN)));
    sample.set(Field::Elevation, numbers.next().flatten());
    sample
}
