//! One step of the solver: the minimum of a damped quadratic within bounds and linearised
//! constraints, by a small active-set method.

use crate::curve::Coordinate;
use crate::likelihood::{Quadratic, Sloped};
use nalgebra::DVector;

/// A constraint, linearised at the current point.
#[derive(Clone)]
pub struct Row {
    /// The gradient of the constrained quantity.
    pub slope: DVector<f64>,
    /// The least and the most that the quantity may change by.
    pub room: [f64; 2],
    /// The size of a violation that is only rounding.
    pub slack: f64,
}

impl Row {
    /// For a quantity that now has `value` and must lie in `range`.
    pub fn new(Sloped { value, slope }: Sloped, range: [f64; 2]) -> Self {
        // An infinite value is within a range that is open on its side, and stays there.
        let (room, slope) = if value.is_infinite() && range.contains(&value) {
            (Coordinate::FREE.range, DVector::zeros(slope.len()))
        } else {
            (range.map(|end| end - value), DVector::from_vec(slope))
        };
        Self { slope, room, slack: 1e-11 * (1.0 + value.abs().min(1e3)) }
    }

    /// How far the constraint is from holding.
    pub fn violation(&self) -> f64 {
        let [least, most] = self.room;
        if least.is_nan() || most.is_nan() {
            return f64::INFINITY;
        }
        (least.max(-most) - self.slack).max(0.0)
    }
}

/// A step, and the Lagrange multiplier of each row.
pub struct Step {
    /// The change in the coordinates.
    pub change: DVector<f64>,
    /// Zero for a row that does not bind.
    pub multipliers: Vec<f64>,
}

/// A Cholesky factor, in the lower triangle of a matrix's columns. For a handful of coordinates,
/// nalgebra's spends longer on its views of the matrix than on the arithmetic.
struct Factor<'a>(&'a [f64]);

impl<'a> Factor<'a> {
    /// `None` unless `matrix` is positive definite.
    fn new(matrix: &'a mut [f64], size: usize) -> Option<Self> {
        for j in 0..size {
            let (done, rest) = matrix.split_at_mut(j * size);
            let column = &mut rest[j..size];
            for earlier in (0..j).map(|k| &done[k * size + j..(k + 1) * size]) {
                column.iter_mut().zip(earlier).for_each(|(own, by)| *own -= earlier[0] * by);
            }
            let root = Some(column[0].sqrt()).filter(|root| *root > 0.0)?;
            column[0] = root;
            column[1..].iter_mut().for_each(|own| *own /= root);
        }
        Some(Self(matrix))
    }

    fn solve(&self, values: &mut [f64]) {
        let size = values.len();
        let below = |i: usize| &self.0[i * size + i + 1..(i + 1) * size];
        for i in 0..size {
            let own = values[i] / self.0[i * size + i];
            values[i] = own;
            values[i + 1..].iter_mut().zip(below(i)).for_each(|(later, by)| *later -= own * by);
        }
        for i in (0..size).rev() {
            let known: f64 = values[i + 1..].iter().zip(below(i)).map(|(own, by)| own * by).sum();
            values[i] = (values[i] - known) / self.0[i * size + i];
        }
    }
}

/// Which end of its range each coordinate, then each row, is held at.
type Held = Vec<Option<usize>>;

impl Quadratic {
    /// `change' H change`.
    pub fn bend(&self, change: &DVector<f64>) -> f64 {
        self.curvature.column_iter().zip(change).map(|(column, by)| by * column.dot(change)).sum()
    }

    /// The decrease that the model predicts.
    pub fn gain(&self, change: &DVector<f64>) -> f64 {
        -self.gradient.dot(change) - 0.5 * self.bend(change)
    }

    /// The best step from `theta`, or `None` if the damped curvature is not positive definite
    /// or the rows cannot be met.
    pub fn step(
        &self,
        damping: f64,
        theta: &[f64],
        coordinates: &[Coordinate],
        rows: &[Row],
    ) -> Option<Step> {
        let size = theta.len();
        let room = |i: usize| match rows.get(i.wrapping_sub(size)) {
            Some(row) => row.room,
            None => coordinates[i].range.map(|end| end - theta[i]),
        };
        let mut held: Held =
            (0..size + rows.len()).map(|i| (room(i)[0] == room(i)[1]).then_some(0)).collect();
        let mut releases = size;
        loop {
            let step = self.solve(damping, &held, &room, rows)?;
            // Hold whichever limit the step meets first.
            let mut first = (1.0, None);
            for i in (0..held.len()).filter(|&i| held[i].is_none()) {
                let moved =
                    if i < size { step.change[i] } else { rows[i - size].slope.dot(&step.change) };
                let [least, most] = room(i);
                let (side, end) = if moved > most { (1, most) } else { (0, least) };
                let share = if least > 0.0 || most < 0.0 { -1.0 } else { end / moved };
                if (moved > most || moved < least) && share <= first.0 {
                    first = (share, Some((i, side)));
                }
            }
            if let Some((i, side)) = first.1 {
                held[i] = Some(side);
                continue;
            }
            let pulled_inward = |&i: &usize| {
                held[i].is_some_and(|side| {
                    let force = self.force(i, damping, &step, rows);
                    room(i)[0] < room(i)[1] && if side == 0 { force < 0.0 } else { force > 0.0 }
                })
            };
            let several = held.iter().flatten().count() > 1;
            match (0..held.len()).filter(|_| several && releases > 0).find(pulled_inward) {
                Some(i) => (held[i], releases) = (None, releases - 1),
                None => return Some(step),
            }
        }
    }

    /// The slope of the model in a held coordinate or row, at the end of the step.
    fn force(&self, index: usize, damping: f64, step: &Step, rows: &[Row]) -> f64 {
        let size = self.gradient.len();
        if index >= size {
            return -step.multipliers[index - size];
        }
        let from_rows: f64 =
            rows.iter().zip(&step.multipliers).map(|(r, m)| m * r.slope[index]).sum();
        let own = self.curvature.column(index).dot(&step.change) + damping * step.change[index];
        self.gradient[index] + own + from_rows
    }

    /// The minimum with everything in `held` at its limit, by the range-space method.
    fn solve(
        &self,
        damping: f64,
        held: &Held,
        room: &impl Fn(usize) -> [f64; 2],
        rows: &[Row],
    ) -> Option<Step> {
        let size = self.gradient.len();
        let (mut matrix, mut change) = (self.curvature.clone(), -&self.gradient);
        let pinned = || (0..size).filter_map(|i| held[i].map(|side| (i, room(i)[side])));
        for i in 0..size {
            matrix[(i, i)] = matrix[(i, i)] * (1.0 + 1e-14) + damping;
        }
        for (i, by) in pinned() {
            change.axpy(-by, &self.curvature.column(i), 1.0);
            matrix.row_mut(i).fill(0.0);
            matrix.column_mut(i).fill(0.0);
            matrix[(i, i)] = 1.0;
        }
        pinned().for_each(|(i, by)| change[i] = by);
        let factor = Factor::new(matrix.as_mut_slice(), size)?;
        factor.solve(change.as_mut_slice());
        let mut multipliers = vec![0.0; rows.len()];
        // Each row's direction is made conjugate to those before it, so one pass meets them all.
        let mut earlier: Vec<(usize, DVector<f64>, Vec<f64>)> = Vec::new();
        for (r, row) in rows.iter().enumerate() {
            let Some(side) = held[size + r] else { continue };
            let mut direction = row.slope.clone();
            pinned().for_each(|(i, _)| direction[i] = 0.0);
            factor.solve(direction.as_mut_slice());
            let (reach, mut mixture) = (row.slope.dot(&direction), vec![0.0; rows.len()]);
            mixture[r] = 1.0;
            for (other, unit, theirs) in &earlier {
                let overlap = rows[*other].slope.dot(&direction);
                direction.axpy(-overlap, unit, 1.0);
                mixture.iter_mut().zip(theirs).for_each(|(own, theirs)| *own -= overlap * theirs);
            }
            let (left, missing) =
                (row.slope.dot(&direction), row.room[side] - row.slope.dot(&change));
            if left.is_nan() || left <= 1e-15 * reach {
                // The row says nothing new: it is met already, or cannot be.
                if missing.abs() <= 10.0 * row.slack { continue } else { return None }
            }
            direction /= left;
            mixture.iter_mut().for_each(|share| *share /= left);
            change.axpy(missing, &direction, 1.0);
            multipliers
                .iter_mut()
                .zip(&mixture)
                .for_each(|(total, share)| *total -= missing * share);
            earlier.push((r, direction, mixture));
        }
        change.iter().all(|by| by.is_finite()).then_some(Step { change, multipliers })
    }
}
