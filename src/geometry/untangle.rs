//! Distill and shortcut together.

use super::distill::distill_vertices;
use super::point::checked;
use super::{Error, Point, Shortcutter, Vertex, check_alpha, check_epsilon};
use crate::control::Control;

/// A curve with the same ends that is simple and has no α-detour.
///
/// A shortcut can cross the curve, and a new crossing point can start a detour, so
/// [`distill`](super::distill()) and [`shortcut`](super::shortcut()) alternate until both hold.
/// Every round removes a vertex, which bounds the rounds by n; two or three are usual.
///
/// ```
/// use trackstill::geometry::{is_simple, untangle};
/// let curve = [[0.0, 0.0], [9.0, 0.0], [9.0, 1.0], [8.0, 1.0], [8.5, -0.5], [20.0, -0.5]];
/// let result: Vec<_> = untangle(&curve, 2.0, 0.1)?.iter().map(|v| v.position).collect();
/// assert!(result.len() < curve.len() && is_simple(&result)?);
/// # Ok::<(), trackstill::geometry::Error>(())
/// ```
pub fn untangle(curve: &[impl Point<2>], alpha: f64, epsilon: f64) -> Result<Vec<Vertex>, Error> {
    check_alpha(alpha)?;
    check_epsilon(epsilon)?;
    let both = Operations { distill: true, shortcut: true, alpha, epsilon };
    Ok(both.apply(Vertex::numbered(&checked(curve)?), |position| position, &Control::default()))
}

/// Which of the paper's two operations to run, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Operations {
    pub distill: bool,
    pub shortcut: bool,
    pub alpha: f64,
    pub epsilon: f64,
}

impl Operations {
    /// Crossings are found on the positions, and lengths measured on what `embed` makes of them,
    /// so the positions may be a distorted chart. Meaningless once `control` is cancelled.
    pub(crate) fn apply<const D: usize>(
        self,
        mut curve: Vec<Vertex>,
        embed: impl Fn([f64; 2]) -> [f64; D],
        control: &Control,
    ) -> Vec<Vertex> {
        if self.distill {
            curve = distill_vertices(curve, control);
        }
        self.resume(curve, embed, control)
    }

    /// [`apply`](Self::apply) to a curve that has had its first distilling, if that is asked for.
    pub(crate) fn resume<const D: usize>(
        self,
        mut curve: Vec<Vertex>,
        embed: impl Fn([f64; 2]) -> [f64; D],
        control: &Control,
    ) -> Vec<Vertex> {
        let Self { alpha, epsilon, .. } = self;
        while self.shortcut && !control.is_cancelled() {
            let embedded: Vec<_> = curve.iter().map(|vertex| embed(vertex.position)).collect();
            let kept =
                Shortcutter { curve: &embedded, alpha, epsilon, reach: None, control }.kept();
            if kept.len() == curve.len() {
                break;
            }
            curve = kept.iter().map(|&index| curve[index]).collect();
            if self.distill {
                curve = distill_vertices(curve, control);
            }
            if curve.len() == kept.len() {
                break;
            }
        }
        curve
    }
}
