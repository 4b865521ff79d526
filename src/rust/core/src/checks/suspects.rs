//! Gross errors: codes for missing values, two units in one column, and slips of the keyboard.
//!
//! The limits are far wider than those of an outlier test, since every fit applies them unasked.

use super::bulk::Bulk;
use super::codes::{UnlikelyX, is_code, leap, stands_apart};
use crate::curve::Family;
use crate::likelihood::{Classes, Table};
use crate::numeric::{median, sorted};
use crate::work::rarely;

/// The most rows that the usual trend is learnt from.
const SAMPLE: usize = 240;
/// The ratio to the usual size that makes a lone row suspect; and one whose value is like a code.
const GROSS: f64 = 3.0;
const GROSS_FOR_CODE: f64 = 1.5;
/// Between inches, millimetres, centimetres and metres.
const LENGTH_RATIOS: [f64; 6] = [2.54, 10.0, 25.4, 39.37, 100.0, 1000.0];
/// Between pounds, ounces, grams and kilograms, or a misplaced decimal point.
const WEIGHT_RATIOS: [f64; 7] = [2.205, 10.0, 16.0, 28.35, 100.0, 453.6, 1000.0];

/// The column that is at fault.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    /// Age, stock or, in a length-weight fit, length.
    X,
    /// The response.
    Y,
}

/// What seems to be wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// A code for a missing value.
    Code,
    /// Another unit, in which values are this many times as large; and the ratio in the other
    /// column, if that would explain the rows as well.
    Unit(f64, Option<f64>),
    /// A value that no other comes near.
    Stray,
}

/// The rows that share a fault.
#[derive(Clone, Debug)]
pub struct Suspects {
    /// The fault.
    pub fault: Fault,
    /// Its column.
    pub side: Side,
    /// The rows of the table, in order.
    pub rows: Vec<usize>,
}

/// A row, with its x and y.
type Row = (usize, [f64; 2]);

/// A table, and a group's rows in it.
type Group<'a> = (&'a Table<'a>, Option<&'a [u32]>);

fn rows_of((table, rows): Group, places: impl Iterator<Item = usize>) -> impl Iterator<Item = Row> {
    places.filter_map(move |place| {
        let row = rows.map_or(place, |rows| rows[place] as usize);
        let pair = [table.x.get(row), table.y.get(row)];
        (!(pair[0] + pair[1]).is_nan() && table.n.get(row) != 0.0).then_some((row, pair))
    })
}

/// The gross errors of a group, whose data are `by_x`.
pub fn suspects(group: Group, by_x: &Classes, family: Family) -> Vec<Suspects> {
    if family == Family::Maturity {
        return codes_in_x(group, by_x);
    }
    let total = group.1.map_or(group.0.rows, <[u32]>::len);
    let unlikely = UnlikelyX::new(by_x, family == Family::Growth);
    // Steps of the golden ratio spread through the rows without keeping time with any layout.
    let scattered = (0..SAMPLE.min(total)).map(|index| match total <= SAMPLE {
        true => index,
        false => ((index as f64 * 0.618_033_988_75).fract() * total as f64) as usize,
    });
    let pairs = rows_of(group, scattered).map(|(_, pair)| pair);
    let sample: Vec<[f64; 2]> =
        pairs.filter(|&pair| unlikely.fault(pair).is_none() && !is_code(pair[1])).collect();
    let bulk = (family != Family::Recruitment)
        .then(|| Bulk::new(&sample, family == Family::Growth))
        .flatten();
    let mut found = Found::default();
    let unusual = sift(group, &unlikely, bulk.as_ref(), family, &mut found);
    if let Some(bulk) = &bulk {
        judge(bulk, unusual, family, &mut found);
    } else if family == Family::Recruitment {
        for (column, side) in [Side::X, Side::Y].into_iter().enumerate() {
            let Some((middle, ratio)) = leap(sample.iter().map(|pair| pair[column])) else {
                continue;
            };
            let high =
                2 * sample.iter().filter(|pair| pair[column] > middle).count() < sample.len();
            let unit = 10f64.powf(ratio.log10().round() * if high { 1.0 } else { -1.0 });
            let apart = |value: f64| value > 0.0 && (value > middle) == high && !is_code(value);
            let rows = rows_of(group, 0..total).filter(|(_, pair)| apart(pair[column]));
            rows.for_each(|(row, _)| found.add(Fault::Unit(unit, None), side, row));
        }
    }
    found.0.iter_mut().for_each(|suspects| suspects.rows.sort_unstable());
    found.0
}

/// The rows whose x is a code for a missing value, where y says nothing of size.
fn codes_in_x(group @ (table, rows): Group, by_x: &Classes) -> Vec<Suspects> {
    let (unlikely, mut found) = (UnlikelyX::new(by_x, false), Found::default());
    for (row, pair) in rows_of(group, 0..rows.map_or(table.rows, <[u32]>::len)) {
        unlikely.fault(pair).into_iter().for_each(|fault| found.add(fault, Side::X, row));
    }
    found.0
}

#[derive(Default)]
struct Found(Vec<Suspects>);

impl Found {
    fn add(&mut self, fault: Fault, side: Side, row: usize) {
        match self.0.iter_mut().find(|own| (own.fault, own.side) == (fault, side)) {
            Some(own) => own.rows.push(row),
            None => self.0.push(Suspects { fault, side, rows: vec![row] }),
        }
    }
}

/// The one pass over every row. It finds the codes, and returns other rows far from the bulk.
fn sift(
    (table, rows): Group,
    unlikely: &UnlikelyX,
    bulk: Option<&Bulk>,
    family: Family,
    found: &mut Found,
) -> Vec<Row> {
    let width = bulk.map_or(0.0, |bulk| {
        let lane = bulk.second_lot.map_or(f64::INFINITY, |offset| 0.5 * offset.abs());
        GROSS_FOR_CODE.ln().max(4.0 * bulk.spread).min(lane).exp()
    });
    let usual = |x: f64| match bulk.map(|bulk| bulk.expected(x)) {
        Some(y) => [x, y / width, y * width],
        None => [x, f64::NEG_INFINITY, f64::INFINITY],
    };
    // A real fish can happen to measure 99; its other measurement then bears it out.
    let borne_out = |[x, y]: [f64; 2]| {
        bulk.is_some_and(|bulk| (y / bulk.expected(x)).ln().abs() < (3.0 * bulk.spread).max(0.25))
    };
    let (mut unusual, mut high_codes, mut largest) = (Vec::new(), Vec::<Row>::new(), 0.0);
    let mut remembered = [[f64::NAN; 3]; 256];
    let slot_of = |x: f64| (x.to_bits().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize;
    let mut examine = |row: usize, pair @ [x, y]: [f64; 2], plain: &mut [f64; 3]| {
        if table.n.get(row) == 0.0 {
            return;
        }
        if let Some(fault) = unlikely.fault(pair) {
            if family == Family::Growth || !borne_out(pair) {
                found.add(fault, Side::X, row);
            }
            return;
        }
        if y > largest {
            if is_code(y) {
                high_codes.push((row, pair));
                return;
            }
            largest = y;
        }
        let [_, least, most] = usual(x);
        if y < least || y > most {
            unusual.push((row, pair));
        }
        *plain = [x, least, most.min(largest).min(unlikely.most_y(x))];
    };
    // Nearly every row is within the range already found plain for its x, and costs no more.
    table.for_each_pair(rows, |row, x, y| {
        let plain = &mut remembered[slot_of(x)];
        if !((plain[0] == x) & (y >= plain[1]) & (y <= plain[2])) {
            rarely(|| examine(row, [x, y], plain));
        }
    });
    let codes = sorted(high_codes.iter().map(|(_, pair)| pair[1]));
    for (row, pair @ [x, y]) in high_codes {
        let count = codes.partition_point(|&v| v <= y) - codes.partition_point(|&v| v < y);
        if stands_apart(y, count as f64, largest) && !borne_out(pair) {
            found.add(Fault::Code, Side::Y, row);
        } else if y < usual(x)[1] || y > usual(x)[2] {
            unusual.push((row, pair));
        }
    }
    unusual
}

/// Sorts rows that are far from the bulk into another unit, codes and strays, or lets them be.
fn judge(bulk: &Bulk, unusual: Vec<Row>, family: Family, found: &mut Found) {
    let ln_ratio = |[x, y]: [f64; 2]| (y / bulk.expected(x)).ln();
    let tolerance = (4.0 * bulk.spread).max(0.2);
    let in_lot = |pair: [f64; 2], offset: f64| {
        (ln_ratio(pair) - offset).abs() < tolerance.max(0.5 * offset.abs()).min(tolerance + 1.0)
    };
    let is_gross = |pair: [f64; 2]| {
        let least = if is_code(pair[1]) { GROSS_FOR_CODE } else { GROSS };
        ln_ratio(pair).abs() > least.ln().max(6.0 * bulk.spread) && bulk.is_beyond_scatter(pair)
    };
    let suspect = |&(_, pair): &Row| {
        (ln_ratio(pair) > 0.0 || bulk.reaches_down_to(pair[0]) || bulk.second_lot.is_some())
            && (bulk.second_lot.is_some_and(|offset| in_lot(pair, offset)) || is_gross(pair))
    };
    let (codes, rows): (Vec<Row>, Vec<Row>) =
        unusual.into_iter().filter(suspect).partition(|row| {
            is_code(row.1[1]) && !bulk.second_lot.is_some_and(|offset| in_lot(row.1, offset))
        });
    codes.into_iter().for_each(|(row, _)| found.add(Fault::Code, Side::Y, row));
    let middle = || median(rows.iter().map(|(_, pair)| ln_ratio(*pair)));
    let offset = bulk.second_lot.unwrap_or_else(middle);
    let lot: Vec<[f64; 2]> = rows.iter().map(|row| row.1).filter(|&p| in_lot(p, offset)).collect();
    let unit = (lot.len() >= 3 && 2 * lot.len() > rows.len())
        .then(|| other_unit(bulk, &lot, offset, family))
        .flatten();
    for (row, pair) in rows {
        match unit {
            Some((side, fault)) if in_lot(pair, offset) => found.add(fault, side, row),
            _ if is_gross(pair) => found.add(Fault::Stray, Side::Y, row),
            _ => {}
        }
    }
}

/// The change of unit that would move `lot` by `offset` onto the bulk, if there is one.
fn other_unit(bulk: &Bulk, lot: &[[f64; 2]], offset: f64, family: Family) -> Option<(Side, Fault)> {
    let slack = 0.12 + 3.0 * bulk.spread / (lot.len() as f64).sqrt();
    let known = |side: Side, ratios: &[f64], shift: f64| {
        let miss = |ratio: f64| (ratio.ln() - shift.abs()).abs();
        let nearest = ratios.iter().copied().min_by(|&a, &b| miss(a).total_cmp(&miss(b)))?;
        (miss(nearest) < slack).then(|| (side, nearest.powf(shift.signum())))
    };
    if family == Family::Growth {
        return known(Side::Y, &LENGTH_RATIOS, offset)
            .map(|(y, ratio)| (y, Fault::Unit(ratio, None)));
    }
    // Lengths ten times too long look like weights a thousand times too light. The column at fault
    // is the one in which the lot lies further from the other fish, unless it is far in both.
    let apart = |column: usize| median(lot.iter().map(|&pair| bulk.distances(pair)[column])).abs();
    let length = known(Side::X, &LENGTH_RATIOS, -offset / bulk.slope());
    let weight = known(Side::Y, &WEIGHT_RATIOS, offset);
    let lean = apart(0) * bulk.slope().abs() - apart(1);
    let (first, second) = if lean > 0.0 { (length, weight) } else { (weight, length) };
    let rival = first.and(second).filter(|_| lean.abs() < 0.7 * offset.abs());
    first.or(second).map(|(side, ratio)| (side, Fault::Unit(ratio, rival.map(|other| other.1))))
}
