//! The modes of a posterior, each with the normal distribution that matches it.

use super::Posterior;
use super::chart::chart;
use crate::curve::Coordinate;
use crate::likelihood::Quadratic;
use crate::search::{Objective, Optimum, Precision, Row, minimise};
use nalgebra::{Cholesky, DMatrix, DVector};

/// A mode with less than `e` to minus this of the greatest one's mass is passed over.
const FAINTEST: f64 = 12.0;
/// The most modes that are kept.
const MOST: usize = 14;

/// The spread of a stretch of a ridge, in the posterior's coordinates.
const STRETCH: f64 = 0.25;

struct Depth<'a>(&'a Posterior<'a>, Vec<Coordinate>);

impl<'a> Depth<'a> {
    fn new(posterior: &'a Posterior<'a>) -> Self {
        Self(posterior, vec![Coordinate::FREE; posterior.dimension()])
    }

    fn climb(&self, start: &[f64]) -> Option<Optimum> {
        minimise(self, start, Precision { gain: 1e-4, steps: 200 })
    }

    /// `along` is a coordinate in which the peak is to be no wider than a stretch of the ridge.
    fn peak(&self, mode: Optimum, along: Option<usize>) -> Peak {
        let size = mode.theta.len();
        let mut local = Quadratic::zeros(size);
        self.expand(&mode.theta, &mut local);
        if let Some(index) = along {
            local.curvature[(index, index)] += STRETCH.powi(-2);
        }
        let factor =
            Cholesky::new(local.curvature).and_then(|root| root.l().transpose().try_inverse());
        let factor = factor.unwrap_or_else(|| DMatrix::identity(size, size) * 0.01);
        let ln_mass = factor.diagonal().iter().map(|side| side.ln()).sum::<f64>() - mode.misfit;
        Peak { mode: DVector::from_vec(mode.theta), factor, ln_mass }
    }
}

impl Objective for Depth<'_> {
    fn coordinates(&self) -> &[Coordinate] {
        &self.1
    }
    fn value(&self, point: &mut [f64]) -> f64 {
        Some(-self.0.ln_density(point).value)
            .filter(|value| value.is_finite())
            .unwrap_or(f64::INFINITY)
    }
    fn expand(&self, point: &[f64], out: &mut Quadratic) {
        out.gradient = -DVector::from_vec(self.0.ln_density(point).slope);
        out.curvature = self.0.information(point);
    }
    fn linearise(&self, _: &[f64], _: &mut Vec<Row>) {}
}

/// A mode, in the posterior's own coordinates.
pub struct Peak {
    pub(super) mode: DVector<f64>,
    /// A square root of the covariance there.
    pub(super) factor: DMatrix<f64>,
    /// Laplace's approximation to its mass, up to a constant.
    pub(super) ln_mass: f64,
}

impl Peak {
    /// The highest mode that the optimum and the priors lead to.
    pub(super) fn highest(posterior: &Posterior, optimum: &[f64]) -> Option<Self> {
        let (depth, starts) = (Depth::new(posterior), posterior.starts(optimum));
        let modes = starts.iter().filter_map(|start| depth.climb(start));
        Some(depth.peak(modes.min_by(|a, b| a.misfit.total_cmp(&b.misfit))?, None))
    }

    /// Distinct peaks, heaviest first: the modes that the likelihood's `optima` (end to end) lead
    /// to, and the highest points across the posterior's ridge at places all along it.
    pub(super) fn all(posterior: &Posterior, optima: &[f64]) -> Vec<Self> {
        let (model, depth) = (posterior.model(), Depth::new(posterior));
        let (best, others) = optima.split_at(model.dimension());
        let mut starts = posterior.starts(best);
        starts.extend(others.chunks_exact(best.len()).flat_map(|other| posterior.starts(other)));
        let mut modes: Vec<Optimum> =
            starts.iter().filter_map(|start| depth.climb(start)).collect();
        // The optimum may be a limiting shape, or one that the priors rule out.
        let top = modes.iter().min_by(|a, b| a.misfit.total_cmp(&b.misfit));
        let guide = top.map_or(best.to_vec(), |top| posterior.theta(&top.theta));
        let chart = chart(&posterior.problem, &guide);
        let along =
            chart.as_ref().and_then(|chart| posterior.transform.coordinate_of(chart.ridge()));
        for mut place in chart.iter().flat_map(|chart| chart.shapes()) {
            let noise = model.curve.size()..best.len();
            place.theta[noise.clone()].copy_from_slice(&guide[noise]);
            let (start, mut held) =
                (&posterior.starts(&place.theta[..best.len()])[0], Depth::new(posterior));
            if let Some(index) = along {
                held.1[index].range = [start[index]; 2];
            }
            modes.extend(held.climb(start));
        }
        let top = modes.iter().min_by(|a, b| a.misfit.total_cmp(&b.misfit));
        modes.extend(top.and_then(|top| depth.climb(&top.theta)));
        let mut found: Vec<Self> = modes.into_iter().map(|mode| depth.peak(mode, along)).collect();
        found.retain(|peak| peak.ln_mass.is_finite());
        found.sort_by(|a, b| b.ln_mass.total_cmp(&a.ln_mass));
        let mut peaks: Vec<Self> = Vec::new();
        for peak in found {
            let faint = peaks.first().is_some_and(|top| peak.ln_mass < top.ln_mass - FAINTEST);
            if !faint && peaks.len() < MOST && !peaks.iter().any(|kept| kept.covers(&peak.mode)) {
                peaks.push(peak);
            }
        }
        peaks
    }

    fn covers(&self, point: &DVector<f64>) -> bool {
        self.factor.solve_upper_triangular(&(point - &self.mode)).is_some_and(|z| z.norm() < 1.2)
    }
}
