//! What the profile says that a message can hold: times to shift, and positions to hide.

use rustyfit::profile::ProfileType;
use rustyfit::profile::lookup::{FieldReference, field_reference};
use rustyfit::profile::typedef::MesgNum;

use super::message::{Column, Message, TIMESTAMP};
use super::profile;
use super::scaled::FIRST_REAL_TIMESTAMP;

/// A coordinate takes this many bytes, so a smaller field cannot hold one.
const COORDINATE_BYTES: u8 = 4;

fn described(message: u16, field: u8) -> Option<FieldReference> {
    field_reference(MesgNum(message), field)
}

fn is_time(message: u16, field: u8) -> bool {
    let kind = described(message, field).map(|known| known.profile_type());
    matches!(kind, Some(ProfileType::DateTime | ProfileType::LocalDateTime))
}

pub(super) fn shift_times(message: &mut Message, shift_s: i64) {
    let mut fields: Vec<_> = message.definition.fields.iter().map(|column| column.field).collect();
    fields.retain(|&field| field != TIMESTAMP && is_time(message.number(), field));
    // It may stand in the message's header, or in a message that the profile does not describe.
    fields.push(TIMESTAMP);
    for field in fields {
        if let Some(time) = message.get(field)
            && time >= FIRST_REAL_TIMESTAMP
        {
            message.set(field, Some(time + shift_s));
        }
    }
}

/// The message without anything that could be a position which the track does not know of.
/// `None` if the profile does not describe it at all.
pub(super) fn without_unchecked(mut message: Message) -> Option<Message> {
    let number = message.number();
    let is_described = |column: &Column| described(number, column.field).is_some();
    if number == profile::MEMO || !message.definition.fields.iter().any(is_described) {
        return None;
    }
    let is_small = |column: Column| column.size < COORDINATE_BYTES;
    message.retain(|column| is_small(column) || is_harmless(number, column.field), is_small);
    Some(message)
}

/// Whether the field is known to hold no position, or one that the track has checked.
fn is_harmless(message: u16, field: u8) -> bool {
    let Some(known) = described(message, field) else { return false };
    if known.units() != "semicircles" {
        return true;
    }
    match message {
        profile::RECORD => profile::RECORD_POSITION.iter().any(|axis| axis.field == field),
        profile::COURSE_POINT => true,
        _ => profile::total_fields(message).any(|(_, total)| total.field == field),
    }
}
