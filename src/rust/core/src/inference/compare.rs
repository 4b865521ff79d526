//! Kimura's (1980) comparison of groups: one curve each, with some parameters shared, or
//! with the curves made to meet at some x, as Francis' (1988) parameters allow.
//!
//! The groups have one frame, so that Schnute's `L1` and `L2` mean the same in all of them.

use super::joint::{Joint, Variance};
use crate::fit::{Constraint, Effort, Group, Model, Optimum, Precision, Problem, Quantity};
use crate::fit::{minimise, search};
use crate::likelihood::{Layout, error_named};
use nalgebra::DMatrix;

/// The best fit with one set of parameters shared.
pub struct Hypothesis {
    /// The shared parameters.
    pub shared: Vec<&'static str>,
    /// The number of estimated parameters other than one sigma.
    pub free: usize,
    /// The maximum log-likelihood; NaN if none was found.
    pub log_lik: f64,
    /// What to divide its likelihood-ratio statistic by, for that to be chi-square.
    pub excess: f64,
}

/// Every hypothesis, from nothing shared to everything. `groups` are in the frame of `model`,
/// and `pooled` is their data as one. If `at` has any sets of x, smallest first, the hypotheses
/// are instead that the curves meet at each set.
pub fn compare(
    model: Model,
    mut groups: Vec<Group>,
    pooled: &Group,
    variance: Variance,
    at: &[&[f64]],
) -> Option<Vec<Hypothesis>> {
    // The search favours the first group, so the data must decide which that is, not the labels.
    let rank = |group: &Group| {
        let data = group.classes(false, Layout::ByX);
        [-data.count, data.total_squares()]
    };
    groups.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
    let problems: Vec<Problem> = groups.iter().map(|group| group.problem(model)).collect();
    let apart: Vec<Optimum> =
        groups.iter().map(|group| group.optima(model).into_iter().next()).collect::<Option<_>>()?;
    // Series are pooled without their years, since the years of different groups overlap.
    let plain = model.error.info().start_from.and_then(error_named);
    let serial = model.error.info().layout == Layout::Series;
    let error = plain.filter(|_| serial).unwrap_or(model.error);
    let mut together = pooled.optima(Model { error, ..model }).into_iter().next()?.theta;
    together.resize(model.dimension(), 0.0);

    let free: Vec<Quantity> =
        (0..model.curve.size()).map(Quantity::Term).filter(|&q| !problems[0].fixes(q)).collect();
    let most = problems[0].free_in_curve();
    let meeting = |xs: &&[f64]| {
        let set: Vec<Quantity> = xs.iter().map(|&x| Quantity::At(x)).collect();
        let optima = apart.iter().map(|own| &own.theta).chain([&together]);
        let ties = optima.map(|theta| independent(&problems[0], &set, theta)).max().unwrap_or(0);
        // Curves that meet at as many points as they have parameters are one curve.
        if ties >= most || set.len() > most { (free.clone(), most) } else { (set, ties) }
    };
    let sets = if at.is_empty() { subsets(&free, most) } else { at.iter().map(meeting).collect() };
    let mut found: Vec<(Vec<Quantity>, usize, Option<Optimum>)> = Vec::new();
    // From most shared to least, so that each fit can start from those nested in it.
    for (shared, ties) in sets.into_iter().rev() {
        let joint = Joint::new(&problems, &shared, variance);
        let all_at = |theta: &[f64]| joint.join(&vec![theta; groups.len()], &together);
        let each: Vec<&[f64]> = apart.iter().map(|own| own.theta.as_slice()).collect();
        let mut starts = vec![all_at(&together), joint.join(&each, &together)];
        if variance == Variance::Separate && (shared == free || (ties > 0 && !at.is_empty())) {
            // A group can give up its own curve by taking a larger sigma, so each may prevail.
            starts.extend(each.iter().map(|theta| all_at(theta)));
        }
        let nested = found.iter().filter(|(other, ..)| {
            other.len() == shared.len() + 1 && shared.iter().all(|one| other.contains(one))
        });
        starts.extend(nested.filter_map(|(.., optimum)| Some(optimum.as_ref()?.theta.clone())));
        let best_of = |starts: &[Vec<f64>]| {
            let precision = Precision { steps: 500, ..Precision::FINE };
            starts
                .iter()
                .filter_map(|start| minimise(&joint, start, precision))
                .min_by(|a, b| a.misfit.total_cmp(&b.misfit))
        };
        let best = best_of(&starts)
            .and_then(|best| best_of(&[regrouped(&joint, &groups, &best.theta), best.theta]));
        found.push((shared, ties, best));
    }
    // With a derived term fixed, sharing all parameters but one shares that one too.
    found.retain(|(shared, ties, _)| *ties < most || *shared == free);
    let (others, separate) = (groups.len() - 1, variance == Variance::Separate);
    let noise = problems[0].free() - most + if separate { others } else { 0 };
    let describe = |(shared, ties, best): (Vec<Quantity>, usize, Option<Optimum>)| Hypothesis {
        free: groups.len() * most + noise - ties * others,
        excess: if separate { excess(&problems, &apart, ties) } else { 1.0 },
        shared: shared.iter().map(|&quantity| model.name(quantity)).collect(),
        log_lik: best.map_or(f64::NAN, |best| -best.misfit),
    };
    Some(found.into_iter().rev().map(describe).collect())
}

/// Every subset of `terms`, smallest first, with the number of ties that it makes.
fn subsets(terms: &[Quantity], most: usize) -> Vec<(Vec<Quantity>, usize)> {
    let mut sets: Vec<usize> = (0..1 << terms.len()).collect();
    sets.sort_by_key(|set| (set.count_ones(), std::cmp::Reverse(set.reverse_bits())));
    let members = |set: usize| (0..terms.len()).filter(move |i| set >> i & 1 == 1);
    let subset = |set| (members(set).map(|i| terms[i]).collect(), members(set).count().min(most));
    sets.into_iter().map(subset).collect()
}

/// How many of `set` can vary independently at `theta`, given what is fixed. Two points on the
/// flat of a hockey stick are one tie, and whole ages say nothing of a seasonal curve's swing.
fn independent(problem: &Problem, set: &[Quantity], theta: &[f64]) -> usize {
    let rank = |quantities: &[Quantity]| {
        let slopes: Vec<_> =
            quantities.iter().map(|&q| problem.model.link(q, theta).slope).collect();
        let finite = |i: usize, j: usize| Some(slopes[i][j]).filter(|cell| cell.is_finite());
        let size = problem.model.curve.size();
        let mut rows = DMatrix::from_fn(slopes.len(), size, |i, j| finite(i, j).unwrap_or(0.0));
        rows.row_iter_mut().for_each(|mut row| row /= row.amax().max(1e-6));
        if rows.is_empty() { 0 } else { rows.rank(1e-10) }
    };
    let fixed = problem.constraints.iter().filter(|constraint| constraint.is_fixed());
    let fixed: Vec<Quantity> = fixed.map(|constraint| constraint.quantity).collect();
    rank(&[&fixed, set].concat()).saturating_sub(rank(&fixed))
}

/// Bartlett's factor when each group has its own sigma. A group of `n` that bears `h` of the
/// test's degrees of freedom adds `h n / (n - p - 1 + h / 2)` to the mean of the statistic, and
/// the less precise a group is beside the others, the more it bears.
fn excess(problems: &[Problem], apart: &[Optimum], shared: usize) -> f64 {
    let precision = |(problem, own): (&Problem, &Optimum)| {
        let weight: f64 = problem.data.classes.iter().map(|class| class.weight).sum();
        weight * (-2.0 * problem.model.noise(&own.theta)[0]).exp() / problem.inflation()
    };
    let precisions: Vec<f64> = problems.iter().zip(apart).map(precision).collect();
    let total: f64 = precisions.iter().sum();
    let mean = problems.iter().zip(precisions).map(|(problem, precision)| {
        let borne = shared as f64 * (1.0 - precision / total);
        borne * problem.data.count / (problem.df() - 1.0 + 0.5 * borne).max(0.5)
    });
    mean.sum::<f64>() / (shared * (problems.len() - 1)) as f64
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
