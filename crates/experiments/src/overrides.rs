//! Changes to a plan that are applied without editing it.

use evotsp_model::Budget;
use evotsp_solver::SettingError;

use crate::stop_rules::StopRules;
use crate::target::Target;

/// Changes to apply to a plan. The default changes nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The profile to apply instead of the default profile.
    pub profile: Option<String>,
    /// Runs the seeds 1 to N.
    pub seeds: Option<u64>,
    /// Replaces the entire budget, including profile rules and the budget keys of matrices.
    pub budget: Option<Budget>,
    /// The target of that budget, which may be a gap to each instance's optimum. It replaces the
    /// entire budget even if `budget` is `None`.
    pub target: Option<Target>,
}

impl Overrides {
    /// Parses `value` and sets the stop rule `key`, as in a plan's `[budget]`.
    pub fn set_stop_rule(&mut self, key: &str, value: &str) -> Result<(), SettingError> {
        let mut rules = self.stop_rules().unwrap_or_default();
        rules.set(key, value)?;
        (self.budget, self.target) = (Some(rules.to_budget(None)), rules.target());
        Ok(())
    }

    /// Returns the keys and canonical values of the replacement budget; empty if there is none.
    pub fn stop_rule_values(&self) -> Vec<(&'static str, String)> {
        self.stop_rules().unwrap_or_default().values()
    }

    pub(crate) fn stop_rules(&self) -> Option<StopRules> {
        let is_set = self.budget.is_some() || self.target.is_some();
        is_set.then(|| StopRules::new(&self.budget.clone().unwrap_or_default(), self.target))
    }
}
