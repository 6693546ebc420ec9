//! Index arithmetic and lookup tables for a path that is treated as a cycle.

use evotsp_model::City;

#[inline(always)]
pub(crate) fn previous_index(index: usize, length: usize) -> usize {
    if index == 0 { length - 1 } else { index - 1 }
}

#[inline(always)]
pub(crate) fn next_index(index: usize, length: usize) -> usize {
    if index + 1 == length { 0 } else { index + 1 }
}

/// Writes each city's position in `path` to `positions`, which is indexed by city.
#[inline(always)]
pub(crate) fn write_positions<C: City>(path: &[C], positions: &mut [C]) {
    for (position, city) in path.iter().enumerate() {
        positions[city.index()] = C::new(position);
    }
}

/// Writes each city's predecessor and successor in `parents[0]`, then in `parents[1]`, to `neighbours`.
#[inline(always)]
pub(crate) fn write_neighbours<C: City>(parents: [&[C]; 2], neighbours: &mut [[C; 4]]) {
    let city_count = neighbours.len();
    for (parent, slot) in parents.into_iter().zip([0, 2]) {
        let (mut previous, mut city) = (parent[city_count - 2], parent[city_count - 1]);
        for &next in parent {
            [neighbours[city.index()][slot], neighbours[city.index()][slot + 1]] = [previous, next];
            (previous, city) = (city, next);
        }
    }
}

/// Copies `path[low..=high]` to the front of `output`, and returns its length. The segment wraps around
/// if `high < low`.
#[inline(always)]
pub(crate) fn copy_segment<C: Copy>(
    path: &[C],
    (low, high): (usize, usize),
    is_reversed: bool,
    output: &mut [C],
) -> usize {
    // Dissimilar parents yield mostly single cities, for which the overhead of `memcpy` is measurable.
    if low == high {
        output[0] = path[low];
        return 1;
    }
    let (head, tail) =
        if low < high { (&path[low..=high], &path[..0]) } else { (&path[low..], &path[..=high]) };
    let output = &mut output[..head.len() + tail.len()];
    output[..head.len()].copy_from_slice(head);
    if !tail.is_empty() {
        output[head.len()..].copy_from_slice(tail);
    }
    if is_reversed {
        output.reverse();
    }
    output.len()
}
