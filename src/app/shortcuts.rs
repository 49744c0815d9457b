//! The keys. One table serves the input, the menus and the list in Help.

use eframe::egui::{Button, Context, Event, Key, KeyboardShortcut, Modifiers, Ui};

use super::command::{Command, Edit};
use super::dialogs::{Dialog, Purpose};
use super::document::Source;

/// Held down, it hides the cleaned track.
pub(super) const ORIGINAL_ONLY: Key = Key::O;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Open,
    TypePath,
    Export,
    ExportAll,
    Close,
    NextFile,
    Quit,
    Undo,
    Redo,
    Next,
    Previous,
    Toggle,
    Cut,
    Protect,
    Deselect,
    Fit,
    ZoomIn,
    ZoomOut,
    Help,
}

const fn key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn shifted(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key)
}

pub(super) const TABLE: [(Action, &str, &[KeyboardShortcut]); 19] = [
    (Action::Open, "Open…", &[command(Key::O)]),
    (Action::TypePath, "Open by path…", &[command(Key::L)]),
    (Action::Export, "Export…", &[command(Key::S), command(Key::E)]),
    (Action::ExportAll, "Export all…", &[shifted(Key::S), shifted(Key::E)]),
    (Action::Close, "Close", &[command(Key::W)]),
    (Action::NextFile, "Next file", &[KeyboardShortcut::new(Modifiers::CTRL, Key::PageDown)]),
    (Action::Quit, "Quit", &[command(Key::Q)]),
    (Action::Undo, "Undo", &[command(Key::Z)]),
    (Action::Redo, "Redo", &[shifted(Key::Z), command(Key::Y)]),
    (Action::Next, "Next cut", &[key(Key::ArrowDown), key(Key::J), key(Key::N)]),
    (Action::Previous, "Previous cut", &[key(Key::ArrowUp), key(Key::K), key(Key::P)]),
    (Action::Toggle, "Restore or make the cut", &[key(Key::Space), key(Key::X)]),
    (Action::Cut, "Cut the selection", &[key(Key::Delete), key(Key::Backspace)]),
    (Action::Protect, "Protect the selection", &[key(Key::L)]),
    (Action::Deselect, "Select nothing", &[key(Key::Escape)]),
    (Action::Fit, "Fit the track", &[key(Key::F), key(Key::Home)]),
    (Action::ZoomIn, "Zoom in", &[key(Key::Plus), key(Key::Equals)]),
    (Action::ZoomOut, "Zoom out", &[key(Key::Minus)]),
    (Action::Help, "Keyboard and mouse", &[key(Key::F1)]),
];

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        match action {
            Action::Open => Self::Browse(Purpose::Open),
            Action::TypePath => Self::TypePath,
            Action::Export => Self::AskExport { all: false },
            Action::ExportAll => Self::AskExport { all: true },
            Action::Close => Self::Close(None),
            Action::NextFile => Self::NextDocument,
            Action::Quit => Self::Quit,
            Action::Undo => Edit::Undo.into(),
            Action::Redo => Edit::Redo.into(),
            Action::Next => Edit::Step(1).into(),
            Action::Previous => Edit::Step(-1).into(),
            Action::Toggle => Edit::ToggleSelected.into(),
            Action::Cut => Edit::CutSelection.into(),
            Action::Protect => Edit::ToggleProtection.into(),
            Action::Deselect => Edit::Deselect.into(),
            Action::Fit => Edit::Fit.into(),
            Action::ZoomIn => Edit::Zoom(1.6).into(),
            Action::ZoomOut => Edit::Zoom(1.0 / 1.6).into(),
            Action::Help => Self::Show(Dialog::Shortcuts),
        }
    }
}

impl Action {
    pub(super) fn menu_item(self, ui: &mut Ui, enabled: bool, commands: &mut Vec<Command>) {
        for (_, label, keys) in TABLE.iter().filter(|entry| entry.0 == self) {
            if ui
                .add_enabled(
                    enabled,
                    Button::new(*label).shortcut_text(ui.ctx().format_shortcut(&keys[0])),
                )
                .clicked()
            {
                commands.push(self.into());
            }
        }
    }
}

pub(super) fn read(ctx: &Context, commands: &mut Vec<Command>) {
    if ctx.text_edit_focused() {
        return;
    }
    // A widget reached with Tab keeps the keys that work it.
    let has_focus = ctx.memory(|memory| memory.focused().is_some());
    let is_widgets =
        |key: Key| has_focus && matches!(key, Key::Space | Key::ArrowDown | Key::ArrowUp);
    let take = |event: &Event| match event {
        Event::Paste(text) => Some(Command::Open(Source::Pasted(text.clone()))),
        Event::Key { key, pressed: true, modifiers, .. } if !is_widgets(*key) => {
            // Some layouts need Shift to type a plus sign.
            let modifiers = if *key == Key::Plus {
                Modifiers { shift: false, ..*modifiers }
            } else {
                *modifiers
            };
            let matches = |keys: &KeyboardShortcut| {
                keys.logical_key == *key && modifiers.matches_exact(keys.modifiers)
            };
            TABLE.iter().find(|entry| entry.2.iter().any(matches)).map(|entry| entry.0.into())
        }
        _ => None,
    };
    ctx.input_mut(|input| {
        input.events.retain(|event| take(event).map(|command| commands.push(command)).is_none())
    });
}
