//! Telling the cells that are plainly numbers. A large file has millions of them, and R is slow to
//! hold each as a string. Every other spelling of a number is read in R.

/// The decimal mark that a plain number shows, in the order of `plain_marks` in R/read-grid.R.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// A whole number.
    None = 1,
    /// A decimal point.
    Point,
    /// The likes of 1.250, whose point may separate thousands.
    Doubtful,
}

/// `None` unless the cell is digits, with perhaps a minus sign and a point. Leading zeros or more
/// than 15 digits may make it an id.
pub fn plain_number(cell: &str) -> Option<Mark> {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = cell.strip_prefix('-').unwrap_or(cell);
    let (whole, decimals) =
        unsigned.split_once('.').map_or((unsigned, None), |(a, b)| (a, Some(b)));
    if !digits(whole) || whole.len() > 15 || (whole.len() > 1 && whole.starts_with('0')) {
        return None;
    }
    match decimals {
        None => Some(Mark::None),
        Some(decimals) if !digits(decimals) => None,
        Some(decimals) if decimals.len() == 3 && whole.len() <= 3 && whole != "0" => {
            Some(Mark::Doubtful)
        }
        Some(_) => Some(Mark::Point),
    }
}
