//! Builds unique configuration labels from the `label` keys of a plan's matrices.

use std::collections::{HashMap, HashSet};

use crate::collections::deduplicate;
use crate::keys::Key;

/// Separates the parts of a label.
pub(super) const SEPARATOR: &str = " · ";

/// The inputs to one configuration's label.
pub(super) struct LabelParts<'a> {
    /// The labels of the matrices that contain the configuration.
    pub labels: &'a [&'a str],
    /// The label derived from its settings.
    pub automatic: String,
    /// The value on each axis.
    pub values: &'a [Option<&'a str>],
}

/// Returns a unique label for each of `configurations`. A label from the plan is followed by the axis
/// values that distinguish the configurations with that label.
pub(super) fn build_unique_labels(axes: &[Key], configurations: &[LabelParts]) -> Vec<String> {
    let get_base_label = |each: &LabelParts| match each.labels {
        [] => each.automatic.clone(),
        labels => labels.join(" / "),
    };
    let mut names: Vec<String> = configurations.iter().map(get_base_label).collect();
    let mut indices_by_name = HashMap::<String, Vec<usize>>::new();
    for (index, name) in names.iter().enumerate() {
        indices_by_name.entry(name.clone()).or_default().push(index);
    }
    let is_labelled = |index: &usize| !configurations[*index].labels.is_empty();
    for indices in indices_by_name.values().filter(|indices| indices.len() > 1) {
        for (axis, key) in axes.iter().enumerate() {
            let get_value = |index: usize| configurations[index].values[axis];
            if deduplicate(indices.iter().map(|&index| get_value(index))).len() == 1 {
                continue;
            }
            for index in indices.iter().copied().filter(is_labelled) {
                if let Some(value) = get_value(index) {
                    names[index].extend([SEPARATOR, &key.format_value(value)]);
                }
            }
        }
    }

    // A label from the plan may collide with one that was generated for another configuration.
    let (labelled, others): (Vec<usize>, Vec<usize>) = (0..names.len()).partition(is_labelled);
    let mut used_names: HashSet<String> =
        others.iter().map(|&index| names[index].clone()).collect();
    for index in labelled {
        let (name, mut copy_number) = (names[index].clone(), 1);
        while !used_names.insert(names[index].clone()) {
            copy_number += 1;
            names[index] = format!("{name} ({copy_number})");
        }
    }
    names
}
