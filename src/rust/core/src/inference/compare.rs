//! Kimura's (1980) comparison of groups: one curve each, with some parameters shared.
//!
//! The groups have one frame, so that Schnute's `L1` and `L2` mean the same in all of them.

use super::joint::{Joint, Variance};
use crate::fit::{Constraint, Effort, Group, Model, Optimum, Precision, Problem, Quantity};
use crate::fit::{minimise, search};
use crate::likelihood::{Layout, error_named};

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
/// and `pooled` is their data as one.
pub fn compare(
    model: Model,
    mut groups: Vec<Group>,
    pooled: &Group,
    variance: Variance,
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
    let mut found: Vec<(usize, Vec<Quantity>, Option<Optimum>)> = Vec::new();
    // From most shared to least, so that each fit can start from those nested in it.
    for set in (0..1usize << free.len()).rev() {
        let shared: Vec<Quantity> =
            (0..free.len()).filter(|i| set >> i & 1 == 1).map(|i| free[i]).collect();
        let joint = Joint::new(&problems, &shared, variance);
        let all_at = |theta: &[f64]| joint.join(&vec![theta; groups.len()], &together);
        let each: Vec<&[f64]> = apart.iter().map(|own| own.theta.as_slice()).collect();
        let mut starts = vec![all_at(&together), joint.join(&each, &together)];
        if variance == Variance::Separate && shared.len() == free.len() {
            // A group can give up its own curve by taking a larger sigma, so each may prevail.
            starts.extend(each.iter().map(|theta| all_at(theta)));
        }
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
            .and_then(|best| best_of(&[regrouped(&joint, &groups, &best.theta), best.theta]));
        found.push((set, shared, best));
    }
    // With a derived term fixed, sharing all parameters but one shares that one too.
    let most = problems[0].free_in_curve();
    found.retain(|(_, shared, _)| shared.len() < most || shared.len() == free.len());
    found.sort_by_key(|(set, ..)| (set.count_ones(), std::cmp::Reverse(set.reverse_bits())));
    let (others, separate) = (groups.len() - 1, variance == Variance::Separate);
    let noise = problems[0].free() - most + if separate { others } else { 0 };
    let describe = |(_, shared, best): (usize, Vec<Quantity>, Option<Optimum>)| Hypothesis {
        free: groups.len() * most + noise - shared.len().min(most) * others,
        excess: if separate { excess(&problems, &apart, shared.len().min(most)) } else { 1.0 },
        shared: shared.iter().map(|&quantity| model.name(quantity)).collect(),
        log_lik: best.map_or(f64::NAN, |best| -best.misfit),
    };
    Some(found.into_iter().map(describe).collect())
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
