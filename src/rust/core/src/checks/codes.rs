//! Values that give themselves away with no curve: codes for "missing", and leaps in a column.

use crate::likelihood::Classes;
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

/// The least x from which all are codes or, with `ages`, far older than every other fish.
pub fn first_unlikely_x(by_x: &Classes, ages: bool) -> f64 {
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
