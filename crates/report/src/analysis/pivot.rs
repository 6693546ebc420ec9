//! Mean gaps by two of a plan's axes.

use std::collections::{HashMap, HashSet};

use evotsp_stats::mean;

use super::configuration_summary::ConfigurationSummary;
use super::design::Design;
use super::ranking::Ranking;
use crate::collections::sort_by_number;
use crate::keys::Key;
use crate::text::format_number;

/// The size limits of a readable table.
const MAX_ROWS: usize = 40;
const MAX_COLUMNS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub mean: f64,
    /// Whether the mean is over the ranking's instances.
    pub is_comparable: bool,
}

impl Entry {
    /// Formats the mean, in parentheses if it is not comparable.
    pub fn format(self) -> String {
        if self.is_comparable {
            format_number(self.mean)
        } else {
            format!("({})", format_number(self.mean))
        }
    }
}

pub(crate) struct Pivot<'a> {
    pub keys: [Key<'a>; 2],
    /// The rows, in ascending order of their best entry.
    pub rows: Vec<(&'a str, Vec<Option<Entry>>)>,
    /// The column values, in the plan's order.
    pub columns: Vec<&'a str>,
    /// The other axes, with the values that the entries average over.
    pub other_axes: Vec<(Key<'a>, Vec<&'a str>)>,
    /// Whether every entry averages the same combinations of those values.
    pub is_balanced: bool,
    /// Whether each configuration with results has a separate entry.
    pub is_complete: bool,
}

/// The configurations of one entry.
struct EntryGroup<'r> {
    summaries: Vec<&'r ConfigurationSummary>,
    is_comparable: bool,
}

impl<'a> Pivot<'a> {
    /// Builds the table over crossover and mutation if the plan varies both, or else over its two
    /// longest axes.
    pub fn new(design: &Design<'a>, ranking: &Ranking) -> Option<Self> {
        let axes = choose_axes(design)?;
        let keys = axes.map(|axis| design.axes[axis]);
        let mut groups = group_entries(design, ranking, axes);

        // Keep only the combinations of the other axes that all entries have, if there are any.
        let others: Vec<usize> = (0..design.axes.len()).filter(|a| !axes.contains(a)).collect();
        let get_value = |s: &ConfigurationSummary, axis: usize| {
            design.configurations[s.configuration].values[axis]
        };
        let get_combination = |s: &&ConfigurationSummary| {
            others.iter().map(|&axis| get_value(s, axis)).collect::<Vec<_>>()
        };
        let combinations =
            groups.values().map(|entry| entry.summaries.iter().map(get_combination).collect());
        let common = find_common_combinations(&Vec::from_iter(combinations))?;
        let is_balanced = !common.is_empty();
        if is_balanced {
            groups
                .values_mut()
                .for_each(|e| e.summaries.retain(|s| common.contains(&get_combination(s))));
        }
        let has_entry =
            |s: &ConfigurationSummary| axes.iter().all(|&axis| get_value(s, axis).is_some());
        let is_unbiased = is_balanced && ranking.ranked.iter().all(has_entry);
        if groups.len() < 2 || !(is_unbiased || keys.map(Key::name) == ["crossover", "mutation"]) {
            return None;
        }
        let list_used_values = |axis: usize| {
            let summaries = groups.values().flat_map(|entry| &entry.summaries);
            let used: HashSet<_> = summaries.filter_map(|s| get_value(s, axis)).collect();
            design
                .list_axis_values(axis)
                .into_iter()
                .filter(|value| used.contains(value))
                .collect::<Vec<_>>()
        };
        let columns = list_used_values(axes[1]);
        let build_entry = |row, column| {
            let EntryGroup { summaries, is_comparable } = groups.get(&[row, column])?;
            Some(Entry {
                mean: mean(summaries.iter().map(|s| s.mean))?,
                is_comparable: *is_comparable,
            })
        };
        let mut rows: Vec<(&str, Vec<Option<Entry>>)> = (list_used_values(axes[0]).into_iter())
            .map(|row| (row, columns.iter().map(|column| build_entry(row, column)).collect()))
            .collect();
        let get_row_min =
            |entries: &[Option<Entry>]| find_min_mean(entries.iter().flatten().copied());
        sort_by_number(&mut rows, &|(_, entries)| get_row_min(entries));
        let other_axes = others.iter().map(|&axis| (design.axes[axis], list_used_values(axis)));
        Some(Self {
            keys,
            rows,
            columns,
            other_axes: other_axes.filter(|(_, values)| !values.is_empty()).collect(),
            is_balanced,
            is_complete: groups.len() == ranking.ranked.len() + ranking.unranked.len(),
        })
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> + Clone {
        self.rows.iter().flat_map(|(_, entries)| entries.iter().flatten().copied())
    }

    /// Returns whether `entry` is comparable and no comparable entry is lower.
    pub fn is_best(&self, entry: Entry) -> bool {
        entry.is_comparable && entry.mean <= find_min_mean(self.entries())
    }
}

/// A configuration's values on the axes that are neither the rows nor the columns.
type Combination<'a> = Vec<Option<&'a str>>;

/// Returns the combinations that all entries have. If there are none, an inapplicable axis matches any
/// value, as `mutation_rate` does without a mutation.
fn find_common_combinations<'a>(
    by_entry: &[HashSet<Combination<'a>>],
) -> Option<HashSet<Combination<'a>>> {
    let exact = by_entry.iter().cloned().reduce(|a, b| &a & &b)?;
    if !exact.is_empty() {
        return Some(exact);
    }
    let matches_combination = |actual: &Combination, required: &Combination| {
        actual.iter().zip(required).all(|(actual, required)| actual.is_none() || actual == required)
    };
    let is_in_all_entries = |required: &&Combination| {
        by_entry.iter().all(|combinations| {
            combinations.iter().any(|actual| matches_combination(actual, required))
        })
    };
    let mut all: HashSet<Combination> = by_entry.iter().flatten().cloned().collect();
    let required: Vec<Combination> = all.iter().filter(is_in_all_entries).cloned().collect();
    all.retain(|actual| required.iter().any(|required| matches_combination(actual, required)));
    Some(all)
}

fn find_min_mean(entries: impl Iterator<Item = Entry>) -> f64 {
    entries
        .filter(|entry| entry.is_comparable)
        .fold(f64::INFINITY, |low, entry| low.min(entry.mean))
}

/// Groups the configurations by row and column. An entry has unranked ones only if it has no ranked one.
fn group_entries<'a, 'r>(
    design: &Design<'a>,
    ranking: &'r Ranking,
    axes: [usize; 2],
) -> HashMap<[&'a str; 2], EntryGroup<'r>> {
    let mut groups = HashMap::new();
    for (summaries, is_comparable) in [(&ranking.ranked, true), (&ranking.unranked, false)] {
        for summary in summaries {
            let values = &design.configurations[summary.configuration].values;
            if let [Some(row), Some(column)] = axes.map(|axis| values[axis]) {
                let empty = EntryGroup { summaries: Vec::new(), is_comparable };
                let entry = groups.entry([row, column]).or_insert(empty);
                if entry.is_comparable == is_comparable {
                    entry.summaries.push(summary);
                }
            }
        }
    }
    groups
}

fn choose_axes(design: &Design) -> Option<[usize; 2]> {
    let lengths: Vec<usize> =
        (0..design.axes.len()).map(|a| design.list_axis_values(a).len()).collect();
    let mut axes: Vec<usize> = (0..lengths.len()).filter(|&axis| lengths[axis] > 1).collect();
    let operators = [design.find_axis("crossover"), design.find_axis("mutation")];
    sort_by_number(&mut axes, &|&axis| -(lengths[axis] as f64));
    sort_by_number(&mut axes, &|&axis| f64::from(!operators.contains(&Some(axis))));
    let [first, second, ..] = axes[..] else { return None };
    let (first, second) = (first.min(second), first.max(second));
    [[first, second], [second, first]]
        .into_iter()
        .find(|&[row, column]| lengths[row] <= MAX_ROWS && lengths[column] <= MAX_COLUMNS)
}
