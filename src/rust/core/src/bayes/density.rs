//! The posterior density, in unbounded coordinates. Priors are on the reported terms, so each
//! choice of coordinates brings its own Jacobian.

use super::bend::Bend;
use super::parameter::parameters;
use super::{Parameter, Prior};
use crate::curve::Link;
use crate::dual::{Real, WIDTH, Wide};
use crate::fit::{Bound, Model, Problem, Quantity};

/// The coordinates in which the curve's parameters are sampled: the straightest that the priors
/// and bounds allow.
#[derive(Clone, Copy, PartialEq)]
enum Chart {
    /// The curve's working coordinates.
    Working,
    /// Each parameter's own transform, except that a parameter which only multiplies the curve
    /// gives way to the curve's log height. That is a shear, so the Jacobian is unchanged.
    Sheared,
    /// Each parameter's own transform.
    Terms,
}

/// A model's likelihood with priors.
pub struct Posterior<'a> {
    pub(super) problem: Problem<'a>,
    /// One per coordinate of the model, in its order.
    pub parameters: Vec<Parameter>,
    /// Derived terms that are bounded: the density is zero beyond their link ranges.
    walls: Vec<(Quantity, [f64; 2])>,
    chart: Chart,
    bend: Option<Bend>,
    pub(super) use_data: bool,
}

impl<'a> Posterior<'a> {
    /// `optimum` settles the sign of terms that cannot cross zero, and the year of a phase.
    /// The error is a sentence for the user.
    pub fn new(
        problem: Problem<'a>,
        bounds: &[Bound],
        priors: &[(String, Prior)],
        optimum: &[f64],
        use_data: bool,
    ) -> Result<Self, String> {
        let model = problem.model;
        let parameters = parameters(&model, bounds, priors, optimum)?;
        let sampled = |quantity| parameters.iter().any(|parameter| parameter.quantity == quantity);
        let bounded =
            |quantity| bounds.iter().any(|bound| bound.quantity(&model) == Some(quantity));
        let mut walls = Vec::new();
        for quantity in model.terms().filter(|q| !sampled(*q) && bounded(*q)) {
            if problem.fixes(quantity) {
                let name = model.name(quantity);
                return Err(format!(
                    "{name} is fixed, but is derived from the parameters that are sampled. Refit with it free or bounded."
                ));
            }
            walls.push((quantity, problem.range(quantity)));
        }
        let sheared = use_data
            && model.curve.info().proportional
            && !sampled(Quantity::Birth)
            && parameters[0].support == [0.0, f64::INFINITY];
        let whole = |parameter: &Parameter| match parameter.scale.link {
            Link::SignedLog => {
                parameter.support.contains(&0.0)
                    && (parameter.support[1] - parameter.support[0]).is_infinite()
            }
            _ => parameter.support == parameter.scale.domain,
        };
        let working = parameters[..model.curve.size()].iter().all(whole)
            && model.curve.ln_jacobian(optimum, &model.frame).is_some();
        let chart = match (sheared, working) {
            (true, true) => Chart::Working,
            (true, false) => Chart::Sheared,
            _ => Chart::Terms,
        };
        let bend = Bend::new(&problem, optimum).filter(|_| chart == Chart::Working);
        Ok(Self { problem, parameters, walls, chart, bend, use_data })
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.problem.model
    }

    fn free(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(|parameter| parameter.prior.is_some())
    }

    /// The number of sampled coordinates.
    pub fn dimension(&self) -> usize {
        self.free().count()
    }

    /// The coordinate that samples a parameter, unless it is fixed.
    pub(super) fn coordinate_of(&self, parameter: usize) -> Option<usize> {
        self.free().position(|own| own.quantity == self.parameters[parameter].quantity)
    }

    /// The curve's working coordinates at these values of the parameters.
    fn working(&self, mut values: [Wide; WIDTH]) -> Vec<Wide> {
        let Model { curve, frame, .. } = self.model();
        if let Some(slot) = self.parameters.iter().position(|p| p.quantity == Quantity::Birth) {
            values[slot] = curve.replaced_by_birth(&values, frame);
        }
        curve.working(&values, frame)
    }

    /// The parameters, the model's working coordinates and the log prior density at `point`.
    pub fn unpack(&self, point: &[f64]) -> ([f64; WIDTH], Vec<Wide>, Wide) {
        let Some(bend) = self.bend else { return self.unpack_chart(point) };
        let (ln_rate, ln_slope) = bend.apply(Wide::variable(point[bend.index], bend.index));
        let mut unbent = [0.0; WIDTH];
        unbent[..point.len()].copy_from_slice(point);
        unbent[bend.index] = ln_rate.value;
        let (values, mut theta, mut ln_prior) = self.unpack_chart(&unbent[..point.len()]);
        theta[bend.index] = ln_rate;
        ln_prior.slope[bend.index] *= ln_rate.slope[bend.index];
        (values, theta, ln_prior + ln_slope)
    }

    /// The model's working coordinates at `point`.
    pub(super) fn theta(&self, point: &[f64]) -> Vec<f64> {
        self.unpack(point).1.iter().map(|coordinate| coordinate.value).collect()
    }

    fn unpack_chart(&self, point: &[f64]) -> ([f64; WIDTH], Vec<Wide>, Wide) {
        let Model { curve, frame, .. } = self.model();
        let (mut values, mut ln_prior) = ([Wide::from(0.0); WIDTH], Wide::from(0.0));
        let mut coordinates = point.iter().enumerate().map(|(i, &u)| Wide::variable(u, i));
        let mut height = None;
        for (index, parameter) in self.parameters.iter().enumerate() {
            values[index] =
                match parameter.prior.and_then(|prior| Some((prior, coordinates.next()?))) {
                    None => parameter.support[0].into(),
                    Some((prior, _)) if index < curve.size() && self.chart == Chart::Working => {
                        let value = self.model().value(parameter.quantity, point);
                        let [lower, upper] = parameter.support;
                        let inside = value.value > lower && value.value < upper;
                        let ln_density =
                            if inside { prior.ln_density(value) } else { f64::NAN.into() };
                        let stretch =
                            if parameter.scale.link == Link::Log { value.ln() } else { 0.0.into() };
                        ln_prior = ln_prior + ln_density + stretch;
                        value
                    }
                    Some((prior, u)) if index == 0 && self.chart == Chart::Sheared => {
                        height = Some((prior, u));
                        1.0.into()
                    }
                    Some((prior, u)) => {
                        let (value, ln_jacobian) = parameter.constrain(u);
                        ln_prior = ln_prior + prior.ln_density(value) + ln_jacobian;
                        value
                    }
                };
        }
        let mut theta = if self.chart == Chart::Working {
            ln_prior = ln_prior + curve.ln_jacobian(point, frame).unwrap_or(f64::NAN.into());
            (0..curve.size()).map(|i| Wide::variable(point[i], i)).collect()
        } else {
            self.working(values)
        };
        if let Some((prior, u)) = height {
            let ln_factor = u - theta[0];
            (values[0], theta[0]) = (ln_factor.exp(), u);
            ln_prior = ln_prior + prior.ln_density(values[0]) + ln_factor;
        }
        let noise = self.parameters.iter().zip(values).skip(curve.size());
        theta.extend(noise.map(|(parameter, value)| parameter.noise_coordinate(value)));
        (values.map(Real::value), theta, ln_prior)
    }

    /// Whether the derived terms are within their bounds.
    pub(super) fn within_walls(&self, theta: &[f64]) -> bool {
        self.walls.iter().all(|(quantity, [lower, upper])| {
            (*lower..=*upper).contains(&self.model().link(*quantity, theta).value)
        })
    }

    /// The log density with its gradient; not finite where the density is zero.
    pub fn ln_density(&self, point: &[f64]) -> Wide {
        let (_, theta, mut total) = self.unpack(point);
        let at: Vec<f64> = theta.iter().map(|coordinate| coordinate.value).collect();
        if !self.within_walls(&at) {
            return f64::NEG_INFINITY.into();
        }
        if self.use_data {
            let (misfit, slope) = self.problem.misfit_and_slope(&at);
            for (coordinate, by) in theta.iter().zip(slope.gradient) {
                total = total - coordinate.chain(0.0, by);
            }
            total = total - misfit;
        }
        total
    }

    /// Places to look for the mode from: the optimum, the middle of the priors, and between.
    pub fn starts(&self, optimum: &[f64]) -> Vec<Vec<f64>> {
        let fitted: Vec<f64> = self
            .free()
            .map(|p| p.unconstrain(self.model().value(p.quantity, optimum).value))
            .collect();
        let usual: Vec<f64> = self.free().map(|p| p.unconstrain(p.usual())).collect();
        let blend = |pull: f64| {
            let mut point: Vec<f64> = fitted
                .iter()
                .zip(&usual)
                .map(|(&f, &u)| {
                    if pull == 0.0 {
                        f
                    } else if f.is_finite() {
                        u + (1.0 - pull) * (f - u).clamp(-6.0, 6.0)
                    } else {
                        u
                    }
                })
                .collect();
            if self.chart == Chart::Working {
                let mut values = [Wide::from(0.0); WIDTH];
                for ((value, parameter), &u) in values.iter_mut().zip(self.free()).zip(&point) {
                    *value = parameter.constrain(Wide::from(u)).0;
                }
                point.iter_mut().zip(self.working(values)).for_each(|(u, theta)| *u = theta.value);
            }
            if let Some(bend) = self.bend {
                point[bend.index] = bend.undo(point[bend.index]);
            }
            if self.chart != Chart::Terms {
                point[0] = optimum[0];
            }
            point
        };
        [0.0, 0.1, 0.5, 1.0].map(blend).to_vec()
    }

    /// The expected information on the sampled coordinates.
    pub fn information(&self, point: &[f64]) -> [[f64; WIDTH]; WIDTH] {
        let (_, theta, _) = self.unpack(point);
        let mut out = [[0.0; WIDTH]; WIDTH];
        if self.use_data {
            let inner = self
                .problem
                .slope(&theta.iter().map(|t| t.value).collect::<Vec<f64>>())
                .information;
            for (a, first) in theta.iter().enumerate() {
                for (b, second) in theta.iter().enumerate() {
                    for (row, by) in out.iter_mut().zip(first.slope) {
                        row.iter_mut()
                            .zip(second.slope)
                            .for_each(|(cell, and)| *cell += by * inner[a.max(b)][a.min(b)] * and);
                    }
                }
            }
        }
        // The priors' own curvature, taken one coordinate at a time.
        for (index, row) in out.iter_mut().enumerate().take(point.len()) {
            let slope = |by: f64| {
                let mut moved = point.to_vec();
                moved[index] += by;
                self.unpack(&moved).2.slope[index]
            };
            row[index] += ((slope(-1e-5) - slope(1e-5)) / 2e-5).max(0.1);
        }
        out
    }
}
