//! A recording in memory: points, segments and what was measured at each point.

mod calendar;
mod chart;
mod laps;
mod motion;
mod origin;
mod parts;
mod point;
mod recording;
mod sample;
mod source;
mod space;
mod sport;
mod statistics;
pub(crate) mod time;
mod timeline;

pub(crate) use chart::Chart;
pub(crate) use laps::{Lap, LapKind, Period, Total, Totals};
pub(crate) use motion::KNOT_M_PER_S;
pub(crate) use parts::{Label, Line, Segment, Unplaced, Waypoint};
pub use point::{InvalidInput, Point};
pub use recording::Track;
pub(crate) use sample::{Field, Sample};
pub(crate) use source::{Markup, Recorded, Slot, Source, Span};
pub(crate) use space::{Position, Space, Unrolled};
pub(crate) use sport::Sport;
pub(crate) use statistics::{Statistics, climb_and_descent};
pub(crate) use timeline::{Moment, Timeline};
