//! Parses a plan's `seeds`.

use std::collections::HashSet;

use super::limits::MAX_RUNS;
use super::node::Node;
use crate::error::Result;

/// Parses a count N, which means the seeds 1 to N, or a list of seeds.
pub(super) fn parse_seeds(node: &Node) -> Result<Vec<u64>> {
    let parse_integer = |node: &Node| {
        let number = node.as_text()?.trim().parse::<u64>();
        number.map_err(|_| {
            node.build_value_error("a count such as 5, or a list of seeds such as [7, 8]")
        })
    };
    if !node.is_list() {
        return generate_seeds(parse_integer(node)?).map_err(|message| node.build_error(message));
    }
    let mut seeds = node.to_items()?.iter().map(parse_integer).collect::<Result<Vec<_>>>()?;
    let mut seen = HashSet::new();
    seeds.retain(|&seed| seen.insert(seed));
    Ok(seeds)
}

pub(super) fn generate_seeds(count: u64) -> Result<Vec<u64>, String> {
    if !(1..=MAX_RUNS as u64).contains(&count) {
        return Err(format!("the number of seeds must be from 1 to {MAX_RUNS}, not {count}"));
    }
    Ok((1..=count).collect())
}
