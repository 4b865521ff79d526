//! Which parameters vary, and the normal distribution of their effects. An effect is added to its
//! term's formula, which is the logarithm for a positive term.

use crate::curve::{Coordinate, Edge, Scale};
use crate::likelihood::{Measure, Model, Quantity};
use nalgebra::{Matrix2, Vector2};

/// An end of a spread's range. Its note names the term, so it is written where the names are known.
pub(super) const END: Edge = Edge::new("", &[]);
/// A correlation that cannot be told from 1.
const WHOLLY: f64 = 1.0 - 1e-7;
/// A standard deviation beyond belief, in units of its term. That of a factor of the whole curve
/// can rightly be greater: the `a` of `a L^b` makes up for the spread of `b`.
const WIDEST: f64 = 4.0;
const WIDEST_HEIGHT: f64 = 20.0;

/// The parameters that vary. If one of them only multiplies the curve, it is best put first.
pub struct Random {
    terms: Vec<String>,
    /// Each standard deviation, then any correlation.
    names: Vec<String>,
}

impl Random {
    /// For one or two `terms`.
    pub fn new(terms: &[&str], correlated: bool) -> Option<Self> {
        let mut names: Vec<String> = terms.iter().map(|term| format!("sd_{term}")).collect();
        match terms {
            [first, second] if correlated => names.push(format!("cor_{first}_{second}")),
            [_] | [_, _] => {}
            _ => return None,
        }
        Some(Self { terms: terms.iter().map(|&term| term.into()).collect(), names })
    }

    /// The parameters that vary.
    pub fn terms(&self) -> &[String] {
        &self.terms
    }

    /// The names of the spreads: each standard deviation, then any correlation.
    pub fn names(&self) -> &[String] {
        &self.names
    }
}

/// The distribution of the effects. With one effect, the second is always zero.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// Their standard deviations.
    pub sd: [f64; 2],
    /// Their correlation.
    pub correlation: f64,
    /// `sqrt(1 - correlation^2)`.
    pub rest: f64,
}

impl Spread {
    /// The effects, from independent standard normal `z`.
    #[inline]
    pub fn effects(&self, z: [f64; 2]) -> [f64; 2] {
        [self.sd[0] * (self.rest * z[0] + self.correlation * z[1]), self.sd[1] * z[1]]
    }

    /// Each effect's derivatives in the two log standard deviations and the correlation.
    pub fn slopes(&self, z: [f64; 2]) -> [[f64; 3]; 2] {
        let [first, second] = self.effects(z);
        let turn = self.sd[0] * (z[1] - self.correlation * z[0] / self.rest);
        [[first, 0.0, turn], [0.0, second, 0.0]]
    }

    /// [`Spread::effects`] as a matrix.
    pub fn factor(&self) -> Matrix2<f64> {
        Matrix2::from_columns(&[[1.0, 0.0], [0.0, 1.0]].map(|z| Vector2::from(self.effects(z))))
    }

    /// The derivatives of their covariance, in the order of [`Spread::slopes`].
    pub fn changes(&self) -> [Matrix2<f64>; 3] {
        let ([first, second], both) = (self.sd.map(|sd| 2.0 * sd * sd), self.sd[0] * self.sd[1]);
        let shared = self.correlation * both;
        [
            Matrix2::new(first, shared, shared, 0.0),
            Matrix2::new(0.0, shared, shared, second),
            Matrix2::new(0.0, both, both, 0.0),
        ]
    }
}

impl<'a> Model<'a> {
    /// The number of random effects.
    pub fn varying(&self) -> usize {
        self.random.map_or(0, |random| random.terms.len())
    }

    /// The fewest levels from which they can be estimated.
    pub fn least_levels(&self) -> usize {
        self.varying() + 2
    }

    /// The number of their standard deviations and correlations.
    #[inline]
    pub fn spreads(&self) -> usize {
        self.random.map_or(0, |random| random.names.len())
    }

    /// The index of the first of those coordinates.
    pub fn first_spread(&self) -> usize {
        self.curve.size() + self.kind.size()
    }

    /// Which of the spreads a quantity is, if any.
    pub fn spread_index(&self, quantity: Quantity) -> Option<usize> {
        let Measure::Own(index) = quantity.measure else { return None };
        index.checked_sub(self.kind.size()).filter(|_| self.random.is_some())
    }

    /// The curve's parameter that each effect is on.
    pub fn random_slots(&self) -> [Option<usize>; 2] {
        [0, 1].map(|index| self.slot(self.random?.terms.get(index)?))
    }

    /// Whether the first effect only multiplies the curve.
    pub(super) fn height_varies(&self) -> bool {
        self.curve.info().proportional && self.random_slots()[0] == Some(0)
    }

    /// The number of effects that do more than multiply the curve.
    pub fn shapes_varying(&self) -> usize {
        self.varying() - usize::from(self.height_varies())
    }

    /// The scale of the term that an effect is on.
    pub(super) fn varied_scale(&self, index: usize) -> Scale {
        self.scale(Measure::Term(self.random_slots()[index].unwrap_or(0)).into())
    }

    /// The name and scale of one of the spreads.
    pub(in crate::likelihood) fn spread_term(&self, index: usize) -> (&'a str, Scale) {
        let name = self.random.map_or("", |random| random.names[index].as_str());
        if index == 2 {
            return (name, Scale::between(-1.0, 1.0));
        }
        (name, Scale::positive((0.1 * self.varied_scale(index).unit()).ln(), 1.5))
    }

    /// Their coordinates. With `count` observations, the least of a range is as good as zero.
    pub(super) fn spread_coordinates(&self, count: f64) -> impl Iterator<Item = Coordinate> {
        (0..self.spreads()).map(move |index| {
            let widest = if index == 0 && self.height_varies() { WIDEST_HEIGHT } else { WIDEST };
            let ends =
                || [1e-5 / count.sqrt(), widest].map(|sd| sd * self.varied_scale(index).unit());
            Coordinate::new(
                if index == 2 { [-WHOLLY, WHOLLY] } else { ends().map(f64::ln) },
                END,
                END,
            )
        })
    }

    /// The distribution of the effects at `theta`.
    pub fn spread(&self, theta: &[f64]) -> Spread {
        let own = &theta[self.first_spread()..self.first_effect()];
        let correlation = own.get(2).map_or(0.0, |own| own.clamp(-1.0 + 1e-12, 1.0 - 1e-12));
        Spread {
            sd: [0, 1].map(|index| own.get(index).map_or(0.0, |ln_sd| ln_sd.exp())),
            correlation,
            rest: ((1.0 - correlation) * (1.0 + correlation)).sqrt(),
        }
    }
}
