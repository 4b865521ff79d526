//! Several likelihoods as one. Each part has a curve of its own, at the place `Cell(part)`, and all
//! share some of their kind's coordinates. Constraints on a `Gap` tie the curves together.

use super::{Likelihood, Model, Place, Quadratic, Quantity, Sloped};
use crate::curve::Coordinate;
use std::rc::Rc;

/// Each part's first coordinates in turn, then those that are common to all.
pub struct Sum<'a> {
    parts: Vec<Rc<dyn Likelihood + 'a>>,
    /// How many coordinates each part has to itself, and how many it has in all.
    block: usize,
    dimension: usize,
}

impl<'a> Sum<'a> {
    /// Parts of one model, which each have their first `block` coordinates to themselves.
    pub fn new(parts: Vec<Rc<dyn Likelihood + 'a>>, block: usize) -> Self {
        Self { dimension: parts[0].model().dimension(), parts, block }
    }

    /// Where a part's coordinate stands among all.
    fn place(&self, part: usize, index: usize) -> usize {
        index + self.block * if index < self.block { part } else { self.parts.len() - 1 }
    }

    /// A part's coordinates.
    pub fn own(&self, part: usize, theta: &[f64]) -> Vec<f64> {
        (0..self.dimension).map(|index| theta[self.place(part, index)]).collect()
    }

    /// All the coordinates, from `each` part's; those that are common are taken from `common`.
    pub fn join<T: Copy>(&self, each: &[&[T]], common: &[T]) -> Vec<T> {
        let own = each.iter().flat_map(|theta| &theta[..self.block]);
        own.chain(&common[self.block..]).copied().collect()
    }

    /// Moves sigma to its closed form in the parts that share it, if they all have one.
    fn pool_sigma(&self, parts: &[usize], theta: &mut [f64], ranges: &[Coordinate]) -> Option<()> {
        let (mut squares, mut count) = (0.0, 0.0);
        for &index in parts {
            let part = &self.parts[index];
            squares += part.count() * part.best_sigma(&self.own(index, theta))?.powi(2);
            count += part.count();
        }
        let at = self.place(parts[0], self.model().curve.size());
        theta[at] = ranges[at].clamp(0.5 * f64::ln(squares / count));
        Some(())
    }
}

impl Likelihood for Sum<'_> {
    fn model(&self) -> Model<'_> {
        self.parts[0].model()
    }

    fn count(&self) -> f64 {
        self.parts.iter().map(|part| part.count()).sum()
    }

    fn coordinates(&self) -> Vec<Coordinate> {
        let each: Vec<Vec<Coordinate>> = self.parts.iter().map(|part| part.coordinates()).collect();
        self.join(&each.iter().map(Vec::as_slice).collect::<Vec<_>>(), &each[0])
    }

    fn misfit(&self, theta: &[f64]) -> f64 {
        self.parts
            .iter()
            .enumerate()
            .map(|(index, part)| part.misfit(&self.own(index, theta)))
            .sum()
    }

    fn settle(&self, theta: &mut [f64], ranges: &[Coordinate]) -> f64 {
        let all: Vec<usize> = (0..self.parts.len()).collect();
        let apart = self.block > self.model().curve.size();
        for alike in all.chunks(if apart { 1 } else { all.len() }) {
            self.pool_sigma(alike, theta, ranges);
        }
        self.misfit(theta)
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        *out = Quadratic::zeros(theta.len());
        let mut local = Quadratic::zeros(self.dimension);
        for (index, part) in self.parts.iter().enumerate() {
            part.expand(&self.own(index, theta), &mut local);
            let place = |i: usize| self.place(index, i);
            for i in 0..self.dimension {
                out.gradient[place(i)] += local.gradient[i];
                for j in 0..self.dimension {
                    out.curvature[(place(i), place(j))] += local.curvature[(i, j)];
                }
            }
        }
    }

    fn resolution(&self) -> f64 {
        self.parts.iter().map(|part| part.resolution()).sum()
    }

    fn trusts_expected(&self) -> bool {
        self.parts.iter().all(|part| part.trusts_expected())
    }

    fn link(&self, quantity: Quantity, theta: &[f64]) -> Sloped {
        let of_part = |part: usize| {
            let own = self.parts[part].link(quantity.measure.into(), &self.own(part, theta));
            let mut slope = vec![0.0; theta.len()];
            own.slope.iter().enumerate().for_each(|(i, by)| slope[self.place(part, i)] = *by);
            Sloped { value: own.value, slope }
        };
        match quantity.place {
            Place::Gap(part) => of_part(part as usize).minus(&of_part(0)),
            place => of_part(place.cell().unwrap_or(0) as usize),
        }
    }

    fn coordinate_of(&self, quantity: Quantity) -> Option<usize> {
        let part = quantity.place.cell().unwrap_or(0) as usize;
        Some(self.place(part, self.parts[part].coordinate_of(quantity)?))
    }
}
