//! The Ricker curve with a random walk in its productivity, by restricted likelihood.
//!
//! Turned so that the walk is independent between coordinates, the data give a likelihood of one
//! number, the `angle` whose sine and cosine are in proportion to the walk's and the noise's spread.

use crate::numeric::{pick, root, spaced, student_cdf, student_quantile};
use crate::work::{self, uniform};
use nalgebra::{DMatrix, DVector, Matrix2, Vector2};
use rand_distr::{Distribution, StandardNormal};
use std::f64::consts::FRAC_PI_2;

/// The angles that are scanned, and the number over which limits are averaged.
const SCAN: usize = 65;
const AVERAGED: usize = 24;
/// The series drawn for the test of a constant productivity.
const NULL_DRAWS: usize = 1999;

/// One stock's years.
pub struct Series {
    /// Each year's time since one step before the first, in steps.
    times: Vec<f64>,
    stocks: DVector<f64>,
    /// The log recruits per spawner.
    ratios: DVector<f64>,
    /// Whether beta is estimated, and not zero.
    crowded: bool,
    /// The variances that a unit walk gives to independent contrasts, and the contrasts' squares.
    spectrum: Vec<f64>,
    squares: Vec<f64>,
}

/// What the data say of the productivity at one time and of beta, given the angle.
#[derive(Clone, Copy)]
pub struct State {
    /// Log alpha and beta.
    pub mean: Vector2<f64>,
    /// The scale matrix of their t distribution.
    pub scale: Matrix2<f64>,
}

/// The states at some times, for one angle.
pub struct Path {
    /// The standard deviations of a step of the walk, and of the noise.
    pub spreads: [f64; 2],
    /// One for each time.
    pub states: Vec<State>,
}

/// A fitted walk.
pub struct Walk {
    /// The path at the best angle.
    pub best: Path,
    /// Twice the gain in log likelihood over a constant productivity.
    pub statistic: f64,
    /// The paths at other angles, each with its share of the likelihood.
    others: Vec<(f64, Path)>,
    df: f64,
}

impl Series {
    /// From distinct `times`, with positive stocks and recruits. `None` if they leave no scatter.
    pub fn new(times: &[f64], stocks: &[f64], recruits: &[f64]) -> Option<Self> {
        let ratios = stocks.iter().zip(recruits).map(|(stock, own)| (own / stock).ln());
        let mut series = Self {
            times: times.to_vec(),
            stocks: DVector::from_column_slice(stocks),
            ratios: DVector::from_iterator(times.len(), ratios),
            crowded: true,
            spectrum: Vec::new(),
            squares: Vec::new(),
        };
        series.turn()?;
        if series.path(series.best_angle(), &times[..1])?.states[0].mean[1] < 0.0 {
            series.crowded = false;
            series.turn()?;
        }
        Some(series)
    }

    fn design(&self) -> DMatrix<f64> {
        let (count, unit) = (self.times.len(), self.stocks.max());
        let cell = |row: usize, column: usize| [1.0, -self.stocks[row] / unit][column];
        DMatrix::from_fn(count, 1 + usize::from(self.crowded), cell)
    }

    fn shared(&self, others: &[f64]) -> DMatrix<f64> {
        DMatrix::from_fn(self.times.len(), others.len(), |i, j| self.times[i].min(others[j]))
    }

    fn turn(&mut self) -> Option<()> {
        let (design, count) = (self.design(), self.times.len());
        let basis = design.clone().qr().q();
        let rest = DMatrix::identity(count, count) - &basis * basis.transpose();
        let eigen =
            (&rest * self.shared(&self.times) * &rest).try_symmetric_eigen(1e-14, 100_000)?;
        let contrasts = eigen.eigenvectors.tr_mul(&(rest * &self.ratios));
        let pairs = eigen.eigenvalues.iter().zip(&contrasts).filter(|(own, _)| **own > 0.01);
        (self.spectrum, self.squares) =
            pairs.map(|(own, contrast)| (*own, contrast.powi(2))).unzip();
        let whole = self.spectrum.len() + design.ncols() == count;
        (whole && self.squares.iter().sum::<f64>() > 1e-16).then_some(())
    }

    /// The contrasts' precisions at an angle, scaled to a product of 1.
    fn precisions(&self, angle: f64) -> Vec<f64> {
        let (walk, noise) = (angle.sin().powi(2), angle.cos().powi(2));
        let variances = self.spectrum.iter().map(|own| noise + walk * own);
        let ln_mean = variances.clone().map(f64::ln).sum::<f64>() / self.spectrum.len() as f64;
        variances.map(|own| ln_mean.exp() / own).collect()
    }

    fn deviance(&self, angle: f64) -> f64 {
        deviance(&self.precisions(angle), &self.squares)
    }

    /// The likelihood can have two peaks, so every one that the scan brackets is found.
    fn best_angle(&self) -> f64 {
        let slope = |at: f64| self.deviance(at + 1e-5) - self.deviance(at - 1e-5);
        let scan: Vec<f64> =
            spaced(1e-3, FRAC_PI_2.sqrt() - 1e-3, SCAN).map(|at| at * at).collect();
        let dips = scan.windows(2).filter(|pair| slope(pair[0]) < 0.0 && slope(pair[1]) >= 0.0);
        let inner = dips.filter_map(|pair| root(slope, pair[0], pair[1], 1e-10));
        let better = |best: f64, own: f64| {
            if self.deviance(own) < self.deviance(best) - 1e-9 { own } else { best }
        };
        inner.fold(better(0.0, FRAC_PI_2), better)
    }

    /// The best linear predictions at `times`, with the uncertainty of the start and of beta.
    fn path(&self, angle: f64, times: &[f64]) -> Option<Path> {
        let (walk, noise) = (angle.sin().powi(2), (1.0 - angle.sin().powi(2)).max(0.0));
        let (design, count, unit) = (self.design(), self.times.len(), self.stocks.max());
        let factor = (walk * self.shared(&self.times) + noise * DMatrix::identity(count, count))
            .cholesky()?;
        let (whitened, lower) = (factor.solve(&design), factor.l());
        let doubt = design.tr_mul(&whitened).try_inverse()?;
        let fixed = &doubt * whitened.tr_mul(&self.ratios);
        let residuals = &self.ratios - &design * &fixed;
        let pulls = factor.solve(&residuals);
        let variance = residuals.dot(&pulls) / self.spectrum.len() as f64;
        let links = walk * self.shared(times);
        let state = |(link, time): (nalgebra::DVectorView<f64>, &f64)| {
            let mut rest = -whitened.tr_mul(&link);
            rest[0] += 1.0;
            let (with, known) =
                (&doubt * &rest, lower.solve_lower_triangular(&link)?.norm_squared());
            let own = (walk * time - known + rest.dot(&with)).max(0.0);
            let [beta, both, other] =
                if self.crowded { [fixed[1], with[1], doubt[(1, 1)] / unit] } else { [0.0; 3] }
                    .map(|own| own / unit);
            let mean = Vector2::new(fixed[0] + link.dot(&pulls), beta);
            Some(State { mean, scale: variance * Matrix2::new(own, both, both, other) })
        };
        let states = links.column_iter().zip(times).map(state).collect::<Option<_>>()?;
        Some(Path { spreads: [walk, noise].map(|own| (own * variance).sqrt()), states })
    }

    /// The walk at `times`.
    pub fn fit(&self, times: &[f64]) -> Option<Walk> {
        let angle = self.best_angle();
        let (least, step) = (self.deviance(angle), 1.0 / AVERAGED as f64);
        // Angles are equally likely beforehand. They are taken closer together near zero.
        let at = |index: usize| {
            let place = (index as f64 + 0.5) * step;
            let angle = FRAC_PI_2 * place * place;
            (place * (0.5 * (least - self.deviance(angle))).exp(), angle)
        };
        let total: f64 = (0..AVERAGED).map(|index| at(index).0).sum();
        let others = (0..AVERAGED).map(at).filter(|own| own.0 > 1e-6 * total && !work::stopped());
        let others = others.map(|(weight, angle)| Some((weight / total, self.path(angle, times)?)));
        Some(Walk {
            best: self.path(angle, times)?,
            statistic: self.deviance(0.0) - least,
            others: others.collect::<Option<_>>()?,
            df: self.spectrum.len() as f64,
        })
    }

    /// The chance of so large a `statistic` from a constant productivity with independent noise
    /// (Crainiceanu and Ruppert 2004). The draws are always the same.
    pub fn p_value(&self, statistic: f64) -> f64 {
        if statistic <= 0.0 {
            return 1.0;
        }
        let scan: Vec<_> =
            spaced(0.0, FRAC_PI_2.sqrt(), SCAN).map(|at| self.precisions(at * at)).collect();
        let mut random = work::stream(0, 0, 0);
        let as_large = |_: &usize| {
            let draws = StandardNormal.sample_iter(&mut random).take(self.spectrum.len());
            let squares: Vec<f64> = draws.map(|z: f64| z * z).collect();
            let constant = deviance(&scan[0], &squares);
            scan.iter().any(|own| constant - deviance(own, &squares) >= statistic)
        };
        (1 + (0..NULL_DRAWS).filter(as_large).count()) as f64 / (1 + NULL_DRAWS) as f64
    }
}

fn deviance(precisions: &[f64], squares: &[f64]) -> f64 {
    squares.len() as f64 * precisions.iter().zip(squares).map(|(a, b)| a * b).sum::<f64>().ln()
}

impl Walk {
    /// The standard error and limits of log alpha at the time `index`, averaged over the angle.
    pub fn uncertainty(&self, index: usize, level: f64) -> [f64; 3] {
        let each = || {
            self.others.iter().map(move |(weight, path)| {
                (weight, path.states[index].mean[0], path.states[index].scale[0].sqrt().max(1e-12))
            })
        };
        let estimate = self.best.states[index].mean[0];
        let squares = each().map(|(weight, mean, sd)| weight * (mean - estimate).hypot(sd).powi(2));
        let std_error = squares.sum::<f64>().sqrt();
        let reach = 10.0 * std_error * student_quantile(0.5 + 0.5 * level, self.df).max(1.0);
        let limit = |p: f64| {
            let gap = |at: f64| {
                each()
                    .map(|(weight, mean, sd)| weight * (student_cdf((at - mean) / sd, self.df) - p))
                    .sum()
            };
            root(gap, estimate - reach, estimate + reach, 1e-8).unwrap_or(f64::NAN)
        };
        let [low, high] = [0.5 - 0.5 * level, 0.5 + 0.5 * level].map(limit);
        [
            std_error,
            if low > estimate { estimate } else { low },
            if high < estimate { estimate } else { high },
        ]
    }

    /// Draws of log alpha at the time `index`, beta and the noise's spread. They are always the same.
    pub fn draws(&self, index: usize, count: usize) -> Vec<[f64; 3]> {
        let mut random = work::stream(1, 0, 0);
        let draw = |_| {
            let picked = pick(self.others.iter().map(|own| own.0), uniform(&mut random));
            let path = picked.map_or(&self.best, |own| &self.others[own].1);
            let State { mean, scale } = path.states[index];
            let mut normal = || -> f64 { StandardNormal.sample(&mut random) };
            let squares: f64 = (0..self.df as usize).map(|_| normal().powi(2)).sum();
            let (stretch, sd) = ((self.df / squares).sqrt(), scale[0].sqrt().max(1e-12));
            let (z, slope) = ([normal(), normal()], scale[1] / sd);
            let beta = slope * z[0] + (scale[3] - slope * slope).max(0.0).sqrt() * z[1];
            [mean[0] + stretch * sd * z[0], mean[1] + stretch * beta, stretch * path.spreads[1]]
        };
        (0..count).map(draw).collect()
    }
}
