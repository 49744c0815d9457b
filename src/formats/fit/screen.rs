//! What the profile says that a message can hold: times to shift, and positions to hide.

use rustyfit::profile::ProfileType;
use rustyfit::profile::lookup::{FieldReference, field_reference};
use rustyfit::profile::typedef::MesgNum;

use super::message::{Message, TIMESTAMP};
use super::profile::{self, FIRST_REAL_TIMESTAMP};

/// A coordinate takes this many bytes, so a smaller field cannot hold one.
const COORDINATE_BYTES: u8 = 4;

fn described(message: u16, field: u8) -> Option<FieldReference> {
    field_reference(MesgNum(message), field)
}

pub(super) fn shift_times(message: &mut Message, shift_s: i64) {
    let number = message.number();
    let is_time = |field: &u8| {
        let kind = described(number, *field).map(|field| field.profile_type());
        matches!(kind, Some(ProfileType::DateTime | ProfileType::LocalDateTime))
    };
    let fields = message.definition.fields.iter().map(|column| column[0]);
    let mut fields: Vec<_> = fields.filter(|&field| field != TIMESTAMP).filter(is_time).collect();
    fields.push(TIMESTAMP);
    for field in fields {
        if let Some(time) = message.get(field).filter(|&time| time >= FIRST_REAL_TIMESTAMP) {
            message.set(field, Some(time + shift_s));
        }
    }
}

/// The message without anything that could be a position which the track does not know of.
/// `None` if the profile does not describe it at all.
pub(super) fn without_unchecked(mut message: Message) -> Option<Message> {
    let number = message.number();
    let is_described = |column: &[u8; 3]| described(number, column[0]).is_some();
    if number == profile::MEMO || !message.definition.fields.iter().any(is_described) {
        return None;
    }
    let is_checked = |field: u8| match number {
        profile::RECORD => profile::RECORD_POSITION.iter().any(|own| own.field == field),
        profile::COURSE_POINT => true,
        _ => profile::total_fields(number).any(|(_, own)| own.field == field),
    };
    message.retain(|[field, size, _], is_developers| {
        let description = described(number, field).filter(|_| !is_developers);
        let is_harmless =
            |known: FieldReference| known.units() != "semicircles" || is_checked(field);
        size < COORDINATE_BYTES || description.is_some_and(is_harmless)
    });
    Some(message)
}
