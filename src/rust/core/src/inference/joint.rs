//! Several groups' likelihoods as one objective, with some of the curve's parameters shared.

use crate::curve::Coordinate;
use crate::dual::Wide;
use crate::fit::{Objective, Problem, Quadratic, Quantity, Row};

/// Whether the groups scatter alike about their curves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variance {
    /// One sigma for all.
    Common,
    /// A sigma for each.
    Separate,
}

/// Each group's own coordinates in turn, then those of the error model that are common to all.
pub(super) struct Joint<'a> {
    pub(super) groups: &'a [Problem<'a>],
    pub(super) shared: &'a [Quantity],
    /// How many coordinates each group has to itself.
    block: usize,
    coordinates: Vec<Coordinate>,
    /// Whether each of the curve's parameters is shared or fixed.
    common: Vec<bool>,
    /// The first coordinate from which the groups' curves must agree in all.
    alike_from: Option<usize>,
}

impl<'a> Joint<'a> {
    pub(super) fn new(groups: &'a [Problem], shared: &'a [Quantity], variance: Variance) -> Self {
        let (first, curve) = (&groups[0], groups[0].model.curve);
        let block = curve.size() + usize::from(variance == Variance::Separate);
        let own = groups.iter().flat_map(|problem| &problem.coordinates[..block]);
        let coordinates = own.chain(&first.coordinates[block..]).copied().collect();
        // On a ridge, different curves have parameters that agree to the last digit. So wherever
        // the shared parameters settle the whole shape, it is the coordinates that are tied.
        let is_common = |term: Quantity| shared.contains(&term) || first.fixes(term);
        let common: Vec<bool> = (0..curve.size()).map(Quantity::Term).map(is_common).collect();
        let alike_from = match (common[0], !common[1..].contains(&false)) {
            (true, true) => Some(0),
            (false, true) if curve.info().proportional => Some(1),
            _ => None,
        };
        Self { groups, shared, block, coordinates, common, alike_from }
    }

    fn size(&self) -> usize {
        self.groups[0].model.curve.size()
    }

    /// Where a group's coordinate stands among all.
    fn place(&self, group: usize, index: usize) -> usize {
        index + self.block * if index < self.block { group } else { self.groups.len() - 1 }
    }

    /// A group's coordinates.
    pub(super) fn own(&self, group: usize, theta: &[f64]) -> Vec<f64> {
        (0..self.groups[0].model.dimension()).map(|i| theta[self.place(group, i)]).collect()
    }

    /// The point at which each group has its coordinates in `each`, and those that are common are
    /// taken from `common`.
    pub(super) fn join(&self, each: &[&[f64]], common: &[f64]) -> Vec<f64> {
        let own = each.iter().flat_map(|theta| &theta[..self.block]);
        own.chain(&common[self.block..]).copied().collect()
    }

    /// The constraint that `parts`, each a group's value with its sign, add up to within `range`.
    fn row(&self, parts: &[(usize, Wide, f64)], range: [f64; 2]) -> Row {
        let (mut value, mut slope) = (0.0, vec![0.0; self.coordinates.len()]);
        for &(group, part, sign) in parts {
            value += sign * part.value;
            (0..self.size()).for_each(|i| slope[self.place(group, i)] += sign * part.slope[i]);
        }
        Row::new(value, &slope, range)
    }

    /// What must be equal in all groups, for one of them.
    fn ties(&self, own: &[f64]) -> Vec<Wide> {
        let model = &self.groups[0].model;
        let tie = |&quantity: &Quantity| {
            let Quantity::Term(index) = quantity else { return model.link(quantity, own) };
            let finer = model.curve.tie(index, &self.common, own, &model.frame);
            finer.unwrap_or_else(|| model.link(quantity, own))
        };
        match self.alike_from {
            Some(from) => (from..self.size()).map(|i| Wide::variable(own[i], i)).collect(),
            None => self.shared.iter().map(tie).collect(),
        }
    }

    /// Whether the ties already hold `quantity` equal in all groups.
    fn settles(&self, quantity: Quantity) -> bool {
        self.shared.contains(&quantity)
            || self.alike_from.is_some_and(|from| {
                from == 0 || matches!(quantity, Quantity::Term(i) if (1..self.size()).contains(&i))
            })
    }
}

impl Objective for Joint<'_> {
    fn coordinates(&self) -> &[Coordinate] {
        &self.coordinates
    }

    fn value(&self, theta: &mut [f64]) -> f64 {
        let size = self.size();
        if self.groups.iter().all(Problem::is_gaussian) {
            let all: Vec<usize> = (0..self.groups.len()).collect();
            for alike in all.chunks(if self.block > size { 1 } else { all.len() }) {
                let (mut squares, mut count) = (0.0, 0.0);
                for &g in alike {
                    let (own, Problem { model, data, .. }) = (self.own(g, theta), &self.groups[g]);
                    let sigma = self.groups[g]
                        .with_values(&own, |mu| model.error.sigma(data, mu, model.noise(&own)[1]));
                    squares += data.count * sigma * sigma;
                    count += data.count;
                }
                let at = self.place(alike[0], size);
                let [least, most] = self.coordinates[at].range;
                theta[at] = (0.5 * f64::ln(squares / count)).max(least).min(most);
            }
        }
        let each = self.groups.iter().enumerate();
        each.map(|(g, group)| group.misfit(&mut self.own(g, theta), false)).sum()
    }

    fn expand(&self, theta: &[f64], out: &mut Quadratic) {
        *out = Quadratic::zeros(theta.len());
        let mut local = Quadratic::zeros(self.groups[0].model.dimension());
        for (g, group) in self.groups.iter().enumerate() {
            group.expand(&self.own(g, theta), &mut local);
            for i in 0..local.gradient.len() {
                out.gradient[self.place(g, i)] += local.gradient[i];
                for j in 0..local.gradient.len() {
                    out.curvature[(self.place(g, i), self.place(g, j))] += local.curvature[(i, j)];
                }
            }
        }
    }

    fn linearise(&self, theta: &[f64], rows: &mut Vec<Row>) {
        rows.clear();
        let first = self.ties(&self.own(0, theta));
        for (g, group) in self.groups.iter().enumerate() {
            let own = self.own(g, theta);
            // A bound on what is shared is met in all groups once it is met in the first.
            for bound in group.constraints.iter().filter(|c| g == 0 || !self.settles(c.quantity)) {
                let link = group.model.link(bound.quantity, &own);
                rows.push(self.row(&[(g, link, 1.0)], bound.range));
            }
            for (tie, theirs) in self.ties(&own).into_iter().zip(&first).filter(|_| g > 0) {
                rows.push(self.row(&[(g, tie, 1.0), (0, *theirs, -1.0)], [0.0; 2]));
            }
        }
    }
}
