//! The list of cuts. Only the rows in sight are laid out, so its length does not matter.

use std::mem;
use std::ops::Range;

use eframe::egui::{
    Align2, Checkbox, Color32, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo,
    pos2, vec2,
};

use super::cut_filters;
use crate::app::model::command::Edit;
use crate::app::model::decisions::{Origin, Row};
use crate::app::model::list::{Arrangement, Column, Filter};
use crate::app::view::panels::scene::Scene;
use crate::app::view::theme;
use crate::app::view::wording::capitalised;
use crate::words;

const ROW_HEIGHT: f32 = 22.0;
const CHECKBOX_WIDTH: f32 = 24.0;
const SCROLL_BAR_WIDTH: f32 = 10.0;

struct Heading {
    column: Column,
    name: &'static str,
    /// Where it starts and ends, as shares of the row.
    span: Range<f32>,
}

const HEADINGS: [Heading; 5] = [
    Heading { column: Column::Kind, name: "Kind", span: 0.0..0.23 },
    Heading { column: Column::Time, name: "Time", span: 0.23..0.42 },
    Heading { column: Column::Duration, name: "Lasted", span: 0.42..0.65 },
    Heading { column: Column::Removed, name: "Removed", span: 0.65..0.86 },
    Heading { column: Column::Attention, name: "Sure", span: 0.86..1.0 },
];

impl Heading {
    fn cell(&self, row: Rect) -> Rect {
        let left = row.left() + CHECKBOX_WIDTH;
        let width = row.width() - CHECKBOX_WIDTH - SCROLL_BAR_WIDTH;
        let xs = left + width * self.span.start..=left + width * self.span.end;
        Rect::from_x_y_ranges(xs, row.y_range())
    }

    fn paint_cell(&self, ui: &Ui, row: Rect, text: &str, colour: Color32) {
        let align =
            if self.column == Column::Kind { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
        ui.painter().text(align.pos_in_rect(&self.cell(row)), align, text, theme::small(), colour);
    }
}

/// The texts of one row.
struct Cells {
    kind: String,
    time: String,
    duration: String,
    removed: String,
    sureness: String,
}

impl Cells {
    fn of(row: &Row, scene: &Scene) -> Self {
        let cut = &row.cut;
        let mut kind = capitalised(cut.kind.noun()).replace(" cut", "").replace(" fault", "");
        if row.origin == Origin::Suggested {
            kind.push('?');
        }
        let removed = match cut.climb_removed_m() {
            Some(climb_m) => format!("↑{}", scene.units().height(climb_m)),
            None => scene.units().length(cut.removed_m),
        };
        Self {
            kind,
            time: scene.name_of(*cut.span.start()),
            duration: cut.duration_s.map(words::duration).unwrap_or_default(),
            removed,
            sureness: row
                .percent_sure()
                .map(|percent| format!("{percent:.0} %"))
                .unwrap_or_default(),
        }
    }

    fn text(&self, column: Column) -> &str {
        match column {
            Column::Kind => &self.kind,
            Column::Time => &self.time,
            Column::Duration => &self.duration,
            Column::Removed => &self.removed,
            Column::Attention => &self.sureness,
        }
    }
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene) {
    let list = &scene.work.list;
    if scene.document.found.current().is_none() {
        ui.disable();
    }
    let mut arrangement = list.arrangement;
    ui.horizontal(|ui| cut_filters::show(ui, scene, &mut arrangement.filter));
    headings(ui, scene, &mut arrangement);
    if arrangement != list.arrangement {
        scene.ask(Edit::Arrange(arrangement));
    }
    if list.order.is_empty() && ui.is_enabled() {
        ui.weak(match arrangement.filter {
            Filter::All => "Nothing to cut with these settings.",
            _ => "No cut of this kind.",
        });
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let area = ScrollArea::vertical().id_salt(scene.document.id).auto_shrink(false).animated(false);
    area.show_rows(ui, ROW_HEIGHT, list.order.len(), |ui, places| rows(ui, scene, places));
}

fn headings(ui: &mut Ui, scene: &Scene, arrangement: &mut Arrangement) {
    let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 18.0), Sense::hover());
    let zone = match scene.original.version.statistics(scene.work.focus).start {
        Some(start) => scene.clock.zone(start + scene.work.now().edits.shift_s),
        None => "Point".into(),
    };
    for heading in &HEADINGS {
        let response = sort_button(ui, heading, row);
        if response.clicked() {
            arrangement.is_flipped = arrangement.sort == heading.column && !arrangement.is_flipped;
            arrangement.sort = heading.column;
        }
        let arrow = if arrangement.sort != heading.column {
            ""
        } else if arrangement.is_flipped {
            "↑"
        } else {
            "↓"
        };
        let name = if heading.column == Column::Time { &zone } else { heading.name };
        let colour = if response.hovered() || response.has_focus() {
            ui.visuals().strong_text_color()
        } else {
            ui.visuals().weak_text_color()
        };
        heading.paint_cell(ui, row, &format!("{arrow}{name}"), colour);
    }
}

fn sort_button(ui: &Ui, heading: &Heading, row: Rect) -> Response {
    let name = heading.name;
    let response = ui.interact(heading.cell(row), ui.scope_id().with(name), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Sort by {name}")));
    if heading.column == Column::Attention {
        return response.on_hover_text("Puts suggestions first, then the doubtful and the large.");
    }
    response
}

/// `places` are those in sight.
fn rows(ui: &mut Ui, scene: &mut Scene, places: Range<usize>) {
    let list = &scene.work.list;
    let selected = scene.work.selected_row();
    if mem::take(&mut scene.sight.scrolls_to_selection)
        && let Some(place) = list.place_of(selected)
    {
        let top = ui.cursor().top() + (place as f32 - places.start as f32) * ROW_HEIGHT;
        let target = Rect::from_min_size(pos2(ui.cursor().left(), top), vec2(1.0, ROW_HEIGHT));
        ui.scroll_to_rect(target, None);
    }
    for &index in &list.order[places] {
        ui.push_id(index, |ui| row(ui, scene, index, Some(index) == selected));
    }
}

fn row(ui: &mut Ui, scene: &mut Scene, index: usize, is_selected: bool) {
    let row = &scene.work.rows[index];
    let cells = Cells::of(row, scene);
    let name = format!("{} at {}", cells.kind, cells.time);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    response.widget_info(|| {
        let label = format!("{name}, {}", cells.removed);
        WidgetInfo::selected(Role::ListBoxOption, true, is_selected, label)
    });
    if is_selected {
        ui.painter().rect_filled(rect, 3.0, ui.visuals().selection.bg_fill);
    } else if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, 3.0, ui.visuals().widgets.inactive.weak_bg_fill);
    }
    let colour = text_colour(ui, row);
    for heading in &HEADINGS {
        heading.paint_cell(ui, rect, cells.text(heading.column), colour);
    }
    if checkbox(ui, rect, row.is_made, &name).changed() {
        scene.ask(Edit::Toggle(index));
    } else if response.clicked() || response.secondary_clicked() {
        scene.sight.menu_place = None;
        scene.ask(Edit::SelectRow(index));
    }
    response.context_menu(|ui| scene.selection_menu(ui));
}

fn text_colour(ui: &Ui, row: &Row) -> Color32 {
    if row.is_made {
        ui.visuals().text_color()
    } else if row.is_open() {
        theme::palette(ui).suggested
    } else {
        ui.visuals().weak_text_color()
    }
}

fn checkbox(ui: &mut Ui, row: Rect, mut is_made: bool, name: &str) -> Response {
    let place = Rect::from_min_size(row.min + vec2(3.0, 2.0), vec2(18.0, 18.0));
    let mut ui = ui.new_child(UiBuilder::new().max_rect(place));
    let response = ui.add(Checkbox::without_text(&mut is_made));
    response.widget_info(|| {
        WidgetInfo::selected(Role::CheckBox, true, is_made, format!("Cut: {name}"))
    });
    response
}
