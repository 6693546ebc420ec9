//! The construction heuristics as solvers.

use evotsp_heuristics::Heuristic;
use evotsp_model::{Budget, Monitor, Outcome};

use super::fallback::Fallback;
use crate::algorithm::{Algorithm, Capabilities, RunContext, SeedUse};
use crate::error::SolveError;
use crate::settings::SettingsReader;
use crate::version::CONSTRUCTION_VERSION;

/// Builds one tour, from the start city or else from a city that the seed chooses.
pub(crate) struct Construction(Heuristic);

impl Construction {
    pub fn new(heuristic: Heuristic, reader: &mut SettingsReader) -> Self {
        reader.identity.add_version(CONSTRUCTION_VERSION);
        Self(heuristic)
    }
}

impl Algorithm for Construction {
    fn solve(&self, mut monitor: Monitor, context: RunContext) -> Result<Outcome, SolveError> {
        let instance = monitor.instance();
        let fallback = Fallback::new(&monitor, context.start_city, context.seed);
        let tour = self.0.try_build(instance, fallback.start_city, &mut || monitor.should_stop());
        let tour = fallback.select_tour(tour, &monitor);
        Ok(monitor.finish(tour))
    }

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            supports_asymmetric: true,
            counts_evaluations: false,
            needs_budget: false,
            seed_use: if self.0.uses_start() { SeedUse::StartCity } else { SeedUse::Never },
            ..Capabilities::default()
        }
    }

    fn estimate_seconds(&self, city_count: usize, _: &Budget) -> Option<f64> {
        Some(match self.0 {
            Heuristic::Ni | Heuristic::Fi => 2e-9 * (city_count as f64).powi(2),
            _ => 2e-6 * city_count as f64,
        })
    }
}
