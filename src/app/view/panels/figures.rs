//! The figures before and after cleaning.

use eframe::egui::{Align, Grid, Layout, RichText, Ui};

use super::scene::Scene;
use crate::app::view::theme;
use crate::track::Statistics;
use crate::words;

/// Stands for a figure that is being worked out. An old one is never shown in its place.
const PENDING: &str = "…";

type Figure<'a> = (&'a str, &'a dyn Fn(&Statistics) -> Option<String>, &'a str);

pub(super) fn figures(ui: &mut Ui, scene: &mut Scene) {
    let (units, focus, clock) = (scene.units(), scene.work.focus, scene.clock);
    let before = scene.original.version.statistics(focus);
    let after = scene.document.cleaned.current().map(|cleaned| cleaned.version.statistics(focus));
    let [average, best] =
        if scene.is_on_foot() { ["Pace", "Best pace"] } else { ["Average speed", "Top speed"] };
    let start = format!("Start, {}", clock.zone(before.start.unwrap_or(0.0)));
    let pulse = |s: &Statistics| {
        Some(format!("{:.0}, max {:.0}", s.mean_heart_rate_bpm?, s.max_heart_rate_bpm?))
    };
    let rows: [Figure; 11] = [
        (
            "Distance",
            &|s| Some(units.length(s.length_m)),
            "Along the ground, without the gaps between segments.",
        ),
        (
            "Moving time",
            &|s| s.moving_time_s.map(words::duration),
            "Time spent faster than about 1 km/h.",
        ),
        (average, &|s| s.moving_speed_m_per_s.map(|value| scene.speed(value)), "While moving."),
        (
            best,
            &|s| s.top_speed_m_per_s.map(|value| scene.speed(value)),
            "Over at least five seconds.",
        ),
        ("Climb", &|s| s.climb_m.map(|m| units.height(m)), "Hills of 3 m or more."),
        ("Descent", &|s| s.descent_m.map(|m| units.height(m)), "Dips of 3 m or more."),
        ("Heart rate", &pulse, "The average by time, and the maximum."),
        ("Date", &|s| s.start.map(|start| clock.date(start)), "In this computer's time zone."),
        (&start, &|s| s.start.map(|start| clock.time(start)), "In this computer's time zone."),
        (
            "Elapsed",
            &|s| s.elapsed_time_s.map(words::duration),
            "From the first point to the last.",
        ),
        (
            "Points",
            &|s| Some(words::grouped(s.points)),
            "To keep them all, choose “Keep samples” when you export.",
        ),
    ];
    let width = ui.available_width() / 3.0 - 6.0;
    let cell = |ui: &mut Ui, text: RichText| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(text));
    };
    Grid::new("figures").min_col_width(width).max_col_width(width).spacing([6.0, 4.0]).show(
        ui,
        |ui| {
            ui.label("");
            ["Before", "After"]
                .into_iter()
                .for_each(|heading| cell(ui, RichText::new(heading).small().weak()));
            ui.end_row();
            for (name, figure, meaning) in rows {
                let Some(old) = figure(before) else { continue };
                let new =
                    after.map_or(PENDING.into(), |after| figure(after).unwrap_or("none".into()));
                ui.weak(name).on_hover_text(meaning);
                let new = if new == old { new.into() } else { theme::bold(new, 14.0) };
                [old.into(), new].into_iter().for_each(|text| cell(ui, text));
                ui.end_row();
            }
        },
    );
}
