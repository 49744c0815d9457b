//! The window, in layers that each use only those before them: `model`, `derived`, `map`, `view`.
//! `App` owns them all (`state`), draws the view (`frame`), and carries out the commands that the
//! view returns (`apply`).

mod apply;
mod derived;
mod frame;
#[cfg(feature = "bench")]
mod headless;
mod launch;
mod map;
mod model;
mod state;
mod view;

#[cfg(feature = "bench")]
pub use headless::Headless;
pub(crate) use launch::open_window;

#[cfg(test)]
mod tests;
