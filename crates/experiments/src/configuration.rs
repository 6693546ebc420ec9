//! A configuration: one solver with its settings and stop rules.

use std::borrow::Cow;

use evotsp_solver::{Registry, SettingError, Settings, Solver};

use crate::stop_rules::StopRules;
use crate::store::interning::Interner;
use crate::store::manifest::ConfigMetadata;

/// Hash input: separates the solver from the stop rules in the text that run ids are derived from.
const IDENTITY_SEPARATOR: &str = " until ";

pub(crate) struct Configuration<'a> {
    pub solver: Cow<'a, Solver>,
    pub rules: StopRules,
    /// The text that run ids are derived from. Equal identities give equal runs.
    pub identity: String,
}

impl<'a> Configuration<'a> {
    /// Combines `solver` with those of `offered_rules` that it uses. Returns `None` if the result
    /// might never terminate.
    pub fn new(solver: Cow<'a, Solver>, offered_rules: &StopRules) -> Option<Self> {
        let mut used_values = offered_rules.values();
        used_values.retain(|(key, _)| !solver.ignores_budget_key(key));
        let rules =
            StopRules::from_values(used_values.iter().map(|(key, value)| (*key, value.as_str())));
        if solver.capabilities().needs_budget && !rules.is_bounded() {
            return None;
        }
        used_values.sort();
        let assignments: Vec<_> =
            used_values.iter().map(|(key, value)| format!("{key}={value}")).collect();
        let identity =
            format!("{}{IDENTITY_SEPARATOR}{}", solver.identity(), assignments.join(" "));
        Some(Self { solver, rules, identity })
    }

    /// Returns the description that is stored in the manifest.
    pub fn to_metadata(&self) -> ConfigMetadata {
        ConfigMetadata {
            identity: self.identity.clone().into(),
            settings: self.solver.values().into_iter().collect(),
            budget: self.rules.values().into_iter().collect(),
            seeded: Some(self.solver.uses_seed()),
            is_inspectable: self.solver.capabilities().supports_observer,
        }
    }
}

/// The solvers of an experiment's configurations.
///
/// A solver occupies kilobytes and a plan may have millions of configurations, so only the first
/// `CAPACITY` are cached. The others are rebuilt from their settings on demand.
pub(crate) struct SolverCache {
    pub registry: Registry,
    cached: Vec<Solver>,
    interner: Interner,
}

impl SolverCache {
    const CAPACITY: usize = 4096;

    pub fn new(registry: &Registry) -> Self {
        Self { registry: registry.clone(), cached: Vec::new(), interner: Interner::default() }
    }

    /// Appends `config` to `configs`, which must be the same list in every call, and
    /// returns its index.
    pub fn add(&mut self, config: Configuration, configs: &mut Vec<ConfigMetadata>) -> usize {
        let mut metadata = config.to_metadata();
        metadata.intern(&mut self.interner);
        configs.push(metadata);
        if self.cached.len() < Self::CAPACITY {
            self.cached.push(config.solver.into_owned());
        }
        configs.len() - 1
    }

    /// Returns the solver of `configs[index]`. Rebuilding can only fail for a user-defined
    /// operator.
    pub fn get(
        &self,
        index: usize,
        configs: &[ConfigMetadata],
    ) -> Result<Cow<'_, Solver>, SettingError> {
        match self.cached.get(index) {
            Some(solver) => Ok(Cow::Borrowed(solver)),
            None => self.rebuild(&configs[index]).map(Cow::Owned),
        }
    }

    fn rebuild(&self, config: &ConfigMetadata) -> Result<Solver, SettingError> {
        let mut settings = Settings::default();
        for (key, value) in config.settings.iter() {
            settings.set_key(self.registry.key(key)?, value)?;
        }
        Solver::new(&settings, &self.registry)
    }
}

#[cfg(test)]
mod tests {
    use evotsp_model::Budget;

    use super::*;

    #[test]
    fn rebuilt_solver_equals_the_original_for_every_operator() {
        let solvers = SolverCache::new(&Registry::default());
        let rules = StopRules::new(&Budget::of_evaluations(9), None);
        let mut checked_count = 0;
        for row in solvers.registry.list() {
            let settings = Settings::default().with(row.key, row.name).unwrap();
            // Some mutations need a crossover of their own representation.
            let Ok(solver) = Solver::new(&settings, &solvers.registry) else { continue };
            let config = Configuration::new(Cow::Borrowed(&solver), &rules).unwrap();
            let rebuilt = solvers.rebuild(&config.to_metadata()).unwrap();
            assert_eq!(
                (rebuilt.identity(), rebuilt.values()),
                (solver.identity(), solver.values())
            );
            checked_count += 1;
        }
        assert!(checked_count > 40, "{checked_count}");
    }
}
