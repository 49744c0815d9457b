//! Garmin's binary FIT format: activities and courses.

use rustyfit::profile::mesgdef::{Course, CoursePoint, Event, Record, Session};
use rustyfit::profile::typedef::{self, MesgNum};
use rustyfit::proto::Message;
use rustyfit::{Decoder, DecoderError, DecoderEvent, StreamingIterator};

use super::builder::Oddity;
use super::{Builder, Fault};
use crate::track::{Field, Label, Line, Sample, Waypoint};

/// A pause ends the segment if the recording resumes farther away than this.
const MOVED_IN_PAUSE_M: f64 = 50.0;
/// Smaller timestamps count from when the device was switched on.
const FIRST_REAL_TIMESTAMP: u32 = 0x1000_0000;

pub(super) fn is_fit(bytes: &[u8]) -> bool {
    matches!(bytes, [12 | 14, _, _, _, _, _, _, _, b'.', b'F', b'I', b'T', ..])
}

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<(), Fault> {
    if !is_fit(bytes) {
        return Err(Fault::at(0, "this is not a FIT file"));
    }
    // A device that dies while recording never fills in the size of its data.
    let mut unfinished = Vec::new();
    if bytes[4..8] == [0; 4] {
        unfinished = [&bytes[..4], &[0xff; 4], &bytes[8..]].concat();
    }
    let bytes = if unfinished.is_empty() { bytes } else { &unfinished };

    let mut reader = Reader { builder, paused: false, session_ended: false, offset: 0 };
    let mut decoder = Decoder::builder().checksum(false).expand_components(false).build();
    let unread = std::cell::Cell::new(bytes);
    let mut stream = decoder.stream(Source(&unread));
    while let Some(event) = stream.next() {
        match event {
            Ok(DecoderEvent::Message(message)) => reader.message(message)?,
            Ok(_) => {}
            Err(DecoderError::UnexpectedEof) => {
                reader.builder.cut_short(reader.offset);
                return Ok(());
            }
            Err(error) => {
                let at = reader.offset;
                reader.builder.warn(format!(
                    "the file is damaged at byte {at} ({error}); the points before were read"
                ));
                return Ok(());
            }
        }
        reader.offset = bytes.len() - unread.get().len();
    }
    if !has_valid_checksums(bytes) {
        builder.warn("the FIT checksum is wrong; all points were read, but some may be damaged");
    }
    Ok(())
}

fn has_valid_checksums(bytes: &[u8]) -> bool {
    let mut decoder = Decoder::builder().expand_components(false).build();
    let mut stream = decoder.stream(bytes);
    std::iter::from_fn(|| stream.next().map(|event| event.is_ok())).all(|is_valid| is_valid)
}

/// Bytes whose progress can be seen while the decoder holds them.
struct Source<'a>(&'a std::cell::Cell<&'a [u8]>);

impl embedded_io::ErrorType for Source<'_> {
    type Error = std::convert::Infallible;
}

impl embedded_io::Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Self::Error> {
        let mut rest = self.0.get();
        let count = rest.read(buffer);
        self.0.set(rest);
        count
    }
}

struct Reader<'a, 'b> {
    builder: &'a mut Builder<'b>,
    paused: bool,
    session_ended: bool,
    offset: usize,
}

impl Reader<'_, '_> {
    fn message(&mut self, message: &Message) -> Result<(), Fault> {
        match message.num {
            MesgNum::RECORD => self.record(&Record::from(message))?,
            MesgNum::EVENT => {
                let event = Event::from(message);
                self.paused |= event.event == typedef::Event::TIMER
                    && event.event_type != typedef::EventType::START;
            }
            MesgNum::SESSION => {
                let sport = Session::from(message).sport;
                let is_known = sport != typedef::Sport::GENERIC && sport.0 != u8::MAX;
                let line = self.builder.line();
                line.activity = line.activity.take().or(is_known.then(|| sport.to_string()));
                self.session_ended = self.builder.track.point_count() > 0;
            }
            MesgNum::COURSE => {
                self.builder.line().label = Label::new(Some(&Course::from(message).name), None)
            }
            MesgNum::COURSE_POINT => {
                let point = CoursePoint::from(message);
                if let Some((x, y)) =
                    point.position_long_degrees().zip(point.position_lat_degrees())
                {
                    let (sample, label) = (Sample::at([x, y]), Label::new(Some(&point.name), None));
                    self.builder.push_waypoint(Waypoint { sample, label }, self.offset)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn record(&mut self, record: &Record) -> Result<(), Fault> {
        let Some((x, y)) = record.position_long_degrees().zip(record.position_lat_degrees()) else {
            self.builder.note(Oddity::NO_POSITION, self.offset);
            return Ok(());
        };
        fn valid<T: PartialEq + Into<f64>>(value: T, invalid: T) -> Option<f64> {
            (value != invalid).then(|| value.into())
        }
        let mut sample = Sample::at([x, y]);
        let time = record
            .timestamp
            .unix_timestamp()
            .filter(|_| record.timestamp.0 >= FIRST_REAL_TIMESTAMP);
        let elevation = record.enhanced_altitude_scaled().or(record.altitude_scaled());
        sample.set(Field::Time, time.map(|seconds| seconds as f64));
        sample.set(Field::Elevation, elevation.map(|metres| (metres * 10.0).round() / 10.0));
        sample.set(Field::HeartRate, valid(record.heart_rate, u8::MAX));
        sample.set(Field::Cadence, valid(record.cadence, u8::MAX));
        sample.set(Field::Power, valid(record.power, u16::MAX));
        sample.set(Field::Temperature, valid(record.temperature, i8::MAX));
        sample.set(Field::Speed, record.enhanced_speed_scaled().or(record.speed_scaled()));
        sample.set(Field::Accuracy, valid(record.gps_accuracy, u8::MAX));

        if std::mem::take(&mut self.session_ended) {
            self.builder.start_line(Line::default());
        }
        let track = &self.builder.track;
        let moved = |&last: &[f64; 2]| track.space.distance_m(last, [x, y]) > MOVED_IN_PAUSE_M;
        if std::mem::take(&mut self.paused) && track.positions.last().is_some_and(moved) {
            self.builder.break_segment();
        }
        self.builder.push(&sample, self.offset).map(drop)
    }
}
