//! Paths and cycles, represented by each node's two neighbours.

/// The sentinel for a missing neighbour.
pub(crate) const NO_NODE: u32 = u32::MAX;

/// A node's neighbours, in either order. A single neighbour comes first.
pub(crate) type Links = [u32; 2];

pub(crate) type Edge = (u32, u32);

/// Returns each node's neighbours along `edges`. No node may have more than two.
pub(crate) fn build_links(node_count: usize, edges: &[Edge]) -> Vec<Links> {
    let mut links = vec![[NO_NODE; 2]; node_count];
    for &edge in edges {
        add_edge(&mut links, edge);
    }
    links
}

pub(crate) fn add_edge(links: &mut [Links], (a, b): Edge) {
    links[a as usize] = [b, links[a as usize][0]];
    links[b as usize] = [a, links[b as usize][0]];
}

/// Iterates over the path that has the endpoint `first`, or over the cycle through `first`.
pub(crate) fn walk_links(links: &[Links], first: u32) -> impl Iterator<Item = u32> {
    let mut previous = links[first as usize][1];
    std::iter::successors(Some(first), move |&node| {
        let [a, b] = links[node as usize];
        let next = if b == previous { a } else { b };
        previous = node;
        (next != NO_NODE && next != first).then_some(next)
    })
}

/// Iterates over the edges of `cycle`, ending with the closing edge.
pub(crate) fn iter_edges(cycle: &[u32]) -> impl Iterator<Item = Edge> {
    cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1))
}
