use std::hint::select_unpredictable;

use evotsp_model::{City, Rng, Simd};

use super::Representation;
use crate::unvisited::UnvisitedCities;

/// Each gene is its city's index among the unused cities (Grefenstette et al., 1985).
///
/// The unused cities are stored in a binary tree with 16 per leaf, so a gene takes O(log n) branch-free
/// operations. Short genomes are decoded faster in blocks.
#[derive(Clone, Debug, Default)]
pub struct Ordinal {
    /// For each inner node (the root is 1), the number of unused cities in its left subtree.
    left_counts: Vec<u32>,
    leaves: Vec<u64>,
    /// For block decoding: the genome length and the unused cities.
    unused: Option<(usize, UnvisitedCities<u16>)>,
}

/// Block decoding scans the unused cities once per block, so it is faster only up to this length.
const MAX_SHORT_LENGTH: usize = 1024;
const BLOCK_SIZE: usize = 32;

const LEAF_SIZE: usize = 16;
const FULL_LEAF: u64 = 0xFEDC_BA98_7654_3210;

impl Ordinal {
    /// Makes every city unused, and returns the tree's height.
    fn reset(&mut self, city_count: usize) -> u32 {
        let leaf_count = city_count.div_ceil(LEAF_SIZE).next_power_of_two();
        self.leaves.clear();
        self.leaves.resize(leaf_count, FULL_LEAF);
        self.left_counts.clear();
        self.left_counts.push(0);
        for level in 0..leaf_count.ilog2() {
            self.left_counts.resize(2 << level, ((leaf_count * LEAF_SIZE) >> (level + 1)) as u32);
        }
        leaf_count.ilog2()
    }

    fn decode_by_blocks<C: City>(&mut self, genome: &[C], path: &mut [C]) {
        let city_count = genome.len();
        self.unused.take_if(|(length, _)| *length != city_count);
        let (_, unused) = self
            .unused
            .get_or_insert_with(|| (city_count, UnvisitedCities::new(city_count, Simd::detect())));
        unused.reset();
        for (genes, path_block) in genome.chunks(BLOCK_SIZE).zip(path.chunks_mut(BLOCK_SIZE)) {
            let mut block = [0; BLOCK_SIZE];
            for (lane, gene) in block.iter_mut().zip(genes) {
                *lane = gene.index() as i16;
            }
            let (mut used, list) = unused.marker_and_candidates();
            for (target, index) in path_block.iter_mut().zip(compute_block_indices(&block)) {
                let city = list[index as usize];
                used.mark(city.index());
                *target = C::new(city.index());
            }
            unused.compact();
        }
    }
}

/// Returns each gene's index among the cities that were unused before the block. Undoing a removal
/// increments the later genes that are greater than or equal to it.
#[inline(never)]
fn compute_block_indices(genes: &[i16; BLOCK_SIZE]) -> [i16; BLOCK_SIZE] {
    static LATER: [[i16; BLOCK_SIZE]; 2] = [[0; BLOCK_SIZE], [1; BLOCK_SIZE]];
    let mut indices = *genes;
    for (position, &gene) in genes.iter().enumerate().rev() {
        let is_later = &LATER.as_flattened()[BLOCK_SIZE - 1 - position..][..BLOCK_SIZE];
        for lane in 0..BLOCK_SIZE {
            indices[lane] += is_later[lane] & -i16::from(indices[lane] >= gene);
        }
    }
    indices
}

impl Representation for Ordinal {
    type Gene<C: City> = C;
    const NAME: &'static str = "ordinal";

    fn encode<C: City>(&mut self, path: &[C], genome: &mut [C], _: &mut Rng) {
        // Here nibble k of a leaf counts the leaf's unused cities below its k-th.
        self.reset(path.len());
        for (city, gene) in path.iter().zip(genome) {
            let (leaf, shift) = (city.index() / LEAF_SIZE, 4 * (city.index() % LEAF_SIZE));
            let mut index = ((self.leaves[leaf] >> shift) & 15) as u32;
            self.leaves[leaf] -= 0x1111_1111_1111_1110 << shift;
            let mut node = self.leaves.len() + leaf;
            while node > 1 {
                let is_right = node as u32 & 1;
                node /= 2;
                index += self.left_counts[node] * is_right;
                self.left_counts[node] -= 1 - is_right;
            }
            *gene = C::new(index as usize);
        }
    }

    fn is_decodable<C: City>(genome: &[C]) -> bool {
        genome.iter().rev().enumerate().all(|(max_gene, gene)| gene.index() <= max_gene)
    }

    fn decode<C: City>(&mut self, genome: &[C], path: &mut [C]) {
        if genome.len() <= MAX_SHORT_LENGTH {
            return self.decode_by_blocks(genome, path);
        }
        // Here a leaf lists its unused cities in order, a nibble each.
        let height = self.reset(genome.len());
        let (left_counts, leaves) = (&mut self.left_counts[..], &mut self.leaves[..]);
        for (gene, city) in genome.iter().zip(path) {
            let (mut node, mut index) = (1, gene.index() as u32);
            for _ in 0..height {
                let left_count = left_counts[node];
                let go_right = index >= left_count;
                left_counts[node] = left_count - u32::from(!go_right);
                index = select_unpredictable(go_right, index.wrapping_sub(left_count), index);
                node = 2 * node + usize::from(go_right);
            }
            let (leaf, shift) = (node - leaves.len(), 4 * index);
            let (list, low_mask) = (leaves[leaf], (1 << shift) - 1);
            leaves[leaf] = (list & low_mask) | ((list >> 4) & !low_mask);
            *city = C::new(leaf * LEAF_SIZE + ((list >> shift) & 15) as usize);
        }
    }
}
