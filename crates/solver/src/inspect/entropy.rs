//! The entropy of a population's edges, as a measure of its diversity.

use evotsp_model::City;
use evotsp_operators::{Cities, Members};

/// The maximum number of individuals counted. Each costs as much as creating several offspring.
const MAX_INDIVIDUAL_COUNT: usize = 100;

/// An estimate samples the edges at every 16th or 8th city, if that leaves at least this many cities.
const MIN_SAMPLED_CITY_COUNT: usize = 32;

/// Counts the individuals that contain each edge, in O(population size × city count) time and memory.
pub(super) struct EdgeCounter {
    is_directed: bool,
    /// One row per city, with the other endpoint of each edge that is stored under it.
    rows: Vec<u32>,
    row_lengths: Vec<u8>,
    /// For each city, its frequency in the current row. All are 0 between rows.
    counts: Vec<u8>,
}

impl EdgeCounter {
    pub fn new(city_count: usize, is_directed: bool) -> Self {
        let (row_lengths, counts) = (vec![0; city_count], vec![0; city_count]);
        Self { is_directed, rows: Vec::new(), row_lengths, counts }
    }

    /// See [`Sample::edge_entropy`](super::Sample::edge_entropy).
    pub fn compute_entropy(&mut self, population: &dyn Members) -> f64 {
        self.compute_mean_entropy::<1>(population)
    }

    /// Estimates the entropy from a sample of the cities, or computes it exactly for a small instance.
    pub fn estimate_entropy(&mut self, population: &dyn Members) -> f64 {
        match self.counts.len() / MIN_SAMPLED_CITY_COUNT {
            16.. => self.compute_mean_entropy::<16>(population),
            8.. => self.compute_mean_entropy::<8>(population),
            _ => self.compute_entropy(population),
        }
    }

    /// Returns the mean entropy in bits over the cities whose index is a multiple of `SPACING`.
    fn compute_mean_entropy<const SPACING: usize>(&mut self, population: &dyn Members) -> f64 {
        let (size, row_count) = (population.size(), self.counts.len().div_ceil(SPACING));
        let individual_count = size.min(MAX_INDIVIDUAL_COUNT);
        // A tour has at most two edges at a city.
        let row_width = 2 * individual_count;
        self.rows.resize(row_count * row_width, 0);
        self.row_lengths.fill(0);
        for index in 0..individual_count {
            match population.path(index * size / individual_count) {
                Cities::Narrow(path) if SPACING == 1 => self.store_edges(path, row_width),
                Cities::Wide(path) if SPACING == 1 => self.store_edges(path, row_width),
                Cities::Narrow(path) => self.store_sampled_edges::<_, SPACING>(path, row_width),
                Cities::Wide(path) => self.store_sampled_edges::<_, SPACING>(path, row_width),
            }
        }

        let mut bits = 0.0;
        for (frequency, edge_count) in
            self.build_histogram(row_width).into_iter().enumerate().skip(1)
        {
            let fraction = frequency as f64 / individual_count as f64;
            bits += edge_count as f64 * fraction * (1.0 / fraction).log2();
        }
        let copies_per_edge = if SPACING == 1 || self.is_directed { 1 } else { 2 };
        bits / (copies_per_edge * row_count) as f64
    }

    /// Stores each edge of `path` under its source, or under its lower endpoint if it is undirected.
    fn store_edges<C: City>(&mut self, path: &[C], row_width: usize) {
        let (rows, row_lengths) = (&mut self.rows[..], &mut self.row_lengths[..]);
        let mut from = path[path.len() - 1].index();
        for to in path.iter().map(|city| city.index()) {
            let (row, neighbour) =
                if self.is_directed { (from, to) } else { (from.min(to), from.max(to)) };
            rows[row * row_width + usize::from(row_lengths[row])] = neighbour as u32;
            row_lengths[row] += 1;
            from = to;
        }
    }

    /// Stores the outgoing edge of each sampled city, and also the incoming one if edges are
    /// undirected.
    fn store_sampled_edges<C: City, const SPACING: usize>(&mut self, path: &[C], row_width: usize) {
        let last = path.len() - 1;
        for (block_index, block) in path.chunks(64).enumerate() {
            // A bit for each position, since a branch for each would often be mispredicted.
            let mut mask = 0_u64;
            for (bit, city) in block.iter().enumerate() {
                mask |= u64::from(city.index().is_multiple_of(SPACING)) << bit;
            }
            while mask != 0 {
                let position = 64 * block_index + mask.trailing_zeros() as usize;
                mask &= mask - 1;
                let row = path[position].index() / SPACING;
                let slots = &mut self.rows[row * row_width + usize::from(self.row_lengths[row])..];
                slots[0] = path[if position == last { 0 } else { position + 1 }].index() as u32;
                slots[1] = path[if position == 0 { last } else { position - 1 }].index() as u32;
                self.row_lengths[row] += if self.is_directed { 1 } else { 2 };
            }
        }
    }

    /// Returns a histogram: at index `i`, the number of edges that exactly `i` individuals contain.
    fn build_histogram(&mut self, row_width: usize) -> [usize; MAX_INDIVIDUAL_COUNT + 1] {
        let mut histogram = [0; MAX_INDIVIDUAL_COUNT + 1];
        let counts = &mut self.counts[..];
        let mut distinct = [0; 2 * MAX_INDIVIDUAL_COUNT];
        for (row, &length) in self.rows.chunks(row_width).zip(&self.row_lengths) {
            let mut distinct_count = 0;
            for &city in &row[..usize::from(length)] {
                // Branchless deduplication: the write is kept only for a city's first occurrence.
                distinct[distinct_count] = city;
                distinct_count += usize::from(counts[city as usize] == 0);
                counts[city as usize] += 1;
            }
            for &city in &distinct[..distinct_count] {
                histogram[usize::from(std::mem::take(&mut counts[city as usize]))] += 1;
            }
        }
        histogram
    }
}
