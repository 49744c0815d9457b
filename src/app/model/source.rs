//! Where a document comes from.

use std::path::{Path, PathBuf};

use crate::control::Control;
use crate::edit;
use crate::formats::{self, Fault, FileError, Loaded, ReadOptions};
use crate::words::printable;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    File(PathBuf),
    Sample,
    Pasted(String),
    /// Several recordings, each read as the user has said, under the name of the first.
    Joined(PathBuf, Vec<(Source, ReadOptions)>),
}

impl Source {
    pub(crate) fn joined(parts: Vec<(Self, ReadOptions)>) -> Option<Self> {
        let (first, _) = parts.first()?;
        let first = first.path();
        let mut name = first.file_stem()?.to_owned();
        name.push("-joined");
        let path =
            first.with_file_name(name).with_added_extension(first.extension().unwrap_or_default());
        Some(Self::Joined(path, parts))
    }

    /// For what is not a file, the name that its export starts from.
    pub(crate) fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Joined(path, _) => path,
            Self::Sample => "Sample hike.gpx".as_ref(),
            Self::Pasted(_) => "Pasted track".as_ref(),
        }
    }

    pub(crate) fn name(&self) -> String {
        let path = self.path();
        printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy()).into()
    }

    /// Whether writing to `path` would replace a recording that this is read from.
    pub(crate) fn is_read_from(&self, path: &Path) -> bool {
        match self {
            Self::File(own) => match (own.canonicalize(), path.canonicalize()) {
                (Ok(own), Ok(other)) => own == other,
                _ => false,
            },
            Self::Joined(_, parts) => parts.iter().any(|(part, _)| part.is_read_from(path)),
            Self::Sample | Self::Pasted(_) => false,
        }
    }

    pub(crate) fn load(
        &self,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<Loaded, FileError> {
        let from_text = |text: &str| formats::read(text.into(), "", options, control);
        let loaded = match self {
            Self::File(path) => return formats::open(path, options, control),
            Self::Sample => from_text(include_str!("../../../assets/sample.gpx")),
            Self::Pasted(text) => from_text(text),
            Self::Joined(_, parts) => {
                let mut files = Vec::new();
                for (part, options) in parts {
                    files.push((part.name(), part.load(options, control)?));
                }
                edit::join_files(files).map_err(Fault::new)
            }
        };
        loaded.map_err(|fault| FileError::new(self.path(), fault))
    }
}

/// A path as people type or paste it: in quotes, as a `file://` address, or starting with `~`.
pub(crate) fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    let text = text.strip_prefix("file://").unwrap_or(text);
    if let Some(in_home) = text.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return home.join(in_home);
    }
    text.into()
}
