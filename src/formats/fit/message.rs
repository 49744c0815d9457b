//! One message, and the values of its fields.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

/// The type of a field's values, by its code in a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BaseType(pub u8);

impl BaseType {
    pub(super) const ENUM: Self = Self(0x00);
    pub(super) const I8: Self = Self(0x01);
    pub(super) const U8: Self = Self(0x02);
    pub(super) const U16: Self = Self(0x84);
    pub(super) const I32: Self = Self(0x85);
    pub(super) const U32: Self = Self(0x86);
    pub(super) const TEXT: Self = Self(0x07);

    /// The size in bytes, the least and the greatest value, and the one that stands for none.
    /// `None` for text, floats and 64 bits, which nothing that is read or patched has.
    fn integers(self) -> Option<(usize, i64, i64, i64)> {
        let unsigned = |size: usize| (1_i64 << (8 * size)) - 1;
        Some(match self.0 & 0x1f {
            code @ (0 | 2 | 13 | 4 | 6) => {
                let size = if matches!(code, 4 | 6) { usize::from(code) - 2 } else { 1 };
                (size, 0, unsigned(size) - 1, unsigned(size))
            }
            code @ (1 | 3 | 5) => {
                let size = 1 << (code / 2);
                (size, -unsigned(size) / 2 - 1, unsigned(size) / 2 - 1, unsigned(size) / 2)
            }
            code @ 10..=12 => (1 << (code - 10), 1, unsigned(1 << (code - 10)), 0),
            _ => return None,
        })
    }
}

/// A field's number, its size in bytes, and its base type or its developer.
pub(super) type Column = [u8; 3];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Definition {
    pub number: u16,
    pub is_big_endian: bool,
    pub fields: Vec<Column>,
    pub developer_fields: Vec<Column>,
}

impl Definition {
    pub(super) fn size(&self) -> usize {
        self.fields.iter().chain(&self.developer_fields).map(|field| usize::from(field[1])).sum()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Message<'a> {
    pub definition: Rc<Definition>,
    pub data: Cow<'a, [u8]>,
    /// Which of the sixteen definitions in force is its own.
    pub local: u8,
    /// The timestamp, if it stands in the message's header and not in a field.
    pub short_timestamp: Option<u32>,
    pub offset: usize,
}

pub(super) const TIMESTAMP: u8 = 253;

impl Message<'_> {
    pub(super) fn new(number: u16, local: u8) -> Self {
        let definition = Rc::new(Definition { number, ..Definition::default() });
        Self { definition, data: Cow::default(), local, short_timestamp: None, offset: 0 }
    }

    pub(super) fn number(&self) -> u16 {
        self.definition.number
    }

    fn find(&self, field: u8) -> Option<(Range<usize>, BaseType)> {
        let mut start = 0;
        self.definition.fields.iter().find_map(|&[number, size, base_type]| {
            start += usize::from(size);
            (number == field).then(|| (start - usize::from(size)..start, BaseType(base_type)))
        })
    }

    pub(super) fn bytes(&self, field: u8) -> &[u8] {
        self.find(field).map_or(&[], |(place, _)| &self.data[place])
    }

    /// The values of an array, each `None` where it is marked as missing.
    pub(super) fn values(&self, field: u8) -> impl Iterator<Item = Option<i64>> {
        let found = self.find(field).and_then(|(place, base)| Some((place, base.integers()?)));
        let (place, (size, least, _, missing)) = found.unwrap_or((0..0, (1, 0, 0, 0)));
        self.data[place].chunks_exact(size).map(move |bytes| {
            let shift_in = |value: i64, byte: &u8| value << 8 | i64::from(*byte);
            let bits = match self.definition.is_big_endian {
                true => bytes.iter().fold(0, shift_in),
                false => bytes.iter().rev().fold(0, shift_in),
            };
            let unused = 64 - 8 * size;
            Some(if least < 0 { bits << unused >> unused } else { bits }).filter(|&v| v != missing)
        })
    }

    pub(super) fn get(&self, field: u8) -> Option<i64> {
        let short = self.short_timestamp.filter(|_| field == TIMESTAMP);
        short.map(i64::from).or_else(|| self.values(field).next().flatten())
    }

    pub(super) fn text(&self, field: u8) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(field).split(|&byte| byte == 0).next().unwrap_or(&[]))
    }

    /// Changes a field that the message has. A value that does not fit is marked as missing.
    pub(super) fn set(&mut self, field: u8, value: Option<i64>) {
        if field == TIMESTAMP && self.short_timestamp.is_some() {
            self.short_timestamp = value.and_then(|v| v.try_into().ok()).or(self.short_timestamp);
        }
        let Some((place, base_type)) = self.find(field) else { return };
        let fits = |integers: &(usize, i64, i64, i64)| integers.0 <= place.len();
        let Some((size, least, most, missing)) = base_type.integers().filter(fits) else { return };
        let value = value.filter(|value| (least..=most).contains(value)).unwrap_or(missing);
        let bytes = &mut self.data.to_mut()[place.start..place.start + size];
        bytes.copy_from_slice(&value.to_le_bytes()[..size]);
        if self.definition.is_big_endian {
            bytes.reverse();
        }
    }

    fn add_bytes(&mut self, field: u8, base_type: BaseType, bytes: &[u8]) {
        let end: usize = self.definition.fields.iter().map(|field| usize::from(field[1])).sum();
        Rc::make_mut(&mut self.definition).fields.push([field, bytes.len() as u8, base_type.0]);
        self.data.to_mut().splice(end..end, bytes.iter().copied());
    }

    pub(super) fn with(mut self, field: u8, base_type: BaseType, value: Option<i64>) -> Self {
        let size = base_type.integers().map_or(1, |integers| integers.0);
        self.add_bytes(field, base_type, &[0; 4][..size]);
        self.set(field, value);
        self
    }

    /// With this text in place of any that the field had, as far as it fits.
    pub(super) fn with_text(mut self, field: u8, text: Option<&str>) -> Self {
        self.retain(|column, is_developers| is_developers || column[0] != field);
        if let Some(text) = text {
            let text = &text[..text.floor_char_boundary(MAX_TEXT_BYTES)];
            self.add_bytes(field, BaseType::TEXT, &[text.as_bytes(), &[0]].concat());
        }
        self
    }

    /// Removes the fields that `keeps` refuses. It is told whether a field is a developer's.
    pub(super) fn retain(&mut self, keeps: impl Fn(Column, bool) -> bool) {
        let (mut definition, mut data) = ((*self.definition).clone(), Vec::new());
        let mut rest = &*self.data;
        for (columns, is_developers) in
            [(&mut definition.fields, false), (&mut definition.developer_fields, true)]
        {
            columns.retain(|&column| {
                let bytes;
                (bytes, rest) = rest.split_at(usize::from(column[1]));
                let is_kept = keeps(column, is_developers);
                data.extend(if is_kept { bytes } else { &[] });
                is_kept
            });
        }
        (self.definition, self.data) = (Rc::new(definition), data.into());
    }
}

/// A message holds 255 bytes, and a name shares them with a few numbers.
pub(super) const MAX_TEXT_BYTES: usize = 200;
