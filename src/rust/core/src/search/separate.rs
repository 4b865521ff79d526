//! Starts for a model with covariates, from a separate fit in each cell. If every term has a level
//! for every cell, one of them is the optimum itself.

use super::scan::scan;
use super::{Effort, Group, Optimum, Precision, Problem, has_one_valley, minimise, search};
use crate::dual::WIDTH;
use crate::likelihood::{Model, Quantity};

/// With more cells than this the covariates are measurements, and no cell has a curve of its own.
const MOST_CELLS: usize = 600;
/// How far from usual a parameter's link may be: in any start, and in a cautious one.
const FAR: f64 = 25.0;
const NEAR: f64 = 3.0;
/// The most cells that lend their parameters to the rest.
const LEADERS: usize = 4;
/// How far apart two sets of those must be, on their link scales, for both to be worth trying: for
/// the simplest curves, which find their own way from the mean, and for the rest.
const APART: f64 = 0.15;
const DISTINCT: f64 = 0.005;
/// The most searches within cells that are spent on trying them.
const MOST_SEARCHES: usize = 100;

/// One cell's curve.
struct Separate {
    cell: u32,
    count: f64,
    /// Its coordinates, and its parameters as their formulas give them.
    theta: Vec<f64>,
    terms: Vec<f64>,
    /// How far the least usual of them is from usual.
    distance: f64,
}

impl Separate {
    fn new(model: &Model, (cell, count): (u32, f64), theta: Vec<f64>) -> Self {
        let size = model.curve.size();
        let terms: Vec<f64> =
            (0..size).map(|i| model.curve.term(i, &theta, &model.frame).value).collect();
        let distances = model.curve_parameters().zip(&terms).map(|(term, &raw)| {
            let scale = model.scale(term);
            if raw.is_nan() { f64::INFINITY } else { ((raw - scale.centre) / scale.unit()).abs() }
        });
        let distance = distances.fold(0.0, f64::max);
        Self { cell, count, theta, terms, distance }
    }

    /// The `best` curve of a cell's `problem`; or if that is too near a limiting shape for its
    /// parameters to be written down, the best that is a little further from that shape.
    fn at(problem: &Problem, cell: (u32, f64), best: &[f64]) -> Option<Self> {
        let rate = problem.coordinates.iter().position(|coordinate| coordinate.rate);
        let furthest = (1..problem.model.curve.size())
            .max_by(|&a, &b| best[a].abs().total_cmp(&best[b].abs()));
        let retreats = [(-6.0, 0.8), (-4.0, 0.6), (-3.0, 0.45), (-2.0, 0.3), (-1.0, 0.15)];
        let slower = retreats.into_iter().filter_map(|(ln_rate, share)| {
            let (index, at) =
                rate.map(|i| (i, ln_rate)).or(furthest.map(|i| (i, share * best[i])))?;
            Some(minimise(&problem.holding(index, at), best, Precision::FINE)?.theta)
        });
        let curves = [best.to_vec()].into_iter().chain(slower);
        curves.map(|theta| Self::new(&problem.model, cell, theta)).find(|own| own.distance < FAR)
    }
}

/// The cells that have the data for a curve of their own, each with its problem.
struct Cells<'a> {
    /// The model with its covariates.
    whole: &'a Problem<'a>,
    each: Vec<(Problem<'a>, Separate)>,
    /// The optimum without covariates.
    pooled: &'a [f64],
}

impl Cells<'_> {
    fn start(&self, lot: &[&Separate]) -> Option<Vec<f64>> {
        let enough = Some(lot).filter(|lot| lot.len() > 1)?;
        Some(self.whole.start(&regress(&self.whole.model, enough, self.pooled)?))
    }

    /// From each cell's own curve, with and without the unusual ones.
    fn free_starts(&self) -> Vec<Vec<f64>> {
        let all: Vec<&Separate> = self.each.iter().map(|(_, own)| own).collect();
        let near: Vec<&Separate> = all.iter().copied().filter(|own| own.distance < NEAR).collect();
        let cautious = (near.len() < all.len()).then_some(near);
        [all].into_iter().chain(cautious).filter_map(|lot| self.start(&lot)).collect()
    }

    /// From each cell's best curve among those that have the `shared` parameters of `anchor`.
    fn start_given(&self, shared: &[Quantity], anchor: &[f64]) -> Option<Vec<f64>> {
        let best = |(problem, free): &(Problem, Separate)| {
            let held = problem.fixed_at(shared, anchor);
            let hints = [free.theta.clone(), anchor[..free.theta.len()].to_vec()];
            let from = |start: &Vec<f64>| minimise(&held, start, Precision::REPLICATE);
            let best = match has_one_valley(problem) {
                true => hints.iter().filter_map(from).min_by(Optimum::order)?,
                false => search(&held, &hints, Effort::Quick).into_iter().next()?,
            };
            Separate::at(&held, (free.cell, free.count), &best.theta)
        };
        let found: Vec<Separate> = self.each.iter().filter_map(best).collect();
        self.start(&found.iter().collect::<Vec<_>>())
    }

    /// The parameters without covariates may suit one cell, or the pooled fit, far better than they
    /// suit the `mean` of the cells. A flexible curve has more valleys, so its grid is tried too.
    fn led_starts(&self, mean: Option<&[f64]>, pooled: &Problem) -> Vec<Vec<f64>> {
        let model = &self.whole.model;
        let shared: Vec<Quantity> = model
            .curve_parameters()
            .filter(|&term| !model.is_moved(term) && !self.whole.fixes(term))
            .collect();
        if shared.is_empty() || self.each.len() < 2 {
            return Vec::new();
        }
        let simple = has_one_valley(pooled);
        let leaders = self.each.iter().take(LEADERS).map(|(_, own)| own.theta.as_slice());
        let shapes = if simple { Vec::new() } else { scan(pooled, model.curve.info().starts) };
        let anchors = mean.into_iter().chain(leaders).chain([self.pooled]);
        let place = |theta: &[f64]| -> Vec<f64> {
            shared.iter().map(|&term| pooled.link(term, theta).value).collect()
        };
        // With an inflection held, a slow curve and a fast one can both fit, so small gaps matter.
        let plain = simple && model.slot("ti").is_none();
        let gap = if plain { APART } else { DISTINCT };
        let mut tried: Vec<Vec<f64>> = mean.filter(|_| plain).map(place).into_iter().collect();
        let is_new = |anchor: &&[f64]| {
            let own = place(anchor);
            let alike = |old: &Vec<f64>| old.iter().zip(&own).all(|(a, b)| (a - b).abs() < gap);
            let new = !tried.iter().any(alike);
            tried.extend(new.then_some(own));
            new
        };
        let anchors = anchors.chain(shapes.iter().map(Vec::as_slice)).filter(is_new);
        let affordable = anchors.take(MOST_SEARCHES.div_ceil(self.each.len()));
        affordable.filter_map(|anchor| self.start_given(&shared, anchor)).collect()
    }
}

impl Group<'_> {
    /// Starts for `problem`, whose model has the optimum `pooled` without its covariates.
    pub(super) fn cell_starts(&self, problem: &Problem, pooled: &[f64]) -> Vec<Vec<f64>> {
        let (model, cells) = (problem.model.pooled(), self.data.cells(false));
        if cells.len() > MOST_CELLS {
            return Vec::new();
        }
        let with_curve = |cell: (u32, f64)| {
            let own = Group::new(self.data.cell(cell.0), self.settings).in_frame(model.frame);
            let xs = own.data.by_x(false).distinct_x();
            let enough = xs.len() >= model.curve.size().max(2);
            (enough && model.curve.objection(&xs).is_none()).then_some((cell, own))
        };
        let enough = cells.into_iter().filter(|(_, count)| *count >= model.curve.size() as f64);
        let groups: Vec<_> = enough.filter_map(with_curve).collect();
        let each = groups.iter().filter_map(|(cell, own)| {
            let (problem, best) = (own.problem(model), own.basins(model).into_iter().next()?);
            let curve = Separate::at(&problem, *cell, &best.theta)?;
            Some((problem, curve))
        });
        let cells = Cells { whole: problem, each: each.collect(), pooled };
        let mut starts = cells.free_starts();
        starts.extend(cells.led_starts(starts.first().map(Vec::as_slice), &self.problem(model)));
        starts
    }
}

/// The coordinates that come nearest to the `cells`' own parameters.
fn regress(model: &Model, cells: &[&Separate], pooled: &[f64]) -> Option<Vec<f64>> {
    let (design, movers) = (model.design?, model.movers());
    let (mut centre, mut effects) = ([0.0; WIDTH], vec![0.0; design.size()]);
    for (index, term) in model.curve_parameters().enumerate() {
        let scale = model.scale(term);
        let values = cells.iter().map(|own| (own.cell, own.count, own.terms[index] / scale.unit()));
        let block = movers[index].map(|(block, _)| block);
        let (level, own) = design.regress(block, &values.collect::<Vec<_>>())?;
        centre[index] = scale.reported(level * scale.unit());
        if !movers[..index].contains(&movers[index]) {
            effects.iter_mut().zip(own).for_each(|(total, own)| *total += own);
        }
    }
    let curve = model.curve.working_values(&centre, &model.frame);
    let theta = [&curve[..model.curve.size()], model.own(pooled), &effects].concat();
    theta.iter().all(|value| value.is_finite()).then_some(theta)
}
