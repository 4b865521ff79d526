//! Growth curves that fit well, but that no fish could follow. A flexible curve has a parameter
//! to spare, and can spend it on the one oldest or youngest fish.

use crate::curve::Family;
use crate::likelihood::{Classes, Model};

/// The parameters that it takes to follow growth at all.
const PLAIN: usize = 3;

/// What is impossible about a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Degeneracy {
    /// Whether it is infinite between birth and twice the oldest age.
    pub infinite: bool,
    /// The age of a lone fish that it leaps to meet.
    pub spike: Option<f64>,
}

impl Degeneracy {
    /// Whether a model's curve is flexible enough to be degenerate.
    pub fn is_possible(model: &Model) -> bool {
        model.curve.info().family == Family::Growth && model.curve.size() > PLAIN
    }

    /// That of the curve `theta`, if any. `by_x` is its data in order of age.
    pub fn of(model: &Model, by_x: &Classes, theta: &[f64]) -> Option<Self> {
        if !Self::is_possible(model) {
            return None;
        }
        // Every curve that has a pole stays infinite beyond it.
        let infinite = [0.0, 2.0 * model.frame.last]
            .iter()
            .any(|&age| model.curve_at(theta, age) == f64::INFINITY);
        let spike = spike(model, by_x, theta);
        (infinite || spike.is_some()).then_some(Self { infinite, spike })
    }

    /// The note for the user, given the row of the lone fish if it has one.
    pub fn note(self, row: Option<usize>) -> String {
        let fish = self.spike.map(|age| {
            let row = row.map_or(String::new(), |row| format!(" (row {})", row + 1));
            format!("leaps to meet one fish of age {}{row}", (age * 1e3).round() / 1e3)
        });
        const CHECK: &str = "Check that fish's age and length, and report";
        let endless = "becomes infinitely long before twice the oldest age";
        let (fault, remedy) = match fish {
            Some(fish) if self.infinite => (format!("{fish}, and {endless}"), CHECK),
            Some(fish) => (fish, CHECK),
            None => (endless.into(), "Report"),
        };
        format!(
            "No fish could grow like this, so the curve has no weight: it {fault}. {remedy} the \
             other curves."
        )
    }
}

/// The age of the oldest or youngest fish, if it is alone there and the curve leaves its course
/// for it by more than three standard deviations.
fn spike(model: &Model, by_x: &Classes, theta: &[f64]) -> Option<f64> {
    let (error, ages) = (model.kind.error()?, by_x.distinct_x());
    let &[youngest, second, .., before, oldest] = ages.as_slice() else { return None };
    let at = |age: f64| model.curve_at(theta, age);
    let alone = |age: f64| {
        let own = by_x.points.iter().zip(&by_x.classes).filter(|(point, _)| point.x == age);
        own.map(|(_, class)| class.count).sum::<f64>() <= 1.0
    };
    let stands_out = |from: f64, to: f64, least_share: f64| {
        let [start, end] = [from, to].map(|age| model.plain(theta, age, error.info().logs));
        let spread = model.own(theta)[0].exp() * error.spread(start).0;
        (end - start).abs() > 3.0 * spread && (at(to) / at(from) - 1.0).abs() > least_share
    };
    // Fish grow ever more slowly for their size, so a rise in that rate at the end is no growth.
    let rate = |from: f64, to: f64| ((at(to) / at(from)).ln() / (to - from)).abs();
    let last_rate = rate(before, oldest).max(rate(0.1 * before + 0.9 * oldest, oldest));
    if alone(oldest) && stands_out(before, oldest, 0.05) && last_rate > 5.0 * rate(youngest, before)
    {
        return Some(oldest);
    }
    // Young fish do grow fast, but not half of a year's growth in a twentieth of their life.
    let soon = youngest + 0.05 * second;
    let sudden = (at(soon) - at(youngest)).abs() > 0.5 * (at(second) - at(youngest)).abs();
    (alone(youngest) && stands_out(soon, youngest, 0.2) && sudden).then_some(youngest)
}
