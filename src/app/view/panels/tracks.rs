//! The tracks of a file that has several. Choosing one focuses the rest of the window on it.

use eframe::egui::{Button, ScrollArea, Ui, vec2};

use super::scene::Scene;
use crate::app::model::command::Edit;
use crate::app::view::widgets::{capitalised, named};
use crate::words::{self, printable};

const ROW_HEIGHT: f32 = 22.0;
/// The share of the sidebar that the list may take.
const MOST_SHARE: f32 = 0.2;

/// The user's name for it, or the file's, or its number.
pub(super) fn name_of_line(scene: &Scene, index: usize) -> String {
    let line = &scene.original.track().lines[index];
    let own = scene.work.now().edits.line_names.get(&index).or(line.label.name.as_ref());
    let by_number = || format!("{} {}", if line.is_route { "Route" } else { "Track" }, index + 1);
    own.filter(|name| !name.is_empty()).map_or_else(by_number, |name| printable(name).into())
}

pub(super) fn tracks(ui: &mut Ui, scene: &mut Scene) {
    let count = scene.original.track().lines.len();
    if count < 2 {
        return;
    }
    let list = ScrollArea::vertical()
        .id_salt(("tracks", scene.document.id))
        .max_height(MOST_SHARE * ui.available_height());
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().button_padding.y = 0.0;
        list.auto_shrink([false, true]).show_rows(ui, ROW_HEIGHT, count + 1, |ui, places| {
            for line in places.map(|place| place.checked_sub(1)) {
                let name = line.map_or(format!("All {}", words::count(count, "track")), |line| {
                    name_of_line(scene, line)
                });
                let facts = facts(scene, line);
                let short: String =
                    name.chars().take(if facts.len() > 32 { 12 } else { 18 }).collect();
                let button = Button::selectable(scene.work.focus == line, short)
                    .right_text(eframe::egui::RichText::new(&facts).small())
                    .truncate()
                    .min_size(vec2(ui.available_width(), ROW_HEIGHT));
                if named(ui.add(button), &format!("{name}: {facts}")).on_hover_text(name).clicked()
                {
                    scene.ask(Edit::Focus(line));
                }
            }
        });
    });
    ui.separator();
}

fn facts(scene: &Scene, line: Option<usize>) -> String {
    let version =
        scene.document.cleaned.latest().map_or(&scene.original.version, |cleaned| &cleaned.version);
    let figures = version.statistics(line);
    let sport = line.and_then(|line| version.track.lines[line].activity.as_deref());
    let facts = [
        figures.start.filter(|_| line.is_some()).map(|start| scene.clock.date(start)),
        sport.map(|sport| capitalised(&printable(sport).replace('_', " "))),
        Some(scene.units().length(figures.length_m)),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
