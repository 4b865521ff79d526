//! The trapezoid rule on the whole line, with its step halved until the integrand is smooth from
//! node to node. It converges geometrically, follows long tails and second peaks, and needs no
//! derivatives. All integrals use nodes of one lattice, so they can share what is computed at them.

use std::f64::consts::PI;

/// The most halvings of the first step, which is 1.
const HALVINGS: u32 = 20;
/// The places that are always looked at, and the furthest that ever are.
const NEAR: i32 = 3;
const FAR: i32 = 40;
/// The fall in the logarithm of the integrand beyond which it adds nothing.
const DROP: f64 = 14.5;
/// A corner or a cliff never looks smooth. This many nodes are then enough.
const MOST_NODES: usize = 300;

/// A place on the lattice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mark(i32);

impl Mark {
    fn whole(z: i32) -> Self {
        Self(z << HALVINGS)
    }

    /// Its value.
    #[inline]
    pub fn z(self) -> f64 {
        f64::from(self.0) / f64::from(1 << HALVINGS)
    }
}

/// The logarithm of the integrand at a place, with whatever was found on the way to it.
#[derive(Clone, Copy)]
pub struct Node<T> {
    pub mark: Mark,
    pub ln_value: f64,
    pub found: T,
}

/// The nodes of the last integral, in order.
pub struct Lattice<T> {
    pub nodes: Vec<Node<T>>,
    spare: Vec<Node<T>>,
}

impl<T> Default for Lattice<T> {
    fn default() -> Self {
        Self { nodes: Vec::new(), spare: Vec::new() }
    }
}

impl<T: Copy> Lattice<T> {
    /// Chooses nodes for an integrand with its mass near zero, and a spread of about 1 or less.
    /// Gives the logarithm of their step.
    pub fn cover(&mut self, mut integrand: impl FnMut(Mark) -> (f64, T)) -> f64 {
        let mut at = |mark: Mark| {
            let (ln_value, found) = integrand(mark);
            Node { mark, ln_value: ln_value.max(f64::NEG_INFINITY), found }
        };
        self.scan(&mut at);
        let mut halvings = 0;
        while !self.trim(halvings) && halvings < HALVINGS && self.nodes.len() < MOST_NODES {
            self.spare.clear();
            for pair in self.nodes.windows(2) {
                self.spare.extend([pair[0], at(Mark((pair[0].mark.0 + pair[1].mark.0) / 2))]);
            }
            self.spare.extend(self.nodes.last());
            std::mem::swap(&mut self.nodes, &mut self.spare);
            halvings += 1;
        }
        -f64::from(halvings) * std::f64::consts::LN_2
    }

    /// The greatest logarithm at any node.
    pub fn top(&self) -> f64 {
        self.nodes.iter().map(|node| node.ln_value).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Whole steps, outwards until the integrand has died away.
    fn scan(&mut self, at: &mut impl FnMut(Mark) -> Node<T>) {
        self.nodes.clear();
        self.nodes.extend((-NEAR..=NEAR).map(|z| at(Mark::whole(z))));
        let mut top = self.top();
        for side in [1, -1] {
            for z in NEAR + 1..=FAR {
                if self.nodes.last().is_some_and(|end| end.ln_value < top - DROP) {
                    break;
                }
                let node = at(Mark::whole(side * z));
                top = top.max(node.ln_value);
                self.nodes.push(node);
            }
            self.nodes.reverse();
        }
    }

    /// Drops the nodes at each end that add nothing, and says whether the rest are close enough.
    fn trim(&mut self, halvings: u32) -> bool {
        let (top, nodes) = (self.top(), &self.nodes);
        if !top.is_finite() {
            self.nodes.clear();
            return true;
        }
        // The error ripples as a peak moves across the lattice. The finer the step, the more that
        // bends the likelihood, and so the smaller it must be.
        let tolerance = 15.0 + 1.4 * f64::from(halvings);
        let (mut first, mut last, mut smooth) = (usize::MAX, 0, true);
        for (index, node) in nodes.iter().enumerate() {
            let mut drop = top - node.ln_value;
            if let (Some(before), Some(after)) =
                (nodes.get(index.wrapping_sub(1)), nodes.get(index + 1))
            {
                let bend = (2.0 * node.ln_value - before.ln_value - after.ln_value).abs();
                // A parabola can peak this far above the highest of three nodes.
                if node.ln_value > before.ln_value.max(after.ln_value) {
                    drop -= bend / 8.0;
                }
                // The rule misses a normal curve of that bend by exp(-2 pi^2 / bend).
                smooth &= drop >= DROP || (tolerance - drop) * bend < 2.0 * PI * PI;
            }
            if drop < DROP {
                (first, last) = (first.min(index), index);
            }
        }
        self.nodes.truncate(last + 2);
        self.nodes.drain(..first.saturating_sub(1));
        smooth
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn integral(ln_f: impl Fn(f64) -> f64) -> f64 {
        let mut lattice = Lattice::default();
        let ln_step = lattice.cover(|mark| (ln_f(mark.z()), ()));
        lattice.nodes.iter().map(|node| (node.ln_value + ln_step).exp()).sum()
    }

    #[test]
    fn known_integrals_come_out_wherever_they_peak() {
        let root = (2.0 * PI).sqrt();
        for (step, width) in (0..40).flat_map(|i| [1.0, 0.4, 0.03, 1e-4].map(|own| (i, own))) {
            let centre = f64::from(step) * 0.377 - 7.0;
            let normal = integral(|z| -0.5 * ((z - centre) / width).powi(2));
            assert!((normal / (root * width) - 1.0).abs() < 1e-6, "normal {centre} {width}");
            let gumbel =
                integral(|z| (z - centre) / width - ((z - centre) / width).exp().min(1e300));
            assert!((gumbel / width - 1.0).abs() < 2e-6, "gumbel {centre} {width}: {gumbel}");
        }
    }

    #[test]
    fn a_second_peak_is_found() {
        let bell = |z: f64, centre: f64| -0.5 * ((z - centre) / 0.1).powi(2);
        let total = integral(|z| bell(z, -1.0).max(bell(z, 1.55)));
        assert!((total / (0.2 * (2.0 * PI).sqrt()) - 1.0).abs() < 1e-6);
    }
}
