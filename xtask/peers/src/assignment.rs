//! The assignment bound, computed independently of the solver that is compared with it.

use std::collections::VecDeque;

use evotsp_solver::model::Instance;

/// Returns the minimum cost of assigning a distinct successor to each city, by Bertsekas's auction
/// algorithm. Costs are multiplied by `city_count + 1`, so the last phase, with `epsilon` 1, is exact.
pub fn compute_assignment_bound(instance: &Instance) -> i64 {
    let city_count = instance.cities();
    let scale = city_count as i64 + 1;
    let mut prices = vec![0; city_count];
    let mut epsilon = scale << 12;
    loop {
        let mut owners: Vec<Option<usize>> = vec![None; city_count];
        let mut bidders = VecDeque::from_iter(0..city_count);
        while let Some(from) = bidders.pop_front() {
            let (mut best, mut second_best_cost) = ((i64::MAX, 0), i64::MAX);
            for to in (0..city_count).filter(|&to| to != from) {
                let cost = scale * instance.distance(from, to) + prices[to];
                second_best_cost = second_best_cost.min(cost.max(best.0));
                best = best.min((cost, to));
            }
            let (cost, to) = best;
            prices[to] += second_best_cost - cost + epsilon;
            bidders.extend(owners[to].replace(from));
        }
        if epsilon == 1 {
            let edges = owners.into_iter().flatten().enumerate();
            return edges.map(|(to, from)| instance.distance(from, to)).sum();
        }
        epsilon = (epsilon / 8).max(1);
    }
}
