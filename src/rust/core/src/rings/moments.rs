//! The maximisation step for the ring pattern: a regression of each year's step on the last.

use super::pattern::{LEAST_STEP, Pattern};
use super::sample::{Sample, Set};
use crate::work;
use nalgebra::{DMatrix, DVector, Matrix3, Matrix4, Matrix4xX, Vector3};

/// What the expectation step says of one fish at one loss.
#[derive(Clone, Copy, Default)]
pub struct Expected {
    /// The probability of the loss, times the fish's weight.
    pub weight: f64,
    /// The part of that weight in which the loss has nothing to do with the core.
    pub stray: f64,
    /// The weight by which Student's t discounts an odd fish.
    pub typical: f64,
    /// How far the last hidden ring is moved by being known to lie inside the core.
    pub shift: f64,
    /// Its variance, given that.
    pub variance: f64,
}

/// The expected products of (1, radii) over the `n` fish that have lived to form a ring.
struct Moments {
    products: DMatrix<f64>,
    n: f64,
}

/// Adds a set's fish, at one loss, to the moments of the last ring that they would have formed.
fn add_set(
    moments: &mut [Moments],
    pattern: &Pattern,
    sample: &Sample,
    expected: &[Expected],
    set: &Set,
    lost: usize,
) -> Option<()> {
    let mut likely = (set.rows.iter())
        .map(|&row| (&sample.fish[row], &expected[row * sample.losses + lost]))
        .filter(|(_, expected)| expected.weight > 1e-4)
        .peekable();
    if likely.peek().is_none() {
        return Some(());
    }
    let visible = &set.rings[..set.rings.partition_point(|ring| ring + lost < sample.rings)];
    let formed = visible.last()? + lost + 1;
    let link = DMatrix::from_fn(visible.len(), formed, |place, ring| {
        pattern.covariance[(visible[place] + lost, ring)]
    });
    let slopes = pattern.among(visible, lost).cholesky()?.solve(&link).transpose();
    let unknown = pattern.covariance.view((0, 0), (formed, formed)) - &slopes * &link;
    // The other unseen rings follow the one that the core is known to hide.
    let hidden = (lost > 0).then(|| {
        let inside = visible[0] + lost - 1;
        (unknown.column(inside) / unknown[(inside, inside)], unknown[(inside, inside)])
    });

    let Moments { products, n } = &mut moments[formed - 1];
    let (mut total, mut variance) = (0.0, 0.0);
    let mut terms = DVector::from_element(formed + 1, 1.0);
    for (fish, expected) in likely {
        let mut radii = terms.rows_mut(1, formed);
        radii.copy_from_slice(&pattern.mean[..formed]);
        for place in 0..visible.len() {
            radii.axpy(pattern.deviation(fish, place, lost), &slopes.column(place), 1.0);
        }
        if let Some((follow, _)) = &hidden {
            radii.axpy(expected.shift, follow, 1.0);
        }
        let weight = expected.weight * expected.typical;
        products.ger(weight, &terms, &terms, 1.0);
        total += expected.weight;
        variance += weight * expected.variance;
    }
    let mut spread = products.view_mut((1, 1), (formed, formed));
    spread += unknown * total;
    if let Some((follow, unbounded)) = &hidden {
        spread.ger(variance - total * unbounded, follow, follow, 1.0);
    }
    *n += total;
    Some(())
}

/// The moments of each ring, with the rings inside it.
fn moments(pattern: &Pattern, sample: &Sample, expected: &[Expected]) -> Option<Vec<Moments>> {
    let empty = |ring| Moments { products: DMatrix::zeros(ring + 2, ring + 2), n: 0.0 };
    let mut moments: Vec<Moments> = (0..sample.rings).map(empty).collect();
    for set in &sample.measured {
        if work::stopped() {
            return None;
        }
        for lost in 0..sample.losses {
            add_set(&mut moments, pattern, sample, expected, set, lost)?;
        }
    }
    // A fish that formed a ring formed the one before it too.
    for ring in (1..sample.rings).rev() {
        let [inner, outer] = moments.get_disjoint_mut([ring - 1, ring]).ok()?;
        inner.products += outer.products.view((0, 0), (ring + 1, ring + 1));
        inner.n += outer.n;
    }
    Some(moments)
}

impl Pattern {
    /// The pattern that best fits what is `expected` of each fish and loss under this one.
    pub fn updated(&self, sample: &Sample, expected: &[Expected]) -> Option<Self> {
        let moments = moments(self, sample, expected)?;
        let count = sample.rings;
        let [mut mean, mut step, mut residual] = [(); 3].map(|()| vec![0.0; count]);
        let mut chain = DMatrix::identity(count, count);
        let Moments { products: first, n } = &moments[0];
        mean[0] = first[(0, 1)] / first[(0, 0)];
        residual[0] = ((first[(1, 1)] - mean[0] * first[(0, 1)]) / (n - 1.0).max(1.0)).max(1e-4);
        for ring in 1..count {
            // A constant, the last radius, the last step and this step, as contrasts of (1, radii).
            let mut terms = Matrix4xX::zeros(ring + 2);
            terms[(0, 0)] = 1.0;
            (terms[(1, 0)], terms[(1, ring)]) = (-mean[ring - 1], 1.0);
            if ring > 1 {
                terms[(2, 0)] = -step[ring - 1];
                (terms[(2, ring - 1)], terms[(2, ring)]) = (-1.0, 1.0);
            }
            (terms[(3, ring)], terms[(3, ring + 1)]) = (-1.0, 1.0);
            let products: Matrix4<f64> = &terms * &moments[ring].products * terms.transpose();
            // A few imaginary fish carry the earlier rings' trend into those that few fish show.
            let trend = match ring {
                1 => self.mean[1] - self.mean[0],
                2 => step[1] * 0.7,
                _ => step[ring - 1] * (step[ring - 1] / step[ring - 2]).clamp(0.6, 1.0),
            };
            let imagined = Vector3::new(1.0, 5.0 * residual[0], 5.0 * residual[ring - 1]);
            let slopes = (products.fixed_view::<3, 3>(0, 0) + Matrix3::from_diagonal(&imagined))
                .cholesky()?
                .solve(&(products.fixed_view::<3, 1>(0, 3) + Vector3::new(trend, 0.0, 0.0)));
            step[ring] = slopes[0].max(LEAST_STEP);
            mean[ring] = mean[ring - 1] + step[ring];
            let error = (-slopes).push(1.0);
            let squares = error.dot(&(products * error));
            let slowing = if ring == 1 { 0.5 } else { (step[ring] / step[ring - 1]).min(1.0) };
            let usual = residual[ring - 1] * slowing;
            let df = (moments[ring].n - 2.0).max(0.0);
            residual[ring] = ((squares + 3.0 * usual) / (df + 3.0)).max(1e-5);
            chain[(ring, ring - 1)] = -(1.0 + slopes[1] + slopes[2]);
            if ring > 1 {
                chain[(ring, ring - 2)] = slopes[2];
            }
        }
        let noise = DMatrix::from_diagonal(&DVector::from_vec(residual).map(f64::sqrt));
        let spread = chain.solve_lower_triangular(&noise)?;
        Some(Self { mean, covariance: &spread * spread.transpose(), lee: self.lee })
    }
}
