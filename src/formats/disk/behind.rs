//! Sends a large file to the disk while it is still being written.
//!
//! Otherwise all of it waits in memory for the last sync, beside the track that it came from.

use std::fs::File;
use std::io::{self, Write};

/// Enough to keep a disk busy. Most exports are smaller, and are left to the system.
const BATCH_BYTES: usize = 16 << 20;

pub(super) struct WriteBehind<'a> {
    file: &'a File,
    waiting_bytes: usize,
}

impl<'a> WriteBehind<'a> {
    pub(super) fn new(file: &'a File) -> Self {
        Self { file, waiting_bytes: 0 }
    }
}

impl Write for WriteBehind<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.waiting_bytes += written;
        if self.waiting_bytes >= BATCH_BYTES {
            self.waiting_bytes = 0;
            release(self.file);
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Starts writing what waits, and frees what has been written. It is only advice, so it may fail.
#[cfg(target_os = "linux")]
fn release(file: &File) {
    let _ = rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed);
}

#[cfg(not(target_os = "linux"))]
fn release(_: &File) {}
