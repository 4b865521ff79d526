//! The sampler's charts against finite differences and against the curves' own formulas.

mod common;

use common::assert_near;
use fishcurves_core::bayes::{Chart, Place, chart};
use fishcurves_core::curve::{Frame, curve_named};
use fishcurves_core::likelihood::{Dataset, KINDS, Measure, Model, Observation};
use fishcurves_core::search::Problem;
use fishcurves_core::work::{stream, uniform};
use nalgebra::DMatrix;

/// Runs `check` on seeded curves of each chart, with and without fish of age zero.
fn for_each_curve(check: impl Fn(&Model, &dyn Chart, &[f64], &str)) {
    for first in [0.0, 0.5] {
        let ages = [first, 1.25, 2.0, 3.4, 4.1, 6.0, 7.75, 9.3, 12.0];
        let counts = [1.0, 20.0, 30.0, 20.0, 10.0, 8.0, 5.0, 4.0, 2.0];
        let row = |(age, count): (f64, f64)| Observation { count, ..Observation::new(age, 0.0) };
        let rows: Vec<Observation> = ages.into_iter().zip(counts).map(row).collect();
        let data = Dataset::listed(&rows);
        for name in ["richards", "schnute_richards", "two_phase"] {
            let (curve, frame) = (curve_named(name).expect(name), Frame::new(&ages, 50.0, None));
            let model = Model::new(curve, KINDS[0], frame);
            let problem = Problem::on(model, &data);
            for round in 0..60 {
                let mut random = stream(1, 0, round);
                let mut draw = || -> Vec<f64> {
                    let ranges = match name {
                        "two_phase" => [[3.5, 4.0], [-1.0, -0.1], [-1.0, 2.0], [-2.0, 2.0]],
                        _ => [[3.5, 4.0], [-1.0, 0.8], [-0.5, 1.5], [-2.0, 1.5]],
                    };
                    let all = ranges.into_iter().chain([[-0.7, 0.7], [0.05, 0.95]]);
                    all.take(curve.size())
                        .map(|[a, b]| a + (b - a) * uniform(&mut random))
                        .collect()
                };
                let (mut guide, theta) = (draw(), draw());
                // Schnute-Richards has a chart for each side of b = 0.
                guide[3] = guide[3].copysign(theta[3]);
                let what = format!("{name} at {theta:?}");
                check(&model, chart(&problem, &guide).expect(name).as_ref(), &theta, &what);
            }
        }
    }
}

#[test]
fn a_point_gives_back_its_curve_and_the_reported_terms() {
    for_each_curve(|model, chart, theta, what| {
        let place = chart.place(&chart.point(theta)).expect(what);
        for (index, &own) in theta.iter().enumerate() {
            assert_near(place.theta[index], own, 1e-6, what);
            assert_near(
                place.terms[index],
                model.value(Measure::Term(index).into(), theta).value,
                1e-6,
                what,
            );
        }
    });
}

#[test]
fn jacobians_match_finite_differences() {
    for_each_curve(|_, chart, theta, what| {
        let point = chart.point(theta);
        let slopes = DMatrix::from_fn(point.len(), point.len(), |term, coordinate| {
            let at = |by: f64| {
                let mut moved = point.clone();
                moved[coordinate] += by;
                chart.place(&moved).expect(what).terms[term]
            };
            (8.0 * (at(1e-6) - at(-1e-6)) - at(2e-6) + at(-2e-6)) / 12e-6
        });
        let own = chart.place(&point).expect(what).ln_jacobian;
        assert_near(own, slopes.determinant().abs().ln(), 1e-4, what);
    });
}

#[test]
fn shapes_are_curves_that_span_the_ridge() {
    for_each_curve(|model, chart, _, what| {
        let along = |place: &Place| {
            assert!(model.curve_at(&place.theta, model.frame.last) > 0.0, "{what}");
            place.terms[chart.ridge()]
        };
        let values: Vec<f64> = chart.shapes().iter().map(along).collect();
        assert!(values.iter().any(|value| (value - values[0]).abs() > 2.0), "{what}");
    });
}
