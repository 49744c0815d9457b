//! What the window looks at in one document. Undo leaves it alone.

use crate::app::derived::camera::Camera;
use crate::app::derived::document::Document;
use crate::app::derived::outline::{Area, Point};
use crate::app::model::command::{Look, Side, Stage, Tab};
use crate::app::model::preferences::{Colouring, Preferences};
use crate::app::model::selection::Selection;
use crate::app::model::work::Reveal;
use crate::track::Position;

/// Where the plot should go on the next frame.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    At(Area),
    /// Only as far as it takes to bring this into sight.
    Towards(Point),
    Zoom(f64),
    Pan([f32; 2]),
}

#[derive(Default)]
pub(crate) struct Sight {
    pub(super) tab: Tab,
    pub(super) stage: Stage,
    /// `None` until the user moves it, which keeps the whole track in sight.
    pub(super) camera: Option<Camera>,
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

/// The choice after `now`, going round.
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
        let Some(original) = &document.original else { return };
        let outline = &original.version.outline;
        let selection = &document.work.selection;
        match reveal {
            Reveal::Nothing => {}
            Reveal::Row => self.scrolls_to_selection = true,
            Reveal::Cut => {
                self.scrolls_to_selection = true;
                self.aim = selection.extent().map(|points| Aim::At(outline.area_of(&points)));
            }
            Reveal::Point => {
                if let Selection::Points { end, .. } = *selection {
                    self.aim = Some(Aim::Towards(outline.points[end]));
                }
            }
            Reveal::Focus => self.fit(),
        }
    }

    fn fit(&mut self) {
        self.camera = None;
        self.profile_range = None;
    }

    pub(crate) fn look(&mut self, look: Look, document: &Document, preferences: &mut Preferences) {
        let Some(original) = &document.original else { return };
        match look {
            Look::Fit => self.fit(),
            Look::Zoom(factor) => self.aim = Some(Aim::Zoom(factor)),
            Look::Pan(by) => self.aim = Some(Aim::Pan(by)),
            Look::Tab(tab) => self.tab = tab,
            Look::NextStage => {
                let stages = [Stage::Original, Stage::Distilled, Stage::Shortcut];
                self.stage = self.stage().map_or(Stage::Original, |now| next(&stages, now));
                self.tab = Tab::Detours;
            }
            Look::NextChart => {
                let present: Vec<_> = original.profiles().collect();
                let shown = original.profile_like(preferences.profile).unwrap_or_default();
                preferences.profile = next(&present, shown);
            }
            Look::NextColouring => {
                let mut colourings = vec![Colouring::Changes, Colouring::Dilation];
                if original.is_timed {
                    colourings.push(Colouring::Speed);
                }
                preferences.colouring = next(&colourings, preferences.colouring);
            }
            Look::ToggleMap => preferences.map.is_shown = !preferences.map.is_shown,
            Look::WorstDetour => {
                self.tab = Tab::Detours;
                self.aim = document.worst_detour().map(|worst| Aim::At(worst.area()));
            }
        }
    }
}
