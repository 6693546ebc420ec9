//! Parses and validates a `[tune.space]` table.

use std::borrow::Cow;
use std::collections::HashSet;

use evotsp_model::Rng;
use evotsp_solver::{Key, Registry, SettingError, Solver};

use super::budget::build_unbounded_error;
use super::keys::{build_misplaced_key_error, extract_fields};
use super::node::Node;
use crate::configuration::Configuration;
use crate::error::Result;
use crate::stop_rules::StopRules;
use crate::tune::space::{Domain, Range, Space};

pub(super) const RANGE_KEYS: [&str; 4] = ["min", "max", "log", "format"];

/// The settings that change the problem instead of the solver.
pub(super) const ROUTE_KEYS: [&str; 3] = ["open", "start", "end"];

/// The maximum number of candidates that are sampled to find a valid one.
const MAX_SAMPLES: usize = 1000;

pub(super) fn parse_space(table: &Node, registry: &Registry) -> Result<Space> {
    let mut space = Space(Vec::new());
    for field in &table.to_fields()? {
        let list_keys = || Vec::from_iter(registry.keys().map(|key| key.name));
        let key = *registry
            .key(&field.key)
            .map_err(|_| build_misplaced_key_error(field, &list_keys()))?;
        space.0.push((key, parse_domain(field, &key)?));
        if ROUTE_KEYS.contains(&key.name) && space.is_tuned(key.name) {
            return Err(field.build_value_error("one value, as it changes the problem"));
        }
    }
    if space.dimensions() == 0 {
        return table.reject("[tune.space] has nothing to tune; give a setting a list or a range");
    }
    Ok(space)
}

/// Returns one sampled candidate for each solver in `space`.
pub(super) fn sample_solvers(space: &Space, registry: &Registry) -> Vec<Solver> {
    let mut rng = Rng::new(0);
    let sample =
        |_| Solver::new(&space.to_settings(&space.sample_uniform(&mut rng)).ok()?, registry).ok();
    let mut seen = HashSet::new();
    (0..MAX_SAMPLES).filter_map(sample).filter(|solver| seen.insert(solver.name())).collect()
}

fn parse_domain(field: &Node, key: &Key) -> Result<Domain> {
    if !field.is_table() {
        let to_canonical =
            |item: &Node| key.canonical(item.as_text()?).map_err(|error| item.build_error(error));
        let mut values = field.to_items()?.iter().map(to_canonical).collect::<Result<Vec<_>>>()?;
        let mut seen = HashSet::new();
        values.retain(|value| seen.insert(value.clone()));
        return Ok(Domain::List(values));
    }
    let range_fields = extract_fields(field, RANGE_KEYS)?;
    let [Some(min), Some(max), log, format] = range_fields.each_ref().map(Option::as_ref) else {
        return Err(field
            .build_value_error("a list, or a range such as { min = 10, max = 200, log = true }"));
    };
    let parse_number = |node: &Node| {
        let number = node.as_text()?.parse().ok().filter(|number: &f64| number.abs() < 1e15);
        number.ok_or_else(|| node.build_value_error("a number"))
    };
    let has_integer_bounds =
        min.as_text()?.parse::<i64>().is_ok() && max.as_text()?.parse::<i64>().is_ok();
    let range = Range {
        min: parse_number(min)?,
        max: parse_number(max)?,
        log: log.map_or(Ok(false), Node::as_bool)?,
        // A rate from 0 to 1 is continuous although both bounds are integers.
        is_integer: has_integer_bounds && (format.is_some() || key.canonical("0.5").is_err()),
        format: format.map_or(Ok("{}"), Node::as_text)?.into(),
    };
    if range.min >= range.max {
        Err(max.build_value_error("a number above `min`"))
    } else if range.log && range.min <= 0.0 {
        Err(min.build_value_error("a number above 0 on a logarithmic scale"))
    } else if !range.format.contains("{}") {
        Err(format
            .unwrap_or(field)
            .build_value_error("a string with {} for the number, such as \"{}n\""))
    } else {
        Ok(Domain::Range(range))
    }
}

/// Sampling silently skips invalid candidates. This checks that each list value, and both bounds
/// and an interior point of each range, occur in some valid candidate.
pub(super) fn check_space(
    space: &Space,
    table: &Node,
    rules: &StopRules,
    registry: &Registry,
) -> Result<()> {
    for ((key, domain), field) in space.0.iter().zip(&table.to_fields()?) {
        let values = match domain {
            Domain::List(values) => values.clone(),
            Domain::Range(range) => {
                [0.0, 0.37, 1.0].map(|position| range.value_at(position)).into()
            }
        };
        let mut rng = Rng::new(0);
        for value in values {
            let sample = || {
                let mut settings = space.to_settings(&space.sample_uniform(&mut rng))?;
                settings.set_key(key, &value)?;
                Solver::new(&settings, registry)
            };
            find_valid_candidate(sample, field, rules)?;
        }
    }
    Ok(())
}

/// Samples candidates until one uses the setting `field` and is guaranteed to terminate.
fn find_valid_candidate(
    mut sample: impl FnMut() -> Result<Solver, SettingError>,
    field: &Node,
    rules: &StopRules,
) -> Result<()> {
    let key = field.key.as_str();
    let mut last_error = None;
    for _ in 0..MAX_SAMPLES {
        match sample() {
            // An error about another setting is less informative than the previous one.
            Err(error) if last_error.is_some() && error.key() != key => {}
            Err(error) => last_error = Some(field.build_error(error)),
            Ok(solver) => {
                if let Some(unused) = solver.unused().iter().find(|unused| unused.key == key) {
                    let message = format!("`{key}` applies to no candidate: {}", unused.reason);
                    last_error = Some(field.build_error(message));
                } else if Configuration::new(Cow::Borrowed(&solver), rules).is_none() {
                    last_error = Some(build_unbounded_error(field, "under [budget]"));
                } else {
                    return Ok(());
                }
            }
        }
    }
    Err(last_error.expect("the first sample sets an error"))
}
