//! What the fitting command sees of a proposal.

use super::clue::{Clue, Question};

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
