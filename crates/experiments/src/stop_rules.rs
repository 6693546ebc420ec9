//! A budget whose target may depend on the instance.

use evotsp_model::Budget;
use evotsp_solver::{BUDGET_KEYS, Key, SettingError, budget_values, set_budget};

use crate::target::Target;

const TARGET: &str = "target";

/// The stop rules of a plan: a [`Budget`] whose target may be a gap to the optimum.
#[derive(Clone, Debug, Default)]
pub(crate) struct StopRules {
    /// All rules except the target, which is never set here.
    limits: Budget,
    target: Option<Target>,
}

impl StopRules {
    /// Takes the rules of `budget`. If `target` is given, it replaces the budget's target.
    pub fn new(budget: &Budget, target: Option<Target>) -> Self {
        let mut limits = budget.clone();
        let budget_target = limits.target.take().map(Target::Length);
        Self { limits, target: target.or(budget_target) }
    }

    /// Parses `value` and sets the rule `key`.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), SettingError> {
        if key == TARGET {
            let key = Key::find(BUDGET_KEYS, key)?;
            self.target = Some(
                value.parse().map_err(|message: String| key.build_value_error(value, &message))?,
            );
            return Ok(());
        }
        set_budget(&mut self.limits, key, value)
    }

    /// Parses pairs of key and canonical value.
    pub fn from_values<'a>(values: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut rules = Self::default();
        for (key, value) in values {
            rules.set(key, value).expect("canonical text parses back");
        }
        rules
    }

    /// Returns the rules that are set, as canonical text, in the order of [`BUDGET_KEYS`].
    pub fn values(&self) -> Vec<(&'static str, String)> {
        let mut values = budget_values(&self.limits);
        values.extend(self.target.map(|target| (TARGET, target.to_string())));
        values
    }

    pub fn target(&self) -> Option<Target> {
        self.target
    }

    /// Whether the rules guarantee termination.
    pub fn is_bounded(&self) -> bool {
        self.limits.is_bounded()
    }

    /// Returns the budget for an instance with `optimum`. A gap target is dropped if that is
    /// `None`.
    pub fn to_budget(&self, optimum: Option<f64>) -> Budget {
        let mut budget = self.limits.clone();
        budget.target = self.target.and_then(|target| target.length(optimum));
        budget
    }
}
