//! Garmin's Training Center XML: activities and courses.

use super::builder::Oddity;
use super::xml::{Cursor, Element, Token};
use super::{Builder, Fault, dates, text};
use crate::track::{Field, Label, Line, Sample, Waypoint};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut cursor = Cursor::new(text);
    let (mut tracks_in_lap, mut awaits_name) = (0, false);
    loop {
        let tag = match cursor.next()? {
            Token::Start(tag) => tag,
            Token::Eof => break,
            _ => continue,
        };
        match tag.local_name() {
            "Activity" | "Course" => {
                let activity = tag.attribute("Sport").filter(|sport| *sport != "Other");
                let activity =
                    activity.map(|sport| sport.to_lowercase().replace("biking", "cycling"));
                builder.start_line(Line { activity, ..Line::default() });
                (tracks_in_lap, awaits_name) = (0, tag.local_name() == "Course");
            }
            "Name" if std::mem::take(&mut awaits_name) => {
                builder.line().label = Label::new(Some(&cursor.text_of(tag)?), None);
            }
            "Notes" => {
                let notes = Label::new(None, Some(&cursor.text_of(tag)?)).description;
                let label = &mut builder.line().label;
                label.description = label.description.take().or(notes);
            }
            // Laps follow on from each other; a second track within one marks a pause.
            "Lap" => tracks_in_lap = 0,
            "Track" => {
                tracks_in_lap += 1;
                if tracks_in_lap > 1 {
                    builder.break_segment();
                }
            }
            "Trackpoint" | "CoursePoint" => {
                if let Some(point) = cursor.complete(tag)? {
                    add_point(&point, builder)?;
                }
            }
            _ => {}
        }
    }
    cursor.report(builder);
    Ok(())
}

fn add_point(point: &Element, builder: &mut Builder) -> Result<(), Fault> {
    let Some(position) = point.child("Position") else {
        builder.note(Oddity::NO_POSITION, point.offset);
        return Ok(());
    };
    let degrees =
        |name| position.child_text(name).and_then(|t| text::number(&t)).unwrap_or(f64::NAN);
    let mut sample = Sample::at(["LongitudeDegrees", "LatitudeDegrees"].map(degrees));
    point.descend(&mut |inner| {
        let field = match inner.local_name() {
            "Time" => {
                let time = builder.parsed(
                    &inner.text(),
                    dates::parse_unambiguous,
                    Oddity::BAD_TIME,
                    inner.offset,
                );
                return sample.set(Field::Time, time);
            }
            "AltitudeMeters" => Field::Elevation,
            "HeartRateBpm" => Field::HeartRate,
            "Cadence" | "RunCadence" => Field::Cadence,
            "Watts" => Field::Power,
            "Temperature" => Field::Temperature,
            "Speed" => Field::Speed,
            _ => return,
        };
        let value = builder.parsed(&inner.text(), text::number, Oddity::BAD_NUMBER, inner.offset);
        sample.set(field, sample.get(field).or(value));
    });
    if point.local_name() == "CoursePoint" {
        let label =
            Label::new(point.child_text("Name").as_deref(), point.child_text("Notes").as_deref());
        builder.push_waypoint(Waypoint { sample, label }, point.offset).map(drop)
    } else {
        builder.push(&sample, point.offset).map(drop)
    }
}
