//! Repairs for the stretches that the best chain leaves out: dropouts, spikes, pits and false starts.

use std::ops::Range;

use super::profile::Profile;
use super::stretches::Pieces;
use super::{chain, leaps};
use crate::clean::body::{LONG_GAP_S, PASSING_FAULT_S};
use crate::clean::cut::Fault;

pub(super) fn repair(profile: &mut Profile) {
    let leaps = leaps::find(profile);
    if leaps.is_empty() {
        return;
    }
    let pieces = Pieces::between(&leaps, profile);
    let mut repairs: Vec<Repair> = Vec::new();
    for (run, confidence) in chain::false_stretches(&pieces) {
        // Two ramps may have claimed the same heights.
        let run = run.start.max(repairs.last().map_or(0, |last| last.run.end + 1))..run.end;
        if run.is_empty() {
            continue;
        }
        let next = Repair::of(profile, run, confidence);
        if !repairs.last_mut().is_some_and(|last| last.takes_in(&next, profile)) {
            repairs.push(next);
        }
    }
    for Repair { fault, confidence, run, new } in repairs {
        profile.propose(fault, confidence, run, &new);
    }
    profile.close_up();
}

struct Repair {
    fault: Fault,
    confidence: f64,
    run: Range<usize>,
    new: Vec<f64>,
}

impl Repair {
    fn of(profile: &Profile, run: Range<usize>, confidence: f64) -> Self {
        let mut new = profile.bridged(&run);
        let by_m = profile.largest_change_m(&run, &new);
        let is_off = |&at: &usize| (new[at - run.start] - profile.metres(at)).abs() > by_m / 2.0;
        let fault = match run.clone().filter(is_off).find(|&at| profile.is_stand_in(at)) {
            Some(at) => Fault::Dropout { value_m: profile.metres(at) },
            None if run.start == 0 => Fault::FalseStart { by_m },
            None => Fault::Outliers { by_m },
        };
        let is_at_end = run.start == 0 || run.end == profile.len();
        if is_at_end && run.len() > profile.steps_in(LONG_GAP_S).max(2) {
            // Nothing says what the height was so far from the last good reading.
            new.fill(f64::NAN);
        }
        Self { fault, confidence, run, new }
    }

    /// Outliers that follow each other closely are listed as one repair, if both are made.
    fn takes_in(&mut self, next: &Self, profile: &Profile) -> bool {
        let (Fault::Outliers { by_m }, Fault::Outliers { by_m: next_m }) = (self.fault, next.fault)
        else {
            return false;
        };
        let confidence = self.confidence.min(next.confidence);
        let is_close = profile.seconds(self.run.end, next.run.start) <= PASSING_FAULT_S;
        if !is_close || !profile.makes(confidence) {
            return false;
        }
        self.new.extend((self.run.end..next.run.start).map(|at| profile.metres(at)));
        self.new.extend(&next.new);
        self.fault = Fault::Outliers { by_m: by_m.max(next_m) };
        (self.run.end, self.confidence) = (next.run.end, confidence);
        true
    }
}
