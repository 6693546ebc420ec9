//! Tour data structures that support segment reversal.

mod array;
mod interface;
mod two_level;

pub(crate) use array::ArrayOrder;
pub(crate) use interface::{
    AFTER, BEFORE, Flip, Order, get_opposite_side, invert_flip, wrap_index,
};
pub(crate) use two_level::TwoLevelOrder;

#[cfg(test)]
mod tests {
    use evotsp_model::Rng;

    use super::*;

    fn collect_sorted_edges(nodes: &[u32]) -> Vec<(u32, u32)> {
        let pairs = nodes.iter().zip(nodes.iter().cycle().skip(1));
        let mut edges: Vec<_> = pairs.map(|(&a, &b)| (a.min(b), a.max(b))).collect();
        edges.sort();
        edges
    }

    fn assert_matches_reference(mut order: impl Order) {
        let mut rng = Rng::new(1);
        for node_count in (3..40).chain([257, 1000]) {
            let mut expected: Vec<u32> = (0..node_count as u32).collect();
            rng.shuffle(&mut expected);
            order.load(&expected);
            for _ in 0..400 {
                expected.rotate_left(rng.below(node_count));
                let max_length =
                    if rng.draw_bool(0.5) { node_count - 1 } else { (node_count - 1).min(6) };
                let last = 1 + rng.below(max_length);
                order.apply_flip([
                    expected[0],
                    expected[1],
                    expected[last],
                    expected[(last + 1) % node_count],
                ]);
                expected[1..=last].reverse();

                let actual = order.to_vec();
                assert_eq!(collect_sorted_edges(&actual), collect_sorted_edges(&expected));
                for (index, &node) in actual.iter().enumerate() {
                    let node_at = |offset: usize| actual[(index + offset) % node_count];
                    assert_eq!(order.get_neighbours(node), [node_at(node_count - 1), node_at(1)]);
                    assert_eq!(
                        order.get_position(node_at(1)),
                        (order.get_position(node) + 1) % node_count as u32
                    );
                }
            }
        }
    }

    #[test]
    fn flips_match_slice_reversal_in_both_structures() {
        assert_matches_reference(ArrayOrder::default());
        assert_matches_reference(TwoLevelOrder::default());
    }
}
