//! The system's file dialog, on its own thread so that the window stays alive.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::Context;

use super::Dialog;
use crate::app::command::Command;
use crate::app::document::Source;
use crate::app::task::{self, Task};
use crate::formats::TRACK_EXTENSIONS;

/// A missing dialog answers just like Cancel, only faster than any person.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

#[derive(Clone, Debug)]
pub(crate) enum Purpose {
    Open,
    SaveAs(PathBuf),
    Folder,
    MapFile,
}

/// `None` if the system has no dialog.
type Answer = Option<Vec<PathBuf>>;

pub(crate) struct Picker {
    purpose: Purpose,
    task: Option<Task<Answer>>,
}

impl Picker {
    pub(crate) fn show(ctx: &Context, purpose: Purpose) -> Self {
        let asked = purpose.clone();
        Self { purpose, task: Some(Task::spawn(ctx, move |_| ask(&asked))) }
    }
}

fn ask(purpose: &Purpose) -> Answer {
    let (dialog, start) = (rfd::FileDialog::new(), Instant::now());
    let paths = match purpose {
        Purpose::Open => {
            let extensions = TRACK_EXTENSIONS
                .iter()
                .chain(&["gz"])
                .flat_map(|e| [e.to_string(), e.to_uppercase()]);
            dialog
                .add_filter("Tracks", &extensions.collect::<Vec<_>>())
                .add_filter("All files", &["*"])
                .pick_files()
        }
        Purpose::SaveAs(path) => {
            let named =
                dialog.set_file_name(path.file_name().unwrap_or_default().to_string_lossy());
            named.set_directory(path.parent().unwrap_or(path)).save_file().map(|path| vec![path])
        }
        Purpose::Folder => dialog.pick_folder().map(|path| vec![path]),
        Purpose::MapFile => {
            dialog.add_filter("MBTiles", &["mbtiles"]).pick_file().map(|path| vec![path])
        }
    };
    paths.or_else(|| (start.elapsed() > QUICKEST_CANCEL).then(Vec::new))
}

/// Once the picker has closed, hands its answer to the dialog that asked, or returns commands.
pub(crate) fn picked(slot: &mut Option<Picker>, dialog: &mut Option<Dialog>) -> Vec<Command> {
    let Some(answer) = slot.as_mut().and_then(|picker| task::finished(&mut picker.task)) else {
        return Vec::new();
    };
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
