//! One level's integral over its effects, from a table of the curve that its batch shares.
//!
//! An effect on the height is integrated by [`Heights`], and any other on a [`Lattice`]. Laplace's
//! approximation will not do: with few lengths per fish, the integrand is a bent ridge.

use super::Spread;
use super::height::{Average, Form, Heights, Peak};
use super::lattice::{Lattice, Mark};
use super::levels::{Batch, Level};
use crate::likelihood::Model;
use crate::likelihood::design::{Shifter, Spot};
use crate::numeric::HALF_LN_TAU;
use rustc_hash::FxHashMap;

/// A model at one point of its coordinates.
pub struct Setting<'a> {
    pub model: Model<'a>,
    pub shifter: Shifter<'a>,
    pub spread: Spread,
    pub form: Form,
    pub ln_sigma: f64,
    /// `1 / sigma^2`.
    pub precision: f64,
    /// Whether the first effect only multiplies the curve.
    pub height: bool,
    /// Which of the two standard normal variables need the lattice.
    on_lattice: [bool; 2],
}

impl<'a> Setting<'a> {
    pub fn new(model: Model<'a>, form: Form, theta: &[f64]) -> Self {
        let (ln_sigma, height) = (model.own(theta)[0], model.height_varies());
        Self {
            model,
            shifter: Shifter::new(model, theta),
            spread: model.spread(theta),
            form,
            ln_sigma,
            precision: (-2.0 * ln_sigma).exp(),
            height,
            on_lattice: [!height, model.varying() == 2],
        }
    }

    /// The effects at a row of the table, which leaves the height as it is.
    pub fn effects(&self, marks: [Mark; 2]) -> [f64; 2] {
        let [first, second] = self.spread.effects(marks.map(Mark::z));
        [if self.height { 0.0 } else { first }, second]
    }
}

/// One node of a level's integral.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub row: usize,
    /// Its share of the integral.
    pub weight: f64,
    /// The two standard normal variables; for the height, at its peak.
    pub z: [f64; 2],
    pub heights: Average,
}

/// A node while the lattice is chosen.
type Scouted = (usize, Heights, Peak);

/// The curve at a batch's points, in a row for each place on the lattice that has been visited.
pub struct Table<'a> {
    setting: &'a Setting<'a>,
    batch: &'a Batch,
    rows: FxHashMap<[Mark; 2], usize>,
    pub marks: Vec<[Mark; 2]>,
    values: Vec<f64>,
}

/// Space to work in, and the `leaves` of the last integral.
#[derive(Default)]
pub struct Scratch {
    outer: Lattice<(usize, usize)>,
    inner: Lattice<Scouted>,
    scouted: Vec<(f64, Scouted)>,
    pub leaves: Vec<Leaf>,
}

impl<'a> Table<'a> {
    pub fn new(setting: &'a Setting<'a>, batch: &'a Batch) -> Self {
        Self { setting, batch, rows: FxHashMap::default(), marks: Vec::new(), values: Vec::new() }
    }

    /// The curve in a row.
    #[inline]
    pub fn values(&self, row: usize) -> &[f64] {
        &self.values[row * self.batch.points.len()..][..self.batch.points.len()]
    }

    fn row(&mut self, marks: [Mark; 2]) -> usize {
        let Self { setting, batch, rows, marks: listed, values } = self;
        *rows.entry(marks).or_insert_with(|| {
            let (Model { curve, frame, kind, .. }, first) = (&setting.model, values.len());
            values.resize(first + batch.points.len(), 0.0);
            for (cell, run) in &batch.cells {
                let own = setting.shifter.curve(Spot::new(*cell, setting.effects(marks)));
                let out = &mut values[first..][run.clone()];
                curve.values(&own, frame, &batch.points[run.clone()], kind.logs(), out);
            }
            listed.push(marks);
            listed.len() - 1
        })
    }

    #[inline]
    fn scout(&mut self, level: &Level, marks: [Mark; 2]) -> Scouted {
        let (row, Setting { spread, form, precision, height, .. }) =
            (self.row(marks), self.setting);
        let values = self.values(row);
        let each = self.batch.classes(level).iter().map(|(class, point)| (class, values[*point]));
        let sd = if *height { spread.sd[0] } else { 0.0 };
        let heights = Heights {
            form: *form,
            parabola: form.parabola(each, *precision),
            mean: sd * spread.correlation * marks[1].z(),
            sd: sd * spread.rest,
        };
        (row, heights, heights.peak())
    }

    /// Adds the nodes along one variable to `scouted`, each with the logarithm of its weight in the
    /// rule, and gives that of their sum.
    fn along(
        &mut self,
        level: &Level,
        marks: impl Fn(Mark) -> [Mark; 2],
        lattice: &mut Lattice<Scouted>,
        scouted: &mut Vec<(f64, Scouted)>,
    ) -> f64 {
        let ln_step = lattice.cover(|mark| {
            let found = self.scout(level, marks(mark));
            (found.2.ln_value + ln_normal(mark), found)
        });
        scouted
            .extend(lattice.nodes.iter().map(|node| (ln_step + ln_normal(node.mark), node.found)));
        let top = lattice.top();
        top + ln_step
            + lattice.nodes.iter().map(|node| (node.ln_value - top).exp()).sum::<f64>().ln()
    }

    /// A level's misfit, less the data's constant. Its nodes are left in `scratch`.
    pub fn integrate(&mut self, level: &Level, scratch: &mut Scratch) -> f64 {
        let (Scratch { outer, inner, scouted, leaves }, zero) = (scratch, Mark::default());
        scouted.clear();
        leaves.clear();
        let mut keep = |ln_rule: f64, &(row, heights, peak): &Scouted, marks: &[[Mark; 2]]| {
            let (average, [first, second]) = (heights.average(&peak), marks[row].map(Mark::z));
            let weight = ln_rule + average.ln_value;
            if weight.is_finite() {
                leaves.push(Leaf { row, weight, z: [first + peak.z, second], heights: average });
            }
        };
        match self.setting.on_lattice {
            [false, false] => scouted.push((0.0, self.scout(level, [zero; 2]))),
            [true, false] => drop(self.along(level, |mark| [mark, zero], inner, scouted)),
            [false, true] => drop(self.along(level, |mark| [zero, mark], inner, scouted)),
            [true, true] => {
                let ln_step = outer.cover(|second| {
                    let first = scouted.len();
                    let ln_sum = self.along(level, |mark| [mark, second], inner, scouted);
                    (ln_sum + ln_normal(second), (first, scouted.len()))
                });
                for node in &outer.nodes {
                    for (ln_rule, own) in &scouted[node.found.0..node.found.1] {
                        keep(ln_rule + ln_step + ln_normal(node.mark), own, &self.marks);
                    }
                }
                scouted.clear();
            }
        }
        scouted.iter().for_each(|(ln_rule, own)| keep(*ln_rule, own, &self.marks));
        let top = leaves.iter().map(|leaf| leaf.weight).fold(f64::NEG_INFINITY, f64::max);
        leaves.iter_mut().for_each(|leaf| leaf.weight = (leaf.weight - top).exp());
        let total: f64 = leaves.iter().map(|leaf| leaf.weight).sum();
        leaves.iter_mut().for_each(|leaf| leaf.weight /= total);
        // Where the curve is about to overflow, even the faintest node would spoil the gradient.
        leaves.retain(|leaf| leaf.weight > 1e-14);
        level.count * (HALF_LN_TAU + self.setting.ln_sigma) - top - total.ln()
    }
}

impl Scratch {
    /// The node that has most of the last integral.
    pub fn heaviest(&self) -> Option<&Leaf> {
        self.leaves.iter().max_by(|a, b| a.weight.total_cmp(&b.weight))
    }
}

#[inline]
fn ln_normal(mark: Mark) -> f64 {
    -HALF_LN_TAU - 0.5 * mark.z().powi(2)
}
