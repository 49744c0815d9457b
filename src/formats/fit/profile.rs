//! Where FIT keeps what a [`Track`](crate::track::Track) holds, and in which units.

use rustyfit::profile::typedef::{CoursePoint, Sport as FitSport};

use super::message::{BaseType, Message, TIMESTAMP};
use crate::track::{Field, LapKind, Sport, Total, Totals};

pub(super) const FILE_ID: u16 = 0;
pub(super) const SPORT: u16 = 12;
pub(super) const SESSION: u16 = 18;
pub(super) const LAP: u16 = 19;
pub(super) const RECORD: u16 = 20;
pub(super) const EVENT: u16 = 21;
pub(super) const COURSE: u16 = 31;
pub(super) const COURSE_POINT: u16 = 32;
pub(super) const ACTIVITY: u16 = 34;
pub(super) const HRV: u16 = 78;
pub(super) const LENGTH: u16 = 101;
pub(super) const HR: u16 = 132;
pub(super) const SEGMENT_LAP: u16 = 142;
pub(super) const MEMO: u16 = 145;
pub(super) const GPS_METADATA: u16 = 160;
pub(super) const TIME_IN_ZONE: u16 = 216;
pub(super) const JUMP: u16 = 285;
pub(super) const SPLIT: u16 = 312;
pub(super) const SPLIT_SUMMARY: u16 = 313;
pub(super) const CLIMB: u16 = 317;

/// The numbers of fields that need no unit.
pub(super) mod field {
    pub(crate) const INDEX: u8 = 254;
    pub(crate) const EVENT: u8 = 0;
    pub(crate) const EVENT_TYPE: u8 = 1;
    pub(crate) const SPORT: u8 = 0;
    pub(crate) const SESSION_SPORT: u8 = 5;
    pub(crate) const FIRST_LAP: u8 = 25;
    pub(crate) const LAP_COUNT: u8 = 26;
    pub(crate) const LAP_INTENSITY: u8 = 23;
    pub(crate) const SESSION_COUNT: u8 = 1;
    pub(crate) const SPLIT_TYPE: u8 = 0;
    pub(crate) const SPLIT_COUNT: u8 = 3;
    pub(crate) const COURSE_SPORT: u8 = 4;
    pub(crate) const COURSE_NAME: u8 = 5;
    pub(crate) const TURN_TYPE: u8 = 5;
    pub(crate) const TURN_NAME: u8 = 6;
}

/// The values of an event's two fields, and of a lap's intensity.
pub(super) const TIMER: i64 = 0;
pub(super) const START: i64 = 0;
pub(super) const STOP_ALL: i64 = 4;
pub(super) const REST: i64 = 1;

/// FIT counts seconds from the last day of 1989.
const EPOCH_S: f64 = 631_065_600.0;
/// Smaller timestamps count from when the device was switched on.
pub(super) const FIRST_REAL_TIMESTAMP: i64 = 0x1000_0000;

/// A field with a unit: it stores (value + offset) × scale.
#[derive(Clone, Copy)]
pub(super) struct Scaled {
    pub field: u8,
    base_type: BaseType,
    scale: f64,
    offset: f64,
}

const fn scaled(field: u8, base_type: BaseType, scale: f64) -> Scaled {
    Scaled { field, base_type, scale, offset: 0.0 }
}

const fn degrees(field: u8) -> Scaled {
    scaled(field, BaseType::I32, (1_u32 << 31) as f64 / 180.0)
}

const fn height(field: u8, base_type: BaseType) -> Scaled {
    Scaled { offset: 500.0, ..scaled(field, base_type, 5.0) }
}

const fn moment(field: u8) -> Scaled {
    Scaled { offset: -EPOCH_S, ..scaled(field, BaseType::U32, 1.0) }
}

const fn thousandths(field: u8) -> Scaled {
    scaled(field, BaseType::U32, 1000.0)
}

const fn short_speed(field: u8) -> Scaled {
    scaled(field, BaseType::U16, 1000.0)
}

const fn metres(field: u8) -> Scaled {
    scaled(field, BaseType::U32, 100.0)
}

const fn byte(field: u8) -> Scaled {
    scaled(field, BaseType::U8, 1.0)
}

const fn whole(field: u8) -> Scaled {
    scaled(field, BaseType::U16, 1.0)
}

impl Scaled {
    pub(super) fn get(self, message: &Message) -> Option<f64> {
        let is_real = |&stored: &i64| self.offset != -EPOCH_S || stored >= FIRST_REAL_TIMESTAMP;
        let stored = message.get(self.field).filter(is_real)?;
        Some((stored as f64 - self.offset * self.scale) / self.scale)
    }

    pub(super) fn stored(self, value: Option<f64>) -> Option<i64> {
        let stored = ((value? + self.offset) * self.scale).round() as i64;
        // The top of the range stands for no value, so 180° east is stored just short of it.
        Some(if self.base_type == BaseType::I32 {
            stored.min(i64::from(i32::MAX) - 1)
        } else {
            stored
        })
    }

    /// Changes the field, if the message has a value in it.
    pub(super) fn patch(self, message: &mut Message, value: Option<f64>) {
        if self.get(message).is_some() {
            message.set(self.field, self.stored(value));
        }
    }

    pub(super) fn add_to(self, message: Message<'_>, value: Option<f64>) -> Message<'_> {
        message.with(self.field, self.base_type, self.stored(value))
    }
}

pub(super) const TIME: Scaled = moment(TIMESTAMP);
pub(super) const CREATED: Scaled = moment(4);
pub(super) const ACTIVITY_TIMER: Scaled = thousandths(0);
pub(super) const SPLIT_END: Scaled = moment(27);
pub(super) const TURN_TIME: Scaled = moment(1);
pub(super) const TURN_DISTANCE: Scaled = metres(4);

/// Longitude and latitude.
pub(super) const RECORD_POSITION: [Scaled; 2] = [degrees(1), degrees(0)];
pub(super) const TURN_POSITION: [Scaled; 2] = [degrees(3), degrees(2)];
pub(super) const METADATA_POSITION: [Scaled; 2] = [degrees(2), degrees(1)];

/// Where two fields hold one value, the wider comes first.
pub(super) const RECORD_FIELDS: [(Field, Scaled); 11] = [
    (Field::Time, TIME),
    (Field::Elevation, height(78, BaseType::U32)),
    (Field::Elevation, height(2, BaseType::U16)),
    (Field::HeartRate, byte(3)),
    (Field::Cadence, byte(4)),
    (Field::Power, whole(7)),
    (Field::Temperature, scaled(13, BaseType::I8, 1.0)),
    (Field::Odometer, metres(5)),
    (Field::Speed, thousandths(73)),
    (Field::Speed, short_speed(6)),
    (Field::Accuracy, byte(31)),
];

pub(super) const METADATA_FIELDS: [(Field, Scaled); 2] =
    [(Field::Elevation, height(3, BaseType::U32)), (Field::Speed, thousandths(4))];

/// Marks a total that a message does not have.
const NONE: u8 = u8::MAX;
const HAVE_TOTALS: [u16; 5] = [SESSION, LAP, SEGMENT_LAP, SPLIT, SPLIT_SUMMARY];

/// Each total's unit, and its field in each of [`HAVE_TOTALS`].
const TOTALS: [(Total, Scaled, [u8; 5]); 32] = [
    (Total::Start, moment(0), [2, 2, 2, 9, NONE]),
    (Total::Elapsed, thousandths(0), [7, 7, 7, 1, NONE]),
    (Total::Timer, thousandths(0), [8, 8, 8, 2, 4]),
    (Total::Moving, thousandths(0), [59, 52, 44, 110, 77]),
    (Total::Distance, metres(0), [9, 9, 9, 3, 5]),
    (Total::Calories, whole(0), [11, 11, 11, 28, 13]),
    (Total::MeanSpeed, thousandths(0), [124, 110, NONE, 4, 6]),
    (Total::MeanSpeed, short_speed(0), [14, 13, 13, NONE, NONE]),
    (Total::TopSpeed, thousandths(0), [125, 111, NONE, 25, 7]),
    (Total::TopSpeed, short_speed(0), [15, 14, 14, NONE, NONE]),
    (Total::Climb, whole(0), [22, 21, 21, 13, 8]),
    (Total::Descent, whole(0), [23, 22, 22, 14, 9]),
    (Total::Lowest, height(0, BaseType::U32), [127, 113, 93, NONE, NONE]),
    (Total::Lowest, height(0, BaseType::U16), [71, 62, 54, NONE, NONE]),
    (Total::Highest, height(0, BaseType::U32), [128, 114, 92, NONE, NONE]),
    (Total::Highest, height(0, BaseType::U16), [50, 43, 35, NONE, NONE]),
    (Total::MeanElevation, height(0, BaseType::U32), [126, 112, 91, NONE, NONE]),
    (Total::MeanElevation, height(0, BaseType::U16), [49, 42, 34, NONE, NONE]),
    (Total::MeanHeartRate, byte(0), [16, 15, 15, 15, NONE]),
    (Total::MaxHeartRate, byte(0), [17, 16, 16, 16, NONE]),
    (Total::MeanCadence, byte(0), [18, 17, 17, NONE, NONE]),
    (Total::MaxCadence, byte(0), [19, 18, 18, NONE, NONE]),
    (Total::MeanPower, whole(0), [20, 19, 19, NONE, NONE]),
    (Total::MaxPower, whole(0), [21, 20, 20, NONE, NONE]),
    (Total::StartLatitude, degrees(0), [3, 3, 3, 21, NONE]),
    (Total::StartLongitude, degrees(0), [4, 4, 4, 22, NONE]),
    (Total::EndLatitude, degrees(0), [38, 5, 5, 23, NONE]),
    (Total::EndLongitude, degrees(0), [39, 6, 6, 24, NONE]),
    (Total::North, degrees(0), [29, 27, 25, 17, NONE]),
    (Total::East, degrees(0), [30, 28, 26, 18, NONE]),
    (Total::South, degrees(0), [31, 29, 27, 19, NONE]),
    (Total::West, degrees(0), [32, 30, 28, 20, NONE]),
];

pub(super) fn total_fields(message: u16) -> impl Iterator<Item = (Total, Scaled)> {
    let column = HAVE_TOTALS.iter().position(|&number| number == message);
    TOTALS.into_iter().filter_map(move |(total, unit, fields)| {
        Some((total, Scaled { field: fields[column?], ..unit }))
            .filter(|found| found.1.field != NONE)
    })
}

pub(super) fn totals(message: &Message) -> Totals {
    let mut totals = Totals::default();
    for (total, field) in total_fields(message.number()) {
        totals[total] = totals[total].or(field.get(message));
    }
    totals
}

pub(super) fn lap_kind(message: u16) -> Option<LapKind> {
    match message {
        LAP => Some(LapKind::Lap),
        SESSION => Some(LapKind::Session),
        SPLIT | SEGMENT_LAP => Some(LapKind::Split),
        _ => None,
    }
}

/// A timer event, as written where a recording starts, pauses or ends.
pub(super) fn timer_event(time: Option<f64>, event_type: i64) -> Message<'static> {
    TIME.add_to(Message::new(EVENT, 15), time).with(field::EVENT, BaseType::ENUM, Some(TIMER)).with(
        field::EVENT_TYPE,
        BaseType::ENUM,
        Some(event_type),
    )
}

/// `None` for the generic one, and for a number that the profile does not know.
fn known(name: String) -> Option<String> {
    Some(name).filter(|name| name != "generic" && !name.contains('('))
}

pub(super) fn sport_name(code: Option<i64>) -> Option<String> {
    known(FitSport(code?.try_into().ok()?).to_string())
}

pub(super) fn turn_name(code: Option<i64>) -> Option<String> {
    known(CoursePoint(code?.try_into().ok()?).to_string())
}

fn code_of(name: &str, name_of: fn(Option<i64>) -> Option<String>) -> Option<i64> {
    let name = name.trim().to_lowercase().replace([' ', '-'], "_");
    (0..i64::from(u8::MAX)).find(|&code| name_of(Some(code)).as_ref() == Some(&name))
}

/// 0 is the generic sport.
pub(crate) fn sport_named(name: Option<&str>) -> i64 {
    let name = name.unwrap_or("").to_lowercase();
    let kindred = || match Sport::named(&name)? {
        Sport::OnFoot if name.contains("run") => Some(FitSport::RUNNING),
        Sport::OnFoot if name.contains("hik") => Some(FitSport::HIKING),
        Sport::OnFoot => Some(FitSport::WALKING),
        Sport::Cycling => Some(FitSport::CYCLING),
        Sport::Other => name.contains("swim").then_some(FitSport::SWIMMING),
    };
    code_of(&name, sport_name).or_else(|| Some(kindred()?.0.into())).unwrap_or(0)
}

pub(crate) fn turn_named(name: &str) -> Option<i64> {
    code_of(name, turn_name)
}
