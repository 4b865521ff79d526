//! Where to start, and how to leave a spread of zero.

use super::{Marginal, Random};
use crate::curve::Coordinate;
use crate::likelihood::{Model, Quadratic, Searcher};

/// With less information than this on its logarithm, a standard deviation is as good as zero.
const NEGLIGIBLE: f64 = 0.05;

impl Marginal<'_> {
    /// A start from `simple`, the coordinates of the same model with no random effects.
    pub(super) fn start_from(
        &self,
        simple: &[f64],
        correlation: f64,
        ranges: &[Coordinate],
    ) -> Vec<f64> {
        let model = &self.model;
        let usual = |index: usize| {
            let scale = model.varied_scale(index);
            let share = if model.random_slots()[index] == Some(0) { 0.15 } else { 0.25 };
            f64::ln(if scale.is_logarithmic() { share } else { 0.04 * scale.unit() })
        };
        let spreads =
            (0..model.spreads()).map(|index| if index < 2 { usual(index) } else { correlation });
        let mut theta = self.with_spreads(simple, spreads, ranges);
        theta[model.curve.size()] =
            ranges[model.curve.size()].clamp(theta[model.curve.size()] - 0.3);
        theta
    }

    fn with_spreads(
        &self,
        simple: &[f64],
        spreads: impl Iterator<Item = f64>,
        ranges: &[Coordinate],
    ) -> Vec<f64> {
        let (first, effects) = simple.split_at(self.model.first_spread());
        let all = first.iter().copied().chain(spreads).chain(effects.iter().copied());
        all.zip(ranges).map(|(value, range)| range.clamp(value)).collect()
    }

    /// Starts from the fits with no effects, and with one on the height alone. The second costs
    /// little and is usually near, since it too follows each level and not their pooled means.
    pub(super) fn starts(&self, searcher: &dyn Searcher, ranges: &[Coordinate]) -> Vec<Vec<f64>> {
        let (model, zero) = (self.model, f64::NEG_INFINITY);
        let mut simple = searcher.optima(model.without_random());
        let mut nested = simple.first().map(|best| (best.clone(), zero));
        simple.truncate(2);
        let height = Random::new(&[model.curve.info().terms[0].name], false);
        if model.shapes_varying() > 0 && model.curve.info().proportional {
            let found = searcher.optima(Model { random: height.as_ref(), ..model });
            for (rank, mut theta) in found.into_iter().take(2).enumerate() {
                let ln_sd = theta.remove(model.first_spread());
                if rank == 0 && model.height_varies() {
                    nested = Some((theta.clone(), ln_sd));
                }
                simple.insert(rank, theta);
            }
        }
        simple.extend(simple.first().and_then(|best| Coordinate::curved(ranges, best)));
        let mut starts: Vec<Vec<f64>> =
            simple.iter().map(|own| self.start_from(own, -0.6, ranges)).collect();
        starts.extend(
            simple
                .first()
                .filter(|_| model.spreads() == 3)
                .map(|best| self.start_from(best, 0.5, ranges)),
        );
        starts.extend(nested.map(|(best, ln_sd)| {
            self.with_spreads(&best, [ln_sd, zero, 0.0].into_iter().take(model.spreads()), ranges)
        }));
        starts
    }

    /// Places to try if a standard deviation is near zero but should not be. Its logarithm has no
    /// slope to speak of there, so these are steps of Fisher scoring in the variance, or in the
    /// standard deviation with the sign of the correlation.
    pub(super) fn leaps(
        &self,
        theta: &[f64],
        local: &Quadratic,
        ranges: &[Coordinate],
    ) -> Vec<Vec<f64>> {
        let (model, mut leaps) = (&self.model, Vec::new());
        let correlation = (model.spreads() == 3).then_some(model.first_spread() + 2);
        for index in (0..model.varying()).map(|index| model.first_spread() + index) {
            let (slope, information) = (local.gradient[index], local.curvature[(index, index)]);
            if information.is_nan()
                || information > NEGLIGIBLE
                || slope * slope < 1e-5 * information
            {
                continue;
            }
            let step = -slope / information;
            let in_sd = correlation.map(|_| 1.0 + step);
            for factor in
                [(1.0 + 2.0 * step).sqrt()].into_iter().chain(in_sd).filter(|own| own.abs() > 3.0)
            {
                let mut leap = theta.to_vec();
                leap[index] = ranges[index].clamp(theta[index] + factor.abs().ln());
                if let Some(at) = correlation.filter(|_| factor < 0.0) {
                    leap[at] = ranges[at].clamp(-theta[at]);
                }
                leaps.extend((leap != theta).then_some(leap));
            }
        }
        leaps
    }
}
