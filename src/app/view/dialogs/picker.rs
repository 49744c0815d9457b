//! The system's file dialog, on its own thread so that the window stays alive.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::Context;

use crate::app::derived::task::{self, Task};
use crate::app::model::command::Purpose;
use crate::formats::TRACK_EXTENSIONS;

/// A missing dialog answers just like Cancel, only faster than any person.
const QUICKEST_CANCEL: Duration = Duration::from_millis(400);

/// `None` if the system has no dialog.
type Answer = Option<Vec<PathBuf>>;

pub(crate) struct Picker {
    pub(super) purpose: Purpose,
    task: Option<Task<Answer>>,
}

impl Picker {
    pub(crate) fn show(ctx: &Context, purpose: Purpose) -> Self {
        let asked = purpose.clone();
        Self { purpose, task: Some(Task::spawn(ctx, move |_| ask(&asked))) }
    }

    pub(super) fn answer(&mut self) -> Option<Answer> {
        task::finished(&mut self.task)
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
