//! What is remembered between runs, and the file that holds it.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::decisions::Decisions;
use crate::clean::{KeepSamples, Settings};
use crate::edit::{Circle, Edits};
use crate::formats::{self, Fault, OutputFormat, WriteOptions};
use crate::track::{Field, Space, Track};
use crate::words::Units;

/// Raise it only with a migration from every earlier one.
const FORMAT_VERSION: u32 = 1;
const MAX_RECENT: usize = 8;

/// Where the app keeps things. `None` keeps nothing.
#[derive(Default)]
pub(crate) struct Folders {
    pub settings: Option<PathBuf>,
    pub work: Option<PathBuf>,
    pub tile_cache: Option<PathBuf>,
}

impl Folders {
    pub(crate) fn of_user() -> Self {
        let folders = directories::ProjectDirs::from("", "", "Trackstill");
        Self {
            settings: folders.as_ref().map(|folders| folders.config_dir().into()),
            work: folders.as_ref().map(|folders| folders.data_dir().join("work")),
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Colouring {
    #[default]
    Changes,
    Speed,
    Dilation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Profile {
    #[default]
    Speed,
    Elevation,
    HeartRate,
    Cadence,
    Power,
    Temperature,
}

impl Profile {
    pub(crate) const ALL: [(Self, &str); 6] = [
        (Self::Speed, "Speed"),
        (Self::Elevation, "Elevation"),
        (Self::HeartRate, "Heart rate"),
        (Self::Cadence, "Cadence"),
        (Self::Power, "Power"),
        (Self::Temperature, "Temperature"),
    ];

    /// `None` for speed, which is worked out.
    pub(crate) fn field(self) -> Option<Field> {
        match self {
            Self::Speed => None,
            Self::Elevation => Some(Field::Elevation),
            Self::HeartRate => Some(Field::HeartRate),
            Self::Cadence => Some(Field::Cadence),
            Self::Power => Some(Field::Power),
            Self::Temperature => Some(Field::Temperature),
        }
    }

    /// A value in the user's units, and their symbol.
    pub(crate) fn converted(self, value: f64, units: Units) -> (f64, &'static str) {
        match self {
            Self::Speed => (value / units.speed_unit().0, units.speed_unit().1),
            Self::Elevation => (value / units.short().0, units.short().1),
            Self::HeartRate => (value, "bpm"),
            Self::Cadence => (value, "rpm"),
            Self::Power => (value, "W"),
            Self::Temperature if units == Units::Imperial => (1.8 * value + 32.0, "°F"),
            Self::Temperature => (value, "°C"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum MapSource {
    #[default]
    Openstreetmap,
    Custom,
    Mbtiles,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct MapSettings {
    pub is_shown: bool,
    pub source: MapSource,
    /// With `{z}`, `{x}` and `{y}`.
    pub custom_address: String,
    pub custom_attribution: String,
    pub mbtiles_path: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ExportChoices {
    pub format: OutputFormat,
    pub keep_samples: bool,
    pub drop_samples: bool,
    pub plain: bool,
    /// It is for one export, and not remembered.
    #[serde(skip)]
    pub course: bool,
}

impl ExportChoices {
    pub(crate) fn keep(self) -> KeepSamples {
        KeepSamples::from_choices(self.keep_samples, self.drop_samples)
    }

    pub(crate) fn options(self) -> WriteOptions {
        WriteOptions {
            plain: self.plain,
            course: self.course,
            format: Some(self.format),
            ..WriteOptions::default()
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Preferences {
    /// What files open with.
    pub cleaning: Settings,
    pub units: Units,
    pub theme: Theme,
    pub colouring: Colouring,
    pub profile: Profile,
    pub map: MapSettings,
    pub export: ExportChoices,
    pub recent: Vec<PathBuf>,
    /// Hidden in every file.
    pub hidden_places: Vec<Circle>,
    pub window_size: Option<[f32; 2]>,
}

impl Preferences {
    pub(crate) fn decisions_for(&self, track: &Track) -> Decisions {
        let hidden = self
            .hidden_places
            .iter()
            .filter(|place| track.space == Space::Earth && place.is_near(track));
        let edits = Edits { hidden: hidden.copied().collect(), ..Edits::default() };
        Decisions { settings: self.cleaning, edits, ..Decisions::default() }
    }

    pub(crate) fn remember(&mut self, path: &Path) {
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

pub(crate) struct Store {
    pub preferences: Preferences,
    saved: Preferences,
    file: Option<PathBuf>,
}

impl Store {
    /// A file that cannot be used is set aside, and the second value says so.
    pub(crate) fn load(folder: Option<PathBuf>) -> (Self, Option<String>) {
        let file = folder.map(|folder| folder.join("settings.json"));
        let checked = |preferences: Preferences| preferences.cleaning.check().map(|()| preferences);
        let read =
            file.as_ref().map_or(Ok(None), |file| read_versioned(file, FORMAT_VERSION, checked));
        let complaint = read.as_ref().err().map(|cause| {
            format!("The settings file could not be used, so the defaults apply {cause}")
        });
        let preferences = read.ok().flatten().unwrap_or_default();
        (Self { saved: preferences.clone(), preferences, file }, complaint)
    }

    /// Returns a message if saving failed; it is then not tried again.
    pub(crate) fn save_if_changed(&mut self) -> Option<String> {
        if self.preferences == self.saved {
            return None;
        }
        self.saved = self.preferences.clone();
        let fault = write_versioned(self.file.as_ref()?, FORMAT_VERSION, &self.saved).err()?;
        Some(format!("Settings cannot be saved in {}: {fault}", self.file.take()?.display()))
    }
}

#[derive(Serialize)]
struct Versioned<'a, T> {
    version: u32,
    #[serde(flatten)]
    contents: &'a T,
}

pub(super) fn write_versioned(
    file: &Path,
    version: u32,
    contents: &impl Serialize,
) -> Result<(), Fault> {
    file.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    formats::write_atomically(file, true, |out| {
        serde_json::to_writer_pretty(out, &Versioned { version, contents }).map_err(Fault::new)
    })
}

/// `None` if there is no such file. One that cannot be used is set aside, and `Err` ends a
/// sentence with why and where.
pub(super) fn read_versioned<S: DeserializeOwned, T>(
    file: &Path,
    latest: u32,
    checked: impl FnOnce(S) -> Result<T, String>,
) -> Result<Option<T>, String> {
    #[derive(Deserialize)]
    struct Version {
        version: u32,
    }
    let Ok(bytes) = std::fs::read(file) else { return Ok(None) };
    let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let contents = match serde_json::from_slice(json) {
        Ok(Version { version }) if version > latest => Err("it is from a later release".into()),
        Ok(_) => serde_json::from_slice(json).map_err(|error| error.to_string()).and_then(checked),
        Err(error) => Err(error.to_string()),
    };
    contents.map(Some).map_err(|cause| {
        let backup = file.with_extension("json.bak");
        let kept = std::fs::rename(file, &backup)
            .map(|()| format!(" It was kept as {}.", backup.display()));
        format!("({cause}).{}", kept.unwrap_or_default())
    })
}
