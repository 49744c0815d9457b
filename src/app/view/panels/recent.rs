//! The recent files, on the welcome page and in the menu.

use eframe::egui::{Button, Ui};

use crate::app::model::command::Command;
use crate::app::model::source::Source;
use crate::app::view::Window;

pub(super) fn recent_files(ui: &mut Ui, window: &mut Window) {
    for path in &window.preferences.recent {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let button = Button::new(name).frame_when_inactive(false);
        if ui.add(button).on_hover_text(path.to_string_lossy()).clicked() {
            window.commands.push(Command::Open(Source::File(path.clone())));
        }
    }
}
