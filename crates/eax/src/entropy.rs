//! The population's edge entropy, the diversity measure used for survivor selection.
//!
//! It is the sum of -p ln p over all edges, where p is the fraction of individuals that contain the
//! edge.

use crate::individual::{Edge, Links, TourDiff};

pub(crate) struct Entropy {
    /// For each node, the population's edges from it to a higher node.
    edges: Vec<Vec<EdgeFrequency>>,
    /// `increments[f]` is the change in entropy when an edge's frequency rises from `f` to `f + 1`.
    increments: Vec<f64>,
}

#[derive(Clone, Copy)]
struct EdgeFrequency {
    higher_node: u32,
    frequency: u32,
}

impl Entropy {
    /// Creates an empty frequency table for a population of `population_size`.
    pub(crate) fn new(node_count: usize, population_size: usize) -> Self {
        let term = |frequency: usize| {
            let fraction = frequency as f64 / population_size as f64;
            if frequency == 0 { 0.0 } else { -fraction * libm::log(fraction) }
        };
        let increments =
            (0..population_size).map(|frequency| term(frequency + 1) - term(frequency)).collect();
        Self { edges: vec![Vec::new(); node_count], increments }
    }

    pub(crate) fn add_individual(&mut self, links: &[Links]) {
        self.update_tour_frequencies(links, 1);
    }

    pub(crate) fn remove_individual(&mut self, links: &[Links]) {
        self.update_tour_frequencies(links, -1);
    }

    /// Updates the frequencies after `diff` has been applied to the population.
    pub(crate) fn apply_diff(&mut self, diff: &TourDiff) {
        // Additions come first, because a combined diff may remove an edge that it also adds.
        for &edge in &diff.added {
            self.update_frequency(edge, 1);
        }
        for &edge in &diff.removed {
            self.update_frequency(edge, -1);
        }
    }

    /// Returns the decrease in entropy if `diff` were applied to an individual.
    pub(crate) fn compute_loss(&self, diff: &TourDiff) -> f64 {
        let removed_entropy: f64 =
            diff.removed.iter().map(|&edge| self.get_removal_loss(edge)).sum();
        let added_entropy: f64 = diff.added.iter().map(|&edge| self.get_addition_gain(edge)).sum();
        removed_entropy - added_entropy
    }

    /// Like [`Self::compute_loss`], for applying one AB-cycle. `nodes` begins with the endpoints of
    /// a removed edge.
    pub(crate) fn compute_cycle_loss(&self, nodes: &[u32]) -> f64 {
        let edge = |a: u32, b: u32| (a.min(b), a.max(b));
        let mut previous = nodes[nodes.len() - 1];
        let mut loss = 0.0;
        for &[a, b] in nodes.as_chunks().0 {
            loss += self.get_removal_loss(edge(a, b)) - self.get_addition_gain(edge(previous, a));
            previous = b;
        }
        loss
    }

    /// Returns the entropy lost if one individual drops `edge`. The frequency can be 0, if the
    /// individual gained the edge after the last update.
    #[inline]
    fn get_removal_loss(&self, edge: Edge) -> f64 {
        self.increments[self.get_frequency(edge).saturating_sub(1)]
    }

    /// Returns the entropy gained if one more individual contains `edge`. The frequency can be the
    /// population size, if the individual lost the edge after the last update.
    #[inline]
    fn get_addition_gain(&self, edge: Edge) -> f64 {
        self.increments[self.get_frequency(edge).min(self.increments.len() - 1)]
    }

    #[inline]
    fn get_frequency(&self, (low, high): Edge) -> usize {
        let edge = self.edges[low as usize].iter().find(|edge| edge.higher_node == high);
        edge.map_or(0, |edge| edge.frequency as usize)
    }

    fn update_tour_frequencies(&mut self, links: &[Links], delta: i32) {
        for (node, &links) in (0..).zip(links) {
            for other in links {
                if node < other {
                    self.update_frequency((node, other), delta);
                }
            }
        }
    }

    fn update_frequency(&mut self, (low, high): Edge, delta: i32) {
        let edges = &mut self.edges[low as usize];
        let index = match edges.iter().position(|edge| edge.higher_node == high) {
            Some(index) => index,
            None => {
                edges.push(EdgeFrequency { higher_node: high, frequency: 0 });
                edges.len() - 1
            }
        };
        edges[index].frequency = edges[index].frequency.strict_add_signed(delta);
        if edges[index].frequency == 0 {
            edges.swap_remove(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    fn build_links(order: [u32; 5]) -> Vec<Links> {
        let position_of = |node| order.iter().position(|&other| other == node).unwrap();
        (0..5)
            .map(|node| [order[(position_of(node) + 4) % 5], order[(position_of(node) + 1) % 5]])
            .collect()
    }

    fn compute_reference_entropy(tours: &[[u32; 5]]) -> f64 {
        let mut fractions = HashMap::<Edge, f64>::new();
        for (tour, index) in tours.iter().flat_map(|tour| (0..5).map(move |index| (tour, index))) {
            let (a, b) = (tour[index], tour[(index + 1) % 5]);
            *fractions.entry((a.min(b), a.max(b))).or_default() += 1.0 / tours.len() as f64;
        }
        fractions.values().map(|fraction| -fraction * fraction.ln()).sum()
    }

    #[test]
    fn loss_equals_difference_of_reference_entropies() {
        let before = [[0, 1, 2, 3, 4], [0, 2, 1, 3, 4], [0, 3, 1, 2, 4]];
        let after = [[0, 2, 1, 3, 4], before[1], before[2]];
        let mut entropy = Entropy::new(5, 3);
        for tour in before {
            entropy.add_individual(&build_links(tour));
        }
        let (removed, added) = (vec![(0, 1), (2, 3)], vec![(0, 2), (1, 3)]);
        let diff =
            TourDiff { removed: removed.clone(), added: added.clone(), ..TourDiff::default() };
        let expected = compute_reference_entropy(&before) - compute_reference_entropy(&after);
        assert!(expected > 0.1 && (entropy.compute_loss(&diff) - expected).abs() < 1e-12);
        assert!((entropy.compute_cycle_loss(&[0, 1, 3, 2]) - expected).abs() < 1e-12);

        entropy.apply_diff(&diff);
        let inverse = TourDiff { removed: added, added: removed, ..TourDiff::default() };
        assert!((entropy.compute_loss(&inverse) + expected).abs() < 1e-12);
    }
}
