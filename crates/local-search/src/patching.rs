//! Joins subtours into one cycle by 2-exchanges (Karp, 1979).

use evotsp_model::Distance;

use crate::costs::{FORBIDDEN, with_costs};
use crate::graph::Graph;
use crate::links::{Links, NO_NODE, walk_links};

/// Repeatedly joins the smallest subtour of `links` to another by the cheapest exchange over a
/// candidate edge, and returns the resulting cycle. Returns `None` if a subtour has no such
/// exchange.
pub(crate) fn patch_subtours(graph: &Graph, mut links: Vec<Links>) -> Option<Vec<u32>> {
    // The subtour index of each node.
    let mut labels = vec![NO_NODE; links.len()];
    let mut subtours: Vec<Vec<u32>> = Vec::new();
    for first in 0..links.len() as u32 {
        if labels[first as usize] == NO_NODE {
            let subtour: Vec<_> = walk_links(&links, first).collect();
            for &node in &subtour {
                labels[node as usize] = subtours.len() as u32;
            }
            subtours.push(subtour);
        }
    }
    for _ in 1..subtours.len() {
        let remaining = subtours.iter_mut().filter(|subtour| !subtour.is_empty());
        let smallest = std::mem::take(remaining.min_by_key(|subtour| subtour.len())?);
        let [a, b, c, d] = with_costs!(graph.costs(), |distance| {
            find_cheapest_exchange(graph, distance, &links, &labels, &smallest)
        })?;
        for (node, old, new) in [(a, b, c), (b, a, d), (c, d, a), (d, c, b)] {
            let side = usize::from(links[node as usize][1] == old);
            links[node as usize][side] = new;
        }
        let label = labels[c as usize];
        for &node in &smallest {
            labels[node as usize] = label;
        }
        subtours[label as usize].extend(smallest);
    }
    Some(walk_links(&links, 0).collect())
}

/// Returns the cheapest `[a, b, c, d]` that replaces (a, b) of `subtour` and (c, d) of another
/// subtour with (a, c) and (b, d).
fn find_cheapest_exchange(
    graph: &Graph,
    distance: &dyn Distance,
    links: &[Links],
    labels: &[u32],
    subtour: &[u32],
) -> Option<[u32; 4]> {
    let cost = |a: u32, b: u32| distance.between(a as usize, b as usize);
    // Removing a fixed edge or adding a forbidden edge costs more than this.
    let (mut min_delta, mut cheapest) = (FORBIDDEN / 2, None);
    for &a in subtour {
        for candidate in graph.candidates(a) {
            let c = candidate.node;
            if labels[c as usize] == labels[a as usize] {
                continue;
            }
            for b in links[a as usize] {
                for d in links[c as usize] {
                    let delta = candidate.cost + cost(b, d) - cost(a, b) - cost(c, d);
                    if delta < min_delta {
                        (min_delta, cheapest) = (delta, Some([a, b, c, d]));
                    }
                }
            }
        }
    }
    cheapest
}
