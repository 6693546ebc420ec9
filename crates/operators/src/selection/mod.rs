//! Parent selection.
//!
//! A population is sorted by cost, so rank and tournament selection are fixed distributions over ranks,
//! and a parent takes one random draw for any tournament size.

mod alias;
mod random;
mod rank;
mod roulette;
mod sus;
mod tournament;
mod traits;
mod truncation;

pub use random::Random;
pub use rank::{Bias, Rank};
pub use roulette::Roulette;
pub use sus::Sus;
pub use tournament::Tournament;
pub use traits::Selection;
pub use truncation::Truncation;
