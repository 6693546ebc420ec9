//! The parameters of the heuristic pool that a solver starts from.

use std::fmt;

use evotsp_heuristics::{Heuristic, Pool};
use evotsp_model::{Count, Instance};

use crate::value::Value;
use crate::version::CONSTRUCTION_VERSION;

/// The parameters that determine an instance's [`Pool`], so that runs with equal recipes can share one.
/// It displays as a valid file name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PoolRecipe {
    heuristics: Vec<Heuristic>,
    start_count: usize,
}

impl PoolRecipe {
    pub(crate) fn new(
        instance: &Instance,
        heuristics: &[Heuristic],
        start_count: Option<Count>,
    ) -> Self {
        let city_count = instance.cities();
        let requested = start_count
            .map(|start_count| start_count.for_cities(city_count).min(city_count as u64) as usize);
        Self {
            heuristics: heuristics.to_vec(),
            start_count: requested.unwrap_or(Pool::default_start_count(city_count)),
        }
    }

    /// The thesis's four heuristics. The shortest of their tours is the heuristic baseline.
    pub fn baseline(instance: &Instance) -> Self {
        Self::new(instance, Heuristic::THESIS, None)
    }

    /// The version of the heuristics, which invalidates stored pools when it changes.
    pub fn version() -> u32 {
        CONSTRUCTION_VERSION
    }

    /// Builds the pool for `instance`. It is incomplete if `should_stop` returns `true`.
    pub fn build(&self, instance: &Instance, should_stop: &mut dyn FnMut() -> bool) -> Pool {
        let pool = Pool::build(instance, &self.heuristics, self.start_count, should_stop);
        tracing::debug!(instance = instance.name(), recipe = %self, tours = pool.tours().len(), "built a pool");
        pool
    }
}

impl fmt::Display for PoolRecipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.heuristics.to_canonical(), self.start_count)
    }
}
