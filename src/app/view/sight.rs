//! What the window looks at in one document. Undo leaves it alone.

use crate::app::derived::camera::Camera;
use crate::app::derived::document::Document;
use crate::app::derived::outline::Area;
use crate::app::model::command::{Look, Side, Stage, Tab};
use crate::app::model::preferences::{Colouring, Preferences, Profile};
use crate::app::model::work::{Reveal, Selection};
use crate::track::Position;

/// Where the plot should go on the next frame.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    At(Area),
    /// Only as far as it takes to bring this into sight.
    Towards([f64; 2]),
    Zoom(f64),
    Pan([f32; 2]),
}

#[derive(Default)]
pub(crate) struct Sight {
    pub(super) tab: Tab,
    pub(super) stage: Stage,
    /// `None` until the user moves it, which keeps the whole track in sight.
    pub(crate) camera: Option<Camera>,
    pub(super) aim: Option<Aim>,
    /// `None` shows the whole profile.
    pub(super) profile_range: Option<[f64; 2]>,
    /// The original point under the pointer, in the plot and in the profile.
    pub(super) hovered_in_plot: Option<usize>,
    pub(super) hovered_in_profile: Option<usize>,
    pub(super) scrolls_to_selection: bool,
    pub(super) dragged_point: Option<usize>,
    pub(super) dragged_handle: Option<Side>,
    /// Where the right-click menu was opened.
    pub(super) menu_place: Option<Position>,
}

fn next<T: Copy + PartialEq>(choices: &[T], now: T) -> T {
    let place = choices.iter().position(|&choice| choice == now).map_or(0, |place| place + 1);
    choices.get(place).or(choices.first()).copied().unwrap_or(now)
}

impl Sight {
    /// `None` unless the detours are shown.
    pub(crate) fn stage(&self) -> Option<Stage> {
        (self.tab == Tab::Detours).then_some(self.stage)
    }

    pub(crate) fn reveal(&mut self, reveal: Reveal, document: &Document) {
        let Some(outline) = document.original.as_ref().map(|original| &original.version.outline)
        else {
            return;
        };
        self.scrolls_to_selection |= matches!(reveal, Reveal::Row | Reveal::Cut);
        match (reveal, &document.work.selection) {
            (Reveal::Cut, selection) => {
                self.aim = selection.extent().map(|points| Aim::At(outline.area_of(&points)))
            }
            (Reveal::Point, Selection::Points { end, .. }) => {
                self.aim = Some(Aim::Towards(outline.points[*end]))
            }
            (Reveal::Focus, _) => (self.camera, self.profile_range) = (None, None),
            _ => {}
        }
    }

    pub(crate) fn look(&mut self, look: Look, document: &Document, preferences: &mut Preferences) {
        let Some(original) = &document.original else { return };
        match look {
            Look::Fit => (self.camera, self.profile_range) = (None, None),
            Look::Zoom(factor) => self.aim = Some(Aim::Zoom(factor)),
            Look::Pan(by) => self.aim = Some(Aim::Pan(by)),
            Look::Tab(tab) => self.tab = tab,
            Look::NextStage => {
                let stages = [Stage::Original, Stage::Distilled, Stage::Shortcut];
                (self.tab, self.stage) =
                    (Tab::Detours, self.stage().map_or(stages[0], |now| next(&stages, now)));
            }
            Look::NextChart => {
                let present: Vec<_> = Profile::ALL
                    .iter()
                    .map(|choice| choice.0)
                    .filter(|&p| original.has(p))
                    .collect();
                preferences.profile =
                    next(&present, original.profile_like(preferences.profile).unwrap_or_default());
            }
            Look::NextColouring => {
                let colourings = [Colouring::Changes, Colouring::Dilation, Colouring::Speed];
                preferences.colouring =
                    next(&colourings[..2 + usize::from(original.is_timed)], preferences.colouring);
            }
            Look::ToggleMap => preferences.map.is_shown ^= true,
            Look::WorstDetour => {
                let worst = document.worst.current().and_then(Option::as_ref);
                (self.tab, self.aim) =
                    (Tab::Detours, worst.map(|w| Aim::At(w.version.outline.area_of(&w.points()))));
            }
        }
    }
}
