//! The command line with an alternative interpretation of the thesis's edge recombination.
//!
//! The thesis does not specify where the crossover continues at a dead end. `erx` picks a random
//! unvisited city. `erx-fewest` picks one with the minimum number of unvisited neighbours, and comes
//! close to the author's results. `studies/thesis.md` has the command and the results.

use evotsp_cli::solver::model::City;
use evotsp_cli::solver::operators::crossover::build_edge_map;
use evotsp_cli::solver::operators::representation::Path;
use evotsp_cli::solver::operators::{Child, Context, Crossover, Individual};
use evotsp_cli::solver::{Description, Registry};

#[derive(Clone)]
struct ErxMinDegree;

impl<C: City> Crossover<C, Path> for ErxMinDegree {
    fn cross(
        &mut self,
        [first, second]: [&Individual<C, Path>; 2],
        offspring: &mut Child<C, Path>,
        Context { rng, scratch, .. }: &mut Context<C>,
    ) {
        let edges = build_edge_map(first.path(), second.path(), scratch);
        build_path(edges, |tie_count| rng.below(tie_count), offspring.write_path());
    }
}

/// Writes a path through the edge map to `offspring`. `break_tie(n)` returns an index in `0..n`.
fn build_path<C: City>(
    edges: &[[C; 4]],
    mut break_tie: impl FnMut(usize) -> usize,
    offspring: &mut [C],
) {
    let city_count = edges.len();
    // The edge map pads unused slots with the city count.
    let neighbours =
        |city: usize| edges[city].into_iter().map(City::index).filter(|&other| other < city_count);
    let mut degrees: Vec<usize> = (0..city_count).map(|city| neighbours(city).count()).collect();
    let mut visited = vec![false; city_count];
    let mut candidates = Vec::new();

    for slot in offspring {
        // The start is treated like a dead end.
        if candidates.is_empty() {
            candidates.extend((0..city_count).filter(|&city| !visited[city]));
        }
        let min_degree = candidates.iter().map(|&city| degrees[city]).min();
        candidates.retain(|&city| Some(degrees[city]) == min_degree);
        let city = candidates[break_tie(candidates.len())];
        *slot = C::new(city);
        visited[city] = true;

        candidates.clear();
        for other in neighbours(city).filter(|&other| !visited[other]) {
            degrees[other] -= 1;
            candidates.push(other);
        }
    }
}

fn main() -> std::process::ExitCode {
    let mut registry = Registry::default();
    let summary = "as erx, but a dead end leads to a city with the fewest unvisited neighbours";
    registry.add_crossover(Description::new("erx-fewest", summary), |_| Ok(ErxMinDegree));
    evotsp_cli::main(&registry, std::env::args_os())
}

#[test]
fn dead_end_continues_at_the_city_of_minimum_degree() {
    // City 1 is a dead end. Of the remaining cities, only 5 has a single neighbour.
    let edges: [[u16; 4]; 6] =
        [[1, 6, 6, 6], [0, 6, 6, 6], [3, 4, 5, 6], [2, 4, 6, 6], [2, 3, 6, 6], [2, 6, 6, 6]];
    let mut offspring = [0; 6];
    build_path(&edges, |_| 0, &mut offspring);
    assert_eq!(offspring, [0, 1, 5, 2, 3, 4]);
}
