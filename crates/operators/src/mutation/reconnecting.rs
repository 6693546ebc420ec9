//! Mutations that remove three or four edges and reconnect the segments differently.

use std::ops::Range;

use evotsp_model::{City, Rng};

use super::PathMutation;
use super::path::Displacement;

/// The inversion mutation of Fogel (1990): a random segment is reversed, and moved past a random block
/// before or after it.
#[derive(Clone, Copy, Debug, Default)]
pub struct DisplacedInversion;

impl PathMutation for DisplacedInversion {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        let cuts = rng.triple(path.len() + 1);
        let reconnections =
            [Reconnection::FirstReversedAndMoved, Reconnection::SecondReversedAndMoved];
        three_opt(path, cuts, reconnections[rng.below(2)]);
    }
}

/// A move of Lin (1965): [`three_opt`] at three random edges, with a random reconnection.
#[derive(Clone, Copy, Debug, Default)]
pub struct ThreeOpt;

impl PathMutation for ThreeOpt {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        let cuts = rng.triple(path.len());
        three_opt(path, cuts, Reconnection::ALL[rng.below(Reconnection::ALL.len())]);
    }
}

/// The reconnections of two adjacent blocks that restore none of the three removed edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reconnection {
    /// Each block is reversed in place.
    BothReversed,
    /// The blocks are swapped.
    Swapped,
    /// The blocks are swapped, and the first is reversed.
    FirstReversedAndMoved,
    /// The blocks are swapped, and the second is reversed.
    SecondReversedAndMoved,
}

impl Reconnection {
    /// All reconnections.
    pub const ALL: [Self; 4] = [
        Self::BothReversed,
        Self::Swapped,
        Self::FirstReversedAndMoved,
        Self::SecondReversedAndMoved,
    ];
}

/// Cuts `path` before `start`, `middle` and `end`, and applies `reconnection` to the two blocks.
#[inline]
pub fn three_opt<C>(
    path: &mut [C],
    (start, middle, end): (usize, usize, usize),
    reconnection: Reconnection,
) {
    let (first, second, both) = (start..middle, middle..end, start..end);
    match reconnection {
        Reconnection::BothReversed => reverse_segments(path, [first, second]),
        Reconnection::Swapped => path[both].rotate_left(first.len()),
        Reconnection::FirstReversedAndMoved => reverse_segments(path, [second, both]),
        Reconnection::SecondReversedAndMoved => reverse_segments(path, [first, both]),
    }
}

/// The kick of Martin, Otto and Felten (1991): [`double_bridge`] at four random edges.
#[derive(Clone, Copy, Debug, Default)]
pub struct DoubleBridge;

impl PathMutation for DoubleBridge {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        // A tour of 3 cities has only 3 edges.
        if path.len() < 4 {
            return Displacement.mutate_path(path, rng);
        }
        let (a, b, c) = rng.triple(path.len());
        let mut fourth = rng.below(path.len() - 3);
        for cut in [a, b, c] {
            fourth += usize::from(fourth >= cut);
        }
        let mut cuts = [a, b, c, fourth];
        cuts.sort_unstable();
        double_bridge(path, cuts);
    }
}

/// Cuts `path` before the ascending positions `a` to `d`, and swaps the blocks `a..b` and `c..d`. This
/// replaces four edges and reverses no segment.
#[inline]
pub fn double_bridge<C>(path: &mut [C], [a, b, c, d]: [usize; 4]) {
    reverse_segments(path, [a..b, b..c, c..d, a..d]);
}

#[inline(always)]
fn reverse_segments<C, const N: usize>(path: &mut [C], segments: [Range<usize>; N]) {
    for segment in segments {
        path[segment].reverse();
    }
}
