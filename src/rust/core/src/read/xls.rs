//! What readxl does not pass on from an xls workbook: charts, error cells and merged cells.
//!
//! The records are those of Microsoft's [MS-XLS], section 2.4.

use std::io::{Cursor, Read};

const FORMULA: usize = 0x0006;
const EOF: usize = 0x000a;
const BOUND_SHEET: usize = 0x0085;
const MERGE_CELLS: usize = 0x00e5;
const BOOL_ERR: usize = 0x0205;
const BOF: usize = 0x0809;

/// One tab of a workbook. Rows and columns count from 1.
#[derive(Debug, Default, PartialEq)]
pub struct Sheet {
    /// Whether the tab is a chart.
    pub chart: bool,
    /// The row, column and text of each error cell.
    pub errors: Vec<(usize, usize, &'static str)>,
    /// The first and last row, and the first and last column, of each merged cell.
    pub merges: Vec<[usize; 4]>,
}

/// The tabs in order, or none if the file cannot be read.
pub fn sheets(file: &[u8]) -> Vec<Sheet> {
    let stream = workbook_stream(file).unwrap_or_default();
    let mut unread = stream.len();
    let tabs = records(&stream).filter(|(kind, _)| *kind == BOUND_SHEET);
    tabs.map(|(_, tab)| {
        let start = word(tab, 0).zip(word(tab, 2)).map(|(low, high)| high << 16 | low);
        let mut sheet = Sheet { chart: tab.get(5) == Some(&2), ..Sheet::default() };
        for (kind, data) in records(start.and_then(|at| stream.get(at..)).unwrap_or_default()) {
            // In a damaged file, every tab may point to the same records.
            let Some(left) = unread.checked_sub(4 + data.len()) else { break };
            unread = left;
            sheet.note(kind, data);
        }
        sheet
    })
    .collect()
}

impl Sheet {
    fn note(&mut self, kind: usize, data: &[u8]) {
        let place = |data, at| word(data, at).unwrap_or(0) + 1;
        let code = match (kind, data) {
            (BOOL_ERR, &[_, _, _, _, _, _, code, 1]) => code,
            (FORMULA, &[_, _, _, _, _, _, 2, _, code, _, _, _, 0xff, 0xff, ..]) => code,
            (MERGE_CELLS, [_, _, ranges @ ..]) => {
                let corners = |range| [0, 2, 4, 6].map(|at| place(range, at));
                self.merges.extend(ranges.chunks_exact(8).map(corners));
                return;
            }
            _ => return,
        };
        self.errors.push((place(data, 0), place(data, 2), error_text(code)));
    }
}

fn error_text(code: u8) -> &'static str {
    match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0f => "#VALUE!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    }
}

fn workbook_stream(file: &[u8]) -> Option<Vec<u8>> {
    let mut container = cfb::CompoundFile::open(Cursor::new(file)).ok()?;
    let name = if container.is_stream("Workbook") { "Workbook" } else { "Book" };
    let mut stream = Vec::new();
    container.open_stream(name).ok()?.take(file.len() as u64).read_to_end(&mut stream).ok()?;
    Some(stream)
}

fn word(data: &[u8], at: usize) -> Option<usize> {
    Some(usize::from(u16::from_le_bytes([*data.get(at)?, *data.get(at + 1)?])))
}

/// The kind and data of each record, to the end of the part that `stream` opens. A chart drawn on
/// a sheet is a part within it, whose records come out as kind 0.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut depth = 0;
    std::iter::from_fn(move || {
        let (kind, size) = (word(stream, 0)?, word(stream, 2)?);
        let data = stream.get(4..4 + size)?;
        stream = &stream[4 + size..];
        depth += i32::from(kind == BOF) - i32::from(kind == EOF);
        (depth > 0).then_some((if depth == 1 { kind } else { 0 }, data))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn record(kind: usize, data: &[u8]) -> Vec<u8> {
        [&(kind as u16).to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
    }

    #[test]
    fn errors_merges_and_charts_are_found() -> std::io::Result<()> {
        let (open, close) = (record(BOF, &[]), record(EOF, &[]));
        let tab = |start, kind| record(BOUND_SHEET, &[start, 0, 0, 0, 0, kind]);
        let stream = [
            [&open[..], &tab(28, 2), &tab(36, 0), &close, &open, &close, &open].concat(),
            record(BOOL_ERR, &[2, 0, 1, 0, 0, 0, 0x2a, 1]),
            record(BOOL_ERR, &[3, 0, 1, 0, 0, 0, 1, 0]),
            [&open[..], &record(BOOL_ERR, &[9, 0, 9, 0, 0, 0, 7, 1]), &close].concat(),
            record(FORMULA, &[4, 1, 0, 0, 0, 0, 2, 0, 7, 0, 0, 0, 0xff, 0xff, 0, 0]),
            record(MERGE_CELLS, &[1, 0, 0, 0, 0, 0, 1, 0, 3, 0]),
            close.clone(),
        ];
        let mut container = cfb::CompoundFile::create(Cursor::new(Vec::new()))?;
        container.create_stream("Workbook")?.write_all(&stream.concat())?;
        container.flush()?;
        let data = Sheet {
            chart: false,
            errors: vec![(3, 2, "#N/A"), (261, 1, "#DIV/0!")],
            merges: vec![[1, 1, 2, 4]],
        };
        let chart = Sheet { chart: true, ..Sheet::default() };
        assert_eq!(sheets(&container.into_inner().into_inner()), [chart, data]);
        assert!(sheets(b"no workbook").is_empty());
        Ok(())
    }
}
