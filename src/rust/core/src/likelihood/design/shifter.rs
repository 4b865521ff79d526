//! From the curve at the centre and the effects to the curve in any cell.

use super::Design;
use crate::curve::{Link, Scale};
use crate::dual::{Dual, WIDTH, Wide};
use crate::likelihood::{Measure, Model, Quantity, Sloped};
use nalgebra::DVector;

/// The derivatives of something in the centre's coordinates, then in each term's predictor.
pub type Local = [f64; 2 * WIDTH];

/// A model with covariates, at one point of its coordinates.
pub struct Shifter<'a> {
    model: Model<'a>,
    /// Its covariates.
    pub design: Design<'a>,
    centre: [f64; WIDTH],
    /// The curve's parameters at the centre, as their formulas give them, and their scales.
    terms: [Wide; WIDTH],
    scales: [Scale; WIDTH],
    /// For each parameter, the predictor that moves it and the size of one unit of that.
    moved_by: [Option<(usize, f64)>; WIDTH],
    /// Whether the first parameter only multiplies the curve, and whether no other moves.
    proportional: bool,
    only_height: bool,
    coefficients: DVector<f64>,
}

impl<'a> Model<'a> {
    /// The curve's parameter that each predictor is for, unless the curve lacks one of them.
    pub fn slots(&self) -> Option<Vec<usize>> {
        let parameters = &self.curve.info().terms[..self.curve.size()];
        let slot = |name: &str| parameters.iter().position(|term| term.name == name);
        self.design.iter().flat_map(|design| design.covariates.terms()).map(slot).collect()
    }

    /// For each of the curve's parameters, the predictor that moves it and the size of its unit.
    pub fn movers(&self) -> [Option<(usize, f64)>; WIDTH] {
        let mut movers = [None; WIDTH];
        for (block, slot) in self.slots().into_iter().flatten().enumerate() {
            movers[slot] = Some((block, self.scale(Measure::Term(slot).into()).unit()));
        }
        if let Some([leader, follower]) = self.curve.info().carries {
            movers[follower] = movers[follower].or(movers[leader]);
        }
        movers
    }

    /// Whether a parameter is an effect, or has one on it.
    pub fn is_moved(&self, quantity: Quantity) -> bool {
        match quantity.measure {
            Measure::Term(index) => self.movers().get(index).is_some_and(Option::is_some),
            measure => matches!(measure, Measure::Effect(_)),
        }
    }

    /// Whether covariates do more than multiply the curve.
    pub fn varies_in_shape(&self) -> bool {
        let first = usize::from(self.curve.info().proportional);
        self.movers()[first..].iter().any(Option::is_some)
    }

    /// Whether the group has data on the levels that a quantity is of.
    pub fn is_known(&self, Quantity { measure, place }: Quantity) -> bool {
        self.design.is_none_or(|design| {
            let own = if let Measure::Effect(column) = measure { Some(column) } else { None };
            let columns = design.covariates.row(place.cell()).iter().map(|entry| entry.column);
            columns.chain(own).all(|column| design.reach(column) > 0.0)
        })
    }

    /// The size of a large effect of a column.
    pub(in crate::likelihood) fn effect_unit(&self, column: usize) -> f64 {
        self.design.map_or(1.0, |design| self.term_unit(design, column) * design.reach(column))
    }

    fn term_unit(&self, design: Design, column: usize) -> f64 {
        let block = design.covariates.block_of(column);
        let mover = self.movers().into_iter().flatten().find(|(own, _)| *own == block);
        mover.map_or(f64::NAN, |(_, unit)| unit)
    }

    /// The model at `theta`, if it has covariates.
    pub(in crate::likelihood) fn shifter(&self, theta: &[f64]) -> Option<Shifter<'a>> {
        let (design, size) = (self.design?, self.curve.size());
        let (moved_by, proportional) = (self.movers(), self.curve.info().proportional);
        let term = |i: usize| self.curve.term(i, theta, &self.frame);
        Some(Shifter {
            model: *self,
            design,
            centre: std::array::from_fn(|i| if i < size { theta[i] } else { 0.0 }),
            terms: std::array::from_fn(|i| if i < size { term(i) } else { 0.0.into() }),
            scales: std::array::from_fn(|i| self.scale(Measure::Term(i.min(size - 1)).into())),
            moved_by,
            proportional,
            only_height: !self.varies_in_shape(),
            coefficients: design.basis()
                * DVector::from_column_slice(&theta[self.first_effect()..]),
        })
    }
}

impl Shifter<'_> {
    /// The number of predictors.
    pub fn predictors(&self) -> usize {
        self.design.covariates.terms().len()
    }

    /// How far each parameter's formula is from the centre's, in a cell.
    #[inline]
    fn shifts(&self, cell: Option<u32>) -> [f64; WIDTH] {
        let (offsets, effects) = self.coefficients.as_slice().split_at(self.predictors());
        let mut predictors = [0.0; WIDTH];
        predictors[..offsets.len()].copy_from_slice(offsets);
        for entry in self.design.covariates.row(cell) {
            predictors[entry.block] += entry.value * effects[entry.column];
        }
        self.moved_by.map(|by| by.map_or(0.0, |(block, unit)| unit * predictors[block]))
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

    /// The coordinates of the curve in a cell.
    pub fn curve(&self, cell: Option<u32>) -> [f64; WIDTH] {
        let (Model { curve, frame, .. }, shifts) = (&self.model, self.shifts(cell));
        let mut theta = self.centre;
        if !self.only_height {
            theta = curve.working_values(&self.parameters(&shifts).map(|own| own.value), frame);
            theta[0] += if self.proportional { self.terms[0].value } else { 0.0 };
        }
        theta[0] += if self.proportional { shifts[0] } else { 0.0 };
        theta
    }

    /// The same, with the derivatives of each.
    pub fn curve_and_slopes(&self, cell: Option<u32>) -> ([f64; WIDTH], [Local; WIDTH]) {
        let (Model { curve, frame, .. }, shifts) = (&self.model, self.shifts(cell));
        let (size, mut slopes) = (curve.size(), [[0.0; 2 * WIDTH]; WIDTH]);
        if self.only_height {
            (0..size).for_each(|i| slopes[i][i] = 1.0);
            slopes[0][size] = 1.0;
            return (self.curve(cell), slopes);
        }
        let parameters = self.parameters(&shifts);
        let working = curve.working_slopes(&parameters.map(|own| own.value), frame);
        for (i, (own, out)) in working.iter().zip(&mut slopes).take(size).enumerate() {
            for j in 0..size {
                let is_height = self.proportional && i + j == 0;
                self.add_term(
                    j,
                    if is_height { 1.0 } else { own.slope[j] * parameters[j].slope[0] },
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

    /// A measure in a cell, in the form that its link asks for.
    pub fn raw(&self, measure: Measure, cell: Option<u32>) -> Sloped {
        let (model, row) = (&self.model, self.design.covariates.row(cell));
        let (size, predictors) = (model.curve.size(), self.predictors());
        let (mut local, mut by_coefficient) = ([0.0; 2 * WIDTH], self.coefficients.map(|_| 0.0));
        let value = match measure {
            Measure::Effect(column) => {
                let unit = model.term_unit(self.design, column);
                by_coefficient[predictors + column] = unit;
                unit * self.coefficients[predictors + column]
            }
            Measure::Term(index) if index < size => {
                self.add_term(index, 1.0, &mut local);
                self.terms[index].value + self.shifts(cell)[index]
            }
            _ => {
                let (theta, slopes) = self.curve_and_slopes(cell);
                let inner = model.of_curve(measure, &theta);
                local = self.chain(&inner, &slopes);
                inner.value
            }
        };
        by_coefficient.as_mut_slice()[..predictors].copy_from_slice(&local[size..][..predictors]);
        for entry in row {
            by_coefficient[predictors + entry.column] += entry.value * local[size + entry.block];
        }
        let mut slope = local[..size].to_vec();
        slope.resize(model.first_effect(), 0.0);
        slope.extend(self.design.basis().tr_mul(&by_coefficient).iter());
        Sloped { value, slope }
    }
}
