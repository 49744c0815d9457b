//! A cut's evidence, in words.

use std::fmt::Display;

use super::{Astray, Cause, Clue, Cut, CutKind, Fault, Operation, Pattern, SURE};
use crate::track::time;
use crate::words::{self, Units};

/// More clues than this make a sentence that nobody reads.
const CLUES_NAMED: usize = 2;

impl Cut {
    /// The evidence, as words for people: "stood still for 6 min: 410 m of drift".
    pub fn reason(&self) -> String {
        self.reason_in(Units::Metric)
    }

    pub(crate) fn reason_in(&self, units: Units) -> String {
        Reason::of(self, units).sentence()
    }
}

/// A cut's figures, in words.
struct Reason<'a> {
    cut: &'a Cut,
    units: Units,
    removed: String,
    points: String,
    /// ` for 6 min`, or nothing without times.
    lasting: String,
    /// Which end of the segment the cut is at, if it is at one.
    end: &'static str,
}

impl<'a> Reason<'a> {
    fn of(cut: &'a Cut, units: Units) -> Self {
        Self {
            cut,
            units,
            removed: units.length(cut.removed_m),
            points: words::count(cut.leaving().count(), "point"),
            lasting: led_by(" for ", cut.duration_s.map(words::duration)),
            end: if cut.points.start == *cut.span.start() { "start" } else { "end" },
        }
    }

    fn sentence(&self) -> String {
        let Self { cut, units, removed, points, lasting, end } = self;
        match cut.cause {
            Cause::Astray(astray) => self.astray(astray),
            Cause::NoFix => format!("no satellite fix: {points} recorded at 0°, 0°"),
            Cause::ColdStart { m_per_s } => format!(
                "the first fixes slide in at {} while the receiver settles: \
                 {removed} never travelled",
                units.speed(m_per_s)
            ),
            Cause::Frozen { leap_m, times } => self.frozen(leap_m, times),
            Cause::SnapBack { leap_m } => format!(
                "the position jumps {} with no time for it, so it may have been off{lasting}: \
                 {removed} extra",
                units.length(leap_m)
            ),
            Cause::OutOfOrder(ref blocks) => format!(
                "the points were written in {} out of time order: {removed} of jumps between them",
                words::count(blocks.len(), "block")
            ),
            Cause::Standing { spread_m, ref clues } => self.standing(spread_m, clues),
            Cause::Noise { scatter_m, doubt, .. } => {
                let (scatter, but) = (units.length(scatter_m), led_by(", but ", doubt.map(phrase)));
                format!(
                    "the position wobbled by about {scatter} while moving{but}: {removed} extra"
                )
            }
            Cause::Tangle { operation, times } => self.tangle(operation, times),
            Cause::Strict(Operation::Distill) => {
                format!("the track loops over itself: {removed} extra")
            }
            Cause::Strict(_) | Cause::DeadEnd { .. } => {
                format!("went off and came back{lasting}: {removed} longer than going straight on")
            }
            Cause::Drive { m_per_s, usual_m_per_s } => format!(
                "the {end} looks like a drive: {removed} at {}, against {} for the rest",
                units.speed(m_per_s),
                units.speed(usual_m_per_s)
            ),
            Cause::Gap => {
                let after = led_by(" after ", cut.duration_s.map(words::duration));
                format!("the recording resumes {removed} away{after}; a split leaves that line out")
            }
            Cause::Elevation { fault, climb_m, descent_m } => {
                self.elevation(fault, climb_m, descent_m)
            }
            Cause::WrongTime { dated, off_s } => format!(
                "{} dated {}, which is {} from the points around",
                words::count(cut.points.len(), "point"),
                time::date(dated),
                words::duration(off_s)
            ),
            Cause::Chosen(kind) => self.chosen(kind),
        }
    }

    fn astray(&self, astray: Astray) -> String {
        let Self { removed, points, end, .. } = self;
        let jump = self.units.length(astray.jump_m);
        let what = if astray.is_at_end {
            format!("the {end} lies {jump} off, too far for the time, with {points}")
        } else if astray.times == 1 {
            format!("the position jumped {jump} away and back for {points}")
        } else {
            format!("the position jumped up to {jump} away and back {} times", astray.times)
        };
        let pattern = match astray.pattern {
            Pattern::Plain => "",
            Pattern::SamePlace => ", to a place that keeps turning up",
            Pattern::Circling => ", circling at one speed as spoofed fixes do",
            Pattern::Scattered => ", hopping about as jammed fixes do",
            Pattern::Travelling => ", though these travel just as the rest does",
        };
        let verdict = if self.cut.confidence >= SURE { "never travelled" } else { "in doubt" };
        format!("{what}{pattern}: {removed} {verdict}")
    }

    fn frozen(&self, leap_m: f64, times: usize) -> String {
        let leap = self.units.length(leap_m);
        if times > 1 {
            format!("the position froze {times} times, and leapt up to {leap} to catch up")
        } else {
            format!("the position froze{}, then leapt {leap} to catch up", self.lasting)
        }
    }

    fn standing(&self, spread_m: f64, clues: &[Clue]) -> String {
        let Self { removed, lasting, .. } = self;
        if self.cut.confidence >= SURE {
            let also = led_by(", ", named(clues, true));
            format!("stood still{lasting}: {removed} of drift, with no steady travel{also}")
        } else {
            let (across, but) =
                (self.units.length(2.0 * spread_m), led_by(", but ", named(clues, false)));
            format!("perhaps a stop: {removed} in a patch {across} across{lasting}{but}")
        }
    }

    fn tangle(&self, operation: Operation, times: usize) -> String {
        let what =
            if operation == Operation::Distill { "loops over itself" } else { "doubles back" };
        let how_often = if times > 1 { format!(" {times} times") } else { String::new() };
        format!("the track {what}{how_often} within a few metres: {} extra", self.removed)
    }

    fn elevation(&self, fault: Fault, climb_m: f64, descent_m: f64) -> String {
        let Self { units, lasting, .. } = self;
        let readings = words::count(self.cut.points.len(), "reading");
        let what = fault.words(*units, &readings, lasting);
        let (false_m, way) =
            if climb_m * 2.0 >= descent_m { (climb_m, "climb") } else { (descent_m, "descent") };
        format!("the elevation {what}: {} of false {way}", units.height(false_m))
    }

    fn chosen(&self, kind: CutKind) -> String {
        let Self { removed, points, end, .. } = self;
        match kind {
            CutKind::Trim => format!("you trimmed the {end}: {points}, {removed}"),
            CutKind::Manual if self.cut.via.is_empty() => format!("you cut {points}: {removed}"),
            CutKind::Manual => "you moved this point".into(),
            _ => format!("you accepted this {}: {points}, {removed}", kind.noun()),
        }
    }
}

/// Nothing, if there are no words.
fn led_by(lead: &str, words: Option<impl Display>) -> String {
    words.map(|words| format!("{lead}{words}")).unwrap_or_default()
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
