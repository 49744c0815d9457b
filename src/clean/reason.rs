//! A cut's evidence, in words.

use super::Cut;
use super::CutKind;
use super::cause::{Astray, Cause, Clue, Fault, Pattern};
use super::cut::Operation;
use super::settings::SURE;
use crate::track::time;
use crate::words::{self, Units};

/// More clues than this make a sentence that nobody reads.
const CLUES_NAMED: usize = 2;

impl Cut {
    pub(crate) fn reason_in(&self, units: Units) -> String {
        let removed = units.length(self.removed_m);
        let points = words::count(self.leaving().count(), "point");
        let duration = self.duration_s.map(words::duration);
        let lasting = duration.as_ref().map(|time| format!(" for {time}")).unwrap_or_default();
        let end = if self.points.start == *self.span.start() { "start" } else { "end" };
        match &self.cause {
            Cause::Astray(astray) => self.astray(astray, &points, end, units),
            Cause::NoFix => format!("no satellite fix: {points} recorded at 0°, 0°"),
            Cause::ColdStart { m_per_s } => format!(
                "the first fixes slide in at {} while the receiver settles: {removed} never travelled",
                units.speed(*m_per_s)
            ),
            Cause::Frozen { leap_m, times: times @ 2.. } => format!(
                "the position froze {times} times, and leapt up to {} to catch up",
                units.length(*leap_m)
            ),
            Cause::Frozen { leap_m, .. } => {
                format!(
                    "the position froze{lasting}, then leapt {} to catch up",
                    units.length(*leap_m)
                )
            }
            Cause::SnapBack { leap_m } => format!(
                "the position jumps {} with no time for it, so it may have been off{lasting}: {removed} extra",
                units.length(*leap_m)
            ),
            Cause::OutOfOrder(blocks) => format!(
                "the points were written in {} out of time order: {removed} of jumps between them",
                words::count(blocks.len(), "block")
            ),
            Cause::Standing { spread_m, clues } => {
                let across = units.length(2.0 * spread_m);
                if self.confidence >= SURE {
                    let also = named(clues, true).map(|clues| format!(", {clues}"));
                    let also = also.unwrap_or_default();
                    format!("stood still{lasting}: {removed} of drift, with no steady travel{also}")
                } else {
                    let but = named(clues, false).map(|clues| format!(", but {clues}"));
                    let but = but.unwrap_or_default();
                    format!("perhaps a stop: {removed} in a patch {across} across{lasting}{but}")
                }
            }
            Cause::Noise { scatter_m, doubt, .. } => format!(
                "the position wobbled by about {} while moving{}: {removed} extra",
                units.length(*scatter_m),
                doubt.map(|clue| format!(", but {}", phrase(clue))).unwrap_or_default()
            ),
            Cause::Tangle { operation, times } => {
                let what = if *operation == Operation::Distill {
                    "loops over itself"
                } else {
                    "doubles back"
                };
                let how_often = if *times > 1 { format!(" {times} times") } else { String::new() };
                format!("the track {what}{how_often} within a few metres: {removed} extra")
            }
            Cause::Strict(Operation::Distill) => {
                format!("the track loops over itself: {removed} extra")
            }
            Cause::Strict(_) | Cause::DeadEnd { .. } => {
                format!("went off and came back{lasting}: {removed} longer than going straight on")
            }
            Cause::Drive { m_per_s, usual_m_per_s } => format!(
                "the {end} looks like a drive: {removed} at {}, against {} for the rest",
                units.speed(*m_per_s),
                units.speed(*usual_m_per_s)
            ),
            Cause::Gap => {
                let after = duration.map(|time| format!(" after {time}")).unwrap_or_default();
                format!("the recording resumes {removed} away{after}; a split leaves that line out")
            }
            Cause::Elevation { fault, climb_m, descent_m } => {
                let (false_m, way) = if climb_m * 2.0 >= *descent_m {
                    (climb_m, "climb")
                } else {
                    (descent_m, "descent")
                };
                format!(
                    "the elevation {}: {} of false {way}",
                    self.fault(*fault, &lasting, units),
                    units.height(*false_m)
                )
            }
            Cause::WrongTime { dated, off_s } => format!(
                "{} dated {}, which is {} from the points around",
                words::count(self.points.len(), "point"),
                time::date(*dated),
                words::duration(*off_s)
            ),
            Cause::Chosen(CutKind::Trim) => format!("you trimmed the {end}: {points}, {removed}"),
            Cause::Chosen(CutKind::Manual) if self.via.is_empty() => {
                format!("you cut {points}: {removed}")
            }
            Cause::Chosen(CutKind::Manual) => "you moved this point".into(),
            Cause::Chosen(kind) => {
                format!("you accepted this {}: {points}, {removed}", kind.noun())
            }
        }
    }

    fn fault(&self, fault: Fault, lasting: &str, units: Units) -> String {
        let readings = words::count(self.points.len(), "reading");
        match fault {
            Fault::Dropout { value_m } => {
                format!("dropped out to {} for {readings}", units.height(value_m))
            }
            Fault::Spike { by_m } => format!("jumped by {} for {readings}", units.height(by_m)),
            Fault::Slide { by_m } => format!(
                "slid by {}{lasting}, as a sensor does while it settles",
                units.height(by_m)
            ),
            Fault::Step { by_m } => format!("stepped by {} during a pause", units.height(by_m)),
            Fault::Drift => format!("drifted while standing{lasting}"),
            Fault::Noise { scatter_m } => {
                format!("wobbled by about {}{lasting}", units.length(scatter_m))
            }
        }
    }

    fn astray(&self, astray: &Astray, points: &str, end: &str, units: Units) -> String {
        let (jump, removed) = (units.length(astray.jump_m), units.length(self.removed_m));
        let what = match (astray.is_at_end, astray.times) {
            (true, _) => format!("the {end} lies {jump} off, too far for the time, with {points}"),
            (false, 1) => format!("the position jumped {jump} away and back for {points}"),
            (false, times) => {
                format!("the position jumped up to {jump} away and back {times} times")
            }
        };
        let pattern = match astray.pattern {
            Pattern::Plain => "",
            Pattern::SamePlace => ", to a place that keeps turning up",
            Pattern::Circling => ", circling at one speed as spoofed fixes do",
            Pattern::Scattered => ", hopping about as jammed fixes do",
            Pattern::Travelling => ", though these travel just as the rest does",
        };
        let verdict = if self.confidence >= SURE { "never travelled" } else { "in doubt" };
        format!("{what}{pattern}: {removed} {verdict}")
    }
}

/// The strongest clues for a stop, or against it.
fn named(clues: &[Clue], for_a_stop: bool) -> Option<String> {
    let on_this_side = clues.iter().filter(|clue| clue.is_for_a_stop() == for_a_stop);
    let phrases: Vec<_> = on_this_side.take(CLUES_NAMED).map(|&clue| phrase(clue)).collect();
    (!phrases.is_empty()).then(|| phrases.join(" and "))
}

fn phrase(clue: Clue) -> &'static str {
    match clue {
        Clue::NoCadence => "no cadence or power",
        Clue::RestingPulse => "a resting heart rate",
        Clue::DeviceStands => "no speed on the device",
        Clue::ElevationScatters => "scattered elevations",
        Clue::PoorAccuracy => "poor reported accuracy",
        Clue::Leaps => "leaps that nobody could make",
        Clue::Jitter => "jitter that nobody could follow",
        Clue::Cadence => "cadence or power shows movement",
        Clue::WorkingPulse => "the heart rate stays up",
        Clue::DeviceMoves => "the device measured speed",
        Clue::ElevationHolds => "reception looks good",
        Clue::Recurs => "the same way is taken again and again",
        Clue::Steep => "the slope is steep enough for switchbacks",
        Clue::Ring => "it keeps turning one way",
        Clue::Wide => "that is wide for drift",
        Clue::Fast => "that is fast for drift",
        Clue::Sprints => "it has bursts of running",
        Clue::OneOuting => "it goes little more than out and back",
    }
}
