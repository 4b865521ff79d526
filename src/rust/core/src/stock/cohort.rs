//! Jones' (1981) recursion, from the largest fish back to the smallest.

/// Von Bertalanffy growth. Only the time between lengths matters, so there is no `t0`.
#[derive(Clone, Copy)]
pub struct Growth {
    /// `Linf`.
    pub asymptote: f64,
    /// `K`.
    pub rate: f64,
}

impl Growth {
    /// The time to grow from one length to another: infinite at or past the asymptote.
    pub fn time(self, from: f64, to: f64) -> f64 {
        if to >= self.asymptote {
            return f64::INFINITY;
        }
        ((to - from) / (self.asymptote - to)).ln_1p() / self.rate
    }

    /// The mean length of the fish above `length` under total mortality `z` (Beverton and Holt).
    fn mean_above(self, length: f64, z: f64) -> f64 {
        length + (self.asymptote - length) * self.rate / (z + self.rate)
    }
}

/// A length class of the catch.
#[derive(Clone, Copy)]
pub struct Class {
    /// The lower limit.
    pub lower: f64,
    /// The upper limit, infinite for an open class.
    pub upper: f64,
    /// The catch in numbers.
    pub catch: f64,
    /// Natural mortality.
    pub natural: f64,
    /// The mean weight of a fish.
    pub weight: f64,
}

/// A class, with the stock that the analysis finds in it.
#[derive(Clone, Copy)]
pub struct Stage {
    /// The class.
    pub class: Class,
    /// The number that reach its lower limit in a year.
    pub entering: f64,
    /// The mean number in it at any moment.
    pub standing: f64,
    /// The relative error of the catch that comes of taking it all at the middle of the class.
    pub error: f64,
    growth: Growth,
    /// The rate at which numbers fall to those of the next class: `Z`, but for `error`.
    decay: f64,
}

/// A part of a class's standing stock.
#[derive(Clone, Copy)]
pub struct Share {
    /// By number.
    pub number: f64,
    /// By weight.
    pub weight: f64,
}

impl Stage {
    /// The class in which all the remaining fish die, `exploitation` of them by fishing.
    fn last(class: Class, growth: Growth, exploitation: f64) -> Self {
        let (entering, decay) = (class.catch / exploitation, class.natural / (1.0 - exploitation));
        Self { class, entering, standing: entering / decay, error: 0.0, growth, decay }
    }

    /// `N1 = (N2 H + C) H`, arranged so that a narrow class loses no digits to `N1 - N2`.
    fn before(class: Class, growth: Growth, leaving: f64) -> Self {
        let time = growth.time(class.lower, class.upper);
        let loss = class.natural * time;
        let natural_deaths = leaving * loss.exp_m1() + class.catch * (0.5 * loss).exp_m1();
        let deaths = natural_deaths + class.catch;
        let fishing = (class.catch * (-0.5 * loss).exp() / leaving).ln_1p();
        // Baranov's equation gives the catch that the same fall in numbers implies.
        let exact = deaths * fishing / (fishing + loss);
        Self {
            class,
            entering: leaving + deaths,
            standing: natural_deaths / class.natural,
            error: if class.catch > 0.0 { exact / class.catch - 1.0 } else { 0.0 },
            growth,
            decay: (fishing + loss) / time,
        }
    }

    /// Fishing mortality.
    pub fn fishing(&self) -> f64 {
        self.class.catch / self.standing
    }

    /// The midpoint, or in an open class the mean length that its mortality implies.
    pub fn mean_length(&self) -> f64 {
        self.mean_from(self.class.lower)
    }

    fn mean_from(&self, length: f64) -> f64 {
        if self.class.upper.is_finite() {
            0.5 * (length + self.class.upper)
        } else {
            self.growth.mean_above(length, self.decay)
        }
    }

    fn hazard(&self, length: f64) -> f64 {
        self.decay * self.growth.time(self.class.lower, length)
    }

    /// The part of the class at or above `length`. Within it fish grow and die at its own rates,
    /// and weigh as the cube of their length.
    pub fn above(&self, length: f64) -> Share {
        let Class { lower, upper, .. } = self.class;
        if length <= lower {
            return Share { number: 1.0, weight: 1.0 };
        }
        if length >= upper.min(self.growth.asymptote) {
            return Share { number: 0.0, weight: 0.0 };
        }
        let below = (-self.hazard(length)).exp_m1() / (-self.hazard(upper)).exp_m1();
        let lighter = (0.5 * (lower + length) / self.mean_from(length)).powi(3);
        let number = 1.0 - below;
        Share { number, weight: number / (number + below * lighter) }
    }
}

/// The analysis of one catch.
pub struct Cohort {
    /// From the smallest class up.
    pub stages: Vec<Stage>,
}

impl Cohort {
    /// `classes` adjoin, in order, and the last has a catch; `exploitation` is its `F/Z`. The first
    /// class to reach the asymptote takes in those above it. `None` if every class lies above it.
    pub fn new(classes: &[Class], growth: Growth, exploitation: f64) -> Option<Self> {
        let end = classes.len().checked_sub(1)?;
        let last = classes.iter().position(|class| class.upper >= growth.asymptote).unwrap_or(end);
        if classes[last].lower >= growth.asymptote {
            return None;
        }
        let mut next = Stage::last(pool(&classes[last..])?, growth, exploitation);
        let mut stages = Vec::with_capacity(last + 1);
        stages.push(next);
        for &class in classes[..last].iter().rev() {
            next = Stage::before(class, growth, next.entering);
            stages.push(next);
        }
        stages.reverse();
        Some(Self { stages })
    }

    /// The number that reach `length` in a year. Below the first class there is no fishing.
    pub fn reaching(&self, length: f64) -> f64 {
        match self.stages.iter().rfind(|stage| stage.class.lower <= length) {
            Some(stage) => stage.entering * (-stage.hazard(length)).exp(),
            None => {
                self.stages.first().map_or(f64::NAN, |Stage { class, growth, entering, .. }| {
                    entering * (class.natural * growth.time(length, class.lower)).exp()
                })
            }
        }
    }
}

fn pool(classes: &[Class]) -> Option<Class> {
    let catch: f64 = classes.iter().map(|class| class.catch).sum();
    let mean = |of: fn(&Class) -> f64| classes.iter().map(|c| c.catch / catch * of(c)).sum();
    Some(Class {
        lower: classes.first()?.lower,
        upper: classes.last()?.upper,
        catch,
        natural: mean(|class| class.natural),
        weight: mean(|class| class.weight),
    })
}
