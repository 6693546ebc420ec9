//! The dynamic programme of Bellman (1962) and of Held and Karp (1962), for tiny instances.

use std::ops::Add;

use evotsp_local_search::CoincidentCities;
use evotsp_model::{Ends, Instance, Monitor, Outcome, StopReason, Tour};

/// The programme takes about ten milliseconds at this size, and twice as long for each further city.
pub(crate) const MAX_CITY_COUNT: usize = 16;

/// A fixed edge or an end of the path outweighs all the forbidden edges that a tour can use.
const CONSTRAINT_WEIGHT: i32 = 2 * MAX_CITY_COUNT as i32;

/// Whether `instance` is small enough. Coincident cities count as one, unless a tour may gain from
/// visiting them separately.
pub(crate) fn can_solve(
    instance: &Instance,
    coincident: &CoincidentCities,
    may_gain_from_splitting: bool,
) -> bool {
    instance.cities() <= MAX_CITY_COUNT
        || (!may_gain_from_splitting
            && !coincident.is_empty()
            && coincident.list_representatives(instance).len() <= MAX_CITY_COUNT
            && is_merging_exact(instance, coincident))
}

/// Solves the monitor's instance, for which [`can_solve`] must hold. Coincident cities are visited
/// consecutively, unless another tour is shorter.
pub(crate) fn solve(
    coincident: &CoincidentCities,
    may_gain_from_splitting: bool,
    mut monitor: Monitor,
) -> Outcome {
    let instance = monitor.instance();
    let mut tour = coincident
        .expand_to_tour(&find_optimal_order(instance, &coincident.list_representatives(instance)));
    // With points, only rounding could make a second visit shorter.
    let has_unrounded_points = instance.geometry().is_some() && !instance.is_integral();
    if !has_unrounded_points && (may_gain_from_splitting || !is_merging_exact(instance, coincident))
    {
        let order = find_optimal_order(instance, &Tour::canonical(instance.cities()));
        let separate = Tour::new(order).expect("the order is a permutation");
        if instance.is_shorter(&separate, &tour) {
            tour = separate;
        }
    }
    let merged = coincident.merge_visits(instance, tour.clone());
    if has_unrounded_points || !instance.is_shorter(&tour, &merged) {
        tour = merged;
    }
    monitor.halt(StopReason::Optimal);
    monitor.finish(tour)
}

/// Whether the exact lengths confirm the integer costs: each of the `coincident` cities equals its
/// representative, and no tour gains from a second visit.
fn is_merging_exact(instance: &Instance, coincident: &CoincidentCities) -> bool {
    if !instance.is_real_matrix() || instance.has_exact_costs() {
        return true;
    }
    let length = |from: u32, to: u32| instance.edge_length(from as usize, to as usize);
    let representatives = coincident.list_representatives(instance);
    let is_shortcut = |city: u32| {
        representatives.iter().any(|&from| {
            representatives.iter().any(|&to| {
                let (first, second) = (length(from, city), length(city, to));
                let detour = (first + second) * (1.0 + 4.0 * f64::EPSILON);
                first.min(second) < 0.0 || detour < length(from, to)
            })
        })
    };
    let are_equal = |a: u32, b: u32| {
        (0..instance.cities() as u32).all(|other| {
            length(a, other) == length(b, other) && length(other, a) == length(other, b)
        })
    };
    // The tour lists each representative, followed by the rest of its group.
    let tour = coincident.expand_to_tour(&representatives);
    let mut groups = tour.chunk_by(|_, next| representatives.binary_search(next).is_err());
    groups.all(|group| {
        group.len() == 1
            || (group.iter().all(|&city| are_equal(group[0], city)) && !is_shortcut(group[0]))
    })
}

/// Returns the shortest order of `cities` that satisfies the constraints of `instance`. `cities` is
/// sorted, and includes every constrained city.
fn find_optimal_order(instance: &Instance, cities: &[u32]) -> Vec<u32> {
    let weights = build_arrival_weights(instance, cities);
    // Bare lengths are twice as fast, and suffice if some cycle has no violation.
    let to_length =
        |weight: &Weight| if weight.violations == 0 { weight.length } else { f64::INFINITY };
    let lengths = weights.iter().map(|row| row.iter().map(to_length).collect()).collect();
    let length_table =
        instance.fixed_edges().is_empty().then(|| PathTable::new(lengths, f64::INFINITY));
    let cycle = length_table.and_then(|table| table.trace_optimal_cycle()).unwrap_or_else(|| {
        let table = PathTable::new(weights, Weight { violations: i32::MAX, length: 0.0 });
        table.trace_optimal_cycle().expect("every cycle has a finite weight")
    });
    // This drops the dummy city that closes a path.
    cycle.into_iter().filter_map(|index| cities.get(index).copied()).collect()
}

/// The weight of an edge or a path. Constraint violations take precedence over length.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Weight {
    violations: i32,
    length: f64,
}

impl Add for Weight {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { violations: self.violations + other.violations, length: self.length + other.length }
    }
}

/// The best paths from one city through each set of the others. A set has a bit for each city.
struct PathTable<W> {
    /// At `[to][from]`.
    arrival_weights: Vec<Vec<W>>,
    /// The weight of an impossible path.
    infinity: W,
    /// The last city, where every path begins.
    origin: usize,
    /// At `set * origin + last`: the weight of the best path through `set` that ends at `last`.
    path_weights: Vec<W>,
}

impl<W: Copy + Default + PartialOrd + Add<Output = W>> PathTable<W> {
    fn new(arrival_weights: Vec<Vec<W>>, infinity: W) -> Self {
        let origin = arrival_weights.len() - 1;
        let set_count = 1_usize << origin;
        let path_weights = vec![W::default(); set_count * origin];
        let mut table = Self { arrival_weights, infinity, origin, path_weights };
        for set in 1..set_count {
            for last in iter_cities(set) {
                let (weight, _) = table.find_best_path(last, set ^ (1 << last));
                table.path_weights[set * origin + last] = weight;
            }
        }
        table
    }

    /// The weight of the best path from the origin through `set` to `city`, and the predecessor of
    /// `city` on it.
    #[inline(always)]
    fn find_best_path(&self, city: usize, set: usize) -> (W, usize) {
        let edge_weights = &self.arrival_weights[city];
        if set == 0 {
            return (edge_weights[self.origin], self.origin);
        }
        let path_weights = &self.path_weights[set * self.origin..];
        let mut best = (self.infinity, self.origin);
        for last in iter_cities(set) {
            let weight = path_weights[last] + edge_weights[last];
            if weight < best.0 {
                best = (weight, last);
            }
        }
        best
    }

    /// Returns the optimal cycle, which ends at the origin, or `None` if its weight is infinite.
    fn trace_optimal_cycle(&self) -> Option<Vec<usize>> {
        let mut cycle = vec![self.origin];
        let mut set = (1 << self.origin) - 1;
        while set != 0 {
            let (weight, previous) = self.find_best_path(cycle[cycle.len() - 1], set);
            if weight == self.infinity {
                return None;
            }
            cycle.push(previous);
            set ^= 1 << previous;
        }
        // Where both directions are equally long, floating-point noise must not choose between them.
        let is_undirected =
            |(&a, &b): (&usize, &usize)| self.arrival_weights[a][b] == self.arrival_weights[b][a];
        let is_reversible = cycle.iter().zip(cycle.iter().cycle().skip(1)).all(is_undirected);
        if is_reversible && cycle.get(1) > cycle.last() {
            cycle[1..].reverse();
        }
        cycle.reverse();
        Some(cycle)
    }
}

/// The cities of `set`, in ascending order.
fn iter_cities(mut set: usize) -> impl Iterator<Item = usize> {
    (0..set.count_ones()).map(move |_| {
        let lowest = set.trailing_zeros() as usize;
        set &= set - 1;
        lowest
    })
}

/// The edge weights among `cities` at `[to][from]`. A path is a cycle through a dummy city, whose
/// edges have no length.
fn build_arrival_weights(instance: &Instance, cities: &[u32]) -> Vec<Vec<Weight>> {
    let dummy = cities.len();
    let size = dummy + usize::from(instance.ends().is_some());
    let compute_weight = |from: usize, to: usize| match instance.edge_length(from, to) {
        f64::INFINITY => Weight { violations: 1, length: 0.0 },
        // Sums of integers are exact, so equally long tours stay tied.
        _ if instance.has_exact_costs() => {
            Weight { violations: 0, length: instance.distance(from, to) as f64 }
        }
        length => Weight { violations: 0, length },
    };
    let mut weights = vec![vec![Weight::default(); size]; size];
    for (&to, row) in cities.iter().zip(&mut weights) {
        for (&from, weight) in cities.iter().zip(row) {
            *weight = compute_weight(from as usize, to as usize);
        }
    }

    let get_index = |city: usize| cities.partition_point(|&other| (other as usize) < city);
    for &(from, to) in instance.fixed_edges() {
        let (from, to) = (get_index(from as usize), get_index(to as usize));
        weights[to][from].violations -= CONSTRAINT_WEIGHT;
        if instance.is_symmetric() {
            weights[from][to].violations -= CONSTRAINT_WEIGHT;
        }
    }
    let Ends { start, end } = instance.ends().unwrap_or_default();
    for (index, &city) in cities.iter().enumerate() {
        if start.is_some_and(|start| start != city as usize) {
            weights[index][dummy].violations += CONSTRAINT_WEIGHT;
        }
        if end.is_some_and(|end| end != city as usize) {
            weights[dummy][index].violations += CONSTRAINT_WEIGHT;
        }
    }
    weights
}
