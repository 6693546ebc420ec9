use evotsp_model::{City, Rng};

use super::Representation;

/// One key for each city, the cities being visited by ascending key (Bean, ORSA Journal on
/// Computing 6(2), 1994). A key `k` stands for `k / 2^32`; of equal keys the lower city goes first.
///
/// Encoding gives the city at position p a uniform key in the p-th of n equal parts of `[0, 1)`.
#[derive(Clone, Debug, Default)]
pub struct RandomKey {
    bucket_starts: Vec<u32>,
    /// A key in the high half and its city in the low half.
    sorted: Vec<u64>,
}

/// Above this bucket size, insertion sort could take quadratic time.
const MAX_INSERTION_SORT_BUCKET: u32 = 48;

impl Representation for RandomKey {
    type Gene<C: City> = u32;
    const NAME: &'static str = "random key";

    fn encode<C: City>(&mut self, path: &[C], genome: &mut [u32], rng: &mut Rng) {
        let width = u32::MAX as usize / path.len().max(1);
        for (position, city) in path.iter().enumerate() {
            genome[city.index()] = (position * width + rng.below(width)) as u32;
        }
    }

    /// Bucket sort, which takes expected O(n) time for uniformly distributed keys.
    fn decode<C: City>(&mut self, genome: &[u32], path: &mut [C]) {
        let bucket_count = 2 * genome.len();
        let bucket_of = |key: u32| ((u64::from(key) * bucket_count as u64) >> 32) as usize;
        self.bucket_starts.clear();
        self.bucket_starts.resize(bucket_count, 0);
        self.sorted.resize(genome.len(), 0);
        let (starts, sorted) = (&mut self.bucket_starts[..], &mut self.sorted[..]);

        for &key in genome {
            starts[bucket_of(key)] += 1;
        }
        let (mut total, mut max_bucket_size) = (0, 0);
        for start in starts.iter_mut() {
            max_bucket_size = max_bucket_size.max(*start);
            total += std::mem::replace(start, total);
        }
        for (city, &key) in genome.iter().enumerate() {
            let next = &mut starts[bucket_of(key)];
            sorted[*next as usize] = u64::from(key) << 32 | city as u64;
            *next += 1;
        }
        if max_bucket_size > MAX_INSERTION_SORT_BUCKET {
            sorted.sort_unstable();
        } else {
            insertion_sort(sorted);
        }
        for (city, &entry) in path.iter_mut().zip(&*sorted) {
            *city = C::new(entry as u32 as usize);
        }
    }
}

fn insertion_sort(entries: &mut [u64]) {
    for next in 1..entries.len() {
        let (entry, mut index) = (entries[next], next);
        while index > 0 && entries[index - 1] > entry {
            entries[index] = entries[index - 1];
            index -= 1;
        }
        entries[index] = entry;
    }
}
