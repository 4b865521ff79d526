//! The profile likelihood of any quantity: the best fit with that quantity fixed.
//!
//! A limit is found by following the constrained optimum outwards from the estimate. Unless the
//! profile is close to quadratic, a global search at the limit then checks that no other branch
//! lies lower; if one does, the walk goes on from there.

use crate::curve::{Link, Scale};
use crate::fit::{Constraint, Covariance, Effort, Fit, LN_LARGEST, Limits, Optimum, Precision};
use crate::fit::{Problem, Quantity, finish, minimise, search};
use crate::work;

/// A point on the profile.
#[derive(Clone)]
struct Node {
    link: f64,
    /// The square root of the deviance, which is nearly linear in `link`.
    root: f64,
    theta: Vec<f64>,
}

/// A value known to be outside the interval.
#[derive(Clone, Copy)]
struct Beyond {
    link: f64,
    /// Infinite if no curve with that value was found.
    root: f64,
    /// How far away the fit started. A long jump may have missed the best curve.
    jump: f64,
}

/// The profile of one quantity, which remembers the points that it has found.
pub struct Profile<'a> {
    fit: &'a Fit<'a>,
    quantity: Quantity,
    scale: Scale,
    /// The misfit that deviances are measured from.
    least: f64,
    /// The quantity at the optimum, and its standard error, on the link scale.
    centre: f64,
    spread: f64,
    checked: bool,
    nodes: Vec<Node>,
}

impl<'a> Profile<'a> {
    /// The profile of `quantity`.
    pub fn new(fit: &'a Fit<'a>, quantity: Quantity) -> Self {
        Self::above(fit, quantity, fit.best().misfit)
    }

    /// The same, with deviances measured from the misfit `least` of a wider problem.
    pub fn above(fit: &'a Fit<'a>, quantity: Quantity, least: f64) -> Self {
        let (model, theta) = (&fit.problem.model, &fit.best().theta);
        let link = model.link(quantity, theta);
        let spread = Covariance::expected(&fit.problem, theta).variance(&link.slope).sqrt();
        let (scale, centre) = (model.scale(quantity), link.value);
        let mut profile =
            Self { fit, quantity, scale, least, centre, spread, checked: true, nodes: Vec::new() };
        fit.basins.iter().for_each(|basin| drop(profile.keep(basin.clone())));
        profile
    }

    /// Without the global check at each limit, for callers that need many limits at once.
    pub fn hasty(self) -> Self {
        Self { checked: false, ..self }
    }

    /// The quantity's scale.
    pub fn scale(&self) -> Scale {
        self.scale
    }

    /// The quantity at the optimum, on the link scale.
    pub fn centre(&self) -> f64 {
        self.centre
    }

    fn keep(&mut self, optimum: Optimum) -> Node {
        let link = self.fit.problem.model.link(self.quantity, &optimum.theta).value;
        let root = (2.0 * (optimum.misfit - self.least)).max(0.0).sqrt();
        let node = Node { link, root, theta: optimum.theta };
        if link.is_finite() {
            self.nodes.push(node.clone());
        }
        node
    }

    fn fixed_at(&self, link: f64) -> Problem<'a> {
        self.fit.problem.with(Constraint::fixing(self.quantity, link))
    }

    /// The local optimum at `link`, from `near` and its line back to `behind`.
    fn follow(&mut self, link: f64, near: &Node, behind: Option<&Node>) -> Option<Node> {
        let problem = self.fixed_at(link);
        let ahead = behind.filter(|behind| behind.link != near.link).map(|behind| {
            let reach = ((link - near.link) / (near.link - behind.link)).clamp(-1.0, 4.0);
            near.theta.iter().zip(&behind.theta).map(|(n, b)| n + reach * (n - b)).collect()
        });
        let begin =
            |start: &Vec<f64>| minimise(&problem, start, Precision { steps: 0, ..Precision::FINE });
        let starts = [Some(&near.theta), ahead.as_ref()];
        let start = starts
            .into_iter()
            .flatten()
            .filter_map(begin)
            .min_by(|a, b| a.misfit.total_cmp(&b.misfit))?;
        Some(Node { link, ..self.keep(finish(&problem, &start.theta)?) })
    }

    /// The global optimum at `link`.
    fn survey(&mut self, link: f64, near: Option<&Node>, effort: Effort) -> Option<Node> {
        let basins = self.fit.basins.iter().map(|basin| basin.theta.clone());
        let hints: Vec<Vec<f64>> = basins.chain(near.map(|node| node.theta.clone())).collect();
        let problem = self.fixed_at(link);
        let mut best = search(&problem, self.fit.pilot, &hints, effort).into_iter().next()?;
        if self.checked {
            best = crate::fit::settle(&problem, best);
        }
        Some(Node { link, ..self.keep(best) })
    }

    fn effort(&self) -> Effort {
        if self.checked { Effort::Full } else { Effort::Quick }
    }

    /// The furthest that the walk goes on a side, on the link scale.
    pub fn reach(&self, side: usize) -> f64 {
        let sign = [-1.0, 1.0][side];
        let natural = match self.scale.link {
            Link::Phase => self.centre + 0.5 * sign,
            Link::Bounded => 0.5 * sign,
            Link::Linear | Link::Age => 30.0 * sign,
            Link::Log | Link::SignedLog => LN_LARGEST * sign,
        };
        sign * (sign * natural).min(sign * self.fit.problem.range(self.quantity)[side])
    }

    /// What to report when the deviance stays under the cut-off as far as `link`.
    fn open_end(&self, side: usize, link: f64) -> f64 {
        let bound = self.fit.problem.range(self.quantity)[side];
        let error_term = matches!(self.quantity, Quantity::Extra);
        let own_edge = error_term
            && self.fit.problem.coordinates.last().is_some_and(|c| c.edges[side].is_some());
        if bound.abs() != LN_LARGEST && (link - bound).abs() < 1e-8 && !own_edge {
            return self.scale.to_value(bound);
        }
        match self.scale.link {
            Link::Age if link.abs() < 2.5 => self.scale.to_value(link),
            Link::Phase => self.scale.to_value(self.reach(side)),
            _ => self.scale.domain[side],
        }
    }

    /// What to report when the deviance reaches the cut-off at `link`, on the curve `theta`. If
    /// that curve is a limiting shape in which the quantity diverges, it is only the end of the
    /// search that holds the quantity back, and the side is open.
    fn crossing(&self, side: usize, link: f64, theta: &[f64]) -> f64 {
        let (problem, scale) = (&self.fit.problem, self.scale);
        let limits = Limits::of(problem, theta);
        let outward = [-1.0, 1.0][side];
        let far = match scale.link {
            Link::Log => outward * (link - scale.centre) > 8.0 * scale.spread.max(1.5),
            Link::Linear | Link::Age => outward * link > 8.0,
            _ => false,
        };
        let declared = limits.declared(problem.model.name(self.quantity)) == Some(scale.domain[side]);
        if declared || (far && !limits.edges.is_empty()) {
            return self.open_end(side, self.reach(side));
        }
        scale.to_value(link)
    }

    /// When the quantity does not exist at the optimum, looks for good curves where it does.
    fn probe(&mut self) {
        let offsets: &[f64] = match self.scale.link {
            Link::Log => &[0.0, 0.3, 1.0, 3.0, 8.0, -1.0, -3.0, -7.0],
            _ => &[-0.02, -0.15, -0.6, -2.0, -6.0, 0.5, 1.0, 2.0],
        };
        let origin = if self.scale.link == Link::Log { self.scale.centre } else { 0.0 };
        for offset in offsets {
            let link = (origin + offset).max(self.reach(0)).min(self.reach(1));
            self.survey(link, None, Effort::Quick);
        }
    }

    /// Whether a curve on which the quantity jumps to infinity is under the cut-off.
    fn jumps_to_infinity(&self, target: f64) -> bool {
        let (problem, Quantity::Term(index)) = (&self.fit.problem, self.quantity) else {
            return false;
        };
        let region = problem.model.curve.info().terms[index].infinite_where;
        region.and_then(|(name, range)| {
            let quantity = problem.model.term(name)?;
            let range = range.map(|end| problem.model.scale(quantity).to_link(end));
            let there = problem.with(Constraint { quantity, range });
            let best =
                search(&there, self.fit.pilot, &[self.fit.best().theta.clone()], Effort::Quick)
                    .into_iter()
                    .next()?;
            let infinite = problem.model.link(self.quantity, &best.theta).value == f64::INFINITY;
            Some(infinite && 2.0 * (best.misfit - self.least) < target * target)
        }) == Some(true)
    }

    /// The lower (`side` 0) or upper (1) limit at which the deviance is `critical`, as reported.
    pub fn limit(&mut self, side: usize, critical: f64) -> f64 {
        let (sign, target) = ([-1.0, 1.0][side], critical.sqrt());
        let (problem, theta) = (&self.fit.problem, &self.fit.best().theta);
        let (estimate, _) = Limits::of(problem, theta).report(problem, theta, self.quantity);
        if problem.fixes(self.quantity) || estimate == self.scale.domain[side] {
            return estimate;
        }
        if side == 1 && self.jumps_to_infinity(target) {
            return f64::INFINITY;
        }
        let within = |node: &&Node| node.root < target;
        if !self.nodes.iter().any(|node| within(&node) && node.link.abs() < LN_LARGEST) {
            self.probe();
        }
        let outermost =
            self.nodes.iter().filter(within).filter(|node| sign * node.link > -LN_LARGEST - 1.0);
        let Some(start) = outermost.max_by(|a, b| (sign * a.link).total_cmp(&(sign * b.link)))
        else {
            return self.limit_from_afar(side, target, estimate);
        };
        // A time of year is reported within the year, and its limits around it.
        let turns = if self.scale.link == Link::Phase { estimate - self.centre } else { 0.0 };
        self.walk(side, target, start.clone()) + if turns.is_finite() { turns } else { 0.0 }
    }

    /// The limit when no finite value is known to be inside: the estimate is infinite or absent.
    fn limit_from_afar(&mut self, side: usize, target: f64, estimate: f64) -> f64 {
        if estimate.is_nan() {
            return self.scale.domain[side];
        }
        let far = self.reach(1 - side);
        let best = Node { link: self.centre, root: 0.0, theta: self.fit.best().theta.clone() };
        match self.survey(far, Some(&best), self.effort()) {
            Some(node) if node.root < target => self.walk(side, target, node),
            _ => estimate,
        }
    }

    fn walk(&mut self, side: usize, target: f64, start: Node) -> f64 {
        let (sign, reach) = ([-1.0, 1.0][side], self.reach(side));
        let usual = (target * self.spread).clamp(1e-12, 0.5);
        let mut stride = if usual.is_nan() { 0.5 } else { usual };
        let (mut inside, mut behind, mut beyond) = (start, None::<Node>, None::<Beyond>);
        let mut latest = (inside.link, inside.root);
        let mut previous = None::<(f64, f64)>;
        for round in 0..300 {
            if sign * inside.link >= sign * reach - 1e-9 || work::stopped() {
                break;
            }
            let secant = previous.map(|(link, root)| {
                latest.0 + (target - latest.1) * (latest.0 - link) / (latest.1 - root)
            });
            let ahead = secant.map(|link| sign * (link - inside.link)).filter(|&ahead| ahead > 0.0);
            let width = beyond.map_or(f64::INFINITY, |beyond| sign * (beyond.link - inside.link));
            let blocked = beyond.is_some_and(|beyond| beyond.root.is_infinite());
            let closed = width < (1.0 + inside.link.abs()) * if blocked { 1e-7 } else { 1e-12 };
            let step = match beyond {
                None => ahead.unwrap_or(stride).min(stride).min(sign * (reach - inside.link)),
                Some(beyond) if closed || beyond.jump > 30.0 * width => width,
                Some(_) => ahead
                    .filter(|&a| a < width && round % 6 != 5)
                    .unwrap_or(width * if blocked { 0.3 } else { 0.5 }),
            };
            let link = inside.link + sign * step;
            let mut node = self.follow(link, &inside, behind.as_ref());
            let arrived =
                |node: &Option<Node>| node.as_ref().is_some_and(|n| (n.root - target).abs() < 1e-6);
            let outside = node.as_ref().is_none_or(|node| node.root > target);
            if (arrived(&node) && self.needs_check(link, target)) || (closed && outside) {
                // Across a jump in the profile, look a little further than the jump itself.
                let at = if closed {
                    link + sign * (1e-4 * usual).min(sign * (reach - link))
                } else {
                    link
                };
                match self.survey(at, Some(node.as_ref().unwrap_or(&inside)), self.effort()) {
                    Some(lower) if lower.root < target - 1e-4 => {
                        (latest, previous, stride) =
                            ((at, lower.root), None, usual.max(0.01 * stride));
                        (inside, behind, beyond) = (lower, None, None);
                        continue;
                    }
                    _ if closed && blocked && node.is_none() => break,
                    _ => return self.crossing(side, link, &node.unwrap_or(inside).theta),
                }
            }
            if arrived(&node) { return self.crossing(side, link, &node.unwrap_or(inside).theta); }
            let root = node.as_ref().map_or(f64::INFINITY, |node| node.root);
            if root.is_finite() {
                (previous, latest) = (Some(latest), (link, root));
            }
            match node.take().filter(|node| node.root < target) {
                Some(node) => {
                    beyond = beyond.filter(|_| step < width);
                    behind = Some(std::mem::replace(&mut inside, node));
                    stride = 3.0 * step;
                }
                None => beyond = Some(Beyond { link, root, jump: step }),
            }
        }
        match beyond {
            Some(beyond) if beyond.root.is_finite() => self.crossing(side, beyond.link, &inside.theta),
            _ => self.open_end(side, inside.link),
        }
    }

    fn needs_check(&self, link: f64, target: f64) -> bool {
        let problem = &self.fit.problem;
        let simple = problem.model.curve.info().nested.is_empty()
            && !problem.coordinates.iter().any(|coordinate| coordinate.kinked);
        let quadratic = ((link - self.centre).abs() / (target * self.spread) - 1.0).abs() < 0.15;
        self.checked && !(simple && quadratic && self.fit.basins.len() == 1)
    }

    /// The deviance with the quantity fixed at `link`, and the best curve there; `None` if no
    /// curve has that value.
    pub fn at(&mut self, link: f64) -> Option<(f64, Vec<f64>)> {
        let nearest = |sign: f64| {
            let on_side = self.nodes.iter().filter(|node| sign * (node.link - link) >= 0.0);
            on_side
                .min_by(|a, b| {
                    (sign * a.link).total_cmp(&(sign * b.link)).then(a.root.total_cmp(&b.root))
                })
                .cloned()
        };
        let neighbours = [nearest(-1.0), nearest(1.0)];
        let mut found: Vec<Node> =
            neighbours.iter().flatten().filter_map(|near| self.follow(link, near, None)).collect();
        if found.is_empty() || self.checked {
            let near = found.first().cloned();
            found.extend(self.survey(link, near.as_ref(), Effort::Quick));
        }
        let best = found.into_iter().min_by(|a, b| a.root.total_cmp(&b.root))?;
        Some((best.root * best.root, best.theta))
    }

    /// The deviance at the furthest point found on a side.
    pub fn plateau(&self, side: usize) -> f64 {
        let outward = |node: &&Node| [-1.0, 1.0][side] * node.link;
        let furthest = self.nodes.iter().max_by(|a, b| outward(a).total_cmp(&outward(b)));
        furthest.map_or(0.0, |node| node.root * node.root)
    }
}
