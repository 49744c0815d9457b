//! Writes a file whole or not at all.

use std::fs;
use std::io::{BufWriter, ErrorKind, Write};
use std::path::Path;

use super::Fault;

const BUFFER_BYTES: usize = 1 << 18;

fn exists() -> Fault {
    Fault::new("the file exists; --force replaces it")
}

/// Fills a temporary file beside `path`, then renames it into place.
pub(crate) fn write<T>(
    path: &Path,
    overwrite: bool,
    fill: impl FnOnce(&mut dyn Write) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(Fault::new("this is a folder, not a file")),
        // A device or a pipe must be written to, not replaced.
        Some(old) if !old.is_file() => {
            return fill(&mut BufWriter::new(fs::OpenOptions::new().write(true).open(path)?));
        }
        Some(_) if !overwrite => return Err(exists()),
        _ => {}
    }
    // Through a symbolic link, it is the target that the user means.
    let path = &fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let create = |name: &Path| fs::File::create_new(name);
    let temporary = tempfile::Builder::new()
        .prefix(".trackstill-")
        .suffix(".tmp")
        .make_in(path.parent().unwrap_or(path), create)
        .map_err(|error| match error.kind() {
            ErrorKind::NotFound => Fault::new("its folder does not exist"),
            kind => Fault::new(format!("cannot write in its folder: {kind}")),
        })?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, temporary.as_file());
    let result = fill(&mut out)?;
    out.into_inner().map_err(|error| error.into_error())?.sync_all()?;
    let renamed =
        if overwrite { temporary.persist(path) } else { temporary.persist_noclobber(path) };
    match renamed {
        Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => Err(exists()),
        Err(failure) => Err(failure.error.into()),
        Ok(_) => Ok(result),
    }
}
