//! The posterior density, in unbounded coordinates.
//!
//! Each free parameter is a standardised, log or logit transform of one coordinate, with its
//! Jacobian. The exception is a parameter that only multiplies the curve, such as `Linf`: its
//! coordinate is the log height of the curve within the data, which straightens the ridge between
//! it and the rate. That is a shear, so the Jacobian is unchanged.

use super::Prior;
use crate::curve::{Link, Scale};
use crate::dual::{Real, WIDTH, Wide};
use crate::fit::{Bound, Model, Problem, Quantity};

/// A parameter of the posterior.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Which it is.
    pub quantity: Quantity,
    /// Its prior; `None` if it is fixed.
    pub prior: Option<Prior>,
    /// Whether the prior is the user's.
    pub given: bool,
    /// Its range; both ends are its value if it is fixed.
    pub support: [f64; 2],
    scale: Scale,
}

impl Parameter {
    /// Its value at the coordinate `u`, and the log Jacobian.
    fn constrain(&self, u: Wide) -> (Wide, Wide) {
        match self.support.map(|end| end.is_finite().then_some(end)) {
            [Some(lower), Some(upper)] => {
                (u.expit() * (upper - lower) + lower, -u.softplus() - (-u).softplus())
            }
            [Some(lower), None] => (u.exp() + lower, u),
            [None, Some(upper)] => (-u.exp() + upper, u),
            [None, None] => (u * self.scale.spread + self.scale.centre, 0.0.into()),
        }
    }

    /// The coordinate of `value`, which is first moved inside the support.
    fn unconstrain(&self, value: f64) -> f64 {
        let inside = |gap: f64, end: f64| {
            if gap > 0.0 {
                gap
            } else {
                0.02 * if end == 0.0 { self.scale.spread } else { end.abs() }
            }
        };
        match self.support.map(|end| end.is_finite().then_some(end)) {
            [Some(lower), Some(upper)] => {
                let share = (value - lower) / (upper - lower);
                let share =
                    if share > 0.0 && share < 1.0 { share } else { share.clamp(0.02, 0.98) };
                (share / (1.0 - share)).ln()
            }
            [Some(lower), None] => inside(value - lower, lower).ln(),
            [None, Some(upper)] => inside(upper - value, upper).ln(),
            [None, None] => (value - self.scale.centre) / self.scale.spread,
        }
    }

    /// A value that its prior finds usual.
    fn usual(&self) -> f64 {
        match self.prior {
            Some(Prior::Normal(mean, _)) => mean,
            Some(Prior::LogNormal(mean, _)) => {
                mean.exp() * if self.support[1] > 0.0 { 1.0 } else { -1.0 }
            }
            Some(Prior::Gamma(shape, rate)) => shape / rate,
            _ => 0.5 * (self.support[0] + self.support[1]),
        }
    }
}

/// A model's likelihood with priors.
pub struct Posterior<'a> {
    problem: Problem<'a>,
    /// One per coordinate of the model, in its order.
    pub parameters: Vec<Parameter>,
    /// Derived terms that are bounded: the density is zero beyond their link ranges.
    walls: Vec<(Quantity, [f64; 2])>,
    sheared: bool,
    use_data: bool,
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
        let bound_on = |quantity: Quantity| {
            bounds.iter().find(|bound| bound.quantity(&model) == Some(quantity))
        };
        let prior_on =
            |name: &str| priors.iter().find(|(term, _)| term == name).map(|(_, prior)| *prior);
        let mut quantities: Vec<Quantity> = model.parameters().collect();
        let replaced = model
            .curve
            .info()
            .birth_replaces
            .filter(|_| bound_on(Quantity::Birth).is_some() || prior_on("L0").is_some());
        if let Some(name) = replaced {
            if prior_on(name).is_some() {
                return Err(format!(
                    "L0 takes the place of {name}, so only one of them can have a prior."
                ));
            }
            quantities
                .iter_mut()
                .filter(|q| model.name(**q) == name)
                .for_each(|q| *q = Quantity::Birth);
        }
        let mut parameters = Vec::new();
        for &quantity in &quantities {
            let (name, scale) = (model.name(quantity), model.scale(quantity));
            let at = model.value(quantity, optimum).value;
            let mut domain = match scale.link {
                Link::SignedLog if at < 0.0 => [f64::NEG_INFINITY, 0.0],
                Link::SignedLog => [0.0, f64::INFINITY],
                Link::Phase => [at.rem_euclid(1.0) - 0.5, at.rem_euclid(1.0) + 0.5],
                _ => scale.domain,
            };
            if let Some(bound) = bound_on(quantity) {
                domain = [domain[0].max(bound.range[0]), domain[1].min(bound.range[1])];
                if bound.range[0] == bound.range[1] {
                    parameters.push(Parameter {
                        quantity,
                        prior: None,
                        given: false,
                        support: bound.range,
                        scale,
                    });
                    continue;
                }
            }
            let prior = prior_on(name).unwrap_or(Prior::weak(scale, domain));
            let support = prior.support(domain);
            if support[0] >= support[1] {
                let [lower, upper] = domain;
                return Err(format!(
                    "The prior on {name} gives no weight to its range, {lower} to {upper}."
                ));
            }
            parameters.push(Parameter {
                quantity,
                prior: Some(prior),
                given: prior_on(name).is_some(),
                support,
                scale,
            });
        }
        let mut walls = Vec::new();
        for quantity in model.terms().filter(|q| !quantities.contains(q) && bound_on(*q).is_some())
        {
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
            && replaced.is_none()
            && parameters[0].support == [0.0, f64::INFINITY];
        Ok(Self { problem, parameters, walls, sheared, use_data })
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

    /// The parameters, the model's working coordinates and the log prior density at `point`.
    pub fn unpack(&self, point: &[f64]) -> ([Wide; WIDTH], Vec<Wide>, Wide) {
        let Model { curve, frame, .. } = self.model();
        let (mut values, mut ln_prior) = ([Wide::from(0.0); WIDTH], Wide::from(0.0));
        let mut coordinates = point.iter().enumerate().map(|(i, &u)| Wide::variable(u, i));
        let mut height = None;
        for (index, parameter) in self.parameters.iter().enumerate() {
            values[index] =
                match parameter.prior.and_then(|prior| Some((prior, coordinates.next()?))) {
                    None => parameter.support[0].into(),
                    Some((prior, u)) if index == 0 && self.sheared => {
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
        let mut standard = values;
        if let Some(slot) = self.parameters.iter().position(|p| p.quantity == Quantity::Birth) {
            standard[slot] = curve.replaced_by_birth(&values, frame);
        }
        let mut theta = curve.working(&standard, frame);
        if let Some((prior, u)) = height {
            let ln_factor = u - theta[0];
            (values[0], theta[0]) = (ln_factor.exp(), u);
            ln_prior = ln_prior + prior.ln_density(values[0]) + ln_factor;
        }
        let noise = self.parameters.iter().zip(values).skip(curve.size());
        theta.extend(noise.map(
            |(parameter, value)| if parameter.scale.link == Link::Log { value.ln() } else { value },
        ));
        (values, theta, ln_prior)
    }

    /// The log density with its gradient; not finite where the density is zero.
    pub fn ln_density(&self, point: &[f64]) -> Wide {
        let (_, theta, mut total) = self.unpack(point);
        let at: Vec<f64> = theta.iter().map(|coordinate| coordinate.value).collect();
        let within = |(quantity, [lower, upper]): &(Quantity, [f64; 2])| {
            (*lower..=*upper).contains(&self.model().link(*quantity, &at).value)
        };
        if !self.walls.iter().all(within) {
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
            if self.sheared {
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
