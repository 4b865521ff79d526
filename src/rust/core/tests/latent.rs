//! The mixture over true age, for every growth curve and way of hiding the ages.

mod common;

use common::{assert_gradient, assert_near, curves_of};
use fishcurves_core::curve::Family;
use fishcurves_core::likelihood::{Age, Dataset, KINDS, Latent, Likelihood, Record, Strata};
use fishcurves_core::search::{Group, Settings};
use fishcurves_core::work::{stream, uniform};

/// Seeded fish from two gears: a third aged, a third measured, and a third counted by class.
fn records(readings: bool) -> Vec<Record> {
    let mut random = stream(5, 0, 0);
    let one = |i: u16| {
        let age = 1 + i % 7;
        let mean = 60.0 - 45.0 * (-0.3 * f64::from(age)).exp();
        let length = (mean + 12.0 * (uniform(&mut random) - 0.5)).round();
        let age = match i % 3 {
            0 if readings => Age::Read(vec![age, age + u16::from(i.is_multiple_of(5))]),
            0 => Age::Known(f64::from(age).to_bits()),
            1 => Age::Unaged,
            _ => Age::OnlyClass,
        };
        let limits =
            if i.is_multiple_of(2) { [19.5, 66.0] } else { [f64::NEG_INFINITY, f64::INFINITY] };
        Record { age, length, count: 1.0, squares: 0.0, limits }
    };
    Record::merge((0..210).map(one))
}

fn for_each_model(check: impl Fn(&dyn Likelihood, &[f64], &str)) {
    let strata = Strata { width: 4.0, origin: -0.5, unit: 1.0, known: true };
    let kinds = KINDS.iter().filter(|kind| ["normal", "lognormal", "cv"].contains(&kind.name()));
    for &kind in kinds {
        for curve in curves_of(kind).filter(|curve| curve.info().family == Family::Growth) {
            for (readings, empirical) in
                [(false, false), (false, true), (true, false), (true, true)]
            {
                let latent = Some(Latent { readings, empirical, strata });
                let (fish, settings) =
                    (records(readings), Settings { latent, ..Settings::default() });
                let group = Group::new(Dataset::recorded(&fish), &settings);
                let problem = group.problem(group.model(curve, kind).expect("a model"));
                let theta = problem.start(&[4.0, -0.5, -0.4, 0.3, 0.2, 0.45][..curve.size()]);
                let what = format!("{} {} {readings} {empirical}", kind.name(), curve.info().name);
                check(problem.likelihood.as_ref(), &theta, &what);
            }
        }
    }
}

#[test]
fn slopes_match_differences() {
    for_each_model(|likelihood, theta, what| {
        let mut gradient = vec![0.0; theta.len()];
        assert!(likelihood.gradient(theta, &mut gradient).is_finite(), "{what}");
        assert_gradient(|at| likelihood.misfit(at), &gradient, theta, what);
    });
}

#[test]
fn shares_sum_to_one_and_fish_to_the_likelihood() {
    for_each_model(|likelihood, theta, what| {
        let by_age = likelihood.by_age().expect("ages");
        assert_near(by_age.composition(theta).iter().map(|age| age.share).sum(), 1.0, 1e-8, what);
        assert_near(
            by_age.log_likelihoods(theta).iter().sum(),
            -likelihood.misfit(theta),
            1e-8,
            what,
        );
    });
}
