//! What cleaning did, in one line and in figures.

use eframe::egui::{Align, CollapsingHeader, Grid, Layout, ProgressBar, RichText, Ui, vec2};

use super::capitalised;
use crate::app::document::Document;
use crate::track::Statistics;
use crate::words::{self, Units};

/// Stands for a figure that is being worked out. An old one is never shown in its place.
const PENDING: &str = "…";

pub(super) fn headline(ui: &mut Ui, document: &Document, units: Units) {
    let Some(original) = &document.original else { return };
    let cleaned = document.cleaned.current();
    let after =
        cleaned.map_or(PENDING.into(), |cleaned| units.length(cleaned.version.statistics.length_m));
    ui.label(
        RichText::new(format!("{} → {after}", units.length(original.version.statistics.length_m)))
            .heading()
            .strong(),
    );
    ui.allocate_ui(vec2(ui.available_width(), 36.0), |ui| {
        ui.set_min_height(36.0);
        match cleaned {
            Some(cleaned) => drop(ui.label(capitalised(&cleaned.summary))),
            None => {
                ui.weak("Cleaning…");
                ui.add(
                    ProgressBar::new(document.found.progress().unwrap_or(1.0)).desired_height(5.0),
                );
            }
        }
    });
}

pub(super) fn figures(ui: &mut Ui, document: &Document, units: Units) {
    let Some(original) = &document.original else { return };
    let versions =
        [Some(&original.version), document.cleaned.current().map(|cleaned| &cleaned.version)];
    let both = |figure: &dyn Fn(&Statistics) -> Option<String>| {
        versions.map(|version| figure(&version?.statistics))
    };
    let (height_m, height_symbol) = units.short();
    let rows = [
        (
            "Distance",
            both(&|s| Some(units.length(s.length_m))),
            "Along the ground, without the gaps between segments.",
        ),
        (
            "Moving time",
            both(&|s| s.moving_time_s.map(words::duration)),
            "Time spent faster than about 1 km/h.",
        ),
        (
            "Top speed",
            both(&|s| s.top_speed_m_per_s.map(|speed| units.speed(speed))),
            "Over at least three seconds.",
        ),
        (
            "Climb",
            both(&|s| s.climb_m.map(|m| format!("{:.0} {height_symbol}", m / height_m))),
            "Rises of 3 m or more.",
        ),
        (
            "Points",
            both(&|s| Some(words::grouped(s.points))),
            "To keep them all, tick “Keep samples” when you export.",
        ),
        (
            "Max. dilation",
            document
                .dilations
                .each_ref()
                .map(|dilation| dilation.current().copied().map(words::dilation)),
            "The longest way round between two points, over their straight distance. A real loop scores high too.",
        ),
    ];
    let width = ui.available_width() / 3.0 - 6.0;
    let cell = |ui: &mut Ui, text: RichText| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(text))
    };
    Grid::new("figures")
        .min_col_width(width)
        .max_col_width(width)
        .min_row_height(17.0)
        .spacing([6.0, 1.0])
        .show(ui, |ui| {
            ui.label("");
            ["Before", "After"]
                .into_iter()
                .for_each(|heading| drop(cell(ui, RichText::new(heading).small().weak())));
            ui.end_row();
            for (name, values, meaning) in
                rows.into_iter().filter(|row| row.1[0].is_some() || row.0 == "Max. dilation")
            {
                ui.weak(name).on_hover_text(meaning);
                values
                    .into_iter()
                    .for_each(|value| drop(cell(ui, value.unwrap_or(PENDING.into()).into())));
                ui.end_row();
            }
        });
}

pub(super) fn warnings(ui: &mut Ui, document: &Document) {
    let of_reading = document.original.iter().flat_map(|original| &original.warnings);
    let all: Vec<_> = of_reading
        .chain(document.found.current().into_iter().flat_map(|finding| &finding.found.warnings))
        .collect();
    if all.is_empty() {
        return;
    }
    let heading =
        RichText::new(words::count(all.len(), "warning")).color(ui.visuals().warn_fg_color);
    CollapsingHeader::new(heading).id_salt(("warnings", document.id)).default_open(true).show(
        ui,
        |ui| {
            for warning in all {
                // The flags in brackets are for the command line; here the same choices are widgets.
                let text = match warning.split_once(" (override: --") {
                    Some((assumption, _)) => format!("{assumption} (change it under “Read as”)"),
                    None => warning.replace("(--routes)", "(under “Advanced”)"),
                };
                ui.small(capitalised(&text));
            }
        },
    );
}
