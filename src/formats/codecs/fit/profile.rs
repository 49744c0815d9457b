//! Where FIT keeps what a [`Track`](crate::track::Track) holds, and in which units.

use super::base_type::BaseType;
use super::message::{Message, TIMESTAMP};
use super::scaled::{
    Axes, Scaled, byte, degrees, height, metres, moment, scaled, short_speed, thousandths, whole,
};
use crate::track::{Field, LapKind, Total, Totals};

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
    pub(crate) const FILE_TYPE: u8 = 0;
    pub(crate) const MANUFACTURER: u8 = 1;
    pub(crate) const PRODUCT: u8 = 2;
    pub(crate) const PRODUCT_NAME: u8 = 8;
    pub(crate) const ACTIVITY_EVENT: u8 = 3;
    pub(crate) const ACTIVITY_EVENT_TYPE: u8 = 4;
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
const TIMER: i64 = 0;
pub(super) const START: i64 = 0;
pub(super) const STOP_ALL: i64 = 4;
pub(super) const ACTIVE: i64 = 0;
pub(super) const REST: i64 = 1;

pub(super) const TIME: Scaled = moment(TIMESTAMP);
pub(super) const CREATED: Scaled = moment(4);
pub(super) const ACTIVITY_TIMER: Scaled = thousandths(0);
pub(super) const SPLIT_END: Scaled = moment(27);
pub(super) const TURN_TIME: Scaled = moment(1);
pub(super) const TURN_DISTANCE: Scaled = metres(4);

pub(super) const RECORD_POSITION: Axes = [degrees(1), degrees(0)];
pub(super) const TURN_POSITION: Axes = [degrees(3), degrees(2)];
pub(super) const METADATA_POSITION: Axes = [degrees(2), degrees(1)];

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
        let field = fields[column?];
        (field != NONE).then_some((total, unit.in_field(field)))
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

/// The last one, which a file that is patched is the least likely to be using.
const TIMER_LOCAL_TYPE: u8 = 15;

/// A timer event, as written where a recording starts, pauses or ends.
pub(super) fn timer_event(time: Option<f64>, event_type: i64) -> Message<'static> {
    TIME.add_to(Message::new(EVENT, TIMER_LOCAL_TYPE), time)
        .with(field::EVENT, BaseType::ENUM, Some(TIMER))
        .with(field::EVENT_TYPE, BaseType::ENUM, Some(event_type))
}

/// The type of an event that starts or stops the timer. `None` for any other message.
pub(super) fn timer_event_type(message: &Message) -> Option<i64> {
    let is_timer = message.number() == EVENT && message.get(field::EVENT) == Some(TIMER);
    if is_timer { message.get(field::EVENT_TYPE) } else { None }
}
