//! The user's model matrices, with a row for each distinct set of covariates: a cell.

use std::ops::Range;

/// The columns that act on one term.
pub(super) struct Block {
    pub(super) term: String,
    pub(super) columns: Range<usize>,
}

/// A value that is not zero, in one cell.
#[derive(Clone, Copy)]
pub struct Entry {
    /// Its column, among those of all terms.
    pub column: usize,
    /// The place of its term among those that have covariates.
    pub block: usize,
    /// The value.
    pub value: f64,
}

/// The matrices of all terms side by side, without intercepts. Only values other than zero are
/// kept, so a factor costs the same whatever its number of levels.
pub struct Covariates {
    pub(super) blocks: Vec<Block>,
    pub(super) names: Vec<String>,
    /// Whether zero is within the range of every column, in the cells that were fitted.
    pub(super) holds_reference: bool,
    entries: Vec<Entry>,
    /// Where each cell's entries end.
    ends: Vec<usize>,
}

impl Covariates {
    /// From each term with its matrix, by columns, and the `names` of all columns in turn. Of the
    /// `cells` rows, the first `fitted` are the data's, and the rest are to predict at.
    pub fn new(
        matrices: &[(&str, &[f64])],
        names: Vec<String>,
        [fitted, cells]: [usize; 2],
    ) -> Option<Self> {
        let (mut blocks, mut columns) = (Vec::new(), Vec::new());
        for (block, (term, matrix)) in matrices.iter().enumerate() {
            let first = columns.len();
            columns.extend(matrix.chunks_exact(cells.max(1)).map(|column| (block, column)));
            blocks.push(Block { term: (*term).into(), columns: first..columns.len() });
        }
        if columns.len() != names.len() || names.is_empty() || fitted > cells {
            return None;
        }
        let (mut entries, mut ends) = (Vec::new(), Vec::with_capacity(cells));
        for cell in 0..cells {
            let each = columns.iter().enumerate();
            let all = each.map(|(column, &(block, own))| Entry { column, block, value: own[cell] });
            entries.extend(all.filter(|entry| entry.value != 0.0));
            ends.push(entries.len());
        }
        let straddles = |(_, column): &(usize, &[f64])| {
            let own = &column[..fitted];
            own.iter().any(|&value| value <= 0.0) && own.iter().any(|&value| value >= 0.0)
        };
        Some(Self { blocks, names, holds_reference: columns.iter().all(straddles), entries, ends })
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.ends.len()
    }

    /// The entries of a cell; none for the reference.
    #[inline]
    pub fn row(&self, cell: Option<u32>) -> &[Entry] {
        let Some(cell) = cell.map(|cell| cell as usize) else { return &[] };
        &self.entries[cell.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cell]]
    }

    /// The names of the terms that have covariates.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = &str> {
        self.blocks.iter().map(|block| block.term.as_str())
    }

    /// The number of coefficients: an offset for each term, then one for each column.
    pub fn coefficients(&self) -> usize {
        self.blocks.len() + self.names.len()
    }

    /// The place among the terms of the one that a column acts on.
    pub(super) fn block_of(&self, column: usize) -> usize {
        self.blocks.partition_point(|block| block.columns.end <= column)
    }
}
