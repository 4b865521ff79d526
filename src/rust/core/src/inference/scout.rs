//! A reference point rises and falls along the ridges of a curve, and jumps to zero where the yield
//! ends. So its furthest values can lie where no walk from the optimum goes.

use super::Profile;
use super::profile::Node;
use crate::likelihood::{Measure, Place, Quantity, Target};
use crate::search::Fit;

impl Profile<'_> {
    /// Learns of curves within the cut-off from other walks, if the quantity is a reference point.
    pub(super) fn scout(&mut self, side: usize, critical: f64) {
        let Measure::Target { target, mean } = self.quantity.measure else { return };
        let (fit, inside) = (self.fit, 0.98 * critical);
        if side == 0 && matches!(target, Target::Smsy | Target::Umsy | Target::Sgen | Target::Seq) {
            let measure = Measure::Target { target: Target::Msy, mean };
            let mut gain = Profile::above(fit, Quantity { measure, ..self.quantity }, self.least);
            if gain.limit(0, critical) == 0.0 {
                self.at_infinity[0] = gain.at_infinity[0].min(inside.sqrt());
                return;
            }
        }
        for index in 1..fit.problem.model.curve.size() {
            if !self.scouted {
                let coordinate = Quantity::from(Measure::Coordinate(index)).at(Place::Centre);
                self.learn(Profile::above(fit, coordinate, self.least), &[0, 1], inside);
            }
            let ends = fit.problem.coordinates[index].range;
            for extreme in fit.extremes().iter().filter(|own| ends.contains(&own.theta[index])) {
                if 2.0 * (extreme.misfit - self.least) < inside {
                    let edge = fit.problem.holding(index, extreme.theta[index]);
                    let edge = Fit::new(edge, vec![extreme.clone()]);
                    let along = Profile::above(&edge, self.quantity, self.least).hasty();
                    self.learn(along, &[side], inside);
                }
            }
        }
        self.scouted = true;
    }

    fn learn(&mut self, mut other: Profile, sides: &[usize], critical: f64) {
        for &side in sides {
            other.limit(side, critical);
        }
        for Node { root, theta, .. } in other.nodes {
            self.keep_at(root, theta);
        }
    }
}
