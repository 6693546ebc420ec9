//! Expands a parsed plan into its runs.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

use evotsp_solver::Registry;

use super::axis::{Axis, Product, check_config_count};
use super::budget::{UNUSED_STOP_RULE, build_unbounded_error, set_rule};
use super::file::PlanFile;
use super::instances::InstanceSet;
use super::limits::MAX_RUNS;
use super::matrix::{Matrix, Variant};
use super::node::Node;
use super::profile::Profile;
use crate::configuration::{Configuration, SolverCache};
use crate::error::Result;
use crate::stop_rules::StopRules;
use crate::store::id::Id;
use crate::store::manifest::{ConfigMetadata, PlanMetadata};

/// Collects the instances and configurations of a study, one plan at a time.
pub(super) struct Expander<'a> {
    registry: &'a Registry,
    /// `seeds` and `rules` override every plan and profile.
    seeds: Option<Vec<u64>>,
    rules: Option<&'a StopRules>,
    pub instance_set: InstanceSet<'a>,
    pub configs: Vec<ConfigMetadata>,
    pub solvers: SolverCache,
    /// The index in `configs` of each identity hash.
    index_by_identity: HashMap<Id, usize>,
}

impl<'a> Expander<'a> {
    pub fn new(
        registry: &'a Registry,
        instance_set: InstanceSet<'a>,
        seeds: Option<Vec<u64>>,
        rules: Option<&'a StopRules>,
    ) -> Self {
        let (configs, index_by_identity, solvers) =
            (Vec::new(), HashMap::new(), SolverCache::new(registry));
        Self { registry, seeds, rules, instance_set, configs, solvers, index_by_identity }
    }

    pub fn expand(&mut self, file: &PlanFile, profile: Option<&Profile>) -> Result<PlanMetadata> {
        let profile_name = profile.map(|profile| profile.name.clone());
        let empty_profile = Profile::default();
        let profile = profile.unwrap_or(&empty_profile);
        for rule in &profile.rules {
            rule.check(self.registry)?;
        }
        let seeds = self.seeds.as_ref().or(profile.seeds.as_ref()).unwrap_or(&file.seeds).clone();

        let mut blocks = Vec::new();
        for matrix in &file.matrices {
            blocks.push(self.build_block(file, matrix, profile)?);
        }
        check_run_count(&blocks, seeds.len())?;
        let mut plan = PlanMetadata {
            name: file.header.name.clone(),
            description: file.description.clone(),
            experiment: file.experiment.clone(),
            profile: profile_name,
            seeds,
            ..PlanMetadata::default()
        };
        self.add_rows(&blocks, &mut plan)?;

        if self.rules.is_none() && profile.budget.is_none() {
            for axis in &file.budget {
                let applies =
                    |(_, config): (_, usize)| self.configs[config].get(axis.key()).is_some();
                if !plan.pairs().any(applies) {
                    return Err(axis.build_unused_error(UNUSED_STOP_RULE));
                }
            }
        }
        let used_instances: Vec<_> = plan.rows.iter().map(|row| row.0).collect();
        for entry in &file.optima {
            self.instance_set.set_optimum(entry, &used_instances)?;
        }
        for item in &file.references {
            self.instance_set.set_reference(item, &used_instances)?;
        }
        Ok(plan)
    }

    fn build_block<'p>(
        &mut self,
        file: &'p PlanFile,
        matrix: &'p Matrix,
        profile: &'p Profile,
    ) -> Result<Block<'p>>
    where
        'a: 'p,
    {
        let Some(list) = matrix.instances.as_ref().or(file.instances.as_ref()) else {
            let message = "no `instances` are given in this matrix or at the top of the plan";
            return matrix.table.reject(message);
        };
        let (mut groups, mut instances) = (Vec::new(), Vec::new());
        for instance in self.instance_set.resolve(list, profile)? {
            let name = &self.instance_set.get(instance).metadata.group;
            let group =
                groups.iter().position(|group_name| group_name == name).unwrap_or(groups.len());
            if group == groups.len() {
                groups.push(name.clone());
            }
            instances.push((instance, group));
        }

        let matrix_axes: &[Axis] = if profile.overrides_matrices { &[] } else { &matrix.budget };
        let is_matrix_key = |key: &str| matrix_axes.iter().any(|axis| axis.key() == key);
        let shared = profile.budget.as_ref().unwrap_or(&file.budget);
        let axes =
            shared.iter().filter(|axis| !is_matrix_key(axis.key())).chain(matrix_axes).collect();
        Ok(Block {
            matrix,
            profile,
            registry: self.registry,
            override_rules: self.rules,
            groups,
            instances,
            budgets: Product::new(axes, &matrix.table)?,
            matrix_axis_count: matrix_axes.len(),
        })
    }

    /// Adds to `plan` each instance with its distinct configurations, both in order of first
    /// occurrence, and the matrices' labels.
    fn add_rows(&mut self, blocks: &[Block], plan: &mut PlanMetadata) -> Result<()> {
        let rows = &mut plan.rows;
        let (mut row_by_instance, mut seen) = (HashMap::new(), HashSet::new());
        for block in blocks {
            let mut configs_by_group = vec![Vec::new(); block.groups.len()];
            block.visit_configs(&mut |group, config| {
                configs_by_group[group].push(self.get_or_insert_index(config));
                Ok(())
            })?;
            if let Some(label) = &block.matrix.label {
                let configs = BTreeSet::from_iter(configs_by_group.iter().flatten().copied());
                plan.labels.push((label.clone(), configs.into_iter().collect()));
            }
            for &(instance, group) in &block.instances {
                let row = *row_by_instance.entry(instance).or_insert(rows.len());
                if row == rows.len() {
                    rows.push((instance, Vec::new()));
                }
                let configs = configs_by_group[group].iter().copied();
                rows[row].1.extend(configs.filter(|&config| seen.insert((instance, config))));
            }
        }
        Ok(())
    }

    /// Returns the index of `config`, which is added if it is new.
    fn get_or_insert_index(&mut self, config: Configuration) -> usize {
        let entry = self.index_by_identity.entry(Id::from_parts(&[&config.identity]));
        *entry.or_insert_with(|| self.solvers.add(config, &mut self.configs))
    }
}

/// Rejects a plan with more than [`MAX_RUNS`] runs before any configuration is stored.
fn check_run_count(blocks: &[Block], seed_count: usize) -> Result<()> {
    let max_pair_count = MAX_RUNS / seed_count;
    let mut upper_bound = 0_usize;
    for block in blocks {
        let config_count = block.matrix.settings()?.size().saturating_mul(block.budgets.size());
        upper_bound =
            upper_bound.saturating_add(config_count.saturating_mul(block.instances.len()));
    }
    if upper_bound <= max_pair_count {
        return Ok(());
    }
    // Duplicate configurations run once, so the plan may still fit. Count distinct hashes.
    let mut pairs = HashSet::new();
    for block in blocks {
        block.visit_configs(&mut |group, config| {
            let hash = Id::from_parts(&[&config.identity]);
            let group_instances = block.instances.iter().filter(|(_, index)| *index == group);
            pairs.extend(group_instances.map(|&(instance, _)| (instance, hash)));
            if pairs.len() > max_pair_count {
                let message = format!("a plan may have at most {MAX_RUNS} runs; split this one");
                return block.matrix.table.reject(message);
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// A matrix with its instances and budgets.
struct Block<'a> {
    matrix: &'a Matrix<'a>,
    profile: &'a Profile<'a>,
    registry: &'a Registry,
    override_rules: Option<&'a StopRules>,
    /// The groups of its instances. Profile rules can give each group a different budget.
    groups: Vec<String>,
    /// Each instance's index in the instance set, and its group's index in `groups`.
    instances: Vec<(usize, usize)>,
    budgets: Product<'a>,
    /// The number of trailing axes of `budgets` that the matrix sets itself.
    matrix_axis_count: usize,
}

impl Block<'_> {
    /// Calls `visit` with each group index and configuration. Duplicates are possible.
    fn visit_configs(
        &self,
        visit: &mut dyn FnMut(usize, Configuration) -> Result<()>,
    ) -> Result<()> {
        let table = &self.matrix.table;
        let location = match self.override_rules {
            Some(_) => "in the budget that replaces the plan's",
            None => "under [budget]",
        };
        let mut count = 0;
        self.matrix.visit_variants(self.registry, &mut |variant| {
            count += self.budgets.size();
            check_config_count(count, table)?;
            for (index, group) in self.groups.iter().enumerate() {
                for combination in self.budgets.combinations() {
                    let plan_rules = self.resolve_stop_rules(&variant, &combination, group)?;
                    let rules = self.override_rules.unwrap_or(&plan_rules);
                    let config = Configuration::new(Cow::Borrowed(&variant.solver), rules);
                    visit(index, config.ok_or_else(|| build_unbounded_error(table, location))?)?;
                }
            }
            Ok(())
        })
    }

    /// In increasing precedence: `[budget]`, the profile's rules, and the matrix's keys.
    fn resolve_stop_rules(
        &self,
        variant: &Variant,
        combination: &[&Node],
        group: &str,
    ) -> Result<StopRules> {
        let (shared_values, matrix_values) =
            combination.split_at(combination.len() - self.matrix_axis_count);
        let mut rules = StopRules::default();
        for value in shared_values {
            set_rule(&mut rules, value)?;
        }
        for rule in &self.profile.rules {
            rule.apply(&mut rules, variant, group, self.registry)?;
        }
        for value in matrix_values {
            set_rule(&mut rules, value)?;
        }
        Ok(rules)
    }
}
