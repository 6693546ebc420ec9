//! Selects the start or end city of a tour.

use evotsp_model::{CityError, Instance};
use evotsp_solver::suggest_name;
use evotsp_text::Mention;

use crate::error::Error;
use crate::problem::Problem;

/// Selects one city of a problem. An integer converts to `Index`, and a string to `Label`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CitySelector {
    /// The zero-based index, as in a tour.
    Index(usize),
    /// The label in the input: a name, a TSPLIB node id, or a one-based data row number.
    Label(String),
}

impl From<usize> for CitySelector {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

impl From<&str> for CitySelector {
    fn from(label: &str) -> Self {
        Self::Label(label.into())
    }
}

impl From<String> for CitySelector {
    fn from(label: String) -> Self {
        Self::Label(label)
    }
}

impl CitySelector {
    /// Returns the label by which the solver looks up this city. `key` is `start` or `end`. Without
    /// `problem`, the result is an unvalidated placeholder.
    pub(crate) fn to_label(&self, key: &str, problem: Option<&Problem>) -> Result<String, Error> {
        let key = Mention::new(key);
        match (self, problem) {
            (Self::Index(city), Some(problem)) => format_city_label(*city, key, problem.instance()),
            (Self::Index(city), None) => Ok(city.to_string()),
            (Self::Label(label), Some(problem)) => {
                check_label(label.trim(), key, problem)?;
                Ok(label.clone())
            }
            (Self::Label(label), None) => Ok(label.clone()),
        }
    }
}

fn format_city_label(city: usize, key: Mention, instance: &Instance) -> Result<String, Error> {
    let city_count = instance.cities();
    if city >= city_count {
        let message =
            format!("{key}: city index {city} is out of range; expected less than {city_count}");
        return Err(Error::Request(message));
    }
    // A name takes precedence over an id. If names are numeric, leading zeros make the id unambiguous.
    let names = instance.names().unwrap_or_default();
    let id = instance.id(city);
    let mut label = id.to_string();
    while names.contains(&label) {
        label = format!("{id:0width$}", width = label.len() + 1);
    }
    Ok(label)
}

/// Reports a `label` that is misspelt, or that occurs in a column other than the name column.
fn check_label(label: &str, key: Mention, problem: &Problem) -> Result<(), Error> {
    let (instance, Some(table)) = (problem.instance(), problem.table()) else { return Ok(()) };
    let format_hint = |column: &str| {
        format!(
            "it is in the column {column:?}, so give {} {column:?}",
            Mention::new("name_column")
        )
    };
    match instance.find_city(label) {
        Err(unknown @ CityError::Unknown { .. }) => {
            let names = instance.names().unwrap_or_default().iter().map(String::as_str);
            if let Some((column, _)) = table.find_unique_cell(label) {
                let message = format!(
                    "{key}: {label:?} is not a name or row number; {}",
                    format_hint(column)
                );
                return Err(Error::Request(message));
            } else if let Some(name) = suggest_name(label, names) {
                return Err(Error::Request(format!("{key}: {unknown}; did you mean {name:?}?")));
            }
        }
        Ok(city) if label.parse() == Ok(city + 1) => {
            if let Some((column, other_city)) = table.find_unique_cell(label)
                && other_city != city
            {
                let (key, hint) = (key.with_value(label), format_hint(column));
                tracing::warn!("{key} is read as a row number; if that is not intended: {hint}");
            }
        }
        _ => {}
    }
    Ok(())
}
