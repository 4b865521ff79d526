//! Reading R's lists and writing columns back.

use extendr_api::AsTypedSlice;
use extendr_api::prelude::*;
use fishcurves_core::likelihood::Column;

/// A value, or what was wrong with the request.
pub type Read<T> = std::result::Result<T, String>;
/// The reply to a request.
pub type Answer = Read<List>;

/// A named list from R.
pub struct Request(Vec<(&'static str, Robj)>);

impl Request {
    pub fn new(list: List) -> Self {
        Self(list.iter().collect())
    }

    fn find(&self, name: &str) -> Option<&Robj> {
        self.0.iter().find(|(key, value)| *key == name && !value.is_null()).map(|(_, value)| value)
    }

    fn read<'a, T>(&'a self, name: &str, convert: impl FnOnce(&'a Robj) -> Option<T>) -> Read<T> {
        self.find(name).and_then(convert).ok_or_else(|| format!("the field {name} is malformed"))
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    pub fn part(&self, name: &str) -> Read<Self> {
        self.read(name, |value| value.as_list().map(Self::new))
    }

    pub fn numbers(&self, name: &str) -> Read<&[f64]> {
        self.read(name, |value| value.as_real_slice())
    }

    pub fn integers(&self, name: &str) -> Read<&[i32]> {
        self.read(name, |value| value.as_integer_slice())
    }

    /// R's positions, as offsets that are known to be below `count`.
    pub fn indices(&self, name: &str, count: usize) -> Read<Vec<usize>> {
        let offset =
            |&position: &i32| usize::try_from(position).ok()?.checked_sub(1).filter(|&i| i < count);
        self.read(name, |value| value.as_integer_slice()?.iter().map(offset).collect())
    }

    pub fn texts(&self, name: &str) -> Read<Vec<&str>> {
        self.read(name, |value| value.as_str_vector())
    }

    pub fn flags(&self, name: &str) -> Read<Vec<bool>> {
        self.read(name, |value| {
            Some(value.as_logical_slice()?.iter().map(Rbool::is_true).collect())
        })
    }

    /// A list of numeric vectors.
    pub fn vectors(&self, name: &str) -> Read<Vec<&[f64]>> {
        self.read(name, |value| {
            value.as_list()?.values().map(|part| part.as_typed_slice()).collect()
        })
    }

    /// A list of integer vectors, each of `rows` values.
    pub fn labellings(&self, name: &str, rows: usize) -> Read<Vec<&[i32]>> {
        let whole = |part: Robj| part.as_typed_slice().filter(|own: &&[i32]| own.len() == rows);
        self.read(name, |value| value.as_list()?.values().map(whole).collect())
    }

    pub fn number(&self, name: &str) -> Read<f64> {
        self.read(name, |value| value.as_real().or_else(|| value.as_integer().map(f64::from)))
    }

    pub fn count(&self, name: &str) -> Read<usize> {
        Ok(self.number(name)? as usize)
    }

    pub fn flag(&self, name: &str) -> Read<bool> {
        self.read(name, Robj::as_bool)
    }

    /// The option that a text field names.
    pub fn choice<T: Copy>(&self, name: &str, options: &[(&str, T)]) -> Read<T> {
        self.read(name, |value| {
            options
                .iter()
                .find(|(label, _)| Some(*label) == value.as_str())
                .map(|(_, option)| *option)
        })
    }

    /// A column of `rows` values, of one value for all rows, or absent.
    pub fn column(&self, name: &str, rows: usize) -> Read<Column<'_>> {
        if !self.has(name) {
            return Ok(Column::Absent);
        }
        self.read(name, |value| match (value.as_real_slice(), value.as_integer_slice()) {
            (Some(values), _) if values.len() == rows => Some(Column::Real(values)),
            (_, Some(values)) if values.len() == rows => Some(Column::Integer(values)),
            (Some(&[value]), _) => Some(Column::Constant(value)),
            _ => None,
        })
    }
}

/// A numeric vector, with NaN as R's `NA`.
pub fn numbers(values: impl IntoIterator<Item = f64>) -> Robj {
    let marked = values.into_iter().map(|value| if value.is_nan() { f64::na() } else { value });
    marked.collect::<Vec<f64>>().into()
}

/// An integer vector.
pub fn counts(values: impl IntoIterator<Item = usize>) -> Robj {
    values.into_iter().map(|value| value as i32).collect::<Vec<i32>>().into()
}

/// The position, from 1, of the job that each item came from.
pub fn sources<T>(each: &[Vec<T>]) -> Robj {
    counts(each.iter().enumerate().flat_map(|(index, items)| items.iter().map(move |_| index + 1)))
}

/// A character vector.
pub fn texts<T: AsRef<str>>(values: impl IntoIterator<Item = T>) -> Robj {
    Strings::from_values(values.into_iter().collect::<Vec<T>>()).into()
}

/// A logical vector.
pub fn flags(values: impl IntoIterator<Item = bool>) -> Robj {
    values.into_iter().collect::<Vec<bool>>().into()
}

/// An unnamed list.
pub fn listed<T: Into<Robj>>(values: impl IntoIterator<Item = T>) -> List {
    List::from_values(values.into_iter().map(Into::into).collect::<Vec<Robj>>())
}
