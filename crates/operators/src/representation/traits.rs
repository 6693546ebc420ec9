//! The representation trait.

use std::fmt::Debug;

use evotsp_model::{City, Rng};

/// An encoding of tours with one gene per city. A value of the type holds its scratch buffers.
pub trait Representation: Clone + Debug + Default + 'static {
    /// The gene type, where cities are stored as `C`.
    type Gene<C: City>: Copy + Debug + Default + PartialEq;

    /// The name shown in messages and listings.
    const NAME: &'static str;

    /// False if the path is its own genome, so that no second copy is kept.
    const HAS_GENOME: bool = true;

    /// Encodes `path` into `genome`.
    fn encode<C: City>(&mut self, path: &[C], genome: &mut [Self::Gene<C>], rng: &mut Rng);

    /// Decodes `genome` into `path`.
    fn decode<C: City>(&mut self, genome: &[Self::Gene<C>], path: &mut [C]);

    /// Returns whether `genome` can be passed to `decode`. It is valid if the result is also a tour.
    fn is_decodable<C: City>(_genome: &[Self::Gene<C>]) -> bool {
        true
    }

    /// Rotates `path` as encoding and decoding it would.
    fn align<C: City>(_path: &mut [C]) {}
}
