#![doc = include_str!("../README.md")]

mod ascent;
mod boruvka;
mod one_tree;
mod preconditioner;

use evotsp_local_search::Graph;
pub use evotsp_model as model;
use evotsp_model::{CostPurpose, Instance, Tour};

use crate::ascent::Ascent;

/// The city count at which the bound takes up to a minute.
pub const MAX_CITIES: usize = 100_000;

/// The progress of a bound computation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BoundProgress {
    /// The highest bound that is proven so far, if any is.
    pub bound: Option<f64>,
    /// The completed fraction of the work, from 0 to 1. The computation may converge earlier.
    pub fraction: f64,
}

/// Returns a lower bound on the length of any tour of `instance`, in the input's unit, or `None` if
/// `should_stop` returns `true` on its first call. It accounts for fixed edges, path endpoints and
/// asymmetric costs.
///
/// `tour` only guides the subgradient ascent. A shorter one gives faster convergence.
///
/// # Panics
/// If `tour` fails [`Instance::is_valid_tour`].
pub fn held_karp(
    instance: &Instance,
    tour: &Tour,
    should_stop: &mut dyn FnMut() -> bool,
) -> Option<f64> {
    assert!(instance.is_valid_tour(tour), "the tour violates a constraint of the instance");
    (!should_stop()).then(|| held_karp_observed(instance, tour, &mut |_| should_stop()))
}

/// As [`held_karp`], but passes the progress to `should_stop`. Once that returns `true`, the result is
/// the highest bound so far. The first iteration always completes, which takes about a second at
/// [`MAX_CITIES`].
///
/// # Panics
/// If `tour` fails [`Instance::is_valid_tour`].
pub fn held_karp_observed(
    instance: &Instance,
    tour: &Tour,
    should_stop: &mut dyn FnMut(&BoundProgress) -> bool,
) -> f64 {
    assert!(instance.is_valid_tour(tour), "the tour violates a constraint of the instance");
    let rescaled = instance.rescale(tour, CostPurpose::Bound);
    let instance = rescaled.as_ref().unwrap_or(instance);
    let tour_cost = instance.cost(tour);
    let compute_bound = |slack: i64| instance.min_length_of(tour_cost.saturating_sub(slack));

    let initial_progress = BoundProgress { bound: None, fraction: 0.0 };
    let graph = Graph::with_all_cities(instance, &mut || should_stop(&initial_progress));
    if graph.is_trivial() {
        return compute_bound(0);
    }
    let slack = Ascent::new(&graph, tour).minimise_slack(&mut |slack, fraction| {
        should_stop(&BoundProgress { bound: Some(compute_bound(slack)), fraction })
    });
    compute_bound(slack)
}
