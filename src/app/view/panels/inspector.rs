//! The strip under the plot: what is selected, why it was cut, and what can be done with it.

use std::ops::Range;

use eframe::egui::{Button, Label, RichText, Ui};

use super::scene::Scene;
use crate::app::model::command::{Edit, Side};
use crate::app::model::decisions::{Origin, Row};
use crate::app::view::theme;
use crate::app::view::widgets::capitalised;
use crate::clean::Operation;
use crate::words;

struct Card {
    title: String,
    details: String,
    /// Each with its explanation. The first is the main one.
    actions: Vec<(&'static str, &'static str, Edit)>,
}

pub(crate) fn inspector(ui: &mut Ui, scene: &mut Scene) {
    let work = scene.work;
    let card = match (work.selected_row(), work.selection.points()) {
        (Some(row), _) => of_cut(scene, &work.rows[row]),
        (_, Some(points)) => of_points(scene, &points),
        _ if work.list.order.is_empty() => Card {
            title: "Click the track to select a point".into(),
            details: "Shift+click a second point, or drag on the chart, to select a range.".into(),
            actions: Vec::new(),
        },
        _ => Card {
            title: "Click a cut to see why it was made".into(),
            details:
                "↓ and ↑ step through them, and Space restores one. Hold O to see the original."
                    .into(),
            actions: vec![("Review cuts", "Go to the first cut", Edit::Step(1))],
        },
    };
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.add_space(4.0);
    ui.add(Label::new(theme::bold(card.title, 15.0)).truncate());
    ui.add(Label::new(RichText::new(card.details).small().weak()).truncate());
    ui.horizontal(|ui| {
        for (nth, (label, meaning, edit)) in card.actions.into_iter().enumerate() {
            let is_main = nth == 0 && work.selection.extent().is_some();
            let button = if is_main { theme::primary(label) } else { Button::new(label) };
            if ui.add(button).on_hover_text(meaning).clicked() {
                scene.ask(edit);
            }
        }
    });
}

fn of_cut(scene: &Scene, row: &Row) -> Card {
    let (state, action) = match (row.is_made, row.origin) {
        (true, _) => ("Changed", ("Restore", "Put these points back as they were (Space)")),
        (false, Origin::Suggested) => {
            ("Left in, since it may be real", ("Accept", "Make this change (Space)"))
        }
        (false, _) => ("Restored", ("Cut again", "Make this change (Space)")),
    };
    let operation = row.cut.cause.operation().map(|operation| match operation {
        Operation::Distill => "distilled".to_owned(),
        Operation::Shortcut => {
            format!("shortcut at dilation {}", words::dilation(row.cut.dilation))
        }
        Operation::Smooth => "smoothed".to_owned(),
    });
    let facts = [
        Some(state.to_owned()),
        row.percent_sure().map(|percent| format!("{percent:.0} % sure")),
        Some(words::count(row.cut.points.len(), "point")),
        operation,
    ];
    Card {
        title: capitalised(&row.cut.reason_in(scene.units())),
        details: facts.into_iter().flatten().collect::<Vec<_>>().join(" · "),
        actions: vec![
            (action.0, action.1, Edit::ToggleSelected),
            ("Next", "Go to the next cut (↓)", Edit::Step(1)),
        ],
    }
}

fn of_points(scene: &Scene, points: &Range<usize>) -> Card {
    let (track, units, first, last) =
        (scene.original.track(), scene.units(), points.start, points.end - 1);
    let path_m = scene.original.along_m[last] - scene.original.along_m[first];
    let straight_m = track.space.distance_m(track.positions[first], track.positions[last]);
    let lasting = track.seconds_between(first, last).map(|s| format!(", {}", words::duration(s)));
    let (title, details) = match points.len() {
        1 => (format!("Point {}", words::grouped(first)), scene.facts_of(first).join(" · ")),
        count => (
            words::count(count, "point") + &lasting.unwrap_or_default(),
            format!(
                "Path {} · straight {} · dilation {}",
                units.length(path_m),
                units.length(straight_m),
                words::dilation((path_m / straight_m).max(1.0))
            ),
        ),
    };
    let cut = match points.len() {
        1 => ("Delete point", "Remove it and join the track across (Delete)"),
        _ if scene.work.reaches_an_end(points) => {
            ("Remove this end", "Remove all that is selected (Delete)")
        }
        _ => ("Cut range", "Join its two ends with a straight line (Delete)"),
    };
    let protect = if scene.work.now().protected.overlaps(points) { "Unprotect" } else { "Protect" };
    let actions = vec![
        (cut.0, cut.1, Edit::CutSelection),
        (
            protect,
            "No cut touches a protected range, whatever the settings (L)",
            Edit::ToggleProtection,
        ),
        ("Trim before", "Remove the start of the track, up to here (B)", Edit::Trim(Side::Start)),
        ("Trim after", "Remove the end of the track, from here on (A)", Edit::Trim(Side::End)),
        ("Split", "Start a new file here (S)", Edit::ToggleSplit),
    ];
    Card { title, details, actions }
}
