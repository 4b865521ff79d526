//! Size limits, for any error model: a density is divided by the chance of falling inside them.

use super::{Class, Classes, ErrorModel, Observation, Pulls};

/// The chance of noise between `from` and `to`, taken from the nearer tail to keep its digits.
fn between(error: &dyn ErrorModel, [from, to]: [f64; 2], extra: f64) -> f64 {
    let [from, to] = if from > 0.0 { [-to, -from] } else { [from, to] };
    error.cdf(to, extra) - error.cdf(from, extra)
}

fn standardised(error: &dyn ErrorModel, limits: [f64; 2], mu: f64, ln_sigma: f64) -> [f64; 2] {
    limits.map(|limit| (limit - mu) / (ln_sigma.exp() * error.spread(mu).0))
}

/// The chance that a response around `mu` lies within `limits`.
pub fn retained(error: &dyn ErrorModel, limits: [f64; 2], mu: f64, noise: [f64; 2]) -> f64 {
    if limits == Observation::UNLIMITED {
        return 1.0;
    }
    between(error, standardised(error, limits, mu, noise[0]), noise[1])
}

/// The response around `mu`, within `limits`, at the probability `p`.
pub fn draw(error: &dyn ErrorModel, limits: [f64; 2], mu: f64, noise: [f64; 2], p: f64) -> f64 {
    let [from, to] = standardised(error, limits, mu, noise[0]);
    let (side, from, to) = if from > 0.0 { (-1.0, -to, -from) } else { (1.0, from, to) };
    let (below, above) = (error.cdf(from, noise[1]), error.cdf(to, noise[1]));
    let z = side * error.quantile(below + p * (above - below), noise[1]);
    mu + noise[0].exp() * error.spread(mu).0 * z
}

impl Classes {
    /// Runs of classes that share x, cell and limits: the first index, its class and the total count.
    fn gears(&self) -> impl Iterator<Item = (usize, &Class, f64)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (first, class) = (next, self.classes.get(next)?);
            let mut count = 0.0;
            while self.classes.get(next).is_some_and(|other| other.limits == class.limits)
                && self.points[next].x == self.points[first].x
                && self.cells.get(next) == self.cells.get(first)
            {
                count += self.classes[next].count;
                next += 1;
            }
            Some((first, class, count))
        })
    }

    /// What the limits add to the negative log-likelihood.
    pub fn truncation(&self, error: &dyn ErrorModel, mu: &[f64], noise: [f64; 2]) -> f64 {
        let each = self.gears().map(|(i, class, count)| {
            let chance = retained(error, class.limits, mu[i], noise);
            // An underflow here would look like a perfect fit.
            if chance > 1e-250 { count * chance.ln() } else { f64::INFINITY }
        });
        each.sum()
    }

    /// Adds the gradient of [`Classes::truncation`].
    pub fn truncation_slope(
        &self,
        error: &dyn ErrorModel,
        mu: &[f64],
        noise: [f64; 2],
        out: &mut Pulls,
    ) {
        const STEP: f64 = 1e-4;
        for (i, class, count) in self.gears() {
            let ends = standardised(error, class.limits, mu[i], noise[0]);
            let share = count / between(error, ends, noise[1]);
            let (mut by_shift, mut by_stretch) = (0.0, 0.0);
            for (z, sign) in [(ends[0], 1.0), (ends[1], -1.0)] {
                if z.is_finite() {
                    let density = sign * share * error.ln_density(z, noise[1]).exp();
                    by_shift += density;
                    by_stretch += density * z;
                }
            }
            let (spread, rate) = error.spread(mu[i]);
            out.each[i].by_mean += by_shift / (noise[0].exp() * spread) + by_stretch * rate;
            let by_extra = error.info().extra.as_ref().map_or(0.0, |_| {
                let shifted = |step: f64| between(error, ends, noise[1] + step);
                share * (shifted(STEP) - shifted(-STEP)) / (2.0 * STEP)
            });
            out.add_noise([by_stretch, by_extra], [0.0; 3]);
        }
    }
}
