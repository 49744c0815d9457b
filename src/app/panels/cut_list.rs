//! The list of cuts. Only the rows in sight are laid out, so its length does not matter.

use eframe::egui::{
    Align, Align2, Button, Checkbox, ComboBox, FontId, Layout, Rect, RichText, Role, ScrollArea,
    Sense, Ui, UiBuilder, WidgetInfo, pos2, vec2,
};

use super::capitalised;
use crate::app::command::{Command, Edit};
use crate::app::decisions::{Origin, Row};
use crate::app::document::Document;
use crate::app::theme;
use crate::clean::CutKind;
use crate::track::{Track, time};
use crate::words::{self, Units};

const ROW_HEIGHT: f32 = 22.0;
const CHECKBOX_WIDTH: f32 = 24.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Column {
    Kind,
    #[default]
    Time,
    Duration,
    Removed,
    Dilation,
}

/// Each column's heading, and where it ends as a share of the row.
const COLUMNS: [(Column, &str, f32); 5] = [
    (Column::Kind, "Kind", 0.19),
    (Column::Time, "Time", 0.38),
    (Column::Duration, "Lasted", 0.60),
    (Column::Removed, "Removed", 0.81),
    (Column::Dilation, "Dilation", 1.0),
];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Filter {
    #[default]
    All,
    Suggestions,
    Restored,
    Kind(CutKind),
}

impl Filter {
    fn admits(self, row: &Row) -> bool {
        match self {
            Self::All => true,
            Self::Suggestions => row.origin == Origin::Suggested,
            Self::Restored => !row.is_made && row.origin != Origin::Suggested,
            Self::Kind(kind) => row.cut.kind == kind,
        }
    }

    fn name(self) -> String {
        match self {
            Self::All => "All kinds".into(),
            Self::Suggestions => "Suggestions".into(),
            Self::Restored => "Restored".into(),
            Self::Kind(kind) => capitalised(kind.noun()),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
struct Arrangement {
    filter: Filter,
    sort: Column,
    is_descending: bool,
}

#[derive(Default)]
pub(crate) struct ListView {
    arrangement: Arrangement,
    /// The rows shown, in order, and what they were worked out for.
    order: Vec<usize>,
    order_for: Option<(u64, Arrangement)>,
    open_suggestions: usize,
    pub reveal_selection: bool,
}

impl ListView {
    /// The row `by` places after `selected` in the list as it is shown.
    pub(crate) fn step(&self, selected: Option<usize>, by: isize) -> Option<usize> {
        let last = self.order.len().checked_sub(1)?;
        let place = self.order.iter().position(|&row| Some(row) == selected);
        Some(
            self.order[place.map_or(if by > 0 { 0 } else { last }, |place| {
                place.saturating_add_signed(by).min(last)
            })],
        )
    }

    fn arrange(&mut self, rows: &[Row], revision: u64) {
        if self.order_for.replace((revision, self.arrangement))
            == Some((revision, self.arrangement))
        {
            return;
        }
        let Arrangement { filter, sort, is_descending } = self.arrangement;
        let key = |(index, row): (usize, &Row)| {
            let key = match sort {
                Column::Kind => f64::from(row.cut.kind as u8),
                Column::Time => index as f64,
                Column::Duration => row.cut.duration_s.unwrap_or(0.0),
                Column::Removed => row.cut.removed_m,
                Column::Dilation => row.cut.dilation,
            };
            (if is_descending { -key } else { key }, index)
        };
        let mut keyed: Vec<_> =
            rows.iter().enumerate().filter(|(_, row)| filter.admits(row)).map(key).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.order = keyed.into_iter().map(|(_, index)| index).collect();
        self.open_suggestions =
            rows.iter().filter(|row| row.origin == Origin::Suggested && !row.is_made).count();
    }
}

pub(super) fn cut_list(
    ui: &mut Ui,
    document: &mut Document,
    units: Units,
    commands: &mut Vec<Command>,
) {
    let Some(original) = document.original.clone() else { return };
    if document.found.current().is_none() {
        ui.disable();
    }
    let selected = document.selected_row();
    let (list, rows) = (&mut document.list, &document.rows);
    filters(ui, list, rows);
    headings(ui, &mut list.arrangement);
    list.arrange(rows, document.revision);
    if list.order.is_empty() && ui.is_enabled() {
        ui.weak(if rows.is_empty() {
            "Nothing to cut with these settings."
        } else {
            "No cut of this kind."
        });
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().id_salt(document.id).auto_shrink(false).animated(false).show_rows(
        ui,
        ROW_HEIGHT,
        list.order.len(),
        |ui, places| {
            if std::mem::take(&mut list.reveal_selection)
                && let Some(place) = list.order.iter().position(|&row| Some(row) == selected)
            {
                let top = ui.cursor().top() + (place as f32 - places.start as f32) * ROW_HEIGHT;
                ui.scroll_to_rect(
                    Rect::from_min_size(pos2(ui.cursor().left(), top), vec2(1.0, ROW_HEIGHT)),
                    None,
                );
            }
            for &index in &list.order[places] {
                let edit = ui.push_id(index, |ui| {
                    row(ui, index, &rows[index], Some(index) == selected, original.track(), units)
                });
                commands.extend(edit.inner.map(Command::Edit));
            }
        },
    );
}

fn filters(ui: &mut Ui, list: &mut ListView, rows: &[Row]) {
    let filter = &mut list.arrangement.filter;
    ui.horizontal(|ui| {
        let label = ui.strong("Cuts");
        let choices = |ui: &mut Ui| {
            for choice in [Filter::All, Filter::Suggestions, Filter::Restored]
                .into_iter()
                .chain(CutKind::ALL.map(Filter::Kind))
            {
                let count = rows.iter().filter(|row| choice.admits(row)).count();
                if count > 0 || choice == Filter::All {
                    ui.selectable_value(
                        filter,
                        choice,
                        format!("{} ({})", choice.name(), words::grouped(count)),
                    );
                }
            }
        };
        ComboBox::from_id_salt("filter")
            .selected_text(list.order_for.unwrap_or_default().1.filter.name())
            .height(400.0)
            .show_ui(ui, choices)
            .response
            .labelled_by(label.id);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if list.open_suggestions > 0 {
                let text = RichText::new(words::count(list.open_suggestions, "suggestion"))
                    .color(theme::palette(ui).suggested);
                let is_on = *filter == Filter::Suggestions;
                if ui
                    .add(Button::selectable(is_on, text))
                    .on_hover_text(
                        "Changes that only you can judge. They are not made unless you tick them.",
                    )
                    .clicked()
                {
                    *filter = if is_on { Filter::All } else { Filter::Suggestions };
                }
            }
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

fn headings(ui: &mut Ui, arrangement: &mut Arrangement) {
    let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 16.0), Sense::hover());
    for (cell, (column, name, _)) in cells(row).zip(COLUMNS) {
        let response = ui.interact(cell, ui.scope_id().with(name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Sort by {name}")));
        let response =
            if column == Column::Time { response.on_hover_text("In UTC") } else { response };
        if response.clicked() {
            // Sizes start with the largest, which is what one looks for.
            let starts_descending = !matches!(column, Column::Kind | Column::Time);
            arrangement.is_descending = if arrangement.sort == column {
                !arrangement.is_descending
            } else {
                starts_descending
            };
            arrangement.sort = column;
        }
        let arrow = match (arrangement.sort == column, arrangement.is_descending) {
            (false, _) => "",
            (true, true) => "↓",
            (true, false) => "↑",
        };
        let colour = if response.hovered() || response.has_focus() {
            ui.visuals().strong_text_color()
        } else {
            ui.visuals().weak_text_color()
        };
        paint_cell(ui, cell, column, &format!("{arrow}{name}"), 12.0, colour);
    }
}

fn row(
    ui: &mut Ui,
    index: usize,
    row: &Row,
    is_selected: bool,
    track: &Track,
    units: Units,
) -> Option<Edit> {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    let cut = &row.cut;
    let texts = [
        capitalised(cut.kind.noun()).replace(" cut", "").replace(" fault", "")
            + if row.origin == Origin::Suggested { "?" } else { "" },
        track.time(*cut.span.start()).map_or(format!("#{}", cut.points.start), time::clock),
        cut.duration_s.map(words::duration).unwrap_or_default(),
        cut.climb_removed_m()
            .map_or(units.length(cut.removed_m), |m| format!("↑{}", units.height(m))),
        words::dilation(cut.dilation),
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
            ui.visuals().widgets.inactive.bg_fill
        };
        ui.painter().rect_filled(rect, 3.0, fill);
    }
    let colour = match (row.is_made, row.origin) {
        (true, _) => ui.visuals().text_color(),
        (false, Origin::Suggested) => theme::palette(ui).suggested,
        (false, _) => ui.visuals().weak_text_color(),
    };
    for ((cell, text), column) in cells(rect).zip(&texts).zip(COLUMNS) {
        paint_cell(ui, cell, column.0, text, 13.5, colour);
    }
    let (mut is_made, place) =
        (row.is_made, Rect::from_min_size(rect.min + vec2(3.0, 2.0), vec2(18.0, 18.0)));
    let checkbox =
        ui.new_child(UiBuilder::new().max_rect(place)).add(Checkbox::without_text(&mut is_made));
    checkbox.widget_info(|| {
        WidgetInfo::selected(Role::CheckBox, true, is_made, format!("Cut: {name}"))
    });
    checkbox
        .changed()
        .then_some(Edit::Toggle(index))
        .or(response.clicked().then_some(Edit::SelectRow(index)))
}
