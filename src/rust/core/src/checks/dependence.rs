//! Whether rows that share a label, such as a fish or a haul, share their residuals too.

use crate::dual::{WIDTH, Wide};
use crate::fit::{Fit, Group, Quantity};
use crate::likelihood::{Observation, draw};
use crate::numeric::{f_tail, spaced};
use rustc_hash::FxHashMap;

/// What one way of labelling the rows explains.
#[derive(Clone, Copy, Debug)]
pub struct Dependence {
    /// The number of labels.
    pub labels: usize,
    /// The share of the residuals' variance that lies between labels.
    pub share: f64,
    /// The F ratio of a one-way analysis of variance of the residuals.
    pub ratio: f64,
    /// Its upper tail.
    pub p_value: f64,
    /// The largest ratio, over the curve's parameters, of the standard error with labels as the
    /// units (Liang and Zeger's sandwich) to the one that the fit reports.
    pub widening: f64,
    /// The same ratio for the curve at the mean x.
    pub curve_widening: f64,
}

/// A row's fish, their summed residual and its square, and its place among the distinct x.
struct Part {
    row: usize,
    count: f64,
    sum: f64,
    squares: f64,
    place: usize,
}

/// The dependence within each of `labellings`, which give every row of the table a number from
/// 1, or a lower one for no label.
pub fn dependence(group: &Group, fit: &Fit, labellings: &[&[i32]]) -> Vec<Dependence> {
    let (model, theta, data) = (&fit.problem.model, &fit.best().theta, fit.problem.data);
    let noise @ [ln_sigma, extra] = model.noise(theta);
    let mean_x = data.points.iter().zip(&data.classes).map(|(p, c)| p.x * c.count / data.count);
    // How far a quantity moves, in standard errors, per unit of score in each coordinate.
    let sway = |quantity: Quantity| {
        let (slope, covariance) = (model.link(quantity, theta).slope, fit.covariance());
        let error = (covariance.variance(&slope) * fit.problem.inflation()).sqrt();
        let varies = error.is_finite() && error > 1e-9 && !fit.problem.fixes(quantity);
        covariance.times(&slope).map(|each| if varies { each / error } else { f64::NAN })
    };
    let parameters = (0..model.curve.size()).map(Quantity::Term);
    let sways: Vec<[f64; WIDTH]> =
        [Quantity::At(mean_x.sum())].into_iter().chain(parameters).map(sway).collect();

    let (mut places, mut curve) = (FxHashMap::default(), Vec::<Wide>::new());
    let mut describe = |row: usize| {
        let one = group.table.observation(row)?;
        let place = *places.entry(one.x.to_bits()).or_insert_with(|| {
            curve.push(model.curve.at(theta, &model.frame, one.x, data.logs));
            curve.len() - 1
        });
        let mu = curve[place].value;
        let spread = ln_sigma.exp() * model.error.spread(mu).0;
        let expected = if one.limits == Observation::UNLIMITED {
            mu
        } else {
            let limits = one.limits.map(|limit| model.to_response(limit));
            spaced(0.025, 0.975, 20).map(|p| draw(model.error, limits, mu, noise, p) / 20.0).sum()
        };
        let z = (model.to_response(one.y) - expected) / spread;
        let (z, count) = (z * model.error.weight(z, extra), one.count);
        let squares = count * z * z + one.squares / (spread * spread);
        Some(Part { row, count, sum: count * z, squares, place })
    };
    let parts: Vec<Part> = group.table.each_row(group.rows).filter_map(&mut describe).collect();
    let moves = |mu: &Wide| -> Vec<f64> {
        let spread = ln_sigma.exp() * model.error.spread(mu.value).0;
        let along =
            |sway: &[f64; WIDTH]| sway.iter().zip(mu.slope).map(|(a, b)| a * b).sum::<f64>();
        sways.iter().map(|sway| along(sway) / spread).collect()
    };
    let moves: Vec<Vec<f64>> = curve.iter().map(moves).collect();
    labellings.iter().map(|labels| within(labels, &parts, &moves)).collect()
}

fn within(labels: &[i32], parts: &[Part], moves: &[Vec<f64>]) -> Dependence {
    let width = moves.first().map_or(0, Vec::len);
    // For each label: its fish, their summed residual, and its pull on each quantity.
    let mut totals: FxHashMap<i64, (f64, f64, [f64; WIDTH])> = FxHashMap::default();
    for part in parts {
        // A row with no label is taken as independent.
        let label = if labels[part.row] > 0 { labels[part.row].into() } else { -(part.row as i64) };
        let (count, sum, pulls) = totals.entry(label).or_default();
        (*count, *sum) = (*count + part.count, *sum + part.sum);
        pulls.iter_mut().zip(&moves[part.place]).for_each(|(pull, by)| *pull += by * part.sum);
    }
    let over_parts = |value: fn(&Part) -> f64| parts.iter().map(value).sum::<f64>();
    let (fish, kinds) = (over_parts(|part| part.count), totals.len() as f64);
    let grand = over_parts(|part| part.sum).powi(2) / fish;
    let between = totals.values().map(|(count, sum, _)| sum * sum / count).sum::<f64>() - grand;
    let inside = over_parts(|part| part.squares) - grand - between;
    let ratio = between / (kinds - 1.0) / (inside.max(1e-12 * between) / (fish - kinds));
    let usual =
        (fish - totals.values().map(|own| own.0 * own.0).sum::<f64>() / fish) / (kinds - 1.0);
    let widening = |index: usize| {
        let squares: f64 = totals.values().map(|own| own.2[index].powi(2)).sum();
        (squares * kinds / (kinds - 1.0)).sqrt()
    };
    Dependence {
        labels: totals.keys().filter(|&&label| label > 0).count(),
        share: (ratio - 1.0) / (ratio - 1.0 + usual),
        ratio,
        p_value: f_tail(ratio, kinds - 1.0, fish - kinds),
        widening: (1..width).map(widening).fold(f64::NAN, f64::max),
        curve_widening: widening(0),
    }
}
