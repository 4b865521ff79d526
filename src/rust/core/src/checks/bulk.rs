//! The trend that most fish follow, found so that gross errors cannot bend it.
//!
//! It is a line (for weight) or a parabola (for length) in the logarithms, and no candidate
//! curve: those are fitted to every row, and a flexible one would meet the errors halfway.

use crate::numeric::{sorted, student_quantile};
use nalgebra::{Matrix4, Vector4};

/// From a median absolute deviation to a normal standard deviation.
const NORMAL_MAD: f64 = 1.4826;
/// The same from the root mean square of deviations that are capped at their upper quartile.
const CAPPED_SPREAD: f64 = 1.29;

/// One fish, as it is and on the trend's axes.
#[derive(Clone, Copy)]
struct Fish {
    y: f64,
    across: f64,
    up: f64,
}

/// `ln y` as a polynomial, and the `offset` from it of the fish that are set apart.
#[derive(Clone, Copy)]
struct Line {
    terms: [f64; 3],
    offset: f64,
}

impl Line {
    fn fit<'a>(fish: impl Iterator<Item = (&'a Fish, bool)>, curved: bool) -> Self {
        // The small ridge settles terms that the data leave free, as two ages do a parabola's.
        let (mut cross, mut target) = (Matrix4::identity() * 1e-7, Vector4::zeros());
        for (one, apart) in fish {
            let square = if curved { one.across * one.across } else { 0.0 };
            let row = Vector4::new(1.0, one.across, square, f64::from(apart));
            cross += row * row.transpose();
            target += row * one.up;
        }
        let found = cross.cholesky().map_or(Vector4::repeat(f64::NAN), |root| root.solve(&target));
        Self { terms: [found[0], found[1], found[2]], offset: found[3] }
    }

    fn at(&self, across: f64) -> f64 {
        self.terms[0] + across * (self.terms[1] + across * self.terms[2])
    }

    fn residuals(&self, fish: &[Fish]) -> Vec<f64> {
        fish.iter().map(|one| one.up - self.at(one.across)).collect()
    }
}

/// The upper of the two middle values, which needs no sorting; 0 if there are none.
fn upper_median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// The trend of a sample of a group.
pub struct Bulk {
    curved: bool,
    shift: f64,
    centre: f64,
    line: Line,
    /// The fish that follow it, in order of x.
    members: Vec<Fish>,
    /// The same, with all others that are not of a second lot.
    neighbours: Vec<Fish>,
    /// The members' standard deviation about it, in logarithms.
    pub spread: f64,
    /// The log ratio to it of a second lot of fish that runs beside it, if there is one.
    pub second_lot: Option<f64>,
}

impl Bulk {
    /// From pairs of x and y; `None` if there are too few to tell what is usual.
    pub fn new(pairs: &[[f64; 2]], curved: bool) -> Option<Self> {
        let shift =
            if curved { 0.1 * upper_median(pairs.iter().map(|pair| pair[0])) + 1e-3 } else { 0.0 };
        let place = |&[x, y]: &[f64; 2]| Fish { y, across: (x + shift).ln(), up: y.ln() };
        let mut fish: Vec<Fish> =
            pairs.iter().map(place).filter(|one| (one.across + one.up).is_finite()).collect();
        if fish.len() < 8 {
            return None;
        }
        let centre = upper_median(fish.iter().map(|one| one.across));
        fish.iter_mut().for_each(|one| one.across -= centre);
        let plain = Line::fit(fish.iter().map(|one| (one, false)), curved);
        // Lengths in two units would pull a fitted slope flat, so weight also starts from the cube.
        let cube = Line { terms: [0.0, 3.0, 0.0], offset: 0.0 };
        let starts = || [Some(plain), (!curved).then_some(cube)].into_iter().flatten();
        let tightest = |a: &Found, b: &Found| a.spread.total_cmp(&b.spread);
        let two = starts().filter_map(|start| two_lots(&fish, start, curved)).min_by(tightest);
        let second_lot = two.as_ref().map(|found| found.line.offset);
        let Found { line, mut members, spread } =
            two.or_else(|| starts().map(|start| one_lot(&fish, start, curved)).min_by(tightest))?;
        let mut neighbours = if second_lot.is_some() { members.clone() } else { fish };
        for lot in [&mut members, &mut neighbours] {
            lot.sort_unstable_by(|a, b| a.across.total_cmp(&b.across));
        }
        let bulk = Self { curved, shift, centre, line, members, neighbours, spread, second_lot };
        (bulk.members.len() >= 6 && spread.is_finite()).then_some(bulk)
    }

    fn across(&self, x: f64) -> f64 {
        (x + self.shift).ln() - self.centre
    }

    /// The usual y at `x`. A parabola is held level beyond the fish that shaped it.
    pub fn expected(&self, x: f64) -> f64 {
        let ends = [self.members[0].across, self.members[self.members.len() - 1].across];
        let across = self.across(x);
        self.line.at(if self.curved { across.max(ends[0]).min(ends[1]) } else { across }).exp()
    }

    /// The exponent of a power curve.
    pub fn slope(&self) -> f64 {
        self.line.terms[1]
    }

    /// How far a fish is from the middle of the others, in log x and in log y.
    pub fn distances(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let middle = self.members[self.members.len() / 2].across;
        [self.across(x) - middle, y.ln() - self.line.at(middle)]
    }

    /// Whether enough fish are as young as `x` to say that one of that age is too small.
    pub fn reaches_down_to(&self, x: f64) -> bool {
        !self.curved || self.members[2].across <= self.across(x)
    }

    /// Whether `y` is far beyond the scatter of the fish nearest in x. A ratio alone would not do:
    /// under additive error the smallest fish come near zero.
    pub fn is_beyond_scatter(&self, [x, y]: [f64; 2]) -> bool {
        let (total, across) = (self.neighbours.len(), self.across(x));
        let count = (total / 4).clamp(6, 30);
        let place = (self.neighbours.partition_point(|one| one.across < across)
            + self.neighbours.partition_point(|one| one.across <= across))
            / 2;
        let from = place.saturating_sub(count / 2).min(total - count);
        let misses = self.neighbours[from..from + count]
            .iter()
            .map(|one| (one.y - self.line.at(one.across).exp()).abs());
        // The largest quarter of the misses may be errors too. The rest are capped at the next.
        let misses = sorted(misses);
        let cap = misses[(3 * count).div_ceil(4) - 1];
        let squares: f64 = misses.iter().map(|miss| miss.min(cap).powi(2)).sum();
        let scatter = CAPPED_SPREAD * (squares / count as f64).sqrt();
        (y - self.expected(x)).abs() > student_quantile(1.0 - 1e-5, count as f64 + 4.0) * scatter
    }
}

struct Found {
    line: Line,
    members: Vec<Fish>,
    spread: f64,
}

/// Refits without the fish that are far off, until they no longer change.
fn one_lot(fish: &[Fish], start: Line, curved: bool) -> Found {
    let mut found = Found { line: start, members: Vec::new(), spread: f64::NAN };
    for _ in 0..6 {
        let residuals = found.line.residuals(fish);
        let middle = upper_median(residuals.iter().copied());
        found.spread = NORMAL_MAD * upper_median(residuals.iter().map(|r| (r - middle).abs()));
        let reach = (3.0 * found.spread).max(0.4);
        let near = fish.iter().zip(&residuals).filter(|(_, r)| (*r - middle).abs() < reach);
        let members: Vec<Fish> = near.map(|(one, _)| *one).collect();
        if members.len() == found.members.len() {
            break;
        }
        found.line = Line::fit(members.iter().map(|one| (one, false)), curved);
        found.members = members;
    }
    found
}

/// The value that splits `values` into the two most different lots (Otsu's rule), with the
/// distance between their means.
fn best_split(values: &[f64]) -> (f64, f64) {
    let mut values = values.to_vec();
    values.sort_unstable_by(f64::total_cmp);
    let (count, total) = (values.len() as f64, values.iter().sum::<f64>());
    let (mut sum, mut best) = (0.0, (0.0, 0.0, 0.0));
    for (index, pair) in values.windows(2).enumerate() {
        sum += pair[0];
        let below = index as f64 + 1.0;
        let distance = (total - sum) / (count - below) - sum / below;
        let between = below * (count - below) * distance * distance;
        if between > best.0 {
            best = (between, 0.5 * (pair[0] + pair[1]), distance);
        }
    }
    (best.1, best.2)
}

/// The larger of two lots that run side by side, at least twofold apart, with a clear lane between.
fn two_lots(fish: &[Fish], start: Line, curved: bool) -> Option<Found> {
    let residuals = start.residuals(fish);
    let (split, distance) = best_split(&residuals);
    if fish.len() < 12 || distance < 0.5 {
        return None;
    }
    let mut apart: Vec<bool> = residuals.iter().map(|&r| r > split).collect();
    let mut line = start;
    for _ in 0..8 {
        if 2 * apart.iter().filter(|&&apart| apart).count() > fish.len() {
            apart.iter_mut().for_each(|apart| *apart = !*apart);
        }
        line = Line::fit(fish.iter().zip(apart.iter().copied()), curved);
        let next: Vec<bool> = line.residuals(fish).iter().map(|r| r / line.offset > 0.5).collect();
        if std::mem::replace(&mut apart, next) == apart {
            break;
        }
    }
    let residuals = line.residuals(fish);
    let lot = |wanted: bool| {
        let own = fish.iter().zip(&residuals).zip(&apart);
        own.filter(move |(_, apart)| **apart == wanted).map(|((one, r), _)| (*one, *r))
    };
    let spread = NORMAL_MAD * upper_median(lot(false).map(|(_, r)| r.abs()));
    let other_spread = NORMAL_MAD * upper_median(lot(true).map(|(_, r)| (r - line.offset).abs()));
    // A lot made of the youngest fish alone is a steep start to growth, or their wide scatter.
    let usual_age = upper_median(lot(true).map(|(one, _)| one.across));
    let as_young = || lot(false).filter(|(one, _)| one.across <= usual_age);
    let overlaps = !curved || as_young().count() >= 3;
    let young_spread = NORMAL_MAD * upper_median(as_young().map(|(_, r)| r.abs()));
    // Few fish split cleanly by chance.
    let lane = (5.5 + 40.0 / fish.len() as f64) * spread.max(young_spread).max(0.5 * other_spread);
    let clear = line.offset.abs() > lane.max(0.7) && overlaps && lot(true).count() >= 3;
    let near = lot(false).filter(|(_, r)| r.abs() < 0.5 * line.offset.abs());
    clear.then(|| Found { line, members: near.map(|(one, _)| one).collect(), spread })
}
