//! Ways to look at a draft that several models share.

pub(super) mod damage;
pub(super) mod gait;
pub(super) mod heights;
pub(super) mod recurrence;
pub(super) mod scales;
pub(super) mod sensors;
