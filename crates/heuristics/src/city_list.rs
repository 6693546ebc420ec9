//! A list of cities, laid out for computing the costs between one city and all of them.

use evotsp_model::spatial::Site;
use evotsp_model::{Distance, Distances, Instance, with_distance};

use crate::city_set::Direction;
use crate::embedding::Embedding;
use crate::float::{ceil, floor};

/// An ordered list of cities. Costs are returned as `f64`, which represents them exactly and,
/// unlike `i64`, has a SIMD minimum on every processor.
pub(crate) struct CityList<'a> {
    instance: &'a Instance,
    cities: Vec<u32>,
    layout: Layout<'a>,
}

/// A copy of the coordinates in list order, where that is faster than querying the instance.
enum Layout<'a> {
    /// No coordinates: each cost comes from the instance.
    Lookup,
    /// Euclidean distances, the common case, with one array per axis.
    Plane(Embedding<'a>, [Vec<f64>; 2]),
    /// Points on the unit sphere, so that trigonometric functions are evaluated once per city.
    Sphere(Embedding<'a>, Vec<Site>),
}

impl<'a> CityList<'a> {
    pub(crate) fn new(instance: &'a Instance, cities: impl IntoIterator<Item = u32>) -> Self {
        let layout = match (instance.distances(), Embedding::from_instance(instance)) {
            (Distances::Rounded(_) | Distances::Ceiled(_), Some(embedding)) => {
                Layout::Plane(embedding, Default::default())
            }
            (Distances::Space(_), Some(embedding)) if embedding.is_spherical() => {
                Layout::Sphere(embedding, Vec::new())
            }
            _ => Layout::Lookup,
        };
        let mut list = Self { instance, cities: Vec::new(), layout };
        for (position, city) in cities.into_iter().enumerate() {
            list.insert(position, city);
        }
        list
    }

    pub(crate) fn into_cities(self) -> Vec<u32> {
        self.cities
    }

    pub(crate) fn insert(&mut self, position: usize, city: u32) {
        self.cities.insert(position, city);
        match &mut self.layout {
            Layout::Lookup => {}
            Layout::Plane(embedding, axes) => {
                for (axis, coordinate) in axes.iter_mut().zip(embedding.embed_city(city).point) {
                    axis.insert(position, coordinate);
                }
            }
            Layout::Sphere(embedding, sites) => sites.insert(position, embedding.embed_city(city)),
        }
    }

    pub(crate) fn remove(&mut self, position: usize) -> u32 {
        match &mut self.layout {
            Layout::Lookup => {}
            Layout::Plane(_, axes) => {
                for axis in axes {
                    axis.remove(position);
                }
            }
            Layout::Sphere(_, sites) => {
                sites.remove(position);
            }
        }
        self.cities.remove(position)
    }

    /// Fills `costs` with the cost in `direction` between `city`, which is not in the list, and
    /// each listed city.
    pub(crate) fn compute_costs(&self, city: u32, direction: Direction, costs: &mut Vec<f64>) {
        costs.clear();
        let distances = self.instance.distances();
        match &self.layout {
            Layout::Lookup => {
                let direction = direction.normalize(self.instance);
                let others = &self.cities;
                costs.resize(others.len(), 0.0);
                with_distance!(distances, |d| look_up_costs(d, city, direction, others, costs));
            }
            Layout::Plane(embedding, [xs, ys]) => {
                let [x0, y0, _] = embedding.embed_city(city).point;
                let offsets = xs.iter().zip(ys).map(|(x, y)| (x - x0, y - y0));
                let unrounded = offsets.map(|(x, y)| (x * x + y * y).sqrt());
                match distances {
                    Distances::Ceiled(_) => costs.extend(unrounded.map(ceil)),
                    _ => costs.extend(unrounded.map(|distance| floor(distance + 0.5))),
                }
            }
            Layout::Sphere(embedding, sites) => {
                let from = embedding.embed_city(city);
                costs.extend(sites.iter().map(|site| embedding.compute_cost(&from, site) as f64));
            }
        }
    }
}

/// Not inlined, so that the compiler knows that `distance` is immutable and hoists its branches.
#[inline(never)]
fn look_up_costs(
    distance: &impl Distance,
    city: u32,
    direction: Direction,
    others: &[u32],
    costs: &mut [f64],
) {
    for (cost, &other) in costs.iter_mut().zip(others) {
        *cost = direction.compute_cost(distance, city, other) as f64;
    }
}
