//! Model-averaged intervals by tail area (Fletcher and Turek 2011): at each limit, the weighted
//! mean of the models' one-sided p-values, from their signed-root profiles, is the tail wanted.
//!
//! A model's p-value at a value comes from its best curve at that value or further out. It then
//! never rises on the way out, even where a profile has two valleys, and the limit is unique.

use super::profile::Node;
use super::{Cutoff, Profile};
use crate::curve::{Link, Scale};
use crate::likelihood::Quantity;
use crate::numeric::root;
use crate::search::{Degrees, Effort, Fit, Limits};
use crate::work;

/// How often a limit may be sought again after a global search has found a better curve at it.
const ROUNDS: usize = 6;
/// The share of the tail by which a limit may miss it.
const TOLERANCE: f64 = 2e-3;
/// How closely a limit is found, on the link scale.
const PRECISION: f64 = 1e-8;

/// A distribution of confidence, as a weighted mixture of several models' own.
pub trait Mixture {
    /// The value with the chance `p` below it; NaN if the search for it fails.
    fn quantile(&mut self, p: f64) -> f64;

    /// The two limits, and `estimate` if it lies between them; otherwise the median.
    fn around(&mut self, estimate: f64, level: f64) -> [f64; 3] {
        let [low, high] = [0.5 - 0.5 * level, 0.5 + 0.5 * level].map(|p| self.quantile(p));
        if estimate == f64::INFINITY {
            return [low, estimate, estimate];
        }
        let slack = 1e-9 * estimate.abs();
        let outside = estimate < low - slack || estimate > high + slack;
        [low, high, if outside { self.quantile(0.5).max(low).min(high) } else { estimate }]
    }
}

struct Member<'a> {
    profile: Profile<'a>,
    weight: f64,
    degrees: Degrees,
    /// Whether its profile can have branches that following it would miss.
    doubtful: bool,
    /// Its limits on its own, and its estimate.
    marks: [f64; 3],
    /// The best curves so far along its profile, from which the next is followed.
    path: Vec<Node>,
    /// The best curve that a global search has found at a trial limit.
    anchor: Option<Node>,
}

impl Member<'_> {
    /// The side of the estimate that `value` is on, and its link if some curve may have it.
    fn place(&self, value: f64) -> (usize, f64, bool) {
        let profile = &self.profile;
        let link = profile.scale.to_link(value);
        let side = usize::from(value >= self.marks[2]);
        (side, link, (profile.reach(0)..=profile.reach(1)).contains(&link))
    }

    /// The best curve at `link` that is near one already known.
    fn follow(&mut self, link: f64) -> Option<Node> {
        let nearest = |sign: f64| {
            let on_side = self.path.iter().filter(|node| sign * (node.link - link) >= 0.0);
            on_side.min_by(|a, b| (sign * a.link).total_cmp(&(sign * b.link)))
        };
        let (starts, profile) =
            ([nearest(-1.0), nearest(1.0), self.anchor.as_ref()], &mut self.profile);
        let followed =
            starts.into_iter().flatten().filter_map(|near| profile.follow(link, near, None));
        let best = followed.min_by(|a, b| a.root.total_cmp(&b.root));
        let best = best.or_else(|| profile.survey(link, None, Effort::Quick))?;
        self.path.retain(|node| node.link != link);
        self.path.push(best.clone());
        Some(best)
    }

    /// Its chance that the quantity is at or below `value`.
    fn below(&mut self, value: f64, cutoff: Cutoff) -> f64 {
        let (side, link, attainable) = self.place(value);
        let found = if attainable { self.follow(link) } else { None };
        let mut deviance = found.map_or(f64::INFINITY, |node| node.root * node.root);
        let [least, most] = self.profile.scale.domain;
        if (least..most).contains(&value) {
            deviance = deviance.min(self.profile.least_beyond(side, link));
        }
        let tail = cutoff.tail(self.degrees, deviance);
        if side == 0 { tail } else { 1.0 - tail }
    }

    /// Searches globally at `value`, and follows what it finds from then on.
    fn check(&mut self, value: f64) {
        let (_, link, attainable) = self.place(value);
        if attainable {
            let near = self.follow(link);
            self.profile.checked = true;
            self.anchor = self.profile.survey(link, near.as_ref(), Effort::Full);
            self.profile.checked = false;
        }
    }
}

/// One quantity of several fits.
pub struct TailArea<'a> {
    members: Vec<Member<'a>>,
    /// The weight of all the models, with those in which the quantity is infinite on every curve.
    total: f64,
    cutoff: Cutoff,
    /// The scale of the search, and the values that it covers.
    scale: Scale,
    ends: [f64; 2],
}

impl<'a> TailArea<'a> {
    /// `fits` come with their weights, and `endless` is the weight of models whose quantity is
    /// infinite whatever their parameters. With `hasty`, no limit is checked by a global search.
    pub fn new(
        fits: &[(&'a Fit<'a>, Quantity, f64)],
        endless: f64,
        (level, cutoff): (f64, Cutoff),
        hasty: bool,
    ) -> Option<Self> {
        let whole = endless + fits.iter().map(|(.., weight)| weight).sum::<f64>();
        // A model this light moves a limit by less than it can be found.
        let light = 5e-4 * (1.0 - level) * whole;
        let heaviest = fits.iter().map(|(.., weight)| *weight).reduce(f64::max)?;
        let member = |&(fit, quantity, weight): &(&'a Fit<'a>, Quantity, f64)| {
            let (problem, theta) = (&fit.problem, &fit.best().theta);
            let mut profile = Profile::new(fit, quantity);
            profile.checked &= !hasty;
            let degrees = fit.degrees(quantity);
            let (critical, doubtful) = (cutoff.deviance(degrees, level, 1), profile.checked);
            let [low, high] = [0, 1].map(|side| profile.limit(side, critical));
            let estimate = Limits::of(problem, theta).report(problem, theta, quantity).0;
            let marks = [low, high, estimate];
            let inside = |node: &&Node| node.root < critical.sqrt() + 0.01;
            let path = profile.nodes.iter().filter(inside).cloned().collect();
            Member {
                profile: profile.hasty(),
                weight,
                degrees,
                doubtful,
                marks,
                path,
                anchor: None,
            }
        };
        let kept = fits.iter().filter(|(.., weight)| *weight > light || *weight == heaviest);
        let members: Vec<Member> = kept.map(member).collect();
        let widest = members
            .iter()
            .map(|member| &member.profile)
            .min_by(|a, b| a.scale.domain[0].total_cmp(&b.scale.domain[0]))?;
        let (scale, horizon) = (widest.scale, widest.fit.problem.model.horizon(widest.quantity));
        // Nearer to 1 than this, a chance has too few digits left to search on.
        let horizon = if scale.link == Link::Logit { 1.0 - 1e-6 } else { horizon };
        let reach = |side: usize| {
            members.iter().map(move |own| own.profile.scale.to_value(own.profile.reach(side)))
        };
        let ends = [
            reach(0).fold(f64::INFINITY, f64::min).max(-horizon),
            reach(1).fold(f64::NEG_INFINITY, f64::max).min(horizon),
        ];
        let total = endless + members.iter().map(|member| member.weight).sum::<f64>();
        Some(Self { members, total, cutoff, scale, ends })
    }

    fn below(&mut self, value: f64) -> f64 {
        let cutoff = self.cutoff;
        let each = self.members.iter_mut().map(|own| own.weight * own.below(value, cutoff));
        each.sum::<f64>() / self.total
    }

    /// The solution on the profiles as they are known so far: the end of the domain if there is
    /// none before the horizon.
    fn solve(&mut self, p: f64, start: f64) -> f64 {
        let (scale, ends) = (self.scale, self.ends.map(|end| self.scale.to_link(end)));
        let mut near = scale.to_link(start).max(ends[0]).min(ends[1]);
        let mut known = [(near, self.below(scale.to_value(near)) - p); 2];
        let side = usize::from(known[0].1 < 0.0);
        let sign = [-1.0, 1.0][side];
        let spreads = self.members.iter().map(|member| member.profile.spread);
        let mut stride = spreads.fold(0.25, f64::min).max(1e-3);
        while sign * known[1].1 < 0.0 {
            if near == ends[side] || work::stopped() {
                let bounded = self.members.iter().any(|own| own.marks[side] == self.ends[side]);
                return if bounded { self.ends[side] } else { scale.domain[side] };
            }
            near = sign * (sign * near + stride).min(sign * ends[side]);
            known = [known[1], (near, self.below(scale.to_value(near)) - p)];
            stride *= 2.5;
        }
        let excess = |link: f64| match known.iter().find(|(at, _)| *at == link) {
            Some((_, excess)) => *excess,
            None => self.below(scale.to_value(link)) - p,
        };
        let Some(link) = root(excess, known[0].0, known[1].0, PRECISION) else { return f64::NAN };
        // The chance jumps at a fixed value, a bound or a length of zero.
        let marks = self.members.iter().flat_map(|member| member.marks);
        let mut jumps = marks.filter(|&mark| (scale.to_link(mark) - link).abs() < 4.0 * PRECISION);
        jumps.next().unwrap_or(scale.to_value(link))
    }

    /// Whether the chance below `value` is `p`; or with `jumps`, passes `p` there.
    fn solves(&mut self, p: f64, value: f64, jumps: bool) -> bool {
        let (scale, [least, most]) = (self.scale, self.ends);
        let slack = TOLERANCE * p.min(1.0 - p);
        let link = scale.to_link(value.max(least).min(most));
        let mut below = |by: f64| self.below(scale.to_value(link + by));
        let before = if value <= least { 0.0 } else { below(-f64::from(jumps) * 8.0 * PRECISION) };
        let after = match (value >= most, jumps || value <= least) {
            (true, _) => 1.0,
            (false, true) => below(8.0 * PRECISION),
            (false, false) => before,
        };
        before - slack <= p && p <= after + slack
    }
}

impl Mixture for TailArea<'_> {
    fn quantile(&mut self, p: f64) -> f64 {
        let mark = if p == 0.5 { 2 } else { usize::from(p > 0.5) };
        let own = || self.members.iter().map(|member| (member.marks[mark], member.weight));
        let first = self.members[0].marks[mark];
        let all_weight = own().map(|(_, weight)| weight).sum::<f64>() >= self.total;
        if own().all(|(value, _)| value == first) && (all_weight || first == f64::INFINITY) {
            return first;
        }
        let inside = own().filter(|&(value, _)| value > self.ends[0] && value < self.ends[1]);
        let heaviest = inside.max_by(|a, b| a.1.total_cmp(&b.1));
        let mut value = heaviest.map_or(self.members[0].profile.usual(), |(value, _)| value);
        for _ in 0..ROUNDS {
            value = self.solve(p, value);
            if value.is_nan() || work::stopped() {
                break;
            }
            // A jump in the chance may be real, or the edge of a branch that was followed too far.
            let (smooth, at) =
                (self.solves(p, value, false), value.max(self.ends[0]).min(self.ends[1]));
            let mut checked = false;
            for member in self.members.iter_mut().filter(|member| member.doubtful || !smooth) {
                member.check(at);
                checked = true;
            }
            if !checked || self.solves(p, value, true) {
                return value;
            }
        }
        f64::NAN
    }
}
