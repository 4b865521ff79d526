//! Rings lost to a spine's core: which ring is a fish's first visible one?
//!
//! Where the rings lie, how large the core is and how common each age is are fitted together by
//! expectation-maximisation, and give each fish a probability of each loss. Inside this module,
//! rings are counted from 0, and a table with a value for each fish and loss is a flat vector
//! that holds each fish's losses together.

mod cavity;
mod losses;
mod model;
mod moments;
mod pattern;
mod sample;

pub use losses::{FirstRing, Losses, Weighed, weigh};
pub use sample::{Mark, Spine};
