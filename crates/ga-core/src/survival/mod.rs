//! Replacement schemes.
//!
//! A scheme only makes decisions. The run moves the tours, keeps the population sorted and rejects
//! duplicates, so a scheme supports every representation.

mod crowding;
mod distances;
mod diverse;
mod evolution_strategy;
mod generational;
mod offspring_count;
mod parent;
mod traits;
mod worst;

pub use crowding::Crowding;
pub use diverse::Diverse;
pub use evolution_strategy::{Comma, EvolutionStrategy, Plus};
pub use generational::Generational;
pub use parent::ReplaceParent;
pub use traits::{Candidates, ClassicScheme, Fate, Survival};
pub use worst::ReplaceWorst;
