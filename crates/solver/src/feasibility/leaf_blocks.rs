//! Detects leaf blocks: sets of cities that are connected to the others through one cut vertex.
//!
//! A tour cannot visit the cut vertex twice, so it must begin or end in each leaf block. A closed tour
//! allows none, and a path two. The smallest leaf block is a city with one neighbour.

use super::depth_first;
use super::digraph::Digraph;
use super::reason::{InfeasibilityReason, LeafBlock};

/// `graph` must be weakly connected.
pub(super) fn find_infeasibility(graph: &Digraph) -> Option<InfeasibilityReason> {
    let given_ends: Vec<usize> = [graph.start, graph.end].into_iter().flatten().collect();
    let free_end_count = if graph.is_path { 2 - given_ends.len() } else { 0 };

    let mut leaf_blocks = find_leaf_blocks(graph);
    leaf_blocks
        .retain(|leaf_block| !given_ends.iter().any(|city| leaf_block.cities.contains(city)));
    if leaf_blocks.len() <= free_end_count {
        return None;
    }
    leaf_blocks.sort_by_key(|leaf_block| (leaf_block.cities.len(), leaf_block.cities[0]));
    leaf_blocks.truncate(free_end_count + 1);
    Some(InfeasibilityReason::LeafBlocks(leaf_blocks))
}

/// Returns the blocks that contain exactly one cut vertex.
fn find_leaf_blocks(graph: &Digraph) -> Vec<LeafBlock> {
    let blocks = find_blocks(graph);
    let mut block_counts = vec![0; graph.city_count];
    for &city in blocks.iter().flatten() {
        block_counts[city] += 1;
    }
    let mut leaf_blocks = Vec::new();
    for block in blocks {
        let (shared, mut cities): (Vec<usize>, Vec<usize>) =
            block.into_iter().partition(|&city| block_counts[city] > 1);
        if let [cut_vertex] = shared[..] {
            cities.sort_unstable();
            leaf_blocks.push(LeafBlock { cities, cut_vertex });
        }
    }
    leaf_blocks
}

/// Returns the *blocks*, or biconnected components (Hopcroft and Tarjan, 1973).
fn find_blocks(graph: &Digraph) -> Vec<Vec<usize>> {
    let roots: Vec<usize> = (0..graph.city_count).collect();
    let forest = depth_first::build_forest(&roots, |a, b| graph.are_adjacent(a, b));
    let (order, parents) = (&forest.trees[0], &forest.parents);
    let mut ranks = vec![0; graph.city_count];
    for (rank, &city) in order.iter().enumerate() {
        ranks[city] = rank;
    }

    // For each city, the minimum preorder rank that is adjacent to its subtree.
    let mut low_links = ranks.clone();
    for &city in &forest.postorder {
        let earlier = &order[..low_links[city]];
        if let Some(rank) = earlier.iter().position(|&other| graph.are_adjacent(city, other)) {
            low_links[city] = rank;
        }
        low_links[parents[city]] = low_links[parents[city]].min(low_links[city]);
    }

    let mut blocks: Vec<Vec<usize>> = Vec::new();
    let mut block_indexes = vec![0; graph.city_count];
    for &city in &order[1..] {
        let parent = parents[city];
        let bypasses_parent = low_links[city] < ranks[parent];
        if bypasses_parent {
            block_indexes[city] = block_indexes[parent];
        } else {
            block_indexes[city] = blocks.len();
            blocks.push(vec![parent]);
        }
        blocks[block_indexes[city]].push(city);
    }
    blocks
}
