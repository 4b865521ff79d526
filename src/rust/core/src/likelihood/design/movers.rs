//! Which of a model's parameters its covariates move.

use super::Design;
use crate::dual::WIDTH;
use crate::likelihood::{Measure, Model, Quantity};

impl Model<'_> {
    /// The place of the curve's parameter with this name.
    pub fn slot(&self, name: &str) -> Option<usize> {
        self.curve.info().terms[..self.curve.size()].iter().position(|term| term.name == name)
    }

    /// The curve's parameter that each predictor is for, unless the curve lacks one of them or one
    /// that varies at random.
    pub fn slots(&self) -> Option<Vec<usize>> {
        self.random_slots()[..self.varying()].iter().try_for_each(|slot| slot.map(drop))?;
        let terms = self.design.iter().flat_map(|design| design.covariates.terms());
        terms.map(|name| self.slot(name)).collect()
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
    pub fn is_known(&self, Quantity { measure, place, .. }: Quantity) -> bool {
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

    pub(super) fn term_unit(&self, design: Design, column: usize) -> f64 {
        let block = design.covariates.block_of(column);
        let mover = self.movers().into_iter().flatten().find(|(own, _)| *own == block);
        mover.map_or(f64::NAN, |(_, unit)| unit)
    }
}
