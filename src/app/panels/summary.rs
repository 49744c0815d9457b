//! What cleaning did, in one line and in figures.

use eframe::egui::{Align, CollapsingHeader, Grid, Layout, ProgressBar, RichText, Ui, vec2};

use super::capitalised;
use crate::app::document::Document;
use crate::track::{Statistics, time};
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
    let is_on_foot = original.track().is_on_foot(&original.version.statistics);
    let (average, speed): (_, fn(Units, f64) -> String) =
        if is_on_foot { ("Pace", Units::pace) } else { ("Avg. speed", Units::speed) };
    let pulse = |s: &Statistics| {
        Some(format!("{:.0}, max {:.0}", s.mean_heart_rate_bpm?, s.max_heart_rate_bpm?))
    };
    let rows = [
        (
            "Distance",
            both(&|s| Some(units.length(s.length_m))),
            "Along the ground, without the gaps between segments.",
        ),
        ("Start", both(&|s| s.start.map(time::clock)), "In UTC."),
        (
            "Elapsed",
            both(&|s| s.elapsed_time_s.map(words::duration)),
            "From the first point to the last.",
        ),
        (
            "Moving time",
            both(&|s| s.moving_time_s.map(words::duration)),
            "Time spent faster than about 1 km/h.",
        ),
        (
            average,
            both(&|s| s.moving_speed_m_per_s.map(|value| speed(units, value))),
            "While moving.",
        ),
        (
            "Top speed",
            both(&|s| s.top_speed_m_per_s.map(|value| units.speed(value))),
            "Over at least five seconds.",
        ),
        ("Climb", both(&|s| s.climb_m.map(|m| units.height(m))), "Hills of 3 m or more."),
        ("Descent", both(&|s| s.descent_m.map(|m| units.height(m))), "Dips of 3 m or more."),
        ("Heart rate", both(&pulse), "The average by time, and the maximum."),
        (
            "Points",
            both(&|s| Some(words::grouped(s.points))),
            "To keep them all, choose “Keep samples” when you export.",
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
