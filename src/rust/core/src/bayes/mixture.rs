//! A mixture of multivariate t distributions, fitted to draws by EM.

use crate::dual::WIDTH;
use crate::numeric::pick;
use crate::work::{Random, normal, uniform};
use nalgebra::{Cholesky, DMatrix};

/// A point; the coordinates past a mixture's dimension are zero.
pub type Vector = [f64; WIDTH];
type Matrix = [Vector; WIDTH];

/// The degrees of freedom. Being even and whole, they make draws and densities cheap.
const FREEDOM: i32 = 4;
/// How many draws a component's present place and spread count for, when it is refitted.
const INERTIA: f64 = 4.0;
/// The most components.
pub const MOST: usize = 32;

/// One t distribution.
#[derive(Clone)]
pub struct Component {
    size: usize,
    weight: f64,
    /// Whether it stays however few draws it has, as a mode's does.
    lasting: bool,
    centre: Vector,
    spread: Matrix,
    /// The lower triangular root of `spread`, its inverse, and the determinant of that.
    root: Matrix,
    inverse: Matrix,
    height: f64,
}

fn times(lower: &Matrix, vector: &Vector, size: usize) -> Vector {
    let mut out = [0.0; WIDTH];
    for (i, (cell, row)) in out.iter_mut().zip(lower).enumerate().take(size) {
        *cell = row[..=i].iter().zip(vector).map(|(a, b)| a * b).sum();
    }
    out
}

impl Component {
    /// A lasting one; `None` unless `spread` is positive definite.
    pub fn new(weight: f64, centre: Vector, spread: &DMatrix<f64>) -> Option<Self> {
        let size = spread.nrows();
        let root = Cholesky::new(spread.clone())?.l();
        let inverse = root.solve_lower_triangular(&DMatrix::identity(size, size))?;
        let height = inverse.diagonal().product();
        let [spread, root, inverse] = [spread, &root, &inverse].map(|matrix| {
            std::array::from_fn(|i| std::array::from_fn(|j| *matrix.get((i, j)).unwrap_or(&0.0)))
        });
        (height.is_finite() && height > 0.0).then_some(Self {
            size,
            weight,
            lasting: true,
            centre,
            spread,
            root,
            inverse,
            height,
        })
    }

    fn offset(&self, point: &Vector) -> Vector {
        std::array::from_fn(|i| point[i] - self.centre[i])
    }

    /// Its weighted density up to a constant, and `1 / (1 + distance^2 / FREEDOM)`.
    fn density(&self, point: &Vector) -> (f64, f64) {
        let white = times(&self.inverse, &self.offset(point), self.size);
        let near = 1.0 / (1.0 + white.iter().map(|z| z * z).sum::<f64>() / f64::from(FREEDOM));
        (self.weight * self.height * near.sqrt().powi(FREEDOM + self.size as i32), near)
    }

    /// `from` plus normal noise with `scale` times its spread.
    pub fn step(&self, from: &Vector, scale: f64, random: &mut Random) -> Vector {
        let mut noise = [0.0; WIDTH];
        noise[..self.size].fill_with(|| scale * normal(random));
        let step = times(&self.root, &noise, self.size);
        std::array::from_fn(|i| from[i] + step[i])
    }

    /// A draw.
    pub fn draw(&self, random: &mut Random) -> Vector {
        let chi_square = -2.0 * (0..FREEDOM / 2).map(|_| uniform(random)).product::<f64>().ln();
        self.step(&self.centre, (f64::from(FREEDOM) / chi_square).sqrt(), random)
    }
}

/// The weighted density of each component at a point.
#[derive(Clone, Copy)]
pub struct Shares {
    each: [f64; MOST],
    /// Their sum: the mixture's density, up to a constant.
    pub total: f64,
}

impl Shares {
    /// The probability that the point came from a component.
    pub fn of(&self, index: usize) -> f64 {
        self.each[index] / self.total
    }

    /// A component, drawn with those probabilities.
    pub fn pick(&self, random: &mut Random) -> usize {
        pick(self.each.iter().copied(), self.total * uniform(random)).unwrap_or(0)
    }
}

/// The mixture: at least one component, and at most [`MOST`].
pub struct Mixture(pub Vec<Component>);

impl Mixture {
    /// Its density at `point`, by component.
    pub fn shares(&self, point: &Vector) -> Shares {
        let mut each = [0.0; MOST];
        each.iter_mut().zip(&self.0).for_each(|(share, part)| *share = part.density(point).0);
        Shares { each, total: each.iter().sum() }
    }

    /// A draw.
    pub fn draw(&self, random: &mut Random) -> Vector {
        let weights = || self.0.iter().map(|part| part.weight);
        self.0[pick(weights(), weights().sum::<f64>() * uniform(random)).unwrap_or(0)].draw(random)
    }

    /// Adds a light component at `point`, shaped like the one that is nearest, if there is room.
    pub fn cover(&mut self, point: &Vector) {
        let shares = self.shares(point).each;
        let nearest = (0..self.0.len()).max_by(|&a, &b| shares[a].total_cmp(&shares[b]));
        if let Some(nearest) = nearest.filter(|_| self.0.len() < MOST) {
            let like = self.0[nearest].clone();
            self.0.push(Component { centre: *point, weight: 0.02, lasting: false, ..like });
        }
    }

    /// Evens out the weights. Too many proposals in a place are cheap, and too few trap a chain.
    pub fn flatten(&mut self) {
        let total: f64 = self.0.iter().map(|part| part.weight.powf(0.7)).sum();
        self.0.iter_mut().for_each(|part| part.weight = part.weight.powf(0.7) / total);
    }

    /// One step of EM towards `points`. A component that is left with next to none is dropped.
    pub fn refit(&mut self, points: &[Vector]) {
        #[derive(Clone, Copy, Default)]
        struct Sums {
            count: f64,
            weight: f64,
            first: Vector,
            second: Matrix,
        }
        let mut sums = vec![Sums::default(); self.0.len()];
        let mut found = Vec::new();
        for point in points {
            found.clear();
            found.extend(self.0.iter().map(|part| part.density(point)));
            let total: f64 = found.iter().map(|(density, _)| density).sum();
            for ((part, sums), (density, near)) in self.0.iter().zip(&mut sums).zip(&found) {
                let share = density / total;
                if share > 0.003 {
                    let weight = share * near * (1.0 + part.size as f64 / f64::from(FREEDOM));
                    let offset = part.offset(point);
                    sums.count += share;
                    sums.weight += weight;
                    for (i, &by) in offset.iter().enumerate().take(part.size) {
                        sums.first[i] += weight * by;
                        let row = sums.second[i].iter_mut().zip(offset);
                        row.for_each(|(cell, and)| *cell += weight * by * and);
                    }
                }
            }
        }
        let refitted = |(part, sums): (&Component, &Sums)| {
            let shift = sums.first.map(|sum| sum / (sums.weight + INERTIA));
            let spread = DMatrix::from_fn(part.size, part.size, |i, j| {
                let squares = sums.second[i][j] - shift[i] * sums.first[j];
                (squares + INERTIA * part.spread[i][j]) / (sums.weight + INERTIA)
            });
            let weight = (sums.count + INERTIA) / points.len() as f64;
            let centre = std::array::from_fn(|i| part.centre[i] + shift[i]);
            let new = Component::new(weight, centre, &spread).unwrap_or_else(|| part.clone());
            (part.lasting || sums.count > 2.0).then_some(Component { lasting: part.lasting, ..new })
        };
        self.0 = self.0.iter().zip(&sums).filter_map(refitted).collect();
    }
}
