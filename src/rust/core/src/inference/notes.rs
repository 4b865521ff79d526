//! Trouble at an optimum, in the user's words. A note's first sentence is the finding, and the
//! rest is what to do.

use super::{Cutoff, Degeneracy, Estimate, Profile, Status};
use crate::curve::{Coordinate, Family};
use crate::likelihood::{Layout, Measure, Place};
use crate::numeric::f_tail;
use crate::search::{Fit, Group, Limits};

pub const NO_CURVE: &str = "Not fitted: no curve of this kind comes near these data. Look for \
                            extreme or mistyped values.";
pub const OUT_OF_BOUNDS: &str = "Not fitted: no curve of this kind can meet the fixed values and \
                                 limits that were set. Check their units, and loosen or remove them.";
pub const BEYOND_EFFECTS: &str = "Not fitted: without covariates, this curve fits best where its \
                                  parameters are infinite, so their effects cannot be estimated. \
                                  Use a curve with fewer parameters.";
const NO_TREND: &str = "No trend with age: older fish are not clearly longer than younger ones, so \
                        do not report this curve's parameters. Report the mean length instead. \
                        Check that the right columns were used, or add younger fish.";
const EXACT: &str = "The curve passes exactly through every point, so it has no standard errors, \
                     intervals or AICc. If these values were read from a curve, fit the original \
                     measurements instead.";
const ENDLESS: &str = "No asymptote: this curve never levels off, so it gives no Linf. Report its \
                       lengths at the ages sampled, and none beyond them. Older fish are needed to \
                       estimate Linf.";

/// The status and notes of `fit`, whose terms are in `estimate`.
pub fn trouble(
    group: &Group,
    fit: &Fit,
    estimate: &Estimate,
    lone_row: &dyn Fn(f64) -> Option<usize>,
) -> (Status, Vec<String>) {
    let (problem, theta) = (&fit.problem, &fit.best().theta);
    let (model, limits) = (&problem.model, Limits::of(problem, theta));
    let no_trend = limits.flat.then(|| NO_TREND.to_owned());
    if fit.is_exact() {
        return (Status::Exact, no_trend.into_iter().chain([EXACT.into()]).collect());
    }
    if let Some(note) = no_trend {
        return (Status::Boundary, vec![note]);
    }
    if let Some(found) = Degeneracy::of(model, group.data.by_x(false), theta) {
        let note = found.note(found.spike.and_then(lone_row));
        return (Status::Degenerate, [note].into_iter().chain(asymptote(fit, estimate)).collect());
    }
    let mut notes: Vec<String> = Vec::new();
    for edge in &limits.edges {
        if !edge.note.is_empty() && !notes.iter().any(|note| note == edge.note) {
            notes.push(edge.note.into());
        }
    }
    notes.extend(
        adrift(fit, &limits)
            .into_iter()
            .chain(at_bounds(group, fit))
            .chain(at_ends_of_spreads(fit))
            .chain(held_above_zero(group, fit)),
    );
    let status = if notes.is_empty() { Status::Ok } else { Status::Boundary };
    if matches!(model.curve.info().family, Family::Growth | Family::Tagging) {
        if lacks_trend(fit, estimate) {
            notes.insert(0, NO_TREND.into());
        } else if limits.declared("Linf").is_none() {
            notes.extend(asymptote(fit, estimate));
        }
    }
    notes.extend(problem.likelihood.remark(theta).filter(|_| limits.edges.is_empty()));
    let absent = model.design.into_iter().flat_map(|design| design.absent());
    notes.extend(listed(absent.map(|column| model.name(Measure::Effect(column).into()))).map(
        |names| format!("This group has no data for {names}. The other terms can be reported."),
    ));
    (status, notes)
}

/// Whether a growth curve explains no more than chance would.
fn lacks_trend(fit: &Fit, estimate: &Estimate) -> bool {
    let (problem, trend_df) = (&fit.problem, fit.problem.free_in_mean() as f64 - 1.0);
    let normal = problem.likelihood.best_sigma(&fit.best().theta).is_some();
    estimate.squares.filter(|_| normal).is_some_and(|squares| {
        let ratio = (squares.total / squares.residual - 1.0) * problem.df() / trend_df;
        f_tail(ratio, trend_df, problem.df()) > 0.05
    })
}

/// The first few names, and a count of the rest.
fn listed<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut names: Vec<String> = names.map(String::from).collect();
    if names.len() > 5 {
        names = [&names[..4], &[format!("{} more", names.len() - 4)]].concat();
    }
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) })
}

fn adrift(fit: &Fit, limits: &Limits) -> Option<String> {
    let (problem, theta) = (&fit.problem, &fit.best().theta);
    problem.model.design?;
    let drifts = |&term: &_| limits.is_adrift(problem, theta, &problem.link(term, theta));
    let names =
        listed(problem.model.parameters().filter(drifts).map(|own| problem.model.name(own)))?;
    Some(format!(
        "These data cannot give {names}: at some values of the covariates, very different \
         parameters give the same curve. The other terms can be reported, and so can predictions \
         within the data. Merge the levels with few data, or put covariates on fewer terms."
    ))
}

fn at_bounds<'a>(group: &'a Group, fit: &'a Fit) -> impl Iterator<Item = String> {
    let model = &fit.problem.model;
    let ranges = group.settings.bounds.iter().filter(|bound| bound.range[0] < bound.range[1]);
    ranges.filter_map(|bound| {
        let (quantity, term) = (bound.quantity(model)?, &bound.term);
        let link = model.link(quantity, &fit.best().theta).value;
        let touches = |&end: &f64| (model.scale(quantity).to_link(end) - link).abs() < 1e-8;
        let end = bound.range.into_iter().find(touches)?;
        Some(format!(
            "{term} stopped at the limit that was set for it, {end}, so it is not an estimate. \
             Widen that limit, or report {term} as fixed at {end}."
        ))
    })
}

/// The coordinates of a curve with a power need it to be above zero at the youngest age of all, even
/// in a cell that has no fish so young. A fit that has run into that is not the optimum.
fn held_above_zero(group: &Group, fit: &Fit) -> Option<String> {
    let (model, theta) = (&fit.problem.model, &fit.best().theta);
    if !model.varies_in_shape() || !Degeneracy::is_possible(model) {
        return None;
    }
    let (data, first) = (group.data.classes(false, Layout::ByX, true), model.frame.first);
    let youngest = (0..data.cells.len()).filter(|&i| i == 0 || data.cells[i] != data.cells[i - 1]);
    let vanishes = |i: usize| {
        let at = |x: f64| model.at_place(theta, Place::Cell(data.cells[i]), x, false);
        model.curve.positive() && at(first) < 0.02 * at(data.points[i].x)
    };
    youngest.into_iter().any(vanishes).then(|| {
        format!(
            "This may not be the best fit: every curve must be above zero at age {first}, and at some \
             values of the covariates one would fit better if it were not. Leave out the ages that \
             only some levels have, or fit each level with `by`."
        )
    })
}

/// What it means that sigma or a spread of the random effects is at an end of its range.
fn at_ends_of_spreads(fit: &Fit) -> Vec<String> {
    let (problem, model, theta) = (&fit.problem, &fit.problem.model, &fit.best().theta);
    let Some(random) = model.random else { return Vec::new() };
    let (terms, first) = (random.terms(), model.first_spread());
    let side = |index: usize| {
        let Coordinate { range, edges, .. } = &problem.coordinates[index];
        let free = range[0] < range[1] && !problem.is_idle(theta, index);
        (0..2).find(|&side| {
            free && edges[side].is_some() && (theta[index] - range[side]).abs() < 1e-7
        })
    };
    let spreads = random.names().iter().enumerate().filter_map(|(index, name)| {
        Some(match (terms.get(index), side(first + index)?) {
            (Some(term), 0) => format!(
                "The groups differ no more in {term} than chance would make them, so {name} is 0. \
                 That is an answer, and not a failure: report it with its upper limit."
            ),
            (Some(term), _) => format!(
                "These data set no limit to how much the groups differ in {term}. Do not report \
                 {term} or {name}, and take {term} out of the random effects."
            ),
            (None, side) => format!(
                "These data cannot tell a group's {} from its {}, so {name} is {}: the groups differ \
                 in one way only. The other terms can be reported, but one random effect may do as \
                 well as two.",
                terms[0], terms[1], [-1, 1][side]
            ),
        })
    });
    let noise = side(model.curve.size()).map(|_| {
        "Each group's own curve passes through all its points, so sigma is 0. To tell noise from \
         differences between groups, add points to each group, or let fewer terms vary."
            .to_owned()
    });
    noise.into_iter().chain(spreads).collect()
}

/// What to say if the asymptote is infinite, or has no upper limit. With covariates it is that at
/// their centre, since the reference may lie outside the data.
fn asymptote(fit: &Fit, estimate: &Estimate) -> Option<String> {
    let model = &fit.problem.model;
    let reported = estimate.terms.iter().find(|term| term.name == "Linf" && !term.fixed)?;
    let (mut quantity, mut asymptote) = (model.term("Linf")?, reported.clone());
    if model.design.is_some() {
        quantity = quantity.at(Place::Centre);
        asymptote = fit.report([quantity].into_iter()).pop()?;
    }
    if !asymptote.estimate.is_finite() {
        return Some(ENDLESS.into());
    }
    let critical = || Cutoff::F.deviance(fit.degrees(quantity), 0.95, 1);
    // Tags that show the slowing of growth to within a fifth are five standard errors from none.
    let slows =
        model.curve.info().family == Family::Tagging && fit.standard().of_coordinate(1) < 0.04;
    let open = !slows
        && (asymptote.std_error.is_nan() || asymptote.std_error > 0.03 * asymptote.estimate)
        && Profile::new(fit, quantity).hasty().limit(1, critical()).is_infinite();
    let [instead, wanted] = match model.curve.info().family {
        Family::Tagging => ["g_alpha and g_beta, the yearly growth at two lengths,", "larger"],
        _ => ["lengths at the ages sampled", "older"],
    };
    open.then(|| {
        format!(
            "Linf has no upper 95% limit, because {} fits these fish almost as well. Report \
             {instead} instead of Linf. To estimate it, add {wanted} fish; or fix it at a value from \
             another study.",
            model.curve.info().without_asymptote
        )
    })
}
