//! Lets the fitting command see each proposal, and judge it in place of the built-in weights.

use super::change::{Corner, Proposal};
use super::state::Draft;
use crate::clean::judge::{Examiner, Trial};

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
