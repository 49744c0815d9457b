//! What the readers share. Bytes are unpacked and decoded before a reader sees them, and what it
//! finds goes into a [`Builder`].

mod builder;
pub(super) mod encoding;
pub(super) mod fixes;
pub(super) mod foreign;
pub(super) mod limits;
mod oddity;
pub(super) mod readings;
pub(super) mod unpack;

pub(super) use builder::Builder;
pub use builder::Loaded;
pub(super) use oddity::Oddity;
