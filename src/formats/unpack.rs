//! Gets a file's bytes, through gzip and zip, within the size limit.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use super::names::{TRACK_EXTENSIONS, extension, is_vague_name};
use super::{Builder, Fault, foreign};

const MAX_BYTES: u64 = 4 << 30;
/// Anything that unpacks to more than this is measured before memory is spent on it.
const TRUSTED_BYTES: u64 = 64 << 20;
/// A smaller file is read before a second thread would have started.
const HALVES_FROM_BYTES: u64 = 16 << 20;
const MAX_LAYERS: usize = 3;

fn too_large() -> Fault {
    Fault::new("the file holds more than 4 GiB, which is the limit")
}

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>, Fault> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(Fault::new("this is a folder, not a file"));
    }
    if metadata.is_file() && (HALVES_FROM_BYTES..=MAX_BYTES).contains(&metadata.len()) {
        return read_in_halves(file, File::open(path)?, metadata.len());
    }
    read_limited(file, metadata.len())
}

/// Most of the time goes into fresh memory, which two threads get twice as fast.
fn read_in_halves(mut first: File, mut second: File, size: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = vec![0; reserve(size).map(|_| size as usize)?];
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

fn reserve(size: u64) -> Result<Vec<u8>, Fault> {
    let size = usize::try_from(size).ok().filter(|_| size <= MAX_BYTES).ok_or_else(too_large)?;
    crate::memory::check(size as u64).map_err(Fault::new)?;
    let mut bytes = Vec::new();
    let no_memory =
        |_| Fault::new(format!("there is not enough memory for its {} MiB", size >> 20));
    bytes.try_reserve_exact(size).map_err(no_memory)?;
    Ok(bytes)
}

/// Also returns the name that the file has in a zip archive.
pub(super) fn unpack(
    mut bytes: Vec<u8>,
    builder: &mut Builder,
) -> Result<(Vec<u8>, Option<String>), Fault> {
    let mut name = None;
    for _ in 0..=MAX_LAYERS {
        bytes = if bytes.starts_with(b"\x1f\x8b") {
            inflate(builder, |sink| sink(&mut flate2::read::MultiGzDecoder::new(bytes.as_slice())))?
        } else if bytes.starts_with(b"PK\x03\x04") {
            unzip(&bytes, &mut name, builder)?
        } else {
            return Ok((bytes, name));
        };
    }
    Err(Fault::new(format!(
        "the file is packed more than {MAX_LAYERS} times over, which is the limit"
    )))
}

type Sink<'a> = &'a mut dyn FnMut(&mut dyn Read) -> io::Result<()>;

/// `pour` hands the unpacked stream, from its start, to the sink that it is given.
fn inflate(
    builder: &mut Builder,
    mut pour: impl FnMut(Sink) -> io::Result<()>,
) -> Result<Vec<u8>, Fault> {
    let (mut bytes, mut rest) = (Vec::new(), 0);
    let mut outcome = pour(&mut |stream| {
        stream.take(TRUSTED_BYTES).read_to_end(&mut bytes)?;
        let mut chunk = vec![0; 1 << 18];
        while rest <= MAX_BYTES {
            match stream.read(&mut chunk)? {
                0 => break,
                count => rest += count as u64,
            }
        }
        Ok(())
    });
    if rest > 0 {
        bytes = reserve(bytes.len() as u64 + rest)?;
        outcome = pour(&mut |stream| stream.read_to_end(&mut bytes).map(drop));
    }
    match outcome {
        Err(error) if bytes.is_empty() => {
            return Err(Fault::new(format!("cannot unpack: {error}")));
        }
        Err(error) => {
            builder.warn(format!("the packed data is damaged ({error}); what came before was read"))
        }
        Ok(()) => {}
    }
    Ok(bytes)
}

fn unzip(
    bytes: &[u8],
    chosen: &mut Option<String>,
    builder: &mut Builder,
) -> Result<Vec<u8>, Fault> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else {
        // A zip file's index is at its end. Without it, the first entry is still there.
        builder.warn("the archive's index is damaged; only its first file was read");
        return inflate(builder, |sink| match zip::read::read_zipfile_from_stream(&mut &*bytes)? {
            Some(mut entry) => sink(&mut entry),
            None => Ok(()),
        });
    };
    let mut tracks = Vec::new();
    let mut foreign = Ok(());
    for index in 0..archive.len() {
        let Some(Ok(name)) = archive.name_for_index(index) else { continue };
        let name = name.to_lowercase();
        foreign = foreign.and(foreign::check_zip_entry(&name));
        let is_hidden = name.split('/').any(|part| part.starts_with("._") || part == "__macosx");
        if !is_hidden && TRACK_EXTENSIONS.contains(&extension(&name).as_str()) {
            let size = archive.by_index_raw(index).map_or(0, |entry| entry.size());
            tracks.push((rank(&name, size), index, name));
        }
    }
    tracks.sort();
    let is_plain_track = |name: &str| !is_vague_name(name.as_ref());
    if tracks.first().is_none_or(|best| !is_plain_track(&best.2)) {
        foreign?;
    }
    let Some((_, index, name)) = tracks.first() else {
        return Err(Fault::new("the archive holds no track file"));
    };
    let rivals =
        tracks.iter().filter(|other| is_plain_track(&other.2) == is_plain_track(name)).count();
    if rivals > 1 {
        builder.warn(format!("the archive holds {rivals} track files; only {name} was read"));
    }
    *chosen = Some(name.clone());
    if archive.by_index_raw(*index).is_ok_and(|entry| entry.size() > MAX_BYTES) {
        return Err(too_large());
    }
    inflate(builder, |sink| sink(&mut archive.by_index(*index)?))
}

/// The lowest is read: a KMZ's main file, then the richer formats, then tables. Of files that may
/// be anything, such as those of a Takeout archive, it is the largest.
fn rank(name: &str, size: u64) -> (u8, std::cmp::Reverse<u64>) {
    let (class, size) = match extension(name).as_str() {
        _ if name == "doc.kml" => (0, 0),
        "kml" | "gpx" | "tcx" | "fit" => (1, 0),
        _ if is_vague_name(name.as_ref()) => (3, size),
        _ => (2, 0),
    };
    (class, std::cmp::Reverse(size))
}
