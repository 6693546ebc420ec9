//! Parses `[[tune.candidates]]`, the initial candidates of the first race.

use std::collections::HashSet;

use evotsp_solver::{Key, Registry, Settings, Solver};

use super::axis::{Axis, Product};
use super::keys::build_misplaced_key_error;
use super::node::Node;
use crate::error::{Error, Result};
use crate::tune::space::{Domain, Gene, Point, Space};

/// Returns the distinct candidates of the tables in `list`. As in a matrix, a list of values is an
/// axis.
pub(super) fn parse_initial_candidates(
    list: &Node,
    space: &Space,
    registry: &Registry,
) -> Result<Vec<Point>> {
    let (mut initial_candidates, mut seen) = (Vec::new(), HashSet::new());
    for table in &list.to_items()? {
        let axes = table.to_fields()?.into_iter().map(|field| parse_axis(field, space, registry));
        let axes: Vec<_> = axes.collect::<Result<_>>()?;
        for combination in Product::new(axes.iter().collect(), table)?.combinations() {
            let (point, solver) = build_candidate(&combination, table, space, registry)?;
            if seen.insert(solver.identity()) {
                initial_candidates.push(point);
            }
        }
    }
    Ok(initial_candidates)
}

fn parse_axis<'a>(field: Node<'a>, space: &Space, registry: &Registry) -> Result<Axis<'a>> {
    let keys: Vec<_> = space.0.iter().map(|(key, _)| key.name).collect();
    if keys.contains(&field.key.as_str()) {
        Axis::new(field)
    } else if registry.key(&field.key).is_ok() {
        let key = &field.key;
        field.reject(format!("a candidate may set `{key}` only if [tune.space] has it"))
    } else {
        Err(build_misplaced_key_error(&field, &keys))
    }
}

/// Returns the point in `space` and the solver of one `combination`. An omitted setting takes the
/// space's only value, or else its default.
fn build_candidate(
    combination: &[&Node],
    table: &Node,
    space: &Space,
    registry: &Registry,
) -> Result<(Point, Solver)> {
    let find_given = |key: &Key| combination.iter().copied().find(|value| value.key == key.name);
    let mut settings = Settings::default();
    for (key, domain) in &space.0 {
        let (text, node) = match (find_given(key), domain.only_value()) {
            (Some(value), _) => (value.as_text()?, value),
            (None, Some(only)) => (only, table),
            // The default is set explicitly, since any GA setting implies the solver `ga`.
            (None, None) if key.name != "solver" => match key.default {
                Some(default) => (default, table),
                None => continue,
            },
            (None, None) => continue,
        };
        settings.set_key(key, text).map_err(|error| node.build_error(error))?;
    }
    let solver = Solver::new(&settings, registry).map_err(|error| table.build_error(error))?;

    let mut genes = Vec::new();
    for (key, domain) in &space.0 {
        let value = settings.get(key.name).or((key.name == "solver").then(|| solver.name()));
        let is_unused =
            value.is_none() || solver.unused().iter().any(|unused| unused.key == key.name);
        genes.push(
            match (value.and_then(|value| Gene::from_value(value, domain)), find_given(key)) {
                (Some(gene), _) => gene,
                (None, None) if is_unused => Gene::placeholder(domain),
                (None, given) => {
                    return Err(build_domain_error(given.unwrap_or(table), key, value, domain));
                }
            },
        );
    }
    Ok((Point(genes), solver))
}

/// Returns the error for a `value` outside `domain`. `node` is that value, or its table if the
/// value is a default.
fn build_domain_error(node: &Node, key: &Key, value: Option<&str>, domain: &Domain) -> Error {
    let (key, value) = (key.name, value.unwrap_or_default());
    let domain_text = match domain {
        Domain::List(values) => values.join(", "),
        Domain::Range(range) => format!("{} to {}", range.value_at(0.0), range.value_at(1.0)),
    };
    if node.key == key {
        node.build_error(format!(
            "{key} = {value} is outside [tune.space], which has {domain_text}"
        ))
    } else {
        node.build_error(format!(
            "the candidate must set `{key}`: the default is {value}, but [tune.space] has {domain_text}"
        ))
    }
}
