//! Lengths without ages, sampled on several dates.
//!
//! A row is one length class on one date: its date is x, its count is y, and its `limits` are the
//! class's. Every date of a group has a row for every class.

mod cohorts;
mod draws;
mod elefan;
mod expected;
mod mixture;
mod normal;
mod parameters;
mod series;
mod starts;

use super::{Dataset, Deviation, Kind, Likelihood, Model, Noise, Observation, Simulator};
use crate::curve::{Family, Frame, Scale};
pub use expected::Expected;
use mixture::Mixture;
use parameters::Own;
use series::Series;
use std::rc::Rc;

/// That kind of data, under one method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Frequencies {
    /// A normal distribution of lengths for each cohort, after MULTIFAN.
    Mixture {
        /// Whether a second brood is born each year.
        two_broods: bool,
        /// Whether the gear also misses the largest fish.
        domed: bool,
    },
    /// The score of Pauly and David (1981), which is no likelihood. Its window is the frame's `tau`.
    Elefan,
}

static ALL: [Frequencies; 5] = [
    Frequencies::Mixture { two_broods: false, domed: false },
    Frequencies::Mixture { two_broods: true, domed: false },
    Frequencies::Mixture { two_broods: false, domed: true },
    Frequencies::Mixture { two_broods: true, domed: true },
    Frequencies::Elefan,
];

impl Frequencies {
    /// The kind of each method, of which the mixture is this one.
    pub fn kinds(self) -> impl Iterator<Item = &'static dyn Kind> {
        ALL.iter().filter(move |&&own| own == self || own == Self::Elefan).map(|own| own as _)
    }

    /// The extent of `data`. Its size is the top of the last class that has a fish, and its ages,
    /// which no row gives, are those of an ordinary life.
    pub fn frame(data: &Dataset, window: Option<[f64; 2]>) -> Option<Frame> {
        let mut size = 0.0;
        data.sample(false)
            .for_each(|one| size = if one.y > 0.0 { one.limits[1].max(size) } else { size });
        (size > 0.0).then(|| Frame::new(&[0.0, 10.0], size, window))
    }

    /// Its own parameters, in order.
    fn own(self) -> impl Iterator<Item = Own> {
        let (mixed, two_broods, domed) = match self {
            Self::Mixture { two_broods, domed } => (true, two_broods, domed),
            Self::Elefan => (false, false, false),
        };
        Own::ALL.into_iter().filter(move |own| match own {
            Own::Gap | Own::Share => two_broods,
            Own::RightHalf | Own::RightRange => domed,
            _ => mixed,
        })
    }

    /// What the mixture `theta` expects of `rows`; `None` for ELEFAN.
    pub fn expected(self, model: Model, theta: &[f64], rows: &[Observation]) -> Option<Expected> {
        (self != Self::Elefan)
            .then(|| Mixture::new(self, model, Series::new(rows)).expected(theta, rows))?
    }
}

impl Kind for Frequencies {
    fn name(&self) -> &'static str {
        if *self == Self::Elefan { "elefan" } else { "mixture" }
    }

    fn suits(&self, family: Family) -> bool {
        family == Family::Frequency
    }

    fn logs(&self) -> bool {
        false
    }

    fn size(&self) -> usize {
        self.own().count()
    }

    fn term(&self, index: usize, frame: &Frame) -> (&'static str, Scale) {
        let own = self.own().nth(index).unwrap_or(Own::Mortality);
        (own.name(), own.scale(frame))
    }

    fn usual_bounds(&self, frame: &Frame) -> Vec<(&'static str, [f64; 2])> {
        let [asymptote, rate] = if *self == Self::Elefan {
            [[0.5, 1.5], [0.01, 3.0]]
        } else {
            [[0.6, 2.0], [0.05, 3.0]]
        };
        let curve = [("Linf", asymptote.map(|share| share * frame.size)), ("K", rate)];
        curve
            .into_iter()
            .chain(self.own().map(|own| (own.name(), own.usual_range(frame))))
            .collect()
    }

    fn count(&self, data: &Dataset) -> f64 {
        self.singles(&data.sample(false)).iter().map(|class| class.y).sum()
    }

    fn frequencies(&self) -> Option<Frequencies> {
        Some(*self)
    }

    fn likelihood<'a>(&self, model: Model<'a>, data: &'a Dataset<'a>) -> Rc<dyn Likelihood + 'a> {
        let series = Series::new(&self.singles(&data.sample(false)));
        match self {
            Self::Elefan => Rc::new(elefan::Score::new(model, series)),
            _ => Rc::new(Mixture::new(*self, model, series)),
        }
    }

    /// A count does not stand to the curve, but to all the cohorts: see [`Frequencies::expected`].
    fn deviation(&self, _: &Model, _: &[f64], _: &Observation, _: f64) -> Deviation {
        let [fitted, standardised, expected, weight, curve_spread, within] = [f64::NAN; 6];
        Deviation { fitted, standardised, expected, weight, curve_spread, within }
    }

    fn pointwise(
        &self,
        model: &Model,
        theta: &[f64],
        singles: &[Observation],
        _: &[f64],
    ) -> Vec<f64> {
        let shares =
            self.expected(*model, theta, singles).map(|own| own.shares).unwrap_or_default();
        singles.iter().zip(shares).map(|(one, share)| one.y * share.ln()).collect()
    }

    fn simulator(
        &self,
        (model, theta): (&Model, &[f64]),
        singles: &[Observation],
        _: Vec<f64>,
        noise: Noise,
        _: f64,
    ) -> Simulator {
        draws::simulator(singles, self.expected(*model, theta, singles), noise)
    }
}
