//! The result in two lines, the presets, and the tabs under them.

use clap::ValueEnum;
use eframe::egui::{Button, Label, ProgressBar, ScrollArea, Ui, vec2};

use super::scene::Scene;
use super::{cut_list, detours, editing, figures, settings, tracks};
use crate::app::model::command::{Edit, Tab};
use crate::app::view::theme;
use crate::app::view::widgets::capitalised;
use crate::clean::Preset;

const TABS: [(Tab, &str); 5] = [
    (Tab::Cuts, "Cuts"),
    (Tab::Figures, "Figures"),
    (Tab::Detours, "Detours"),
    (Tab::Edit, "Edits"),
    (Tab::Settings, "Settings"),
];

pub(crate) fn sidebar(ui: &mut Ui, scene: &mut Scene) {
    tracks::tracks(ui, scene);
    headline(ui, scene);
    presets(ui, scene);
    ui.add_space(4.0);
    tabs(ui, scene);
    let page: fn(&mut Ui, &mut Scene) = match scene.sight.tab {
        Tab::Cuts => return cut_list::cut_list(ui, scene),
        Tab::Figures => figures::figures,
        Tab::Detours => detours::detours,
        Tab::Edit => editing::editing,
        Tab::Settings => settings::settings,
    };
    ScrollArea::vertical().id_salt(scene.sight.tab as u8).auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width() - 8.0);
        page(ui, scene)
    });
}

fn headline(ui: &mut Ui, scene: &Scene) {
    let (focus, units) = (scene.work.focus, scene.units());
    // During a drag the last result stands, so that the figures move rather than blink.
    let is_live = scene.work.history.is_in_gesture;
    let cleaned =
        scene.document.cleaned.current().or(scene.document.cleaned.latest().filter(|_| is_live));
    let before = units.length(scene.original.version.statistics(focus).length_m);
    let after = cleaned
        .map_or("…".into(), |cleaned| units.length(cleaned.version.statistics(focus).length_m));
    ui.label(theme::bold(format!("{before} → {after}"), 25.0));
    ui.allocate_ui(vec2(ui.available_width(), 40.0), |ui| {
        ui.set_height(40.0);
        if cleaned.is_none() {
            ui.weak("Cleaning…");
            ui.add(
                ProgressBar::new(scene.document.found.progress().unwrap_or(1.0))
                    .desired_height(5.0),
            );
            return;
        }
        let summary = capitalised(&scene.work.list.summary);
        let mut job = eframe::egui::text::LayoutJob::simple(
            summary,
            theme::body(),
            ui.visuals().text_color(),
            ui.available_width(),
        );
        job.wrap.max_rows = 2;
        ui.add(Label::new(ui.painter().layout_job(job)));
    });
}

fn presets(ui: &mut Ui, scene: &mut Scene) {
    let now = scene.work.now().settings;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 7.0;
        for &preset in Preset::value_variants() {
            let (name, meaning) = settings::describe(preset);
            let is_changed = now.preset == preset && now != preset.into();
            let button = Button::new(name + if is_changed { "*" } else { "" })
                .selected(now.preset == preset);
            let changed = if is_changed {
                " You have changed its settings; click to reset them."
            } else {
                ""
            };
            if ui.add(button).on_hover_text(meaning + changed).clicked() {
                scene.ask(Edit::Preset(preset));
            }
        }
    });
}

fn tabs(ui: &mut Ui, scene: &mut Scene) {
    let accent = theme::palette(ui).cleaned;
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        let size = vec2(ui.available_width() / TABS.len() as f32, 26.0);
        for (tab, name) in TABS {
            let is_shown = scene.sight.tab == tab;
            let text = if is_shown { theme::bold(name, 14.0).color(accent) } else { name.into() };
            let button = ui.add_sized(size, Button::new(text).frame_when_inactive(false).small());
            if is_shown {
                ui.painter().hline(
                    button.rect.x_range(),
                    button.rect.bottom() + 1.0,
                    (3.0, accent),
                );
            }
            if button.clicked() {
                scene.sight.tab = tab;
            }
        }
    });
    let rect = row.response.rect;
    ui.painter().hline(
        rect.x_range(),
        rect.bottom() + 2.5,
        ui.visuals().widgets.noninteractive.bg_stroke,
    );
    ui.add_space(4.0);
}
