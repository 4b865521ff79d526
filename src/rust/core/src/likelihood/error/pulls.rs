//! The derivatives of a misfit in the curve's value at each point, and in the noise.

use crate::likelihood::means::Wanted;

/// Those at one point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pull {
    /// The derivative in the curve's value.
    pub by_mean: f64,
    /// The information on that value, less `carried` times the value at the point before.
    pub information: f64,
    /// The information that it shares with `ln sigma`.
    pub with_sigma: f64,
    /// The correlation of its noise with that of the point before.
    pub carried: f64,
}

/// Those at all points, and in `ln sigma` and the error model's extra coordinate.
#[derive(Default)]
pub struct Pulls {
    /// One per point.
    pub each: Vec<Pull>,
    gradient: [f64; 2],
    information: [f64; 3],
}

impl Pulls {
    /// Back to zero, for this many points.
    pub(in crate::likelihood) fn reset(&mut self, points: usize) {
        self.each.clear();
        self.each.resize(points, Pull::default());
        (self.gradient, self.information) = Default::default();
    }

    /// Adds derivatives in `ln sigma` and the extra parameter, and their information in the
    /// order sigma, shared, extra.
    #[inline]
    pub fn add_noise(&mut self, gradient: [f64; 2], information: [f64; 3]) {
        self.gradient.iter_mut().zip(gradient).for_each(|(total, own)| *total += own);
        self.information.iter_mut().zip(information).for_each(|(total, own)| *total += own);
    }

    /// Writes those of the first `count` of these two, whose coordinates start at `first`.
    pub(in crate::likelihood) fn write_own(&self, first: usize, count: usize, wanted: &mut Wanted) {
        wanted.gradient()[first..][..count].copy_from_slice(&self.gradient[..count]);
        if let Wanted::Both(out) = wanted {
            for (i, j) in (0..count).flat_map(|i| (0..count).map(move |j| (i, j))) {
                out.curvature[(first + i, first + j)] = self.information[i + j];
            }
        }
    }
}
