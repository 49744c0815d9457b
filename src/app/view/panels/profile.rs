//! Speed, elevation or a sensor's values along the track, before and after.

use eframe::egui::{Label, Role, Shape, Ui, WidgetInfo};
use egui_plot::{GridInput, GridMark, Plot, PlotBounds};

use super::profile_marks;
use super::scene::Scene;
use crate::app::derived::outline::{Area, Outline};
use crate::app::derived::series::ProfileLines;
use crate::app::model::preferences::Profile;
use crate::app::view::theme;

/// Room beside the track for the handles, as a share of its width.
const MARGIN: f64 = 0.012;
/// More columns than this cost more of a frame than they show.
const MAX_COLUMNS: f32 = 700.0;
/// Recorded values show at least this far beyond the cleaned ones, in the profile's own unit.
const LEAST_REACH: f64 = 20.0;
/// Recorded speeds show up to this, even where the cleaned track is slower.
const BRISK_M_PER_S: f64 = 2.5;
const TIME_STEPS_S: [f64; 12] =
    [1.0, 5.0, 15.0, 30.0, 60.0, 300.0, 900.0, 1800.0, 3600.0, 10_800.0, 43_200.0, 86_400.0];

pub(crate) fn profile(ui: &mut Ui, scene: &mut Scene) {
    let (document, original, units) = (scene.document, scene.original, scene.units());
    let shown = original.profile_like(scene.preferences.profile);
    let lines = document.profile.latest().filter(|lines| Some(lines.profile) == shown);
    choices(ui, scene, shown);
    let (scope, all_xs) = (scene.work.scope(), original.profile_x());
    let [first, last] =
        if scope.is_empty() { [0.0; 2] } else { [all_xs[scope.start], all_xs[scope.end - 1]] };
    let margin = (MARGIN * (last - first)).max(1e-3);
    let xs = scene.sight.profile_range.unwrap_or([first - margin, last + margin]);
    let converted = |value: f64| shown.map_or(value, |profile| profile.converted(value, units).0);
    let ys = lines.map_or([0.0, 1.0], |lines| value_range(lines, [first, last])).map(converted);
    let (pixel, palette) =
        ((xs[1] - xs[0]) / f64::from(ui.available_width().min(MAX_COLUMNS)), theme::palette(ui));
    let is_fresh = document.profile.current().is_some() || scene.work.history.is_in_gesture;
    let freshness = if is_fresh { 1.0 } else { 0.35 };

    let mut plot = Plot::new("profile")
        .show_x(false)
        .show_y(false)
        .y_axis_min_width(40.0)
        .show_axes([true, shown.is_some()])
        .show_grid([false, shown.is_some()]);
    plot = plot
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false);
    plot = plot
        .y_grid_spacer(|input| marks(input, &[], 5.0))
        .grid_spacing(1.0..=30.0)
        .grid_color(palette.ink.gamma_multiply(0.12));
    // The axis counts from the start of the track in focus.
    let steps: &[f64] = if original.is_timed { &TIME_STEPS_S } else { &[] };
    plot = plot.x_grid_spacer(|GridInput { bounds: (low, high), base_step_size }| {
        let from_start =
            marks(GridInput { bounds: (low - first, high - first), base_step_size }, steps, 6.0);
        from_start.into_iter().map(|mark| GridMark { value: mark.value + first, ..mark }).collect()
    });
    plot = plot.x_axis_formatter(|mark, _| match original.is_timed {
        true => elapsed(GridMark { value: (mark.value - first).round(), ..mark }),
        false => units.length(mark.value - first),
    });
    // Faster stays higher, and the marks are named as paces.
    if shown == Some(Profile::Speed) && scene.is_on_foot() {
        plot = plot.y_axis_formatter(|mark, _| {
            let pace = Some(mark.value)
                .filter(|&speed| speed > 0.0)
                .map(|speed| units.pace(speed * units.speed_unit().0));
            pace.and_then(|pace| pace.split(' ').next().map(Into::into)).unwrap_or_default()
        });
    }
    let shown = plot.show(ui, |plot| {
        plot.set_plot_bounds(PlotBounds::from_min_max([xs[0], ys[0]], [xs[1], ys[1]]));
    });
    let painter = ui.painter_at(*shown.transform.frame());
    let styled = lines.map(|lines| {
        [
            (&lines.before, (1.0, palette.removed)),
            (&lines.after, (1.6, palette.cleaned.gamma_multiply(freshness))),
        ]
    });
    for (line, stroke) in styled.into_iter().flatten() {
        // Far beyond the frame, a spike would lose precision on the way to the screen.
        let on_screen = |&[x, y]: &[f64; 2]| {
            shown
                .transform
                .position_from_point(&[x, converted(y).min(ys[1] + 20.0 * (ys[1] - ys[0]))].into())
        };
        let points: Vec<_> = line.envelope(xs, pixel).iter().map(on_screen).collect();
        // Edge by edge, because the joins of a thick line break where it turns right back.
        painter
            .extend(points.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], stroke)));
    }
    shown.response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Profile plot"));
    profile_marks::marks(ui, &shown, scene);
    profile_marks::point_at(ui, &shown, scene);
    if let Some(text) =
        hovered_values(scene, lines).filter(|_| !shown.response.context_menu_opened())
    {
        shown.response.on_hover_ui_at_pointer(|ui| drop(ui.small(text)));
    }
}

fn choices(ui: &mut Ui, scene: &mut Scene, shown: Option<Profile>) {
    ui.add_space(3.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 6.0;
        let is_pace = |profile: Profile| profile == Profile::Speed && scene.is_on_foot();
        let unit = shown.map(|profile| match is_pace(profile) {
            true => format!("min/{}", scene.units().long().1),
            false => profile.converted(0.0, scene.units()).1.into(),
        });
        let mut chosen = scene.preferences.profile;
        for (profile, name) in
            Profile::ALL.into_iter().filter(|choice| scene.original.has(choice.0))
        {
            if ui
                .selectable_label(
                    shown == Some(profile),
                    if is_pace(profile) { "Pace" } else { name },
                )
                .clicked()
            {
                chosen = profile;
            }
        }
        scene.preferences.profile = chosen;
        ui.add_space(8.0);
        let axis = if scene.original.is_timed { "by time" } else { "by distance" };
        let caption = unit.map_or("No times, elevation or sensors in this file".into(), |unit| {
            format!("{unit} {axis}")
        });
        ui.add(Label::new(eframe::egui::RichText::new(caption).small().weak()).truncate());
    });
}

fn hovered_values(scene: &Scene, lines: Option<&ProfileLines>) -> Option<String> {
    let (index, lines) = (scene.sight.hovered_in_profile?, lines?);
    let (x, along_m) = (scene.original.profile_x()[index], &scene.original.along_m);
    let value = |line: &Outline| {
        let next = line.points.partition_point(|point| point[0] < x);
        line.points.get(next).map(|point| scene.value(lines.profile, point[1]))
    };
    let distance =
        scene.units().length(along_m[index] - along_m[scene.work.scope().start.min(index)]);
    let time = scene
        .time(index)
        .map(|time| format!("{} {}, ", scene.clock.time(time), scene.clock.zone(time)));
    let (before, after) = (value(&lines.before)?, value(&lines.after));
    let values = after
        .filter(|after| *after != before)
        .map_or(before.clone(), |after| format!("{after}, recorded as {before}"));
    Some(format!("{values}\nAt {}{distance} recorded", time.unwrap_or_default()))
}

/// Speed and elevation are scaled to the cleaned track, since one spike would flatten them.
fn value_range(lines: &ProfileLines, [from, to]: [f64; 2]) -> [f64; 2] {
    let within = |line: &Outline| -> Area {
        let end = line.points.partition_point(|point| point[0] <= to);
        line.area_of(&(line.points.partition_point(|point| point[0] < from)..end))
    };
    let (before, after) = (within(&lines.before), within(&lines.after));
    let [low, high] = match lines.profile {
        Profile::Speed if after.high[1] > 0.0 => {
            [0.0, before.high[1].clamp(after.high[1], (1.6 * after.high[1]).max(BRISK_M_PER_S))]
        }
        _ if after.low[1] <= after.high[1] => {
            let reach = (after.high[1] - after.low[1]).max(LEAST_REACH);
            [
                before.low[1].clamp(after.low[1] - reach, after.low[1]),
                before.high[1].clamp(after.high[1], after.high[1] + reach),
            ]
        }
        _ => [before.low[1], before.high[1]],
    };
    let margin = (0.06 * (high - low)).max(0.05);
    if margin.is_finite() && low.is_finite() { [low - margin, high + margin] } else { [0.0, 1.0] }
}

/// About `count` marks, at one of `steps` or else at a round number.
fn marks(
    GridInput { bounds: (low, high), .. }: GridInput,
    steps: &[f64],
    count: f64,
) -> Vec<GridMark> {
    let least = (high - low) / (count + 1.0);
    let (base, unit) = steps.last().map_or((least, 1.0), |&last| (least / last, last));
    let round = [1.0, 2.0, 5.0, 10.0].map(|step| step * unit * 10.0_f64.powf(base.log10().floor()));
    let step_size =
        steps.iter().chain(&round).copied().find(|&step| step >= least).unwrap_or(least);
    let first = (low / step_size).ceil();
    (0..20)
        .map(|nth| GridMark { value: (first + f64::from(nth)) * step_size + 0.0, step_size })
        .take_while(|mark| mark.value <= high)
        .collect()
}

fn elapsed(mark: GridMark) -> String {
    let seconds = mark.value.max(0.0) as u64;
    let hours_and_minutes = format!("{}:{:02}", seconds / 3600, seconds / 60 % 60);
    if mark.step_size < 60.0 {
        format!("{hours_and_minutes}:{:02}", seconds % 60)
    } else {
        hours_and_minutes + " h"
    }
}
