//! The verbs that read a file. Its content comes as a raw vector of `bytes`.

use crate::convert::{Answer, Request, counts, listed, numbers, texts};
use extendr_api::prelude::*;
use fishcurves_core::read::{self, Column, Dialect, Mark, xls};
use std::ffi::c_char;
use std::ptr;

pub fn dispatch(verb: &str, fields: List) -> Answer {
    let raw = fields.iter().find(|(name, _)| *name == "bytes").map(|(_, bytes)| bytes);
    let bytes = raw.as_ref().and_then(Robj::as_raw_slice).ok_or("the field bytes is malformed");
    let request = Request::new(fields);
    match verb {
        "tidy" => Ok(tidy(bytes?)),
        "encoding" => Ok(list!(name = read::guess_encoding(bytes?))),
        "split" => split(bytes?, &request),
        "xls" => Ok(listed(xls::sheets(bytes?).iter().map(sheet))),
        "kinds" => kinds(&request),
        _ => Err(format!("unknown verb read_{verb}")),
    }
}

fn tidy(bytes: &[u8]) -> List {
    // NULL for text that needs no change, which spares a copy of it.
    let tidied = read::tidy(bytes);
    let utf8 = str::from_utf8(&tidied).is_ok();
    let changed: Robj = if *tidied == *bytes { ().into() } else { Raw::from_bytes(&tidied).into() };
    list!(changed = changed, utf8 = utf8)
}

fn split(bytes: &[u8], request: &Request) -> Answer {
    let byte = |name| request.texts(name).map(|text| text.concat().bytes().next());
    let dialect = Dialect {
        separator: byte("sep")?.ok_or("the separator is empty")?,
        quote: byte("quote")?,
        spans_lines: request.flag("spans_lines")?,
    };
    let (rows, columns) =
        read::split(bytes, &dialect, request.count("most_columns")?, request.count("most_cells")?);
    Ok(list!(
        fields = counts(rows.fields),
        last = counts(rows.last_lines),
        columns = listed(columns.into_iter().map(convert))
    ))
}

/// Plain numbers have a `value` and no `text`. Their `digits` lie end to end in one string.
fn convert(column: Column) -> List {
    let mut digits = String::new();
    let (mut values, mut marks, mut ends) = (Vec::new(), Vec::new(), Vec::new());
    let mut text = Vec::new();
    for cell in column.cells() {
        let mark = read::plain_number(cell);
        let start = digits.len();
        digits.push_str(if mark.is_some() { cell } else { "" });
        values.push(mark.map_or(f64::NAN, |_| parse_as_r_does(&mut digits, start)));
        marks.push(mark.unwrap_or(Mark::None) as usize);
        ends.push(digits.len());
        text.push(if mark.is_some() { <&str>::na() } else { cell });
    }
    list!(
        text = texts(text),
        code = column.codes,
        value = numbers(values),
        mark = counts(marks),
        digits = digits,
        ends = counts(ends)
    )
}

unsafe extern "C" {
    fn R_strtod(text: *const c_char, end: *mut *mut c_char) -> f64;
}

/// The number at the end of `digits`. Rust would round its last bit otherwise than `read.csv()`.
fn parse_as_r_does(digits: &mut String, start: usize) -> f64 {
    digits.push('\0');
    // SAFETY: the text ends in a zero, and R_strtod only reads it, and accepts a null `end`.
    let value = unsafe { R_strtod(digits[start..].as_ptr().cast(), ptr::null_mut()) };
    digits.pop();
    value
}

fn sheet(sheet: &xls::Sheet) -> List {
    let errors = list!(
        row = counts(sheet.errors.iter().map(|error| error.0)),
        column = counts(sheet.errors.iter().map(|error| error.1)),
        text = texts(sheet.errors.iter().map(|error| error.2))
    );
    let side = |at: usize| counts(sheet.merges.iter().map(|merge| merge[at]));
    let merges = list!(top = side(0), bottom = side(1), left = side(2), right = side(3));
    list!(chart = sheet.chart, errors = errors, merges = merges)
}

fn kinds(request: &Request) -> Answer {
    let (kinds, height) = (request.integers("kinds")?, request.count("height")?.max(1));
    let columns = request.indices("columns", kinds.len() / height)?;
    let columns = columns.into_iter().map(|column| &kinds[column * height..][..height]);
    let found = read::count_kinds(columns, &request.indices("rows", height)?);
    Ok(list!(filled = found.filled, measures = found.measures, first = found.first))
}
