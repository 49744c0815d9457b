//! KML lines, `gx:Track`s and points.

use crate::formats::codecs::table;
use crate::formats::reading::{Builder, Oddity, fixes, limits};
use crate::formats::xml::{Cursor, Element, Token};
use crate::formats::{Fault, text};
use crate::track::{Field, Label, Line, Sample, Waypoint};

pub(crate) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut cursor = Cursor::new(text);
    loop {
        match cursor.next()? {
            Token::Start(tag) if tag.local_name() == "Placemark" => {
                Placemark::new(&mut cursor, builder).read()?;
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

/// A list in a `gx:Track`, with one value for each point.
struct Column {
    field: Field,
    values: Vec<Option<f64>>,
}

impl<'a, 'b, 'c> Placemark<'a, 'b, 'c> {
    fn new(cursor: &'b mut Cursor<'a>, builder: &'b mut Builder<'c>) -> Self {
        Self {
            cursor,
            builder,
            label: Label::default(),
            time: None,
            has_line: false,
            altitude_mode: String::new(),
        }
    }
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
                "name" => self.label.name = self.cursor.label_text_of(tag)?,
                "description" => self.label.description = self.cursor.label_text_of(tag)?,
                "when" | "begin" => self.time = self.time_of(tag)?,
                "altitudeMode" => self.read_altitude_mode(tag)?,
                "MultiGeometry" | "MultiTrack" | "TimeStamp" | "TimeSpan" => self.children()?,
                "Point" => {
                    for sample in self.geometry()? {
                        let waypoint = Waypoint::new(sample, Label::default());
                        self.builder.push_waypoint(waypoint, offset)?;
                    }
                }
                "LineString" | "LinearRing" => {
                    self.start_segment();
                    for sample in self.geometry()? {
                        self.builder.push(&sample, offset)?;
                    }
                }
                "Track" => self.track(offset)?,
                "Polygon" => {
                    self.builder.note(Oddity::POLYGON, offset);
                    self.cursor.skip(tag)?;
                }
                _ => self.cursor.skip(tag)?,
            }
        }
        Ok(())
    }

    fn start_segment(&mut self) {
        if !self.has_line {
            self.builder.start_line(Line::default());
            self.has_line = true;
        }
        self.builder.break_segment();
    }

    fn read_altitude_mode(&mut self, tag: Element<'a>) -> Result<(), Fault> {
        self.altitude_mode = self.cursor.text_of(tag)?.trim().into();
        Ok(())
    }

    fn time_of(&mut self, tag: Element<'a>) -> Result<Option<f64>, Fault> {
        let offset = tag.offset;
        Ok(self.builder.value_of(Field::Time, &self.cursor.text_of(tag)?, offset))
    }

    /// Takes away heights that are no elevations. A clamped line often has true ones all the same.
    fn check_heights<'s>(&mut self, samples: impl IntoIterator<Item = &'s mut Sample>) {
        let samples: Vec<_> = samples.into_iter().collect();
        let mut heights_m = samples.iter().filter_map(|sample| sample.get(Field::Elevation));
        let has_heights = heights_m.any(|metres| metres != 0.0);
        let is_relative = self.altitude_mode.starts_with("relative");
        if is_relative && has_heights {
            self.builder
                .warn("heights relative to the ground are no elevations, and were left out");
        }
        if is_relative || (!has_heights && self.altitude_mode != "absolute") {
            for sample in samples {
                sample.set(Field::Elevation, None);
            }
        }
    }

    /// The points of a `Point` or a line.
    fn geometry(&mut self) -> Result<Vec<Sample>, Fault> {
        let mut samples = Vec::new();
        self.altitude_mode.clear();
        while let Some(tag) = self.cursor.next_child()? {
            match tag.local_name() {
                "altitudeMode" => self.read_altitude_mode(tag)?,
                "coordinates" => self.coordinates(tag.offset, &mut samples)?,
                _ => self.cursor.skip(tag)?,
            }
        }
        self.check_heights(&mut samples);
        Ok(samples)
    }

    fn coordinates(&mut self, offset: usize, samples: &mut Vec<Sample>) -> Result<(), Fault> {
        let list = self.coordinate_text()?;
        let mut words = list.split_whitespace().peekable();
        while let Some(first) = words.next() {
            let mut tuple = first.to_owned();
            // Spaces part the points, but people also type them around the commas.
            while let Some(more) =
                words.next_if(|word| tuple.ends_with(',') || word.starts_with(','))
            {
                tuple.push_str(more);
            }
            if tuple.trim_end_matches(',').split(',').count() > 3 {
                let cause = "a point has more than three numbers; points are parted by spaces";
                return Err(Fault::at(offset, cause));
            }
            self.builder.pass(samples.len(), offset)?;
            samples.push(sample(tuple.split(',')));
        }
        Ok(())
    }

    /// If the file is cut short, this lacks the last word, which may be incomplete.
    fn coordinate_text(&mut self) -> Result<String, Fault> {
        let mut list = String::new();
        loop {
            match self.cursor.next()? {
                Token::Text(text) => list.push_str(&text),
                Token::Comment(_) => list.push(' '),
                Token::Start(inner) => {
                    return Err(Fault::at(inner.offset, "coordinates cannot hold elements"));
                }
                Token::End => return Ok(list),
                Token::Eof => {
                    list.truncate(list.rfind(char::is_whitespace).unwrap_or(0));
                    return Ok(list);
                }
            }
        }
    }

    /// Times, positions and sensor values stand in separate lists, matched by their order.
    fn track(&mut self, offset: usize) -> Result<(), Fault> {
        let mut samples = Vec::new();
        let mut times = Vec::new();
        let mut columns = Vec::new();
        while let Some(tag) = self.cursor.next_child()? {
            match tag.local_name() {
                "when" => times.push(self.time_of(tag)?),
                "coord" => {
                    if let Some(coord) = self.cursor.complete(tag)? {
                        samples.push(track_sample(&coord.text()));
                    }
                }
                "altitudeMode" => self.read_altitude_mode(tag)?,
                "ExtendedData" => self.sensor_columns(&mut columns)?,
                _ => self.cursor.skip(tag)?,
            }
            limits::check_point_count(samples.len().max(times.len()))?;
        }
        columns.push(Column { field: Field::Time, values: times });
        let lengths = columns.iter().map(|column| column.values.len());
        self.builder.check_lengths(lengths, samples.len(), "gx:Track", offset);
        self.start_segment();
        self.check_heights(samples.iter_mut().flatten());
        for (index, sample) in samples.into_iter().enumerate() {
            let Some(mut sample) = sample else {
                self.builder.note(Oddity::NO_POSITION, offset);
                continue;
            };
            for Column { field, values } in &columns {
                sample.set(*field, values.get(index).copied().flatten());
            }
            self.builder.push(&sample, offset)?;
        }
        Ok(())
    }

    fn sensor_columns(&mut self, columns: &mut Vec<Column>) -> Result<(), Fault> {
        while let Some(tag) = self.cursor.next_child()? {
            let Some(field) = tag.attribute("name").and_then(table::sensor_named) else {
                self.sensor_columns(columns)?;
                continue;
            };
            let mut values = Vec::new();
            while let Some(value) = self.cursor.next_child()? {
                values.push(text::number(&self.cursor.text_of(value)?));
            }
            columns.push(Column { field, values });
        }
        Ok(())
    }
}

/// `None` for an empty `gx:coord`, which stands for a moment without a position.
fn track_sample(coord: &str) -> Option<Sample> {
    let words = coord.split(|c: char| c.is_whitespace() || c == ',');
    let mut numbers = words.filter(|word| !word.is_empty()).peekable();
    numbers.peek()?;
    Some(sample(numbers))
}

fn sample<'a>(mut numbers: impl Iterator<Item = &'a str>) -> Sample {
    let longitude = numbers.next().and_then(text::number).unwrap_or(f64::NAN);
    let latitude = numbers.next().and_then(text::number).unwrap_or(f64::NAN);
    let mut sample = Sample::at([longitude, latitude]);
    sample.set(Field::Elevation, numbers.next().and_then(text::number));
    sample
}
