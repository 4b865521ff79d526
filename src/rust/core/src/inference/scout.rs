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
        if side == 0 && target == Target::Msy {
            // The walk in the yield can stall just short of none, and that in alpha goes on past it.
            let alpha = Quantity { measure: Measure::Term(0), ..self.quantity };
            self.learn(fit, alpha, &[0], critical);
        }
        if side == 0 && matches!(target, Target::Smsy | Target::Umsy | Target::Sgen | Target::Seq) {
            let measure = Measure::Target { target: Target::Msy, mean };
            let mut gain = Profile::above(fit, Quantity { measure, ..self.quantity }, self.least);
            if gain.limit(0, critical) == 0.0 {
                self.at_infinity[0] = gain.at_infinity[0].min(inside.sqrt());
                return;
            }
            self.adopt(gain.nodes);
        }
        if std::mem::replace(&mut self.scouted, true) {
            return;
        }
        let coordinate = |index| Quantity::from(Measure::Coordinate(index)).at(Place::Centre);
        let shapes = 1..fit.problem.model.curve.size();
        for index in shapes.clone() {
            self.learn(fit, coordinate(index), &[0, 1], inside);
            let ends = fit.problem.coordinates[index].range;
            for extreme in fit.extremes().iter().filter(|own| ends.contains(&own.theta[index])) {
                if 2.0 * (extreme.misfit - self.least) < inside {
                    let edge = fit.problem.holding(index, extreme.theta[index]);
                    let edge = Fit::new(edge, vec![extreme.clone()]);
                    for other in (0..shapes.end).filter(|&other| other != index) {
                        self.learn(&edge, coordinate(other), &[0, 1], inside);
                    }
                }
            }
        }
    }

    /// Keeps the curves on the way to the limits of another quantity.
    fn learn(&mut self, fit: &Fit, quantity: Quantity, sides: &[usize], critical: f64) {
        let mut other = Profile::above(fit, quantity, self.least);
        for &side in sides {
            other.limit(side, critical);
        }
        self.adopt(other.nodes);
    }

    fn adopt(&mut self, nodes: Vec<Node>) {
        for Node { root, theta, .. } in nodes {
            self.keep_at(root, theta);
        }
    }
}
