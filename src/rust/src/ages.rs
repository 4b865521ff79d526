//! Requests on hidden ages: how the sample was drawn, and what a fit says of the ages.

use crate::convert::{Answer, Read, Request, counts, listed, numbers, sources};
use crate::stored::with_queries;
use extendr_api::prelude::*;
use fishcurves_core::inference;
use fishcurves_core::likelihood::{Age, Latent, Observation, Placed, Record, Strata};
use fishcurves_core::work;

/// What `request` says is hidden of the ages, if anything is.
pub fn latent(request: &Request) -> Read<Option<Latent>> {
    if !request.has("latent") {
        return Ok(None);
    }
    let own = request.part("latent")?;
    let [width, origin, unit] = ["width", "origin", "unit"].map(|name| own.number(name));
    let strata = Strata { width: width?, origin: origin?, unit: unit?, known: own.flag("known")? };
    Ok(Some(Latent { readings: own.flag("readings")?, empirical: own.flag("empirical")?, strata }))
}

/// The fish that were only counted in a class, in order of group, and where each group's end.
pub fn counted(
    request: &Request,
    groups: usize,
    limits: [f64; 2],
) -> Read<(Vec<Record>, Vec<usize>)> {
    if !request.has("counted") {
        return Ok(Default::default());
    }
    let own = request.part("counted")?;
    let (owners, each) =
        (own.indices("group", groups)?, own.numbers("length")?.iter().zip(own.numbers("n")?));
    let limits =
        [limits[0].max(Observation::UNLIMITED[0]), limits[1].min(Observation::UNLIMITED[1])];
    let record =
        |(&length, &count)| Record { age: Age::OnlyClass, length, count, squares: 0.0, limits };
    let ends = (0..groups).map(|group| owners.partition_point(|&own| own <= group)).collect();
    Ok((each.map(record).collect(), ends))
}

/// Each fit's age composition.
pub fn composition(request: &Request) -> Answer {
    let (level, cores) = (request.number("level")?, request.count("cores")?);
    with_queries(request, |data, fits, _| {
        let each = work::map(cores, fits.len(), |index| {
            data.with_fit(&fits[index], |fit| inference::composition(fit, level))
        });
        let column = |pick: fn(&inference::Share) -> f64| numbers(each.iter().flatten().map(pick));
        Ok(list!(
            fit = sources(&each),
            age = column(|own| own.age),
            estimate = column(|own| own.estimate),
            std_error = column(|own| own.std_error),
            low = column(|own| own.limits[0]),
            high = column(|own| own.limits[1])
        ))
    })
}

/// Each fit's view of each row with a length, or with `aged` of each that has an age too.
pub fn place(request: &Request) -> Answer {
    let aged = request.flag("aged")?;
    with_queries(request, |data, fits, _| {
        let each = work::map(1, fits.len(), |index| {
            let (stored, group) = (&fits[index], data.group(fits[index].group));
            let rows = data.table.each_row(data.rows(stored.group));
            let all = rows.filter_map(|row| Some((row, Record::of_row(&data.table, row)?)));
            let (rows, records): (Vec<usize>, Vec<Record>) =
                all.filter(|(_, own)| !aged || own.age != Age::Unaged).unzip();
            let likelihood = stored.model.likelihood(&group.data);
            let placed =
                likelihood.by_age().map_or(Vec::new(), |ages| ages.place(stored.best(), &records));
            let with_curve = |(row, own): (usize, Placed)| {
                (row, own, stored.model.curve_at(stored.best(), own.age))
            };
            rows.into_iter().zip(placed).map(with_curve).collect::<Vec<_>>()
        });
        let all = || each.iter().flatten();
        Ok(list!(
            fit = sources(&each),
            row = counts(all().map(|own| own.0 + 1)),
            fitted = numbers(all().map(|own| own.2)),
            standardised = numbers(all().map(|own| own.1.standardised)),
            age = numbers(all().map(|own| own.1.age)),
            chance = numbers(all().map(|own| own.1.chance))
        ))
    })
}

/// The log-likelihood of each fit's coordinates, which may be those of another fit.
pub fn log_lik(request: &Request) -> Answer {
    with_queries(request, |data, fits, _| {
        Ok(list!(
            logLik =
                numbers(fits.iter().map(|stored| data.with_fit(stored, |fit| -fit.best().misfit)))
        ))
    })
}

/// New samples from one fit, each as columns: the length, and then `readers` of the age.
pub fn simulate(request: &Request) -> Answer {
    let (times, seed, readers) =
        (request.count("times")?, request.count("seed")? as u64, request.count("readers")?);
    with_queries(request, |data, fits, _| {
        let stored = fits.first().ok_or("no fit")?;
        let group = data.group(stored.group);
        let redraw = stored
            .model
            .likelihood(&group.data)
            .by_age()
            .ok_or("no hidden ages")?
            .redraw(Some(stored.best()));
        let cell = |record: &Record, column: usize| match (&record.age, column) {
            (_, 0) => record.length,
            (Age::Read(all), _) => all.get(column - 1).map_or(f64::NAN, |&own| own.into()),
            (age, _) => age.value().unwrap_or(f64::NAN),
        };
        let samples = work::map(1, times, |index| {
            let records = redraw.draw(&mut work::stream(seed, 0, index));
            let fish =
                || records.iter().flat_map(|own| std::iter::repeat_n(own, own.count as usize));
            (0..=readers)
                .flat_map(|column| fish().map(move |own| cell(own, column)))
                .collect::<Vec<f64>>()
        });
        Ok(list!(samples = listed(samples.into_iter().map(numbers))))
    })
}
