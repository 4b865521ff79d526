//! Gauss-Hermite rules for a standard normal variable, by Golub and Welsch's (1969) method.

use nalgebra::DMatrix;
use std::sync::LazyLock;

/// A symmetric rule with a node at zero.
pub struct Hermite {
    /// The weight of that node.
    pub middle: f64,
    /// Each positive node, with the weight that it and its mirror image each have.
    pub pairs: Vec<(f64, f64)>,
}

/// The rules of 3, 5, 7 and 15 nodes.
pub static HERMITE: LazyLock<[Hermite; 4]> = LazyLock::new(|| [3, 5, 7, 15].map(Hermite::new));

impl Hermite {
    fn new(count: usize) -> Self {
        let beside = |i: usize, j: usize| f64::from(i.abs_diff(j) == 1) * (i.max(j) as f64).sqrt();
        let eigen = DMatrix::from_fn(count, count, beside).symmetric_eigen();
        let all = (0..count).map(|i| (eigen.eigenvalues[i], eigen.eigenvectors[(0, i)].powi(2)));
        let pairs: Vec<(f64, f64)> = all.filter(|(node, _)| *node > 1e-3).collect();
        Self { middle: 1.0 - 2.0 * pairs.iter().map(|(_, weight)| weight).sum::<f64>(), pairs }
    }

    /// Every node with its weight.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        let sides = self.pairs.iter().flat_map(|&(node, weight)| [(-node, weight), (node, weight)]);
        [(0.0, self.middle)].into_iter().chain(sides)
    }
}
