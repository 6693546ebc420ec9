//! A `[profile.NAME]`: a named set of overrides.

use evotsp_datasets::GROUPS;
use evotsp_solver::{Listing, Registry, Settings, Solver};

use super::axis::Axis;
use super::budget::{parse_budget_axes, set_rule};
use super::keys::setting_keys;
use super::matrix::{Variant, set_setting};
use super::node::{Node, format_unknown_name};
use super::seeds::parse_seeds;
use crate::error::Result;
use crate::stop_rules::StopRules;

/// A parsed profile. The default changes nothing.
#[derive(Default)]
pub(super) struct Profile<'a> {
    pub name: String,
    pub description: Option<String>,
    pub seeds: Option<Vec<u64>>,
    /// Replaces the plan's `[budget]`.
    pub budget: Option<Vec<Axis<'a>>>,
    /// Whether the budget keys of matrices are ignored.
    pub overrides_matrices: bool,
    pub rules: Vec<Rule<'a>>,
    /// The instance lists that replace groups, keyed by group name.
    pub groups: Vec<Node<'a>>,
    pub withholds_verdicts: bool,
    pub extra_plans: Vec<Node<'a>>,
}

impl<'a> Profile<'a> {
    pub const KEYS: [&'static str; 8] = [
        "description",
        "seeds",
        "budget",
        "override_matrices",
        "rule",
        "groups",
        "verdicts",
        "extra_plans",
    ];

    pub fn parse(table: &Node<'a>) -> Result<Self> {
        let mut profile = Self { name: table.key.clone(), ..Self::default() };
        for field in &table.to_fields()? {
            match field.key.as_str() {
                "description" => profile.description = Some(field.as_text()?.trim().to_owned()),
                "seeds" => profile.seeds = Some(parse_seeds(field)?),
                "budget" => profile.budget = Some(parse_budget_axes(field)?),
                "override_matrices" => profile.overrides_matrices = field.as_bool()?,
                "rule" => {
                    profile.rules =
                        field.to_items()?.iter().map(Rule::parse).collect::<Result<_>>()?;
                }
                "groups" => {
                    profile.groups = field.to_fields()?;
                    for group in &profile.groups {
                        check_group(group, &group.key)?;
                    }
                }
                "verdicts" => profile.withholds_verdicts = !field.as_bool()?,
                "extra_plans" => profile.extra_plans = field.to_items()?,
                _ => return Err(field.build_unknown_key_error(&Self::KEYS)),
            }
        }
        Ok(profile)
    }
}

fn check_group(node: &Node, name: &str) -> Result<()> {
    if GROUPS.contains(&name) {
        Ok(())
    } else {
        node.reject(format_unknown_name("group", name, GROUPS))
    }
}

/// Budget keys for the runs that match every condition.
#[derive(Default)]
pub(super) struct Rule<'a> {
    groups: Option<Axis<'a>>,
    settings: Vec<Axis<'a>>,
    limits: Vec<Node<'a>>,
}

impl<'a> Rule<'a> {
    fn parse(table: &Node<'a>) -> Result<Self> {
        let mut rule = Self::default();
        for field in &table.to_fields()? {
            match field.key.as_str() {
                "when" => {
                    for condition in field.to_fields()? {
                        rule.add_condition(condition)?;
                    }
                }
                "budget" => {
                    parse_budget_axes(field)?;
                    rule.limits = field.to_fields()?;
                }
                _ => return Err(field.build_unknown_key_error(&["when", "budget"])),
            }
        }
        if rule.limits.is_empty() {
            return table.reject("the rule sets no `budget`");
        }
        Ok(rule)
    }

    fn add_condition(&mut self, field: Node<'a>) -> Result<()> {
        let axis = Axis::new(field.clone())?;
        if field.key == "group" {
            for name in axis.values() {
                check_group(name, name.as_text()?)?;
            }
            self.groups = Some(axis);
        } else if setting_keys().any(|key| key == field.key) {
            self.settings.push(axis);
        } else {
            return Err(
                field.build_unknown_key_error(&setting_keys().chain(["group"]).collect::<Vec<_>>())
            );
        }
        Ok(())
    }

    /// Rejects a condition that no run can match, such as a misspelled operator.
    pub fn check(&self, registry: &Registry) -> Result<()> {
        for value in self.settings.iter().flat_map(Axis::values) {
            let mut settings = Settings::default();
            set_setting(&mut settings, value, registry)?;
            // A registered name is valid even if it conflicts with the other settings' defaults.
            let is_value = |row: &Listing| settings.get(row.key) == Some(row.name);
            if !registry.list().iter().any(is_value) {
                Solver::new(&settings, registry).map_err(|error| value.build_error(error))?;
            }
        }
        Ok(())
    }

    /// Updates `rules` if `variant` and `group` match the conditions.
    pub fn apply(
        &self,
        rules: &mut StopRules,
        variant: &Variant,
        group: &str,
        registry: &Registry,
    ) -> Result<()> {
        let is_group = |name: &Node| name.as_text().is_ok_and(|name| name == group);
        let in_group = self.groups.as_ref().is_none_or(|axis| axis.values().iter().any(is_group));
        let is_matched =
            |axis: &Axis| axis.values().iter().any(|value| has_setting(variant, value, registry));
        if in_group && self.settings.iter().all(is_matched) {
            for limit in &self.limits {
                set_rule(rules, limit)?;
            }
        }
        Ok(())
    }
}

/// Whether `variant` has the setting `value` in any spelling, that is, whether setting it again
/// changes nothing.
fn has_setting(variant: &Variant, value: &Node, registry: &Registry) -> bool {
    let mut settings = variant.settings.clone();
    set_setting(&mut settings, value, registry).is_ok()
        && Solver::new(&settings, registry).is_ok_and(|solver| {
            solver.identity() == variant.solver.identity()
                && solver.unused().iter().all(|unused| unused.key != value.key)
        })
}
