//! A column of the user's data, read in place.

/// A column, borrowed from the caller.
#[derive(Clone, Copy, Default)]
pub enum Column<'a> {
    /// Not given.
    #[default]
    Absent,
    /// The same in every row.
    Constant(f64),
    /// Numbers; NaN is missing.
    Real(&'a [f64]),
    /// Whole numbers; the least `i32` is missing.
    Integer(&'a [i32]),
}

impl Column<'_> {
    /// The value in `row`, or NaN.
    #[inline]
    pub fn get(&self, row: usize) -> f64 {
        match *self {
            Self::Real(values) => values[row],
            Self::Integer(values) if values[row] != i32::MIN => f64::from(values[row]),
            Self::Constant(value) => value,
            _ => f64::NAN,
        }
    }

    /// The least and greatest of `rows` values, and whether any is missing.
    pub fn extent(&self, rows: usize) -> ([f64; 2], bool) {
        // Separate lanes let the comparisons run side by side.
        fn over<T: Copy>(values: &[T], read: impl Fn(T) -> f64) -> ([f64; 2], bool) {
            let (mut least, mut most, mut missing) =
                ([f64::INFINITY; 8], [f64::NEG_INFINITY; 8], false);
            let (blocks, rest) = values.as_chunks::<8>();
            let mut visit = |block: &[T]| {
                for ((least, most), value) in
                    least.iter_mut().zip(&mut most).zip(block.iter().map(|&v| read(v)))
                {
                    *least = if value < *least { value } else { *least };
                    *most = if value > *most { value } else { *most };
                    missing |= value.is_nan();
                }
            };
            blocks.iter().for_each(|block| visit(block));
            visit(rest);
            (
                [
                    least.into_iter().fold(f64::INFINITY, f64::min),
                    most.into_iter().fold(f64::NEG_INFINITY, f64::max),
                ],
                missing,
            )
        }
        match *self {
            Self::Real(values) => over(&values[..rows], |value| value),
            Self::Integer(values) => {
                over(&values[..rows], |v| if v == i32::MIN { f64::NAN } else { v.into() })
            }
            _ => over(&[self.get(0)], |value| value),
        }
    }

    /// Whether it is there.
    pub fn given(&self) -> bool {
        !matches!(self, Self::Absent)
    }
}
