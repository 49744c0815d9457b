//! Copies a TCX file, and changes only what has changed in its track.

use std::io::Write;

use super::{AXES, as_text, field_named, place_named, total_as_text, total_named};
use crate::control::Control;
use crate::formats::revised::Revised;
use crate::formats::xml::{Cursor, DECLARATION, Element, Node, Token};
use crate::formats::{Fault, dates, text};
use crate::track::{Field, Lap, Line, Position, Recorded, Total, Track, time};

pub(crate) fn patch(
    track: &Track,
    source: &Recorded<String>,
    out: &mut dyn Write,
    control: &Control,
) -> Result<(), Fault> {
    let mut patcher = Patcher {
        track,
        source,
        revised: Revised::new(track),
        cursor: Cursor::new(&source.content),
        out: String::new(),
        lines: track.lines.iter(),
        line: None,
        points: 0,
        control,
    };
    patcher.children(None, None)?;
    Ok(out.write_all(with_true_declaration(&patcher.out).concat().as_bytes())?)
}

/// The text is UTF-8 now, and XML allows nothing before its declaration.
fn with_true_declaration(text: &str) -> [&str; 2] {
    let Some((declaration, rest)) = text.trim_start().split_once("?>") else { return ["", text] };
    let declaration = declaration.to_ascii_lowercase();
    match () {
        () if !declaration.starts_with("<?xml ") => ["", text],
        () if declaration.contains("utf-8") || !declaration.contains("encoding") => {
            ["", text.trim_start()]
        }
        () => [DECLARATION, rest.trim_start()],
    }
}

struct Patcher<'a> {
    track: &'a Track,
    source: &'a Recorded<String>,
    revised: Revised<'a>,
    cursor: Cursor<'a>,
    out: String,
    lines: std::slice::Iter<'a, Line>,
    line: Option<&'a Line>,
    /// How many track points have been written.
    points: usize,
    control: &'a Control,
}

impl<'a> Patcher<'a> {
    /// What has been read since `start`.
    fn since(&self, start: usize) -> &'a str {
        &self.source.content[start..self.cursor.offset]
    }

    /// Copies up to the end of `parent`, and closes it if the file does not.
    fn children(&mut self, parent: Option<&Element>, lap: Option<&Lap>) -> Result<(), Fault> {
        loop {
            let start = self.cursor.offset;
            match (self.cursor.next()?, parent) {
                (Token::Start(tag), _) => {
                    self.out.push_str(&self.source.content[start..tag.offset]);
                    self.element(tag, parent, lap)?;
                }
                (Token::Eof, _) => {
                    self.out.extend(parent.map(|parent| format!("</{}>", parent.name)));
                    return Ok(());
                }
                (Token::End, Some(_)) => {
                    self.out.push_str(self.since(start));
                    return Ok(());
                }
                _ => self.out.push_str(self.since(start)),
            }
        }
    }

    fn element(
        &mut self,
        tag: Element<'a>,
        parent: Option<&Element>,
        lap: Option<&Lap>,
    ) -> Result<(), Fault> {
        let (written, points) = (self.out.len(), self.points);
        let is_kept = match tag.local_name() {
            "Activity" | "Course" => {
                self.line = self.lines.next();
                let is_kept = !self.line.is_some_and(Line::is_trimmed_away);
                self.container(&tag, None)?;
                is_kept
            }
            name @ ("Lap" | "Transition") => {
                if name == "Transition" {
                    self.line = self.lines.next();
                }
                let lap = self.revised.lap(tag.offset);
                self.container(&tag, lap)?;
                lap.is_some() || self.points > points
            }
            "Track" => {
                self.container(&tag, None)?;
                self.points > points || !self.line.is_some_and(|line| line.is_changed)
            }
            "Trackpoint" | "CoursePoint" | "Id" | "Name" | "Notes" | "Creator" | "Author"
            | "Training" | "Workouts" | "Folders" => return self.whole(tag, parent, None),
            _ if lap.is_some() => return self.whole(tag, parent, lap),
            _ => return self.container(&tag, None),
        };
        if !is_kept {
            self.out.truncate(written);
        }
        Ok(())
    }

    fn container(&mut self, tag: &Element, lap: Option<&Lap>) -> Result<(), Fault> {
        let mut opening = self.since(tag.offset).to_owned();
        let start = lap.and_then(|lap| lap.totals[Total::Start]);
        if let Some((old, new)) = tag.attribute("StartTime").zip(start)
            && dates::parse_unambiguous(old).is_some_and(|old| old != new)
        {
            opening = opening.replacen(old, &time::format(new), 1);
        }
        self.out.push_str(&opening);
        self.children(Some(tag), lap)
    }

    /// Copies a small element as it stands, or writes it again if it changes.
    fn whole(
        &mut self,
        tag: Element<'a>,
        parent: Option<&Element>,
        lap: Option<&Lap>,
    ) -> Result<(), Fault> {
        let Some(mut element) = self.cursor.complete(tag)? else { return Ok(()) };
        let in_course = parent.is_some_and(|parent| parent.local_name() == "Course");
        let is_changed = match (element.local_name(), lap) {
            ("Trackpoint", _) => {
                self.control.pass(self.points, self.track.point_count())?;
                self.track_point(&mut element, parent)
            }
            ("CoursePoint", _) => self.course_point(&mut element),
            // An activity is named after its start.
            ("Id", _) => {
                let in_activity = parent.is_some_and(|parent| parent.local_name() == "Activity");
                let trimmed = self
                    .line
                    .filter(|_| in_activity)
                    .map(|line| line.kept.from_s)
                    .filter(|s| s.is_finite());
                let old =
                    dates::parse_unambiguous(&element.text()).filter(|_| self.track.shift_s != 0.0);
                let new = trimmed.or(old.map(|old| old + self.track.shift_s));
                Some(set_text(&mut element, new.map(time::format)))
            }
            ("Name", _) if in_course => {
                let renamed = self.line.filter(|line| line.is_renamed);
                Some(set_text(&mut element, renamed.and_then(|line| line.label.name.clone())))
            }
            (_, Some(lap)) => Some(put_totals(&mut element, lap)),
            _ => Some(false),
        };
        match is_changed {
            Some(true) => element.write(&mut self.out),
            Some(false) => self.out.push_str(self.since(element.offset)),
            None => self.out.truncate(self.out.trim_end().len()),
        }
        Ok(())
    }

    /// Whether it has changed; `None` if it goes.
    fn track_point(&mut self, point: &mut Element, parent: Option<&Element>) -> Option<bool> {
        let Some(slot) = self.source.slot_at(point.offset) else {
            self.points += 1;
            return Some(false);
        };
        let survivor = self.revised.sample(slot)?;
        self.points += 1;
        if let Some(track) = parent.filter(|_| survivor.follows_new_gap)
            && !self.out.trim_end().ends_with(&format!("<{}>", track.name))
        {
            self.out.push_str(&format!("</{0}><{0}>", track.name));
        }
        retain(point, &mut |inner| {
            let field = field_named(inner.local_name()).filter(|f| survivor.changed.contains(f));
            if inner.local_name() == "Position" && survivor.is_moved {
                put_position(inner, survivor.sample.position);
                return survivor.sample.has_position();
            }
            let as_text = if field == Some(Field::Time) { time::format } else { as_text };
            field.is_none_or(|field| set_text(inner, survivor.sample.get(field).map(as_text)))
        });
        Some(survivor.is_moved || !survivor.changed.is_empty())
    }

    fn course_point(&self, point: &mut Element) -> Option<bool> {
        let waypoint = self.revised.waypoint(point.offset)?;
        retain(point, &mut |inner| {
            let new = match inner.local_name() {
                "Name" => Some(waypoint.label.name.clone().unwrap_or_default()),
                "Time" => waypoint.sample.get(Field::Time).map(time::format),
                _ => None,
            };
            set_text(inner, new);
            true
        });
        Some(waypoint.is_changed)
    }
}

/// Visits every element below this one, and removes those that `keeps` refuses.
fn retain(element: &mut Element, keeps: &mut impl FnMut(&mut Element) -> bool) {
    element.children.retain_mut(|node| {
        let Node::Element(child) = node else { return true };
        let is_kept = keeps(child);
        retain(child, keeps);
        is_kept
    });
}

/// Says whether there was a text to set. A heart rate has its own in an element `Value`.
fn set_text(element: &mut Element, text: Option<String>) -> bool {
    let Some(text) = text else { return false };
    let inner = element.children.iter_mut().find_map(|node| match node {
        Node::Element(inner) if inner.local_name() == "Value" => Some(inner),
        _ => None,
    });
    match inner {
        Some(inner) => inner.children = vec![Node::Text(text.into())],
        None => element.children = vec![Node::Text(text.into())],
    }
    true
}

fn put_position(element: &mut Element, position: Position) {
    retain(element, &mut |inner| {
        let axis = AXES.iter().position(|&name| name == inner.local_name());
        set_text(inner, axis.map(|axis| position[axis].to_string()));
        true
    });
}

/// Says whether any has changed.
fn put_totals(element: &mut Element, lap: &Lap) -> bool {
    let mut is_changed = false;
    let mut put = |element: &mut Element| {
        if let Some(total) = total_named(element.local_name()) {
            let new = lap.totals[total].filter(|&new| text::number(&element.text()) != Some(new));
            is_changed |= set_text(element, new.map(|new| total_as_text(total, new)));
        }
        if let Some([Some(x), Some(y)]) =
            place_named(element.local_name()).map(|place| place.map(|axis| lap.totals[axis]))
            && AXES.map(|axis| text::number(&element.child_text(axis)?)) != [Some(x), Some(y)]
        {
            put_position(element, [x, y]);
            is_changed = true;
        }
        true
    };
    put(element);
    retain(element, &mut put);
    is_changed
}
