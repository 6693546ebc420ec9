//! A key with a list of values, and the Cartesian product of such lists.

use super::limits::MAX_CONFIGS;
use super::node::Node;
use crate::error::{Error, Result};

/// A key and its non-empty list of values.
pub(super) struct Axis<'a> {
    field: Node<'a>,
    values: Vec<Node<'a>>,
}

impl<'a> Axis<'a> {
    pub fn new(field: Node<'a>) -> Result<Self> {
        Ok(Self { values: field.to_items()?, field })
    }

    pub fn key(&self) -> &str {
        &self.field.key
    }

    pub fn values(&self) -> &[Node<'a>] {
        &self.values
    }

    pub fn build_unused_error(&self, reason: &str) -> Error {
        self.field.build_error(format!("`{}` applies to no configuration: {reason}", self.key()))
    }
}

/// The Cartesian product of `axes`, which is enumerated lazily.
pub(super) struct Product<'a> {
    axes: Vec<&'a Axis<'a>>,
    size: usize,
}

impl<'a> Product<'a> {
    /// Fails at the line of `matrix` if the product is too large.
    pub fn new(axes: Vec<&'a Axis<'a>>, matrix: &Node) -> Result<Self> {
        let size = axes.iter().fold(1_usize, |size, axis| size.saturating_mul(axis.values().len()));
        check_config_count(size, matrix)?;
        Ok(Self { axes, size })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Yields the combinations, with the last axis varying fastest.
    pub fn combinations(&self) -> impl Iterator<Item = Vec<&'a Node<'a>>> {
        (0..self.size).map(|index| self.get_combination(index))
    }

    /// Decodes `index` as a mixed-radix number with one digit for each axis.
    fn get_combination(&self, mut index: usize) -> Vec<&'a Node<'a>> {
        let mut combination = Vec::new();
        for values in self.axes.iter().rev().map(|axis| axis.values()) {
            combination.push(&values[index % values.len()]);
            index /= values.len();
        }
        combination.reverse();
        combination
    }
}

pub(super) fn check_config_count(count: usize, matrix: &Node) -> Result<()> {
    if count > MAX_CONFIGS {
        return matrix.reject(format!("a matrix may have at most {MAX_CONFIGS} configurations"));
    }
    Ok(())
}
