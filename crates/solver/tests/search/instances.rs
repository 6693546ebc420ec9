//! Random instances of every kind.

use evotsp_solver::model::{Ends, Instance, Metric, Rng};

pub const KIND_COUNT: usize = Metric::ALL.len() + 7;

/// `max_value` bounds coordinates and weights, so a small one makes many ties and duplicates.
pub fn draw_instance(kind: usize, city_count: usize, max_value: usize, rng: &mut Rng) -> Instance {
    let mut draw = |count| (0..count).map(|_| rng.below(max_value) as f64).collect::<Vec<_>>();
    let points = draw(3 * city_count).as_chunks::<3>().0.to_vec();
    let matrix = |weights: Vec<f64>, symmetric: bool| {
        let entry = |(a, b): (usize, usize)| {
            if symmetric { a.min(b) * city_count + a.max(b) } else { a * city_count + b }
        };
        let entries = (0..city_count * city_count)
            .map(|index| weights[entry((index / city_count, index % city_count))]);
        Instance::from_incomplete_matrix("matrix", city_count, entries.collect())
    };
    match kind.checked_sub(Metric::ALL.len()) {
        None => Instance::from_points("points", Metric::ALL[kind], points),
        Some(0) => Instance::from_points(
            "line",
            Metric::Euc2d,
            points.iter().map(|p| [p[0], 2.0 * p[0], 0.0]).collect(),
        ),
        Some(1) => Instance::from_plane(
            "plane",
            &Vec::from_iter(points.iter().map(|p| [p[0] / 7.0, p[1] / 3.0])),
        ),
        Some(2) => Instance::from_points(
            "sphere",
            Metric::Haversine,
            points.iter().map(|p| [p[0] % 90.0, p[1], 0.0]).collect(),
        ),
        Some(kind @ (3 | 4)) => {
            matrix(draw(city_count * city_count).iter().map(|w| w - 1.0).collect(), kind == 3)
        }
        Some(kind) => {
            let weights = draw(city_count * city_count);
            matrix(
                weights
                    .iter()
                    .map(|w| if rng.draw_bool(0.3) { f64::INFINITY } else { w / 4.0 })
                    .collect(),
                kind == 5,
            )
        }
    }
    .unwrap()
}

/// Fixes some edges and endpoints of a random tour, so that at least that tour is valid.
pub fn add_constraints(instance: Instance, rng: &mut Rng) -> Instance {
    let mut order: Vec<_> = (0..instance.cities() as u32).collect();
    rng.shuffle(&mut order);
    let fixed_probability = [0.0, 0.2, 0.8][rng.below(3)];
    let fixed = order
        .windows(2)
        .filter(|_| rng.draw_bool(fixed_probability))
        .map(|pair| (pair[0], pair[1]))
        .collect();
    let instance = instance.with_fixed_edges(fixed).unwrap();
    let start = rng.draw_bool(0.5).then_some(order[0] as usize);
    let end = (rng.draw_bool(0.5) && order.len() > 1).then_some(order[order.len() - 1] as usize);
    if rng.draw_bool(0.6) { instance.with_ends(Ends { start, end }).unwrap() } else { instance }
}

pub fn build_uniform(city_count: usize) -> Instance {
    draw_instance(0, city_count, 10_000, &mut Rng::new(7))
}
