//! Whether length frequencies are better explained by a second brood each year, by a gear that
//! misses large fish, or by a season in growth.

use crate::curve::{COHORT_CURVES, Curve};
use crate::likelihood::{Frequencies, Model};
use crate::search::{Fit, Group, Optimum, roughly};

/// How far from the fit's K, on the log scale, a second brood or a season is looked for.
const REACH: f64 = 0.8;

/// The best fit to `group` with a second brood, with a dome, and with a season; `None` where `fit`
/// has that already.
pub fn signs(group: &Group, fit: &Fit) -> [Option<Optimum>; 3] {
    let (model, theta) = (fit.problem.model, &fit.best().theta);
    let Some(Frequencies::Mixture { two_broods, domed }) = model.kind.frequencies() else {
        return [None, None, None];
    };
    let wider = |curve: &'static dyn Curve, two_broods: bool, domed: bool, in_bands: bool| {
        let kind = Frequencies::Mixture { two_broods, domed };
        let other = Model::new(curve, kind.kinds().next()?, model.frame);
        let problem = group.problem(other);
        let mut near = problem.coordinates.clone();
        near[1].range = [-REACH, REACH].map(|by| near[1].clamp(theta[1] + by));
        let bands = problem.likelihood.bands(&near);
        // The fit's own terms, and usual values of those that are new.
        let usual = &bands.first()?.starts[0][0];
        let own = |(term, &usual): (_, &f64)| {
            model
                .parameters()
                .position(|own| model.name(own) == other.name(term))
                .map_or(usual, |index| theta[index])
        };
        let mut hints = vec![other.parameters().zip(usual).map(own).collect::<Vec<f64>>()];
        // A dome lets fish grow on unseen, more slowly and to a larger size.
        let larger = |by: f64| {
            let mut start = hints[0].clone();
            (start[0], start[1]) = (start[0] + 0.6 * by, start[1] - by);
            let half = start.len() - 2;
            start[half] -= 0.5 * by;
            start
        };
        let domes: Vec<Vec<f64>> =
            [0.2, 0.45].into_iter().filter(|_| !in_bands).map(larger).collect();
        hints.extend(domes);
        roughly(&problem, if in_bands { &bands } else { &[] }, &hints)
    };
    let seasonal = COHORT_CURVES[1];
    [
        (!two_broods).then(|| wider(model.curve, true, domed, true)),
        (!domed).then(|| wider(model.curve, two_broods, true, false)),
        (model.curve.size() < seasonal.size()).then(|| wider(seasonal, two_broods, domed, true)),
    ]
    .map(Option::flatten)
}
