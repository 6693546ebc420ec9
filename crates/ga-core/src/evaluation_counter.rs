//! Counts evaluations and tracks the best tour.

use evotsp_model::{City, Monitor, Outcome, Tour};

/// The interface through which a deme reports to its run.
pub(crate) trait EvaluationCounter<C> {
    /// Counts one evaluation and returns true, or returns false if the run must stop.
    fn try_count_offspring(&mut self) -> bool;

    /// Stores `path` as the best tour if `cost` is the lowest so far.
    fn record_tour(&mut self, cost: i64, path: &[C]);

    /// Returns whether a long computation should be aborted.
    fn should_stop(&mut self) -> bool;
}

/// A run's monitor and its best tour.
pub(crate) struct RunLog<'m, C> {
    pub monitor: Monitor<'m>,
    best_path: Vec<C>,
}

impl<'m, C: City> RunLog<'m, C> {
    pub fn new(monitor: Monitor<'m>) -> Self {
        Self { monitor, best_path: Vec::new() }
    }

    /// Records the best tour of an initial population. If no tour is stored yet, `path` is stored even
    /// if the monitor has already seen a lower cost.
    pub fn record_initial_best(&mut self, cost: i64, path: &[C]) {
        if self.best_path.is_empty() {
            self.best_path.extend(path);
        }
        self.record_tour(cost, path);
    }

    pub fn best_tour(&self) -> Tour {
        Tour::from_path(&self.best_path).expect("operators produce valid tours")
    }

    pub fn finish(self) -> Outcome {
        let best_tour = self.best_tour();
        self.monitor.finish(best_tour)
    }
}

impl<C: City> EvaluationCounter<C> for RunLog<'_, C> {
    #[inline(always)]
    fn try_count_offspring(&mut self) -> bool {
        self.monitor.next_evaluation()
    }

    #[inline(always)]
    fn record_tour(&mut self, cost: i64, path: &[C]) {
        if self.monitor.offer(cost) {
            self.best_path.copy_from_slice(path);
        }
    }

    fn should_stop(&mut self) -> bool {
        self.monitor.should_stop()
    }
}
