//! The questions that the window asks, one at a time.

mod export;
mod files;
mod help;
mod map;
mod parts;
mod picker;

use eframe::egui::{Align2, Context, Frame, Id, Modal};

use export::ExportForm;
pub(crate) use picker::Picker;

use super::Window;
use crate::app::derived::document::Document;
use crate::app::model::command::{Command, Purpose, Question};
use crate::app::model::preferences::{MapSettings, Preferences};
use crate::app::model::source::Source;

pub(crate) enum Dialog {
    /// `is_fallback` when it stands in for a system dialog that does not exist.
    Path {
        text: String,
        is_fallback: bool,
    },
    Paste(String),
    Export(Box<ExportForm>),
    /// With the ids of the documents that are ticked.
    Join(Vec<u64>),
    /// Before closing the document with this id, or before quitting.
    Unsaved(Option<u64>),
    Map(MapSettings),
    Messages,
    Shortcuts,
    About,
}

impl Dialog {
    /// `None` if there is nothing to ask it about.
    pub(crate) fn asking(
        question: Question,
        documents: &[Document],
        current: usize,
        preferences: &Preferences,
    ) -> Option<Self> {
        let export =
            |documents| Some(Self::Export(ExportForm::new(documents, preferences.export)?.into()));
        let is_recording = |document: &&Document| {
            document.original.is_some() && !matches!(document.source, Source::Joined(..))
        };
        Some(match question {
            Question::Path => Self::Path { text: String::new(), is_fallback: false },
            Question::Paste => Self::Paste(String::new()),
            Question::Export => export(documents.get(current..=current)?)?,
            Question::ExportAll => export(documents)?,
            Question::Join => Self::Join(
                documents.iter().filter(is_recording).map(|document| document.id).collect(),
            ),
            Question::Map => Self::Map(preferences.map.clone()),
            Question::Messages => Self::Messages,
            Question::Shortcuts => Self::Shortcuts,
            Question::About => Self::About,
        })
    }

    pub(crate) fn is_busy(&self) -> bool {
        matches!(self, Self::Export(form) if form.is_busy())
    }

    pub(in crate::app) fn show(&mut self, ctx: &Context, window: &mut Window) {
        let id = Id::unique("dialog");
        // It hangs from the top, so that what is added at its foot moves nothing above.
        let area = Modal::default_area(id)
            .anchor(Align2::CENTER_TOP, [0.0, 0.1 * ctx.content_rect().height()]);
        let modal =
            Modal::new(id).area(area).frame(Frame::popup(&ctx.global_style()).inner_margin(18));
        let earlier = window.commands.len();
        let response = modal.show(ctx, |ui| {
            ui.set_width(520.0);
            match self {
                Self::Path { text, is_fallback } => {
                    files::path(ui, text, *is_fallback, window.commands)
                }
                Self::Paste(text) => files::paste(ui, text, window.commands),
                Self::Export(form) => form.show(ui, window),
                Self::Join(chosen) => files::join(ui, chosen, window),
                Self::Unsaved(id) => files::unsaved(ui, *id, window.documents, window.commands),
                Self::Map(draft) => {
                    map::show(ui, draft, &mut window.preferences.map, window.commands)
                }
                Self::Messages => help::messages(ui, window),
                Self::Shortcuts => help::shortcuts(ui),
                Self::About => help::about(ui),
            }
        });
        if response.should_close() {
            window.commands.insert(earlier, Command::CloseDialog);
        }
    }
}

/// Once the picker has closed, hands its answer to the dialog that asked, or returns commands.
pub(crate) fn picked(slot: &mut Option<Picker>, dialog: &mut Option<Dialog>) -> Vec<Command> {
    let Some(answer) = slot.as_mut().and_then(Picker::answer) else { return Vec::new() };
    let text = answer
        .as_ref()
        .and_then(|paths| paths.first())
        .map(|path| path.to_string_lossy().into_owned());
    match (slot.take().map(|picker| picker.purpose), answer, dialog.as_mut()) {
        (Some(Purpose::Open), Some(paths), _) => {
            return paths.into_iter().map(Source::File).map(Command::Open).collect();
        }
        (Some(Purpose::Open), None, _) => {
            *dialog = Some(Dialog::Path { text: String::new(), is_fallback: true })
        }
        (_, answer, Some(Dialog::Export(form))) => form.take_answer(text, answer.is_none()),
        (_, _, Some(Dialog::Map(draft))) => {
            draft.mbtiles_path = text.unwrap_or(draft.mbtiles_path.clone())
        }
        _ => {}
    }
    Vec::new()
}
