//! The coordinates of the effects in one group. They are measured from a centre: the commonest
//! levels of the factors, and the mean there of each other column. Those other columns are also made
//! orthogonal and scaled to the data's range, so that neither units nor origins matter.
//!
//! A mean of the levels would not do: one level at a limiting shape would drag it out of range.

use super::Covariates;
use super::covariates::Block;
use nalgebra::{DMatrix, DMatrixView, DVector};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// A column with less than this share of its squares left by the others says nothing new.
const ALIASED: f64 = 1e-13;

/// Covariates, with the linear map from a group's coordinates to their coefficients.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    /// The model matrices.
    pub covariates: &'a Covariates,
    basis: &'a [f64],
}

impl<'a> Design<'a> {
    /// With a `basis` from [`Covariates::basis`]; `None` if its size is wrong.
    pub fn new(covariates: &'a Covariates, basis: &'a [f64]) -> Option<Self> {
        basis.len().is_multiple_of(covariates.coefficients()).then_some(Self { covariates, basis })
    }

    /// The number of coordinates.
    pub fn size(&self) -> usize {
        self.basis.len() / self.covariates.coefficients()
    }

    /// The map, with a row per coefficient and a column per coordinate.
    pub fn basis(&self) -> DMatrixView<'a, f64> {
        DMatrixView::from_slice(self.basis, self.covariates.coefficients(), self.size())
    }

    /// The name of a column's effect.
    pub fn name(&self, column: usize) -> &'a str {
        &self.covariates.names[column]
    }

    /// Whether zero is within the range of every column.
    pub fn holds_reference(&self) -> bool {
        self.covariates.holds_reference
    }

    /// The greatest effect that a column can have while no coordinate is beyond 1. It is zero if
    /// the group has nothing in that column.
    pub fn reach(&self, column: usize) -> f64 {
        self.basis().row(self.covariates.blocks.len() + column).iter().map(|by| by.abs()).sum()
    }

    /// The columns that have an effect to estimate.
    pub fn effects(self) -> impl Iterator<Item = usize> + use<'a> {
        (0..self.covariates.names.len()).filter(move |&column| self.reach(column) > 0.0)
    }

    /// The columns in which the group has nothing, such as a level that it lacks.
    pub fn absent(self) -> impl Iterator<Item = usize> + use<'a> {
        (0..self.covariates.names.len()).filter(move |&column| self.reach(column) == 0.0)
    }

    /// The value at the centre, and the coordinates, with which the predictor of the term `block`
    /// comes nearest to some `values`, each with its cell and weight. With no term, their mean.
    pub fn regress(
        &self,
        block: Option<usize>,
        values: &[(u32, f64, f64)],
    ) -> Option<(f64, Vec<f64>)> {
        let (basis, first) = (self.basis(), self.covariates.blocks.len());
        let mut rows = DMatrix::zeros(values.len(), 1 + self.size());
        for (mut row, &(cell, weight, _)) in rows.row_iter_mut().zip(values) {
            let own = self.covariates.row(Some(cell)).iter().filter(|own| Some(own.block) == block);
            let entries = own.map(|entry| (first + entry.column, entry.value));
            for (index, value) in block.map(|block| (block, 1.0)).into_iter().chain(entries) {
                row.columns_mut(1, self.size())
                    .zip_apply(&basis.row(index), |to, by| *to += value * by);
            }
            row[0] = 1.0;
            row *= weight.sqrt();
        }
        let targets = values.iter().map(|(_, weight, value)| weight.sqrt() * value);
        let mut products = rows.transpose() * &rows;
        // An effect that no value speaks of stays at zero.
        (1..=self.size()).for_each(|i| products[(i, i)] += 1e-9);
        let found = products
            .cholesky()?
            .solve(&rows.tr_mul(&DVector::from_iterator(values.len(), targets)));
        Some((found[0], found.as_slice()[1..].to_vec()))
    }

    /// Whether observations in these cells, with their counts, determine every effect.
    pub fn is_determined_by(&self, cells: &[(u32, f64)]) -> bool {
        self.covariates.basis(cells).is_ok_and(|own| own.len() == self.basis.len())
    }
}

impl Covariates {
    /// The basis for observations in `cells`, each with its count. The error is the name of an
    /// effect that cannot be told from the others.
    pub fn basis(&self, cells: &[(u32, f64)]) -> Result<Vec<f64>, &str> {
        let mut basis = Vec::new();
        for (index, block) in self.blocks.iter().enumerate() {
            let first = self.blocks.len() + block.columns.start;
            for direction in self.directions(block, cells)? {
                let mut column = vec![0.0; self.coefficients()];
                column[index] = direction[0];
                column[first..][..block.columns.len()].copy_from_slice(&direction.as_slice()[1..]);
                basis.extend(column);
            }
        }
        Ok(basis)
    }

    /// One term's row in a cell, as places among its intercept and columns, with their values.
    fn row_of(&self, block: &Block, cell: u32) -> impl Iterator<Item = (usize, f64)> + Clone {
        let own = self.row(Some(cell)).iter().filter(|entry| block.columns.contains(&entry.column));
        let entries = own.map(|entry| (1 + entry.column - block.columns.start, entry.value));
        [(0, 1.0)].into_iter().chain(entries)
    }

    /// The first cell with the levels that most observations have.
    fn commonest(&self, block: &Block, cells: &[(u32, f64)], indicator: &[bool]) -> u32 {
        let mut patterns: FxHashMap<u64, (f64, u32)> = FxHashMap::default();
        for &(cell, count) in cells {
            let levels = self.row_of(block, cell).filter(|(i, _)| indicator[*i]);
            let pattern = levels.fold(0, |hash, (i, _)| FxBuildHasher.hash_one((hash, i)));
            patterns.entry(pattern).or_insert((0.0, cell)).0 += count;
        }
        let most = patterns.into_values().max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        most.map_or(0, |(_, cell)| cell)
    }

    /// One term's coordinates, as combinations of its intercept and columns.
    fn directions(&self, block: &Block, cells: &[(u32, f64)]) -> Result<Vec<DVector<f64>>, &str> {
        let size = 1 + block.columns.len();
        let (mut products, mut indicator) = (DMatrix::<f64>::zeros(size, size), vec![true; size]);
        for &(cell, count) in cells {
            let row = self.row_of(block, cell);
            for (i, first) in row.clone() {
                indicator[i] &= first == 1.0;
                row.clone().for_each(|(j, second)| products[(i, j)] += count * first * second);
            }
        }
        let commonest = self.commonest(block, cells, &indicator);
        let mut order: Vec<usize> = (0..size).filter(|&i| products[(i, i)] > 0.0).collect();
        order.sort_by_key(|&i| !indicator[i]);
        let mut earlier: Vec<(DVector<f64>, DVector<f64>)> = Vec::new();
        let mut directions = Vec::new();
        for index in order {
            let unit = DVector::from_fn(size, |i, _| f64::from(i == index));
            let mut own = unit.clone();
            for (other, measure) in &earlier {
                own.axpy(-measure.dot(&own), other, 1.0);
            }
            let times = &products * &own;
            let squares = times.dot(&own);
            if squares.is_nan() || squares <= ALIASED * products[(index, index)] {
                return Err(&self.names[block.columns.start + index.max(1) - 1]);
            }
            if !indicator[index] {
                let at = |&(cell, _): &(u32, f64)| -> f64 {
                    self.row_of(block, cell).map(|(i, value)| own[i] * value).sum()
                };
                let ends = [f64::min, f64::max].map(|pick| cells.iter().map(at).fold(0.0, pick));
                directions.push(&own / (ends[1] - ends[0]));
            } else if index > 0 {
                let mut centred = unit;
                centred[0] = -f64::from(self.row_of(block, commonest).any(|(i, _)| i == index));
                directions.push(centred);
            }
            earlier.push((own, times / squares));
        }
        Ok(directions)
    }
}
