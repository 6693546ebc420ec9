//! Unoptimised reference implementations that follow the operators' definitions literally.

use std::collections::BTreeSet;
use std::ops::Range;

type Path = Vec<usize>;

/// Given the path so far, returns one of two or more candidates.
pub type Choose<'a> = &'a mut dyn FnMut(&[usize], &[usize]) -> usize;

pub fn find_position(path: &[usize], city: usize) -> usize {
    path.iter().position(|&other| other == city).unwrap()
}

pub fn pmx(first: &[usize], second: &[usize], segment: Range<usize>) -> Path {
    let gene = |index| {
        if segment.contains(&index) {
            return first[index];
        }
        let mut city = second[index];
        while first[segment.clone()].contains(&city) {
            city = second[find_position(first, city)];
        }
        city
    };
    (0..first.len()).map(gene).collect()
}

fn find_cycle(first: &[usize], second: &[usize], start: usize) -> Vec<usize> {
    let next =
        |&index: &usize| Some(find_position(first, second[index])).filter(|&next| next != start);
    std::iter::successors(Some(start), next).collect()
}

pub fn cx(first: &[usize], second: &[usize], start: usize) -> Path {
    let mut offspring = second.to_vec();
    find_cycle(first, second, start).into_iter().for_each(|index| offspring[index] = first[index]);
    offspring
}

pub fn cx_multi(first: &[usize], second: &[usize]) -> Path {
    let (mut offspring, mut visited, mut cycle_count) = (second.to_vec(), BTreeSet::new(), 0);
    for start in 0..first.len() {
        if first[start] != second[start] && !visited.contains(&start) {
            for index in find_cycle(first, second, start) {
                offspring[index] = [first, second][cycle_count % 2][index];
                visited.insert(index);
            }
            cycle_count += 1;
        }
    }
    offspring
}

pub fn pbx(first: &[usize], second: &[usize], positions: &[usize]) -> Path {
    let kept: BTreeSet<_> = positions.iter().map(|&index| first[index]).collect();
    let mut others = second.iter().filter(|city| !kept.contains(city));
    first
        .iter()
        .map(|city| *if kept.contains(city) { city } else { others.next().unwrap() })
        .collect()
}

pub fn lox(first: &[usize], second: &[usize], segment: Range<usize>) -> Path {
    pbx(first, second, &segment.collect::<Vec<_>>())
}

pub fn mx(first: &[usize], second: &[usize], prefix_length: usize) -> Path {
    let kept: BTreeSet<_> = first[..prefix_length].iter().collect();
    first[..prefix_length]
        .iter()
        .chain(second.iter().filter(|city| !kept.contains(city)))
        .copied()
        .collect()
}

pub fn ox(first: &[usize], second: &[usize], segment: Range<usize>) -> Path {
    let kept: BTreeSet<_> = first[segment.clone()].iter().collect();
    let order = || (segment.end..first.len()).chain(0..segment.end);
    let mut offspring = first.to_vec();
    for (index, city) in
        order().zip(order().map(|index| second[index]).filter(|city| !kept.contains(city)))
    {
        offspring[index] = city;
    }
    offspring
}

pub fn obx(first: &[usize], second: &[usize], cities: &[usize]) -> Path {
    let cities: BTreeSet<_> = cities.iter().collect();
    let mut chosen = first.iter().filter(|city| cities.contains(city));
    second
        .iter()
        .map(|city| *if cities.contains(city) { chosen.next().unwrap() } else { city })
        .collect()
}

pub fn encode_adjacency(path: &[usize]) -> Path {
    (0..path.len()).map(|city| path[(find_position(path, city) + 1) % path.len()]).collect()
}

pub fn encode_ordinal(path: &[usize]) -> Path {
    (0..path.len())
        .map(|index| path[index..].iter().filter(|&&later| later < path[index]).count())
        .collect()
}

/// Builds a path by repeatedly appending an unvisited city of `preferred(path)`, or any unvisited city.
fn build_path(
    city_count: usize,
    choose: Choose,
    preferred: impl Fn(&[usize]) -> Vec<usize>,
) -> Path {
    let mut path = Vec::new();
    while path.len() < city_count {
        let mut candidates = preferred(&path);
        candidates.retain(|city| !path.contains(city));
        if candidates.is_empty() {
            candidates = (0..city_count).filter(|city| !path.contains(city)).collect();
        }
        path.push(if candidates.len() == 1 { candidates[0] } else { choose(&path, &candidates) });
    }
    path
}

pub fn aex(genomes: [&[usize]; 2], start: usize, choose: Choose) -> Path {
    build_path(genomes[0].len(), choose, |path| {
        vec![path.last().map_or(start, |&last| genomes[(path.len() - 1) % 2][last])]
    })
}

pub fn hx(
    genomes: [&[usize]; 2],
    attempt_count: usize,
    distance: impl Fn(usize, usize) -> i64,
    start: usize,
    choose: Choose,
) -> Path {
    build_path(genomes[0].len(), choose, |path| {
        let Some(&last) = path.last() else { return vec![start] };
        let mut successors = genomes.map(|genome| genome[last]);
        successors.sort_by_key(|&to| distance(last, to));
        successors
            .into_iter()
            .take(attempt_count)
            .filter(|city| !path.contains(city))
            .take(1)
            .collect()
    })
}

/// With `prefers_shared_edges`, this is enhanced edge recombination.
pub fn erx(first: &[usize], second: &[usize], prefers_shared_edges: bool, choose: Choose) -> Path {
    let city_count = first.len();
    let shared = &crate::collect_edges(first, true) & &crate::collect_edges(second, true);
    let mut map = vec![BTreeSet::new(); city_count];
    for (from, to) in
        [first, second].into_iter().flat_map(|path| encode_adjacency(path).into_iter().enumerate())
    {
        map[from].insert(to);
        map[to].insert(from);
    }
    build_path(city_count, choose, |path| {
        let unvisited =
            |city: usize| map[city].iter().copied().filter(|other| !path.contains(other));
        let mut candidates: Vec<_> =
            path.last().map_or((0..city_count).collect(), |&last| unvisited(last).collect());
        if let Some(&last) = path.last().filter(|_| prefers_shared_edges) {
            let is_shared =
                |&city: &usize| shared.contains(&crate::normalize_edge(last, city, true));
            if candidates.iter().any(is_shared) {
                candidates.retain(is_shared);
            }
        }
        let min_degree = candidates.iter().map(|&city| unvisited(city).count()).min();
        candidates.retain(|&city| Some(unvisited(city).count()) == min_degree);
        candidates
    })
}

/// Returns `cities` without duplicates, in order of first occurrence.
fn deduplicate_cities<'a>(cities: impl Iterator<Item = &'a usize>) -> Path {
    let mut seen = BTreeSet::new();
    cities.copied().filter(|&city| seen.insert(city)).collect()
}

pub fn ap(first: &[usize], second: &[usize]) -> Path {
    deduplicate_cities(first.iter().zip(second).flat_map(|(a, b)| [a, b]))
}

pub fn mpx(first: &[usize], second: &[usize], segment: Range<usize>) -> Path {
    deduplicate_cities(first[segment].iter().chain(second))
}

pub fn upmx(first: &[usize], second: &[usize], positions: &[usize]) -> Path {
    let mut offspring = second.to_vec();
    for &index in positions {
        let other_position = find_position(&offspring, first[index]);
        offspring.swap(index, other_position);
    }
    offspring
}

/// The cities without a majority fill the gaps in descending order.
pub fn vr(voters: &[Path]) -> Path {
    let city_count = voters[0].len();
    let winner = |index: usize| {
        let votes = || voters.iter().map(|voter| voter[index]);
        votes().find(|&city| 2 * votes().filter(|&vote| vote == city).count() > voters.len())
    };
    let winners: Vec<_> = (0..city_count).map(winner).collect();
    let mut unassigned = (0..city_count).rev().filter(|&city| !winners.contains(&Some(city)));
    winners.iter().map(|winner| winner.or_else(|| unassigned.next()).unwrap()).collect()
}

/// Returns `path` rotated to start at `city`.
pub fn rotate_to(path: &[usize], city: usize) -> Path {
    let (head, tail) = path.split_at(find_position(path, city));
    [tail, head].concat()
}

pub fn scx(parents: [&[usize]; 2], distance: impl Fn(usize, usize) -> i64) -> Path {
    let parents = parents.map(|parent| rotate_to(parent, 0));
    let mut offspring = vec![0];
    while let Some(lowest) = (0..parents[0].len()).find(|city| !offspring.contains(city)) {
        let last = offspring[offspring.len() - 1];
        let [a, b] = parents.each_ref().map(|parent| {
            let mut later = parent[find_position(parent, last)..].iter().copied();
            later.find(|city| !offspring.contains(city)).unwrap_or(lowest)
        });
        offspring.push(if distance(last, a) < distance(last, b) { a } else { b });
    }
    offspring
}

/// The result begins with city 0.
pub fn inver_over(
    path: &[usize],
    mut city: usize,
    mut partner_of: impl FnMut(usize) -> usize,
) -> Path {
    let mut path = path.to_vec();
    loop {
        path = rotate_to(&path, city);
        city = partner_of(city);
        let other_position = find_position(&path, city);
        if other_position == 1 || other_position == path.len() - 1 {
            return rotate_to(&path, 0);
        }
        path[1..=other_position].reverse();
    }
}

/// Returns `path` with the city at `from` moved to position `to`.
pub fn move_city(path: &[usize], from: usize, to: usize) -> Path {
    let mut path = path.to_vec();
    let city = path.remove(from);
    path.insert(to, city);
    path
}

/// The roulette wheel, in population order.
pub struct RouletteWheel {
    pub probabilities: Vec<f64>,
    pub cumulative: Vec<f64>,
}

impl RouletteWheel {
    pub fn new(weights: &[f64]) -> Self {
        let fraction = |part: &[f64]| part.iter().sum::<f64>() / weights.iter().sum::<f64>();
        Self {
            probabilities: weights.chunks(1).map(fraction).collect(),
            cumulative: (0..weights.len()).map(|last| fraction(&weights[..=last])).collect(),
        }
    }

    pub fn select_index(&self, draw: f64) -> usize {
        self.cumulative.iter().position(|&bound| bound >= draw).unwrap()
    }
}

/// Returns the rank of each `fitness` value; the least fit has rank 1.
pub fn compute_ranks(fitness: &[f64]) -> Vec<f64> {
    fitness
        .iter()
        .map(|value| fitness.iter().filter(|&other| other <= value).count() as f64)
        .collect()
}
