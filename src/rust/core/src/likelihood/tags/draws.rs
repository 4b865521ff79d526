//! New lengths from a fit to tags, at the same times at liberty and ages.

use super::Method;
use super::increments::outlier_range;
use super::parameters::{Own, Parameters};
use crate::likelihood::{Noise, Observation, Simulator};
use crate::work::{Random, normal, uniform};

/// A fish with its own age and asymptote. If `measured`, its length at release stays as it was.
fn individual(
    at: &Parameters<f64>,
    one: &Observation,
    measured: bool,
    random: &mut Random,
) -> [f64; 2] {
    let (all, size) = (at.individuals(), at.growth.size);
    let z = if measured { all.age_given(one.x / size, uniform(random)) } else { normal(random) };
    let ([m1, m2], [lasting, noise, later]) = all.course(z, one.liberty);
    let mut stature = 1.0 + lasting * normal(random);
    let mut first = stature * m1 + noise * normal(random);
    if measured {
        // Moving a joint draw by its regression on the first length makes it a conditional one.
        let slope = lasting * lasting * m1 / (noise * noise + (lasting * m1).powi(2));
        (stature, first) = (stature + slope * (one.x / size - first), one.x / size);
    }
    [first.max(1e-6), stature * m2 + later * normal(random)].map(|own| own * size)
}

/// `mu` is the curve at each of `singles`, which matters for those that were aged.
pub fn simulator(
    at: Parameters<f64>,
    singles: &[Observation],
    mu: Vec<f64>,
    noise: Noise,
) -> Simulator {
    let [least, most] = outlier_range(singles);
    Box::new(move |singles, random| {
        let draw = |(one, &mu): (&Observation, &f64)| {
            let [x, y] = if !one.is_tag() {
                [one.x, mu + at.aged_variance(mu).sqrt() * normal(random)]
            } else if at.tags.method == Method::Individual {
                individual(&at, one, noise == Noise::Responses, random)
            } else if uniform(random) < at.get(Own::Outliers) {
                [one.x, one.x + least + (most - least) * uniform(random)]
            } else {
                let [mean, spread] = at.recapture(one);
                [one.x, mean + spread * normal(random)]
            };
            Observation { x, y, ..*one }
        };
        singles.iter().zip(&mu).map(draw).collect()
    })
}
