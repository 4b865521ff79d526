//! A batch's part of the misfit and of its derivatives. The gradient is that of the data and the
//! effects together, averaged over the effects (Fisher's identity).

use super::height::Form;
use super::lattice::Mark;
use super::levels::Batch;
use super::linear::Products;
use super::table::{Leaf, Scratch, Setting, Table};
use crate::dual::{WIDTH, Wide};
use crate::likelihood::Model;
use crate::likelihood::design::{Local, Spot, in_effects};
use crate::work;
use nalgebra::{DMatrix, DVector, Vector2};

/// How much is wanted. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Detail {
    Value,
    Gradient,
    Information,
    /// The derivatives of the information in each spread.
    Sensitivities,
}

/// Sums over some levels, in the coefficients at `places`. The first of those are the curve's
/// coordinates, log sigma and the spreads.
pub struct Part {
    /// Each level's misfit.
    pub misfits: Vec<f64>,
    pub places: Vec<usize>,
    pub gradient: DVector<f64>,
    pub information: DMatrix<f64>,
    pub sensitivities: Vec<DMatrix<f64>>,
}

/// Where a level's curve is taken as linear: a row of the table, and the log height.
struct Anchor {
    row: usize,
    level: usize,
    height: f64,
}

impl Part {
    /// Zero, in these places.
    pub fn new(places: Vec<usize>, detail: Detail, spreads: usize) -> Self {
        let size = if detail >= Detail::Information { places.len() } else { 0 };
        let matrices = if detail == Detail::Sensitivities { spreads } else { 0 };
        Self {
            misfits: Vec::new(),
            gradient: DVector::zeros(places.len()),
            information: DMatrix::zeros(size, size),
            sensitivities: vec![DMatrix::zeros(size, size); matrices],
            places,
        }
    }

    /// Adds `other` to a part that has every place.
    pub fn absorb(&mut self, other: Self) {
        self.misfits.extend(other.misfits);
        let places = || other.places.iter().copied().enumerate();
        places().for_each(|(from, to)| self.gradient[to] += other.gradient[from]);
        let own = [&mut self.information].into_iter().chain(&mut self.sensitivities);
        for (own, theirs) in own.zip([&other.information].into_iter().chain(&other.sensitivities)) {
            for (j, column) in places().take(theirs.ncols()) {
                places().for_each(|(i, row)| own[(row, column)] += theirs[(i, j)]);
            }
        }
    }

    /// That of a batch.
    pub fn of(setting: &Setting, batch: &Batch, detail: Detail) -> Self {
        let mut places: Vec<usize> = (0..setting.model.first_effect()).collect();
        for (cell, _) in batch.cells.iter().filter(|_| setting.model.design.is_some()) {
            setting.shifter.scatter(&Local::default(), Some(*cell), |place, _| places.push(place));
        }
        places.sort_unstable();
        places.dedup();
        let mut part = Self::new(places, detail, setting.model.spreads());
        let (mut table, mut scratch) = (Table::new(setting, batch), Scratch::default());
        let (mut pulls, mut anchors, width) = (Vec::new(), Vec::new(), batch.points.len());
        for (index, level) in batch.levels.iter().enumerate() {
            let abandoned = setting.model.shapes_varying() > 1 && work::stopped();
            part.misfits.push(if abandoned {
                f64::NAN
            } else {
                table.integrate(level, &mut scratch)
            });
            let Some(heaviest) = scratch.heaviest().filter(|_| detail > Detail::Value) else {
                continue;
            };
            let height = if setting.height { setting.spread.effects(heaviest.z)[0] } else { 0.0 };
            anchors.push(Anchor { row: heaviest.row, level: index, height });
            pulls.resize(table.marks.len() * width, 0.0);
            for leaf in &scratch.leaves {
                let (values, pulls) = (table.values(leaf.row), &mut pulls[leaf.row * width..]);
                for (class, point) in batch.classes(level) {
                    let pull =
                        setting.form.pull(class, values[*point], &leaf.heights, setting.precision);
                    pulls[*point] += leaf.weight * pull;
                }
                part.add_noise(setting, leaf, level.count);
            }
        }
        anchors.retain(|_| detail >= Detail::Information);
        anchors.sort_by_key(|anchor| anchor.row);
        let (mut slopes, mut waiting) = (Slopes::new(batch), anchors.as_slice());
        for (row, pulls) in pulls.chunks_exact(width).enumerate() {
            let here;
            (here, waiting) = waiting.split_at(waiting.partition_point(|anchor| anchor.row == row));
            if pulls.iter().any(|&pull| pull != 0.0) || !here.is_empty() {
                slopes.find(setting, table.marks[row]);
                part.add_pulls(setting, &slopes, pulls, table.marks[row]);
                here.iter().for_each(|anchor| part.add_information(setting, &slopes, anchor));
            }
        }
        part
    }

    /// Adds one node's derivatives in sigma, and in the spreads through the height.
    #[inline]
    fn add_noise(&mut self, setting: &Setting, leaf: &Leaf, count: f64) {
        let (Leaf { weight, z, heights, .. }, spread) = (leaf, &setting.spread);
        let own = &mut self.gradient.as_mut_slice()[setting.model.curve.size()..];
        own[0] += weight * (count - heights.squares);
        if setting.height {
            let (by_mean, by_variance) = (weight * heights.by_mean, weight * heights.by_variance);
            let (sd, correlation) = (spread.sd[0], spread.correlation);
            own[1] +=
                by_mean * sd * correlation * z[1] + 2.0 * by_variance * (sd * spread.rest).powi(2);
            if setting.model.spreads() == 3 {
                own[3] += by_mean * sd * z[1] - 2.0 * by_variance * correlation * sd * sd;
            }
        }
    }

    fn place(&self, setting: &Setting, place: usize) -> usize {
        let shared = place < setting.model.first_effect();
        if shared { place } else { self.places.partition_point(|&own| own < place) }
    }

    /// Adds the gradient through the curve in one row of the table.
    fn add_pulls(&mut self, setting: &Setting, slopes: &Slopes, pulls: &[f64], marks: [Mark; 2]) {
        let (model, moves) = (&setting.model, setting.spread.slopes(marks.map(Mark::z)));
        for ((cell, run), inner) in slopes.batch.cells.iter().zip(&slopes.inner) {
            let mut total = Wide::from(0.0);
            for point in run.clone().filter(|&point| pulls[point] != 0.0) {
                total = total + slopes.curve[point] * pulls[point];
            }
            if total.slope == [0.0; WIDTH] {
                continue;
            }
            let local = setting.shifter.chain(&total, inner);
            setting.shifter.scatter(&local, Some(*cell), |place, slope| {
                let place = self.place(setting, place);
                self.gradient[place] += slope;
            });
            for (by, moves) in in_effects(&local).iter().zip(moves).skip(setting.height.into()) {
                (0..model.spreads())
                    .for_each(|i| self.gradient[model.first_spread() + i] += by * moves[i]);
            }
        }
    }

    fn add_information(&mut self, setting: &Setting, slopes: &Slopes, anchor: &Anchor) {
        let (Setting { model, form, shifter, .. }, batch) = (setting, slopes.batch);
        let exp_2h = if *form == Form::Normal { (2.0 * anchor.height).exp() } else { 1.0 };
        let (level, mut products, mut x) =
            (&batch.levels[anchor.level], Products::new(), Vec::new());
        for (class, point) in batch.classes(level) {
            let (mu, cell) = (&slopes.curve[*point], batch.cell_of(*point));
            let local = shifter.chain(mu, &slopes.inner[cell]);
            let weight = setting.precision * form.weight(class, mu.value, exp_2h);
            x.clear();
            shifter.scatter(&local, Some(batch.cells[cell].0), |place, slope| {
                x.push((self.place(setting, place), slope));
            });
            for &(column, slope) in &x {
                x.iter()
                    .for_each(|&(row, by)| self.information[(row, column)] += weight * slope * by);
            }
            products.add(weight, Vector2::from(in_effects(&local)), &x);
        }
        products.finish(
            (&setting.spread, level.count),
            (model.curve.size(), model.spreads()),
            &mut self.information,
            &mut self.sensitivities,
        );
    }
}

/// The slopes in one row of the table.
struct Slopes<'a> {
    batch: &'a Batch,
    /// At each point, in its cell's coordinates.
    curve: Vec<Wide>,
    /// Of each cell's coordinates.
    inner: Vec<[Local; WIDTH]>,
}

impl<'a> Slopes<'a> {
    fn new(batch: &'a Batch) -> Self {
        Self { batch, curve: vec![0.0.into(); batch.points.len()], inner: Vec::new() }
    }

    fn find(&mut self, setting: &Setting, marks: [Mark; 2]) {
        let (Model { curve, frame, kind, .. }, effects) = (&setting.model, setting.effects(marks));
        self.inner.clear();
        for (cell, run) in &self.batch.cells {
            let (own, inner) = setting.shifter.curve_and_slopes(Spot::new(*cell, effects));
            let (points, out) = (&self.batch.points[run.clone()], &mut self.curve[run.clone()]);
            curve.slopes(&own, frame, points, kind.logs(), out);
            self.inner.push(inner);
        }
    }
}
