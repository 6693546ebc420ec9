//! Detects strongly connected components without an incoming or an outgoing edge.
//!
//! A tour that leaves a component cannot return to it. So a closed tour needs a single component, and a
//! path needs the components to form a chain from its start to its end.

use super::depth_first;
use super::digraph::Digraph;
use super::reason::InfeasibilityReason;

pub(super) fn find_infeasibility(graph: &Digraph) -> Option<InfeasibilityReason> {
    let components = find_components(graph);
    if components.len() == 1 {
        return None;
    }
    let mut reasons = Vec::new();
    // The source and sink components that could contain an endpoint of the path.
    let (mut sources, mut sinks) = (Vec::new(), Vec::new());
    for (index, component) in components.iter().enumerate() {
        let has_incoming_edge =
            components[..index].iter().any(|earlier| graph.has_edge_between(earlier, component));
        let has_outgoing_edge =
            components[index + 1..].iter().any(|later| graph.has_edge_between(component, later));
        let may_contain =
            |endpoint: Option<usize>| endpoint.is_none_or(|city| component.contains(&city));
        let must_contain =
            |endpoint: Option<usize>| endpoint.is_some_and(|city| component.contains(&city));
        let may_come_first = graph.is_path && may_contain(graph.start) && !must_contain(graph.end);
        let may_come_last = graph.is_path && may_contain(graph.end) && !must_contain(graph.start);

        if !has_incoming_edge && !may_come_first {
            reasons.push(InfeasibilityReason::NoIncomingEdge(component.clone()));
        } else if !has_outgoing_edge && !may_come_last {
            reasons.push(InfeasibilityReason::NoOutgoingEdge(component.clone()));
        } else if !has_incoming_edge && !has_outgoing_edge {
            reasons.push(InfeasibilityReason::Isolated(component.clone()));
        } else if !has_incoming_edge {
            sources.push(component);
        } else if !has_outgoing_edge {
            sinks.push(component);
        }
    }
    // A set and its complement are disconnected from each other. The smaller one is more informative.
    if let Some(smallest) = reasons.into_iter().min_by_key(|reason| reason.cities().len()) {
        return Some(smallest);
    }
    if let [one, other, ..] = sources[..] {
        return Some(InfeasibilityReason::TwoSources(one.clone(), other.clone()));
    }
    if let [one, other, ..] = sinks[..] {
        return Some(InfeasibilityReason::TwoSinks(one.clone(), other.clone()));
    }
    let disconnected_pair =
        components.windows(2).find(|pair| !graph.has_edge_between(&pair[0], &pair[1]))?;
    Some(InfeasibilityReason::MutuallyUnreachable(disconnected_pair[0][0], disconnected_pair[1][0]))
}

/// Returns the strongly connected components in topological order, each sorted (Kosaraju's algorithm).
fn find_components(graph: &Digraph) -> Vec<Vec<usize>> {
    let cities: Vec<usize> = (0..graph.city_count).collect();
    let mut roots =
        depth_first::build_forest(&cities, |from, to| graph.has_edge(from, to)).postorder;
    roots.reverse();
    let mut components =
        depth_first::build_forest(&roots, |to, from| graph.has_edge(from, to)).trees;
    for component in &mut components {
        component.sort_unstable();
    }
    components
}
