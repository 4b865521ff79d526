//! Parts of collapsed data, and stand-ins for them that make a search cheaper.

use super::{Class, Classes};
use crate::curve::Point;
use rustc_hash::FxHashMap;

impl Classes {
    /// The classes at `picks`. Their likelihood keeps the constant of the whole.
    pub fn subset(&self, picks: &[usize]) -> Self {
        Self {
            points: picks.iter().map(|&i| self.points[i]).collect(),
            cells: picks.iter().filter_map(|&i| self.cells.get(i).copied()).collect(),
            classes: picks.iter().map(|&i| self.classes[i]).collect(),
            count: picks.iter().map(|&i| self.classes[i].count).sum(),
            ..*self
        }
    }

    /// The classes of one cell.
    pub fn in_cell(&self, cell: u32) -> Self {
        let picks: Vec<usize> = (0..self.cells.len()).filter(|&i| self.cells[i] == cell).collect();
        Self { cells: Vec::new(), constant: 0.0, ..self.subset(&picks) }
    }

    /// Whether the item at `index` is among a `share` of all. Steps of the golden ratio spread
    /// those without keeping time with any layout.
    pub fn is_picked(index: usize, share: f64) -> bool {
        (index as f64 * 0.618_033_988_749_895).fract() < share
    }

    /// About `wanted` of the classes, if there are twice as many.
    pub fn scattered(&self, wanted: usize) -> Option<Self> {
        let share = wanted as f64 / self.classes.len() as f64;
        let picked = |index: &usize| Self::is_picked(*index, share);
        (share < 0.5)
            .then(|| self.subset(&(0..self.classes.len()).filter(picked).collect::<Vec<_>>()))
    }

    /// A stand-in for the rough stages of a search when there are more than `most` classes:
    /// neighbours are merged, more finely at the two ends, where the curve is least constrained.
    pub fn thinned(&self, most: usize) -> Option<Self> {
        let total = self.classes.len();
        if total <= most {
            return None;
        }
        let (first, last) = (self.points[0].x, self.points[total - 1].x);
        let mut bins: FxHashMap<[u64; 3], Vec<usize>> = FxHashMap::default();
        for (index, (point, class)) in self.points.iter().zip(&self.classes).enumerate() {
            let rank = (1.0 - 2.0 * index as f64 / total as f64).acos() / std::f64::consts::PI;
            let place = rank + (point.x - first) / (last - first);
            let key = [(0.5 * most as f64 * place).floor(), class.limits[0], class.limits[1]];
            bins.entry(key.map(f64::to_bits)).or_default().push(index);
        }
        let mut merged: Vec<(f64, Class)> = bins.values().map(|bin| self.merge(bin)).collect();
        merged.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (points, classes) =
            merged.into_iter().map(|(x, class)| (Point::from(x), class)).unzip();
        Some(Self { points, classes, cells: Vec::new(), ..*self })
    }

    fn merge(&self, members: &[usize]) -> (f64, Class) {
        let sum = |part: &dyn Fn(f64, &Class) -> f64| -> f64 {
            members.iter().map(|&i| part(self.points[i].x, &self.classes[i])).sum()
        };
        let weight = sum(&|_, class| class.weight);
        let mean = sum(&|_, class| class.weight * class.mean) / weight;
        let squares = sum(&|_, class| class.squares + class.weight * (class.mean - mean).powi(2));
        let count = sum(&|_, class| class.count);
        let x = sum(&|x, class| class.weight * x) / weight;
        (x, Class { count, weight, mean, squares, ..self.classes[members[0]] })
    }
}
