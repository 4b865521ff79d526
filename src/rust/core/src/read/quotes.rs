//! Quotes as people type them, rewritten as the CSV format wants them.
//!
//! A CSV parser takes any quote that opens a cell to enclose it, so a ditto mark or a quote that is
//! never closed would swallow the rows after it.

use super::Dialect;
use std::borrow::Cow;

/// The text, with every cell that opens with a quote properly enclosed and free of padding.
pub fn mend<'a>(text: &'a [u8], dialect: &Dialect) -> Cow<'a, [u8]> {
    let Some(quote) = dialect.quote else { return Cow::Borrowed(text) };
    let mut mended = Vec::new();
    let (mut copied, mut start) = (0, 0);
    while start < text.len() {
        let open = after_spaces(text, start);
        let opens = text.get(open) == Some(&quote);
        let close = opens.then(|| closing_quote(text, open, quote, dialect)).flatten();
        let from = close.unwrap_or(open);
        let length = text[from..].iter().position(|&byte| dialect.ends_cell(byte));
        let end = length.map_or(text.len(), |length| from + length);
        if opens && (open > start || close != Some(end - 1)) {
            mended.extend_from_slice(&text[copied..start]);
            match close {
                Some(close) => mended.extend_from_slice(&text[open..=close]),
                None => enclose(&text[open..end], quote, &mut mended),
            }
            copied = end;
        }
        start = end + 1;
    }
    if copied == 0 {
        return Cow::Borrowed(text);
    }
    mended.extend_from_slice(&text[copied..]);
    Cow::Owned(mended)
}

fn after_spaces(text: &[u8], from: usize) -> usize {
    from + text[from..].iter().take_while(|&&byte| byte == b' ').count()
}

/// The first quote that is not doubled, provided that the cell ends there.
fn closing_quote(text: &[u8], open: usize, quote: u8, dialect: &Dialect) -> Option<usize> {
    let stops = |&byte: &u8| byte == quote || (byte == b'\n' && !dialect.spans_lines);
    let mut at = open + 1;
    loop {
        at += text[at..].iter().position(stops)?;
        if text[at] != quote {
            return None;
        }
        if text.get(at + 1) != Some(&quote) {
            let next = text.get(after_spaces(text, at + 1));
            return next.is_none_or(|&byte| dialect.ends_cell(byte)).then_some(at);
        }
        at += 2;
    }
}

fn enclose(cell: &[u8], quote: u8, mended: &mut Vec<u8>) {
    mended.push(quote);
    for &byte in cell {
        mended.push(byte);
        if byte == quote {
            mended.push(quote);
        }
    }
    mended.push(quote);
}
