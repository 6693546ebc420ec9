//! Deduplication and sorting.

use std::collections::HashSet;
use std::hash::Hash;

/// Returns `items` without duplicates, in the order of their first occurrence.
pub(crate) fn deduplicate<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let (mut seen, mut unique) = (HashSet::new(), Vec::new());
    for item in items {
        if seen.insert(item.clone()) {
            unique.push(item);
        }
    }
    unique
}

/// Sorts `items` stably by ascending `get_key`. Unlike `sort_by`, this does not compile a copy of the
/// sorting algorithm for each call site.
pub(crate) fn sort_by_number<T>(items: &mut [T], get_key: &dyn Fn(&T) -> f64) {
    let mut keys = Vec::with_capacity(items.len());
    for item in &*items {
        keys.push(get_key(item));
    }
    let mut targets = compute_sorted_indices(&keys);
    for index in 0..items.len() {
        while targets[index] != index {
            let target = targets[index];
            items.swap(index, target);
            targets.swap(index, target);
        }
    }
}

/// Returns the index that each of `keys` has after a stable sort.
fn compute_sorted_indices(keys: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    let mut targets = vec![0; keys.len()];
    for (target, source) in order.into_iter().enumerate() {
        targets[source] = target;
    }
    targets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sort_by_number_is_stable() {
        let mut actual = [(3.0, 'a'), (1.0, 'b'), (3.0, 'c'), (-2.0, 'd'), (1.0, 'e'), (0.5, 'f')];
        sort_by_number(&mut actual, &|item| item.0);
        assert_eq!(actual.map(|item| item.1), ['d', 'f', 'b', 'e', 'a', 'c']);
    }
}
