//! Tests the crossovers that operate on unshared edges (DPX, GPX and EAX) against their definitions in
//! terms of edge sets.

use std::collections::{BTreeMap, BTreeSet};

use evotsp_model::{Instance, Metric, Rng, Simd, Tour};
use evotsp_operators::crossover::{Dpx, Eax, Gpx};
use evotsp_operators::representation::Path;
use evotsp_operators::{Child, Context, Crossover, Individual, Scratch};

use crate::*;

type Edges = BTreeSet<Edge>;

/// Returns an instance whose cost range is so wide that no two choices tie.
fn build_tie_free_instance(city_count: usize, is_symmetric: bool) -> Instance {
    let weight = |entry: usize| {
        let (from, to) = normalize_edge(entry / city_count, entry % city_count, is_symmetric);
        Rng::new((from * city_count + to) as u64).below(100_000_000) as i64
    };
    Instance::from_matrix(
        "tie-free",
        city_count,
        (0..city_count * city_count).map(weight).collect(),
    )
    .unwrap()
}

fn sum_costs(edges: &Edges, instance: &Instance) -> i64 {
    edges.iter().map(|&(from, to)| instance.distance(from, to)).sum()
}

/// Returns the offspring of `parents`, after asserting that it is a valid tour.
fn cross_to_tour(
    operator: &mut impl Crossover<u32, Path>,
    parents: [&[usize]; 2],
    context: &mut Context<u32>,
) -> Vec<usize> {
    let parents = parents.map(|path| Individual::from_path(&to_cities(path), &mut context.rng));
    let mut offspring = Child::new(context.instance.cities());
    operator.cross(parents.each_ref(), &mut offspring, context);
    Tour::from_path(offspring.path()).unwrap();
    to_indices(offspring.path())
}

/// Calls `check` with many parent pairs and their offspring, on symmetric and asymmetric instances. One
/// operator is reused per instance, as in a run, to detect dependence on stale state.
fn check_offspring<X: Crossover<u32, Path> + Default>(
    sizes: &[usize],
    instance_of: fn(usize, bool) -> Instance,
    mut check: impl FnMut(&Instance, [&[usize]; 2], &[usize]),
) {
    let mut rng = Rng::new(1);
    for &city_count in sizes {
        for instance in [instance_of(city_count, true), instance_of(city_count, false)] {
            let (mut operator, mut context) = (X::default(), Context::new(&instance, Rng::new(2)));
            operator.prepare(&instance, &mut || false);
            for simd in Simd::available().into_iter().cycle().take(120) {
                context.scratch = Scratch::with_simd(city_count, simd);
                let (first, mut second) = build_parents(city_count, &mut rng);
                second.rotate_left(rng.below(city_count));
                if rng.draw_bool(0.2) {
                    second.reverse();
                }
                let offspring = cross_to_tour(&mut operator, [&first, &second], &mut context);
                check(&instance, [&first, &second], &offspring);
            }
        }
    }
}

/// Returns the connected components of `edges`.
fn find_components(edges: impl IntoIterator<Item = Edge>) -> Vec<BTreeSet<usize>> {
    let mut components: Vec<BTreeSet<usize>> = Vec::new();
    for (a, b) in edges {
        let touches = |nodes: &mut BTreeSet<usize>| nodes.contains(&a) || nodes.contains(&b);
        let joined = components.extract_if(.., touches).flatten().chain([a, b]).collect();
        components.push(joined);
    }
    components
}

const SIZES: [usize; 9] = [3, 4, 5, 6, 8, 13, 33, 64, 90];

#[test]
fn dpx_keeps_shared_edges_and_adds_shortest_new_edges() {
    let check = |instance: &Instance, parents: [&[usize]; 2], offspring: &[usize]| {
        let is_symmetric = instance.is_symmetric();
        let [a, b] = parents.map(|parent| collect_edges(parent, is_symmetric));
        let (shared, parental) = (&a & &b, &a | &b);
        assert!(shared.is_subset(&collect_edges(offspring, is_symmetric)));
        let is_entry = |city: usize| {
            let incoming =
                shared.iter().filter(|&&(from, to)| to == city || (is_symmetric && from == city));
            incoming.count() < 1 + usize::from(is_symmetric)
        };
        for position in 1..offspring.len() {
            let edge_to = |to: usize| normalize_edge(offspring[position - 1], to, is_symmetric);
            if shared.contains(&edge_to(offspring[position])) {
                continue;
            }
            let candidates = offspring[position..]
                .iter()
                .filter(|&&to| is_entry(to) && !parental.contains(&edge_to(to)));
            if let Some(min_cost) =
                candidates.map(|&to| instance.distance(offspring[position - 1], to)).min()
            {
                assert!(!parental.contains(&edge_to(offspring[position])));
                assert_eq!(
                    instance.distance(offspring[position - 1], offspring[position]),
                    min_cost
                );
            }
        }
    };
    check_offspring::<Dpx>(&SIZES, build_tie_free_instance, check);
    check_offspring::<Dpx>(&SIZES, build_instance, check);
}

/// Returns the offspring cost of the original GPX. It selects a parent for each component of the
/// unshared edges that the tours enter exactly once, and one parent for all other components.
fn compute_simple_gpx_cost(a: &Edges, b: &Edges, instance: &Instance) -> i64 {
    let (mut total, mut rest) = (sum_costs(&(a & b), instance), [0, 0]);
    let fragments = find_components(a & b);
    for component in find_components(a ^ b) {
        let inside =
            |edges: Edges| edges.into_iter().filter(|(from, _)| component.contains(from)).collect();
        let costs =
            [a - b, b - a].map(|unshared_edges| sum_costs(&inside(unshared_edges), instance));
        // A fragment with only one end in the component leads out of it.
        let exit_count =
            fragments.iter().filter(|fragment| (*fragment & &component).len() == 1).count();
        if exit_count == 2 {
            total += costs[0].min(costs[1]);
        } else {
            rest = [rest[0] + costs[0], rest[1] + costs[1]];
        }
    }
    total + rest[0].min(rest[1])
}

#[test]
fn gpx_uses_only_parental_edges_and_dominates_simple_gpx() {
    let (mut better_than_parents_count, mut better_than_simple_count) = (0, 0);
    let mut check = |instance: &Instance, parents: [&[usize]; 2], offspring: &[usize]| {
        let [a, b, offspring] = [parents[0], parents[1], offspring]
            .map(|path| collect_edges(path, instance.is_symmetric()));
        assert!((&a & &b).is_subset(&offspring) && offspring.is_subset(&(&a | &b)));
        let best_parent_cost = sum_costs(&a, instance).min(sum_costs(&b, instance));
        let (simple_cost, actual_cost) =
            (compute_simple_gpx_cost(&a, &b, instance), sum_costs(&offspring, instance));
        assert!(
            actual_cost <= simple_cost && simple_cost <= best_parent_cost,
            "{parents:?}: {actual_cost}, {simple_cost}"
        );
        better_than_parents_count += usize::from(actual_cost < best_parent_cost);
        better_than_simple_count += usize::from(actual_cost < simple_cost);
    };
    check_offspring::<Gpx>(&SIZES, build_tie_free_instance, &mut check);
    check_offspring::<Gpx>(&SIZES, build_instance, &mut check);
    assert!(better_than_parents_count > 100 && better_than_simple_count > 10);
}

#[test]
fn gpx_selects_better_parent_in_each_component() {
    const SEGMENT_LENGTH: usize = 14;
    let (city_count, mut rng) = (12 * SEGMENT_LENGTH, Rng::new(1));
    for is_symmetric in [true, false] {
        let (instance, first) = (
            build_tie_free_instance(city_count, is_symmetric),
            build_random_path(city_count, &mut rng),
        );
        let (mut second, mut expected) = (first.clone(), first.clone());
        for start in (0..city_count).step_by(SEGMENT_LENGTH) {
            // A double bridge consists of two AB-cycles, neither of which can be applied alone.
            let cuts = [2, 5, 8, 11].map(|offset| start + offset);
            let mut changed = expected.clone();
            for path in [&mut second, &mut changed] {
                evotsp_operators::mutation::double_bridge(path, cuts);
            }
            let length =
                |path: &Vec<usize>| sum_costs(&collect_edges(path, is_symmetric), &instance);
            expected = std::cmp::min_by_key(expected, changed, length);
        }
        assert!(expected != first && expected != second);
        let context = &mut Context::new(&instance, Rng::new(1));
        let offspring = cross_to_tour(&mut Gpx::default(), [&first, &second], context);
        assert_eq!(collect_edges(&offspring, is_symmetric), collect_edges(&expected, is_symmetric));
    }
}

/// Returns the result of applying each AB-cycle to `a`. An AB-cycle is connected, and at each city
/// removes as many edges of `a` as it adds of `b`. With asymmetric costs, each city is split into two
/// nodes.
fn list_intermediate_solutions(a: &Edges, b: &Edges, is_symmetric: bool) -> Vec<Edges> {
    let nodes = |&(from, to): &Edge| (from, if is_symmetric { to } else { to + a.len() });
    let subsets_by_nodes = |unshared_edges: Edges| {
        let mut subsets = BTreeMap::<Vec<usize>, Vec<Edges>>::new();
        for bits in 1..1 << unshared_edges.len() {
            let chosen =
                unshared_edges.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1);
            let subset: Edges = chosen.map(|(_, &chosen_edge)| chosen_edge).collect();
            let mut touched: Vec<_> = subset.iter().map(nodes).flat_map(<[_; 2]>::from).collect();
            touched.sort();
            subsets.entry(touched).or_default().push(subset);
        }
        subsets
    };
    let (additions, mut solutions) = (subsets_by_nodes(b - a), Vec::new());
    for (touched, removals) in subsets_by_nodes(a - b) {
        for removed in &removals {
            for added in additions.get(&touched).into_iter().flatten() {
                if find_components(removed.union(added).map(nodes)).len() == 1 {
                    solutions.push(&(a - removed) | added);
                }
            }
        }
    }
    solutions
}

/// Returns every tour that results from repeatedly merging a smallest subtour by its best exchange.
fn merge_subtours(edges: Edges, instance: &Instance) -> Vec<Edges> {
    let subtours = find_components(edges.iter().copied());
    if subtours.len() == 1 {
        return vec![edges];
    }
    let (is_symmetric, min_size) =
        (instance.is_symmetric(), subtours.iter().map(BTreeSet::len).min());
    let mut tours = Vec::new();
    for subtour in subtours.iter().filter(|subtour| Some(subtour.len()) == min_size) {
        let (inner, outer): (Edges, Edges) =
            edges.iter().partition(|(from, _)| subtour.contains(from));
        let mut exchanges = Vec::new();
        for (&(a, b), &(c, d)) in inner.iter().flat_map(|x| outer.iter().map(move |y| (x, y))) {
            let rest = &edges - &Edges::from([(a, b), (c, d)]);
            exchanges.push(
                &rest
                    | &Edges::from([
                        normalize_edge(a, d, is_symmetric),
                        normalize_edge(c, b, is_symmetric),
                    ]),
            );
            if is_symmetric {
                exchanges.push(
                    &rest | &Edges::from([normalize_edge(a, c, true), normalize_edge(b, d, true)]),
                );
            }
        }
        let best_exchange =
            exchanges.into_iter().min_by_key(|edges| sum_costs(edges, instance)).unwrap();
        tours.extend(merge_subtours(best_exchange, instance));
    }
    tours
}

/// At these sizes every city is among the ten nearest of every other.
#[test]
fn eax_applies_one_ab_cycle_and_merges_subtours() {
    let mut new_edge_case_count = 0;
    check_offspring::<Eax>(
        &[3, 4, 5, 6, 8, 10],
        build_tie_free_instance,
        |instance, parents, offspring| {
            let is_symmetric = instance.is_symmetric();
            let [a, b, offspring] =
                [parents[0], parents[1], offspring].map(|path| collect_edges(path, is_symmetric));
            let mut possible = list_intermediate_solutions(&a, &b, is_symmetric)
                .into_iter()
                .flat_map(|edges| merge_subtours(edges, instance));
            assert!(
                if a == b { offspring == a } else { possible.any(|tour| tour == offspring) },
                "{parents:?}"
            );
            new_edge_case_count += usize::from(!offspring.is_subset(&(&a | &b)));
        },
    );
    assert!(new_edge_case_count > 100);
}

#[test]
fn eax_samples_every_ab_cycle() {
    let (instance, first) =
        (build_tie_free_instance(40, true), build_random_path(40, &mut Rng::new(1)));
    let (mut second, mut expected) = (first.clone(), Vec::new());
    for segment in [2..9, 12..15, 20..38] {
        let mut offspring = first.clone();
        offspring[segment.clone()].reverse();
        second[segment].reverse();
        expected.push((offspring, 1.0));
    }
    let (mut eax, mut context) = (Eax::default(), Context::new(&instance, Rng::new(1)));
    assert_frequencies(expected, || cross_to_tour(&mut eax, [&first, &second], &mut context));
}

#[test]
fn eax_yields_valid_tours_with_truncated_neighbour_lists() {
    let mut changed_count = 0;
    check_offspring::<Eax>(&[13, 33, 64, 65, 200], build_instance, |_, [first, _], offspring| {
        changed_count += usize::from(offspring != first);
    });
    assert!(changed_count > 500);
}

/// One AB-cycle turns each cluster into a subtour without outside neighbours. With 3 clusters they are
/// merged by a full scan; with 2,000 that would be quadratic, so the search limit applies.
#[test]
fn eax_merges_distant_clusters() {
    const CLUSTER_SIZE: usize = 12;
    for cluster_count in [3, 2000] {
        let city_count = cluster_count * CLUSTER_SIZE;
        let points = (0..city_count)
            .map(|city| [(city / CLUSTER_SIZE * 1000 + city % CLUSTER_SIZE) as f64, 0.0, 0.0]);
        let instance = Instance::from_points("clusters", Metric::Euc2d, points.collect()).unwrap();
        let first: Vec<_> = (0..city_count).collect();
        let mut second = first.clone();
        for cluster in second.chunks_mut(CLUSTER_SIZE) {
            cluster.rotate_left(CLUSTER_SIZE / 2);
        }
        let (mut eax, mut context) = (Eax::default(), Context::new(&instance, Rng::new(1)));
        for _ in 0..8 {
            let offspring =
                collect_edges(&cross_to_tour(&mut eax, [&first, &second], &mut context), true);
            let crossing_count = offspring
                .iter()
                .filter(|(from, to)| from / CLUSTER_SIZE != to / CLUSTER_SIZE)
                .count();
            assert!(
                crossing_count <= 2 * cluster_count,
                "{crossing_count} edges between {cluster_count} clusters"
            );
        }
    }
}
