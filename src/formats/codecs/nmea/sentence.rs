//! One sentence, and where each kind keeps its values.

use crate::formats::text::{self, dates};
use crate::track::{Field, KNOT_M_PER_S, Sample, time};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Gga,
    Gns,
    Rmc,
    Gll,
    Zda,
}

pub(super) struct Sentence<'a> {
    kind: Kind,
    /// All between the `$` and the `*`.
    body: &'a str,
    fields: Vec<&'a str>,
    checksum: Option<&'a str>,
}

impl<'a> Sentence<'a> {
    /// From what follows the `$`. `None` for a kind that is not read.
    pub(super) fn parse(line: &'a str) -> Option<Self> {
        let (body, checksum) = match line.split_once('*') {
            Some((body, checksum)) => (body, Some(checksum)),
            None => (line, None),
        };
        let is_proprietary = body.starts_with('P');
        if is_proprietary {
            return None;
        }
        let fields: Vec<_> = body.split(',').map(str::trim).collect();
        // Two letters for the sender come first.
        let kind = match fields.first()?.get(2..)? {
            "GGA" => Kind::Gga,
            "GNS" => Kind::Gns,
            "RMC" => Kind::Rmc,
            "GLL" => Kind::Gll,
            "ZDA" => Kind::Zda,
            _ => return None,
        };
        Some(Self { kind, body, fields, checksum })
    }

    fn field(&self, index: usize) -> &'a str {
        self.fields.get(index).copied().unwrap_or("")
    }

    fn number(&self, index: usize) -> Option<f64> {
        text::number(self.field(index))
    }

    pub(super) fn is_whole(&self, needs_checksum: bool) -> bool {
        if let Some(checksum) = self.checksum {
            let stated = checksum.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok());
            return stated == Some(self.body.bytes().fold(0, |sum, byte| sum ^ byte));
        }
        let least_fields = match self.kind {
            Kind::Gga | Kind::Rmc => 11,
            Kind::Gns => 10,
            Kind::Gll | Kind::Zda => 5,
        };
        !needs_checksum && self.fields.len() >= least_fields
    }

    pub(super) fn is_only_date(&self) -> bool {
        self.kind == Kind::Zda
    }

    /// Whether the receiver says that it has a fix.
    pub(super) fn is_valid(&self) -> bool {
        match self.kind {
            Kind::Gga => !matches!(self.field(6), "" | "0"),
            Kind::Gns => self.field(6).contains(|mode| mode != 'N'),
            Kind::Rmc => self.field(2) == "A",
            Kind::Gll => self.field(6) != "V",
            Kind::Zda => false,
        }
    }

    pub(super) fn seconds_of_day(&self) -> Option<f64> {
        dates::packed_clock(self.field(if self.kind == Kind::Gll { 5 } else { 1 }))
    }

    /// The start of the day, if the sentence has a date.
    pub(super) fn midnight(&self) -> Option<f64> {
        match self.kind {
            Kind::Rmc => dates::packed_day_first(self.field(9)),
            Kind::Zda => {
                let [day, month, year] = [2, 3, 4].map(|index| self.field(index).parse().ok());
                time::from_civil([year?, month?, day?], 0.0)
            }
            Kind::Gga | Kind::Gns | Kind::Gll => None,
        }
    }

    /// Without its time. `None` if the sentence neither claims a fix nor has a latitude.
    pub(super) fn sample(&self) -> Option<Sample> {
        let latitude_at = match self.kind {
            Kind::Gll => 1,
            Kind::Gga | Kind::Gns => 2,
            Kind::Rmc => 3,
            Kind::Zda => return None,
        };
        let has_latitude = self.number(latitude_at).is_some_and(|packed| packed != 0.0);
        if !self.is_valid() && !has_latitude {
            return None;
        }
        let latitude = self.angle(latitude_at, ["N", "S"]);
        let longitude = self.angle(latitude_at + 2, ["E", "W"]);
        let mut sample = Sample::at([longitude, latitude]);
        match self.kind {
            Kind::Gga | Kind::Gns => {
                sample.set(Field::Satellites, self.number(7));
                sample.set(Field::Hdop, self.number(8));
                sample.set(Field::Elevation, self.number(9));
            }
            Kind::Rmc => sample.set(Field::Speed, self.number(7).map(|knots| knots * KNOT_M_PER_S)),
            Kind::Gll | Kind::Zda => {}
        }
        Some(sample)
    }

    /// From a field and the hemisphere after it. NaN if they cannot be read.
    fn angle(&self, index: usize, letters: [&str; 2]) -> f64 {
        let degrees = text::degrees_and_minutes(self.field(index), self.field(index + 1), letters);
        degrees.unwrap_or(f64::NAN)
    }
}

/// The first sentence starts within this much of a log.
const HEAD_BYTES: usize = 4096;

pub(crate) fn is_nmea(text: &str) -> bool {
    let head = &text.as_bytes()[..text.len().min(HEAD_BYTES)];
    head.windows("$GPRMC,".len()).any(is_sentence_start)
}

fn is_sentence_start(bytes: &[u8]) -> bool {
    let [b'$', address @ .., b','] = bytes else { return false };
    let is_from_satellites = matches!(address[0], b'G' | b'B');
    let has_position = matches!(&address[2..], b"RMC" | b"GGA" | b"GLL");
    (is_from_satellites || has_position) && address.iter().all(u8::is_ascii_uppercase)
}
