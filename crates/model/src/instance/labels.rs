//! The user-facing ids and names of cities.

use super::error::InstanceError;
use super::problem::Instance;
use super::validation::check_size;

/// The error for a text that does not identify exactly one city.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the error messages document the variants")]
pub enum CityError {
    #[error("no city has the name or id {text:?}")]
    Unknown { text: String },
    #[error("{text:?} names {count} cities, such as {first} and {second}; give such a number")]
    Ambiguous { text: String, count: usize, first: i64, second: i64 },
}

impl Instance {
    /// Sets the user-facing id of each city. The default is 1 to n.
    pub fn with_ids(self, ids: Vec<i64>) -> Result<Self, InstanceError> {
        check_size("ids", self.city_count, ids.len())?;
        Ok(Self { ids: Some(ids), ..self })
    }

    /// Sets the name of each city. Names need not be unique.
    pub fn with_names(self, names: Vec<String>) -> Result<Self, InstanceError> {
        check_size("names", self.city_count, names.len())?;
        Ok(Self { names: Some(names), ..self })
    }

    /// The user-facing id of `city`.
    pub fn id(&self, city: usize) -> i64 {
        self.ids.as_ref().map_or(city as i64 + 1, |ids| ids[city])
    }

    /// The names given to [`Self::with_names`].
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// Returns the city that matches `text`: by exact name, else by name ignoring case and whitespace
    /// variants, else by id.
    pub fn find_city(&self, text: &str) -> Result<usize, CityError> {
        let (names, normalized) = (self.names().unwrap_or_default(), normalize_name(text));
        for is_exact in [true, false] {
            let is_match = |name: &str| {
                if is_exact { name == text } else { normalize_name(name) == normalized }
            };
            let mut cities = (0..names.len()).filter(|&city| is_match(&names[city]));
            match [cities.next(), cities.next()] {
                [Some(city), None] => return Ok(city),
                [Some(a), Some(b)] => {
                    return Err(CityError::Ambiguous {
                        text: text.into(),
                        count: 2 + cities.count(),
                        first: self.id(a),
                        second: self.id(b),
                    });
                }
                _ => {}
            }
        }
        let find_by_id = |id| (0..self.city_count).find(|&city| self.id(city) == id);
        text.parse()
            .ok()
            .and_then(find_by_id)
            .ok_or_else(|| CityError::Unknown { text: text.into() })
    }
}

/// Lowercases `name`, removes invisible characters and collapses whitespace.
fn normalize_name(name: &str) -> String {
    const INVISIBLE: [char; 5] = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}'];
    let lower = name.to_lowercase();
    if lower.bytes().all(|byte| byte.is_ascii_graphic()) {
        return lower;
    }
    lower.replace(INVISIBLE, "").split_whitespace().collect::<Vec<_>>().join(" ")
}
