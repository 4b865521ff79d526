//! The walk to a limit: follow the constrained optimum outwards until the deviance crosses the
//! cut-off. Unless the fit is clearly determined, a global search at the crossing then checks
//! that no other branch lies lower; if one does, the walk goes on from there.

use super::Profile;
use super::profile::Node;
use crate::curve::Link;
use crate::numeric::root;
use crate::search::Effort;
use crate::work;

/// How often a walk may go on from another branch.
const BRANCHES: usize = 12;

/// How a walk along one branch ended.
enum End {
    /// At the cut-off.
    Crossed(Node),
    /// At the last point before the deviance jumps over the cut-off.
    Jumped(Node),
    /// At the last point before the quantity's values run out.
    Blocked(Node),
    /// As far as any walk goes.
    Open(Node),
}

/// A value known to be outside the interval.
#[derive(Clone, Copy)]
struct Beyond {
    link: f64,
    /// Whether no curve with that value was found.
    blocked: bool,
    /// How far away the fit started. A long jump may have missed the best curve.
    jump: f64,
}

impl Profile<'_> {
    /// The reported limit on `side`, where the root of the deviance is `target`.
    pub(super) fn walk(&mut self, side: usize, target: f64, start: Node) -> f64 {
        let sign = [-1.0, 1.0][side];
        // A quantity that is level at the optimum has no standard error to go by.
        let stride = if self.spread > 1e-12 { (target * self.spread).min(0.5) } else { 0.2 };
        let mut end = self.along_branch(side, target, start, stride);
        for branch in 1..=BRANCHES {
            let (last, ahead) = match &end {
                End::Crossed(node) if self.checked => (node, 0.0),
                End::Jumped(node) => (node, 1e-3 * stride),
                End::Blocked(node) => (node, 0.5 * stride),
                _ => break,
            };
            let link = sign * (sign * last.link + ahead).min(sign * self.reach(side));
            match self.survey(link, Some(last), self.effort()) {
                Some(lower) if lower.root < target - 1e-3 && branch == BRANCHES => {
                    end = self.by_leaps(side, target, lower, stride);
                }
                Some(lower) if lower.root < target - 1e-3 => {
                    end = self.along_branch(side, target, lower, 0.2 * stride);
                }
                Some(higher) if matches!(end, End::Blocked(_)) => {
                    end = self.by_search(target, last.clone(), higher.link);
                    break;
                }
                _ => break,
            }
        }
        let (limit, last) = match end {
            End::Crossed(node) | End::Jumped(node) => {
                (self.crossing(side, node.link, &node.theta), node)
            }
            End::Blocked(node) if self.meets_bound(&node.theta) => {
                (self.crossing(side, node.link, &node.theta), node)
            }
            End::Blocked(node) | End::Open(node) => (self.open_end(side, node.link), node),
        };
        if limit == self.scale.domain[side] {
            self.at_infinity[side] = self.at_infinity[side].min(last.root);
        }
        limit
    }

    /// Whether an asymptote has risen so far past the data that the fit no longer feels it.
    /// Walking on would only reach values that rounding cannot tell from infinity.
    fn has_levelled(&self, before: &Node, now: &Node) -> bool {
        self.fit.problem.model.name(self.quantity) == "Linf"
            && self.fit.problem.range(self.quantity)[1].is_infinite()
            && before.link > self.scale.centre + 0.4
            && now.link > before.link + 0.2
            && (now.root.powi(2) - before.root.powi(2)).abs() < 1e-4 * now.root.powi(2)
    }

    /// The way out by global searches alone, when every path from `inside` soon stalls.
    fn by_leaps(&mut self, side: usize, target: f64, mut inside: Node, mut stride: f64) -> End {
        let (sign, reach) = ([-1.0, 1.0][side], self.reach(side));
        while sign * inside.link < sign * reach && !work::stopped() {
            let link = sign * (sign * inside.link + stride).min(sign * reach);
            match self.survey(link, Some(&inside), self.effort()) {
                Some(node) if node.root < target => (inside, stride) = (node, 2.0 * stride),
                _ => return self.by_search(target, inside, link),
            }
        }
        End::Open(inside)
    }

    /// The crossing between `inside` and `outside` when curves exist there, but no path does.
    fn by_search(&mut self, target: f64, inside: Node, outside: f64) -> End {
        let (from, mut nearest) = (inside.link, inside.clone());
        let excess = |link: f64| {
            let found = (link != from).then(|| self.survey(link, Some(&nearest), Effort::Quick));
            let Some(node) = found.unwrap_or(Some(inside.clone())) else { return target };
            let excess = node.root - target;
            if excess < 1e-3 && excess.abs() < (nearest.root - target).abs() {
                nearest = node;
            }
            excess
        };
        root(excess, from, outside, 1e-5 * (outside - from).abs());
        if target - nearest.root < 1e-2 { End::Crossed(nearest) } else { End::Blocked(nearest) }
    }

    /// Secant steps on the root of the deviance, which widen until the cut-off is bracketed.
    fn along_branch(&mut self, side: usize, target: f64, mut inside: Node, mut stride: f64) -> End {
        let (sign, reach) = ([-1.0, 1.0][side], self.reach(side));
        let (mut behind, mut beyond) = (None::<Node>, None::<Beyond>);
        let (mut latest, mut previous) = ((inside.link, inside.root), None::<(f64, f64)>);
        // Only on the x axis, or within bounds, is the end of the attainable values reported.
        let bounded = self.fit.problem.is_bounded();
        let coarse = if self.scale.link == Link::Age || bounded { 1e-6 } else { 2e-3 };
        let near_enough = 1e-6 + 0.5 * self.fit.problem.likelihood.resolution().sqrt();
        for round in 0..120 {
            if sign * inside.link >= sign * reach - 1e-9 || work::stopped() {
                return End::Open(inside);
            }
            let secant = previous.map(|(link, root)| {
                latest.0 + (target - latest.1) * (latest.0 - link) / (latest.1 - root)
            });
            let ahead = secant.map(|link| sign * (link - inside.link)).filter(|&ahead| ahead > 0.0);
            let width = beyond.map_or(f64::INFINITY, |beyond| sign * (beyond.link - inside.link));
            let blocked = beyond.is_some_and(|beyond| beyond.blocked);
            let finest = if blocked { coarse * self.spread.clamp(1e-3, 1.0) } else { 1e-11 };
            let closed = width < finest.max(1e-13) * (1.0 + inside.link.abs());
            let step = match beyond {
                None => ahead.unwrap_or(stride).min(stride).min(sign * (reach - inside.link)),
                Some(beyond) if closed || beyond.jump > 30.0 * width => width,
                Some(_) => {
                    ahead.filter(|&ahead| ahead < width && round % 6 != 5).unwrap_or(0.4 * width)
                }
            };
            let link = inside.link + sign * step;
            let node = self.follow(link, &inside, behind.as_ref());
            if let Some(node) = &node {
                (previous, latest) = (Some(latest), (link, node.root));
            }
            match node {
                Some(node) if (node.root - target).abs() < near_enough => {
                    return End::Crossed(node);
                }
                Some(node) if node.root < target && self.has_levelled(&inside, &node) => {
                    return End::Open(node);
                }
                Some(node) if node.root < target => {
                    beyond = beyond.filter(|_| step < width);
                    behind = Some(std::mem::replace(&mut inside, node));
                    stride = 3.0 * step;
                }
                Some(_) if closed && !blocked => return End::Jumped(inside),
                None if closed => return End::Blocked(inside),
                _ => beyond = Some(Beyond { link, blocked: node.is_none(), jump: step }),
            }
        }
        // A walk that only creeps is on the brink of values that cannot be computed.
        if beyond.is_some_and(|beyond| !beyond.blocked) || inside.root > 0.98 * target {
            End::Jumped(inside)
        } else {
            End::Blocked(inside)
        }
    }
}
