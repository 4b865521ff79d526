//! From the curve at the centre and the effects to the curve in any cell, and of any level.

use super::Design;
use super::covariates::Entry;
use crate::curve::{Link, Scale};
use crate::dual::{Dual, WIDTH, Wide};
use crate::likelihood::{Measure, Model, Sloped};
use nalgebra::{DMatrix, DVector};

/// The derivatives of something in the centre's coordinates, then in each term's predictor. The
/// last two are in the random effects, so a curve must have fewer than `WIDTH` parameters.
pub type Local = [f64; 2 * WIDTH];
const RANDOM: usize = 2 * WIDTH - 2;

/// The derivatives in the random effects.
#[inline]
pub fn in_effects(local: &Local) -> [f64; 2] {
    [local[RANDOM], local[RANDOM + 1]]
}

/// One curve: a cell, or else the reference; and a level's random effects.
#[derive(Clone, Copy)]
pub struct Spot {
    pub cell: Option<u32>,
    pub effects: [f64; 2],
}

impl Spot {
    /// In a cell.
    pub fn new(cell: u32, effects: [f64; 2]) -> Self {
        Self { cell: Some(cell), effects }
    }
}

impl From<Option<u32>> for Spot {
    fn from(cell: Option<u32>) -> Self {
        Self { cell, effects: [0.0; 2] }
    }
}

/// A model whose curve varies, at one point of its coordinates.
pub struct Shifter<'a> {
    model: Model<'a>,
    centre: [f64; WIDTH],
    /// The curve's parameters at the centre, as their formulas give them, and their scales.
    terms: [Wide; WIDTH],
    scales: [Scale; WIDTH],
    /// For each parameter, the predictor that moves it and the size of one unit of that.
    moved_by: [Option<(usize, f64)>; WIDTH],
    /// The parameter that each random effect is on.
    varied: [Option<usize>; 2],
    /// Whether the first parameter only multiplies the curve, and whether no other moves.
    proportional: bool,
    only_height: bool,
    predictors: usize,
    /// See [`Model::lift`].
    lift: f64,
    coefficients: DVector<f64>,
}

impl<'a> Model<'a> {
    /// The model at `theta`, if it has covariates.
    pub(in crate::likelihood) fn shifter(&self, theta: &[f64]) -> Option<Shifter<'a>> {
        self.design.map(|_| Shifter::new(*self, theta))
    }
}

impl<'a> Shifter<'a> {
    /// `model` at `theta`.
    pub fn new(model: Model<'a>, theta: &[f64]) -> Self {
        let (size, effects) = (model.curve.size(), &theta[model.first_effect()..]);
        let term = |i: usize| model.curve.term(i, theta, &model.frame);
        let coefficients = |design: Design| design.basis() * DVector::from_column_slice(effects);
        Self {
            model,
            centre: std::array::from_fn(|i| if i < size { theta[i] } else { 0.0 }),
            terms: std::array::from_fn(|i| if i < size { term(i) } else { 0.0.into() }),
            scales: std::array::from_fn(|i| model.scale(Measure::Term(i.min(size - 1)).into())),
            moved_by: model.movers(),
            varied: model.random_slots(),
            proportional: model.curve.info().proportional,
            only_height: !model.varies_in_shape() && model.shapes_varying() == 0,
            lift: model.lift(theta),
            predictors: model.design.map_or(0, |design| design.covariates.terms().len()),
            coefficients: model.design.map_or(DVector::zeros(0), coefficients),
        }
    }

    /// The number of predictors.
    pub fn predictors(&self) -> usize {
        self.predictors
    }

    #[inline]
    fn row(&self, cell: Option<u32>) -> &'a [Entry] {
        self.model.design.map_or(&[], |design| design.covariates.row(cell))
    }

    /// How far each parameter's formula is from the centre's.
    #[inline]
    fn shifts(&self, spot: Spot) -> [f64; WIDTH] {
        let (offsets, effects) = self.coefficients.as_slice().split_at(self.predictors);
        let mut predictors = [0.0; WIDTH];
        predictors[..offsets.len()].copy_from_slice(offsets);
        for entry in self.row(spot.cell) {
            predictors[entry.block] += entry.value * effects[entry.column];
        }
        let mut shifts =
            self.moved_by.map(|by| by.map_or(0.0, |(block, unit)| unit * predictors[block]));
        for (slot, effect) in self.varied.iter().flatten().zip(spot.effects) {
            shifts[*slot] += effect;
        }
        shifts
    }

    /// The parameters in a cell, each with its derivative in its formula. A factor of the whole
    /// curve is given as 1, since it can be too large to hold.
    #[inline]
    fn parameters(&self, shifts: &[f64; WIDTH]) -> [Dual<1>; WIDTH] {
        let mut parameters = [Dual::from(1.0); WIDTH];
        for i in usize::from(self.proportional)..self.model.curve.size() {
            let (scale, raw) = (&self.scales[i], self.terms[i].value + shifts[i]);
            let [least, most] = scale.domain;
            parameters[i] = match scale.link {
                Link::Bounded if raw < least || raw > most => raw.clamp(least, most).into(),
                _ => scale.reported(Dual::variable(raw, 0)),
            };
        }
        parameters
    }

    /// The coordinates of one curve.
    pub fn curve(&self, spot: Spot) -> [f64; WIDTH] {
        let (Model { curve, frame, .. }, shifts) = (&self.model, self.shifts(spot));
        let mut theta = self.centre;
        if !self.only_height {
            theta = curve.working_values(&self.parameters(&shifts).map(|own| own.value), frame);
            theta[0] += if self.proportional { self.terms[0].value } else { 0.0 };
        }
        theta[0] += if self.proportional { shifts[0] } else { 0.0 };
        theta
    }

    /// The same, with the derivatives of each.
    pub fn curve_and_slopes(&self, spot: Spot) -> ([f64; WIDTH], [Local; WIDTH]) {
        let (Model { curve, frame, .. }, shifts) = (&self.model, self.shifts(spot));
        let (size, mut slopes) = (curve.size(), [[0.0; 2 * WIDTH]; WIDTH]);
        if self.only_height {
            (0..size).for_each(|i| slopes[i][i] = 1.0);
            slopes[0][size] = 1.0;
            slopes[0][RANDOM] = 1.0;
            return (self.curve(spot), slopes);
        }
        let parameters = self.parameters(&shifts);
        let working = curve.working_slopes(&parameters.map(|own| own.value), frame);
        for (i, (own, out)) in working.iter().zip(&mut slopes).take(size).enumerate() {
            for (j, parameter) in parameters.iter().enumerate().take(size) {
                let is_height = self.proportional && i + j == 0;
                self.add_term(
                    j,
                    if is_height { 1.0 } else { own.slope[j] * parameter.slope[0] },
                    out,
                );
            }
        }
        let mut theta = working.map(|own| own.value);
        theta[0] += if self.proportional { self.terms[0].value + shifts[0] } else { 0.0 };
        (theta, slopes)
    }

    /// Adds `by` times the derivatives of a parameter's formula.
    #[inline]
    fn add_term(&self, index: usize, by: f64, out: &mut Local) {
        let size = self.model.curve.size();
        out[..size].iter_mut().zip(self.terms[index].slope).for_each(|(to, own)| *to += by * own);
        if let Some((block, unit)) = self.moved_by[index] {
            out[size + block] += by * unit;
        }
        if let Some(effect) = self.varied.iter().position(|slot| *slot == Some(index)) {
            out[RANDOM + effect] += by;
        }
    }

    /// The derivatives of a function of the curve in a cell, given the curve's.
    #[inline]
    pub fn chain(&self, inner: &Wide, slopes: &[Local; WIDTH]) -> Local {
        let mut local = [0.0; 2 * WIDTH];
        for (by, own) in inner.slope.iter().zip(slopes).take(self.model.curve.size()) {
            local.iter_mut().zip(own).for_each(|(to, own)| *to += by * own);
        }
        local
    }

    /// A measure of one curve, in the form that its link asks for, with its derivatives.
    pub fn local(&self, measure: Measure, spot: Spot) -> (f64, Local) {
        match measure {
            Measure::Term(index) if index < self.model.curve.size() => {
                let mut local = Local::default();
                self.add_term(index, 1.0, &mut local);
                (self.terms[index].value + self.shifts(spot)[index], local)
            }
            _ => {
                let (theta, slopes) = self.curve_and_slopes(spot);
                let inner = self.model.of_curve(measure, &theta, || self.lift);
                (inner.value, self.chain(&inner, &slopes))
            }
        }
    }

    /// A measure in a cell, in the form that its link asks for.
    pub fn raw(&self, measure: Measure, cell: Option<u32>) -> Sloped {
        let (Measure::Effect(column), Some(design)) = (measure, self.model.design) else {
            let (value, local) = self.local(measure, cell.into());
            return Sloped { value, slope: self.slope(&local, cell) };
        };
        let (unit, index) = (self.model.term_unit(design, column), self.predictors + column);
        let mut slope = DVector::zeros(self.places());
        slope[self.model.first_effect() + index] = unit;
        Sloped { value: unit * self.coefficients[index], slope: self.turned(slope) }
    }

    /// The number of places for derivatives: the coordinates before the effects', and then the
    /// coefficients, of which any one curve touches few.
    pub fn places(&self) -> usize {
        self.model.first_effect() + self.coefficients.len()
    }

    /// Calls `add` with each of those places that a function of the curve in `cell` touches, and
    /// its derivative there. `local` may be only the start of one.
    #[inline]
    pub fn scatter(&self, local: &[f64], cell: Option<u32>, mut add: impl FnMut(usize, f64)) {
        let (size, first) = (self.model.curve.size(), self.model.first_effect());
        let places = (0..size).chain(first..first + self.predictors);
        places.zip(local).for_each(|(place, &slope)| add(place, slope));
        for entry in self.row(cell) {
            add(first + self.predictors + entry.column, entry.value * local[size + entry.block]);
        }
    }

    /// The gradient in the coordinates, of a function of the curve in `cell`.
    pub fn slope(&self, local: &Local, cell: Option<u32>) -> Vec<f64> {
        let mut slope = DVector::zeros(self.places());
        self.scatter(local, cell, |place, by| slope[place] += by);
        self.turned(slope)
    }

    /// A gradient, from those places to the coordinates.
    pub fn turned(&self, gradient: DVector<f64>) -> Vec<f64> {
        let first = self.model.first_effect();
        let mut turned = gradient.as_slice()[..first].to_vec();
        if let Some(design) = self.model.design {
            turned.extend(
                design.basis().tr_mul(&gradient.rows(first, self.coefficients.len())).iter(),
            );
        }
        turned
    }

    /// The same for a matrix of second derivatives.
    pub fn turned_matrix(&self, matrix: DMatrix<f64>) -> DMatrix<f64> {
        let (first, Some(design)) = (self.model.first_effect(), self.model.design) else {
            return matrix;
        };
        let mut turn = DMatrix::<f64>::identity(self.places(), self.model.dimension());
        turn.view_mut((first, first), design.basis().shape()).copy_from(&design.basis());
        turn.transpose() * (matrix * turn)
    }
}
