//! Reads each activity, transition and course as a track, with its laps.

use super::{AXES, field_named, place_named, total_named};
use crate::formats::readings::{self, Before, Reading};
use crate::formats::xml::{Cursor, Element, Token};
use crate::formats::{Builder, Fault, dates, text};
use crate::track::{
    Field, Label, Lap, LapKind, Line, Position, Sample, Slot, Total, Totals, Waypoint,
};

/// Returns what each track point has become.
pub(crate) fn read(text: &str, builder: &mut Builder) -> Result<Vec<(usize, Slot)>, Fault> {
    let mut reader = Reader {
        cursor: Cursor::new(text),
        builder,
        readings: Vec::new(),
        laps: Vec::new(),
        slots: Vec::new(),
        has_track: false,
        before: Before::Nothing,
    };
    loop {
        match reader.cursor.next()? {
            Token::Start(tag) => reader.element(tag)?,
            Token::Eof => break,
            _ => {}
        }
    }
    reader.finish_line()?;
    reader.cursor.report(reader.builder);
    Ok(reader.slots)
}

struct Reader<'a, 'b, 'c> {
    cursor: Cursor<'a>,
    builder: &'b mut Builder<'c>,
    /// Of the line being read.
    readings: Vec<Reading>,
    laps: Vec<Lap>,
    slots: Vec<(usize, Slot)>,
    /// The lap or the course already has a `Track`.
    has_track: bool,
    before: Before,
}

impl<'a> Reader<'a, '_, '_> {
    fn children(&mut self) -> Result<(), Fault> {
        while let Some(tag) = self.cursor.next_child()? {
            self.element(tag)?;
        }
        Ok(())
    }

    fn element(&mut self, tag: Element<'a>) -> Result<(), Fault> {
        match tag.local_name() {
            "Activity" | "Course" => {
                let sport = tag.attribute("Sport").filter(|sport| *sport != "Other");
                self.start_line(
                    sport.map(|sport| sport.to_lowercase().replace("biking", "cycling")),
                )?;
                self.builder.line().is_course = tag.local_name() == "Course";
                self.children()?;
            }
            "Transition" => {
                self.start_line(Some("transition".into()))?;
                self.lap(&tag)?;
            }
            "Lap" => self.lap(&tag)?,
            name @ ("Name" | "Notes") => {
                let is_name = name == "Name";
                let text = Label::new(Some(&self.cursor.text_of(tag)?), None).name;
                if let Some(Line { label, .. }) = self.builder.track.lines.last_mut() {
                    let own = if is_name { &mut label.name } else { &mut label.description };
                    *own = own.take().or(text);
                }
            }
            // Laps follow on from each other; a second track within one marks a pause.
            "Track" => {
                if std::mem::replace(&mut self.has_track, true) {
                    self.before = Before::Gap;
                }
                self.children()?;
            }
            "Trackpoint" | "CoursePoint" => {
                if let Some(point) = self.cursor.complete(tag)? {
                    self.point(&point)?;
                }
            }
            "Creator" | "Author" | "Training" | "Workouts" | "Folders" | "Extensions" => {
                if self.cursor.complete(tag)?.is_some_and(|rest| rest.elements().next().is_some()) {
                    self.builder.track.extras.insert("device and training data");
                }
            }
            _ => self.children()?,
        }
        Ok(())
    }

    fn start_line(&mut self, activity: Option<String>) -> Result<(), Fault> {
        self.finish_line()?;
        self.builder.start_line(Line { activity, ..Line::default() });
        self.has_track = false;
        Ok(())
    }

    fn finish_line(&mut self) -> Result<(), Fault> {
        let readings = std::mem::take(&mut self.readings);
        // A course's laps have no start: each follows the one before.
        let mut next_s = readings.iter().find_map(|reading| reading.sample.get(Field::Time));
        for mut lap in self.laps.drain(..) {
            lap.totals[Total::Start] = lap.totals[Total::Start].or(next_s);
            next_s = lap.totals.end();
            self.builder.track.laps.push(lap);
        }
        readings::add(&readings, self.builder, &mut self.slots)
    }

    fn lap(&mut self, tag: &Element) -> Result<(), Fault> {
        let (mut totals, mut is_rest, first) = (Totals::default(), false, self.readings.len());
        totals[Total::Start] = tag.attribute("StartTime").and_then(dates::parse_unambiguous);
        self.has_track = false;
        while let Some(child) = self.cursor.next_child()? {
            if matches!(child.local_name(), "Track" | "Trackpoint" | "Notes") {
                self.element(child)?;
            } else if let Some(child) = self.cursor.complete(child)? {
                is_rest |= child.local_name() == "Intensity" && child.text().trim() == "Resting";
                add_totals(&child, &mut totals);
                child.descend(&mut |inner| add_totals(inner, &mut totals));
            }
        }
        // The lap's own time leaves out its pauses.
        let last_s = self.readings[first..].iter().rev().find_map(|r| r.sample.get(Field::Time));
        let recorded_s = last_s.zip(totals[Total::Start]).map(|(last, start)| last - start);
        totals[Total::Elapsed] =
            recorded_s.into_iter().chain(totals[Total::Timer]).reduce(f64::max);
        let line = self.builder.line().origin;
        self.laps.push(Lap { kind: LapKind::Lap, line, totals, is_rest, origin: tag.offset });
        Ok(())
    }

    fn point(&mut self, point: &Element) -> Result<(), Fault> {
        // An empty position is none, and an unreadable one is impossible.
        let stated = point.child("Position").filter(|position| !position.text().trim().is_empty());
        let mut sample = stated.map_or(Sample::NOWHERE, |stated| {
            Sample::at(position(stated).unwrap_or([f64::INFINITY; 2]))
        });
        point.descend(&mut |inner| {
            let Some(field) = field_named(inner.local_name()) else { return };
            let value = self.builder.value_of(field, &inner.text(), inner.offset);
            sample.set(field, sample.get(field).or(value));
        });
        if point.local_name() == "Trackpoint" {
            let before = std::mem::take(&mut self.before);
            self.readings.push(Reading { sample, before, offset: point.offset });
            return Ok(());
        }
        let [name, notes, kind] = ["Name", "Notes", "PointType"].map(|name| point.child_text(name));
        let waypoint = Waypoint {
            kind: kind.map(|kind| kind.trim().into()).filter(|kind| kind != "Generic"),
            origin: point.offset,
            ..Waypoint::new(sample, Label::new(name.as_deref(), notes.as_deref()))
        };
        self.builder.push_waypoint(waypoint, point.offset).map(drop)
    }
}

fn position(element: &Element) -> Option<Position> {
    let [x, y] = AXES.map(|axis| text::number(&element.child_text(axis)?));
    Some([x?, y?])
}

fn add_totals(element: &Element, totals: &mut Totals) {
    if let Some(total) = total_named(element.local_name()) {
        totals[total] = totals[total].or(text::number(&element.text()));
    }
    if let Some(([x, y], at)) = place_named(element.local_name()).zip(position(element)) {
        (totals[x], totals[y]) = (Some(at[0]), Some(at[1]));
    }
}
