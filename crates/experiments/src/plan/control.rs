//! Resolves the `control` of a `[statistics]` table.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use evotsp_solver::{BUDGET_KEYS, Registry, Settings, Solver};

use super::node::Node;
use crate::error::Result;
use crate::store::manifest::ConfigMetadata;
use crate::target::Target;

/// The keys and canonical values that a configuration must have.
type Selector = BTreeMap<String, String>;

/// Returns the canonical keys and values of `table`, which must select exactly one configuration of
/// `plan_name`. `rows` lists the configurations of each instance. An empty table means no control.
pub(super) fn resolve_control(
    table: &Node,
    plan_name: &str,
    rows: &[Vec<&ConfigMetadata>],
    registry: &Registry,
) -> Result<Selector> {
    let (mut selector, settings) = parse_selector(table, registry)?;
    if selector.is_empty() {
        return Ok(selector);
    }
    // The solver canonicalizes values such as `tournament:3-3` and rejects unknown names.
    let solver = Solver::new(&settings, registry);
    for (key, value) in solver.iter().flat_map(Solver::values) {
        if let Some(entry) = selector.get_mut(key) {
            *entry = value;
        }
    }

    let configs = || rows.iter().flatten().copied();
    let matching: Vec<_> = configs().filter(|config| is_match(config, &selector)).collect();
    if matching.is_empty() {
        let reason = match solver {
            Err(error) if selector.contains_key(error.key()) => error.to_string(),
            _ => explain_mismatch(&selector, &Vec::from_iter(configs())),
        };
        return table
            .reject(format!("the control matches no configuration of `{plan_name}`: {reason}"));
    }
    let differing = find_differing_keys(&matching, &find_budget_axes(rows));
    if !differing.is_empty() {
        let keys = Vec::from_iter(differing).join("`, `");
        return table.reject(format!(
            "the control matches several configurations of `{plan_name}`, which differ in `{keys}`"
        ));
    }
    Ok(selector)
}

/// Returns all entries of `table`, and those that are solver settings.
fn parse_selector(table: &Node, registry: &Registry) -> Result<(Selector, Settings)> {
    let (mut selector, mut settings) = (Selector::new(), Settings::default());
    let keys = || registry.keys().chain(BUDGET_KEYS);
    for field in &table.to_fields()? {
        let Some(key) = keys().find(|key| key.name == field.key) else {
            return Err(field.build_unknown_key_error(&Vec::from_iter(keys().map(|key| key.name))));
        };
        let text = field.as_text()?;
        let value = if key.name == "target" {
            let target = text.parse::<Target>();
            target.map_err(|error| field.build_error(format!("`target`: {error}")))?.to_string()
        } else {
            key.canonical(text).map_err(|error| field.build_error(error))?
        };
        if registry.key(key.name).is_ok() {
            settings.set_key(key, &value).map_err(|error| field.build_error(error))?;
        }
        selector.insert(field.key.clone(), value);
    }
    Ok((selector, settings))
}

pub(super) fn is_match(config: &ConfigMetadata, selector: &Selector) -> bool {
    selector.iter().all(|(key, value)| config.get(key) == Some(value))
}

fn explain_mismatch(selector: &Selector, configs: &[&ConfigMetadata]) -> String {
    const MAX_LISTED: usize = 12;
    for (key, value) in selector {
        let present: BTreeSet<_> = configs.iter().filter_map(|config| config.get(key)).collect();
        if present.is_empty() {
            return format!("`{key}` applies to none");
        } else if !present.contains(value.as_str()) {
            let ellipsis = if present.len() > MAX_LISTED { ", ..." } else { "" };
            let listed = Vec::from_iter(present.into_iter().take(MAX_LISTED)).join(", ");
            return format!("none has {key} = {value}; the plan has {listed}{ellipsis}");
        }
    }
    "none has all of these values together".into()
}

/// Returns the stop rules that distinguish configurations: those with several values for equal
/// settings on one instance. Any other rule is a function of the settings or the instance.
fn find_budget_axes(rows: &[Vec<&ConfigMetadata>]) -> BTreeSet<&'static str> {
    let mut axes = BTreeSet::new();
    for row in rows {
        let mut first_budgets = HashMap::new();
        for config in row {
            let first = *first_budgets.entry(&config.settings).or_insert(&config.budget);
            let rules = BUDGET_KEYS.iter().map(|key| key.name);
            axes.extend(rules.filter(|&rule| first.get(rule) != config.budget.get(rule)));
        }
    }
    axes
}

/// Returns the settings and budget `axes` in which `configs` differ. If there are none, the
/// report treats them as one configuration.
fn find_differing_keys<'a>(
    configs: &[&'a ConfigMetadata],
    axes: &BTreeSet<&'a str>,
) -> BTreeSet<&'a str> {
    let mut keys = axes.clone();
    keys.extend(configs.iter().flat_map(|config| config.settings.iter()).map(|(key, _)| key));
    keys.retain(|key| configs.iter().any(|config| config.get(key) != configs[0].get(key)));
    keys
}
