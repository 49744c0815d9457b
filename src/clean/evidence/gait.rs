//! How a stretch speeds up and turns. Bodies do that differently from noise.

use crate::clean::draft::Fix;
use crate::clean::math::numbers::sample;
use crate::clean::math::vector::{Vector, cross, direction, dot, length, minus, scaled};

/// Over a shorter time, a velocity shows only how the positions were rounded.
pub(crate) const SHORTEST_STEP_S: f64 = 0.8;

/// Three steps in a row.
struct Steps {
    headings: [Vector; 3],
    m_per_s: [f64; 3],
}

impl Steps {
    /// The speed that is kept up through all three, which one stray fix cannot raise.
    fn least_m_per_s(&self) -> f64 {
        self.m_per_s.into_iter().fold(f64::MAX, f64::min)
    }
}

/// A sample of a stretch's steps.
pub(crate) struct Gait(Vec<Steps>);

impl Gait {
    /// With steps that take at least `step_s`.
    pub(crate) fn of(fixes: &[Fix], step_s: f64) -> Self {
        let step_from = |from: &mut usize| {
            let start = &fixes[*from];
            let is_apart = |to: &usize| fixes[*to].clock_s - start.clock_s >= step_s;
            *from = (*from + 1..fixes.len()).find(is_apart)?;
            let end = &fixes[*from];
            Some(scaled(minus(end.xy, start.xy), (end.clock_s - start.clock_s).recip()))
        };
        let three_steps = |mut at: usize| {
            let velocities = [step_from(&mut at)?, step_from(&mut at)?, step_from(&mut at)?];
            Some(Steps { headings: velocities.map(direction), m_per_s: velocities.map(length) })
        };
        Self(sample(0..fixes.len()).filter_map(three_steps).collect())
    }

    /// A mean in which each metre counts the same, so that rests do not hide the movement between
    /// them. It is 0 without steps.
    fn mean_by_length(&self, measure: impl Fn(&Steps) -> f64) -> f64 {
        let total: f64 = self.0.iter().map(Steps::least_m_per_s).sum();
        let weighted: f64 = self.0.iter().map(|steps| steps.least_m_per_s() * measure(steps)).sum();
        weighted / total.max(f64::MIN_POSITIVE)
    }

    pub(crate) fn m_per_s(&self) -> f64 {
        self.mean_by_length(Steps::least_m_per_s)
    }

    /// By what share the speed jolts from step to step. A body keeps its speed through a bend.
    pub(crate) fn unevenness(&self) -> f64 {
        self.mean_by_length(|&Steps { m_per_s: [a, b, c], .. }| {
            (a - 2.0 * b + c).abs() / (a + b + c).max(f64::MIN_POSITIVE)
        })
    }

    /// Near 1 if each turn is like the one before, and 0 if turns are random. Unlike the mean turn,
    /// it also sees circles to the left and to the right in one stretch.
    pub(crate) fn circling(&self) -> f64 {
        let turns = |&Steps { headings: [a, b, c], .. }: &Steps| cross(a, b) * cross(b, c);
        let standard_error = (4.0 * self.0.len() as f64).sqrt().recip();
        (self.mean_by_length(turns) - standard_error).max(0.0)
    }

    /// The mean cosine of the turns: 1 for a straight line, and below 0 for pure jitter.
    pub(crate) fn straightness(&self) -> f64 {
        self.mean_by_length(|steps| dot(steps.headings[0], steps.headings[1]))
    }

    /// How much of the way is covered at speeds above the usual: 1 for a steady pace, and more for
    /// sprints between rests.
    pub(crate) fn burstiness(&self) -> f64 {
        let speed = |steps: &Steps| steps.m_per_s.iter().sum::<f64>();
        let total: f64 = self.0.iter().map(speed).sum();
        self.mean_by_length(speed) * self.0.len() as f64 / total.max(f64::MIN_POSITIVE)
    }
}
