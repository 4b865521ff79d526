//! What a level's own data say of its effects.

use super::height::Heights;
use super::levels::{Batch, Level};
use super::linear::Products;
use super::table::{Scratch, Setting, Table};
use crate::likelihood::design::{Spot, in_effects};
use crate::likelihood::{Model, Sloped};
use nalgebra::{DVector, Matrix2, Vector2};

/// The most likely effects of one level.
#[derive(Clone)]
pub struct Conditional {
    /// Each effect, with its gradient in the model's coordinates.
    pub effects: [Sloped; 2],
    /// Their covariance, were those coordinates known.
    pub covariance: Matrix2<f64>,
}

impl Conditional {
    /// The effects.
    pub fn values(&self) -> [f64; 2] {
        [self.effects[0].value, self.effects[1].value]
    }

    /// The variance that they give to something with these derivatives in them.
    pub fn variance(&self, slopes: [f64; 2]) -> f64 {
        (self.covariance * Vector2::from(slopes)).dot(&Vector2::from(slopes))
    }
}

/// A level's misfit with that of its effects, at the standard normal variables `z`.
struct Joint {
    z: Vector2<f64>,
    misfit: f64,
    /// The derivatives of the level's part in the effects.
    slope: Vector2<f64>,
    products: Products,
}

impl Joint {
    fn new(setting: &Setting, (batch, level): (&Batch, &Level), z: Vector2<f64>) -> Self {
        let Setting { model: Model { curve, frame, kind, .. }, shifter, form, precision, .. } =
            setting;
        let (effects, mut x) = (setting.spread.effects(z.into()), Vec::new());
        let misfit = 0.5 * z.norm_squared();
        let mut joint = Self { z, misfit, slope: Vector2::zeros(), products: Products::new() };
        for run in batch.classes(level).chunk_by(|a, b| batch.cell_of(a.1) == batch.cell_of(b.1)) {
            let cell = batch.cells[batch.cell_of(run[0].1)].0;
            let (own, inner) = shifter.curve_and_slopes(Spot::new(cell, effects));
            for (class, point) in run {
                let mu = curve.at(&own, frame, batch.points[*point].x, kind.logs());
                let parabola = form.parabola([(class, mu.value)].into_iter(), *precision);
                let heights = Heights { form: *form, parabola, mean: 0.0, sd: 0.0 };
                let (found, local) = (heights.average(&heights.peak()), shifter.chain(&mu, &inner));
                let slopes = Vector2::from(in_effects(&local));
                joint.misfit -= found.ln_value;
                joint.slope += form.pull(class, mu.value, &found, *precision) * slopes;
                x.clear();
                shifter.scatter(&local, Some(cell), |place, slope| x.push((place, slope)));
                joint.products.add(precision * form.weight(class, mu.value, 1.0), slopes, &x);
            }
        }
        joint
    }
}

/// The effects of each of `levels`, which are in one batch. The search for each starts from the
/// heaviest node of its integral, and so in the right valley.
pub(super) fn conditionals(
    setting: &Setting,
    batch: &Batch,
    levels: &[Level],
) -> Vec<Option<Conditional>> {
    let (mut table, mut scratch) = (Table::new(setting, batch), Scratch::default());
    let find = |level: &Level| {
        table.integrate(level, &mut scratch);
        let start = Joint::new(setting, (batch, level), scratch.heaviest()?.z.into());
        Some(describe(setting, &descend(setting, (batch, level), start)))
    };
    levels.iter().map(find).collect()
}

/// Gauss-Newton steps, halved until they gain.
fn descend(setting: &Setting, level: (&Batch, &Level), mut here: Joint) -> Joint {
    for _ in 0..60 {
        let gradient = setting.spread.factor().transpose() * here.slope + here.z;
        let step = -here.products.uncertainty(&setting.spread) * gradient;
        if -step.dot(&gradient) < 1e-12 {
            break;
        }
        let mut trials = (0..8).map(|i| Joint::new(setting, level, here.z + step / 2f64.powi(i)));
        let Some(better) = trials.find(|next| next.misfit < here.misfit) else { break };
        here = better;
    }
    here
}

fn describe(Setting { model, shifter, spread, .. }: &Setting, mode: &Joint) -> Conditional {
    let covariance = mode.products.covariance(spread);
    let left = Matrix2::identity() - covariance * mode.products.effects;
    let by_spreads = spread.changes().map(|change| -left * change * mode.slope);
    let by_sigma = 2.0 * covariance * mode.slope;
    let effect = |index: usize| {
        let mut slope = DVector::zeros(shifter.places());
        for (place, shared) in &mode.products.shared {
            slope[*place] = -(covariance * shared)[index];
        }
        slope[model.curve.size()] = by_sigma[index];
        (0..model.spreads()).for_each(|i| slope[model.first_spread() + i] = by_spreads[i][index]);
        Sloped { value: spread.effects(mode.z.into())[index], slope: shifter.turned(slope) }
    };
    Conditional { effects: [0, 1].map(effect), covariance }
}
