//! Writes new TCX activities and courses from a track's fields.

use std::io::{self, Write};

use super::schema::{as_text, total_as_text};
use crate::control::Control;
use crate::formats::Fault;
use crate::formats::codecs::fit;
use crate::formats::writing::{Outing, OutingLap, Record, UNNAMED_COURSE, garmin, outings};
use crate::formats::xml::{DECLARATION, write_text};
use crate::track::{Field, Line, Position, Sample, Total, Totals, Track, Waypoint, time};

const NAMESPACE: &str = "http://www.garmin.com/xmlschemas/TrainingCenterDatabase/v2";
const EXTENSION: &str = "http://www.garmin.com/xmlschemas/ActivityExtension/v2";
/// The schema's limits.
const COURSE_NAME_CHARS: usize = 15;
const POINT_NAME_CHARS: usize = 10;
/// The schema wants a time on every point. A course without any starts in 2000, at a jogger's pace.
const MADE_UP_START_S: f64 = 946_684_800.0;
const MADE_UP_M_PER_S: f64 = 3.0;
const OTHER_SPORT: &str = "Other";
/// In the order of FIT's codes for them.
const POINT_TYPES: [&str; 16] = [
    "Generic",
    "Summit",
    "Valley",
    "Water",
    "Food",
    "Danger",
    "Left",
    "Right",
    "Straight",
    "First Aid",
    "4th Category",
    "3rd Category",
    "2nd Category",
    "1st Category",
    "Hors Category",
    "Sprint",
];

fn sport(line: &Line) -> &'static str {
    match fit::sport_named(line.activity.as_deref()) {
        fit::RUNNING => "Running",
        fit::CYCLING => "Biking",
        _ => OTHER_SPORT,
    }
}

/// Whether the line names a sport that TCX has no name for.
pub(crate) fn has_other_sport(line: &Line) -> bool {
    line.activity.is_some() && sport(line) == OTHER_SPORT
}

fn point_type(kind: &str) -> &'static str {
    if let Some(own) = POINT_TYPES.into_iter().find(|own| own.eq_ignore_ascii_case(kind)) {
        return own;
    }
    let code = fit::turn_named(kind).unwrap_or(0) as usize;
    POINT_TYPES.get(code).unwrap_or(&POINT_TYPES[0])
}

pub(crate) fn is_name_too_long(waypoint: &Waypoint) -> bool {
    waypoint.label.name.as_ref().is_some_and(|name| name.chars().count() > POINT_NAME_CHARS)
}

pub(crate) fn write(
    track: &Track,
    as_course: bool,
    out: &mut dyn Write,
    control: &Control,
) -> Result<(), Fault> {
    let (activities, courses): (Vec<_>, Vec<_>) =
        outings(track, as_course).into_iter().partition(|outing| outing.is_activity);
    if activities.is_empty() && courses.is_empty() {
        return Err(Fault::new("TCX needs a track, and there is none"));
    }
    let mut file = NewFile { track, out, control, written: 0 };
    writeln!(
        file.out,
        "{DECLARATION}<TrainingCenterDatabase xmlns=\"{NAMESPACE}\" xmlns:ns3=\"{EXTENSION}\">"
    )?;
    if !activities.is_empty() {
        writeln!(file.out, "<Activities>")?;
        for outing in &activities {
            file.activity(outing)?;
        }
        writeln!(file.out, "</Activities>")?;
    }
    if !courses.is_empty() {
        writeln!(file.out, "<Courses>")?;
        for (nth, outing) in courses.into_iter().enumerate() {
            file.course(outing, if nth == 0 { &track.waypoints } else { &[] })?;
        }
        writeln!(file.out, "</Courses>")?;
    }
    Ok(writeln!(file.out, "</TrainingCenterDatabase>")?)
}

struct NewFile<'a> {
    track: &'a Track,
    out: &'a mut dyn Write,
    control: &'a Control,
    written: usize,
}

fn made_up_duration_s(length_m: f64) -> f64 {
    (length_m / MADE_UP_M_PER_S).round()
}

fn shortened(name: &str, most_chars: usize) -> String {
    name.chars().take(most_chars).collect::<String>().trim_end().into()
}

impl NewFile<'_> {
    fn element(&mut self, name: &str, text: Option<impl AsRef<str>>) -> io::Result<()> {
        write_text(name, text.as_ref().map(AsRef::as_ref), self.out)
    }

    /// For a name that has no other place, and a description.
    fn notes(&mut self, name: Option<&str>, description: Option<&str>) -> io::Result<()> {
        let lines: Vec<_> = name.into_iter().chain(description).collect();
        let notes = lines.join("\n");
        if notes.is_empty() { Ok(()) } else { self.element("Notes", Some(notes)) }
    }

    fn total(&mut self, name: &str, totals: &Totals, total: Total) -> io::Result<()> {
        self.element(name, totals[total].map(|value| total_as_text(total, value)))
    }

    fn pulse(&mut self, name: &str, bpm: Option<f64>) -> io::Result<()> {
        let Some(bpm) = garmin::heart_rate(bpm) else { return Ok(()) };
        write!(self.out, "<{name}><Value>{bpm}</Value></{name}>")
    }

    fn position(&mut self, [longitude, latitude]: Position) -> io::Result<()> {
        write!(self.out, "<Position><LatitudeDegrees>{latitude}</LatitudeDegrees>")?;
        write!(self.out, "<LongitudeDegrees>{longitude}</LongitudeDegrees></Position>")
    }

    fn activity(&mut self, outing: &Outing) -> Result<(), Fault> {
        write!(self.out, "<Activity Sport=\"{}\">", sport(outing.line))?;
        self.element("Id", outing.totals[Total::Start].map(time::format))?;
        for (lap, records) in outing.records_by_lap() {
            self.lap(lap, records)?;
        }
        // An activity has notes, but no name.
        let label = &outing.line.label;
        self.notes(label.name.as_deref(), label.description.as_deref())?;
        Ok(writeln!(self.out, "</Activity>")?)
    }

    fn lap(&mut self, lap: &OutingLap, records: &[Record]) -> Result<(), Fault> {
        let OutingLap { mut totals, is_rest } = *lap;
        let start = totals[Total::Start].map(time::format).unwrap_or_default();
        writeln!(self.out, "\n<Lap StartTime=\"{start}\">")?;
        for required in [Total::Timer, Total::Distance, Total::Calories] {
            totals[required].get_or_insert(0.0);
        }
        self.total("TotalTimeSeconds", &totals, Total::Timer)?;
        self.total("DistanceMeters", &totals, Total::Distance)?;
        self.total("MaximumSpeed", &totals, Total::TopSpeed)?;
        self.total("Calories", &totals, Total::Calories)?;
        self.pulse("AverageHeartRateBpm", totals[Total::MeanHeartRate])?;
        self.pulse("MaximumHeartRateBpm", totals[Total::MaxHeartRate])?;
        self.element("Intensity", Some(if is_rest { "Resting" } else { "Active" }))?;
        self.total("Cadence", &totals, Total::MeanCadence)?;
        self.element("TriggerMethod", Some("Manual"))?;
        // Laps follow on from each other, so a gap before one takes a track with only a time.
        if let Some(first) = records.first().filter(|first| first.follows_gap) {
            let time = first.time().map(time::format).unwrap_or_default();
            write!(self.out, "<Track><Trackpoint><Time>{time}</Time></Trackpoint></Track>")?;
        }
        self.tracks(records)?;
        write!(self.out, "<Extensions><ns3:LX>")?;
        self.total("ns3:AvgSpeed", &totals, Total::MeanSpeed)?;
        self.total("ns3:AvgWatts", &totals, Total::MeanPower)?;
        self.total("ns3:MaxWatts", &totals, Total::MaxPower)?;
        Ok(write!(self.out, "</ns3:LX></Extensions></Lap>")?)
    }

    fn course(&mut self, mut outing: Outing, waypoints: &[Waypoint]) -> Result<(), Fault> {
        for Record { sample, .. } in &mut outing.records {
            if sample.get(Field::Time).is_none()
                && let Some(along_m) = sample.get(Field::Odometer)
            {
                sample.set(Field::Time, Some(MADE_UP_START_S + made_up_duration_s(along_m)));
            }
        }
        let label = &outing.line.label;
        let name = label.name.as_deref().unwrap_or(UNNAMED_COURSE);
        write!(self.out, "<Course>")?;
        self.element("Name", Some(shortened(name, COURSE_NAME_CHARS)))?;
        write!(self.out, "<Lap>")?;
        let mut totals = outing.totals;
        let made_up_s = made_up_duration_s(totals[Total::Distance].unwrap_or(0.0));
        totals[Total::Timer].get_or_insert(made_up_s);
        self.total("TotalTimeSeconds", &totals, Total::Timer)?;
        self.total("DistanceMeters", &totals, Total::Distance)?;
        write!(self.out, "<Intensity>Active</Intensity></Lap>")?;
        self.tracks(&outing.records)?;
        let is_shortened = name.chars().count() > COURSE_NAME_CHARS;
        self.notes(is_shortened.then_some(name), label.description.as_deref())?;
        for waypoint in waypoints {
            self.course_point(waypoint, &outing.records)?;
        }
        Ok(writeln!(self.out, "</Course>")?)
    }

    fn course_point(&mut self, waypoint: &Waypoint, records: &[Record]) -> io::Result<()> {
        let Waypoint { sample, label, kind, .. } = waypoint;
        let away_m =
            |record: &&Record| self.track.space.distance_m(record.sample.position, sample.position);
        let nearest = records.iter().min_by(|a, b| away_m(a).total_cmp(&away_m(b)));
        write!(self.out, "<CoursePoint>")?;
        self.element("Name", Some(shortened(label.text().unwrap_or("Point"), POINT_NAME_CHARS)))?;
        self.element("Time", nearest.and_then(Record::time).map(time::format))?;
        self.position(sample.position)?;
        self.element("AltitudeMeters", sample.get(Field::Elevation).map(as_text))?;
        self.element("PointType", Some(point_type(kind.as_deref().unwrap_or(""))))?;
        let long_name = if is_name_too_long(waypoint) { label.name.as_ref() } else { None };
        self.element("Notes", label.description.as_ref().or(long_name))?;
        writeln!(self.out, "</CoursePoint>")
    }

    /// A gap starts another `Track`.
    fn tracks(&mut self, records: &[Record]) -> Result<(), Fault> {
        for run in records.chunk_by(|_, next| !next.follows_gap) {
            writeln!(self.out, "<Track>")?;
            for record in run {
                self.written += 1;
                self.control.pass(self.written, self.track.point_count())?;
                self.track_point(&record.sample)?;
            }
            write!(self.out, "</Track>")?;
        }
        Ok(())
    }

    fn track_point(&mut self, sample: &Sample) -> io::Result<()> {
        let whole = |field: Field| sample.get(field).map(|value| value.round().to_string());
        write!(self.out, "<Trackpoint>")?;
        self.element("Time", sample.get(Field::Time).map(time::format))?;
        if sample.has_position() {
            self.position(sample.position)?;
        }
        self.element("AltitudeMeters", sample.get(Field::Elevation).map(as_text))?;
        self.element("DistanceMeters", sample.get(Field::Odometer).map(as_text))?;
        self.pulse("HeartRateBpm", sample.get(Field::HeartRate))?;
        self.element("Cadence", whole(Field::Cadence))?;
        if sample.get(Field::Speed).or(sample.get(Field::Power)).is_some() {
            write!(self.out, "<Extensions><ns3:TPX>")?;
            self.element("ns3:Speed", sample.get(Field::Speed).map(as_text))?;
            self.element("ns3:Watts", whole(Field::Power))?;
            write!(self.out, "</ns3:TPX></Extensions>")?;
        }
        writeln!(self.out, "</Trackpoint>")
    }
}
