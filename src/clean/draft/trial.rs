//! Lets the fitting command see each proposal, and judge it in place of the built-in weights.

use super::change::{Corner, Proposal};
use super::state::Draft;
use crate::clean::judge::{Clue, Question};

/// A proposed change, with all that is needed to tell whether it is right.
pub struct Trial<'a> {
    /// What is asked.
    pub question: Question,
    /// What was measured.
    pub clues: &'a [Clue],
    /// The line as it stands, each position with the number of its point.
    pub old_line: Vec<(usize, [f64; 2])>,
    /// What would replace it.
    pub new_line: Vec<[f64; 2]>,
}

/// Gives the confidence in a proposed change.
pub type Examiner<'a> = &'a (dyn Fn(&Trial) -> f64 + Sync);

impl<'a> Draft<'a> {
    pub(crate) fn examined_by(self, examiner: Examiner<'a>) -> Self {
        Self { examiner: Some(examiner), ..self }
    }

    pub(super) fn examined(&self, proposal: &Proposal) -> Option<f64> {
        Some(self.examiner?(&self.trial(proposal)))
    }

    fn trial<'b>(&self, proposal: &'b Proposal) -> Trial<'b> {
        let (around, fixes) = (self.around(&proposal.fixes), &proposal.fixes);
        let place = |corner: &Corner| match *corner {
            Corner::Fix(at, xy) => self.position(&self.fixes[at].moved_to(xy)),
            Corner::Crossing(position) => position,
        };
        let neighbour = |at: Option<usize>| Some(self.position(self.fixes.get(at?)?));
        let (before, after) = (neighbour(fixes.start.checked_sub(1)), neighbour(Some(fixes.end)));
        Trial {
            question: proposal.question,
            clues: &proposal.clues,
            old_line: around.iter().map(|fix| (fix.index(), self.position(fix))).collect(),
            new_line: before
                .into_iter()
                .chain(proposal.line.iter().map(place))
                .chain(after)
                .collect(),
        }
    }
}
