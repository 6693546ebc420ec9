//! TSP instances: construction, constraints and cost scaling.

mod constraints;
mod ends;
mod error;
mod fixed_edges;
mod labels;
mod length_matrix;
mod lengths;
mod problem;
mod quantizer;
mod real_matrix;
mod real_points;
mod scaling;
mod validation;

pub use self::ends::Ends;
pub use self::error::InstanceError;
pub use self::labels::CityError;
pub use self::problem::Instance;
pub use self::quantizer::CostPurpose;
