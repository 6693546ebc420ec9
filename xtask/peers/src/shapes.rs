//! Structures that occur in users' data but not in TSPLIB: duplicate cities, non-geometric asymmetric
//! costs, and dense or distant clusters.

use anyhow::{Context, Result};
use evotsp_solver::model::{Instance, Metric, Point, Rng};

use crate::assignment::compute_assignment_bound;
use crate::instance_file::InstanceFile;
use crate::options::Options;
use crate::solvers::{format_cpu_limit_flags, run_evotsp};
use crate::statistics::gap_percent;
use crate::table::{print_cells, print_header};

/// Compares each tour with an independently obtained reference length. Each seed generates new instances.
pub fn measure_gaps(options: &Options) -> Result<Vec<String>> {
    print_header("Percent above the reference", &["reference", "CPU-seconds", "gap", "target"]);
    let mut missed_targets = Vec::new();
    for seed in 1..=options.seed_count.unwrap_or(1) {
        let rng = &mut Rng::new(seed);
        let points = generate_uniform_points(5000, 1_000_000, rng);
        let addresses = generate_street_distances(100, rng)?;
        let duplicate_points =
            build_euclidean("repeated20000", repeat_and_shuffle(&points, 4, rng))?;
        let address_indices = repeat_and_shuffle(&Vec::from_iter(0..100), 10, rng);
        let duplicate_addresses = select_cities("stops1000", &addresses, &address_indices)?;
        let costs = (0..1500 * 1500).map(|_| 1 + rng.below(99_999) as i64).collect();
        let random_matrix = Instance::from_matrix("random1500", 1500, costs)?;
        let origins = generate_uniform_points(100, 1_000_000_000, rng);
        let distant_clusters =
            build_euclidean("far20000", generate_clusters_at(&origins, 200, rng))?;

        let solve = |instance: Instance, cpu_limit: f64| -> Result<i64> {
            let file = InstanceFile::from_instance(instance)?;
            Ok(run_evotsp(&file, seed, &format_cpu_limit_flags(cpu_limit))?.length)
        };
        let points_length = solve(build_euclidean("points5000", points)?, 4.0)?;
        let addresses_length = solve(addresses, 2.0)?;
        let origins_length = solve(build_euclidean("origins100", origins)?, 1.0)?;
        let assignment_bound = compute_assignment_bound(&random_matrix);
        for (instance, reference, reference_label, cpu_limit, max_gap) in [
            (duplicate_points, points_length, "its 5,000 distinct points", 4.0, 0.05),
            (duplicate_addresses, addresses_length, "its 100 distinct addresses", 2.0, 0.0),
            (distant_clusters, origins_length, "its 100 cluster origins", 1.0, 0.05),
            (random_matrix, assignment_bound, "the assignment bound", 10.0, 0.2),
        ] {
            let name = instance.name().to_owned();
            let gap = gap_percent(solve(instance, cpu_limit)? as f64, reference as f64);
            let cells = [reference_label.to_owned(), cpu_limit.to_string()];
            let gap_cells = [gap, max_gap].map(|gap| format!("{gap:.3}"));
            print_cells(&name, cells.into_iter().chain(gap_cells));
            if gap > max_gap {
                missed_targets.push(format!(
                    "{name} ends {gap:.3} % above {reference_label}, expected at most {max_gap} %"
                ));
            }
        }
    }
    Ok(missed_targets)
}

/// Measures the gap between `--lower-bound` and the tour, and the bound's CPU time.
pub fn measure_lower_bounds(options: &Options) -> Result<Vec<String>> {
    const MAX_GAP: f64 = 2.0;
    const MAX_SECONDS: f64 = 60.0;
    print_header("The lower bound", &["percent below the tour", "CPU-seconds"]);
    let mut missed_targets = Vec::new();
    for seed in 1..=options.seed_count.unwrap_or(1) {
        let rng = &mut Rng::new(seed);
        let line = Vec::from_iter((0..1000).map(|i| [f64::from(100 * i), 0.0, 0.0]));
        let sample_lat_lon = |_| [47.0 + 8.0 * rng.unit(), 6.0 + 9.0 * rng.unit(), 0.0];
        let geographic_points = (0..100_000).map(sample_lat_lon).collect();
        for (instance, cpu_limit) in [
            (build_euclidean("clusters200", generate_clusters(2, 100, rng))?, 1.0),
            (build_euclidean("clusters300", generate_clusters(5, 60, rng))?, 1.0),
            (build_euclidean("line1000", repeat_and_shuffle(&line, 1, rng))?, 1.0),
            (build_euclidean("uniform1000", generate_uniform_points(1000, 1_000_000, rng))?, 1.0),
            (Instance::from_points("geographic100000", Metric::Geom, geographic_points)?, 10.0),
        ] {
            let file = InstanceFile::from_instance(instance)?;
            let flags = format!("{} --lower-bound", format_cpu_limit_flags(cpu_limit));
            let run = run_evotsp(&file, seed, &flags)?;
            let bound = run.lower_bound.context("missing field lower_bound")?;
            let gap = -gap_percent(bound, run.length as f64);
            let seconds = run.usage.cpu_seconds - run.search_seconds;
            print_cells(file.name(), [format!("{gap:.2}"), format!("{seconds:.1}")]);
            if !(0.0..=MAX_GAP).contains(&gap) || seconds > MAX_SECONDS {
                missed_targets.push(format!(
                    "the bound on {} is {gap:.2} % below the tour after {seconds:.0} s, \
                     expected 0 to {MAX_GAP} % within {MAX_SECONDS} s",
                    file.name()
                ));
            }
        }
    }
    Ok(missed_targets)
}

fn build_euclidean(name: &str, points: Vec<Point>) -> Result<Instance> {
    Ok(Instance::from_points(name, Metric::Euc2d, points)?)
}

/// Returns `count` points with integer coordinates in `0..width`.
fn generate_uniform_points(count: usize, width: usize, rng: &mut Rng) -> Vec<Point> {
    (0..count).map(|_| [rng.below(width) as f64, rng.below(width) as f64, 0.0]).collect()
}

/// Returns clusters in a square that is 100 times as wide as one cluster.
fn generate_clusters(cluster_count: usize, cluster_size: usize, rng: &mut Rng) -> Vec<Point> {
    generate_clusters_at(&generate_uniform_points(cluster_count, 100_000, rng), cluster_size, rng)
}

/// Returns `cluster_size` points in a square of width 1,000 at each of `origins`.
fn generate_clusters_at(origins: &[Point], cluster_size: usize, rng: &mut Rng) -> Vec<Point> {
    let origins = repeat_and_shuffle(origins, cluster_size, rng);
    let offsets = generate_uniform_points(origins.len(), 1000, rng);
    origins
        .iter()
        .zip(offsets)
        .map(|(origin, [x, y, _])| [origin[0] + x, origin[1] + y, 0.0])
        .collect()
}

/// Returns `copy_count` copies of each of `items`, in random order.
fn repeat_and_shuffle<T: Copy>(items: &[T], copy_count: usize, rng: &mut Rng) -> Vec<T> {
    let mut copies = items.repeat(copy_count);
    rng.shuffle(&mut copies);
    copies
}

/// Returns a matrix instance whose city `i` is city `cities[i]` of `instance`.
fn select_cities(name: &str, instance: &Instance, cities: &[usize]) -> Result<Instance> {
    let get_row = |&from: &usize| cities.iter().map(move |&to| instance.distance(from, to));
    Ok(Instance::from_matrix(name, cities.len(), cities.iter().flat_map(get_row).collect())?)
}

/// Returns the shortest-path distances between `city_count` random nodes of a street grid. Each inner
/// street is directed with probability 0.5.
fn generate_street_distances(city_count: usize, rng: &mut Rng) -> Result<Instance> {
    const WIDTH: usize = 20;
    const NODE_COUNT: usize = WIDTH * WIDTH;
    let mut costs = vec![[100_000_000_i64; NODE_COUNT]; NODE_COUNT];
    for (street_stride, block_stride) in [(WIDTH, 1), (1, WIDTH)] {
        for street in 0..WIDTH {
            let is_directed = (1..WIDTH - 1).contains(&street) && rng.draw_bool(0.5);
            for block in 0..WIDTH - 1 {
                let node = street * street_stride + block * block_stride;
                let (next_node, cost) = (node + block_stride, 20 + rng.below(180) as i64);
                let (from, to) =
                    if street % 2 == 1 { (node, next_node) } else { (next_node, node) };
                costs[from][to] = cost;
                if !is_directed {
                    costs[to][from] = cost + rng.below(10) as i64;
                }
            }
        }
    }
    // Floyd-Warshall.
    for via in 0..NODE_COUNT {
        let costs_from_via = costs[via];
        for row in &mut costs {
            let cost_to_via = row[via];
            for (cost, cost_from_via) in row.iter_mut().zip(costs_from_via) {
                *cost = (cost_to_via + cost_from_via).min(*cost);
            }
        }
    }
    let grid = Instance::from_matrix("streets", NODE_COUNT, costs.concat())?;
    let nodes = repeat_and_shuffle(&Vec::from_iter(0..NODE_COUNT), 1, rng);
    select_cities("addresses100", &grid, &nodes[..city_count])
}
