//! What one frame is drawn from.

use super::clock::Clock;
use super::wording::for_window;
use crate::app::derived::document::Document;
use crate::app::model::command::Command;
use crate::app::model::preferences::Preferences;

/// A line at the foot of the window, until it is dismissed or outdated.
#[derive(Clone)]
pub(crate) struct Notice {
    pub text: String,
    pub is_error: bool,
}

impl Notice {
    pub(crate) fn news(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_error: false }
    }

    pub(crate) fn error(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_error: true }
    }

    pub(super) fn of_warning(warning: &str) -> Self {
        Self::error(for_window(warning))
    }
}

pub(crate) struct Window<'a> {
    pub documents: &'a [Document],
    pub current: usize,
    pub preferences: &'a mut Preferences,
    pub notices: &'a mut Vec<Notice>,
    pub export_progress: Option<f32>,
    pub clock: &'a Clock,
    pub commands: &'a mut Vec<Command>,
}

impl<'a> Window<'a> {
    pub(super) fn ask(&mut self, command: impl Into<Command>) {
        self.commands.push(command.into());
    }

    /// Closes the dialog with this as its outcome.
    pub(super) fn answer(&mut self, command: Command) {
        self.commands.extend([Command::CloseDialog, command]);
    }

    /// The current document, once it has loaded.
    pub(super) fn document(&self) -> Option<&'a Document> {
        self.documents.get(self.current).filter(|document| document.is_loaded())
    }

    /// Those of the current document.
    pub(super) fn warnings(&self) -> Vec<&'a str> {
        self.document().map(Document::warnings).unwrap_or_default()
    }
}
