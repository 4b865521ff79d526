//! Kimura's (1980) comparison of groups: one curve each, with some parameters shared, or
//! with the curves made to meet at some x, as Francis' (1988) parameters allow.
//!
//! The groups have one frame, so that Schnute's `L1` and `L2` mean the same in all of them.

use super::ties::{independent, subsets, tied};
use crate::likelihood::{Layout, Measure, Model, Quantity, Sum, kind_named};
use crate::search::{Effort, Group, Optimum, Precision, Problem, minimise, search};
use std::rc::Rc;

/// Whether the groups scatter alike about their curves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variance {
    /// One sigma for all.
    Common,
    /// A sigma for each.
    Separate,
}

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
    model: Model<'static>,
    mut groups: Vec<Group>,
    pooled: &Group,
    variance: Variance,
    at: &[&[f64]],
) -> Option<Vec<Hypothesis>> {
    // The search favours the first group, so the data must decide which that is, not the labels.
    let rank =
        |group: &Group| [-group.data.by_x(false).count, group.data.by_x(false).total_squares()];
    groups.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
    let problems: Vec<Problem> = groups.iter().map(|group| group.problem(model)).collect();
    let apart: Vec<Optimum> =
        groups.iter().map(|group| group.basins(model).into_iter().next()).collect::<Option<_>>()?;
    let together = as_one(model, pooled)?;
    let separate = variance == Variance::Separate && model.kind.error().is_some();
    let parts = problems.iter().map(|problem| Rc::clone(&problem.likelihood)).collect();
    // Groups of tags share nothing but the curve: their ages at release are no part of growth.
    let tagged = model.kind.tags().is_some();
    let block = if tagged { model.dimension() } else { model.curve.size() + usize::from(separate) };
    let sum = Rc::new(Sum::new(parts, block));

    let free: Vec<Quantity> = model.curve_parameters().filter(|&q| !problems[0].fixes(q)).collect();
    let most = problems[0].free_in_curve();
    let meeting = |xs: &&[f64]| {
        let set: Vec<Quantity> = xs.iter().map(|&x| Measure::At(x).into()).collect();
        let optima = apart.iter().map(|own| &own.theta).chain([&together]);
        let ties = optima.map(|theta| independent(&problems[0], &set, theta)).max().unwrap_or(0);
        // Curves that meet at as many points as they have parameters are one curve.
        if ties >= most || set.len() > most { (free.clone(), most) } else { (set, ties) }
    };
    let sets = if at.is_empty() { subsets(&free, most) } else { at.iter().map(meeting).collect() };
    let mut found: Vec<(Vec<Quantity>, usize, Option<Optimum>)> = Vec::new();
    // From most shared to least, so that each fit can start from those nested in it.
    for (shared, ties) in sets.into_iter().rev() {
        let joint = tied(&sum, &problems, &shared);
        let all_at = |theta: &[f64]| sum.join(&vec![theta; groups.len()], &together);
        let each: Vec<&[f64]> = apart.iter().map(|own| own.theta.as_slice()).collect();
        let mut starts = vec![all_at(&together), sum.join(&each, &together)];
        if (separate || tagged) && (shared == free || (ties > 0 && !at.is_empty())) {
            // A group can give up its own curve by taking a larger sigma, so each may prevail.
            starts.extend(each.iter().map(|theta| all_at(theta)));
        }
        let nested = found.iter().filter(|(other, ..)| {
            other.len() == shared.len() + 1 && shared.iter().all(|one| other.contains(one))
        });
        starts.extend(nested.filter_map(|(.., optimum)| Some(optimum.as_ref()?.theta.clone())));
        let best_of = |starts: &[Vec<f64>]| {
            let precision = Precision { steps: 500, ..Precision::FINE };
            let found = starts.iter().filter_map(|start| minimise(&joint, start, precision));
            found.min_by(Optimum::order)
        };
        let again = |best: Optimum| [regrouped(&sum, &problems, &shared, &best.theta), best.theta];
        let best = best_of(&starts).and_then(|best| best_of(&again(best)));
        found.push((shared, ties, best));
    }
    // With a derived term fixed, sharing all parameters but one shares that one too.
    found.retain(|(shared, ties, _)| *ties < most || *shared == free);
    let others = groups.len() - 1;
    let own = problems[0].free() - most;
    let apiece = if tagged {
        own + usize::from(problems[0].estimates_sigma())
    } else {
        usize::from(separate)
    };
    let noise = own + others * apiece;
    let noise = noise + problems.iter().map(|own| own.likelihood.eliminated()).sum::<usize>();
    let describe = |(shared, ties, best): (Vec<Quantity>, usize, Option<Optimum>)| Hypothesis {
        free: groups.len() * most + noise - ties * others,
        excess: match (separate, tagged) {
            (true, _) => excess(&groups, &problems, &apart, ties),
            // Each group's spreads are estimated from it alone, and are too small by this much.
            (_, true) => {
                problems.iter().map(Problem::inflation).sum::<f64>() / problems.len() as f64
            }
            _ => 1.0,
        },
        shared: shared.iter().map(|&quantity| model.name(quantity)).collect(),
        log_lik: best.map_or(f64::NAN, |best| -best.misfit),
    };
    Some(found.into_iter().rev().map(describe).collect())
}

/// The optimum of all the data. Series are pooled without their years, since those overlap.
fn as_one(model: Model<'static>, pooled: &Group) -> Option<Vec<f64>> {
    let serial = model.kind.error().filter(|error| error.info().layout == Layout::Series);
    let kind = serial.and_then(|error| kind_named(error.info().start_from?)).unwrap_or(model.kind);
    let mut theta = pooled.basins(Model { kind, ..model }).into_iter().next()?.theta;
    theta.resize(model.dimension(), 0.0);
    Some(theta)
}

/// Bartlett's factor when each group has its own sigma. A group of `n` that bears `h` of the
/// test's degrees of freedom adds `h n / (n - p - 1 + h / 2)` to the mean of the statistic, and
/// the less precise a group is beside the others, the more it bears.
fn excess(groups: &[Group], problems: &[Problem], apart: &[Optimum], shared: usize) -> f64 {
    let precision = |((group, problem), own): ((&Group, &Problem), &Optimum)| {
        let classes = &group.data.by_x(problem.model.logs_y()).classes;
        let weight: f64 = classes.iter().map(|class| class.weight).sum();
        weight * (-2.0 * problem.model.own(&own.theta)[0]).exp() / problem.inflation()
    };
    let precisions: Vec<f64> = groups.iter().zip(problems).zip(apart).map(precision).collect();
    let total: f64 = precisions.iter().sum();
    let mean = problems.iter().zip(precisions).map(|(problem, precision)| {
        let borne = shared as f64 * (1.0 - precision / total);
        borne * problem.likelihood.informative() / (problem.df() - 1.0 + 0.5 * borne).max(0.5)
    });
    mean.sum::<f64>() / (shared * (problems.len() - 1)) as f64
}

/// Each group's global optimum given the shared values in `theta`, as another start.
fn regrouped(sum: &Sum, problems: &[Problem], shared: &[Quantity], theta: &[f64]) -> Vec<f64> {
    let first = sum.own(0, theta);
    let best = |(index, problem): (usize, &Problem)| {
        let own = sum.own(index, theta);
        let held = problem.fixed_at(shared, &first);
        let found = search(&held, std::slice::from_ref(&own), Effort::Quick);
        found.into_iter().next().map_or(own, |best| best.theta)
    };
    let each: Vec<Vec<f64>> = problems.iter().enumerate().map(best).collect();
    sum.join(&each.iter().map(Vec::as_slice).collect::<Vec<_>>(), &first)
}
