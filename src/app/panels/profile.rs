//! Speed, elevation or heart rate along the track, before and after.

use eframe::egui::{Color32, Rangef, Rect, Role, Shape, Ui, WidgetInfo};
use egui_plot::{GridInput, GridMark, Plot, PlotBounds, PlotResponse};

use crate::app::command::{Command, Edit};
use crate::app::decisions::Origin;
use crate::app::document::Document;
use crate::app::preferences::Preferences;
use crate::app::scene::Original;
use crate::app::series::{Profile, ProfileLines};
use crate::app::theme;
use crate::clean::CutKind;

/// More columns than this cost more of a frame than they show.
const MAX_COLUMNS: f32 = 700.0;
const TIME_STEPS_S: [f64; 12] =
    [1.0, 5.0, 15.0, 30.0, 60.0, 300.0, 900.0, 1800.0, 3600.0, 10_800.0, 43_200.0, 86_400.0];

pub(crate) fn profile(
    ui: &mut Ui,
    document: &mut Document,
    preferences: &mut Preferences,
    commands: &mut Vec<Command>,
) {
    let Some(original) = document.original.clone() else { return };
    let (shown, units) = (preferences.profile.or_available(&original), preferences.units);
    ui.add_space(2.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (profile, name) in Profile::ALL.into_iter().filter(|choice| choice.0.is_in(&original)) {
            if ui.selectable_label(shown == Some(profile), name).clicked() {
                preferences.profile = profile;
            }
        }
        ui.add_space(8.0);
        let axis = if original.is_timed { "by time recorded" } else { "by distance recorded" };
        let caption = shown.map_or("No times, elevation or heart rate in this file".into(), |p| {
            format!("{} {axis}", p.unit(units).1)
        });
        ui.label(eframe::egui::RichText::new(caption).small().weak());
    });
    let total = original.profile_x.last().copied().unwrap_or(0.0).max(1e-3);
    let xs = document.view.profile_range.unwrap_or([0.0, total]);
    let lines = document.profile.latest().filter(|lines| Some(lines.profile) == shown);
    let (unit, palette) = (shown.map_or(1.0, |profile| profile.unit(units).0), theme::palette(ui));
    let ys = lines.map_or([0.0, 1.0], value_range).map(|value| value / unit);
    let pixel = (xs[1] - xs[0]) / f64::from(ui.available_width().min(MAX_COLUMNS));
    let freshness = if document.profile.current().is_some() { 1.0 } else { 0.35 };

    let mut plot = Plot::new("profile")
        .show_x(false)
        .show_y(false)
        .y_axis_min_width(34.0)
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
        .y_grid_spacer(|input| marks(input, &[], 3.0))
        .grid_spacing(1.0..=30.0)
        .grid_color(palette.ink.gamma_multiply(0.12));
    plot = match original.is_timed {
        true => plot
            .x_grid_spacer(|input| marks(input, &TIME_STEPS_S, 7.0))
            .x_axis_formatter(|mark, _| elapsed(mark)),
        false => plot
            .x_grid_spacer(|input| marks(input, &[], 6.0))
            .x_axis_formatter(|mark, _| units.length(mark.value)),
    };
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
                .position_from_point(&[x, (y / unit).min(ys[1] + 20.0 * (ys[1] - ys[0]))].into())
        };
        let points: Vec<_> = line.envelope(xs, pixel).iter().map(on_screen).collect();
        // Edge by edge, because the joins of a thick line break where it turns right back.
        painter
            .extend(points.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], stroke)));
    }
    shown.response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Profile plot"));
    bands(ui, &shown, document, &original);
    point_at(ui, &shown, document, &original, commands);
}

/// Speed is scaled to the cleaned track, since one spike would flatten it.
fn value_range(lines: &ProfileLines) -> [f64; 2] {
    let (before, after) = (lines.before.area(), lines.after.area());
    let [low, high] = match lines.profile {
        Profile::Speed if after.high[1] > 0.0 => {
            [0.0, before.high[1].clamp(after.high[1], 1.6 * after.high[1])]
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

/// Marks the cuts, the selection and the point under the pointer.
fn bands(ui: &Ui, plot: &PlotResponse<()>, document: &Document, original: &Original) {
    let (frame, palette) = (*plot.transform.frame(), theme::palette(ui));
    let painter = ui.painter_at(frame);
    let x_of = |index: usize| {
        plot.transform
            .position_from_point_x(original.profile_x[index])
            .clamp(frame.left() - 5.0, frame.right() + 5.0)
    };
    let band = |from: usize, to: usize, ys: Rangef, colour: Color32| {
        painter.rect_filled(
            Rect::from_x_y_ranges(Rangef::new(x_of(from), x_of(to)).expand(0.75), ys),
            0.0,
            colour,
        );
    };
    let (strip, rows) = (Rangef::new(frame.top(), frame.top() + 4.0), &document.rows);
    let first_from = |x: f32| rows.partition_point(|row| x_of(*row.cut.span.start()) < x);
    // The cut before the frame may reach into it; after that, one for each pixel is enough.
    let mut next = first_from(frame.left()).saturating_sub(1);
    while let Some(row) = rows.get(next).filter(|row| x_of(*row.cut.span.start()) <= frame.right())
    {
        let (from, to) = (*row.cut.span.start(), *row.cut.span.end());
        if row.is_made || row.origin == Origin::Suggested {
            let colour = if row.is_made { palette.removed } else { palette.suggested };
            band(
                from,
                to,
                strip,
                colour.gamma_multiply(if row.cut.kind == CutKind::Wobble { 0.4 } else { 1.0 }),
            );
        }
        next = first_from(x_of(from) + 1.0).max(next + 1);
    }
    for range in document.history.now.protected.iter() {
        band(range.start, range.end - 1, frame.y_range(), palette.protected.gamma_multiply(0.2));
    }
    if let Some(points) = document.selection.extent() {
        band(points.start, points.end - 1, frame.y_range(), palette.selected.gamma_multiply(0.35));
    }
    if let Some(index) = document.view.hovered_in_profile.or(document.view.hovered_in_plot) {
        painter.vline(x_of(index), frame.y_range(), (1.0, palette.ink));
    }
}

fn point_at(
    ui: &Ui,
    plot: &PlotResponse<()>,
    document: &mut Document,
    original: &Original,
    commands: &mut Vec<Command>,
) {
    let (response, xs) = (&plot.response, &original.profile_x);
    let x_at = |at| plot.transform.value_from_position(at).x;
    let index_at = |at| Some(xs.partition_point(|&x| x < x_at(at)).min(xs.len().checked_sub(1)?));
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let hovered = pointer.and_then(index_at);
    if std::mem::replace(&mut document.view.hovered_in_profile, hovered) != hovered {
        ui.ctx().request_repaint();
    }
    let (Some(pointer), Some(end)) = (pointer, hovered) else { return };
    if response.dragged()
        && let Some(anchor) = ui.input(|input| input.pointer.press_origin()).and_then(index_at)
    {
        commands.push(Edit::SelectPoints { anchor, end }.into());
    } else if response.clicked() {
        commands.push(
            document
                .row_at(end)
                .map_or(Edit::SelectPoints { anchor: end, end }, Edit::SelectRow)
                .into(),
        );
    }
    let (factor, total) = (super::plot::wheel_zoom(ui), xs[xs.len() - 1]);
    if factor != 1.0 {
        let (centre, range) = (x_at(pointer), plot.transform.bounds().range_x());
        let zoomed = [range.start(), range.end()]
            .map(|x| (centre + (x - centre) / factor).clamp(0.0, total));
        document.view.profile_range =
            Some(zoomed).filter(|[from, to]| to - from >= 10.0).or(document.view.profile_range);
        ui.ctx().request_repaint();
    }
}
