//! EAX on one region of a large instance at a time, as in Taillard and Voss's POPMUSIC (2002).
//!
//! Evolving a population takes O(n²) time, so a sweep over regions achieves most of the gain far
//! sooner. Within a region, each tour segment that runs outside it is a fixed edge.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};

use evotsp_local_search::{Graph, Region, RegionResult, RegionShape, Regions};
use evotsp_model::{Budget, Monitor, Progress, Rng};

use crate::evolution::{Eax, Scope};

/// A population up to this size has too few pairs to keep the threads busy, so each thread
/// processes its own region, provided that there are enough regions.
const MAX_POPULATION_FOR_PARALLEL_REGIONS: usize = 40;
const MIN_PARALLEL_REGIONS: usize = 12;

/// The depth, in candidate edges, to which a region overlaps earlier ones in order to improve their
/// boundaries.
const MARGIN_HOPS: usize = 4;

impl Eax {
    /// Improves `cycle` with one population per region, and returns the result. `graph` must be the
    /// graph of the monitor's instance.
    ///
    /// A region is an area of at most `max_area_size` nodes plus a margin that overlaps earlier
    /// areas. The boundaries are random. A matrix instance has no regions, so its cycle is
    /// unchanged.
    pub fn sweep_regions(
        &self,
        graph: &Graph,
        cycle: Vec<u32>,
        max_area_size: usize,
        rng: &mut Rng,
        monitor: &mut Monitor,
    ) -> Vec<u32> {
        if monitor.is_exhausted() {
            return cycle;
        }
        let shape = RegionShape { max_area_size, margin_hops: MARGIN_HOPS };
        let mut regions = Regions::new(graph, &cycle, shape, rng, &mut || monitor.should_stop());
        monitor.offer(regions.cost());
        if self.population_size <= MAX_POPULATION_FOR_PARALLEL_REGIONS
            && regions.region_count() >= MIN_PARALLEL_REGIONS
        {
            regions.improve_in_parallel(
                self.thread_count.get(),
                rng,
                monitor,
                |region, rng, should_stop| self.evolve_detached(region, rng, should_stop),
            );
        } else {
            self.sweep_sequentially(&mut regions, rng, monitor);
        }
        regions.to_cycle()
    }

    /// Improves one region at a time, with all threads sharing its pairs.
    fn sweep_sequentially(&self, regions: &mut Regions, rng: &mut Rng, monitor: &mut Monitor) {
        for index in 0..regions.region_count() {
            if monitor.is_exhausted() {
                break;
            }
            let region = regions.extract_region(index);
            let outside_cost = regions.cost() - region.graph.compute_cost(&region.cycle);
            let (initial_cycle, scope) =
                (Some(region.cycle.clone()), Scope::Region { outside_cost });
            regions.apply_cycle(
                &region,
                &self.run_in_scope(&region.graph, initial_cycle, scope, rng, monitor),
            );
        }
    }

    /// Improves `region` on the calling thread, without access to the run's monitor.
    fn evolve_detached(
        &self,
        region: &Region,
        rng: &mut Rng,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> RegionResult {
        // The region gets a monitor without stop rules, which is interrupted when the run stops.
        let is_stopped = AtomicBool::new(false);
        let mut propagate_stop = |_: &Progress| is_stopped.store(should_stop(), Ordering::Relaxed);
        let monitor = Monitor::new(region.graph.instance(), &Budget::default());
        let monitor = &mut monitor.with_interrupt(&is_stopped).with_observer(&mut propagate_stop);

        let single_threaded = Self { thread_count: NonZeroUsize::MIN, ..*self };
        let (initial_cycle, scope) =
            (Some(region.cycle.clone()), Scope::Region { outside_cost: 0 });
        let cycle = single_threaded.run_in_scope(&region.graph, initial_cycle, scope, rng, monitor);
        RegionResult { cycle, evaluation_count: monitor.evaluations() }
    }
}
