//! What a kind of data provides: [`Kind`] for what needs no data, and [`Likelihood`] for the rest.

use super::{
    ByAge, ByLevel, Classes, Dataset, ErrorModel, Model, Observation, Quantity, Sample, Sloped,
};
use super::{Frequencies, Tags};
use crate::curve::{Coordinate, Family, Frame, Scale};
use crate::work::Random;
use nalgebra::{DMatrix, DVector};
use std::rc::Rc;

/// A local model of a function to minimise.
#[derive(Clone)]
pub struct Quadratic {
    /// Its gradient.
    pub gradient: DVector<f64>,
    /// Its Hessian, or an approximation.
    pub curvature: DMatrix<f64>,
}

impl Quadratic {
    /// Zero, in `dimension` coordinates.
    pub fn zeros(dimension: usize) -> Self {
        Self {
            gradient: DVector::zeros(dimension),
            curvature: DMatrix::zeros(dimension, dimension),
        }
    }
}

/// How a row of data stands to a fitted curve.
#[derive(Clone, Copy, Debug)]
pub struct Deviation {
    /// The curve there, in the units of y.
    pub fitted: f64,
    /// The row's mean less the curve, in standard deviations of one observation.
    pub standardised: f64,
    /// What the model expects that to be: not zero if the gear keeps only some sizes.
    pub expected: f64,
    /// The weight that the row has, relative to one on the curve.
    pub weight: f64,
    /// The change in the curve, on the kind's scale, that moves the mean by one standard deviation.
    pub curve_spread: f64,
    /// The sum of squares within the row, in standard deviations.
    pub within: f64,
}

/// Where simulated noise comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Noise {
    /// The model's own distribution.
    Parametric,
    /// The same for y alone, where the model also says how x comes about.
    Responses,
    /// The fit's residuals, with replacement.
    Residuals,
}

/// Draws new observations in the places of those given.
pub type Simulator = Box<dyn Fn(&[Observation], &mut Random) -> Vec<Observation> + Send + Sync>;

/// A kind of data under one error model. Its own parameters, such as sigma, have the coordinates
/// after the curve's, and each is what its term's formula would give.
pub trait Kind: Sync {
    /// Its name in R's `error`.
    fn name(&self) -> &'static str;
    /// Whether it goes with the curves of `family`.
    fn suits(&self, family: Family) -> bool;
    /// Whether the curve enters as its logarithm (for a chance, as the log odds).
    fn logs(&self) -> bool;
    /// The number of its own parameters.
    fn size(&self) -> usize {
        0
    }
    /// The name and scale of one of them.
    fn term(&self, _index: usize, _frame: &Frame) -> (&'static str, Scale) {
        ("", Scale::effect(1.0))
    }
    /// The range that each term keeps to, unless the user gives another.
    fn usual_bounds(&self, _frame: &Frame) -> Vec<(&'static str, [f64; 2])> {
        Vec::new()
    }
    /// The number of fish, or of years, in `data`.
    fn count(&self, data: &Dataset) -> f64 {
        data.by_x(false).count
    }
    /// The error model, if y scatters about the curve. The first own parameter is then sigma.
    fn error(&self) -> Option<&'static dyn ErrorModel> {
        None
    }
    /// Itself, if its data are tag returns. Its first own parameter is then sigma too.
    fn tags(&self) -> Option<Tags> {
        None
    }
    /// Itself, if its data are length frequencies.
    fn frequencies(&self) -> Option<Frequencies> {
        None
    }
    /// The likelihood of `model` on `data`.
    fn likelihood<'a>(&self, model: Model<'a>, data: &'a Dataset<'a>) -> Rc<dyn Likelihood + 'a>;
    /// The observations of `sample`, one by one.
    fn singles(&self, sample: &Sample) -> Vec<Observation> {
        sample.one_by_one()
    }
    /// How `one` stands to the curve's value `mu`, under `model` at `theta`.
    fn deviation(&self, model: &Model, theta: &[f64], one: &Observation, mu: f64) -> Deviation;
    /// The log density of each of `singles`, where the curve is `mu`.
    fn pointwise(
        &self,
        model: &Model,
        theta: &[f64],
        singles: &[Observation],
        mu: &[f64],
    ) -> Vec<f64>;
    /// A source of data like `singles`, with its variance multiplied by `inflation`.
    fn simulator(
        &self,
        fit: (&Model, &[f64]),
        singles: &[Observation],
        mu: Vec<f64>,
        noise: Noise,
        inflation: f64,
    ) -> Simulator;
}

/// The search, as a likelihood sees it when it looks for starts.
pub trait Searcher {
    /// The local optima of another model on the same data, best first.
    fn optima(&self, model: Model) -> Vec<Vec<f64>>;
    /// The best that a quick search finds on a stand-in.
    fn quick(&self, likelihood: Rc<dyn Likelihood + '_>) -> Option<Vec<f64>>;
}

/// A range of one coordinate, within which a likelihood may have an optimum of its own.
pub struct Band {
    /// Which coordinate.
    pub coordinate: usize,
    /// The range.
    pub range: [f64; 2],
    /// Starts within it, in cells. The best of each cell is followed.
    pub starts: Vec<Vec<Vec<f64>>>,
}

/// Why there is no fit, as a sentence for the user.
#[derive(Clone, Debug, PartialEq)]
pub enum Objection {
    /// The data cannot determine the curve.
    TooFew(String),
    /// No valid curve was found.
    Failed(String),
    /// The optimum describes a quirk of the data, and not a curve.
    Degenerate(String),
}

/// Sums of squares on the scale of the response, or the deviances that stand for them.
#[derive(Clone, Copy, Debug)]
pub struct Squares {
    /// About the curve.
    pub residual: f64,
    /// About one mean.
    pub total: f64,
    /// About the mean of each class of x and covariates.
    pub pure: f64,
    /// The number of those classes.
    pub classes: usize,
}

/// A negative log-likelihood (the misfit) over any number of coordinates.
pub trait Likelihood {
    /// What the coordinates mean.
    fn model(&self) -> Model<'_>;
    /// The number of observations.
    fn count(&self) -> f64;
    /// The number that speak of the curve directly, and so give its degrees of freedom.
    fn informative(&self) -> f64 {
        self.count()
    }
    /// The number of parameters that are estimated inside the misfit.
    fn eliminated(&self) -> usize {
        0
    }
    /// The range and the limiting shapes of each coordinate.
    fn coordinates(&self) -> Vec<Coordinate>;
    /// The misfit; infinite where it is undefined.
    fn misfit(&self, theta: &[f64]) -> f64;
    /// Its gradient, and its expected Hessian.
    fn expand(&self, theta: &[f64], out: &mut Quadratic);

    /// The misfit, with its gradient in `out`.
    fn gradient(&self, theta: &[f64], out: &mut [f64]) -> f64 {
        let mut local = Quadratic::zeros(theta.len());
        self.expand(theta, &mut local);
        out.copy_from_slice(local.gradient.as_slice());
        self.misfit(theta)
    }
    /// The misfit after moving coordinates that have a closed form to it, within `ranges`.
    fn settle(&self, theta: &mut [f64], _ranges: &[Coordinate]) -> f64 {
        self.misfit(theta)
    }
    /// The best sigma for the other coordinates, if it has a closed form.
    fn best_sigma(&self, _theta: &[f64]) -> Option<f64> {
        None
    }
    /// Whether standard errors come from the expected Hessian, and not from the observed one.
    fn trusts_expected(&self) -> bool {
        true
    }
    /// The change in the misfit that may be an error of its quadrature.
    fn resolution(&self) -> f64 {
        0.0
    }
    /// How many times more the data vary about the optimum `theta` than the likelihood allows.
    fn dispersion(&self, _theta: &[f64]) -> f64 {
        1.0
    }
    /// Its levels, if it has random effects.
    fn by_level(&self) -> Option<&dyn ByLevel> {
        None
    }
    /// Its ages, if they are hidden.
    fn by_age(&self) -> Option<&dyn ByAge> {
        None
    }
    /// A quantity on its link scale.
    fn link(&self, quantity: Quantity, theta: &[f64]) -> Sloped {
        self.model().link(quantity, theta)
    }
    /// The coordinate that a quantity is, if it is one of the kind's own parameters.
    fn coordinate_of(&self, quantity: Quantity) -> Option<usize> {
        self.model().coordinate_of(quantity)
    }

    /// Shapes of the curve to scan, in cells; see [`Curve::grid`](crate::curve::Curve::grid).
    fn grid(&self) -> Vec<Vec<f64>> {
        Vec::new()
    }
    /// The data by x, if shapes are judged by least squares on those and not by their misfit.
    fn scanned(&self) -> Option<&Classes> {
        None
    }
    /// A start within `ranges` from its first coordinates, which are at least the curve's.
    fn start(&self, first: &[f64], ranges: &[Coordinate]) -> Vec<f64> {
        let given = first.iter().copied().chain(std::iter::repeat(0.0));
        given.zip(ranges).map(|(value, coordinate)| coordinate.clamp(value)).collect()
    }
    /// The bands to search one by one, in place of a scan, if its optima lie in bands.
    fn bands(&self, _ranges: &[Coordinate]) -> Vec<Band> {
        Vec::new()
    }
    /// Starts that the scan would not find.
    fn hints(&self, _searcher: &dyn Searcher, _ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        Vec::new()
    }
    /// Starts with the curve of `theta`, in other valleys that the scan would not find.
    fn variants(&self, _theta: &[f64], _ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        Vec::new()
    }
    /// A cheaper stand-in for the early stages of a search, if the data are many.
    fn rough(&self) -> Option<Rc<dyn Likelihood + '_>> {
        None
    }

    /// Each x in order, with the weight of the data there; empty if x is not known.
    fn weights_by_x(&self) -> Vec<(f64, f64)> {
        Vec::new()
    }

    /// Why these data cannot give `free` parameters, of which `in_curve` are the curve's.
    fn shortage(&self, _in_curve: usize, _free: usize) -> Option<String> {
        None
    }
    /// Why the optimum `theta` is no answer; `bounded` if the user has constrained it.
    fn objection(&self, _theta: &[f64], _bounded: bool) -> Option<Objection> {
        None
    }
    /// Whether the curve passes through every observation.
    fn is_exact(&self, _theta: &[f64]) -> bool {
        false
    }
    /// What else the user should know of the optimum `theta`.
    fn remark(&self, _theta: &[f64]) -> Option<String> {
        None
    }
    /// How well the curve fits.
    fn squares(&self, _theta: &[f64]) -> Option<Squares> {
        None
    }
}
