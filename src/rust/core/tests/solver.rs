//! The local solver, on problems whose minima are known.

mod common;

use common::assert_near;
use fishcurves_core::curve::Coordinate;
use fishcurves_core::likelihood::{Quadratic, Sloped};
use fishcurves_core::search::{Objective, Precision, Row, minimise};
use fishcurves_core::work::{Random, stream, uniform};
use nalgebra::{DMatrix, DVector};

type Residuals = Box<dyn Fn(&DVector<f64>) -> (DVector<f64>, DMatrix<f64>)>;
type Limited = (Function, [f64; 2]);

/// Half a sum of squares, from residuals with their Jacobian.
struct Squares {
    residuals: Residuals,
    coordinates: Vec<Coordinate>,
    constraints: Vec<Limited>,
}

impl Squares {
    fn new(size: usize, residuals: Residuals) -> Self {
        Self { residuals, coordinates: vec![Coordinate::FREE; size], constraints: Vec::new() }
    }

    /// `|A x - b|^2 / 2`.
    fn linear(a: DMatrix<f64>, b: DVector<f64>) -> Self {
        Self::new(a.ncols(), Box::new(move |x| (&a * x - &b, a.clone())))
    }
}

impl Objective for Squares {
    fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }
    fn value(&self, theta: &mut [f64]) -> f64 {
        let value = 0.5 * (self.residuals)(&DVector::from_column_slice(theta)).0.norm_squared();
        if value.is_nan() { f64::INFINITY } else { value }
    }
    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        let (residuals, jacobian) = (self.residuals)(&DVector::from_column_slice(theta));
        *out = Quadratic {
            gradient: jacobian.tr_mul(&residuals),
            curvature: jacobian.tr_mul(&jacobian),
        };
    }
    fn linearise(&self, theta: &[f64], rows: &mut Vec<Row>) {
        *rows = self.constraints.iter().map(|(at, range)| Row::new(at(theta), *range)).collect();
    }
}

fn noise(rows: usize, columns: usize, random: &mut Random) -> DMatrix<f64> {
    DMatrix::from_fn(rows, columns, |_, _| 2.0 * uniform(random) - 1.0)
}

fn system(size: usize, random: &mut Random) -> (DMatrix<f64>, DVector<f64>) {
    (noise(2 * size + 3, size, random), 3.0 * noise(2 * size + 3, 1, random).column(0))
}

type Function = Box<dyn Fn(&[f64]) -> Sloped>;

fn along(slope: Vec<f64>) -> Function {
    Box::new(move |x| Sloped {
        value: x.iter().zip(&slope).map(|(x, by)| x * by).sum(),
        slope: slope.clone(),
    })
}

#[test]
fn linear_least_squares_of_any_size_meet_the_normal_equations() {
    for size in [1, 2, 5, 9, 40, 120] {
        let (a, b) = system(size, &mut stream(5, size, 0));
        let exact = a.tr_mul(&a).lu().solve(&a.tr_mul(&b)).expect("full rank");
        let found =
            minimise(&Squares::linear(a, b), &vec![0.0; size], Precision::FULL).expect("a fit");
        assert!(found.converged);
        found
            .theta
            .iter()
            .zip(&exact)
            .for_each(|(own, exact)| assert_near(*own, *exact, 1e-8, "x"));
    }
}

#[test]
fn rosenbrocks_valley_is_followed_from_any_side() {
    let valley = Squares::new(
        2,
        Box::new(|x| {
            let residuals = DVector::from_vec(vec![10.0 * (x[1] - x[0] * x[0]), 1.0 - x[0]]);
            (residuals, DMatrix::from_row_slice(2, 2, &[-20.0 * x[0], 10.0, -1.0, 0.0]))
        }),
    );
    for round in 0..50 {
        let start = 4.0 * noise(2, 1, &mut stream(6, 0, round));
        let found = minimise(&valley, start.as_slice(), Precision::FULL).expect("a fit");
        found.theta.iter().for_each(|own| assert_near(*own, 1.0, 1e-7, "the minimum"));
    }
}

#[test]
fn a_bounded_minimum_meets_the_kuhn_tucker_conditions() {
    for round in 0..100 {
        let (size, mut local) = (2 + round % 7, Quadratic::zeros(0));
        let (a, b) = system(size, &mut stream(7, 0, round));
        let mut problem = Squares::linear(a, b);
        problem.coordinates.fill(Coordinate { range: [-0.3, 0.4], ..Coordinate::FREE });
        let found = minimise(&problem, &vec![0.0; size], Precision::FULL).expect("a fit");
        problem.expand(&found.theta, &mut local);
        for (&at, &slope) in found.theta.iter().zip(&local.gradient) {
            let held = (at == -0.3 && slope > 0.0) || (at == 0.4 && slope < 0.0);
            assert!(
                (-0.3..=0.4).contains(&at) && (held || slope.abs() < 1e-6),
                "{round}: {at} {slope}"
            );
        }
    }
}

#[test]
fn linear_constraints_give_lagranges_solution() {
    for round in 0..50 {
        let (size, random) = (3 + round % 6, &mut stream(8, 0, round));
        let ((a, b), c) = (system(size, random), noise(2, size, random));
        let mut whole = DMatrix::zeros(size + 2, size + 2);
        whole.view_mut((0, 0), (size, size)).copy_from(&a.tr_mul(&a));
        whole.view_mut((size, 0), (2, size)).copy_from(&c);
        whole.view_mut((0, size), (size, 2)).copy_from(&c.transpose());
        let exact = whole.lu().solve(&a.tr_mul(&b).insert_rows(size, 2, 0.5)).expect("full rank");
        let mut problem = Squares::linear(a, b);
        // The first comes twice, since a repeated constraint must do no harm.
        for row in [0, 1, 0] {
            problem.constraints.push((along(c.row(row).iter().copied().collect()), [0.5; 2]));
        }
        let found = minimise(&problem, &vec![0.0; size], Precision::FULL).expect("a fit");
        found
            .theta
            .iter()
            .zip(&exact)
            .for_each(|(own, exact)| assert_near(*own, *exact, 1e-7, "x"));
    }
}

#[test]
fn the_nearest_point_of_a_disc_is_found_along_its_edge() {
    for round in 0..50 {
        let target = 3.0 * noise(2, 1, &mut stream(9, 0, round)).column(0);
        let mut problem = Squares::linear(DMatrix::identity(2, 2), target.clone());
        let squared = |x: &[f64]| Sloped {
            value: x[0] * x[0] + x[1] * x[1],
            slope: vec![2.0 * x[0], 2.0 * x[1]],
        };
        problem.constraints.push((Box::new(squared), [f64::NEG_INFINITY, 1.0]));
        let found = minimise(&problem, &[2.0, 0.3], Precision::FULL).expect("a fit");
        let exact = &target / target.norm().max(1.0);
        found
            .theta
            .iter()
            .zip(&exact)
            .for_each(|(own, exact)| assert_near(*own, *exact, 1e-6, "x"));
    }
}

#[test]
fn no_answer_is_given_without_a_valid_point_and_a_cut_short_one_says_so() {
    let far = || Squares::linear(DMatrix::identity(1, 1), DVector::from_element(1, 100.0));
    assert!(
        !minimise(&far(), &[0.0], Precision { steps: 3, ..Precision::FINE })
            .expect("a fit")
            .converged
    );
    let mut torn = far();
    torn.constraints = vec![(along(vec![1.0]), [1.0; 2]), (along(vec![1.0]), [2.0; 2])];
    assert!(minimise(&torn, &[0.0], Precision::FINE).is_none());
    let undefined =
        Squares::new(1, Box::new(|x| (x.map(f64::ln), DMatrix::from_element(1, 1, 1.0 / x[0]))));
    assert!(minimise(&undefined, &[-1.0], Precision::FINE).is_none());
    assert_near(
        minimise(&undefined, &[9.0], Precision::FULL).expect("a fit").theta[0],
        1.0,
        1e-8,
        "x",
    );
}
