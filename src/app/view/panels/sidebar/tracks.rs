//! The tracks of a file that has several. Choosing one focuses the rest of the window on it.

use std::ops::Range;

use eframe::egui::{Button, RichText, ScrollArea, Ui, vec2};

use crate::app::model::command::Edit;
use crate::app::view::panels::scene::Scene;
use crate::app::view::widgets::named;
use crate::app::view::wording::{capitalised, in_a_line, shortened};
use crate::words::{self, printable};

const ROW_HEIGHT: f32 = 22.0;
/// The share of the sidebar that the list may take.
const MOST_SHARE: f32 = 0.2;
/// Facts longer than this many bytes leave less room for the name.
const LONG_FACTS: usize = 32;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let count = scene.original.track().lines.len();
    if count < 2 {
        return;
    }
    let list = ScrollArea::vertical()
        .id_salt(("tracks", scene.document.id))
        .max_height(MOST_SHARE * ui.available_height())
        .auto_shrink([false, true]);
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().button_padding.y = 0.0;
        list.show_rows(ui, ROW_HEIGHT, count + 1, |ui, places| rows(ui, scene, places));
    });
    ui.separator();
}

fn rows(ui: &mut Ui, scene: &mut Scene, places: Range<usize>) {
    for place in places {
        // The first row stands for all tracks.
        row(ui, scene, place.checked_sub(1));
    }
}

fn row(ui: &mut Ui, scene: &mut Scene, line: Option<usize>) {
    let name = match line {
        Some(line) => scene.name_of_line(line),
        None => format!("All {}", words::count(scene.original.track().lines.len(), "track")),
    };
    let facts = facts(scene, line);
    let most_letters = if facts.len() > LONG_FACTS { 12 } else { 18 };
    let button = Button::selectable(scene.work.focus == line, shortened(&name, most_letters))
        .right_text(RichText::new(&facts).small())
        .truncate()
        .min_size(vec2(ui.available_width(), ROW_HEIGHT));
    let response = named(ui.add(button), &format!("{name}: {facts}"));
    if response.on_hover_text(name).clicked() {
        scene.ask(Edit::Focus(line));
    }
}

fn facts(scene: &Scene, line: Option<usize>) -> String {
    let version = scene.latest_version();
    let statistics = version.statistics(line);
    let mut facts = Vec::new();
    if let Some(line) = line {
        if let Some(start) = statistics.start {
            facts.push(scene.clock.date(start));
        }
        if let Some(sport) = &version.track.lines[line].activity {
            facts.push(capitalised(&printable(sport).replace('_', " ")));
        }
    }
    facts.push(scene.units().length(statistics.length_m));
    in_a_line(&facts)
}
