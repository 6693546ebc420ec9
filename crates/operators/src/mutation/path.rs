//! The classic mutations of a path, as surveyed by Potvin (Annals of Operations Research 63, 1996)
//! and Larrañaga et al. (Artificial Intelligence Review 13, 1999).

use std::ops::Range;

use evotsp_model::{City, Rng};

use super::PathMutation;
use crate::sampling::draw_segment;

/// [`swap`] at two different random positions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Swap;

impl PathMutation for Swap {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        swap(path, rng.pair(path.len()));
    }
}

/// Swaps the cities at positions `a` and `b`.
#[inline]
pub fn swap<C>(path: &mut [C], (a, b): (usize, usize)) {
    path.swap(a, b);
}

/// [`scramble`] of a random segment, into a uniformly random order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scramble;

impl PathMutation for Scramble {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        scramble(path, draw_segment(path.len(), rng), |cities| rng.shuffle(cities));
    }
}

/// Reorders `segment` by calling `permute` on it.
#[inline]
pub fn scramble<C>(path: &mut [C], segment: Range<usize>, permute: impl FnOnce(&mut [C])) {
    permute(&mut path[segment]);
}

/// [`shift`] of a random city by `1..=n - 2` positions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shift;

impl PathMutation for Shift {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        shift(path, rng.below(path.len()), 1 + rng.below(path.len() - 2));
    }
}

/// Moves the city at `from` right by `offset` positions, wrapping around. Others keep their order.
#[inline]
pub fn shift<C>(path: &mut [C], from: usize, offset: usize) {
    let to = (from + offset) % path.len();
    if from <= to {
        path[from..=to].rotate_left(1);
    } else {
        path[to..=from].rotate_right(1);
    }
}

/// [`shift_left`] of a random city by `1..=n - 2` positions.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShiftLeft;

impl PathMutation for ShiftLeft {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        shift_left(path, rng.below(path.len()), 1 + rng.below(path.len() - 2));
    }
}

/// Like [`shift`], but moves the city left.
#[inline]
pub fn shift_left<C>(path: &mut [C], from: usize, offset: usize) {
    shift(path, from, path.len() - offset % path.len());
}

/// [`inversion`] of a random segment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Inversion;

impl PathMutation for Inversion {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        inversion(path, draw_segment(path.len(), rng));
    }
}

/// Reverses `segment`, which changes two edges of a symmetric tour.
#[inline]
pub fn inversion<C>(path: &mut [C], segment: Range<usize>) {
    path[segment].reverse();
}

/// [`insertion`] on a random segment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Insertion;

impl PathMutation for Insertion {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        insertion(path, draw_segment(path.len(), rng));
    }
}

/// Moves the first city of `segment` to its end.
#[inline]
pub fn insertion<C>(path: &mut [C], segment: Range<usize>) {
    path[segment].rotate_left(1);
}

/// [`displacement`] of two random neighbouring blocks, uniform over all such pairs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Displacement;

impl PathMutation for Displacement {
    fn mutate_path<C: City>(&mut self, path: &mut [C], rng: &mut Rng) {
        let (start, middle, end) = rng.triple(path.len() + 1);
        displacement(path, start..middle, end);
    }
}

/// Moves `segment` past the block that follows it and ends before `end`.
#[inline]
pub fn displacement<C>(path: &mut [C], segment: Range<usize>, end: usize) {
    path[segment.start..end].rotate_left(segment.len());
}
