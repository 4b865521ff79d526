//! Values that give themselves away with no curve: codes for "missing", and leaps in a column.

use super::Fault;
use crate::likelihood::{Class, Classes};
use crate::numeric::sorted;

/// Whether a value is written as codes are: 99, 999.9, 8888 and the like.
pub fn is_code(value: f64) -> bool {
    let whole = value.floor();
    if !(88.0..1e12).contains(&whole) {
        return false;
    }
    let nines = 10f64.powf(whole.log10().floor() + 1.0) - 1.0;
    let fraction = value - whole;
    let nines_after = [0.0, 0.9, 0.99, 0.999].iter().any(|own| (fraction - own).abs() < 1e-6);
    (whole == nines && nines_after) || value == nines / 9.0 * 8.0
}

/// Whether a code that `count` rows have stands clear of the `next` largest value.
pub fn stands_apart(code: f64, count: f64, next: f64) -> bool {
    next > 0.0 && code >= next * if count > 1.0 { 1.2 } else { 1.5 }
}

/// The values of x that cannot be what they say.
pub struct UnlikelyX {
    /// From here up they are codes or strays; and from here, ages in months.
    from: f64,
    months_from: f64,
    /// The lengths at which an age of zero stands for "not aged".
    unaged: [f64; 2],
}

impl UnlikelyX {
    /// Those of a group, whose x may be `ages`.
    pub fn new(by_x: &Classes, ages: bool) -> Self {
        let from = first_unlikely_x(by_x, ages);
        let months_from = ages.then(|| first_in_months(by_x)).flatten().unwrap_or(f64::INFINITY);
        let unaged = ages.then(|| unaged_lengths(by_x)).flatten().unwrap_or([f64::NAN; 2]);
        Self { from: from.min(months_from), months_from, unaged }
    }

    /// The y up to which a likely x stays likely.
    pub fn most_y(&self, x: f64) -> f64 {
        if x == 0.0 { self.unaged[0].min(f64::INFINITY) } else { f64::INFINITY }
    }

    /// What is wrong with the x of a pair, if anything.
    #[inline]
    pub fn fault(&self, [x, y]: [f64; 2]) -> Option<Fault> {
        if x < self.from {
            return (x == 0.0 && y > self.unaged[0] && y < self.unaged[1]).then_some(Fault::Code);
        }
        Some(match (x >= self.months_from, is_code(x)) {
            (true, _) => Fault::Unit(12.0, None),
            (_, true) => Fault::Code,
            _ => Fault::Stray,
        })
    }
}

/// The mean and standard deviation of the first `wanted` fish or so in `classes`.
fn moments<'a>(classes: impl Iterator<Item = &'a Class>, wanted: f64) -> (f64, f64) {
    let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for class in classes {
        if count >= wanted {
            break;
        }
        (count, sum) = (count + class.count, sum + class.count * class.mean);
        squares += class.squares + class.count * class.mean * class.mean;
    }
    (sum / count, ((squares - sum * sum / count).max(0.0) / (count - 1.0)).sqrt())
}

/// The least of three or more oldest ages that are all whole dozens, if their fish are no larger
/// than the oldest of the rest.
fn first_in_months(by_x: &Classes) -> Option<f64> {
    let split = by_x.points.iter().rposition(|point| point.x % 12.0 != 0.0)? + 1;
    let (years, months) = by_x.classes.split_at(split);
    let fish: f64 = years.iter().map(|class| class.count).sum();
    let smaller =
        moments(months.iter(), f64::INFINITY).0 < moments(years.iter().rev(), 0.25 * fish).0;
    (by_x.distinct_x().iter().filter(|&&x| x > by_x.points[split - 1].x).count() >= 3 && smaller)
        .then(|| by_x.points[split].x)
}

/// The lengths that are clearly above those of the youngest fish with a positive age, but not above
/// those of the oldest. If age zero averages more than those youngest, all its fish are in doubt.
fn unaged_lengths(by_x: &Classes) -> Option<[f64; 2]> {
    let (zero, aged) = by_x.classes.split_at(by_x.points.partition_point(|point| point.x == 0.0));
    let ((young, spread), (old, old_spread)) =
        (moments(aged.iter(), 10.0), moments(aged.iter().rev(), 10.0));
    let (count, mean) = (zero.first()?.count, moments(zero.iter(), f64::INFINITY).0);
    let all = mean > 1.2 * young && mean > young + 4.0 * spread * (1.0 / count + 0.1).sqrt();
    let largest = old + 4.0 * old_spread;
    let least = if all && mean < largest { 0.0 } else { (young + 5.0 * spread).max(1.3 * young) };
    (old > young && spread.is_finite()).then_some([least, largest])
}

/// The least x from which all are codes or, with `ages`, far older than every other fish.
fn first_unlikely_x(by_x: &Classes, ages: bool) -> f64 {
    let (mut cut, mut above, mut only_codes) = (f64::INFINITY, 0.0, true);
    for index in (1..by_x.points.len()).rev() {
        let (x, next) = (by_x.points[index].x, by_x.points[index - 1].x);
        let count = by_x.classes[index].count;
        if x == next {
            continue;
        }
        above += count;
        only_codes &= is_code(x);
        let few = above <= 0.2 * by_x.count;
        if only_codes && stands_apart(x, count, next) {
            (cut, above) = (x, 0.0);
        } else if ages && few && next > 0.0 && x > 30.0 && x >= 4.0 * next {
            cut = x;
        }
    }
    cut
}

/// The middle of a gap that splits positive `values` into two lots, and the ratio between the
/// lots. Recruits vary a hundredfold by nature, so the gap must be wider than either lot.
pub fn leap(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    const FEWEST: usize = 3;
    let logs = sorted(values.filter(|&value| value > 0.0).map(f64::ln));
    let gap = |at: usize| logs[at] - logs[at - 1];
    let at =
        (FEWEST..=logs.len().checked_sub(FEWEST)?).max_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
    let (low, high) = logs.split_at(at);
    let quartiles = |lot: &[f64]| lot[3 * lot.len() / 4] - lot[lot.len() / 4];
    let middle = |lot: &[f64]| lot[lot.len() / 2];
    (gap(at) > 30f64.ln().max(2.0 * quartiles(low).max(quartiles(high))))
        .then(|| ((logs[at] - 0.5 * gap(at)).exp(), (middle(high) - middle(low)).exp()))
}
