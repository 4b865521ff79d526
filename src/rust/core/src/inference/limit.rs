//! The limits of a profile interval: where to start looking, and what to report.

use super::Profile;
use super::profile::Node;
use crate::curve::Link;
use crate::likelihood::Measure;
use crate::search::{Constraint, Effort, LN_LARGEST, Limits, search};

impl Profile<'_> {
    /// What to report when the deviance stays under the cut-off as far as `link`.
    pub(super) fn open_end(&self, side: usize, link: f64) -> f64 {
        let bound = self.fit.problem.range(self.quantity)[side];
        let own = self.fit.problem.likelihood.coordinate_of(self.quantity);
        let own_edge = own.is_some_and(|i| self.fit.problem.coordinates[i].edges[side].is_some());
        if bound.abs() != LN_LARGEST && (link - bound).abs() < 1e-8 && !own_edge {
            return self.scale.to_value(bound);
        }
        match self.scale.link {
            Link::Age if link.abs() < 1e-5 => self.scale.centre,
            Link::Age if link.abs() < 2.5 => self.scale.to_value(link),
            Link::Phase => self.scale.to_value(self.reach(side)),
            _ => self.scale.domain[side],
        }
    }

    /// What to report when the deviance reaches the cut-off at `link`, on the curve `theta`. If
    /// that curve is a limiting shape in which the quantity diverges, it is only the end of the
    /// search that holds the quantity back, and the side is open.
    pub(super) fn crossing(&self, side: usize, link: f64, theta: &[f64]) -> f64 {
        let (problem, scale) = (&self.fit.problem, self.scale);
        let limits = Limits::of(problem, theta);
        let outward = [-1.0, 1.0][side];
        let far = match scale.link {
            Link::Log => outward * (link - scale.centre) > 8.0 * scale.spread.max(1.5),
            Link::Linear | Link::Age | Link::Effect => outward * link > 8.0,
            _ => false,
        };
        let declared =
            limits.declared(problem.model.name(self.quantity)) == Some(scale.domain[side]);
        if declared || (far && !limits.edges.is_empty()) {
            return self.open_end(side, self.reach(side));
        }
        scale.to_value(link)
    }

    /// Whether the curve `theta` touches a user's bound on another term, which can be what
    /// ends this one's range.
    pub(super) fn meets_bound(&self, theta: &[f64]) -> bool {
        let problem = &self.fit.problem;
        let mut others =
            problem.constraints.iter().filter(|c| c.quantity != self.quantity && !c.is_fixed());
        others.any(|Constraint { quantity, range }| {
            let link = problem.link(*quantity, theta).value;
            range.iter().any(|end| end.abs() != LN_LARGEST && (end - link).abs() < 1e-3)
        })
    }

    /// When the quantity does not exist at the optimum, looks for good curves where it does.
    fn probe(&mut self) {
        let offsets: &[f64] = match self.scale.link {
            Link::Log | Link::Logit => &[0.0, 0.3, 1.0, 3.0, 8.0, 25.0, -1.0, -3.0, -7.0, -25.0],
            _ => &[-0.02, -0.15, -0.6, -2.0, -6.0, 0.5, 1.0, 2.0],
        };
        let origin = if self.scale.link == Link::Log { self.scale.centre } else { 0.0 };
        for offset in offsets {
            let link = (origin + offset).max(self.reach(0)).min(self.reach(1));
            self.survey(link, None, Effort::Quick);
        }
    }

    /// Looks for good curves on which the quantity is at the end of its domain. It can jump
    /// there, or get there within rounding error of a parameter, where no walk could follow.
    fn probe_infinity(&mut self, side: usize) {
        let (problem, model) = (&self.fit.problem, &self.fit.problem.model);
        let region = match (self.quantity.measure, side) {
            (Measure::Term(index), 1) => {
                model.curve.info().terms[index].infinite_where.and_then(|(name, range)| {
                    let quantity = model.term(name)?.at(self.quantity.place);
                    Some(Constraint {
                        quantity,
                        range: range.map(|end| model.scale(quantity).to_link(end)),
                    })
                })
            }
            (Measure::Birth, 0) if self.scale.link == Link::Log && model.frame.first > 0.0 => {
                Some(Constraint {
                    quantity: self.quantity,
                    range: [f64::NEG_INFINITY, -LN_LARGEST],
                })
            }
            _ => None,
        };
        let hints: Vec<Vec<f64>> =
            self.fit.basins.iter().map(|basin| basin.theta.clone()).collect();
        let found = region.map(|region| search(&problem.with(region), &hints, Effort::Quick));
        found.into_iter().flatten().for_each(|optimum| drop(self.keep(optimum)));
    }

    /// The lower (`side` 0) or upper (1) limit at which the deviance is `critical`, as reported.
    pub fn limit(&mut self, side: usize, critical: f64) -> f64 {
        let (limit, sign) = (self.find_limit(side, critical), [-1.0, 1.0][side]);
        let (problem, quantity) = (&self.fit.problem, self.quantity);
        let bounded = self.scale.to_value(problem.range(quantity)[side]) == limit;
        let endless = problem.model.is_ceiling(quantity) || sign * limit > 0.0;
        if endless && !bounded { problem.model.within_horizon(quantity, limit) } else { limit }
    }

    fn find_limit(&mut self, side: usize, critical: f64) -> f64 {
        let (sign, target) = ([-1.0, 1.0][side], critical.sqrt());
        let (problem, theta) = (&self.fit.problem, &self.fit.best().theta);
        let (estimate, _) = Limits::of(problem, theta).report(problem, theta, self.quantity);
        // Fixing other terms can leave this one no freedom, as t0 = 0 does L0.
        let tied = self.spread < 1e-9
            && problem.free_in_curve() < problem.model.curve.size()
            && Limits::of(problem, theta).edges.is_empty();
        if problem.fixes(self.quantity) || tied || estimate == self.scale.domain[side] {
            return estimate;
        }

        if self.checked {
            let fit = self.fit;
            fit.extremes().iter().for_each(|extreme| drop(self.keep(extreme.clone())));
            self.probe_infinity(side);
            self.scout(side, critical);
        }
        if self.at_infinity[side] < target {
            return self.scale.domain[side];
        }
        let within = |node: &&Node| node.root < target;
        if !self.nodes.iter().any(|node| within(&node) && node.link.abs() < LN_LARGEST) {
            self.probe();
        }
        let outermost =
            self.nodes.iter().filter(within).filter(|node| sign * node.link > -LN_LARGEST - 1.0);
        let Some(start) = outermost.max_by(|a, b| (sign * a.link).total_cmp(&(sign * b.link)))
        else {
            return self.limit_from_afar(side, target, estimate);
        };
        // A time of year is reported within the year, and its limits around it.
        let turns = if self.scale.link == Link::Phase { estimate - self.centre } else { 0.0 };
        self.walk(side, target, start.clone()) + if turns.is_finite() { turns } else { 0.0 }
    }

    /// The limit when no finite value is known to be inside: the estimate is infinite or absent.
    fn limit_from_afar(&mut self, side: usize, target: f64, estimate: f64) -> f64 {
        if estimate.is_nan() {
            return self.scale.domain[side];
        }
        let far = self.reach(1 - side);
        let best = Node { link: self.centre, root: 0.0, theta: self.fit.best().theta.clone() };
        match self.survey(far, Some(&best), self.effort()) {
            Some(node) if node.root < target => self.walk(side, target, node),
            _ => estimate,
        }
    }
}
