//! Track and settings in, cuts out. Knows nothing of files or the window.

mod apply;
mod cut;
mod dead_ends;
mod detours;
mod draft;
mod extent;
mod halts;
mod noise;
mod odometer;
mod outliers;
mod settings;
mod shifts;
mod stops;
mod strict;
mod tangles;
mod travel;
mod wobble;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

pub(crate) use apply::{apply, kept};
pub(crate) use cut::summary;
pub use cut::{Cut, CutKind};
use draft::Draft;
pub use settings::{Preset, Settings};

use crate::control::{Cancelled, Control};
use crate::track::{Segment, Space, Track};
use crate::words::count;

const MAX_PASSES: usize = 10;
/// On a long segment, passes end once they remove a negligible share of its length.
const LONG_M: f64 = 30_000.0;
const NEGLIGIBLE_SHARE: f64 = 0.002;

/// What the cleaner found in a track.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cleaning {
    /// The cuts to make, in order. They do not overlap.
    pub cuts: Vec<Cut>,
    /// Cuts that only the user can judge, in order. They may overlap other cuts.
    pub suggestions: Vec<Cut>,
    /// Sentences for the user.
    pub warnings: Vec<String>,
}

impl Cleaning {
    /// `track`, which must be the one that was cleaned, with the cuts made.
    pub fn cleaned(&self, track: &Track) -> Track {
        apply(track, &self.cuts, false)
    }
}

/// Finds the noise in a track. Each segment is cleaned by itself.
pub fn clean(track: &Track, settings: &Settings, control: &Control) -> Result<Cleaning, Cancelled> {
    let is_wanted =
        |segment: &&Segment| settings.clean_routes || !track.lines[segment.line].is_route;
    let segments: Vec<_> = track.segments.iter().filter(is_wanted).collect();
    let (done, steps) = (AtomicUsize::new(0), 3 * track.point_count());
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
            _ => by_evidence(Draft::new(track, segment, settings, control), advance),
        }
    };
    let mut cleaning = Cleaning::default();
    for part in segments.par_iter().map(of_segment).collect::<Vec<_>>() {
        cleaning.cuts.extend(part.cuts);
        cleaning.suggestions.extend(part.suggestions);
    }
    control.check()?;
    cleaning.warnings = warnings(track, &segments, settings, &cleaning.cuts);
    Ok(cleaning)
}

/// `advance` is told of the work as it is done, in all three times the segment's points.
fn by_evidence(mut draft: Draft, advance: impl Fn(usize) + Sync) -> Cleaning {
    let (shortcuts, count) = (draft.settings.shortcut, draft.fixes.len());
    if shortcuts {
        outliers::remove(&mut draft);
    }
    draft.settle();
    advance(count);
    let is_long = draft.length_m() > LONG_M;
    draft.in_parts(|part| {
        let count = part.fixes.len();
        remove_noise(part, is_long);
        advance(2 * count);
    });
    if shortcuts && !draft.control.is_cancelled() {
        dead_ends::find(&mut draft);
    }
    draft.finish()
}

/// Repeats until nothing more is found, so that cleaning the result again changes nothing.
fn remove_noise(draft: &mut Draft, is_long: bool) {
    let control = draft.control;

    for pass in 0..MAX_PASSES {
        let (count, before_m) = (draft.fixes.len(), draft.length_m());
        let stages: &[fn(&mut Draft)] = match (draft.settings.shortcut, pass) {
            (false, _) => &[tangles::remove],
            (true, 0) => &[
                shifts::remove,
                stops::remove_and_suggest,
                halts::remove,
                wobble::remove,
                tangles::remove,
            ],
            (true, _) => &[
                outliers::remove_spikes,
                shifts::remove,
                stops::remove,
                halts::remove,
                wobble::remove,
                tangles::remove,
            ],
        };
        for stage in stages.iter().take_while(|_| !control.is_cancelled()) {
            stage(draft);
        }
        if draft.fixes.len() == count
            || (is_long && before_m - draft.length_m() < NEGLIGIBLE_SHARE * before_m)
        {
            break;
        }
    }
}

fn warnings(
    track: &Track,
    segments: &[&Segment],
    settings: &Settings,
    cuts: &[Cut],
) -> Vec<String> {
    let mut warnings = Vec::new();
    let routes = track.segments.len() - segments.len();
    if routes > 0 && settings.preset != Preset::None {
        warnings.push(format!(
            "{} left unchanged: routes are cleaned only when asked (--routes)",
            count(routes, "route")
        ));
    } else if segments.iter().all(|segment| segment.points.len() < 2) && routes == 0 {
        let holds = if track.point_count() == 0 { "only waypoints" } else { "only single points" };
        warnings.push(format!("nothing to clean: the file holds {holds}"));
    }
    // Far-off fixes may outweigh the whole route without touching it.
    let (off_route, on_route): (Vec<_>, Vec<_>) =
        cuts.iter().partition(|cut| matches!(cut.kind, CutKind::Spike | CutKind::BadFix));
    let removed_m = |cuts: Vec<&Cut>| cuts.into_iter().map(Cut::removed_m).sum::<f64>();
    let percent = if on_route.is_empty() {
        0.0
    } else {
        100.0 * removed_m(on_route) / (track.length_m() - removed_m(off_route))
    };
    match settings.preset {
        Preset::None => return warnings,
        Preset::Strict if percent > 50.0 => {
            warnings.push(format!("strict removed {percent:.0} % of the length, real loops and laps included; auto keeps those"));
        }
        Preset::Strict => {}
        _ if percent > 90.0 => warnings
            .push(format!("{percent:.0} % of the length was taken for noise; check the cuts")),
        _ if track.labels.len() * 4 > track.point_count() => {
            let named = count(track.labels.len(), "point");
            warnings
                .push(format!("{named} with a name or description kept, so some noise may remain"));
        }
        _ => {}
    }
    if track.space == Space::Earth
        && track.point_count() > 1
        && track.positions.iter().all(|&position| position == [0.0; 2])
    {
        warnings.push("every point is at 0°, 0°: the receiver never had a fix".into());
    }
    warnings
}

#[cfg(test)]
mod tests;
