//! What the panels of one document are drawn from, and the words that they share.

use eframe::egui::Ui;

use crate::app::derived::document::Document;
use crate::app::derived::scene::Original;
use crate::app::model::command::{Command, Edit};
use crate::app::model::preferences::{Preferences, Profile};
use crate::app::model::work::Work;
use crate::app::view::clock::Clock;
use crate::app::view::shortcuts as keys;
use crate::app::view::sight::Sight;
use crate::track::Space;
use crate::words::Units;

/// A point's speed is that of its leg, which is looked for this many points to each side.
const LEG_REACH: usize = 60;
/// Slower than this, a pace is no longer a number that means anything.
const LEAST_PACE_M_PER_S: f64 = 0.28;

pub(crate) struct Scene<'a> {
    pub document: &'a Document,
    pub original: &'a Original,
    pub work: &'a Work,
    pub sight: &'a mut Sight,
    pub preferences: &'a mut Preferences,
    pub clock: &'a Clock,
    pub commands: &'a mut Vec<Command>,
}

impl Scene<'_> {
    pub(super) fn ask(&mut self, command: impl Into<Command>) {
        self.commands.push(command.into());
    }

    pub(super) fn units(&self) -> Units {
        self.preferences.units
    }

    /// A point's time as it will be exported.
    pub(super) fn time(&self, point: usize) -> Option<f64> {
        Some(self.original.track().time(point)? + self.work.now().edits.shift_s)
    }

    /// Its time, or else its number.
    pub(super) fn name_of(&self, point: usize) -> String {
        self.time(point).map_or(format!("#{point}"), |time| self.clock.time(time))
    }

    pub(super) fn is_on_foot(&self) -> bool {
        let version = self
            .document
            .cleaned
            .latest()
            .map_or(&self.original.version, |cleaned| &cleaned.version);
        let [after, before] =
            [version, &self.original.version].map(|version| version.statistics(self.work.focus));
        version.track.is_on_foot(
            self.work.focus,
            if after.moving_speed_m_per_s.is_some() { after } else { before },
        )
    }

    /// As a pace for runs and walks.
    pub(super) fn speed(&self, m_per_s: f64) -> String {
        match self.is_on_foot() {
            true if m_per_s < LEAST_PACE_M_PER_S => "standing".into(),
            true => self.units().pace(m_per_s),
            false => self.units().speed(m_per_s),
        }
    }

    pub(super) fn value(&self, profile: Profile, value: f64) -> String {
        let (converted, symbol) = profile.converted(value, self.units());
        if profile == Profile::Speed {
            self.speed(value)
        } else {
            format!("{converted:.0} {symbol}")
        }
    }

    /// What is known of one original point, a fact a string.
    pub(super) fn facts_of(&self, index: usize) -> Vec<String> {
        let track = self.original.track();
        let segment = &track.segment_of(index).points;
        let around = index.saturating_sub(LEG_REACH).max(segment.start)
            ..(index + LEG_REACH).min(segment.end);
        let speed =
            track.legs(around).into_iter().find(|leg| leg.ends[1] >= index).map(|leg| leg.m_per_s);
        let label = track.labels.get(&index).and_then(|label| label.text());
        let mut facts = Vec::from_iter(label.map(|text| text.chars().take(80).collect()));
        facts.extend(self.time(index).map(|time| self.clock.in_full(time)));
        for (profile, _) in Profile::ALL {
            let value = profile.field().map_or(speed, |field| track.value(field, index));
            facts.extend(value.map(|value| self.value(profile, value)));
        }
        let [x, y] = track.positions[index];
        facts.push(if track.space == Space::Earth {
            format!("{y:.5}°, {x:.5}°")
        } else {
            format!("x {x:.2}, y {y:.2}")
        });
        facts
    }

    /// The right-click menu.
    pub(super) fn selection_menu(&mut self, ui: &mut Ui) {
        let has_points = self.work.selection.points().is_some();
        if self.work.selected_row().is_some() {
            keys::TOGGLE.menu_item(ui, true, self.commands);
        }
        for action in [keys::CUT, keys::PROTECT, keys::TRIM_BEFORE, keys::TRIM_AFTER] {
            action.menu_item(ui, has_points, self.commands);
        }
        let has_selection = self.work.selection.extent().is_some();
        keys::SPLIT.menu_item(ui, has_selection, self.commands);
        match self.sight.menu_place {
            Some(place) if ui.button("Hide this place").clicked() => {
                self.ask(Edit::Hide(Some(place)))
            }
            Some(_) => {}
            None => keys::HIDE.menu_item(ui, has_selection, self.commands),
        }
        ui.separator();
        keys::FIT.menu_item(ui, true, self.commands);
    }
}
