//! Covariates, sums of likelihoods, and the posterior over any number of coordinates.

mod common;

use common::{
    SEX, TEMPERATURE, assert_gradient, assert_near, covariates, curve, parameter_names, sample,
};
use fishcurves_core::bayes::{Posterior, Prior};
use fishcurves_core::curve::Family;
use fishcurves_core::likelihood::{Covariates, Dataset, Likelihood, Measure, Model, Observation};
use fishcurves_core::likelihood::{Place, Quadratic, Quantity, Sum, kind_named};
use fishcurves_core::search::{Fit, Group, Settings};

const MODELS: [[&str; 2]; 6] = [
    ["von_bertalanffy", "normal"],
    ["logistic", "lognormal"],
    ["schnute", "normal"],
    ["ricker", "lognormal"],
    ["power", "cv"],
    ["cloglog", "binomial"],
];

fn with_fit<T>(
    rows: &[Observation],
    names: [&str; 2],
    covariates: Option<Covariates>,
    job: impl FnOnce(Fit) -> T,
) -> T {
    let settings = Settings { covariates, ..Settings::default() };
    let group = Group::new(Dataset::listed(rows), &settings);
    let model =
        group.model(curve(names[0]), kind_named(names[1]).expect(names[1])).expect("a model");
    job(group.fit(model).expect("a fit"))
}

fn curve_in(fit: &Fit, cell: u32) -> f64 {
    fit.problem.model.at_place(&fit.best().theta, Place::Cell(cell), 4.5, false)
}

#[test]
fn a_factor_on_every_parameter_gives_the_separate_fits() {
    for (seed, names) in (0..).zip(MODELS.into_iter().filter(|names| names[1] != "cv")) {
        let rows = sample(curve(names[0]).info().family, 240, seed);
        let given = covariates(&parameter_names(curve(names[0])), &[SEX]);
        with_fit(&rows, names, Some(given), |joint| {
            for sex in [0, 1] {
                let own: Vec<Observation> =
                    rows.iter().copied().filter(|one| one.cell % 2 == sex).collect();
                let apart = with_fit(&own, names, None, |fit| curve_in(&fit, 0));
                assert_near(curve_in(&joint, sex), apart, 1e-6, names[0]);
            }
        });
    }
}

#[test]
fn the_origin_and_unit_of_a_covariate_change_only_its_coefficient() {
    for (seed, names) in (0..).zip(MODELS) {
        let (rows, terms) =
            (sample(curve(names[0]).info().family, 200, seed), parameter_names(curve(names[0])));
        let [own, moved] =
            [TEMPERATURE, TEMPERATURE.map(|value| 2000.0 - 50.0 * value)].map(|column| {
                with_fit(&rows, names, Some(covariates(&terms[..2], &[SEX, column])), |fit| {
                    let effect =
                        fit.problem.model.value(Measure::Effect(1).into(), &fit.best().theta);
                    [fit.best().misfit, curve_in(&fit, 3), effect.value]
                })
            });
        assert_near(moved[0], own[0], 1e-9, names[0]);
        assert_near(moved[1], own[1], 1e-6, names[0]);
        assert_near(-50.0 * moved[2], own[2], 1e-5, names[0]);
    }
}

#[test]
fn an_effect_is_the_change_in_its_terms_logarithm() {
    let rows = sample(Family::Growth, 200, 1);
    with_fit(&rows, MODELS[0], Some(covariates(&["K"], &[TEMPERATURE])), |fit| {
        let (model, theta) = (fit.problem.model, &fit.best().theta);
        let value = |name: &str, place: Place| {
            model.value(model.term(name).expect(name).at(place), theta).value
        };
        for (cell, temperature) in (0..).zip(TEMPERATURE) {
            let expected =
                value("K", Place::Reference) * (temperature * value("K:0", Place::Reference)).exp();
            assert_near(value("K", Place::Cell(cell)), expected, 1e-12, "K");
            let length = value("Linf", Place::Reference)
                * -(-expected * (4.5 - value("t0", Place::Reference))).exp_m1();
            assert_near(curve_in(&fit, cell), length, 1e-10, "the curve");
        }
    });
}

#[test]
fn an_aliased_column_is_named() {
    let cells: Vec<(u32, f64)> = (0..6).map(|cell| (cell, 5.0)).collect();
    let twice = covariates(&["K"], &[TEMPERATURE, TEMPERATURE.map(|value| 3.0 * value + 1.0)]);
    assert_eq!(twice.basis(&cells), Err("K:1"));
    assert_eq!(covariates(&["K"], &[SEX]).basis(&[(1, 5.0), (3, 5.0)]), Err("K:0"));
}

#[test]
fn a_sum_is_its_parts_and_has_their_slopes() {
    let parts = [1, 2, 3].map(|seed| sample(Family::Growth, 40, seed));
    let data = parts.each_ref().map(|rows| Dataset::listed(rows));
    let frame = with_fit(&parts[0], MODELS[0], None, |fit| fit.problem.model.frame);
    let model = Model::new(curve("gompertz"), kind_named("student").expect("student"), frame);
    let each = data.each_ref().map(|data| model.kind.likelihood(model, data));
    let own = [0.0, 0.1, 0.2].map(|by| [4.0 + by, 0.9 - by, -0.4, 1.0, 1.5]);
    for block in [3, 4, 5] {
        let sum = Sum::new(each.to_vec(), block);
        let theta = sum.join(&own.each_ref().map(|own| own.as_slice()), &own[0]);
        let apart = each.iter().zip(&own).map(|(part, own)| part.misfit(own)).sum();
        assert_near(sum.misfit(&theta), apart, 1e-12, "the sum");
        let mut local = Quadratic::zeros(theta.len());
        sum.expand(&theta, &mut local);
        assert_gradient(|at| sum.misfit(at), local.gradient.as_slice(), &theta, "the sum");
        let gap = Quantity::from(Measure::Term(1)).at(Place::Gap(2));
        assert_near(sum.link(gap, &theta).value, -0.2, 1e-12, "the gap in ln K");
        assert_gradient(
            |at| sum.link(gap, at).value,
            &sum.link(gap, &theta).slope,
            &theta,
            "the gap",
        );
    }
}

#[test]
fn a_posterior_with_covariates_has_its_gradient() {
    for (seed, names) in (0..).zip(MODELS) {
        let (rows, terms) =
            (sample(curve(names[0]).info().family, 200, seed), parameter_names(curve(names[0])));
        with_fit(&rows, names, Some(covariates(&terms, &[SEX, TEMPERATURE])), |fit| {
            let (model, optimum) = (fit.problem.model, &fit.best().theta);
            let first = model.value(Measure::Term(0).into(), optimum).value;
            let given = [
                (terms[0].into(), Prior::Normal(1.1 * first, 0.1 * first)),
                (format!("{}:1", terms[1]), Prior::Normal(0.1, 0.5)),
            ];
            for priors in [&given[..0], &given] {
                let posterior = Posterior::new(fit.problem.clone(), &[], priors, optimum, true)
                    .expect(names[0]);
                let point = &posterior.starts(optimum)[1];
                let slope = posterior.ln_density(point).slope;
                assert_gradient(|at| posterior.ln_density(at).value, &slope, point, names[0]);
            }
        });
    }
}
