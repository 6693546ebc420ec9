//! The costs of the edges between a graph's nodes.

mod assignment;
mod reduced;
mod region;
mod sentinels;

use std::borrow::Cow;

use evotsp_model::Distances;

pub use self::reduced::ReducedCosts;
pub use self::region::RegionCosts;
pub(crate) use self::sentinels::{FIXED, FORBIDDEN, is_regular_cost};

/// The costs between a graph's nodes. [`with_costs!`](crate::with_costs) dispatches on it outside a
/// hot loop.
pub enum Costs<'a> {
    /// The instance's distances, without constraints.
    Unconstrained(Cow<'a, Distances>),
    /// The instance has fixed edges or asymmetric costs, or requires a path.
    Reduced(ReducedCosts<'a>),
    /// The graph is a region of another.
    Region(RegionCosts),
}

/// Matches once on the variant of [`Costs`], and monomorphises the body for each
/// [`Distance`](evotsp_model::Distance) type.
#[macro_export]
macro_rules! with_costs {
    ($costs:expr, |$distance:ident| $body:expr) => {
        match $costs {
            $crate::Costs::Unconstrained(distances) => {
                $crate::with_distance!(&**distances, |$distance| $body)
            }
            $crate::Costs::Reduced($distance) => $body,
            $crate::Costs::Region($distance) => $body,
        }
    };
}
pub(crate) use with_costs;
