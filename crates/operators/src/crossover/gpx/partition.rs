//! Partitions the unshared edges of two parents into components that can be inherited independently.
//!
//! Initially each AB-cycle is a component. A parent makes several *visits* to a component, each from
//! one end to another. If the visits of both parents link the same pairs of ends, the choice of parent
//! there does not affect the rest of the tour, and the component is *independent*. It is then treated
//! as shared edges, which may make other components independent. Components that fail the test are
//! fused with their neighbours and tested again. The remaining ones form one residual component.

use crate::union_graph::UnionGraph;

/// The limit keeps the time linear.
const MAX_ROUNDS: usize = 8;

const NO_COMPONENT: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Partition {
    /// For each end, its component.
    components: Vec<u32>,
    /// The union-find forest: for each component, the one that it is fused into, or itself.
    roots: Vec<u32>,
    /// For each component, whether it failed the independence test.
    has_failed: Vec<bool>,
    /// Every end in the order of the second parent.
    second_route: Vec<u32>,
    /// For each parent, the ends of the components not yet known to be independent, in tour order.
    unresolved: [Vec<u32>; 2],
    /// The first and the last end of each visit of one parent.
    visits: Vec<[u32; 2]>,
    /// For each end at which a visit of the first parent begins or stops, the other such end.
    linked_ends: Vec<u32>,
}

impl Partition {
    pub fn find_components(&mut self, graph: &UnionGraph, city_count: usize) {
        self.allocate_buffers(city_count);
        self.initialize_from_cycles(graph);
        for round in 0..MAX_ROUNDS {
            let has_resolved = self.resolve_independent_components();
            if self.unresolved[0].is_empty() {
                return;
            }
            let has_fused = if round == 0 {
                self.fuse_at_cities(graph)
            } else {
                !has_resolved && self.fuse_interleaved()
            };
            if has_fused {
                self.relabel_ends();
            } else if !has_resolved && round > 0 {
                break;
            }
        }
        let residual_component = self.components[self.unresolved[0][0] as usize];
        for &end in &self.unresolved[0] {
            self.components[end as usize] = residual_component;
        }
    }

    /// Returns an exclusive upper bound on the component indices. Some indices are unused.
    pub fn component_bound(&self) -> usize {
        self.roots.len()
    }

    #[inline(always)]
    pub fn component_of(&self, end: usize) -> usize {
        self.components[end] as usize
    }

    /// Iterates over the fragments in the second parent's order, as `[entry, exit]` ends.
    pub fn iter_second_route(&self) -> impl Iterator<Item = [usize; 2]> {
        self.second_route.as_chunks::<2>().0.iter().map(|ends| ends.map(|end| end as usize))
    }

    fn allocate_buffers(&mut self, city_count: usize) {
        let end_count = 2 * city_count;
        if self.linked_ends.len() != end_count {
            *self = Self {
                components: Vec::with_capacity(end_count),
                roots: Vec::with_capacity(city_count),
                has_failed: Vec::with_capacity(city_count),
                second_route: Vec::with_capacity(end_count),
                unresolved: [Vec::with_capacity(end_count), Vec::with_capacity(end_count)],
                visits: Vec::with_capacity(city_count + 1),
                linked_ends: vec![0; end_count],
            };
        }
    }

    fn initialize_from_cycles(&mut self, graph: &UnionGraph) {
        let end_count = graph.end_count();
        self.components.clear();
        self.components.resize(end_count, NO_COMPONENT);
        self.roots.clear();
        for start in (1..end_count).step_by(2) {
            if self.components[start] != NO_COMPONENT {
                continue;
            }
            let (component, mut end) = (self.roots.len() as u32, start);
            self.roots.push(component);
            loop {
                let mate = graph.first_mate(end);
                (self.components[end], self.components[mate]) = (component, component);
                end = graph.second_mate(mate);
                if end == start {
                    break;
                }
            }
        }

        self.second_route.clear();
        let mut entry = 0;
        for _ in 0..end_count / 2 {
            self.second_route.extend([entry as u32, entry as u32 ^ 1]);
            entry = graph.second_mate(entry ^ 1);
        }
        let [first_ends, second_ends] = &mut self.unresolved;
        first_ends.clear();
        first_ends.extend(0..end_count as u32);
        second_ends.clone_from(&self.second_route);
    }

    /// Removes the independent components from `unresolved`, and returns whether there were any.
    fn resolve_independent_components(&mut self) -> bool {
        self.list_visits(0);
        for &[from, to] in &self.visits {
            (self.linked_ends[from as usize], self.linked_ends[to as usize]) = (to, from);
        }
        self.list_visits(1);
        self.has_failed.clear();
        self.has_failed.resize(self.roots.len(), false);
        for &[from, to] in &self.visits {
            let component = self.components[from as usize] as usize;
            self.has_failed[component] |= self.linked_ends[from as usize] != to;
        }
        let previous_count = self.unresolved[0].len();
        for ends in &mut self.unresolved {
            ends.retain(|&end| self.has_failed[self.components[end as usize] as usize]);
        }
        self.unresolved[0].len() < previous_count
    }

    /// Fills `visits` for `parent`. The list is empty if only one component is unresolved.
    fn list_visits(&mut self, parent: usize) {
        self.visits.clear();
        let route = &self.unresolved[parent];
        let Some(&last) = route.last() else { return };
        let (mut previous, mut entry) = (last, last);
        for &end in route {
            if self.components[end as usize] != self.components[previous as usize] {
                self.visits.push([entry, previous]);
                entry = end;
            }
            previous = end;
        }
        // The first visit wraps around from the end of the route.
        if let Some([from, _]) = self.visits.first_mut() {
            *from = entry;
        }
    }

    /// Fuses the components that meet at a city, which yields the components of the original GPX.
    fn fuse_at_cities(&mut self, graph: &UnionGraph) -> bool {
        let mut has_fused = false;
        for index in 0..self.unresolved[0].len() {
            let end = self.unresolved[0][index] as usize;
            if end.is_multiple_of(2)
                && graph.is_single_city(end)
                && self.has_failed[self.component_of(end + 1)]
            {
                has_fused |= self.fuse_components(self.components[end], self.components[end + 1]);
            }
        }
        has_fused
    }

    /// Fuses pairs of components where the first parent goes from one to the other and directly back.
    fn fuse_interleaved(&mut self) -> bool {
        self.list_visits(0);
        let mut has_fused = false;
        for index in 2..self.visits.len() {
            let [outer, inner, next] = [index - 2, index - 1, index]
                .map(|visit| self.component_of(self.visits[visit][0] as usize));
            // A newly fused component is tested before it is fused again.
            if outer == next && self.has_failed[outer] && self.has_failed[inner] {
                (self.has_failed[outer], self.has_failed[inner]) = (false, false);
                has_fused |= self.fuse_components(outer as u32, inner as u32);
            }
        }
        has_fused
    }

    /// Unites the components `a` and `b`, and returns whether they were distinct.
    fn fuse_components(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (find_root(&mut self.roots, a), find_root(&mut self.roots, b));
        self.roots[a.max(b) as usize] = a.min(b);
        a != b
    }

    fn relabel_ends(&mut self) {
        for &end in &self.unresolved[0] {
            self.components[end as usize] =
                find_root(&mut self.roots, self.components[end as usize]);
        }
    }
}

/// Returns the union-find root of `component`, with path halving.
fn find_root(roots: &mut [u32], mut component: u32) -> u32 {
    while roots[component as usize] != component {
        roots[component as usize] = roots[roots[component as usize] as usize];
        component = roots[component as usize];
    }
    component
}
