//! The local solver: Levenberg's damped Fisher scoring along a path that keeps every constraint.
//!
//! Two additions serve real data. A secant estimate of the curvature that scoring omits (Dennis,
//! Gay and Welsch 1981) keeps convergence fast when residuals are large, and a sideways
//! correction after a poor step follows the curved ridges of the flexible curves.

use super::step::{Row, Step};
use crate::curve::Coordinate;
use crate::likelihood::{Quadratic, Sloped};
use crate::work;
use nalgebra::{DMatrix, DVector};
use std::borrow::Cow;
use std::cmp::Ordering;

/// A function to minimise.
pub trait Objective {
    /// Its coordinates.
    fn coordinates(&self) -> &[Coordinate];
    /// Its value, infinite where undefined. It may move coordinates that have a closed form.
    fn value(&self, theta: &mut [f64]) -> f64;
    /// Its gradient, and a positive semi-definite approximation to its Hessian.
    fn expand(&self, theta: &[f64], out: &mut Quadratic);
    /// Its constraints.
    fn linearise(&self, theta: &[f64], rows: &mut Vec<Row>);
    /// The least gain that its value can be trusted to show, beyond rounding.
    fn resolution(&self) -> f64 {
        0.0
    }
}

/// When to stop.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// The gain in log-likelihood that is not worth another step.
    pub gain: f64,
    /// The most steps.
    pub steps: u64,
}

impl Precision {
    /// Enough to tell promising starts from the rest.
    pub const SCREEN: Self = Self { gain: 1e-3, steps: 7 };
    /// Enough for one of many replicates: a thousandth of a standard error.
    pub const REPLICATE: Self = Self { gain: 5e-7, steps: 150 };
    /// Enough for a likelihood.
    pub const FINE: Self = Self { gain: 1e-9, steps: 150 };
    /// As far as arithmetic allows, for estimates.
    pub const FULL: Self = Self { gain: 1e-17, steps: 400 };
}

/// Where the solver stopped.
#[derive(Clone, Debug)]
pub struct Optimum {
    /// The coordinates.
    pub theta: Vec<f64>,
    /// The objective there.
    pub misfit: f64,
    /// False if the steps ran out first.
    pub converged: bool,
}

impl Optimum {
    /// The better one first.
    pub fn order(&self, other: &Self) -> Ordering {
        self.misfit.total_cmp(&other.misfit)
    }
}

/// The longest move in any coordinate: beyond it a step can jump onto a plateau.
const LONGEST: f64 = 2.5;
const LEAST_DAMPING: f64 = 1e-10;

/// The nearest local minimum to `start`, or `None` if no valid point is found near it.
pub fn minimise<O: Objective>(
    objective: &O,
    start: &[f64],
    precision: Precision,
) -> Option<Optimum> {
    let size = start.len();
    let mut solver = Scoring {
        objective,
        gain: precision.gain.max(objective.resolution()),
        here: Place { theta: start.to_vec(), misfit: f64::INFINITY, rows: Vec::new() },
        local: Quadratic::zeros(size),
        spare: Quadratic::zeros(size),
        omitted: DMatrix::zeros(size, size),
        use_omitted: false,
        damping: 1e-2,
    };
    solver.begin(precision.steps > 0)?;
    let mut steps = (0..precision.steps).rev().take_while(|_| !work::stopped());
    let converged = steps.any(|left| !solver.advance(left == 0));
    Some(Optimum { theta: solver.here.theta, misfit: solver.here.misfit, converged })
}

struct Place {
    theta: Vec<f64>,
    misfit: f64,
    rows: Vec<Row>,
}

struct Scoring<'a, O> {
    objective: &'a O,
    gain: f64,
    here: Place,
    local: Quadratic,
    spare: Quadratic,
    omitted: DMatrix<f64>,
    use_omitted: bool,
    damping: f64,
}

fn violation(rows: &[Row]) -> f64 {
    rows.iter().map(Row::violation).sum()
}

impl<O: Objective> Scoring<'_, O> {
    fn moved(&self, from: &[f64], change: &DVector<f64>, share: f64) -> Place {
        let inside = |((at, by), coordinate): ((&f64, &f64), &Coordinate)| {
            let [lower, upper] = coordinate.range;
            let to = at + share * by;
            if to < lower + 1e-13 {
                lower
            } else if to > upper - 1e-13 {
                upper
            } else {
                to
            }
        };
        let theta: Vec<f64> =
            from.iter().zip(change).zip(self.objective.coordinates()).map(inside).collect();
        let mut rows = Vec::new();
        self.objective.linearise(&theta, &mut rows);
        Place { theta, misfit: f64::INFINITY, rows }
    }

    fn begin(&mut self, will_step: bool) -> Option<()> {
        let mut start = self.moved(&self.here.theta, &self.local.gradient, 0.0);
        if violation(&start.rows) > 0.0 && self.objective.value(&mut start.theta).is_finite() {
            self.objective.expand(&start.theta, &mut self.local);
        }
        self.here = self.restore(start, 40)?;
        if will_step {
            self.objective.expand(&self.here.theta, &mut self.local);
        }
        self.here.misfit.is_finite().then_some(())
    }

    /// Newton's way back onto the constraints, changing the fitted curve as little as it can.
    fn restore(&self, mut place: Place, most_steps: usize) -> Option<Place> {
        let mut gap = violation(&place.rows);
        if gap > 0.0 {
            let mut metric = Quadratic::zeros(place.theta.len());
            if self.local.curvature.iter().all(|cell| cell.is_finite()) {
                metric.curvature.copy_from(&self.local.curvature);
            }
            let damping = self.damping.max(0.05).max(1e-12 * metric.curvature.amax());
            for _ in 0..most_steps {
                let coordinates = self.objective.coordinates();
                let change = metric.step(damping, &place.theta, coordinates, &place.rows)?.change;
                let longest = (2.0 * LONGEST / change.amax()).min(1.0);
                place = [1.0, 0.4, 0.1, 0.02, 0.002]
                    .into_iter()
                    .map(|share| self.moved(&place.theta, &change, share * longest))
                    .find(|next| violation(&next.rows) < gap)?;
                gap = violation(&place.rows);
                if gap == 0.0 {
                    break;
                }
            }
        }
        place.misfit = self.objective.value(&mut place.theta);
        (gap == 0.0).then_some(place)
    }

    fn try_step(&self, from: &[f64], change: &DVector<f64>) -> Option<Place> {
        self.restore(self.moved(from, change, 1.0), 10).filter(|place| place.misfit.is_finite())
    }

    /// Back to the floor of the valley from `place`, at right angles to the step that led there.
    fn correct(&mut self, place: &Place, change: &DVector<f64>) -> Option<Place> {
        self.objective.expand(&place.theta, &mut self.spare);
        let mut rows = place.rows.clone();
        rows.push(Row::new(Sloped { value: 0.0, slope: change.as_slice().to_vec() }, [0.0; 2]));
        let step =
            self.spare.step(self.damping, &place.theta, self.objective.coordinates(), &rows)?;
        if step.change.amax() > change.amax() {
            return None;
        }
        self.try_step(&place.theta, &step.change).filter(|better| better.misfit < place.misfit)
    }

    /// Takes one step, which may be the `last`. False once there is nothing more to gain.
    fn advance(&mut self, last: bool) -> bool {
        let rounding = 1e-14 * (self.here.misfit.abs() + 100.0);
        let mut held_back = false;
        for _ in 0..80 {
            let mut model = Cow::Borrowed(&self.local);
            if self.use_omitted {
                model.to_mut().curvature += &self.omitted;
            }
            let (here, coordinates) = (&self.here, self.objective.coordinates());
            let Some(step) = model.step(self.damping, &here.theta, coordinates, &here.rows) else {
                if !std::mem::take(&mut self.use_omitted) {
                    (self.damping, held_back) = (self.damping * 30.0, true);
                }
                continue;
            };
            let (longest, expected) = (step.change.amax(), model.gain(&step.change));
            let stiffness = model.bend(&step.change).max(0.0) / step.change.norm_squared();
            if longest > LONGEST {
                let wanted = (stiffness + self.damping) * (1.2 * longest / LONGEST) - stiffness;
                (self.damping, held_back) =
                    (wanted.min(1e3 * self.damping).max(1.5 * self.damping), true);
                continue;
            }
            if expected.is_nan() || expected <= self.gain {
                if held_back || self.damping <= LEAST_DAMPING {
                    return false;
                }
                self.damping = (self.damping * 1e-4).max(LEAST_DAMPING);
                continue;
            }
            let mut trial = self.try_step(&here.theta, &step.change);
            let before = here.misfit;
            let agreement = |place: &Place| (before - place.misfit) / expected;
            if let Some(poor) = trial.as_ref().filter(|p| expected > rounding && agreement(p) < 0.3)
            {
                trial = self.correct(poor, &step.change).or(trial);
            }
            match trial {
                // Below rounding the objective is blind, but the gradient still sees.
                Some(place) if expected <= rounding && place.misfit <= before + rounding => {
                    self.gain *= 10.0;
                    self.accept(place, &step, last);
                    return true;
                }
                Some(place) if agreement(&place) > 1e-3 => {
                    let change = (1.0 - (2.0 * agreement(&place) - 1.0).powi(3)).max(0.1);
                    self.damping = (self.damping * change).max(LEAST_DAMPING);
                    self.accept(place, &step, last);
                    return true;
                }
                _ if expected <= rounding => return false,
                _ if std::mem::take(&mut self.use_omitted) => {}
                _ => (self.damping, held_back) = (3.0 * self.damping + stiffness, true),
            }
        }
        false
    }

    fn accept(&mut self, place: Place, step: &Step, last: bool) {
        if last {
            self.here = place;
            return;
        }
        let moves = place.theta.iter().zip(&self.here.theta).map(|(to, from)| to - from);
        let change = DVector::from_iterator(place.theta.len(), moves);
        let gained = self.here.misfit - place.misfit;
        self.objective.expand(&place.theta, &mut self.spare);
        // Trust the secant term next time if it would have predicted this step better.
        let plain = self.local.gain(&step.change);
        let extra = 0.5 * step.change.dot(&(&self.omitted * &step.change));
        self.use_omitted = gained < 1.0 && (plain - extra - gained).abs() <= (plain - gained).abs();
        let mut turned = &self.spare.gradient - &self.local.gradient;
        for ((new, old), &multiplier) in
            place.rows.iter().zip(&self.here.rows).zip(&step.multipliers)
        {
            if multiplier != 0.0 {
                turned.axpy(multiplier, &new.slope, 1.0);
                turned.axpy(-multiplier, &old.slope, 1.0);
            }
        }
        self.update_omitted(&change, &turned, gained);
        std::mem::swap(&mut self.local, &mut self.spare);
        self.here = place;
    }

    fn update_omitted(&mut self, change: &DVector<f64>, turned: &DVector<f64>, gained: f64) {
        let along = turned.dot(change);
        if gained > 5.0 || along.is_nan() || along <= 0.0 {
            self.omitted.fill(0.0);
            return;
        }
        let mut missed = turned.clone();
        missed.gemv(-0.5, &self.spare.curvature, change, 1.0);
        missed.gemv(-0.5, &self.local.curvature, change, 1.0);
        let explained = &self.omitted * change;
        let sizing = (missed.dot(change) / explained.dot(change)).abs().min(1.0);
        missed.axpy(-sizing, &explained, 1.0);
        self.omitted.ger(1.0 / along, &missed, turned, sizing);
        self.omitted.ger(1.0 / along, turned, &missed, 1.0);
        self.omitted.ger(-missed.dot(change) / along / along, turned, turned, 1.0);
    }
}
