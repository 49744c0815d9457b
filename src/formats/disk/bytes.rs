//! Gets a file's bytes into memory, within the size limit.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use crate::formats::Fault;
use crate::memory;

pub(crate) const MAX_BYTES: u64 = 4 << 30;
/// A smaller file is read before a second thread would have started.
const HALVES_FROM_BYTES: u64 = 16 << 20;

pub(crate) fn too_large() -> Fault {
    Fault::new("the file holds more than 4 GiB, which is the limit")
}

pub(super) fn not_a_file() -> Fault {
    Fault::new("this is a folder, not a file")
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>, Fault> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(not_a_file());
    }
    if metadata.is_file() && (HALVES_FROM_BYTES..=MAX_BYTES).contains(&metadata.len()) {
        return read_in_halves(file, File::open(path)?, metadata.len());
    }
    read_limited(file, metadata.len())
}

/// Most of the time goes into fresh memory, which two threads get twice as fast.
fn read_in_halves(mut first: File, mut second: File, size: u64) -> Result<Vec<u8>, Fault> {
    // Reserving can fail without ending the program, which asking for zeroed memory cannot.
    drop(reserve(size)?);
    let _claim = memory::claim(size).map_err(Fault::new)?;
    let mut bytes = vec![0; size as usize];
    let (early, late) = bytes.split_at_mut(size as usize / 2);
    second.seek(io::SeekFrom::Start(size / 2))?;
    let (early, late) = rayon::join(|| first.read_exact(early), || second.read_exact(late));
    early.and(late)?;
    Ok(bytes)
}

pub(crate) fn read_limited(source: impl Read, expected_bytes: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = reserve(expected_bytes)?;
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// An empty buffer with room for this many bytes.
pub(crate) fn reserve(size: u64) -> Result<Vec<u8>, Fault> {
    if size > MAX_BYTES {
        return Err(too_large());
    }
    let size = usize::try_from(size).map_err(|_| too_large())?;
    memory::check(size as u64).map_err(Fault::new)?;
    let mut bytes = Vec::new();
    if bytes.try_reserve_exact(size).is_err() {
        return Err(Fault::new(format!("there is not enough memory for its {} MiB", size >> 20)));
    }
    Ok(bytes)
}
