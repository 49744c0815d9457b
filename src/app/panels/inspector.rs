//! The strip under the plot: what is selected, why it was cut, and what can be done with it.

use std::ops::Range;

use eframe::egui::{Align, Button, Label, Layout, RichText, Ui};

use super::capitalised;
use crate::app::command::{Command, Edit};
use crate::app::decisions::{Origin, Row};
use crate::app::document::Document;
use crate::app::scene::Original;
use crate::app::series;
use crate::app::theme;
use crate::track::{Field, Space, time};
use crate::words::{self, Units};

struct Card {
    title: String,
    details: String,
    /// From right to left, each with its explanation. The first is the main one.
    actions: Vec<(&'static str, &'static str, Edit)>,
}

pub(crate) fn inspector(
    ui: &mut Ui,
    document: &Document,
    units: Units,
    commands: &mut Vec<Command>,
) {
    let Some(original) = &document.original else { return };
    let card = match (document.selected_row(), document.selection.points()) {
        (Some(row), _) => of_cut(&document.rows[row], units),
        (_, Some(points)) => {
            of_points(&points, document.history.now.protected.overlaps(&points), original, units)
        }
        _ if document.rows.is_empty() => Card {
            title: "Click the track to select a point".into(),
            details: "Shift+click a second point, or drag on the profile, to select a range."
                .into(),
            actions: Vec::new(),
        },
        _ => Card {
            title: "Click a cut to see why it was made".into(),
            details:
                "↓ and ↑ step through them, Space restores one. Hold O to see only the original."
                    .into(),
            actions: vec![("Review cuts", "Go to the first cut", Edit::Step(1))],
        },
    };
    ui.add_space(5.0);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let has_selection =
                document.selected_row().is_some() || document.selection.points().is_some();
            for (nth, (label, meaning, edit)) in card.actions.into_iter().enumerate() {
                let button = if nth == 0 && has_selection {
                    theme::primary(label)
                } else {
                    Button::new(label)
                };
                commands.extend(
                    ui.add(button).on_hover_text(meaning).clicked().then_some(Command::Edit(edit)),
                );
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(card.title).strong().size(15.0)).truncate())
            });
        });
    });
    ui.add(Label::new(RichText::new(card.details).weak()).truncate());
}

fn of_cut(row: &Row, units: Units) -> Card {
    let (state, action) = match (row.is_made, row.origin) {
        (true, _) => ("Cut", ("Restore", "Put these points back (Space)")),
        (false, Origin::Suggested) => {
            ("Left in, since it may be real", ("Cut", "Remove these points (Space)"))
        }
        (false, _) => ("Restored", ("Cut", "Remove these points (Space)")),
    };
    let (points, ratio) =
        (words::count(row.cut.points.len(), "point"), words::dilation(row.cut.dilation));
    // Nothing short of the user's own word is certain.
    let percent = (100.0 * row.cut.confidence).min(99.0);
    let sure =
        if row.origin == Origin::Own { String::new() } else { format!(" · {percent:.0} % sure") };
    Card {
        title: capitalised(&row.cut.reason(units)),
        details: format!(
            "{state}{sure} · {points} · dilation {ratio}, the path over the straight line"
        ),
        actions: vec![
            (action.0, action.1, Edit::ToggleSelected),
            ("Next", "Go to the next cut (↓)", Edit::Step(1)),
        ],
    }
}

fn of_points(points: &Range<usize>, is_protected: bool, original: &Original, units: Units) -> Card {
    let (track, first, last) = (original.track(), points.start, points.end - 1);
    let path_m = original.along_m[last] - original.along_m[first];
    let straight_m = track.space.distance_m(track.positions[first], track.positions[last]);
    let ratio = words::dilation((path_m / straight_m).max(1.0));
    let lasting = track
        .seconds_between(first, last)
        .map(|s| format!(" · {}", words::duration(s)))
        .unwrap_or_default();
    let (title, details, cut) = match points.len() {
        1 => (
            format!("Point {}", words::grouped(first)),
            point_details(original, first, units).join(" · "),
            "Delete point",
        ),
        count => (
            words::count(count, "point"),
            format!(
                "Path {} · straight {} · dilation {ratio}{lasting}",
                units.length(path_m),
                units.length(straight_m)
            ),
            "Cut range",
        ),
    };
    let actions = vec![
        (cut, "Remove it and join the track across (Delete)", Edit::CutSelection),
        (
            if is_protected { "Unprotect" } else { "Protect" },
            "No cut touches a protected range, whatever the settings (L)",
            Edit::ToggleProtection,
        ),
        ("Trim after", "Remove the end of the track, from here on", Edit::TrimAfter),
        ("Trim before", "Remove the start of the track, up to here", Edit::TrimBefore),
    ];
    Card { title, details, actions }
}

/// What is known of one original point, a fact a string.
pub(super) fn point_details(original: &Original, index: usize, units: Units) -> Vec<String> {
    let track = original.track();
    let ([x, y], (height_m, height_symbol)) = (track.positions[index], units.short());
    let before = index.saturating_sub(1).max(track.segment_of(index).points.start);
    let sensor =
        |field, symbol| track.value(field, index).map(|value| format!("{value:.0} {symbol}"));
    let facts = [
        track
            .labels
            .get(&index)
            .and_then(|label| label.text())
            .map(|text| text.chars().take(80).collect()),
        track
            .time(index)
            .map(|seconds| format!("{} {} UTC", time::date(seconds), time::clock(seconds))),
        series::speed(track, before, index).map(|speed| units.speed(speed)),
        track
            .value(Field::Elevation, index)
            .map(|metres| format!("{:.0} {height_symbol} high", metres / height_m)),
        sensor(Field::HeartRate, "bpm"),
        sensor(Field::Power, "W"),
        Some(if track.space == Space::Earth {
            format!("{y:.5}°, {x:.5}°")
        } else {
            format!("x {x:.2}, y {y:.2}")
        }),
    ];
    facts.into_iter().flatten().collect()
}
