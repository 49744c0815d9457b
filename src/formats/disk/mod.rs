//! The file system: reading a file whole, writing one safely, and naming them.

pub(super) mod atomic;
mod behind;
pub(super) mod bytes;
pub(super) mod interrupt;
pub(super) mod names;
