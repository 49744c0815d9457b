//! Writes new TCX activities and courses from a track's fields.

use std::io::{self, Write};

use super::{as_text, total_as_text};
use crate::control::Control;
use crate::formats::outing::{Outing, Record, outings};
use crate::formats::xml::{DECLARATION, escape};
use crate::formats::{Fault, fit};
use crate::track::{Field, Position, Sample, Total, Totals, Track, Waypoint, time};

const NAMESPACE: &str = "http://www.garmin.com/xmlschemas/TrainingCenterDatabase/v2";
const EXTENSION: &str = "http://www.garmin.com/xmlschemas/ActivityExtension/v2";
/// The schema's limits.
const COURSE_NAME_CHARS: usize = 15;
const POINT_NAME_CHARS: usize = 10;
/// The schema wants a time on every point. A course without any starts in 2000, at a jogger's pace.
const MADE_UP_START_S: f64 = 946_684_800.0;
const MADE_UP_M_PER_S: f64 = 3.0;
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
        activities.iter().try_for_each(|outing| file.activity(outing))?;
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

fn shortened(name: &str, most_chars: usize) -> String {
    name.chars().take(most_chars).collect::<String>().trim_end().into()
}

impl NewFile<'_> {
    fn element(&mut self, name: &str, text: Option<impl AsRef<str>>) -> io::Result<()> {
        text.map_or(Ok(()), |text| write!(self.out, "<{name}>{}</{name}>", escape(text.as_ref())))
    }

    fn total(&mut self, name: &str, totals: &Totals, total: Total) -> io::Result<()> {
        self.element(name, totals[total].map(|value| total_as_text(total, value)))
    }

    fn pulse(&mut self, name: &str, bpm: Option<f64>) -> io::Result<()> {
        let bpm = bpm.map(f64::round).filter(|bpm| (1.0..=255.0).contains(bpm));
        bpm.map_or(Ok(()), |bpm| write!(self.out, "<{name}><Value>{bpm}</Value></{name}>"))
    }

    fn position(&mut self, name: &str, [x, y]: Position) -> io::Result<()> {
        let (y, x) = (
            format_args!("<LatitudeDegrees>{y}</LatitudeDegrees>"),
            format_args!("<LongitudeDegrees>{x}</LongitudeDegrees>"),
        );
        write!(self.out, "<{name}>{y}{x}</{name}>")
    }

    fn activity(&mut self, outing: &Outing) -> Result<(), Fault> {
        let sport = match fit::sport_named(outing.line.activity.as_deref()) {
            1 => "Running",
            2 => "Biking",
            _ => "Other",
        };
        write!(self.out, "<Activity Sport=\"{sport}\">")?;
        self.element("Id", outing.totals[Total::Start].map(time::format))?;
        for (&(mut totals, is_rest), records) in outing.records_by_lap() {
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
            write!(self.out, "</ns3:LX></Extensions></Lap>")?;
        }
        // An activity has notes, but no name.
        let label = &outing.line.label;
        let notes: Vec<_> = label.name.iter().chain(&label.description).cloned().collect();
        self.element("Notes", Some(notes.join("\n")).filter(|notes| !notes.is_empty()))?;
        Ok(writeln!(self.out, "</Activity>")?)
    }

    fn course(&mut self, mut outing: Outing, waypoints: &[Waypoint]) -> Result<(), Fault> {
        for Record { sample, .. } in &mut outing.records {
            let made_up = |metres: f64| MADE_UP_START_S + (metres / MADE_UP_M_PER_S).round();
            sample.set(
                Field::Time,
                sample.get(Field::Time).or(sample.get(Field::Odometer).map(made_up)),
            );
        }
        let (label, mut totals) = (&outing.line.label, outing.totals);
        let name = label.name.as_deref().unwrap_or("Course");
        write!(self.out, "<Course>")?;
        self.element("Name", Some(shortened(name, COURSE_NAME_CHARS)))?;
        write!(self.out, "<Lap>")?;
        let made_up_s = totals[Total::Distance].unwrap_or(0.0) / MADE_UP_M_PER_S;
        totals[Total::Timer].get_or_insert(made_up_s.round());
        self.total("TotalTimeSeconds", &totals, Total::Timer)?;
        self.total("DistanceMeters", &totals, Total::Distance)?;
        write!(self.out, "<Intensity>Active</Intensity></Lap>")?;
        self.tracks(&outing.records)?;
        let long_name = Some(name).filter(|name| name.chars().count() > COURSE_NAME_CHARS);
        let notes: Vec<_> = long_name.into_iter().chain(label.description.as_deref()).collect();
        self.element("Notes", Some(notes.join("\n")).filter(|notes| !notes.is_empty()))?;
        waypoints.iter().try_for_each(|waypoint| self.course_point(waypoint, &outing.records))?;
        Ok(writeln!(self.out, "</Course>")?)
    }

    fn course_point(&mut self, waypoint: &Waypoint, records: &[Record]) -> io::Result<()> {
        let Waypoint { sample, label, kind, .. } = waypoint;
        let away_m =
            |record: &&Record| self.track.space.distance_m(record.sample.position, sample.position);
        let nearest = records.iter().min_by(|a, b| away_m(a).total_cmp(&away_m(b)));
        let kind = kind.as_deref().unwrap_or("");
        let own = POINT_TYPES.iter().find(|known| known.eq_ignore_ascii_case(kind));
        let by_code = || POINT_TYPES.get(usize::try_from(fit::turn_named(kind)?).ok()?);
        write!(self.out, "<CoursePoint>")?;
        self.element("Name", Some(shortened(label.text().unwrap_or("Point"), POINT_NAME_CHARS)))?;
        self.element("Time", nearest.and_then(Record::time).map(time::format))?;
        self.position("Position", sample.position)?;
        self.element("AltitudeMeters", sample.get(Field::Elevation).map(as_text))?;
        self.element("PointType", own.or_else(by_code).or(POINT_TYPES.first()))?;
        let long_name = label.name.as_ref().filter(|_| is_name_too_long(waypoint));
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
            self.position("Position", sample.position)?;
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
