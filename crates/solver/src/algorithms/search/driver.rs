//! Prepares a graph search, runs it, and completes its tour.

use std::time::Duration;

use evotsp_local_search::{CoincidentCities, Graph};
use evotsp_model::{Budget, Monitor, Outcome, Rng, Tour};

use super::rescaling::search_with_rescaling;
use super::task::Task;
use crate::algorithm::{Capabilities, RunContext, SeedUse};
use crate::algorithms::exact;
use crate::algorithms::fallback::Fallback;

/// The time limit of a run that has no stop rule.
pub(crate) const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// The graph represents every constraint.
pub(crate) const CAPABILITIES: Capabilities = Capabilities {
    supports_asymmetric: true,
    supports_paths: true,
    supports_fixed_edges: true,
    supports_initial_tour: true,
    supports_observer: false,
    counts_evaluations: true,
    counts_generations: true,
    needs_budget: false,
    seed_use: SeedUse::Always,
};

/// The approximate CPU time that the evaluations of `budget` take, or that a run without a stop rule
/// takes.
pub(crate) fn estimate_search_seconds(
    city_count: usize,
    budget: &Budget,
    seconds_per_evaluation: f64,
) -> Option<f64> {
    if !budget.is_bounded() {
        return Some((1e-6 * (city_count as f64).powi(2)).min(DEFAULT_TIME_LIMIT.as_secs_f64()));
    }
    Some(budget.evaluations?.for_cities(city_count) as f64 * seconds_per_evaluation)
}

type SearchFn<'a> = &'a dyn Fn(&Task, &mut Rng, &mut Monitor) -> Tour;

/// One run of a graph search.
pub(crate) struct SearchDriver<'a> {
    monitor: Monitor<'a>,
    fallback: Fallback,
    coincident: CoincidentCities,
    may_gain_from_splitting: bool,
    stops_at_convergence: bool,
}

impl<'a> SearchDriver<'a> {
    pub fn new(mut monitor: Monitor<'a>, context: &RunContext) -> Self {
        let instance = monitor.instance();
        let has_budget = monitor.budget().is_bounded();
        let stops_at_convergence = !has_budget && monitor.budget().target.is_none();
        if !has_budget {
            monitor = monitor.with_time_limit(DEFAULT_TIME_LIMIT);
        }
        let fallback = Fallback::new(&monitor, context.start_city, context.seed);
        let is_stopped = instance.cities() > exact::MAX_CITY_COUNT && monitor.should_stop();
        let coincident = if is_stopped {
            CoincidentCities::default()
        } else {
            CoincidentCities::from_instance(instance)
        };
        let may_gain_from_splitting = coincident.may_gain_from_splitting(instance);
        Self { monitor, fallback, coincident, may_gain_from_splitting, stops_at_convergence }
    }

    /// As [`Self::run`], but solves a tiny instance exactly.
    pub fn run_exact_or(self, context: &RunContext, search: SearchFn) -> Outcome {
        if exact::can_solve(self.monitor.instance(), &self.coincident, self.may_gain_from_splitting)
        {
            return exact::solve(&self.coincident, self.may_gain_from_splitting, self.monitor);
        }
        self.run(context, search)
    }

    /// Solves the monitor's instance with `search`.
    pub fn run(self, context: &RunContext, search: SearchFn) -> Outcome {
        let Self {
            mut monitor,
            fallback,
            coincident,
            may_gain_from_splitting,
            stops_at_convergence,
        } = self;
        let (instance, initial) = (monitor.instance(), context.initial_tour.as_ref());
        let (thread_count, rng) = (context.thread_count, &mut Rng::new(context.seed));
        let mut search_graph = |merged: CoincidentCities,
                                initial: Option<&Tour>,
                                must_stop: bool,
                                monitor: &mut Monitor| {
            if monitor.should_stop() {
                return None;
            }
            let graph = &Graph::build_parallel(merged, thread_count.get(), monitor)?;
            let stops_at_convergence = stops_at_convergence || must_stop;
            Some(search(&Task { graph, initial, thread_count, stops_at_convergence }, rng, monitor))
        };
        let result = search_with_rescaling(initial, &mut monitor, &mut |initial, monitor| {
            let phase_instance = monitor.instance();
            if std::ptr::eq(phase_instance, instance) {
                return search_locations(
                    &coincident,
                    may_gain_from_splitting,
                    initial,
                    monitor,
                    &mut search_graph,
                );
            }
            // Finer costs may distinguish cities that were coincident at the previous scale.
            let coincident = CoincidentCities::from_instance(phase_instance);
            let may_gain_from_splitting = coincident.may_gain_from_splitting(phase_instance);
            search_locations(
                &coincident,
                may_gain_from_splitting,
                initial,
                monitor,
                &mut search_graph,
            )
        });
        let tour = fallback.select_tour(result, &monitor);

        // The graph visits coincident cities consecutively. As distances are rounded, that can be
        // slightly longer than the way in which the initial tour visits them.
        let tour = match initial {
            Some(initial) if instance.is_shorter(initial, &tour) => initial.clone(),
            _ => tour,
        };
        let merged = coincident.merge_visits(instance, tour.clone());
        let is_lengthened = instance.is_real_matrix() && instance.is_shorter(&tour, &merged);
        monitor.finish(if is_lengthened { tour } else { merged })
    }
}

/// Searches the monitor's instance, whose coincident cities are `coincident`. `search_graph` takes the
/// cities to merge, a tour to improve, and whether it must stop before the budget is spent. It returns
/// `None` if the run is stopped during set-up.
fn search_locations(
    coincident: &CoincidentCities,
    may_gain_from_splitting: bool,
    initial: Option<&Tour>,
    monitor: &mut Monitor,
    search_graph: &mut impl FnMut(CoincidentCities, Option<&Tour>, bool, &mut Monitor) -> Option<Tour>,
) -> Option<Tour> {
    if !may_gain_from_splitting {
        return search_graph(coincident.clone(), initial, false, monitor);
    }
    // Coincident cities fill each other's candidate lists. So the distinct locations are ordered first,
    // and the remaining budget is spent on separate visits.
    let instance = monitor.instance();
    let is_tiny = instance.cities() <= exact::MAX_CITY_COUNT;
    let merged =
        if is_tiny { None } else { search_graph(coincident.clone(), initial, true, monitor) };
    let start = initial.into_iter().chain(&merged).min_by_key(|tour| instance.cost(tour));
    let separate =
        search_graph(Graph::select_large_groups(instance, coincident), start, false, monitor);
    merged.into_iter().chain(separate).min_by_key(|tour| instance.cost(tour))
}
