//! Counting the kinds of cell in each row, which in R would copy a large file many times over.

/// The codes of `cell_kinds` in R/read-grid.R. Those above a word's are measures.
const BLANK: i32 = 0;
const WORD: i32 = 2;

/// An entry for each row.
pub struct Counts {
    /// The cells that are not blank.
    pub filled: Vec<i32>,
    /// The numbers and dates.
    pub measures: Vec<i32>,
    /// The place of the first filled cell, from 1, or of the last cell if none is.
    pub first: Vec<i32>,
}

/// Counts along `rows`, which are offsets into each of the `columns` of kinds.
pub fn count_kinds<'a>(columns: impl Iterator<Item = &'a [i32]>, rows: &[usize]) -> Counts {
    let zeros = || vec![0; rows.len()];
    let mut counts = Counts { filled: zeros(), measures: zeros(), first: zeros() };
    for column in columns {
        for (at, &row) in rows.iter().enumerate() {
            counts.first[at] += i32::from(counts.filled[at] == 0);
            counts.filled[at] += i32::from(column[row] != BLANK);
            counts.measures[at] += i32::from(column[row] > WORD);
        }
    }
    counts
}
