//! Additive Student error with estimated degrees of freedom (Lange, Little and Taylor 1989), so
//! that normal error is its limit. The extra coordinate is `ln df`.

use super::{Classes, ErrorInfo, ErrorModel, Extra, Layout, Pulls};
use crate::curve::{Coordinate, Edge, Scale, Term};
use crate::numeric::{HALF_LN_TAU, student_cdf, student_quantile};
use statrs::function::gamma::{digamma, ln_gamma};
use std::f64::consts::LN_2;

pub struct Student;

/// The logarithm of degrees of freedom that cannot be told from infinity.
const LN_NORMAL: f64 = 25.0;

/// The log density at zero and its derivative in `ln df`. The series avoids cancellation.
fn peak(df: f64) -> (f64, f64) {
    if df > 100.0 {
        let (first, second) = (0.25 / df, df.powi(-3) / 24.0);
        return (-HALF_LN_TAU - first + second, first - 3.0 * second);
    }
    let half = 0.5 * df;
    let value = ln_gamma(half + 0.5) - ln_gamma(half) - 0.5 * half.ln() - HALF_LN_TAU;
    (value, half * (digamma(half + 0.5) - digamma(half)) - 0.5)
}

impl ErrorModel for Student {
    fn info(&self) -> &'static ErrorInfo {
        const HEAVIEST: Edge = Edge::new(
            "Some observations lie very far from the curve, and Student error discounts them as \
             much as it can (df = 2). The curve describes the rest; check the far ones against \
             the original records. In R, they have a low .weight in augment(fit).",
            &[],
        );
        const NORMAL: Edge = Edge::new(
            "There are no outliers for Student error to discount, so this fit is the same as with \
             normal error. Report it as a fit with normal error.",
            &[("df", f64::INFINITY)],
        );
        const INFO: ErrorInfo = ErrorInfo {
            name: "student",
            layout: Layout::Pairs,
            extra: Some(Extra {
                term: Term::new("df", |_| Scale {
                    domain: [2.0, f64::INFINITY],
                    ..Scale::positive(2.3, 1.0)
                }),
                coordinate: Coordinate::new([LN_2, LN_NORMAL], HEAVIEST, NORMAL),
                start: 1.5,
                neutral: LN_NORMAL,
            }),
            start_from: Some("normal"),
            gaussian: false,
            ..ErrorInfo::BASE
        };
        &INFO
    }

    fn ln_density(&self, z: f64, ln_df: f64) -> f64 {
        let df = ln_df.exp();
        peak(df).0 - 0.5 * (df + 1.0) * (z * z / df).ln_1p()
    }

    fn cdf(&self, z: f64, ln_df: f64) -> f64 {
        student_cdf(z, ln_df.exp())
    }

    fn quantile(&self, p: f64, ln_df: f64) -> f64 {
        student_quantile(p, ln_df.exp())
    }

    fn weight(&self, z: f64, ln_df: f64) -> f64 {
        1.0 / (1.0 + z * z / ln_df.exp())
    }

    fn misfit(&self, data: &Classes, mu: &[f64], [ln_sigma, ln_df]: [f64; 2]) -> f64 {
        let (df, scale) = (ln_df.exp(), (-2.0 * ln_sigma - ln_df).exp());
        let tails = data.classes.iter().zip(mu).map(|(class, mu)| {
            class.count * (scale * class.weight / class.count * (class.mean - mu).powi(2)).ln_1p()
        });
        data.count * (ln_sigma - peak(df).0) + 0.5 * (df + 1.0) * tails.sum::<f64>()
    }

    fn slope(&self, data: &Classes, mu: &[f64], [ln_sigma, ln_df]: [f64; 2], out: &mut Pulls) {
        let (df, per_variance) = (ln_df.exp(), (-2.0 * ln_sigma).exp());
        let (mut pulled, mut tails) = (0.0, 0.0);
        for ((class, mu), out) in data.classes.iter().zip(mu).zip(&mut out.each) {
            let (residual, pull) = (class.mean - mu, per_variance * class.weight);
            let square = pull / class.count * residual * residual;
            let weight = (df + 1.0) / (df + square);
            out.by_mean = -weight * pull * residual;
            out.information = pull * (df + 1.0) / (df + 3.0);
            pulled += class.count * weight * square;
            tails += class.count * (square / df).ln_1p();
        }
        let by_df = 0.5 * (df * tails - pulled) - data.count * peak(df).1;
        // The information on df is its leading term, shifted to hold down to df = 2. It steers
        // the solver only: standard errors come from the Hessian.
        let information = [
            2.0 * df / (df + 3.0),
            -2.0 * df / ((df + 1.0) * (df + 3.0)),
            3.5 * df * df / (df + 0.8).powi(4),
        ];
        out.add_noise([data.count - pulled, by_df], information.map(|each| each * data.count));
    }
}
