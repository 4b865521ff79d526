//! Model-averaged intervals by tail area (Fletcher and Turek 2011): at each limit, the weighted
//! mean of the models' one-sided p-values, from their signed-root profiles, is the tail wanted.

use super::{Cutoff, Profile};
use crate::fit::{Fit, Quantity};
use crate::numeric::root;

/// The interval for one quantity of several fits, with weights that sum to 1.
pub fn tail_area(
    members: &[(&Fit, Quantity, f64)],
    level: f64,
    cutoff: Cutoff,
    hasty: bool,
) -> [f64; 2] {
    let tail = 0.5 * (1.0 - level);
    // A model this light moves a limit by less than it can be found.
    let members: Vec<_> = members.iter().filter(|(.., weight)| *weight > 1e-3 * tail).collect();
    let total: f64 = members.iter().map(|(.., weight)| weight).sum();
    let mut profiles: Vec<Profile> =
        members.iter().map(|(fit, quantity, _)| Profile::new(fit, *quantity)).collect();
    if hasty {
        profiles = profiles.into_iter().map(Profile::hasty).collect();
    }
    let own = |profiles: &mut Vec<Profile>, side: usize| -> Vec<f64> {
        let each = profiles.iter_mut().zip(&members);
        each.map(|(profile, (fit, ..))| {
            profile.limit(side, cutoff.deviance(&fit.problem, level, 1))
        })
        .collect()
    };
    let limits = [own(&mut profiles, 0), own(&mut profiles, 1)];
    // Once every walk is checked, points between its nodes need no global search of their own.
    let mut profiles: Vec<Profile> = profiles.into_iter().map(Profile::hasty).collect();
    let Some(scale) =
        profiles.iter().map(Profile::scale).min_by(|a, b| a.domain[0].total_cmp(&b.domain[0]))
    else {
        return [f64::NAN; 2];
    };
    [0, 1].map(|side| {
        let sign = [-1.0, 1.0][side];
        // The weighted chance of lying further out than a value, less the tail wanted.
        let mut excess = |outward: f64| {
            let value = scale.to_value(sign * outward);
            let each = profiles.iter_mut().zip(&members).zip(&limits[side]).map(
                |((profile, (fit, _, weight)), own)| {
                    let link = profile.scale().to_link(value);
                    let reachable = (profile.reach(0)..=profile.reach(1)).contains(&link);
                    let endless = *own == profile.scale().domain[side]
                        && !profile.scale().to_link(*own).is_finite();
                    let outside = sign * (link - profile.centre()) > 0.0;
                    let found = if reachable {
                        profile.at(link).map(|(deviance, _)| deviance)
                    } else {
                        None
                    };
                    let deviance = found.unwrap_or_else(|| {
                        if outside && endless && link.is_finite() {
                            profile.plateau(side)
                        } else {
                            f64::INFINITY
                        }
                    });
                    let chance = cutoff.tail(&fit.problem, deviance);
                    weight * if outside { chance } else { 1.0 - chance }
                },
            );
            each.sum::<f64>() / total - tail
        };
        // The answer lies between the models' own limits.
        let outward: Vec<f64> =
            limits[side].iter().map(|&limit| sign * scale.to_link(limit)).collect();
        if outward.iter().all(|&link| link == outward[0]) {
            return limits[side][0];
        }
        let finite = || outward.iter().copied().filter(|link| link.is_finite());
        let usual = sign * scale.to_link(members[0].0.problem.model.frame.size);
        let mut ends = [f64::min, f64::max].map(|pick| finite().reduce(pick).unwrap_or(usual));
        // Or, if some of those are infinite, anywhere on the way to them.
        for (end, way) in [(0, -1.0), (1, 1.0)] {
            let mut stride = 0.25;
            while outward.contains(&(way * f64::INFINITY)) && way * excess(ends[end]) > 0.0 {
                if stride > 20.0 {
                    return scale.domain[if end == 1 { side } else { 1 - side }];
                }
                (ends[1 - end], ends[end], stride) =
                    (ends[end], ends[end] + way * stride, 2.0 * stride);
            }
        }
        let [near, mut far] = ends;
        if far - near > 1e-9 {
            let fallback = if excess(near) < 0.0 { near } else { far };
            far = root(&mut excess, near, far, 1e-6 * (far - near)).unwrap_or(fallback);
        }
        scale.to_value(sign * far)
    })
}
