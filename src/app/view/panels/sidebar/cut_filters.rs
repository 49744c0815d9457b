//! The row above the list of cuts: which of them to show, and the suggestions to accept.

use eframe::egui::{ComboBox, RichText, Ui};

use crate::app::model::command::Edit;
use crate::app::model::list::{Filter, OpenSuggestions};
use crate::app::model::work::Work;
use crate::app::view::panels::scene::Scene;
use crate::app::view::theme;
use crate::app::view::widgets::from_right;
use crate::app::view::wording::capitalised;
use crate::clean::CutKind;
use crate::words;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, filter: &mut Filter) {
    let label = ui.weak("Show");
    let list = ComboBox::from_id_salt("filter").selected_text(name_of(*filter)).height(400.0);
    list.show_ui(ui, |ui| choices(ui, scene.work, filter)).response.labelled_by(label.id);
    if !scene.work.list.open_suggestions.is_empty() {
        from_right(ui, |ui| suggestions_menu(ui, scene));
    }
}

fn name_of(filter: Filter) -> String {
    match filter {
        Filter::All => "All kinds".into(),
        Filter::Suggestions => "Suggestions".into(),
        Filter::Restored => "Restored".into(),
        Filter::Kind(kind) => capitalised(kind.noun()),
    }
}

fn choices(ui: &mut Ui, work: &Work, filter: &mut Filter) {
    let scope = work.scope();
    let general = [Filter::All, Filter::Suggestions, Filter::Restored];
    let by_kind = CutKind::ALL.map(Filter::Kind);
    for choice in general.into_iter().chain(by_kind) {
        let count =
            work.rows.iter().filter(|row| choice.admits(row) && row.starts_in(&scope)).count();
        if count > 0 || choice == Filter::All {
            let label = format!("{} ({})", name_of(choice), words::grouped(count));
            ui.selectable_value(filter, choice, label);
        }
    }
}

fn suggestions_menu(ui: &mut Ui, scene: &mut Scene) {
    let total = scene.work.list.open_suggestions.iter().map(|open| open.count).sum();
    let label = words::count(total, "suggestion") + " ▾";
    let label = RichText::new(label).color(theme::palette(ui).suggested);
    let menu = ui.menu_button(label, |ui| accept_buttons(ui, scene));
    menu.response
        .on_hover_text("Changes that only you can judge. Tick one, or accept all of a kind here.");
}

fn accept_buttons(ui: &mut Ui, scene: &mut Scene) {
    for &OpenSuggestions { kind, count } in &scene.work.list.open_suggestions {
        if ui.button(format!("Accept {}", words::count(count, kind.noun()))).clicked() {
            scene.ask(Edit::AcceptAll(kind));
        }
    }
}
