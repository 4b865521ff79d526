//! One group's data and the optima found on it so far.

use super::cores::core_starts;
use super::search::ROUGH_CLASSES;
use super::{Constraint, Effort, Fit, Model, Optimum, Problem, Quantity, edges, search};
use crate::curve::{Curve, Frame, Link, Nested, curve_named};
use crate::likelihood::{Classes, ErrorModel, Layout, Sample, Table, error_named};
use std::cell::{OnceCell, RefCell};

/// A user's limits on a named term, as reported. Equal limits fix it.
#[derive(Clone, Debug)]
pub struct Bound {
    /// The term.
    pub term: String,
    /// Its range.
    pub range: [f64; 2],
    /// Whether it also applies to curves in which the term is derived.
    pub derived_too: bool,
}

/// What a call asks of every group.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Fixed and bounded terms.
    pub bounds: Vec<Bound>,
    /// One more place to start from.
    pub start: Vec<Bound>,
    /// Schnute's reference ages.
    pub tau: Option<[f64; 2]>,
}

impl Bound {
    /// The quantity that it limits in `model`, if any.
    pub fn quantity(&self, model: &Model) -> Option<Quantity> {
        model.term(&self.term).filter(|&term| self.derived_too || model.is_parameter(term))
    }

    /// `problem` with those of `bounds` that apply to it.
    pub fn apply<'a>(bounds: &[Self], problem: Problem<'a>) -> Problem<'a> {
        bounds.iter().fold(problem, |problem, bound| match bound.quantity(&problem.model) {
            Some(quantity) => {
                let scale = problem.model.scale(quantity);
                problem
                    .with(Constraint { quantity, range: bound.range.map(|end| scale.to_link(end)) })
            }
            None => problem,
        })
    }

    /// Whether some value in its range is in the term's domain.
    pub fn is_attainable(&self, model: &Model) -> bool {
        self.quantity(model).is_none_or(|quantity| {
            let (scale, [lower, upper]) = (model.scale(quantity), self.range);
            lower <= scale.domain[1]
                && upper >= scale.domain[0]
                && (scale.link != Link::Log || upper > 0.0)
        })
    }
}

/// The data on one scale of the response, collapsed as each error model needs it.
struct Scaled<'a> {
    sample: Sample<'a>,
    left_out: Vec<f64>,
    layouts: [OnceCell<Classes>; 3],
    thinned: OnceCell<Option<Classes>>,
}

type Found = (&'static str, &'static str, Vec<Optimum>);

/// A group. Data are collapsed, and nested curves fitted, once and when first needed.
pub struct Group<'a> {
    /// What the call asks.
    pub settings: &'a Settings,
    /// All the data of the call.
    pub table: &'a Table<'a>,
    /// The group's rows in it, unless it has them all.
    pub rows: Option<&'a [u32]>,
    scales: [Scaled<'a>; 2],
    frame: OnceCell<Option<Frame>>,
    found: RefCell<Vec<Found>>,
}

impl<'a> Group<'a> {
    /// The group made of `rows` of `table`, or all of it.
    pub fn new(table: &'a Table<'a>, rows: Option<&'a [u32]>, settings: &'a Settings) -> Self {
        let scales = [false, true].map(|logs| {
            let (sample, left_out) = table.sample(rows, logs);
            Scaled { sample, left_out, layouts: Default::default(), thinned: OnceCell::new() }
        });
        Self { settings, table, rows, scales, frame: OnceCell::new(), found: RefCell::default() }
    }

    /// The same group, seen in a frame that it shares with others.
    pub fn in_frame(self, frame: Frame) -> Self {
        Self { frame: Some(frame).into(), ..self }
    }

    fn scaled(&self, logs: bool) -> &Scaled<'a> {
        &self.scales[usize::from(logs)]
    }

    /// The observations, as an error model weighs them.
    pub fn sample(&self, error: &dyn ErrorModel) -> &Sample<'a> {
        &self.scaled(error.info().logs).sample
    }

    /// The x of means that have no variance to weigh them by.
    pub fn left_out(&self) -> &[f64] {
        &self.scaled(false).left_out
    }

    /// The collapsed data.
    pub fn classes(&self, logs: bool, layout: Layout) -> &Classes {
        let scaled = self.scaled(logs);
        scaled.layouts[layout as usize]
            .get_or_init(|| Classes::collapse(&scaled.sample, logs, layout))
    }

    /// The data that a search scans.
    pub fn pilot(&self, logs: bool) -> &Classes {
        let by_x = self.classes(logs, Layout::ByX);
        self.scaled(logs)
            .thinned
            .get_or_init(|| by_x.thinned(ROUGH_CLASSES))
            .as_ref()
            .unwrap_or(by_x)
    }

    /// The extent of the data, if there is any above zero.
    pub fn frame(&self) -> Option<Frame> {
        *self.frame.get_or_init(|| {
            let by_x = self.classes(false, Layout::ByX);
            let size = by_x.classes.iter().map(|class| class.mean).fold(0.0, f64::max);
            (size > 0.0).then(|| Frame::new(&by_x.distinct_x(), size, self.settings.tau))
        })
    }

    /// The likelihood of `model` on this group, within the user's bounds.
    pub fn problem(&self, model: Model) -> Problem<'_> {
        let error = model.error.info();
        Bound::apply(
            &self.settings.bounds,
            Problem::new(model, self.classes(error.logs, error.layout)),
        )
    }

    /// A model with optima that are already known.
    pub fn restore(&self, model: Model, basins: Vec<Optimum>) -> Fit<'_> {
        Fit::new(self.problem(model), self.pilot(model.error.info().logs), basins)
    }

    /// The local optima of `model`, best first. Nested models are always fitted first and used
    /// as starts, so the result does not depend on which other models were asked for.
    pub fn optima(&self, model: Model) -> Vec<Optimum> {
        let names = (model.curve.info().name, model.error.info().name);
        if let Some((.., known)) = self.found.borrow().iter().find(|(c, e, _)| (*c, *e) == names) {
            return known.clone();
        }
        let (problem, pilot) = (self.problem(model), self.pilot(model.error.info().logs));
        let mut basins = search(&problem, pilot, &self.hints(&problem), Effort::Full);
        if let Some(best) = basins.first_mut() {
            *best = edges::settle(&problem, best.clone());
        }
        self.found.borrow_mut().push((names.0, names.1, basins.clone()));
        basins
    }

    fn hints(&self, problem: &Problem) -> Vec<Vec<f64>> {
        let model = problem.model;
        let (mut hints, error) = (Vec::new(), model.error.info());
        let extend = |curve: &'static dyn Curve| {
            let best = self.optima(Model { curve, ..model }).into_iter().next()?;
            let mut theta =
                model.curve.extend(&Nested { curve, theta: &best.theta, frame: &model.frame })?;
            theta.extend(&best.theta[curve.size()..]);
            for (value, coordinate) in theta.iter_mut().zip(&problem.coordinates) {
                *value = value.max(coordinate.range[0]).min(coordinate.range[1]);
            }
            Some(theta)
        };
        hints
            .extend(model.curve.info().nested.iter().filter_map(|name| extend(curve_named(name)?)));
        if let Some(simpler) = error.start_from.and_then(error_named) {
            for optimum in self.optima(Model { error: simpler, ..model }).iter().take(2) {
                let mut start = problem.start(&optimum.theta, None);
                hints.push(start.clone());
                if !error.gaussian {
                    // A tight core with outliers is a basin of its own.
                    start[model.curve.size()] -= 2.0;
                    hints.push(start);
                }
                hints.extend(
                    error
                        .extra
                        .as_ref()
                        .map(|extra| problem.start(&optimum.theta, Some(extra.neutral))),
                );
            }
            if !error.gaussian {
                let plain = self.problem(Model { error: simpler, ..model });
                hints.extend(core_starts(problem, &plain));
            }
        }
        if self.settings.start.iter().any(|start| start.quantity(&model).is_some()) {
            let there = Bound::apply(&self.settings.start, problem.clone());
            let found = search(&there, self.pilot(error.logs), &hints, Effort::Quick);
            hints.extend(found.into_iter().take(1).map(|optimum| optimum.theta));
        }
        hints
    }
}
