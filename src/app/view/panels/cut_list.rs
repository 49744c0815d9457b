//! The list of cuts. Only the rows in sight are laid out, so its length does not matter.

use eframe::egui::{
    Align, Align2, Checkbox, ComboBox, FontId, Layout, Rect, RichText, Role, ScrollArea, Sense, Ui,
    UiBuilder, WidgetInfo, pos2, vec2,
};

use super::scene::Scene;
use crate::app::model::command::Edit;
use crate::app::model::decisions::Origin;
use crate::app::model::list::{Arrangement, Column, Filter};
use crate::app::view::theme;
use crate::app::view::widgets::capitalised;
use crate::clean::CutKind;
use crate::words;

const ROW_HEIGHT: f32 = 22.0;
const CHECKBOX_WIDTH: f32 = 24.0;

/// Each column's heading, and where it ends as a share of the row.
const COLUMNS: [(Column, &str, f32); 5] = [
    (Column::Kind, "Kind", 0.23),
    (Column::Time, "Time", 0.42),
    (Column::Duration, "Lasted", 0.65),
    (Column::Removed, "Removed", 0.86),
    (Column::Attention, "Sure", 1.0),
];

fn name_of(filter: Filter) -> String {
    match filter {
        Filter::All => "All kinds".into(),
        Filter::Suggestions => "Suggestions".into(),
        Filter::Restored => "Restored".into(),
        Filter::Kind(kind) => capitalised(kind.noun()),
    }
}

pub(super) fn cut_list(ui: &mut Ui, scene: &mut Scene) {
    let (work, list) = (scene.work, &scene.work.list);
    if scene.document.found.current().is_none() {
        ui.disable();
    }
    let (selected, mut arrangement) = (work.selected_row(), list.arrangement);
    filters(ui, scene, &mut arrangement.filter);
    headings(ui, scene, &mut arrangement);
    if arrangement != list.arrangement {
        scene.ask(Edit::Arrange(arrangement));
    }
    if list.order.is_empty() && ui.is_enabled() {
        ui.weak(if arrangement.filter == Filter::All {
            "Nothing to cut with these settings."
        } else {
            "No cut of this kind."
        });
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().id_salt(scene.document.id).auto_shrink(false).animated(false);
    area.show_rows(ui, ROW_HEIGHT, list.order.len(), |ui, places| {
        if std::mem::take(&mut scene.sight.scrolls_to_selection)
            && let Some(place) = list.order.iter().position(|&row| Some(row) == selected)
        {
            let top = ui.cursor().top() + (place as f32 - places.start as f32) * ROW_HEIGHT;
            ui.scroll_to_rect(
                Rect::from_min_size(pos2(ui.cursor().left(), top), vec2(1.0, ROW_HEIGHT)),
                None,
            );
        }
        for &index in &list.order[places] {
            ui.push_id(index, |ui| row(ui, scene, index, Some(index) == selected));
        }
    });
}

fn filters(ui: &mut Ui, scene: &mut Scene, filter: &mut Filter) {
    let (work, shown) = (scene.work, name_of(*filter));
    ui.horizontal(|ui| {
        let label = ui.weak("Show");
        let choices = |ui: &mut Ui| {
            let scope = work.scope();
            for choice in [Filter::All, Filter::Suggestions, Filter::Restored]
                .into_iter()
                .chain(CutKind::ALL.map(Filter::Kind))
            {
                let count = work
                    .rows
                    .iter()
                    .filter(|row| choice.admits(row) && scope.contains(&row.cut.points.start))
                    .count();
                if count > 0 || choice == Filter::All {
                    ui.selectable_value(
                        filter,
                        choice,
                        format!("{} ({})", name_of(choice), words::grouped(count)),
                    );
                }
            }
        };
        ComboBox::from_id_salt("filter")
            .selected_text(shown)
            .height(400.0)
            .show_ui(ui, choices)
            .response
            .labelled_by(label.id);
        let open = &work.list.open_suggestions;
        if open.is_empty() {
            return;
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let count = words::count(open.iter().map(|kind| kind.1).sum(), "suggestion");
            let menu = ui.menu_button(
                RichText::new(count + " ▾").color(theme::palette(ui).suggested),
                |ui| {
                    for &(kind, count) in open {
                        if ui
                            .button(format!("Accept {}", words::count(count, kind.noun())))
                            .clicked()
                        {
                            scene.ask(Edit::AcceptAll(kind));
                        }
                    }
                },
            );
            menu.response.on_hover_text(
                "Changes that only you can judge. Tick one, or accept all of a kind here.",
            );
        });
    });
}

fn cells(row: Rect) -> impl Iterator<Item = Rect> {
    let (left, width) = (row.left() + CHECKBOX_WIDTH, row.width() - CHECKBOX_WIDTH - 10.0);
    let starts = [0.0].into_iter().chain(COLUMNS.map(|column| column.2));
    starts.zip(COLUMNS).map(move |(start, column)| {
        Rect::from_x_y_ranges(left + width * start..=left + width * column.2, row.y_range())
    })
}

fn paint_cell(
    ui: &Ui,
    cell: Rect,
    column: Column,
    text: &str,
    size: f32,
    colour: eframe::egui::Color32,
) {
    let (at, anchor) = match column {
        Column::Kind => (cell.left_center(), Align2::LEFT_CENTER),
        _ => (cell.right_center(), Align2::RIGHT_CENTER),
    };
    ui.painter().text(at, anchor, text, FontId::proportional(size), colour);
}

fn headings(ui: &mut Ui, scene: &Scene, arrangement: &mut Arrangement) {
    let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 18.0), Sense::hover());
    let start = scene.original.version.statistics(scene.work.focus).start;
    let zone = start
        .map_or("Point".into(), |start| scene.clock.zone(start + scene.work.now().edits.shift_s));
    for (cell, (column, name, _)) in cells(row).zip(COLUMNS) {
        let mut response = ui.interact(cell, ui.scope_id().with(name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Sort by {name}")));
        if column == Column::Attention {
            response =
                response.on_hover_text("Puts suggestions first, then the doubtful and the large.");
        }
        if response.clicked() {
            (arrangement.is_flipped, arrangement.sort) =
                (arrangement.sort == column && !arrangement.is_flipped, column);
        }
        let arrow = match (arrangement.sort == column, arrangement.is_flipped) {
            (false, _) => "",
            (true, false) => "↓",
            (true, true) => "↑",
        };
        let name = if column == Column::Time { &zone } else { name };
        let colour = if response.hovered() || response.has_focus() {
            ui.visuals().strong_text_color()
        } else {
            ui.visuals().weak_text_color()
        };
        paint_cell(ui, cell, column, &format!("{arrow}{name}"), 13.0, colour);
    }
}

fn row(ui: &mut Ui, scene: &mut Scene, index: usize, is_selected: bool) {
    let (row, units) = (&scene.work.rows[index], scene.units());
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let cut = &row.cut;
    let texts = [
        capitalised(cut.kind.noun()).replace(" cut", "").replace(" fault", "")
            + if row.origin == Origin::Suggested { "?" } else { "" },
        scene.name_of(*cut.span.start()),
        cut.duration_s.map(words::duration).unwrap_or_default(),
        cut.climb_removed_m()
            .map_or(units.length(cut.removed_m), |m| format!("↑{}", units.height(m))),
        row.percent_sure().map(|percent| format!("{percent:.0} %")).unwrap_or_default(),
    ];
    let name = format!("{} at {}", texts[0], texts[1]);
    response.widget_info(|| {
        WidgetInfo::selected(
            Role::ListBoxOption,
            true,
            is_selected,
            format!("{name}, {}", texts[3]),
        )
    });
    if is_selected || response.hovered() || response.has_focus() {
        let fill = if is_selected {
            ui.visuals().selection.bg_fill
        } else {
            ui.visuals().widgets.inactive.weak_bg_fill
        };
        ui.painter().rect_filled(rect, 3.0, fill);
    }
    let colour = match (row.is_made, row.origin) {
        (true, _) => ui.visuals().text_color(),
        (false, Origin::Suggested) => theme::palette(ui).suggested,
        (false, _) => ui.visuals().weak_text_color(),
    };
    for ((cell, text), column) in cells(rect).zip(&texts).zip(COLUMNS) {
        paint_cell(ui, cell, column.0, text, 13.0, colour);
    }
    let (mut is_made, place) =
        (row.is_made, Rect::from_min_size(rect.min + vec2(3.0, 2.0), vec2(18.0, 18.0)));
    let checkbox =
        ui.new_child(UiBuilder::new().max_rect(place)).add(Checkbox::without_text(&mut is_made));
    checkbox.widget_info(|| {
        WidgetInfo::selected(Role::CheckBox, true, is_made, format!("Cut: {name}"))
    });
    if checkbox.changed() {
        scene.ask(Edit::Toggle(index));
    } else if response.clicked() || response.secondary_clicked() {
        scene.sight.menu_place = None;
        scene.ask(Edit::SelectRow(index));
    }
    response.context_menu(|ui| scene.selection_menu(ui));
}
