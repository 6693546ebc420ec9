//! Compares paths up to rotation.

use evotsp_model::City;

/// Returns a rotation-invariant hash of `path`: a sum over its edges. It has 16 bits because baseline
/// SIMD multiplies that width; callers resolve collisions by cost and exact comparison.
#[inline]
pub(crate) fn hash_edges<C: City>(path: &[C]) -> u16 {
    let hash_edge = |from: C, to: C| {
        let mixed = (from.index() as u16).wrapping_mul(0x9E37) ^ to.index() as u16;
        let mixed = mixed.wrapping_mul(0x7A35);
        mixed ^ (mixed >> 7)
    };
    let closing = hash_edge(path[path.len() - 1], path[0]);
    path.iter()
        .zip(&path[1..])
        .fold(closing, |sum, (&from, &to)| sum.wrapping_add(hash_edge(from, to)))
}

/// Returns whether `a` is a rotation of `b`. Both must contain the same cities.
#[inline]
pub(crate) fn is_rotation_of<C: City>(a: &[C], b: &[C]) -> bool {
    // Full blocks are searched without branches, so that the loop vectorises.
    let contains_start =
        |block: &[C; 16]| block.iter().fold(false, |has_match, &city| has_match | (city == a[0]));
    let blocks = b.as_chunks().0;
    let search_start = 16 * blocks.iter().position(contains_start).unwrap_or(blocks.len());
    let Some(offset) = (search_start..b.len()).find(|&position| b[position] == a[0]) else {
        return false;
    };
    let (head, tail) = a.split_at(a.len() - offset);
    *head == b[offset..] && *tail == b[..offset]
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use evotsp_model::Rng;

    use super::*;

    #[test]
    fn is_rotation_of_accepts_only_rotations() {
        let mut rng = Rng::new(1);
        for city_count in 3..70 {
            let mut path: Vec<u16> = (0..city_count).collect();
            rng.shuffle(&mut path);
            for offset in 0..path.len() {
                let mut other = path.clone();
                other.rotate_left(offset);
                assert!(is_rotation_of(&path, &other));
                assert_eq!(hash_edges(&path), hash_edges(&other));
                let (a, b) = rng.pair(path.len());
                other.swap(a, b);
                assert!(!is_rotation_of(&path, &other));
            }
        }
    }

    #[test]
    fn hash_edges_rarely_collides_on_similar_tours() {
        let hash_inversion = |end: usize, start: usize| {
            let mut path: Vec<u16> = (0..50).collect();
            path[start..=end].reverse();
            hash_edges(&path)
        };
        let hashes: Vec<_> =
            (1..49).flat_map(|end| (0..end).map(move |start| hash_inversion(end, start))).collect();
        assert!(hashes.iter().collect::<HashSet<_>>().len() * 100 > hashes.len() * 97);
    }
}
