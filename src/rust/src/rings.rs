//! The request for the rings that fish have lost to a core.

use crate::convert::{Answer, Read, Request, flags, numbers};
use extendr_api::prelude::*;
use fishcurves_core::rings::{self, FirstRing, Losses, Mark, Spine};

/// A row for each ring, sorted by `fish` and `ring`, as a spine for each fish.
fn spines(request: &Request) -> Read<Vec<Spine>> {
    let (fish, named) = (request.integers("fish")?, request.flags("named")?);
    let (ring, radius) = (request.numbers("ring")?, request.numbers("radius")?);
    if [named.len(), ring.len(), radius.len()] != [fish.len(); 3] {
        return Err("the columns of the rings differ in length".into());
    }
    let mark = |row: usize| Mark { ring: ring[row] as usize, radius: radius[row] };
    let mut end = 0;
    let spine = |run: &[i32]| {
        let start = end;
        end += run.len();
        Spine { marks: (start..end).map(mark).collect(), named: named[start] }
    };
    Ok(fish.chunk_by(|one, next| one == next).map(spine).collect())
}

/// `probability` and `p_value` hold the losses from none to `most` of each fish in turn.
pub fn losses(request: &Request) -> Answer {
    let weighed = rings::weigh(&spines(request)?, request.count("most")?)
        .ok_or("no pattern of rings could be fitted to the radii")?;
    let table = |pick: fn(&Losses) -> &[f64]| numbers(weighed.fish.iter().flat_map(pick).copied());
    let first_ring = match weighed.first_ring {
        FirstRing::Clear => "clear",
        FirstRing::Hidden => "hidden",
        FirstRing::Wide => "wide",
    };
    Ok(list!(
        probability = table(|fish| &fish.probability),
        p_value = table(|fish| &fish.p_value),
        above = flags(weighed.fish.iter().map(|fish| fish.above)),
        first_ring = first_ring
    ))
}
