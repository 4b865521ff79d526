//! The global search, against random starts, closed forms and changes of unit.

mod common;

use common::{assert_near, curve, curves_of, sample};
use fishcurves_core::curve::Family;
use fishcurves_core::inference::{Estimate, Status};
use fishcurves_core::likelihood::{Dataset, KINDS, Observation, kind_named};
use fishcurves_core::search::{Bound, Group, Precision, Settings, minimise};
use fishcurves_core::work::{stream, uniform};

fn estimate(rows: &[Observation], names: [&str; 2], settings: &Settings) -> Estimate {
    let group = Group::new(Dataset::listed(rows), settings);
    Estimate::new(&group, (curve(names[0]), kind_named(names[1]).expect(names[1])), &|_| None)
}

fn term(estimate: &Estimate, name: &str) -> f64 {
    estimate.terms.iter().find(|term| term.name == name).expect(name).estimate
}

#[test]
fn no_random_start_beats_the_search() {
    let settings = Settings::default();
    for (index, &kind) in KINDS.iter().enumerate() {
        for curve in curves_of(kind).filter(|curve| curve.size() <= 4) {
            let rows = sample(curve.info().family, 70, index as u64);
            let group = Group::new(Dataset::listed(&rows), &settings);
            let fit = group.fit(group.model(curve, kind).expect("a model")).expect("a fit");
            for round in 0..12 {
                let mut random = stream(10, index, round);
                let shifted = |own: &f64| own.clamp(-5.0, 5.0) + 4.0 * uniform(&mut random) - 2.0;
                let start: Vec<f64> = fit.best().theta.iter().map(shifted).collect();
                let other = minimise(&fit.problem, &fit.problem.start(&start), Precision::FINE);
                let gain = fit.best().misfit - other.map_or(f64::INFINITY, |own| own.misfit);
                assert!(gain < 1e-4, "{} {}: {gain}", kind.name(), curve.info().name);
            }
        }
    }
}

#[test]
fn units_and_the_order_of_rows_do_not_matter() {
    let settings = Settings::default();
    for (seed, name) in (0..).zip(["von_bertalanffy", "gompertz", "schnute", "shepherd", "probit"])
    {
        let family = curve(name).info().family;
        let (error, unit) =
            if family == Family::Maturity { ("binomial", 1.0) } else { ("normal", 1e-4) };
        let rows = sample(family, 50, seed);
        let change = |one: &Observation| Observation { x: 365.0 * one.x, y: unit * one.y, ..*one };
        let changed: Vec<Observation> = rows.iter().rev().map(change).collect();
        let [own, other] = [&rows, &changed].map(|rows| estimate(rows, [name, error], &settings));
        assert_near(other.log_lik + 50.0 * f64::ln(unit), own.log_lik, 1e-8, name);
    }
}

#[test]
fn a_power_curve_is_the_regression_of_the_logarithms() {
    for seed in 0..20 {
        let rows = sample(Family::LengthWeight, 30, seed);
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            rows.iter().map(|one| of(one.x.ln(), one.y.ln()) / 30.0).sum::<f64>()
        };
        let (x, y) = (mean(&|x, _| x), mean(&|_, y| y));
        let slope = mean(&|u, v| (u - x) * (v - y)) / mean(&|u, _| (u - x).powi(2));
        let found = estimate(&rows, ["power", "lognormal"], &Settings::default());
        assert_near(term(&found, "b"), slope, 1e-8, "b");
        assert_near(term(&found, "a").ln(), y - slope * x, 1e-8, "a");
    }
}

#[test]
fn a_bound_binds_only_if_the_optimum_is_beyond_it() {
    let (rows, names) = (sample(Family::Growth, 60, 1), ["von_bertalanffy", "normal"]);
    let within = |range: [f64; 2]| {
        let bounds = vec![Bound { term: "K".into(), range, derived_too: true }];
        estimate(&rows, names, &Settings { bounds, ..Settings::default() })
    };
    let free = estimate(&rows, names, &Settings::default());
    let rate = term(&free, "K");
    assert_near(within([0.5 * rate, 2.0 * rate]).log_lik, free.log_lik, 1e-10, "loose");
    let (bound, fixed) = (within([1.5 * rate, 9.0]), within([1.5 * rate; 2]));
    assert_eq!((bound.status, fixed.status, fixed.free), (Status::Boundary, Status::Ok, 2));
    assert_near(bound.log_lik, fixed.log_lik, 1e-9, "tight");
    assert_eq!(within([-2.0, -1.0]).status, Status::Failed);
}

#[test]
fn a_limiting_shape_is_reported_as_its_limit() {
    let rising =
        |i: u32| Observation::new(f64::from(i), 3.0 * f64::from(i).powf(1.2) + f64::from(i % 2));
    let rows: Vec<Observation> = (1..12).map(rising).collect();
    let found = estimate(&rows, ["von_bertalanffy", "normal"], &Settings::default());
    assert_eq!(
        (found.status, term(&found, "Linf"), term(&found, "K")),
        (Status::Boundary, f64::INFINITY, 0.0)
    );
    assert_eq!(
        estimate(&rows[..3], ["gompertz", "normal"], &Settings::default()).status,
        Status::TooFew
    );
}
