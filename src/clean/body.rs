//! What bodies and receivers do. The models share these facts, and add few of their own.

/// Slower than this is more often drift or waiting than travel.
pub(super) const STANDING_M_PER_S: f64 = 0.6;
pub(super) const WALKING_M_PER_S: f64 = 1.3;
/// Anybody can break into this for a moment. Nobody on foot reaches twice as much.
pub(super) const SPRINT_M_PER_S: f64 = 6.0;
/// How hard a body speeds up, brakes or turns, over a second or more.
pub(super) const ACCELERATION_M_PER_S2: f64 = 2.5;
/// The mean sine of the turns from which a body is circling. Noise turns left as often as right.
pub(super) const CIRCLING_TURN: f64 = 0.35;
/// An airliner with the wind behind it.
pub(super) const FASTEST_M_PER_S: f64 = 350.0;

/// A good fix is off by about this much, so a smaller shape or gain means nothing.
pub(super) const GOOD_FIX_M: f64 = 3.0;
/// A poor one is off by up to this much, and is still a fix of the right place.
pub(super) const POOR_FIX_M: f64 = 40.0;
/// A receiver settles, and a reflection passes, within this time.
pub(super) const PASSING_FAULT_S: f64 = 30.0;
/// Without a signal for this long, a receiver gives up guessing, and anything may have happened.
pub(super) const LONG_GAP_S: f64 = 300.0;
/// With this much time between fixes, a body can turn round unseen.
pub(super) const SPARSE_S: f64 = 8.0;
