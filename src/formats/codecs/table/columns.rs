//! What a column can hold.

use super::angles::Axis;
use crate::track::Field;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Angle(Axis),
    Date,
    /// The time since the start, in a table that has no other.
    Elapsed,
    Value(Field),
    Name,
    Description,
    Track,
    Segment,
}

impl Role {
    pub(super) const LATITUDE: Self = Self::Angle(Axis::Latitude);
    pub(super) const LONGITUDE: Self = Self::Angle(Axis::Longitude);
    pub(super) const TIME: Self = Self::Value(Field::Time);
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub role: Role,
    pub index: usize,
    /// In lower case, such as `ft`.
    pub unit: String,
    /// Seconds ahead of UTC, if the heading names a zone.
    pub zone_s: Option<f64>,
}

impl Column {
    pub(super) fn is_exported(&self) -> bool {
        !matches!(self.role, Role::Value(field) if field.is_only_evidence())
    }

    /// One that has no heading.
    pub(super) fn bare(role: Role, index: usize) -> Self {
        Self { role, index, unit: String::new(), zone_s: None }
    }

    pub(super) fn find(columns: &[Self], role: Role) -> Option<&Self> {
        columns.iter().find(|column| column.role == role)
    }
}
