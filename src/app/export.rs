//! Writes documents in the background.

use std::path::PathBuf;
use std::sync::Arc;

use super::decisions::{Decisions, Found, made};
use super::document::Document;
use super::preferences::{ExportChoices, Preferences};
use super::scene::Original;
use crate::clean::{self, KeepSamples, Settings};
use crate::control::Control;
use crate::formats::{self, FileError, OutputFormat, WriteOptions};
use crate::track::{Space, Track};

/// Where one document is to go.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub document: u64,
    pub path: PathBuf,
    /// The user has agreed to replace the file.
    pub overwrite: bool,
}

pub(crate) struct Exported {
    pub target: Target,
    pub decisions: Decisions,
    pub warnings: Result<Vec<String>, FileError>,
}

impl ExportChoices {
    pub(super) fn keep(self) -> KeepSamples {
        KeepSamples::from_choices(self.keep_samples, self.drop_samples)
    }

    pub(super) fn options(self, track: &Track) -> WriteOptions {
        WriteOptions {
            plain: self.plain,
            format: Some(self.format_of(track)),
            ..WriteOptions::default()
        }
    }

    pub(super) fn format_of(self, track: &Track) -> OutputFormat {
        if track.space == Space::Plane { OutputFormat::Xy } else { self.format }
    }
}

/// All that an export needs, so that it holds what was on the screen when it was asked for.
pub(crate) struct Job {
    target: Target,
    original: Arc<Original>,
    /// `None` if the document has not been cleaned with these settings yet.
    found: Option<Arc<Found>>,
    settings: Settings,
    decisions: Decisions,
    choices: ExportChoices,
}

impl Job {
    pub(super) fn new(
        target: Target,
        document: &Document,
        preferences: &Preferences,
    ) -> Option<Self> {
        Some(Self {
            target,
            original: document.original.clone()?,
            found: document
                .found
                .current_for(&preferences.cleaning)
                .map(|finding| Arc::clone(&finding.found)),
            settings: preferences.cleaning,
            decisions: document.history.now.clone(),
            choices: preferences.export,
        })
    }

    pub(super) fn run(self, control: &Control) -> Exported {
        let warnings = self.write(control);
        Exported { target: self.target, decisions: self.decisions, warnings }
    }

    fn write(&self, control: &Control) -> Result<Vec<String>, FileError> {
        let (track, path) = (self.original.track(), &self.target.path);
        let rows = match &self.found {
            Some(found) => self.decisions.rows(found),
            None => {
                let cleaning = clean::clean(track, &self.settings, control)
                    .map_err(|e| FileError::new(path, e))?;
                self.decisions.rows(&cleaning.into())
            }
        };
        let options =
            WriteOptions { overwrite: self.target.overwrite, ..self.choices.options(track) };
        formats::save(
            &clean::apply(track, made(&rows), self.choices.keep()),
            path,
            &options,
            control,
        )
    }
}
