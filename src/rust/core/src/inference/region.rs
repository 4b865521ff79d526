//! Joint confidence regions, cut into slices: at each value of the first quantity, the profile
//! limits of the second. A thin, curved or open region keeps its shape.

use super::Profile;
use crate::likelihood::Quantity;
use crate::numeric::spaced;
use crate::search::{Constraint, Fit};
use std::f64::consts::PI;

/// A point on the edge of a region.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    /// The two quantities, as reported.
    pub values: [f64; 2],
    /// Whether the region goes on beyond this point, which only marks where the drawing stops.
    pub open: bool,
}

/// The outline, once around, of the region where the deviance is under `critical`.
pub fn region(
    fit: &Fit,
    [first, second]: [Quantity; 2],
    critical: f64,
    slices: usize,
) -> Vec<Outline> {
    let mut across = Profile::new(fit, first);
    let ([from, to], open) = across.window(critical);
    let (scale, other) = (across.scale(), fit.problem.model.scale(second));
    let (window, _) = Profile::new(fit, second).window(critical);
    let mut edges: [Vec<Outline>; 2] = Default::default();
    for (index, angle) in spaced(0.0, PI, slices).enumerate() {
        // Slices crowd towards the ends, where the outline turns fastest.
        let link = from + (to - from) * 0.5 * (1.0 - angle.cos());
        let Some((deviance, theta)) = across.at(link) else { continue };
        let problem = fit.problem.with(Constraint::fixing(first, link));
        let middle = fit.problem.model.value(second, &theta).value;
        let slice = Fit::restore(problem, &theta);
        let mut along = Profile::above(&slice, second, fit.best().misfit).hasty();
        let cut = (index == 0 && open[0]) || (index == slices - 1 && open[1]);
        for (side, edge) in edges.iter_mut().enumerate().filter(|_| deviance < critical + 1e-3) {
            let limit =
                if deviance < critical - 1e-4 { along.limit(side, critical) } else { middle };
            let endless = !other.to_link(limit).is_finite();
            let value = if endless {
                other.to_value(window[usize::from(other.to_link(limit) > 0.0)])
            } else {
                limit
            };
            edge.push(Outline { values: [scale.to_value(link), value], open: cut || endless });
        }
    }
    let [lower, upper] = edges;
    let start = lower.first().copied();
    lower.into_iter().chain(upper.into_iter().rev()).chain(start).collect()
}
