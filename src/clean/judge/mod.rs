//! From what a model measured to the confidence in its change.
//!
//! Each [clue](Clue) adds log-odds that depend on its value alone, as in a logistic regression.
//! The [weights](Weights) are fitted by `cargo xtask fit`, and kept in `weights.tsv`.

mod clue;
#[cfg(feature = "fit")]
mod trial;
mod verdict;
mod weights;

#[cfg(feature = "fit")]
pub use clue::Trend;
pub use clue::{Clue, Question};
#[cfg(feature = "fit")]
pub use trial::{Examiner, Trial};
pub(crate) use verdict::{Finding, Verdict};
#[cfg(feature = "fit")]
pub use weights::Weights;
