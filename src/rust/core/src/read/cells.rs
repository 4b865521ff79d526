//! Splitting text into rows and cells, with csv-core. Rows may be blank or of any length.

use super::{plain_number, quotes};
use crate::work;
use csv_core::{ReadRecordResult, ReaderBuilder, Terminator};
use rustc_hash::FxHashMap;

/// How a file marks its cells. Its lines end in `\n`.
pub struct Dialect {
    /// The byte between cells, which is not a space.
    pub separator: u8,
    /// The byte around quoted cells.
    pub quote: Option<u8>,
    /// Whether a quoted cell may hold a line end.
    pub spans_lines: bool,
}

impl Dialect {
    pub(super) fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n'
    }
}

/// The shape of a file.
#[derive(Default)]
pub struct Rows {
    /// The number of cells in each row.
    pub fields: Vec<usize>,
    /// The line on which each row ends, from 1.
    pub last_lines: Vec<usize>,
}

/// Once a column has this many distinct cells, its numbers repeat too seldom to be worth remembering.
const MOST_NUMBERS: usize = 1 << 15;

/// A column's distinct cells, and which of them each row holds.
pub struct Column {
    /// For each row, a position among the cells, from 1.
    pub codes: Vec<i32>,
    /// The cells end to end, and where each ends.
    text: String,
    ends: Vec<usize>,
    seen: FxHashMap<Box<[u8]>, i32>,
}

impl Column {
    fn empty(rows: usize) -> Self {
        Self {
            codes: vec![1; rows],
            text: String::new(),
            ends: vec![0],
            seen: FxHashMap::default(),
        }
    }

    /// The cells, of which the first is the empty one. Only plain numbers may be there twice.
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.text[start..end])
    }

    fn push(&mut self, cell: &[u8]) {
        let known = if cell.is_empty() { Some(1) } else { self.seen.get(cell).copied() };
        let code = known.unwrap_or_else(|| {
            let text = String::from_utf8_lossy(cell);
            self.text.push_str(&text);
            self.ends.push(self.text.len());
            let code = self.ends.len() as i32;
            if self.seen.len() < MOST_NUMBERS || plain_number(&text).is_none() {
                self.seen.insert(cell.into(), code);
            }
            code
        });
        self.codes.push(code);
    }
}

/// The shape of the text and its columns, in which cells that a row omits are empty. There are no
/// columns if the text has more than `most_columns`, or they would hold more than `most_cells`.
pub fn split(
    text: &[u8],
    dialect: &Dialect,
    most_columns: usize,
    most_cells: usize,
) -> (Rows, Vec<Column>) {
    let mut rows = Rows::default();
    let mut columns: Vec<Column> = Vec::new();
    let (mut line, mut width) = (0, 0);
    each_row(text, dialect, |bytes, ends| {
        let above = rows.fields.len();
        line += 1 + bytes.iter().filter(|&&byte| byte == b'\n').count();
        width = ends.len().max(width);
        rows.fields.push(ends.len());
        rows.last_lines.push(line);
        if width > most_columns || width.saturating_mul(above + 1) > most_cells {
            columns.clear();
            return;
        }
        columns.resize_with(width, || Column::empty(above));
        let mut start = 0;
        for (place, column) in columns.iter_mut().enumerate() {
            let end = ends.get(place).copied().unwrap_or(start);
            column.push(&bytes[start..end]);
            start = end;
        }
    });
    (rows, columns)
}

/// Calls `visit` with each row's cells run together, and the offset at which each of them ends.
fn each_row(text: &[u8], dialect: &Dialect, mut visit: impl FnMut(&[u8], &[usize])) {
    let text = quotes::mend(text, dialect);
    let mut reader = ReaderBuilder::new()
        .delimiter(dialect.separator)
        .terminator(Terminator::Any(b'\n'))
        .quoting(dialect.quote.is_some())
        .quote(dialect.quote.unwrap_or(b'"'))
        .build();
    let (mut bytes, mut ends) = (vec![0; 256], vec![0; 16]);
    let mut rest = &text[..];
    let mut count = 0_usize;
    while !rest.is_empty() {
        count += 1;
        if count.is_multiple_of(4096) && work::stopped() {
            return;
        }
        // csv-core passes over blank lines, which part one table from the next.
        if rest[0] == b'\n' {
            visit(&[], &[0]);
            rest = &rest[1..];
            continue;
        }
        let (mut length, mut fields) = (0, 0);
        loop {
            let (result, read, written, ended) =
                reader.read_record(rest, &mut bytes[length..], &mut ends[fields..]);
            rest = &rest[read..];
            length += written;
            fields += ended;
            match result {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => bytes.resize(2 * bytes.len(), 0),
                ReadRecordResult::OutputEndsFull => ends.resize(2 * ends.len(), 0),
                ReadRecordResult::Record => break,
                ReadRecordResult::End => return,
            }
        }
        visit(&bytes[..length], &ends[..fields]);
    }
}
