mod partition;

use evotsp_model::{City, Distance, with_distance};

use self::partition::Partition;
use super::Crossover;
use crate::representation::Path;
use crate::union_graph::UnionGraph;
use crate::{Child, Context, Individual};

/// Generalised partition crossover (Whitley, Hains and Howe, 2009), with the vertex splitting, the test
/// for components with several entries, and the fusion of GPX2 (Tinós, Whitley and Ochoa, 2020).
///
/// The unshared edges are partitioned into components, in each of which either parent's edges can be
/// inherited independently. The offspring takes the lower-cost edges in every component, so its cost
/// never exceeds that of the better parent. The operator is deterministic and adds no new edges.
#[derive(Clone, Debug, Default)]
pub struct Gpx {
    graph: UnionGraph,
    partition: Partition,
    /// For each component, the cost of the first parent's edges minus that of the second parent's.
    gains: Vec<i64>,
}

impl<C: City> Crossover<C, Path> for Gpx {
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let Context { instance, scratch, .. } = context;
        let first = parents[0].path();
        self.graph.fill(parents.map(Individual::path), instance.is_symmetric(), scratch);
        self.partition.find_components(&self.graph, first.len());
        with_distance!(instance.distances(), |distance| self.sum_gains(first, distance));

        let takes_second = |end: usize| self.gains[self.partition.component_of(end)] > 0;
        let end_count = self.graph.end_count();
        let second_count = (0..end_count).filter(|&end| takes_second(end)).count();
        if second_count == 0 || second_count == end_count {
            return offspring.copy_from(parents[usize::from(second_count > 0)]);
        }
        let path = offspring.write_path();
        let (mut entry, mut length) = (0, 0);
        while length < path.len() {
            length += self.graph.copy_fragment(first, entry, &mut path[length..]);
            let exit = entry ^ 1;
            entry = if takes_second(exit) {
                self.graph.second_mate(exit)
            } else {
                self.graph.first_mate(exit)
            };
        }
    }
}

impl Gpx {
    fn sum_gains<C: City>(&mut self, first: &[C], distance: &impl Distance) {
        self.gains.clear();
        self.gains.reserve(first.len());
        self.gains.resize(self.partition.component_bound(), 0);
        let city_at = |end: usize| first[self.graph.position(end)].index();
        for [entry, exit] in self.partition.iter_second_route() {
            // The first parent leaves the same fragment by its odd end.
            let first_exit = entry | 1;
            self.gains[self.partition.component_of(first_exit)] +=
                distance.between(city_at(first_exit), city_at(self.graph.first_mate(first_exit)));
            self.gains[self.partition.component_of(exit)] -=
                distance.between(city_at(exit), city_at(self.graph.second_mate(exit)));
        }
    }
}
