use std::hint::select_unpredictable;

use evotsp_model::{City, Distance, with_distance};

use super::Crossover;
use crate::cyclic::write_neighbours;
use crate::representation::Path;
use crate::{Child, Context, Individual, Scratch};

/// Sequential constructive crossover (Ahmed, 2010): [`scx`], which is deterministic.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scx;

impl<C: City> Crossover<C, Path> for Scx {
    fn cross(
        &mut self,
        parents: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        context: &mut Context<C>,
    ) {
        let Context { instance, scratch, .. } = context;
        let cost = with_distance!(instance.distances(), |distance| {
            scx(parents.map(Individual::path), distance, offspring.write_path(), scratch)
        });
        if instance.ends().is_none() {
            offspring.set_cost(instance, cost);
        }
    }
}

/// Builds a tour from city 0, and returns its cost. Each parent, read from city 0, proposes its next
/// unvisited city after the current one, or else the lowest unvisited city. The nearer candidate is
/// appended; the second parent wins ties.
#[inline]
pub fn scx<C: City>(
    parents: [&[C]; 2],
    distance: &impl Distance,
    offspring: &mut [C],
    scratch: &mut Scratch<C>,
) -> i64 {
    let city_count = offspring.len();
    let Scratch { set, neighbours: links, .. } = scratch;
    // Each parent's unvisited cities form a doubly linked list, so a candidate is found in O(1) time.
    // City 0, which is visited first, is the end sentinel of both lists.
    links.resize(city_count, [C::default(); 4]);
    let links = &mut links[..city_count];
    write_neighbours(parents, links);
    set.clear(false);
    let mut visited = set.marker();

    let (mut city, mut lowest_unvisited, mut cost) = (0, 1, 0);
    let mut candidates = [links[0][1], links[0][3]].map(City::index);
    offspring[0] = C::new(0);
    for target in &mut offspring[1..] {
        if candidates.contains(&0) {
            while visited.is_marked(lowest_unvisited) {
                lowest_unvisited += 1;
            }
            candidates = candidates
                .map(|candidate| if candidate == 0 { lowest_unvisited } else { candidate });
        }
        let edge_costs = candidates.map(|candidate| distance.between(city, candidate));
        city = select_unpredictable(edge_costs[0] < edge_costs[1], candidates[0], candidates[1]);
        cost += edge_costs[0].min(edge_costs[1]);
        *target = C::new(city);
        visited.mark(city);

        let [a, b, c, d] = links[city];
        (links[a.index()][1], links[b.index()][0]) = (b, a);
        (links[c.index()][3], links[d.index()][2]) = (d, c);
        candidates = [b.index(), d.index()];
    }
    cost + distance.between(city, 0)
}
