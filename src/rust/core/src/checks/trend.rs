//! A first look at a group with no curve, to catch data that are not what the user meant.

use crate::likelihood::Classes;
use crate::numeric::f_tail;

/// How y goes with x.
pub struct Trend {
    /// Whether a straight line falls, beyond doubt.
    pub falling: bool,
    /// The mean of y over the upper quarter of the observations by x.
    pub upper_mean: f64,
}

impl Trend {
    /// That of a group's data by x.
    pub fn new(data: &Classes) -> Self {
        let each = || data.points.iter().zip(&data.classes);
        let weight: f64 = each().map(|(_, class)| class.weight).sum();
        let centre = each().map(|(point, class)| class.weight * point.x).sum::<f64>() / weight;
        let cross: f64 = each().map(|(p, class)| class.weight * (p.x - centre) * class.mean).sum();
        let spread: f64 = each().map(|(p, class)| class.weight * (p.x - centre).powi(2)).sum();
        let (explained, total) = (cross * cross / spread, data.total_squares());
        let ratio = explained / (total - explained).max(1e-12 * total) * (data.count - 2.0);
        let (mut count, mut sum) = (0.0, 0.0);
        for class in data.classes.iter().rev() {
            if count < 0.25 * data.count {
                (count, sum) = (count + class.count, sum + class.count * class.mean);
            }
        }
        let falling =
            cross < 0.0 && data.classes.len() > 1 && f_tail(ratio, 1.0, data.count - 2.0) < 0.01;
        Self { falling, upper_mean: sum / count }
    }
}
