//! Reference implementations that follow each heuristic's definition directly. `min_by_key` returns
//! the first of tied items.

use evotsp_heuristics::Heuristic;
use evotsp_model::Instance;

pub fn build_tour(heuristic: Heuristic, instance: &Instance, start: usize) -> Vec<u32> {
    let path = match heuristic {
        Heuristic::Nn => build_by_nearest_neighbour(instance, start, false),
        Heuristic::Dnn => build_by_nearest_neighbour(instance, start, true),
        Heuristic::Ni => build_by_insertion(instance, start, 1),
        Heuristic::Fi => build_by_insertion(instance, start, -1),
        Heuristic::Greedy => build_by_sorted_edges(instance, None),
        Heuristic::Savings => build_by_sorted_edges(instance, Some(start)),
    };
    path.into_iter().map(|city| city as u32).collect()
}

fn list_cities_except(instance: &Instance, city: Option<usize>) -> Vec<usize> {
    (0..instance.cities()).filter(|&other| Some(other) != city).collect()
}

fn build_by_nearest_neighbour(
    instance: &Instance,
    start: usize,
    is_double_ended: bool,
) -> Vec<usize> {
    let mut unvisited = list_cities_except(instance, Some(start));
    let mut path = vec![start];
    while !unvisited.is_empty() {
        let (head, tail) = (path[0], path[path.len() - 1]);
        let successor = unvisited.iter().map(|&c| (instance.distance(tail, c), c)).min().unwrap();
        let predecessor = unvisited.iter().map(|&c| (instance.distance(c, head), c)).min().unwrap();
        let (position, city) = if is_double_ended && predecessor.0 < successor.0 {
            (0, predecessor.1)
        } else {
            (path.len(), successor.1)
        };
        path.insert(position, city);
        unvisited.retain(|&c| c != city);
    }
    path
}

fn build_by_insertion(instance: &Instance, start: usize, sign: i64) -> Vec<usize> {
    let d = |from, to| instance.distance(from, to);
    let mut unvisited: Vec<_> = list_cities_except(instance, Some(start))
        .into_iter()
        .map(|city| (city, d(city, start)))
        .collect();
    let mut tour = vec![start];
    while let Some(&(city, _)) =
        unvisited.iter().min_by_key(|(_, cost_to_tour)| sign * cost_to_tour)
    {
        let insertion_cost = |&edge: &usize| {
            let (a, b) = (tour[edge], tour[(edge + 1) % tour.len()]);
            d(a, city) + d(city, b) - d(a, b)
        };
        tour.insert((0..tour.len()).min_by_key(insertion_cost).unwrap() + 1, city);
        unvisited.retain(|&(other, _)| other != city);
        for (other, cost_to_tour) in &mut unvisited {
            *cost_to_tour = d(*other, city).min(*cost_to_tour);
        }
    }
    tour
}

fn build_by_sorted_edges(instance: &Instance, hub: Option<usize>) -> Vec<usize> {
    let d = |from, to| instance.distance(from, to);
    let is_symmetric = instance.is_symmetric();
    let cities = list_cities_except(instance, hub);
    let mut edges = Vec::new();
    for &i in &cities {
        for &j in cities.iter().filter(|&&j| i < j || (i > j && !is_symmetric)) {
            edges.push((d(i, j) - hub.map_or(0, |h| d(i, h) + d(h, j)), i, j));
        }
    }
    edges.sort_unstable();

    let mut paths: Vec<Vec<usize>> = (0..instance.cities()).map(|city| vec![city]).collect();
    let mut path_indices: Vec<usize> = (0..instance.cities()).collect();
    let is_end = |path: &[usize], city| path[0] == city || path[path.len() - 1] == city;
    for (_, i, j) in edges {
        let (a, b) = (path_indices[i], path_indices[j]);
        if a == b || !is_end(&paths[a], i) || !is_end(&paths[b], j) {
            continue;
        }
        if is_symmetric && paths[a][0] == i {
            paths[a].reverse();
        }
        if is_symmetric && paths[b][0] != j {
            paths[b].reverse();
        }
        if paths[a].last() == Some(&i) && paths[b][0] == j {
            for city in std::mem::take(&mut paths[b]) {
                path_indices[city] = a;
                paths[a].push(city);
            }
        }
    }

    let mut tour = paths.concat();
    let first = tour.iter().position(|&city| city == hub.unwrap_or(0)).unwrap();
    tour.rotate_left(first);
    if is_symmetric && tour.len() > 2 && tour[1] > tour[tour.len() - 1] {
        tour[1..].reverse();
    }
    tour
}
