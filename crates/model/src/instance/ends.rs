//! The endpoints of a path.

/// The first and the last city of a path. The solver chooses one that is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ends {
    /// The first city.
    pub start: Option<usize>,
    /// The last city.
    pub end: Option<usize>,
}
