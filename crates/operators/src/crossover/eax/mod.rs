mod ab_cycle;
mod merging;
mod subtours;

use evotsp_model::{City, Instance, with_distance};

use self::ab_cycle::AbCycle;
use self::merging::Merger;
use self::subtours::Subtours;
use super::Crossover;
use crate::cyclic::write_positions;
use crate::nearest::NearestNeighbours;
use crate::representation::Path;
use crate::union_graph::UnionGraph;
use crate::{Child, Context, Individual};

/// Edge assembly crossover (Nagata and Kobayashi, 1997), with a single AB-cycle.
///
/// An AB-cycle alternates between edges of the two parents. The offspring is the first parent with its
/// edges of the cycle replaced by the second parent's. While there are several subtours, the smallest
/// is merged into another by the minimum-cost 2-edge exchange that links a city to one of its 10
/// nearest neighbours. With asymmetric costs, no segment is reversed.
#[derive(Clone, Debug, Default)]
pub struct Eax {
    nearest: NearestNeighbours,
    graph: UnionGraph,
    cycle: AbCycle,
    subtours: Subtours,
    merger: Merger,
}

impl<C: City> Crossover<C, Path> for Eax {
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let Context { instance, rng, scratch } = context;
        let (first, is_symmetric) = (parents[0].path(), instance.is_symmetric());
        self.graph.fill(parents.map(Individual::path), is_symmetric, scratch);
        if self.graph.end_count() == 0 {
            return offspring.copy_from(parents[0]);
        }

        self.subtours.reset(first.len());
        let cycle = self.cycle.draw(&self.graph, first.len(), is_symmetric, rng);
        let side_of = |end: u32| 2 * self.graph.position(end as usize) + end as usize % 2;
        for (index, &[_, arrival]) in cycle.iter().enumerate() {
            let [departure, _] = *cycle.get(index + 1).unwrap_or(&cycle[0]);
            self.subtours.link_sides(side_of(arrival), side_of(departure));
        }

        if self.subtours.label_subtours() > 1 {
            self.nearest.ensure_built(instance);
            write_positions(first, &mut scratch.by_city);
            with_distance!(instance.distances(), |distance| {
                let positions = &scratch.by_city;
                let merge_context =
                    merging::MergeContext { first, positions, distance, is_symmetric };
                self.merger.merge_all(&mut self.subtours, &merge_context, &self.nearest);
            });
        }
        self.subtours.write_tour(first, offspring.write_path());
    }

    fn prepare(&mut self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) {
        self.nearest = NearestNeighbours::new(instance, should_stop);
    }
}
