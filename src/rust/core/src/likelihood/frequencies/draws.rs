//! New counts on the same dates, with the same totals, and as clumped as the fit found them.

use super::Expected;
use super::series::Series;
use crate::likelihood::{Noise, Observation, Simulator};
use crate::work::{Random, share_out};
use rand_distr::{Distribution, Gamma};

/// A Dirichlet-multinomial draw of `total` fish, whose variance is `dispersion` times the multinomial.
fn draw(shares: &[f64], total: f64, dispersion: f64, random: &mut Random) -> Vec<f64> {
    let firmness = (total - dispersion).max(1.0) / (dispersion - 1.0).max(1e-6);
    let mut own =
        |&share: &f64| Gamma::new(firmness * share, 1.0).map_or(0.0, |own| own.sample(random));
    let weights: Vec<f64> = shares.iter().map(&mut own).collect();
    share_out(total.max(1.0), &weights, random)
}

/// Draws around the fitted shares, or with [`Noise::Residuals`] around each sample's own.
pub fn simulator(rows: &[Observation], expected: Option<Expected>, noise: Noise) -> Simulator {
    let (series, dispersion) =
        (Series::new(rows), expected.as_ref().map_or(1.0, |own| own.dispersion));
    let mut shares = series.counts.clone();
    for (index, one) in rows.iter().enumerate() {
        let (date, class) = series.place(one);
        let fitted = expected.as_ref().filter(|_| noise != Noise::Residuals);
        shares[date][class] = fitted.map_or(one.y / series.totals[date], |own| own.shares[index]);
    }
    Box::new(move |rows, random| {
        let each = shares.iter().zip(&series.totals);
        let counts: Vec<_> =
            each.map(|(shares, &total)| draw(shares, total, dispersion, random)).collect();
        let drawn = |one: &Observation| {
            let (date, class) = series.place(one);
            Observation { y: counts[date][class], ..*one }
        };
        rows.iter().map(drawn).collect()
    })
}
