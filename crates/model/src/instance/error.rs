//! The errors of constructing an instance.

/// Invalid instance data. City indexes start at 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "the error messages document the variants")]
pub enum InstanceError {
    #[error("there are no cities")]
    Empty,
    #[error("{what}: expected {expected} entries, found {actual}")]
    WrongSize { what: &'static str, expected: usize, actual: usize },
    #[error("a coordinate or distance of city {city} is not a finite number")]
    NotFinite { city: usize },
    #[error("distances up to {max_length:e} are too large: a tour's length must stay below 9e15")]
    TooLarge { max_length: f64 },
    #[error("there is no city {city}")]
    NoSuchCity { city: usize },
    #[error("city {city} has more fixed edges than a tour allows")]
    TooManyFixedEdges { city: usize },
    #[error("the fixed edges close a subtour at city {city}")]
    FixedLoop { city: usize },
    #[error("city {city} has the latitude {latitude}, which is not between -90 and 90")]
    Latitude { city: usize, latitude: f64 },
    #[error("a path cannot both start and end at city {city}")]
    SameEnds { city: usize },
}
