//! What is remembered between runs, and the file that holds it.

use std::path::{Path, PathBuf};

use eframe::egui::ThemePreference;
use serde::{Deserialize, Serialize};

use super::series::{Colouring, Profile};
use super::tiles::MapSettings;
use crate::clean::Settings;
use crate::formats::{self, Fault, OutputFormat};
use crate::words::Units;

/// Raise it only with a migration from every earlier one.
const FORMAT_VERSION: u32 = 1;
const MAX_RECENT: usize = 8;

/// Where the app keeps things. `None` keeps nothing.
#[derive(Default)]
pub(crate) struct Folders {
    pub settings: Option<PathBuf>,
    pub tile_cache: Option<PathBuf>,
}

impl Folders {
    pub(super) fn of_user() -> Self {
        let folders = directories::ProjectDirs::from("", "", "Trackstill");
        Self {
            settings: folders.as_ref().map(|folders| folders.config_dir().into()),
            tile_cache: folders.map(|folders| folders.cache_dir().join("tiles")),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

impl From<Theme> for ThemePreference {
    fn from(theme: Theme) -> Self {
        match theme {
            Theme::System => Self::System,
            Theme::Light => Self::Light,
            Theme::Dark => Self::Dark,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ExportChoices {
    pub format: OutputFormat,
    pub keep_samples: bool,
    pub drop_samples: bool,
    pub plain: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    pub cleaning: Settings,
    pub units: Units,
    pub theme: Theme,
    pub colouring: Colouring,
    pub profile: Profile,
    pub map: MapSettings,
    pub export: ExportChoices,
    pub recent: Vec<PathBuf>,
}

impl Preferences {
    pub(super) fn remember(&mut self, path: &Path) {
        // JSON cannot hold a path that is not Unicode.
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some())
        else {
            return;
        };
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}

#[derive(Serialize, Deserialize)]
struct Versioned {
    version: u32,
    #[serde(flatten)]
    preferences: Preferences,
}

pub(crate) struct Store {
    pub preferences: Preferences,
    saved: Preferences,
    file: Option<PathBuf>,
}

impl Store {
    /// A file that cannot be used is set aside, and the second value says so.
    pub(super) fn load(folder: Option<PathBuf>) -> (Self, Option<String>) {
        let file = folder.map(|folder| folder.join("settings.json"));
        let stored = file.as_ref().and_then(|file| Some((file, std::fs::read(file).ok()?)));
        let (preferences, complaint) = match stored.map(|(file, bytes)| (file, parse(&bytes))) {
            None => (Preferences::default(), None),
            Some((_, Ok(preferences))) => (preferences, None),
            Some((file, Err(cause))) => {
                let backup = file.with_extension("json.bak");
                let kept = std::fs::rename(file, &backup)
                    .map_or(String::new(), |()| format!(" It was kept as {}.", backup.display()));
                (
                    Preferences::default(),
                    Some(format!(
                        "The settings file could not be used ({cause}), so the defaults apply.{kept}"
                    )),
                )
            }
        };
        (Self { saved: preferences.clone(), preferences, file }, complaint)
    }

    /// Returns a message if saving failed; it is then not tried again.
    pub(super) fn save_if_changed(&mut self) -> Option<String> {
        if self.preferences == self.saved {
            return None;
        }
        self.saved = self.preferences.clone();
        let file = self.file.as_ref()?;
        let contents = Versioned { version: FORMAT_VERSION, preferences: self.saved.clone() };
        let written =
            file.parent().map_or(Ok(()), std::fs::create_dir_all).map_err(Fault::from).and_then(
                |()| {
                    formats::write_atomically(file, true, |out| {
                        serde_json::to_writer_pretty(out, &contents).map_err(Fault::new)
                    })
                },
            );
        let fault = written.err()?;
        Some(format!("Settings cannot be saved in {}: {fault}", self.file.take()?.display()))
    }
}

fn parse(bytes: &[u8]) -> Result<Preferences, String> {
    let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let Versioned { version, preferences } =
        serde_json::from_slice(json).map_err(|error| error.to_string())?;
    if version > FORMAT_VERSION {
        return Err("it is from a later release".into());
    }
    preferences.cleaning.check().map(|()| preferences)
}
