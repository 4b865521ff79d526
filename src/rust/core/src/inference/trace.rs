//! A profile as a curve to draw.

use super::Profile;
use crate::curve::Link;
use crate::likelihood::Quantity;
use crate::numeric::{sorted, spaced};
use crate::search::Fit;

/// Values of a quantity with their deviances, through the estimate and out to `critical`.
pub fn trace(fit: &Fit, quantity: Quantity, critical: f64, points: usize) -> Vec<[f64; 2]> {
    let mut profile = Profile::new(fit, quantity);
    let (([from, to], _), scale) = (profile.window(critical), profile.scale());
    let centre = Some(profile.centre()).filter(|centre| (from..=to).contains(centre));
    let mut links = sorted(spaced(from, to, points).chain(centre));
    links.dedup();
    let point = |link: f64| Some([scale.to_value(link), profile.at(link)?.0]);
    links.into_iter().filter_map(point).collect()
}

impl Profile<'_> {
    /// The link range to draw for the limits at `critical`, and which sides are open. An open
    /// side is cut off where the profile has levelled enough to show it.
    pub fn window(&mut self, critical: f64) -> ([f64; 2], [bool; 2]) {
        let limits = [0, 1].map(|side| self.limit(side, critical));
        let turns = if self.scale().link == Link::Phase { self.centre().floor() } else { 0.0 };
        let links = limits.map(|limit| self.scale().to_link(limit + turns));
        let open = links.map(|link| !link.is_finite());
        let usual = if self.scale().link == Link::Log { self.scale().centre } else { 0.0 };
        let ends = [0, 1].map(|side| {
            let (sign, other) = ([-1.0, 1.0][side], links[1 - side]);
            if !open[side] {
                return links[side];
            }
            let settled = (self.centre() - usual).abs() < 8.0;
            let end = match (settled, other.is_finite()) {
                (true, true) => {
                    self.centre() + sign * (2.0 * (self.centre() - other).abs()).clamp(1.0, 3.0)
                }
                (true, false) => self.centre() + sign * 2.0,
                (false, true) => other + sign * 2.5,
                (false, false) => usual + sign * 2.5,
            };
            end.max(self.reach(0)).min(self.reach(1))
        });
        (ends, open)
    }
}
