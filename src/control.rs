//! Cancelling and watching work that runs on another thread.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// A few milliseconds of the slowest loop.
const STEPS_BETWEEN_CHECKS: usize = 4096;

/// Shared between long work and whoever waits for it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: AtomicBool,
    progress_bits: AtomicU32,
}

/// The work stopped early because [`Control::cancel`] was called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
#[non_exhaustive]
pub struct Cancelled;

impl Control {
    /// Asks the work to stop as soon as it can.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn progress(&self) -> f32 {
        f32::from_bits(self.progress_bits.load(Relaxed))
    }

    pub(crate) fn report(&self, done: usize, total: usize) {
        let share = done as f32 / total.max(1) as f32;
        self.progress_bits.store(share.to_bits(), Relaxed);
    }

    /// For each step of a long loop: now and then it reports progress, and stops if asked to.
    #[inline]
    pub(crate) fn pass(&self, step: usize, steps: usize) -> Result<(), Cancelled> {
        if !step.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            return Ok(());
        }
        self.report(step, steps);
        self.check()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}
