//! Cuts a FIT file, or a chain of them, into its definitions and messages.

use std::rc::Rc;

use super::message::{Column, Definition, Message, TIMESTAMP};

pub(super) static CHECKSUM: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_ARC);

/// The bits of a frame's first byte.
pub(super) const HAS_SHORT_TIMESTAMP: u8 = 0x80;
pub(super) const IS_DEFINITION: u8 = 0x40;
pub(super) const HAS_DEVELOPER_FIELDS: u8 = 0x20;
/// A short timestamp is the last five bits of the whole one.
pub(super) const SHORT_TIMESTAMP: u32 = 0x1f;

pub(crate) fn is_fit(bytes: &[u8]) -> bool {
    matches!(bytes, [12 | 14, _, _, _, _, _, _, _, b'.', b'F', b'I', b'T', ..])
}

pub(super) enum Frame<'a> {
    Definition { local: u8, definition: Rc<Definition>, bytes: &'a [u8] },
    Message(Message<'a>),
}

pub(super) struct File<'a> {
    pub header: &'a [u8],
    pub frames: Vec<Frame<'a>>,
}

impl<'a> File<'a> {
    pub(super) fn messages(&self) -> impl Iterator<Item = &Message<'a>> + Clone {
        self.frames.iter().filter_map(|frame| match frame {
            Frame::Message(message) => Some(message),
            Frame::Definition { .. } => None,
        })
    }
}

/// With the offset at which reading ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Damage {
    WrongChecksum,
    CutShort(usize),
    Unreadable(usize, &'static str),
}

/// All that is whole, and the worst damage.
pub(super) fn files(bytes: &[u8]) -> (Vec<File<'_>>, Option<Damage>) {
    let (mut files, mut damage, mut start) = (Vec::new(), None, 0);
    // Some devices pad the last block.
    while bytes[start..].iter().any(|byte| !matches!(byte, 0 | 0xff | b'\r' | b'\n')) {
        if !is_fit(&bytes[start..]) {
            return (files, Some(Damage::Unreadable(start, "no FIT header")));
        }
        let mut scanner = Scanner { bytes, at: start, ..Scanner::default() };
        let Some(header) = scanner.take(usize::from(bytes[start])) else {
            return (files, Some(Damage::CutShort(start)));
        };
        // A device that dies while recording never fills in the size of its data.
        let size = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
        let end = if size == 0 { usize::MAX } else { scanner.at.saturating_add(size) };
        let mut frames = Vec::new();
        let outcome = scanner.frames_up_to(end, &mut frames);
        files.push(File { header, frames });
        let stated = outcome.and_then(|()| scanner.take(2).ok_or(Damage::CutShort(scanner.at)));
        let stated = match stated {
            Ok(stated) => u16::from_le_bytes([stated[0], stated[1]]),
            Err(damage) => return (files, Some(damage)),
        };
        // Old devices leave a header that has a checksum of its own out of the file's.
        let mut sums = [start, start + header.len()].into_iter();
        if !sums.any(|from| CHECKSUM.checksum(&bytes[from..scanner.at - 2]) == stated) {
            damage = Some(Damage::WrongChecksum);
        }
        start = scanner.at;
    }
    (files, damage)
}

#[derive(Default)]
struct Scanner<'a> {
    bytes: &'a [u8],
    at: usize,
    definitions: [Option<Rc<Definition>>; 16],
    timestamp: u32,
}

impl<'a> Scanner<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        let taken = self.bytes.get(self.at..self.at + count)?;
        self.at += count;
        Some(taken)
    }

    fn frames_up_to(&mut self, end: usize, frames: &mut Vec<Frame<'a>>) -> Result<(), Damage> {
        while self.at < end {
            let start = self.at;
            let head = self.take(1).ok_or(Damage::CutShort(start))?[0];
            frames.push(match head & (HAS_SHORT_TIMESTAMP | IS_DEFINITION) == IS_DEFINITION {
                true => self.definition(head, start).ok_or(Damage::CutShort(start))?,
                false => Frame::Message(self.message(head, start)?),
            });
        }
        Ok(())
    }

    fn columns(&mut self) -> Option<Vec<Column>> {
        let count = usize::from(self.take(1)?[0]);
        Some(self.take(3 * count)?.as_chunks().0.to_vec())
    }

    fn definition(&mut self, head: u8, start: usize) -> Option<Frame<'a>> {
        let &[_, order, first, second] = self.take(4)? else { return None };
        let is_big_endian = order == 1;
        let number =
            u16::from_le_bytes(if is_big_endian { [second, first] } else { [first, second] });
        let fields = self.columns()?;
        let developer_fields =
            if head & HAS_DEVELOPER_FIELDS == 0 { Vec::new() } else { self.columns()? };
        let definition = Rc::new(Definition { number, is_big_endian, fields, developer_fields });
        let local = head & 0x0f;
        self.definitions[usize::from(local)] = Some(Rc::clone(&definition));
        Some(Frame::Definition { local, definition, bytes: &self.bytes[start..self.at] })
    }

    fn message(&mut self, head: u8, offset: usize) -> Result<Message<'a>, Damage> {
        let is_short = head & HAS_SHORT_TIMESTAMP != 0;
        let local = if is_short { head >> 5 & 3 } else { head & 0x0f };
        let definition = self.definitions[usize::from(local)].clone();
        let definition =
            definition.ok_or(Damage::Unreadable(offset, "a message without a definition"))?;
        let data = self.take(definition.size()).ok_or(Damage::CutShort(offset))?.into();
        let step = u32::from(head).wrapping_sub(self.timestamp) & SHORT_TIMESTAMP;
        let short_timestamp = is_short.then(|| self.timestamp.wrapping_add(step));
        let message = Message { definition, data, local, short_timestamp, offset };
        self.timestamp = message.get(TIMESTAMP).map_or(self.timestamp, |stamp| stamp as u32);
        Ok(message)
    }
}
