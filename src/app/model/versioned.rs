//! JSON files that carry the version of their format.

use std::fs;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::formats::{self, Fault};

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: u32,
    #[serde(flatten)]
    contents: &'a T,
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

pub(super) fn write(file: &Path, version: u32, contents: &impl Serialize) -> Result<(), Fault> {
    if let Some(folder) = file.parent() {
        fs::create_dir_all(folder)?;
    }
    formats::write_atomically(file, true, |out| {
        serde_json::to_writer_pretty(out, &Versioned { version, contents }).map_err(Fault::new)
    })
}

/// `None` if there is no such file. One that cannot be used is set aside, and `Err` ends a
/// sentence with why and where.
pub(super) fn read<S: DeserializeOwned, T>(
    file: &Path,
    latest: u32,
    checked: impl FnOnce(S) -> Result<T, String>,
) -> Result<Option<T>, String> {
    let Ok(bytes) = fs::read(file) else { return Ok(None) };
    let cause = match parse(&bytes, latest).and_then(checked) {
        Ok(contents) => return Ok(Some(contents)),
        Err(cause) => cause,
    };
    let backup = file.with_extension("json.bak");
    match fs::rename(file, &backup) {
        Ok(()) => Err(format!("({cause}). It was kept as {}.", backup.display())),
        Err(_) => Err(format!("({cause}).")),
    }
}

fn parse<S: DeserializeOwned>(bytes: &[u8], latest: u32) -> Result<S, String> {
    let json = bytes.strip_prefix(formats::BYTE_ORDER_MARK.as_bytes()).unwrap_or(bytes);
    let Version { version } = serde_json::from_slice(json).map_err(|error| error.to_string())?;
    if version > latest {
        return Err("it is from a later release".into());
    }
    serde_json::from_slice(json).map_err(|error| error.to_string())
}
