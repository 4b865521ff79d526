//! Tags that cannot give a curve, and optima that are no answer.

use super::Method;
use super::parameters::{MOST_NU, Own, Parameters};
use super::returns::Returns;
use crate::likelihood::Objection;
use crate::numeric::sorted;

/// The share of fish with exactly no change in length that can capture a fit.
const MANY_UNCHANGED: f64 = 1.0 / 3.0;

impl Returns<'_> {
    /// Why these fish cannot give `free` parameters and sigma, of which `in_curve` are the curve's.
    pub(super) fn lack(&self, in_curve: usize, free: usize) -> Option<String> {
        let at_large = || self.tags.iter().filter(|one| one.liberty > 0.0);
        let (count, needed) =
            (at_large().count(), (free + 2 - 2 * usize::from(self.kind.aged)).max(1));
        if count < needed {
            return Some(format!(
                "this method needs {needed} fish with some time at liberty, and the data have {count}"
            ));
        }
        if self.kind.aged && self.aged.len() < 3 {
            return Some(format!(
                "a joint fit needs 3 aged fish, and the data have {}",
                self.aged.len()
            ));
        }
        let varies = |values: Vec<f64>, by: f64| values[values.len() - 1] > values[0] * (1.0 + by);
        let times_vary = varies(sorted(self.tags.iter().map(|one| one.liberty)), 0.05);
        let lengths_vary = varies(sorted(at_large().map(|one| one.x)), 0.0);
        let lack = match self.kind.extras {
            _ if in_curve >= 2 && !(times_vary || lengths_vary) => {
                "these fish had one length at release and one time at liberty, which give one increment"
            }
            [_, _, true] if !times_vary => {
                "with one time at liberty for all fish, a measuring bias cannot be told from growth"
            }
            [_, true, _] if self.range[0] >= self.range[1] => {
                "every fish has the same increment, so none can be an outlier"
            }
            [true, ..]
                if at_large().all(|one| (one.liberty - one.liberty.round()).abs() < 0.04) =>
            {
                "fish at liberty for whole years show nothing of the seasons"
            }
            _ => return None,
        };
        Some(lack.into())
    }

    /// As sigma falls, each fish whose length was recorded as unchanged adds without limit to the
    /// likelihood. If there are many, the optimum describes them and not growth.
    pub(super) fn degeneracy(&self, theta: &[f64]) -> Option<Objection> {
        let (at, Self { model, tags, kind, .. }) =
            (Parameters::<f64>::new(self.kind, &self.model, theta), self);
        let floor = Own::Sigma.scale(kind.method, &model.frame).domain[0];
        let unchanged = tags.iter().filter(|one| one.x == one.y).count();
        let is_many = unchanged as f64 > MANY_UNCHANGED * tags.len() as f64;
        let (floored, erratic) =
            (at.get(Own::Sigma).sqrt() < 1.001 * floor, at.get(Own::Nu).sqrt() > 0.999 * MOST_NU);
        let other = if kind.method == Method::Fabens { "" } else { ", or use Fabens' method" };
        let note = match (is_many, floored || erratic) {
            (true, true) => format!(
                "No estimate: {unchanged} of the {} fish have exactly the same length at release and \
                 at recapture, and the best fit describes those fish instead of growth. Check that \
                 they were measured again. If they were, fix sigma at the known error of a \
                 measurement{other}.",
                tags.len()
            ),
            (false, _) if erratic => "No estimate: the best fit has growth that varies by five times \
                                      its mean, which describes no curve. Look for mistyped lengths, \
                                      and check that the fish had time to grow."
                .into(),
            _ => return None,
        };
        Some(Objection::Degenerate(note))
    }
}
