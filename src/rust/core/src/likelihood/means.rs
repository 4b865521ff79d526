//! The curve at the points of a likelihood, with or without covariates, and the way back from
//! derivatives in those values to derivatives in the coordinates.

use super::design::Shifter;
use super::{Model, Pulls, Quadratic};
use crate::curve::Point;
use crate::dual::{WIDTH, Wide};
use nalgebra::{DMatrix, DVector};
use std::cell::RefCell;
use std::ops::Range;

/// A model at some points, on its kind's scale.
pub struct Means<'a> {
    model: Model<'a>,
    logs: bool,
    points: &'a [Point],
    /// The cell of each point, if the model has covariates.
    cells: &'a [u32],
    work: RefCell<Work>,
}

#[derive(Default)]
struct Work {
    values: Vec<f64>,
    slopes: Vec<Wide>,
    /// With covariates, each point's derivatives in the centre's coordinates and the predictors.
    local: Vec<f64>,
    pulls: Pulls,
}

/// The derivatives that are wanted.
pub enum Wanted<'a> {
    /// The gradient alone.
    Gradient(&'a mut [f64]),
    /// The expected Hessian too.
    Both(&'a mut Quadratic),
}

impl<'a> Means<'a> {
    /// The points of a cell should be together, and in order of x.
    pub fn new(model: Model<'a>, points: &'a [Point], cells: &'a [u32]) -> Self {
        Self { model, logs: model.kind.logs(), points, cells, work: RefCell::default() }
    }

    /// Each run of points in one cell.
    fn runs(&self) -> impl Iterator<Item = (u32, Range<usize>)> {
        let mut end = 0;
        self.cells.chunk_by(u32::eq).map(move |run| {
            end += run.len();
            (run[0], end - run.len()..end)
        })
    }

    /// Calls `use_values` with the curve at each point.
    pub fn with_values<T>(&self, theta: &[f64], use_values: impl FnOnce(&[f64]) -> T) -> T {
        let (Model { curve, frame, .. }, mu) = (&self.model, &mut self.work.borrow_mut().values);
        mu.resize(self.points.len(), 0.0);
        match self.model.shifter(theta) {
            None => curve.values(theta, frame, self.points, self.logs, mu),
            Some(shifter) => self.runs().for_each(|(cell, run)| {
                let (own, points) = (shifter.curve(Some(cell).into()), &self.points[run.clone()]);
                curve.values(&own, frame, points, self.logs, &mut mu[run]);
            }),
        }
        use_values(mu)
    }

    /// The derivatives of a misfit. `pull` gets the curve at each point, and gives the derivatives
    /// in those values and in the kind's own coordinates.
    pub fn differentiate<T>(
        &self,
        theta: &[f64],
        pull: impl FnOnce(&[f64], &mut Pulls) -> T,
        mut wanted: Wanted,
    ) -> T {
        let (Model { curve, frame, .. }, work) = (&self.model, &mut *self.work.borrow_mut());
        let shifter = self.model.shifter(theta);
        work.slopes.resize(self.points.len(), 0.0.into());
        match &shifter {
            None => curve.slopes(theta, frame, self.points, self.logs, &mut work.slopes),
            Some(shifter) => self.shifted_slopes(shifter, work),
        }
        work.values.clear();
        work.values.extend(work.slopes.iter().map(|mu| mu.value));
        work.pulls.reset(self.points.len());
        let result = pull(&work.values, &mut work.pulls);
        match (&shifter, curve.size()) {
            (Some(shifter), _) => self.gather_shifted(shifter, work, &mut wanted),
            (None, ..=2) => gather::<2>(curve.size(), work, &mut wanted),
            (None, 3) => gather::<3>(3, work, &mut wanted),
            (None, 4) => gather::<4>(4, work, &mut wanted),
            (None, size) => gather::<WIDTH>(size, work, &mut wanted),
        }
        work.pulls.write_own(curve.size(), self.model.kind.size(), &mut wanted);
        result
    }

    fn shifted_slopes(&self, shifter: &Shifter, Work { slopes, local, .. }: &mut Work) {
        let Model { curve, frame, .. } = &self.model;
        let width = curve.size() + shifter.predictors();
        local.clear();
        for (cell, run) in self.runs() {
            let (own, inner) = shifter.curve_and_slopes(Some(cell).into());
            let (points, slopes) = (&self.points[run.clone()], &mut slopes[run]);
            curve.slopes(&own, frame, points, self.logs, slopes);
            slopes.iter().for_each(|mu| local.extend(&shifter.chain(mu, &inner)[..width]));
        }
    }

    /// Sums over the points in the coefficients, where each point touches few, and then turns
    /// those sums to the coordinates.
    fn gather_shifted(&self, shifter: &Shifter, work: &Work, wanted: &mut Wanted) {
        let size = self.model.curve.size();
        let width = size + shifter.predictors();
        let add_point = |point: usize, by: f64, entries: &mut Vec<(usize, f64)>| {
            let (local, cell) = (&work.local[point * width..][..width], Some(self.cells[point]));
            shifter.scatter(local, cell, |place, slope| entries.push((place, by * slope)));
        };
        let (total, both) = (shifter.places(), matches!(wanted, Wanted::Both(_)));
        let mut gradient = DVector::<f64>::zeros(total);
        let mut information = DMatrix::<f64>::zeros(if both { total } else { 0 }, total);
        let mut entries = Vec::new();
        for (point, pull) in work.pulls.each.iter().enumerate() {
            entries.clear();
            add_point(point, 1.0, &mut entries);
            entries.iter().for_each(|&(place, slope)| gradient[place] += pull.by_mean * slope);
            if !both {
                continue;
            }
            if pull.carried != 0.0 {
                add_point(point - 1, -pull.carried, &mut entries);
            }
            for &(place, slope) in &entries {
                let column = &mut information.as_mut_slice()[place * total..][..total];
                entries.iter().for_each(|&(row, by)| column[row] += pull.information * slope * by);
                if pull.with_sigma != 0.0 {
                    column[size] += pull.with_sigma * slope;
                    information[(place, size)] += pull.with_sigma * slope;
                }
            }
        }
        wanted.gradient().copy_from_slice(&shifter.turned(gradient));
        if let Wanted::Both(out) = wanted {
            out.curvature = shifter.turned_matrix(information);
        }
    }
}

impl Wanted<'_> {
    /// Where the gradient goes.
    pub fn gradient(&mut self) -> &mut [f64] {
        match self {
            Self::Gradient(gradient) => gradient,
            Self::Both(out) => out.gradient.as_mut_slice(),
        }
    }
}

/// The fast path for one curve of `size` parameters, in arrays of the fixed width `N`.
fn gather<const N: usize>(size: usize, Work { slopes, pulls, .. }: &Work, wanted: &mut Wanted) {
    let slope = |point: usize| -> [f64; N] { std::array::from_fn(|i| slopes[point].slope[i]) };
    let mut gradient = [0.0; N];
    for (point, pull) in pulls.each.iter().enumerate() {
        gradient.iter_mut().zip(slope(point)).for_each(|(to, own)| *to += pull.by_mean * own);
    }
    wanted.gradient()[..size].copy_from_slice(&gradient[..size]);
    let Wanted::Both(out) = wanted else { return };
    let (mut information, mut with_sigma) = ([[0.0; N]; N], [0.0; N]);
    for (point, pull) in pulls.each.iter().enumerate() {
        let mut own = slope(point);
        if pull.carried != 0.0 {
            own.iter_mut().zip(slope(point - 1)).for_each(|(own, by)| *own -= by * pull.carried);
        }
        for i in 0..N {
            with_sigma[i] += pull.with_sigma * own[i];
            (0..=i).for_each(|j| information[i][j] += pull.information * own[i] * own[j]);
        }
    }
    out.curvature.fill(0.0);
    for i in 0..size {
        let shared = (size < out.gradient.len()).then_some((size, with_sigma[i]));
        for (j, cell) in information[i].into_iter().enumerate().take(i + 1).chain(shared) {
            (out.curvature[(i, j)], out.curvature[(j, i)]) = (cell, cell);
        }
    }
}
