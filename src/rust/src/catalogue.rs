//! What R learns of the curves and the kinds of data.

use crate::convert::{Answer, Read, Request, flags, listed, texts};
use crate::data::settings_of;
use crate::stored::candidate;
use extendr_api::prelude::*;
use fishcurves_core::curve::{CURVES, Family, Frame};
use fishcurves_core::likelihood::{Frequencies, KINDS, Kind, Layout, Model, Tagging};

pub fn catalogue() -> Answer {
    let kinds: Vec<&dyn Kind> = KINDS
        .iter()
        .copied()
        .chain(Tagging::default().kinds())
        .chain(Frequencies::Mixture { two_broods: false, domed: false }.kinds())
        .collect();
    let curves = || CURVES.iter().map(|curve| curve.info());
    let layout = |kind: &&dyn Kind| kind.error().map_or(Layout::ByX, |error| error.info().layout);
    let logs = |kind: &&dyn Kind| kind.error().is_some_and(|error| error.info().logs);
    let frame = Frame::new(&[1.0, 2.0], 1.0, None);
    let models = || CURVES.iter().map(|&curve| Model::new(curve, KINDS[0], frame));
    let names = |model: Model, parameters: bool| {
        let terms = model.terms().filter(|&term| model.is_parameter(term) == parameters);
        texts(terms.map(|term| model.name(term)).filter(|&name| name != "sigma"))
    };
    let own = |kind: &&dyn Kind| texts((0..kind.size()).map(|index| kind.term(index, &frame).0));
    let families = |kind: &&dyn Kind| {
        let mut suited: Vec<Family> = curves().map(|info| info.family).collect();
        suited.dedup();
        texts(suited.into_iter().filter(|&family| kind.suits(family)).map(Family::name))
    };
    Ok(list!(
        frame = texts(Frame::FIELDS),
        curves = list!(
            model = texts(curves().map(|info| info.name)),
            label = texts(curves().map(|info| info.label)),
            family = texts(curves().map(|info| info.family.name())),
            default = flags(curves().map(|info| info.default)),
            equation = texts(curves().map(|info| info.equation)),
            parameters = listed(models().map(|model| names(model, true))),
            derived = listed(models().map(|model| names(model, false)))
        ),
        errors = list!(
            error = texts(kinds.iter().map(|kind| kind.name())),
            logs = flags(kinds.iter().map(logs)),
            serial = flags(kinds.iter().map(|kind| layout(kind) == Layout::Series)),
            needs_fish =
                flags(kinds.iter().map(|kind| logs(kind) || layout(kind) == Layout::Pairs)),
            terms = listed(kinds.iter().map(own)),
            families = listed(kinds.iter().map(families))
        )
    ))
}

/// The terms of each curve and of each method, where they depend on what is asked.
pub fn terms(request: &Request) -> Answer {
    let (settings, frame) = (settings_of(request)?, Frame::new(&[1.0, 2.0], 1.0, None));
    let model = |curve: &str, method: &str| {
        candidate(curve, method, &settings).map(|(curve, kind)| Model::new(curve, kind, frame))
    };
    let all = |name: &str, one: &dyn Fn(&str) -> Option<Model<'static>>| -> Read<Vec<Model>> {
        Ok(request
            .texts(name)?
            .into_iter()
            .map(one)
            .collect::<Option<_>>()
            .ok_or("unknown model")?)
    };
    let (first_curve, first_method) = (request.texts("models")?, request.texts("errors")?);
    let curves = all("models", &|curve| model(curve, first_method.first()?))?;
    let methods = all("errors", &|method| model(first_curve.first()?, method))?;
    let parameters = |own: &Model| texts(own.curve_parameters().map(|term| own.name(term)));
    let derived = |own: &Model| {
        texts(own.terms().filter(|&term| !own.is_parameter(term)).map(|term| own.name(term)))
    };
    let own = |own: &Model| texts((0..own.kind.size()).map(|index| own.kind.term(index, &frame).0));
    Ok(list!(
        equation = texts(curves.iter().map(|own| own.curve.info().equation)),
        parameters = listed(curves.iter().map(parameters)),
        derived = listed(curves.iter().map(derived)),
        own = listed(methods.iter().map(own))
    ))
}
