//! Track and settings in, cuts out. Knows nothing of files or the window.

mod advice;
mod apply;
mod body;
mod cause;
mod cut;
mod detours;
mod draft;
mod extent;
mod journey;
mod numbers;
mod reason;
mod recurrence;
mod repairs;
mod scales;
mod sensors;
mod settings;
mod smoothing;
mod stops;
mod stored;
mod strict;
mod vector;
mod warnings;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

pub use apply::KeepSamples;
pub(crate) use apply::apply;
#[cfg(feature = "gui")]
pub(crate) use apply::samples_lost;
pub(crate) use cause::Cause;
#[cfg(feature = "gui")]
pub(crate) use cut::Operation;
pub use cut::{Cut, CutKind};
pub(crate) use cut::{Via, summary};
use draft::{Change, Draft};
pub use settings::{Preset, Settings};
pub(crate) use stored::correct as correct_stored;

use crate::control::{Cancelled, Control};
use crate::track::{Segment, Track};

type Model = fn(&Draft) -> Vec<Change>;

/// After the journey is chosen, each of these sees the line as the one before left it.
const MODELS: [Model; 5] =
    [stops::find, smoothing::find, detours::tangles, detours::dead_ends, advice::drives];

/// What the cleaner found in a track.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cleaning {
    /// The cuts to make, in order. They do not overlap.
    pub cuts: Vec<Cut>,
    /// The repairs to make to elevations and times, in order. They may overlap anything.
    pub repairs: Vec<Cut>,
    /// Changes that only the user can judge, in order. They may overlap other cuts.
    pub suggestions: Vec<Cut>,
    /// Sentences for the user.
    pub warnings: Vec<String>,
}

impl Cleaning {
    /// `track`, which must be the one that was cleaned, with the cuts made. Points with sensor
    /// data are moved onto the new line rather than deleted.
    pub fn cleaned(&self, track: &Track) -> Track {
        self.cleaned_keeping(track, KeepSamples::default())
    }

    /// [`cleaned`](Self::cleaned), with a choice of the cut points that are moved onto the new line.
    pub fn cleaned_keeping(&self, track: &Track, keep: KeepSamples) -> Track {
        apply(track, self.made(), keep)
    }

    /// The cuts and the repairs.
    pub(crate) fn made(&self) -> impl Iterator<Item = &Cut> {
        self.cuts.iter().chain(&self.repairs)
    }
}

/// Finds the noise in a track. Each segment is cleaned by itself.
pub fn clean(track: &Track, settings: &Settings, control: &Control) -> Result<Cleaning, Cancelled> {
    let is_wanted =
        |segment: &&Segment| settings.clean_routes || !track.lines[segment.line].is_route;
    let segments: Vec<_> = track.segments.iter().filter(is_wanted).collect();
    let (done, steps) = (AtomicUsize::new(0), (MODELS.len() + 1) * track.point_count());
    let of_segment = |segment: &&Segment| {
        let advance = |work| control.report(done.fetch_add(work, Relaxed) + work, steps);
        let line = &track.positions[segment.points.clone()];
        let never_moves =
            || line.iter().all(|&position| position == line[0] && position != [0.0; 2]);
        match settings.preset {
            Preset::None => Cleaning::default(),
            Preset::Strict => Cleaning {
                cuts: strict::cuts(track, segment, settings, control),
                ..Cleaning::default()
            },
            _ if never_moves() => Cleaning::default(),
            _ => {
                let mut cleaning =
                    by_evidence(Draft::new(track, segment, settings, control), advance);
                if !control.is_cancelled() {
                    repairs::find(track, segment, settings, &mut cleaning);
                }
                cleaning
            }
        }
    };
    let mut cleaning = Cleaning::default();
    for part in segments.par_iter().map(of_segment).collect::<Vec<_>>() {
        cleaning.cuts.extend(part.cuts);
        cleaning.repairs.extend(part.repairs);
        cleaning.suggestions.extend(part.suggestions);
    }
    control.check()?;
    cleaning.warnings = warnings::warnings(track, &segments, settings, &cleaning);
    Ok(cleaning)
}

/// `advance` is told the number of points as each model is done with them.
fn by_evidence(mut draft: Draft, advance: impl Fn(usize)) -> Cleaning {
    let (count, control) = (draft.fixes.len(), draft.control);
    let models: &[Model] = if draft.settings.shortcut { &MODELS } else { &[detours::tangles] };
    if draft.settings.shortcut {
        journey::choose(&mut draft);
    }
    draft.settle();
    advance(count);
    for model in models.iter().take_while(|_| !control.is_cancelled()) {
        let changes = model(&draft);
        draft.decide(changes);
        advance(count);
    }
    advice::suggest_splits(&mut draft);
    draft.finish()
}

#[cfg(test)]
mod tests;
