//! What file names say, and names for new files.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::formats::OutputFormat;

/// The extensions that track files usually have.
pub(crate) const TRACK_EXTENSIONS: [&str; 22] = [
    "gpx",
    "fit",
    "tcx",
    "kml",
    "kmz",
    "geojson",
    "geojsons",
    "geojsonl",
    "ndjson",
    "igc",
    "plt",
    "json",
    "csv",
    "tsv",
    "txt",
    "nmea",
    "nma",
    "log",
    "polyline",
    "polyline5",
    "polyline6",
    "xy",
];

/// In lower case, and looking through `.gz`.
pub(crate) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let unpacked = name.strip_suffix(".gz").unwrap_or(&name);
    unpacked.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

fn extension_of(path: &Path) -> String {
    extension(&path.file_name().unwrap_or_default().to_string_lossy())
}

/// Whether a file found in a folder is worth trying. One that is named is always tried.
pub(crate) fn is_track_name(path: &Path) -> bool {
    let extension = extension_of(path);
    TRACK_EXTENSIONS.contains(&extension.as_str()) || extension == "xml"
}

/// Whether files with this extension are usually something else.
pub(crate) fn is_vague_name(path: &Path) -> bool {
    ["txt", "log", "json", "xml"].contains(&extension_of(path).as_str())
}

pub(crate) fn is_planar_name(path: &Path) -> bool {
    extension_of(path) == "xy"
}

/// Hands out `NAME.clean.EXT`, numbered where two inputs would get the same name.
#[derive(Default)]
pub(crate) struct OutputNames {
    taken: HashSet<String>,
}

impl OutputNames {
    pub(crate) fn avoiding<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        Self { taken: inputs.into_iter().map(identity).collect() }
    }

    pub(crate) fn next(&mut self, folder: &Path, input: &Path, format: OutputFormat) -> PathBuf {
        let is_gzipped =
            input.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let unpacked = if is_gzipped { input.with_extension("") } else { input.to_owned() };
        let mut copy = 0;
        loop {
            copy += 1;
            let mut name = unpacked.file_stem().unwrap_or("track".as_ref()).to_owned();
            if copy > 1 {
                name.push(format!("-{copy}"));
            }
            name.push(format!(".clean.{}", format.extension()));
            let path = folder.join(name);
            if self.taken.insert(identity(&path)) {
                return path;
            }
        }
    }
}

/// `a.clean.gpx` becomes `a-1.clean.gpx` for the first part, and `a.gpx` becomes `a-1.gpx`.
pub(crate) fn part_name(whole: &Path, nth: usize) -> PathBuf {
    let stem = Path::new(whole.file_stem().unwrap_or_default());
    let (name, mark) = match (stem.file_stem(), stem.extension()) {
        (Some(unmarked), Some(mark)) if mark == "clean" => (unmarked, ".clean"),
        _ => (stem.as_os_str(), ""),
    };
    let mut name = name.to_owned();
    name.push(format!("-{}{mark}", nth + 1));
    whole.with_file_name(name).with_added_extension(whole.extension().unwrap_or_default())
}

/// The same for two spellings of one file, also where the file system ignores case.
fn identity(path: &Path) -> String {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    real_path(&absolute).unwrap_or(absolute).to_string_lossy().to_lowercase()
}

/// With links followed, also for a file that does not exist yet.
fn real_path(path: &Path) -> Option<PathBuf> {
    if let Ok(real) = path.canonicalize() {
        return Some(real);
    }
    let folder = path.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}
