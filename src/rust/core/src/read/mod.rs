//! From the bytes of a file to its cells. What the cells mean is decided in R.

mod cells;
mod encoding;
mod kinds;
mod numbers;
mod quotes;
pub mod xls;

pub use cells::{Column, Dialect, Rows, split};
pub use encoding::{guess_encoding, tidy};
pub use kinds::{Counts, count_kinds};
pub use numbers::{Mark, plain_number};
