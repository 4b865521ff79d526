//! The best shares of the ages, given each row's likelihood at each age.
//!
//! `sum c_i ln (K p)_i + sum n_a ln p_a - N sum p` is concave, and at its peak the shares sum to 1.
//! Newton's method finds that in a few steps, where EM would need thousands.

use nalgebra::{DMatrix, DVector};
use std::ops::Range;

/// Rows, each with its likelihood over the run of ages at which it is not negligible.
#[derive(Default)]
pub struct Rows {
    /// Each row's count, its first age, and its run among the cells.
    rows: Vec<(f64, usize, Range<usize>)>,
    cells: Vec<f64>,
}

impl Rows {
    /// Adds a row.
    pub fn push(&mut self, count: f64, first: usize, cells: impl Iterator<Item = f64>) {
        let start = self.cells.len();
        self.cells.extend(cells);
        self.rows.push((count, first, start..self.cells.len()));
    }

    /// Each row's count, first age and likelihoods, and its likelihood under `shares`.
    pub fn each<'a>(
        &'a self,
        shares: &'a [f64],
    ) -> impl Iterator<Item = (f64, usize, &'a [f64], f64)> {
        self.rows.iter().map(move |(count, first, run)| {
            let cells = &self.cells[run.clone()];
            (
                *count,
                *first,
                cells,
                cells.iter().zip(&shares[*first..]).map(|(own, by)| own * by).sum(),
            )
        })
    }

    fn height(&self, known: &[f64], shares: &[f64], total: f64) -> f64 {
        let aged = known.iter().zip(shares).filter(|(count, _)| **count > 0.0);
        let aged: f64 = aged.map(|(count, share)| count * share.ln()).sum();
        let mixed: f64 = self.each(shares).map(|(count, .., whole)| count * whole.ln()).sum();
        aged + mixed - total * (shares.iter().sum::<f64>() - 1.0)
    }

    /// The slope and the negative Hessian of the first two sums.
    pub fn expand(&self, known: &[f64], shares: &[f64]) -> (DVector<f64>, DMatrix<f64>) {
        let size = shares.len();
        let per_share = |age: usize| if known[age] > 0.0 { known[age] / shares[age] } else { 0.0 };
        let mut slope = DVector::from_fn(size, |age, _| per_share(age));
        let mut bend = DMatrix::from_diagonal(&DVector::from_fn(size, |age, _| {
            per_share(age) / shares[age].max(1e-300)
        }));
        for (count, first, cells, whole) in self.each(shares) {
            for (offset, cell) in cells.iter().enumerate() {
                let (age, pull) = (first + offset, count * cell / whole);
                slope[age] += pull;
                let (column, by) = (&mut bend.as_mut_slice()[age * size + age..], pull / whole);
                column.iter_mut().zip(&cells[offset..]).for_each(|(to, other)| *to += by * other);
            }
        }
        bend.fill_upper_triangle_with_lower_triangle();
        (slope, bend)
    }

    /// Moves `shares` to the peak, with `known` fish at each age besides the rows, and gives the log
    /// likelihood there.
    pub fn maximise(&self, known: &[f64], shares: &mut Vec<f64>) -> f64 {
        let total = known.iter().sum::<f64>() + self.rows.iter().map(|row| row.0).sum::<f64>();
        if self.rows.is_empty() {
            *shares = known.iter().map(|count| count / total).collect();
            return self.height(known, shares, total);
        }
        shares.resize(known.len(), 0.0);
        if self.each(shares).any(|(.., whole)| whole < 1e-9)
            || !self.height(known, shares, total).is_finite()
        {
            let even = 1.0 / known.len() as f64;
            shares.iter_mut().for_each(|share| *share = 0.9 * *share + 0.1 * even);
        }
        let mut height = self.height(known, shares, total);
        for _ in 0..200 {
            let (slope, bend) = self.expand(known, shares);
            let gradient = slope.add_scalar(-total);
            let step = newton(&gradient, &bend, known, shares);
            let expected = step.as_ref().map_or(f64::NAN, |step| step.dot(&gradient));
            let along = |by: f64| {
                let moved: Vec<f64> = shares
                    .iter()
                    .zip(step.as_ref()?)
                    .map(|(at, own)| (at + by * own).max(0.0))
                    .collect();
                Some((self.height(known, &moved, total), moved))
            };
            // The last step gains less than rounding can show, but still sharpens the shares.
            if let Some(last) = (expected.abs() < 1e-7)
                .then(|| along(1.0))
                .flatten()
                .filter(|own| own.0.is_finite())
            {
                (height, *shares) = last;
                break;
            }
            let gains = |own: &(f64, Vec<f64>)| own.0 > height;
            let found = [1.0, 0.5, 0.2, 0.05].into_iter().filter_map(along).find(gains);
            // A step of EM always gains, and mends what Newton's is slowest at: a share far too small.
            let by_em: Vec<f64> =
                shares.iter().zip(&slope).map(|(at, own)| at * own / total).collect();
            let far = found.is_none() || expected > 5.0;
            let by_em = far.then(|| (self.height(known, &by_em, total), by_em)).filter(gains);
            let Some(best) = found.into_iter().chain(by_em).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            (height, *shares) = best;
        }
        height
    }
}

/// The Newton step that keeps every share at or above zero, and well above it if an age has fish.
fn newton(
    gradient: &DVector<f64>,
    bend: &DMatrix<f64>,
    known: &[f64],
    shares: &[f64],
) -> Option<DVector<f64>> {
    let size = shares.len();
    let least = |age: usize| -shares[age] * if known[age] > 0.0 { 0.9 } else { 1.0 };
    let mut free: Vec<usize> =
        (0..size).filter(|&age| shares[age] > 0.0 || gradient[age] > 0.0).collect();
    let mut step = DVector::zeros(size);
    loop {
        let wanted = solve(bend, &free, (gradient - bend * &step).select_rows(&free))?;
        let room = |(&age, &by): (&usize, &f64)| {
            if by < 0.0 { (least(age) - step[age]) / by } else { f64::INFINITY }
        };
        let (first, share) =
            free.iter().zip(&wanted).map(room).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        free.iter().zip(&wanted).for_each(|(&age, by)| step[age] += share.min(1.0) * by);
        if share >= 1.0 {
            return Some(step);
        }
        let held = free.remove(first);
        step[held] = least(held);
    }
}

/// Solves the rows and columns `free` of `bend`. Ages that the data cannot tell apart are held.
pub fn solve<C: nalgebra::Dim>(
    bend: &DMatrix<f64>,
    free: &[usize],
    right: nalgebra::OMatrix<f64, nalgebra::Dyn, C>,
) -> Option<nalgebra::OMatrix<f64, nalgebra::Dyn, C>>
where
    nalgebra::DefaultAllocator: nalgebra::allocator::Allocator<nalgebra::Dyn, C>,
{
    let cell = |i: usize, j: usize| {
        bend[(free[i], free[j])] + f64::from(i == j) * (1e-11 * bend[(free[i], free[i])] + 1e-9)
    };
    Some(DMatrix::from_fn(free.len(), free.len(), cell).cholesky()?.solve(&right))
}
