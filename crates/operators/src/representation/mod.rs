//! Encodings of a tour as a genome.

mod adjacency;
mod ordinal;
mod path;
mod random_key;
mod traits;

pub use adjacency::Adjacency;
pub use ordinal::Ordinal;
pub use path::Path;
pub use random_key::RandomKey;
pub use traits::Representation;
