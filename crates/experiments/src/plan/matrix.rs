//! A `[[matrix]]`: its axes and the solvers in their product.

use std::collections::HashSet;

use evotsp_solver::{Registry, Settings, Solver};
use evotsp_text::normalize_whitespace;

use super::axis::{Axis, Product};
use super::budget::{UNUSED_STOP_RULE, parse_budget_axis};
use super::keys::{budget_keys, build_misplaced_key_error, is_budget_key};
use super::node::Node;
use crate::error::Result;
use crate::store::id::Id;

pub(super) fn set_setting(
    settings: &mut Settings,
    value: &Node,
    registry: &Registry,
) -> Result<()> {
    let text = value.as_text()?;
    let result = registry.key(&value.key).and_then(|key| settings.set_key(key, text));
    result.map_err(|error| value.build_error(error))
}

fn parse_label(field: &Node) -> Result<String> {
    if field.is_list() {
        return Err(field.build_value_error(
            "one string; give each configuration a [[matrix]] to label it separately",
        ));
    }
    let label = normalize_whitespace(field.as_text()?).into_owned();
    if label.is_empty() { Err(field.build_value_error("a non-empty string")) } else { Ok(label) }
}

/// One combination of a matrix's settings.
pub(super) struct Variant {
    pub settings: Settings,
    pub solver: Solver,
}

/// A parsed `[[matrix]]`.
pub(super) struct Matrix<'a> {
    pub table: Node<'a>,
    /// The name of its configurations in the report. It is not part of run ids.
    pub label: Option<String>,
    pub instances: Option<Node<'a>>,
    pub budget: Vec<Axis<'a>>,
    settings: Vec<Axis<'a>>,
}

impl<'a> Matrix<'a> {
    pub fn parse(table: &Node<'a>, registry: &Registry) -> Result<Self> {
        let (mut instances, mut budget, mut settings) = (None, Vec::new(), Vec::new());
        let mut label = None;
        for field in table.to_fields()? {
            match field.key.as_str() {
                "instances" => instances = Some(field),
                "label" => label = Some(parse_label(&field)?),
                key if registry.key(key).is_ok() => settings.push(Axis::new(field)?),
                key if is_budget_key(key) => budget.push(parse_budget_axis(field)?),
                _ => {
                    let settings = registry.keys().map(|key| key.name);
                    let known_keys = settings.chain(budget_keys()).chain(["instances", "label"]);
                    return Err(build_misplaced_key_error(&field, &Vec::from_iter(known_keys)));
                }
            }
        }
        Ok(Self { table: table.clone(), label, instances, budget, settings })
    }

    /// Returns the combinations of settings. Several may give the same solver.
    pub fn settings(&self) -> Result<Product<'_>> {
        Product::new(self.settings.iter().collect(), &self.table)
    }

    /// Calls `visit` for each distinct solver, then checks that each key applied to at least one.
    pub fn visit_variants(
        &self,
        registry: &Registry,
        visit: &mut dyn FnMut(Variant) -> Result<()>,
    ) -> Result<()> {
        let mut seen = HashSet::new();
        // The axes that no solver has used yet. Settings carry the last solver's reason.
        let mut unused_settings: Vec<_> =
            self.settings.iter().map(|axis| (axis, String::new())).collect();
        let mut unused_rules: Vec<_> = self.budget.iter().collect();
        for combination in self.settings()?.combinations() {
            let variant = self.build_variant(&combination, registry)?;
            let solver = &variant.solver;
            unused_settings.retain_mut(|(axis, reason)| {
                let unused = solver.unused().iter().find(|unused| unused.key == axis.key());
                if let Some(unused) = unused {
                    reason.clone_from(&unused.reason);
                }
                unused.is_some()
            });
            unused_rules.retain(|axis| solver.ignores_budget_key(axis.key()));
            if seen.insert(Id::from_parts(&[&solver.identity()])) {
                visit(variant)?;
            }
        }
        if let Some((axis, reason)) = unused_settings.first() {
            Err(axis.build_unused_error(reason))
        } else if let Some(axis) = unused_rules.first() {
            Err(axis.build_unused_error(UNUSED_STOP_RULE))
        } else {
            Ok(())
        }
    }

    fn build_variant(&self, combination: &[&Node], registry: &Registry) -> Result<Variant> {
        let mut settings = Settings::default();
        for value in combination {
            set_setting(&mut settings, value, registry)?;
        }
        let solver = Solver::new(&settings, registry).map_err(|error| {
            let invalid_value = combination.iter().copied().find(|value| value.key == error.key());
            invalid_value.unwrap_or(&self.table).build_error(error)
        })?;
        Ok(Variant { settings, solver })
    }
}
