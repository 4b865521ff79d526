//! Starts for a model with covariates, from a separate fit in each cell. If every term has a level
//! for every cell, one of them is the optimum itself.

use super::{Group, Precision, Problem, minimise};
use crate::dual::WIDTH;
use crate::likelihood::Model;

/// With more cells than this the covariates are measurements, and no cell has a curve of its own.
const MOST_CELLS: usize = 600;
/// How far from usual a parameter's link may be: in any start, and in a cautious one.
const FAR: f64 = 25.0;
const NEAR: f64 = 3.0;

/// One cell's curve.
struct Separate {
    cell: u32,
    count: f64,
    /// Its parameters, as their formulas give them.
    terms: Vec<f64>,
    /// How far the least usual of them is from usual.
    distance: f64,
}

impl Separate {
    fn new(model: &Model, (cell, count): (u32, f64), theta: &[f64]) -> Self {
        let size = model.curve.size();
        let terms: Vec<f64> =
            (0..size).map(|i| model.curve.term(i, theta, &model.frame).value).collect();
        let distances = model.curve_parameters().zip(&terms).map(|(term, &raw)| {
            let scale = model.scale(term);
            if raw.is_nan() { f64::INFINITY } else { ((raw - scale.centre) / scale.unit()).abs() }
        });
        let distance = distances.fold(0.0, f64::max);
        Self { cell, count, terms, distance }
    }
}

impl Group<'_> {
    /// A cell's best curve; or if that is too near a limiting shape for its parameters to be
    /// written down, the best that is a little further from that shape.
    fn separate(&self, model: Model<'static>, cell: (u32, f64)) -> Option<Separate> {
        let own = Group::new(self.data.cell(cell.0), self.settings).in_frame(model.frame);
        let problem = own.problem(model);
        if own.data.by_x(false).distinct_x().len() < model.curve.size().max(2)
            || model.curve.objection(&own.data.by_x(false).distinct_x()).is_some()
        {
            return None;
        }
        let best = own.basins(model).into_iter().next()?.theta;
        let rate = problem.coordinates.iter().position(|coordinate| coordinate.rate);
        let furthest =
            (1..model.curve.size()).max_by(|&a, &b| best[a].abs().total_cmp(&best[b].abs()));
        let retreats = [(-6.0, 0.8), (-4.0, 0.6), (-3.0, 0.45), (-2.0, 0.3), (-1.0, 0.15)];
        let slower = retreats.into_iter().filter_map(|(ln_rate, share)| {
            let (index, at) =
                rate.map(|i| (i, ln_rate)).or(furthest.map(|i| (i, share * best[i])))?;
            Some(minimise(&problem.holding(index, at), &best, Precision::FINE)?.theta)
        });
        let curves = [best.clone()].into_iter().chain(slower);
        curves.map(|theta| Separate::new(&model, cell, &theta)).find(|own| own.distance < FAR)
    }

    /// Starts for `problem`, whose model has the optimum `pooled` without its covariates.
    pub(super) fn cell_starts(&self, problem: &Problem, pooled: &[f64]) -> Vec<Vec<f64>> {
        let (model, cells) = (problem.model, self.data.cells(false));
        let enough = cells.iter().filter(|(_, count)| *count >= model.curve.size() as f64);
        let fitted = enough.filter_map(|&cell| self.separate(model.pooled(), cell));
        let all: Vec<Separate> =
            if cells.len() > MOST_CELLS { Vec::new() } else { fitted.collect() };
        let near: Vec<&Separate> = all.iter().filter(|own| own.distance < NEAR).collect();
        let cautious = (near.len() < all.len()).then_some(near);
        let lots = [all.iter().collect()].into_iter().chain(cautious).filter(|lot| lot.len() > 1);
        // A flexible curve's shared parameters may suit one cell, and not the mean of all.
        let flexible = !model.curve.info().nested.is_empty()
            && model.movers()[..model.curve.size()].contains(&None);
        let leaders = all.iter().filter(|_| flexible && all.len() > 1).take(4);
        let led = leaders.map(|leader| (all.iter().collect(), Some(leader)));
        let start = |(lot, leader): (Vec<&Separate>, _)| {
            Some(problem.start(&regress(&model, &lot, leader, pooled)?))
        };
        lots.map(|lot| (lot, None)).chain(led).filter_map(start).collect()
    }
}

/// The coordinates that come nearest to the `cells`' own parameters. Those that have no covariates
/// are the `leader`'s, if there is one.
fn regress(
    model: &Model,
    cells: &[&Separate],
    leader: Option<&Separate>,
    pooled: &[f64],
) -> Option<Vec<f64>> {
    let (design, movers) = (model.design?, model.movers());
    let (mut centre, mut effects) = ([0.0; WIDTH], vec![0.0; design.size()]);
    for (index, term) in model.curve_parameters().enumerate() {
        let scale = model.scale(term);
        let values = cells.iter().map(|own| (own.cell, own.count, own.terms[index] / scale.unit()));
        let block = movers[index].map(|(block, _)| block);
        let (level, own) = design.regress(block, &values.collect::<Vec<_>>())?;
        let shared = leader.filter(|_| block.is_none()).map(|leader| leader.terms[index]);
        centre[index] = scale.reported(shared.unwrap_or(level * scale.unit()));
        if !movers[..index].contains(&movers[index]) {
            effects.iter_mut().zip(own).for_each(|(total, own)| *total += own);
        }
    }
    let curve = model.curve.working_values(&centre, &model.frame);
    let theta = [&curve[..model.curve.size()], model.own(pooled), &effects].concat();
    theta.iter().all(|value| value.is_finite()).then_some(theta)
}
