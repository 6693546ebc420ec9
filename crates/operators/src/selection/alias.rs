//! Samples a fixed distribution in O(1) time (Vose, IEEE Transactions on Software Engineering 17(9),
//! 1991). It is implemented here so that seeded runs do not depend on another crate's version.

use std::hint::select_unpredictable;

use evotsp_model::Rng;

use super::traits::draw_distinct_pair;

#[derive(Clone, Debug, Default)]
pub(super) struct AliasTable {
    /// `(threshold, alias)` per column. It yields its index if 32 random bits are below `threshold`.
    columns: Vec<(u32, u32)>,
}

impl AliasTable {
    /// Rebuilds the table from `weight_of` unless it already has `size` columns.
    #[inline(always)]
    pub(super) fn resize_with(&mut self, size: usize, weight_of: impl Fn(usize) -> f64) -> &Self {
        if self.columns.len() != size {
            self.build((0..size).map(weight_of).collect());
        }
        self
    }

    #[inline(always)]
    pub(super) fn draw(&self, rng: &mut Rng) -> usize {
        let scaled = u128::from(rng.bits()) * self.columns.len() as u128;
        let (index, fraction) = ((scaled >> 64) as usize, (scaled >> 32) as u32);
        let (threshold, alias) = self.columns[index];
        select_unpredictable(fraction < threshold, index, alias as usize)
    }

    /// Returns two distinct indices.
    #[inline(always)]
    pub(super) fn draw_pair(&self, rng: &mut Rng) -> [usize; 2] {
        draw_distinct_pair(self.columns.len(), || self.draw(rng))
    }

    #[cold]
    fn build(&mut self, mut weights: Vec<f64>) {
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        for weight in &mut weights {
            *weight /= mean;
        }
        self.columns = (0..weights.len() as u32).map(|index| (0, index)).collect();
        let (mut underfull, mut overfull): (Vec<_>, Vec<_>) =
            (0..weights.len()).partition(|&index| weights[index] < 1.0);
        while let (Some(low), Some(high)) = (underfull.pop(), overfull.pop()) {
            self.columns[low] = ((weights[low] * (1_u64 << 32) as f64) as u32, high as u32);
            weights[high] -= 1.0 - weights[low];
            if weights[high] < 1.0 {
                underfull.push(high);
            } else {
                overfull.push(high);
            }
        }
    }
}
