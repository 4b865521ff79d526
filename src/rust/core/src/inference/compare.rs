//! Kimura's (1980) comparison of groups: one curve each, with some parameters shared.
//!
//! The groups have one error distribution, as in a single `nls()` fit, and one frame, so that
//! Schnute's `L1` and `L2` mean the same in all of them.

use crate::curve::Coordinate;
use crate::fit::{Constraint, Quantity, Row, minimise, search};
use crate::fit::{Effort, Group, Model, Objective, Optimum, Precision, Problem, Quadratic};

/// The best fit with one set of parameters shared.
pub struct Hypothesis {
    /// The shared parameters.
    pub shared: Vec<&'static str>,
    /// The number of estimated parameters other than sigma.
    pub free: usize,
    /// The maximum log-likelihood; NaN if none was found.
    pub log_lik: f64,
}

/// Each group's curve coordinates in turn, then those of the error model.
struct Joint<'a> {
    groups: &'a [Problem<'a>],
    shared: &'a [Quantity],
    coordinates: Vec<Coordinate>,
}

impl Joint<'_> {
    fn size(&self) -> usize {
        self.groups[0].model.curve.size()
    }

    /// Where a group's coordinate stands among all.
    fn place(&self, group: usize, index: usize) -> usize {
        index + self.size() * if index < self.size() { group } else { self.groups.len() - 1 }
    }

    fn own(&self, group: usize, theta: &[f64]) -> Vec<f64> {
        (0..self.groups[0].model.dimension()).map(|i| theta[self.place(group, i)]).collect()
    }

    fn join(&self, each: &[&[f64]], noise_from: &[f64]) -> Vec<f64> {
        let curves = each.iter().flat_map(|theta| &theta[..self.size()]);
        curves.chain(&noise_from[self.size()..]).copied().collect()
    }

    fn spread_out(&self, group: usize, slope: &[f64], sign: f64, out: &mut [f64]) {
        (0..self.size()).for_each(|i| out[self.place(group, i)] += sign * slope[i]);
    }
}

impl Objective for Joint<'_> {
    fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }

    fn value(&self, theta: &mut [f64]) -> f64 {
        if self.groups.iter().all(Problem::is_gaussian) {
            let (mut squares, mut count) = (0.0, 0.0);
            for (g, group) in self.groups.iter().enumerate() {
                let (own, model) = (self.own(g, theta), &group.model);
                let sigma = group.with_values(&own, |mu| {
                    model.error.sigma(group.data, mu, model.noise(&own)[1])
                });
                squares += group.data.count * sigma * sigma;
                count += group.data.count;
            }
            let at = self.place(0, self.size());
            let [least, most] = self.coordinates[at].range;
            theta[at] = (0.5 * f64::ln(squares / count)).max(least).min(most);
        }
        self.groups
            .iter()
            .enumerate()
            .map(|(g, group)| group.misfit(&mut self.own(g, theta), false))
            .sum()
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        *out = Quadratic::zeros(theta.len());
        let mut local = Quadratic::zeros(self.groups[0].model.dimension());
        for (g, group) in self.groups.iter().enumerate() {
            group.expand(&self.own(g, theta), &mut local);
            for i in 0..local.gradient.len() {
                out.gradient[self.place(g, i)] += local.gradient[i];
                for j in 0..local.gradient.len() {
                    out.curvature[(self.place(g, i), self.place(g, j))] += local.curvature[(i, j)];
                }
            }
        }
    }

    fn linearise(&self, theta: &[f64], rows: &mut Vec<Row>) {
        rows.clear();
        let (model, first) = (&self.groups[0].model, self.own(0, theta));
        for (g, group) in self.groups.iter().enumerate() {
            let own = self.own(g, theta);
            // A bound on a shared parameter is met in all groups once it is met in the first.
            for bound in
                group.constraints.iter().filter(|c| g == 0 || !self.shared.contains(&c.quantity))
            {
                let (link, mut slope) = (model.link(bound.quantity, &own), vec![0.0; theta.len()]);
                self.spread_out(g, &link.slope, 1.0, &mut slope);
                rows.push(Row::new(link.value, &slope, bound.range));
            }
            for &quantity in self.shared.iter().filter(|_| g > 0) {
                let (link, theirs) = (model.link(quantity, &own), model.link(quantity, &first));
                let mut slope = vec![0.0; theta.len()];
                self.spread_out(g, &link.slope, 1.0, &mut slope);
                self.spread_out(0, &theirs.slope, -1.0, &mut slope);
                rows.push(Row::new(link.value - theirs.value, &slope, [0.0; 2]));
            }
        }
    }
}

/// Every hypothesis, from nothing shared to everything. `groups` are in the frame of `model`,
/// and `pooled` is their data as one.
pub fn compare(model: Model, groups: &[Group], pooled: &Group) -> Option<Vec<Hypothesis>> {
    let problems: Vec<Problem> = groups.iter().map(|group| group.problem(model)).collect();
    let apart: Vec<Optimum> =
        groups.iter().map(|group| group.optima(model).into_iter().next()).collect::<Option<_>>()?;
    // Series are pooled without their years, since the years of different groups overlap.
    let plain = model.error.info().start_from.and_then(crate::likelihood::error_named);
    let serial = model.error.info().layout == crate::likelihood::Layout::Series;
    let error = plain.filter(|_| serial).unwrap_or(model.error);
    let mut together = pooled.optima(Model { error, ..model }).into_iter().next()?.theta;
    together.resize(model.dimension(), 0.0);

    let size = model.curve.size();
    let free: Vec<Quantity> =
        (0..size).map(Quantity::Term).filter(|&q| !problems[0].fixes(q)).collect();
    let curves = problems.iter().flat_map(|problem| &problem.coordinates[..size]);
    let coordinates: Vec<Coordinate> =
        curves.chain(&problems[0].coordinates[size..]).copied().collect();
    let mut found: Vec<(usize, Vec<Quantity>, Option<Optimum>)> = Vec::new();
    // From most shared to least, so that each fit can start from those nested in it.
    for set in (0..1usize << free.len()).rev() {
        let shared: Vec<Quantity> =
            (0..free.len()).filter(|i| set >> i & 1 == 1).map(|i| free[i]).collect();
        let joint = Joint { groups: &problems, shared: &shared, coordinates: coordinates.clone() };
        let mut starts = vec![
            joint.join(&vec![together.as_slice(); groups.len()], &together),
            joint
                .join(&apart.iter().map(|own| own.theta.as_slice()).collect::<Vec<_>>(), &together),
        ];
        let nested = found
            .iter()
            .filter(|(other, ..)| other & set == set && (other ^ set).count_ones() == 1);
        starts.extend(nested.filter_map(|(.., optimum)| Some(optimum.as_ref()?.theta.clone())));
        let best_of = |starts: &[Vec<f64>]| {
            let precision = Precision { steps: 500, ..Precision::FINE };
            starts
                .iter()
                .filter_map(|start| minimise(&joint, start, precision))
                .min_by(|a, b| a.misfit.total_cmp(&b.misfit))
        };
        let best = best_of(&starts)
            .and_then(|best| best_of(&[regrouped(&joint, groups, &best.theta), best.theta]));
        found.push((set, shared, best));
    }
    // With a derived term fixed, sharing all parameters but one shares that one too.
    let most = problems[0].free_in_curve();
    found.retain(|(_, shared, _)| shared.len() < most || shared.len() == free.len());
    found.sort_by_key(|(set, ..)| (set.count_ones(), std::cmp::Reverse(set.reverse_bits())));
    let extra = problems[0].free() - problems[0].free_in_curve();
    let describe = |(_, shared, best): (usize, Vec<Quantity>, Option<Optimum>)| Hypothesis {
        free: groups.len() * most + extra - shared.len().min(most) * (groups.len() - 1),
        shared: shared.iter().map(|&quantity| model.name(quantity)).collect(),
        log_lik: best.map_or(f64::NAN, |best| -best.misfit),
    };
    Some(found.into_iter().map(describe).collect())
}

/// Each group's global optimum given the shared values in `theta`, as another start.
fn regrouped(joint: &Joint, groups: &[Group], theta: &[f64]) -> Vec<f64> {
    let first = joint.own(0, theta);
    let each: Vec<Vec<f64>> = (0..groups.len())
        .map(|g| {
            let (problem, own) = (&joint.groups[g], joint.own(g, theta));
            let held = joint.shared.iter().fold(problem.clone(), |held, &quantity| {
                held.with(Constraint::fixing(quantity, problem.model.link(quantity, &first).value))
            });
            let found = search(
                &held,
                groups[g].pilot(problem.data.logs),
                std::slice::from_ref(&own),
                Effort::Quick,
            );
            found.into_iter().next().map_or(own, |best| best.theta)
        })
        .collect();
    joint.join(&each.iter().map(Vec::as_slice).collect::<Vec<_>>(), &first)
}
