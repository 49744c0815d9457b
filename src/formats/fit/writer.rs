//! Puts messages together into a FIT file, with the definitions and checksums that they need.

use std::io::Write;
use std::rc::Rc;

use super::frames::{
    CHECKSUM, HAS_DEVELOPER_FIELDS, HAS_SHORT_TIMESTAMP, IS_DEFINITION, SHORT_TIMESTAMP,
};
use super::message::{BaseType, Definition, Message, TIMESTAMP};
use crate::formats::Fault;

#[derive(Default)]
pub(super) struct Writer {
    data: Vec<u8>,
    in_force: [Option<Rc<Definition>>; 16],
    /// What a reader will count the next short timestamp from.
    timestamp: u32,
}

impl Writer {
    /// Copies a definition just as a file has it.
    pub(super) fn copy_definition(&mut self, local: u8, definition: &Rc<Definition>, bytes: &[u8]) {
        self.in_force[usize::from(local)] = Some(Rc::clone(definition));
        self.data.extend(bytes);
    }

    pub(super) fn add(&mut self, message: &Message) {
        let mut head = message.local;
        if let Some(timestamp) = message.short_timestamp {
            if timestamp.wrapping_sub(self.timestamp) > SHORT_TIMESTAMP {
                // The messages that it counted from are gone.
                let mut long = Message { short_timestamp: None, ..message.clone() };
                long.retain(|column, is_developers| is_developers || column[0] != TIMESTAMP);
                return self.add(&long.with(TIMESTAMP, BaseType::U32, Some(timestamp.into())));
            }
            head = HAS_SHORT_TIMESTAMP | head << 5 | (timestamp & SHORT_TIMESTAMP) as u8;
        }
        if self.in_force[usize::from(message.local)].as_ref() != Some(&message.definition) {
            self.define(message.local, &message.definition);
        }
        self.timestamp = message.get(TIMESTAMP).map_or(self.timestamp, |stamp| stamp as u32);
        self.data.push(head);
        self.data.extend(&*message.data);
    }

    fn define(&mut self, local: u8, definition: &Rc<Definition>) {
        let Definition { number, is_big_endian, fields, developer_fields } = &**definition;
        let developers = if developer_fields.is_empty() { 0 } else { HAS_DEVELOPER_FIELDS };
        let mut bytes = vec![IS_DEFINITION | developers | local, 0, u8::from(*is_big_endian)];
        bytes.extend(if *is_big_endian { number.to_be_bytes() } else { number.to_le_bytes() });
        for columns in [fields, developer_fields].into_iter().take(1 + usize::from(developers > 0))
        {
            bytes.push(columns.len() as u8);
            bytes.extend(columns.as_flattened());
        }
        self.copy_definition(local, definition, &bytes);
    }

    /// Writes the file under `header`, with its size and its checksum put right.
    pub(super) fn finish(self, header: &[u8], out: &mut dyn Write) -> Result<(), Fault> {
        let size = u32::try_from(self.data.len())
            .map_err(|_| Fault::new("a FIT file cannot hold more than 4 GiB"))?;
        let mut header = header.to_vec();
        header[4..8].copy_from_slice(&size.to_le_bytes());
        // The header's own checksum is optional, and 0 if it is left out.
        if header[12..].iter().any(|&byte| byte != 0) {
            let sum = CHECKSUM.checksum(&header[..12]);
            header[12..].copy_from_slice(&sum.to_le_bytes());
        }
        let mut digest = CHECKSUM.digest();
        for part in [&header, &self.data] {
            digest.update(part);
            out.write_all(part)?;
        }
        Ok(out.write_all(&digest.finalize().to_le_bytes())?)
    }
}
