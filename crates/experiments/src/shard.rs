//! Partitions an experiment's runs into shards of similar cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::num::NonZeroUsize;
use std::str::FromStr;

/// One part of an experiment's distinct runs; all parts have similar estimated costs. The partition
/// depends only on the plan, not on stored results. The text form is `I/N`, with a 0-based index
/// `I`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The maximum number of shards.
    pub const MAX_COUNT: usize = 100_000;

    /// Returns shard `index` of `count`, or `None` if either is out of range.
    pub fn new(index: usize, count: usize) -> Option<Self> {
        (index < count && count <= Self::MAX_COUNT).then_some(Self { index, count })
    }

    /// The 0-based index.
    pub fn index(self) -> usize {
        self.index
    }

    /// The total number of shards.
    pub fn count(self) -> NonZeroUsize {
        NonZeroUsize::new(self.count).expect("count is greater than index")
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = |(index, count): (&str, &str)| {
            Self::new(index.trim().parse().ok()?, count.trim().parse().ok()?)
        };
        text.split_once('/').and_then(parse).ok_or_else(|| {
            let max_count = Self::MAX_COUNT;
            format!(
                "expected I/N, such as 0/4: I ranges from 0 to N - 1, and N is at most {max_count}"
            )
        })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// Assigns each task, longest first, to the least loaded of `count` shards (Graham, 1969).
pub(crate) fn partition<T>(
    mut tasks: Vec<T>,
    count: usize,
    seconds: impl Fn(&T) -> f64,
) -> Vec<Vec<T>> {
    if count == 1 {
        return vec![tasks];
    }
    // Integer costs make the sums identical on every machine.
    let cost = |task: &T| (seconds(task) * 1e6).ceil().min(1e18) as u128;
    tasks.sort_by_key(|task| Reverse(cost(task)));
    let mut shards: Vec<_> = (0..count).map(|_| Vec::new()).collect();
    let mut loads: BinaryHeap<_> = (0..count).map(|shard| Reverse((0, shard))).collect();
    for task in tasks {
        let Reverse((load, shard)) = &mut *loads.peek_mut().expect("count is at least 1");
        *load += cost(&task);
        shards[*shard].push(task);
    }
    shards
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shard_loads_differ_by_at_most_one_short_task() {
        let tasks: Vec<f64> =
            (0..300).map(|task| if task % 50 == 0 { 20.0 } else { 1.0 }).collect();
        for count in 1..12 {
            let shards = partition(tasks.clone(), count, |&cost| cost);
            let mut loads: Vec<f64> = shards.iter().map(|shard| shard.iter().sum()).collect();
            loads.sort_by(f64::total_cmp);
            assert!(loads[count - 1] - loads[0] <= 1.0, "{loads:?}");
            assert_eq!(shards.concat().len(), tasks.len());
        }
    }

    #[test]
    fn parse_requires_a_zero_based_index_below_the_count() {
        assert_eq!("0/1".parse(), Ok(Shard { index: 0, count: 1 }));
        for text in ["4/4", "1", "0/0", "-1/2", "a/b", "0/100001"] {
            assert!(text.parse::<Shard>().unwrap_err().contains("from 0"), "{text}");
        }
    }
}
