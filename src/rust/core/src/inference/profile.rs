//! The profile likelihood of any quantity: the best fit with that quantity fixed.

use crate::curve::{Link, Scale};
use crate::likelihood::Quantity;
use crate::search::{Constraint, Effort, Fit, LN_LARGEST, Optimum, Precision};
use crate::search::{Problem, finish, minimise, search, settle};

/// A point on the profile.
#[derive(Clone)]
pub(super) struct Node {
    pub(super) link: f64,
    /// The square root of the deviance, which is nearly linear in `link`.
    pub(super) root: f64,
    pub(super) theta: Vec<f64>,
}

/// The profile of one quantity, which remembers the points that it has found.
pub struct Profile<'a> {
    pub(super) fit: &'a Fit<'a>,
    pub(super) quantity: Quantity,
    pub(super) scale: Scale,
    /// The misfit that deviances are measured from.
    pub(super) least: f64,
    /// The quantity at the optimum, and its standard error, on the link scale.
    pub(super) centre: f64,
    pub(super) spread: f64,
    pub(super) checked: bool,
    /// Whether the walks of the coordinates are among the nodes.
    pub(super) scouted: bool,
    pub(super) nodes: Vec<Node>,
    /// The lowest root seen at each end of the domain, or where a walk towards it levelled off.
    pub(super) at_infinity: [f64; 2],
}

impl<'a> Profile<'a> {
    /// The profile of `quantity`.
    pub fn new(fit: &'a Fit<'a>, quantity: Quantity) -> Self {
        Self::above(fit, quantity, fit.best().misfit)
    }

    /// The same, with deviances measured from the misfit `least` of a wider problem.
    pub fn above(fit: &'a Fit<'a>, quantity: Quantity, least: f64) -> Self {
        let (model, theta) = (&fit.problem.model, &fit.best().theta);
        let link = fit.problem.link(quantity, theta);
        let spread = fit.covariance().variance(&link.slope).sqrt();
        let (scale, centre) = (model.scale(quantity), link.value);
        let checked = !fit.is_clear();
        let mut profile = Self {
            fit,
            quantity,
            scale,
            least,
            centre,
            spread,
            checked,
            scouted: false,
            nodes: Vec::new(),
            at_infinity: [f64::INFINITY; 2],
        };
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

    pub(super) fn keep(&mut self, optimum: Optimum) -> Node {
        self.keep_at((2.0 * (optimum.misfit - self.least)).max(0.0).sqrt(), optimum.theta)
    }

    pub(super) fn keep_at(&mut self, root: f64, theta: Vec<f64>) -> Node {
        let link = self.fit.problem.link(self.quantity, &theta).value;
        let node = Node { link, root, theta };
        if link.is_finite() {
            self.nodes.push(node.clone());
        } else if link.is_infinite() {
            let lowest = &mut self.at_infinity[usize::from(link > 0.0)];
            *lowest = lowest.min(root);
        }
        node
    }

    fn fixed_at(&self, link: f64) -> Problem<'a> {
        self.fit.problem.with(Constraint::fixing(self.quantity, link))
    }

    /// The local optimum at `link`, from `near` and its line back to `behind`.
    pub(super) fn follow(&mut self, link: f64, near: &Node, behind: Option<&Node>) -> Option<Node> {
        let problem = self.fixed_at(link);
        let ahead = behind.filter(|behind| behind.link != near.link).map(|behind| {
            let reach = ((link - near.link) / (near.link - behind.link)).clamp(-1.0, 4.0);
            near.theta
                .iter()
                .zip(&behind.theta)
                .map(|(n, b)| n + reach * (n - b))
                .collect::<Vec<f64>>()
        });
        if self.fit.is_clear() {
            let found = ahead.as_ref().and_then(|ahead| finish(&problem, ahead));
            return Some(Node {
                link,
                ..self.keep(found.or_else(|| finish(&problem, &near.theta))?)
            });
        }
        let begin =
            |start: &Vec<f64>| minimise(&problem, start, Precision { steps: 0, ..Precision::FINE });
        let starts = [Some(&near.theta), ahead.as_ref()];
        let start = starts.into_iter().flatten().filter_map(begin).min_by(Optimum::order)?;
        Some(Node { link, ..self.keep(finish(&problem, &start.theta)?) })
    }

    /// The global optimum at `link`.
    pub(super) fn survey(
        &mut self,
        link: f64,
        near: Option<&Node>,
        effort: Effort,
    ) -> Option<Node> {
        let basins = self.fit.basins.iter().map(|basin| basin.theta.clone());
        let mut hints: Vec<Vec<f64>> = basins.chain(near.map(|node| node.theta.clone())).collect();
        let problem = self.fixed_at(link);
        let variants = |last: &Vec<f64>| problem.likelihood.variants(last, &problem.coordinates);
        hints.extend(hints.last().map_or(Vec::new(), variants));
        let mut best = search(&problem, &hints, effort).into_iter().next()?;
        if self.checked {
            best = settle(&problem, best);
        }
        Some(Node { link, ..self.keep(best) })
    }

    pub(super) fn effort(&self) -> Effort {
        if self.checked { Effort::Full } else { Effort::Quick }
    }

    /// The furthest that the walk goes on a side, on the link scale.
    pub fn reach(&self, side: usize) -> f64 {
        let sign = [-1.0, 1.0][side];
        let natural = match self.scale.link {
            Link::Phase => self.centre + 0.5 * sign,
            Link::Bounded => 0.5 * sign,
            Link::Linear | Link::Age => 30.0 * sign,
            Link::Spread | Link::Offset => 40.0 * sign,
            Link::Effect => (self.centre.abs() + 25.0) * sign,
            Link::Log | Link::SignedLog | Link::Logit => LN_LARGEST * sign,
        };
        sign * (sign * natural).min(sign * self.fit.problem.range(self.quantity)[side])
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

    /// A value that the quantity might have in any data of this extent.
    pub(super) fn usual(&self) -> f64 {
        self.scale.to_value(if self.scale.link == Link::Log { self.scale.centre } else { 0.0 })
    }

    /// The least deviance known of any curve on which the quantity is at or beyond `link`, going
    /// away from the estimate.
    pub(super) fn least_beyond(&self, side: usize, link: f64) -> f64 {
        let sign = [-1.0, 1.0][side];
        let further = self.nodes.iter().filter(|node| sign * (node.link - link) >= 0.0);
        further.map(|node| node.root).fold(self.at_infinity[side], f64::min).powi(2)
    }
}
