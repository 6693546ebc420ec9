//! One plan's rankings: over all its instances, and over each group.

use std::cell::OnceCell;

use super::design::Design;
use super::instance_table::InstanceTable;
use super::ranking::Ranking;
use crate::collections::{deduplicate, sort_by_number};
use crate::data::Data;

/// The design and rankings of one plan.
pub(crate) struct Analysis<'a> {
    pub design: Design<'a>,
    /// The ranking over all the plan's instances.
    pub overall: Ranking<'a>,
    /// The ranking over each group of instances, if there are several.
    pub groups: Vec<Ranking<'a>>,
    /// Computed lazily, because it needs many tests and only the report files use it.
    instance_table: OnceCell<InstanceTable>,
}

impl<'a> Analysis<'a> {
    pub fn analyse_plans(data: &'a Data<'a>) -> Vec<Self> {
        (0..data.plan_indices.len()).map(|plan| Self::new(Design::new(data, plan))).collect()
    }

    fn new(design: Design<'a>) -> Self {
        let instances = &design.data.instances;
        let mut by_size = design.instances.to_vec();
        sort_by_number(&mut by_size, &|&instance| instances[instance].cities as f64);
        let names = deduplicate(by_size.iter().map(|&instance| instances[instance].group));
        let mut groups = Vec::new();
        if names.len() > 1 {
            for name in names {
                let mut group_instances = by_size.clone();
                group_instances.retain(|&instance| instances[instance].group == name);
                groups.push(Ranking::new(&design, Some(name), &group_instances));
            }
        }
        Self {
            overall: Ranking::new(&design, None, design.instances),
            groups,
            design,
            instance_table: OnceCell::new(),
        }
    }

    pub fn instance_table(&self) -> &InstanceTable {
        self.instance_table.get_or_init(|| InstanceTable::new(&self.design, self.overall.options))
    }

    /// Returns the overall ranking, followed by each group's.
    pub fn rankings(&self) -> impl Iterator<Item = &Ranking<'a>> {
        std::iter::once(&self.overall).chain(&self.groups)
    }

    /// Returns the non-empty ranking of each group, or the overall ranking if there is only one group.
    pub fn group_rankings(&self) -> impl Iterator<Item = &Ranking<'a>> {
        let only = self.groups.is_empty().then_some(&self.overall);
        self.groups.iter().chain(only).filter(|ranking| !ranking.ranked.is_empty())
    }
}
