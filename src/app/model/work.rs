//! The user's work on one track: decisions, their history, and what is selected.

use std::ops::Range;
use std::sync::Arc;

use super::command::{Edit, Side};
use super::decisions::{Decisions, Found, Row, same};
use super::history::History;
use super::list::List;
use crate::clean::{Cause, Cut, CutKind, Via};
use crate::edit::{Circle, cuts_over};
use crate::track::{Position, Track};

/// A new circle hides a few streets.
pub(crate) const USUAL_RADIUS_M: f64 = 200.0;

#[derive(Clone, Debug, Default)]
pub(crate) enum Selection {
    #[default]
    Nothing,
    Cut(Arc<Cut>),
    /// From the point picked first to the one picked last, which may be the same or earlier.
    Points {
        anchor: usize,
        end: usize,
    },
}

impl Selection {
    /// The points to highlight: those picked, or all that a cut spans.
    pub(crate) fn extent(&self) -> Option<Range<usize>> {
        match self {
            Self::Cut(cut) => Some(*cut.span.start()..cut.span.end() + 1),
            _ => self.points(),
        }
    }

    pub(crate) fn points(&self) -> Option<Range<usize>> {
        match *self {
            Self::Points { anchor, end } => Some(anchor.min(end)..anchor.max(end) + 1),
            _ => None,
        }
    }

    pub(crate) fn single_point(&self) -> Option<usize> {
        self.points().filter(|points| points.len() == 1).map(|points| points.start)
    }
}

/// What the view should bring into sight after an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reveal {
    Nothing,
    Row,
    /// The row, and the cut on the plot.
    Cut,
    Point,
    Focus,
}

#[derive(Default)]
pub(crate) struct Work {
    pub track: Arc<Track>,
    pub history: History,
    /// What a file opens with when there is no work on it.
    pub untouched: Decisions,
    pub selection: Selection,
    /// The line that the plot, the charts and the list are about.
    pub focus: Option<usize>,
    pub list: List,
    found: Option<Arc<Found>>,
    pub rows: Arc<Vec<Row>>,
    /// Counts the changes to the rows and the decisions.
    pub revision: u64,
}

impl Work {
    pub(crate) fn new(track: Arc<Track>, untouched: Decisions, saved: Option<Decisions>) -> Self {
        let history = History::starting_with(saved.unwrap_or_else(|| untouched.clone()));
        Self { track, history, untouched, ..Self::default() }
    }

    pub(crate) fn now(&self) -> &Decisions {
        &self.history.now
    }

    pub(crate) fn is_touched(&self) -> bool {
        *self.now() != self.untouched
    }

    pub(crate) fn set_found(&mut self, found: Arc<Found>) {
        self.found = Some(found);
        self.refresh();
    }

    /// The points in focus.
    pub(crate) fn scope(&self) -> Range<usize> {
        self.focus.map_or(0..self.track.point_count(), |line| self.track.points_of_line(line))
    }

    pub(crate) fn apply(&mut self, edit: Edit) -> Reveal {
        match edit {
            Edit::Undo => self.travel(History::undo),
            Edit::Redo => self.travel(History::redo),
            Edit::Gesture(step) => return self.decide(*step, true),
            Edit::SelectRow(row) => return self.select_row(Some(row)),
            Edit::Step(by) => return self.select_row(self.list.step(self.selected_row(), by)),
            Edit::SelectPoints { anchor, end } => {
                self.selection = Selection::Points { anchor, end }
            }
            Edit::Walk { by, extends } => return self.walk(by, extends),
            Edit::Deselect => self.selection = Selection::Nothing,
            Edit::Arrange(arrangement) => {
                self.list.arrangement = arrangement;
                self.list.arrange(&self.rows, &self.scope());
            }
            Edit::Focus(line) => {
                (self.focus, self.selection) = (line, Selection::Nothing);
                self.list.arrange(&self.rows, &self.scope());
                return Reveal::Focus;
            }
            Edit::FocusNext => {
                let mut later = self.focus.map_or(0, |line| line + 1)..self.track.lines.len();
                let next = later.find(|&line| !self.track.points_of_line(line).is_empty());
                return self.apply(Edit::Focus(next.filter(|_| self.track.lines.len() > 1)));
            }
            decision => return self.decide(decision, false),
        }
        Reveal::Nothing
    }

    fn travel(&mut self, step: fn(&mut History)) {
        step(&mut self.history);
        self.refresh();
    }

    fn decide(&mut self, edit: Edit, is_gesture: bool) -> Reveal {
        let mut next = self.now().clone();
        let own_cuts = self.change(&mut next, edit);
        let reveal = own_cuts.first().map_or(Reveal::Nothing, |first| {
            self.selection = Selection::Cut(first.clone().into());
            Reveal::Row
        });
        own_cuts.into_iter().for_each(|cut| next.cut(cut));
        if next != *self.now() {
            self.history.change(is_gesture, |now| *now = next);
            self.refresh();
        }
        reveal
    }

    /// Returns the cuts that are to be made and selected.
    fn change(&self, next: &mut Decisions, edit: Edit) -> Vec<Cut> {
        let selected = self.selected_row().map(|row| &self.rows[row]);
        match (edit, self.selection.points()) {
            (Edit::Discard, _) => *next = self.untouched.clone(),
            (Edit::Preset(preset), _) => next.settings = preset.into(),
            (Edit::Settings(settings), _) if settings.check().is_ok() => next.settings = settings,
            (Edit::Edits(edits), _) => next.edits = edits,
            (Edit::Reverse, _) => next.edits.is_reversed ^= true,
            (Edit::Toggle(row), _) => {
                self.rows.get(row).into_iter().for_each(|row| next.toggle(row))
            }
            (Edit::ToggleSelected, _) => selected.into_iter().for_each(|row| next.toggle(row)),
            (Edit::CutSelection, None) => {
                selected.filter(|row| !row.is_made).into_iter().for_each(|row| next.toggle(row))
            }
            (Edit::AcceptAll(kind), _) => {
                let scope = self.scope();
                let is_wanted = |row: &&Row| {
                    row.is_open() && row.cut.kind == kind && scope.contains(&row.cut.points.start)
                };
                self.rows.iter().filter(is_wanted).for_each(|row| next.toggle(row));
            }
            (Edit::CutSelection, Some(points)) => return self.cut(points),
            (Edit::Trim(side), Some(points)) => return self.trim(side, points),
            (Edit::TrimTo(side, point), _) => self.trim_to(next, side, point),
            (Edit::ToggleProtection, Some(points)) => {
                next.set_protected(&points, !next.protected.overlaps(&points))
            }
            (Edit::Move(point, to), _) => next.cut(self.moved(point, to)),
            (Edit::Nudge(by_m), Some(points)) if points.len() == 1 => next.cut(self.moved(
                points.start,
                self.track.space.displaced(self.position(points.start), by_m),
            )),
            (Edit::ToggleSplit, points) => {
                let at =
                    points.map(|points| points.start).or(selected.map(|row| row.cut.points.start));
                if let Some(at) = at.filter(|&at| at > 0 && !next.edits.splits.remove(&at)) {
                    next.edits.splits.insert(at);
                }
            }
            (Edit::Hide(place), _) => {
                let selected =
                    self.selection.extent().map(|points| self.track.positions[points.start]);
                next.edits.hidden.extend(
                    place.or(selected).map(|centre| Circle { centre, radius_m: USUAL_RADIUS_M }),
                );
            }
            _ => {}
        }
        Vec::new()
    }

    fn moved(&self, point: usize, to: Position) -> Cut {
        Cut::new(
            &self.track,
            Cause::Chosen(CutKind::Manual),
            point..point + 1,
            vec![Via::Moved(point, to)],
        )
    }

    /// Where a point is, if the user has moved it or not.
    pub(crate) fn position(&self, point: usize) -> Position {
        let moved = self
            .now()
            .own_cuts()
            .find(|cut| cut.kind == CutKind::Manual && cut.points.start == point);
        moved.and_then(|cut| cut.via.first()).unwrap_or(&Via::Kept(point)).position(&self.track)
    }

    /// What trims have left of these points.
    pub(crate) fn untrimmed(&self, mut points: Range<usize>) -> Range<usize> {
        let mut trims: Vec<_> =
            self.now().own_cuts().filter(|cut| cut.kind.is_trim()).map(|cut| &cut.points).collect();
        trims.sort_by_key(|trim| trim.start);
        for trim in trims.iter().filter(|trim| trim.start < points.end).collect::<Vec<_>>() {
            points.start =
                if trim.contains(&points.start) { trim.end.min(points.end) } else { points.start };
        }
        for trim in trims.iter().rev() {
            points.end = if trim.start < points.end && points.end <= trim.end {
                trim.start.max(points.start)
            } else {
                points.end
            };
        }
        points
    }

    /// What is left of the lines that these points are on.
    fn lines_around(&self, points: &Range<usize>) -> Range<usize> {
        let line = |point: usize| self.track.points_of_line(self.track.segment_of(point).line);
        self.untrimmed(line(points.start).start..line(points.end - 1).end)
    }

    /// Whether the selection holds an end of the track, so that cutting it is a trim.
    pub(crate) fn reaches_an_end(&self, points: &Range<usize>) -> bool {
        let whole = self.lines_around(points);
        points.start <= whole.start || points.end >= whole.end
    }

    fn cut(&self, points: Range<usize>) -> Vec<Cut> {
        // The ends of a range stay, and are joined. A point or two have no inside, so they go.
        match points.len() {
            _ if self.reaches_an_end(&points) => cuts_over(&self.track, &Cause::TRIM, points),
            ..=2 => cuts_over(&self.track, &Cause::Chosen(CutKind::Manual), points),
            _ => cuts_over(
                &self.track,
                &Cause::Chosen(CutKind::Manual),
                points.start + 1..points.end - 1,
            ),
        }
    }

    /// A selection that has nothing beyond it is itself the end that is meant.
    fn trim(&self, side: Side, points: Range<usize>) -> Vec<Cut> {
        let whole = self.lines_around(&points);
        let beyond =
            if side == Side::Start { whole.start..points.start } else { points.end..whole.end };
        cuts_over(&self.track, &Cause::TRIM, if beyond.is_empty() { points } else { beyond })
    }

    fn trim_to(&self, next: &mut Decisions, side: Side, point: usize) {
        let (scope, left) = (self.scope(), self.untrimmed(self.scope()));
        // At least one step of the track stays.
        let (old, new) = match side {
            Side::Start => {
                (scope.start..left.start, scope.start..point.min(left.end.saturating_sub(2)))
            }
            Side::End => (left.end..scope.end, (point + 1).max(left.start + 2)..scope.end),
        };
        next.retain_own(|cut| !(cut.kind.is_trim() && old.contains(&cut.points.start)));
        cuts_over(&self.track, &Cause::TRIM, new).into_iter().for_each(|cut| next.cut(cut));
    }

    fn walk(&mut self, by: isize, extends: bool) -> Reveal {
        let scope = self.scope();
        let (anchor, end) = match &self.selection {
            _ if scope.is_empty() => return Reveal::Nothing,
            Selection::Points { anchor, end } => (*anchor, end.saturating_add_signed(by)),
            Selection::Cut(cut) => (cut.points.start, cut.points.start),
            Selection::Nothing if by > 0 => (scope.start, scope.start),
            Selection::Nothing => (scope.end - 1, scope.end - 1),
        };
        let end = end.clamp(scope.start, scope.end - 1);
        self.selection = Selection::Points { anchor: if extends { anchor } else { end }, end };
        Reveal::Point
    }

    fn refresh(&mut self) {
        self.rows = Arc::new(
            self.found
                .as_ref()
                .map(|found| self.now().rows(&self.track, found))
                .unwrap_or_default(),
        );
        self.revision += 1;
        self.list.arrange(&self.rows, &self.scope());
        if matches!(self.selection, Selection::Cut(_)) {
            let cut = self.selected_row().map(|row| Arc::clone(&self.rows[row].cut));
            self.selection = cut.map_or(Selection::Nothing, Selection::Cut);
        }
    }

    pub(crate) fn selected_row(&self) -> Option<usize> {
        let Selection::Cut(cut) = &self.selection else { return None };
        let first = self.rows.partition_point(|row| row.cut.points.start < cut.points.start);
        (first..self.rows.len())
            .take_while(|&at| self.rows[at].cut.points.start == cut.points.start)
            .find(|&at| same(&self.rows[at].cut, cut))
    }

    /// The smallest cut that an original point is part of, other than a repair or a wobble.
    pub(crate) fn row_at(&self, point: usize) -> Option<usize> {
        let starting_before = 0..self.rows.partition_point(|row| row.cut.points.start <= point);
        let holds = |cut: &Cut| {
            point < cut.points.end && cut.shifts.is_empty() && cut.kind != CutKind::Wobble
        };
        starting_before
            .filter(|&at| holds(&self.rows[at].cut))
            .min_by_key(|&at| self.rows[at].cut.points.len())
    }

    fn select_row(&mut self, row: Option<usize>) -> Reveal {
        let Some(row) = row.and_then(|row| self.rows.get(row)) else { return Reveal::Nothing };
        self.selection = Selection::Cut(Arc::clone(&row.cut));
        Reveal::Cut
    }
}
