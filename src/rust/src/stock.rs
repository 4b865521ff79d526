//! Requests for length cohort analysis and the series that follow from it.

use crate::convert::{Answer, Read, Request, flags, numbers};
use extendr_api::prelude::*;
use fishcurves_core::stock::{Class, Factors, Growth, Recruits, Stage, Totals, Year};
use fishcurves_core::work;

fn sized<'a>(request: &'a Request, name: &str, size: usize) -> Read<&'a [f64]> {
    Some(request.numbers(name)?)
        .filter(|values| values.len() == size)
        .ok_or_else(|| format!("the field {name} has the wrong length"))
}

/// The table `classes`, which is sorted by group and length, as a year for each group.
fn years(request: &Request) -> Read<Vec<Year>> {
    let table = request.part("classes")?;
    let group = table.integers("group")?;
    let column = |name| sized(&table, name, group.len());
    let (lower, upper, catch) = (column("lower")?, column("upper")?, column("catch")?);
    let (natural, weight) = (column("M")?, column("weight")?);
    let (asymptote, rate, exploitation) = (column("Linf")?, column("K")?, column("terminal_fz")?);
    let class = |row: usize| Class {
        lower: lower[row],
        upper: upper[row],
        catch: catch[row],
        natural: natural[row],
        weight: weight[row],
    };
    let mut end = 0;
    let year = |run: &[i32]| {
        let start = end;
        end += run.len();
        Year {
            classes: (start..end).map(class).collect(),
            growth: Growth { asymptote: asymptote[start], rate: rate[start] },
            exploitation: exploitation[start],
        }
    };
    Ok(group.chunk_by(|one, next| one == next).map(year).collect())
}

/// A stage for each row of `classes`.
fn stages(request: &Request) -> Read<Vec<Stage>> {
    let mut stages = Vec::new();
    for year in years(request)? {
        let whole = year.cohort(Factors::ONE).filter(|c| c.stages.len() == year.classes.len());
        stages.extend(whole.ok_or("a class lies past Linf")?.stages);
    }
    Ok(stages)
}

/// The stock in each class.
pub fn cohorts(request: &Request) -> Answer {
    let stages = stages(request)?;
    let column = |pick: fn(&Stage) -> f64| numbers(stages.iter().map(pick));
    Ok(list!(
        N = column(|stage| stage.entering),
        F = column(Stage::fishing),
        mean_number = column(|stage| stage.standing),
        mean_length = column(Stage::mean_length),
        error = column(|stage| stage.error)
    ))
}

/// The share of each class that is at or above its `length`.
pub fn shares(request: &Request) -> Answer {
    let stages = stages(request)?;
    let lengths = sized(request, "length", stages.len())?;
    let shares = || stages.iter().zip(lengths).map(|(stage, &length)| stage.above(length));
    Ok(list!(
        number = numbers(shares().map(|share| share.number)),
        weight = numbers(shares().map(|share| share.weight))
    ))
}

/// Totals for `times` draws of each year in turn. Each of `factors` multiplies a parameter, and is
/// recycled, so that it can be one number, one for each draw, or one for each draw and year.
pub fn series(request: &Request) -> Answer {
    let (years, times) = (years(request)?, request.count("times")?);
    let options = [("standing", Recruits::Standing), ("reaching", Recruits::Reaching)];
    let recruits = request.choice("recruits", &options)?;
    let (maturing, shares) = (request.vectors("maturing")?, request.vectors("shares")?);
    if maturing.len().min(shares.len()) != years.len() {
        return Err("each year needs its lengths at maturity".into());
    }
    let yearling = sized(request, "length_at_1", years.len())?;
    let factors: [&[f64]; 5] =
        request.vectors("factors")?.try_into().map_err(|_| "five factors are needed")?;
    let found = work::map(1, years.len() * times, |job| {
        let at = job / times;
        let [asymptote, rate, natural, mature, young] =
            factors.map(|values| job.checked_rem(values.len()).map_or(1.0, |i| values[i]));
        let cohort = years[at].cohort(Factors { asymptote, rate, natural })?;
        let pooled = cohort.stages.len() < years[at].classes.len();
        let ogive =
            maturing[at].iter().zip(shares[at]).map(|(length, &share)| (length * mature, share));
        Some((cohort.totals(ogive, yearling[at] * young, recruits), pooled))
    });
    let column = |pick: fn(&Totals) -> f64| {
        numbers(found.iter().map(|one| one.as_ref().map_or(f64::NAN, |(totals, _)| pick(totals))))
    };
    Ok(list!(
        ssb = column(|totals| totals.spawners),
        recruits = column(|totals| totals.recruits),
        number = column(|totals| totals.number),
        biomass = column(|totals| totals.biomass),
        pooled = flags(found.iter().map(|one| matches!(one, Some((_, true)))))
    ))
}
