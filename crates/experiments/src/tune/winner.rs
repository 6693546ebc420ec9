//! Generates `winner.toml`, the plan that tests the winner on held-out instances.

use std::collections::BTreeSet;
use std::fs;
use std::path::{self, Path, PathBuf};

use evotsp_input::Reading;

use super::instance_files;
use crate::error::{Error, PathConflict, Result};
use crate::experiment::Experiment;
use crate::plan_instance::InstanceSource;
use crate::statistics::Statistics;
use crate::stop_rules::StopRules;
use crate::store::directory::ResultsDirectory;
use crate::store::generated_files::{back_up_file, check_regular_file};

const WINNER_FILE: &str = "winner.toml";
const DESCRIPTION: &str =
    "The winner of the tuning and its comparators, on instances that it was not tuned on.";

/// Setting names and canonical values, as [`Solver::values`](evotsp_solver::Solver::values) returns
/// them.
pub(crate) type SettingValues = Vec<(&'static str, String)>;

/// The instances, budget and comparators for testing the winner.
pub(crate) struct HoldoutTest {
    /// Indices into the experiment's instances.
    pub instances: Vec<usize>,
    pub seeds: Vec<u64>,
    pub rules: StopRules,
    pub comparators: Vec<SettingValues>,
    pub statistics: Statistics,
    pub inspect: bool,
}

impl HoldoutTest {
    /// Formats the plan. `elites` are the winner and the runners-up. In-memory instances are
    /// exported to `directory`.
    pub fn format_plan(
        &self,
        experiment: &Experiment,
        elites: &[SettingValues],
        directory: &ResultsDirectory,
    ) -> Result<String> {
        let (instances, optima) = self.format_instances_and_optima(experiment, directory)?;
        let mut parts = vec![format!(
            "name = {}\ndescription = \"{DESCRIPTION}\"\ninstances = [\n{instances}]\nseeds = {:?}",
            quote_string(experiment.name()),
            self.seeds
        )];
        if self.inspect {
            parts[0] += "\ninspect = true";
        }
        let references = self.format_references(experiment);
        if !references.is_empty() {
            parts[0] += &format!("\nreference = [{}]", references.join(", "));
        }
        if !optima.is_empty() {
            parts.push(format!("[optimum]\n{}", optima.trim_end()));
        }
        if !self.statistics.is_default() {
            let table = toml::Value::try_from(&self.statistics)
                .expect("Statistics has only strings and numbers");
            let fields = table.as_table().into_iter().flatten();
            let lines: Vec<_> = fields.map(|(key, value)| format!("{key} = {value}")).collect();
            parts.push(format!("[statistics]\n{}", lines.join("\n")));
        }
        parts.push(format!("[budget]\n{}", format_lines(&self.rules.values(), "\n")));
        parts.push(format!("# The winner\n[[matrix]]\n{}", format_lines(&elites[0], "\n")));
        for values in &elites[1..] {
            parts.push(format!("# A runner-up\n# [[matrix]]\n# {}", format_lines(values, "\n# ")));
        }
        for values in &self.comparators {
            parts.push(format!("# A comparator\n[[matrix]]\n{}", format_lines(values, "\n")));
        }
        Ok(parts.join("\n\n") + "\n")
    }

    /// Formats the items of `reference`.
    fn format_references(&self, experiment: &Experiment) -> Vec<String> {
        let mut items = BTreeSet::new();
        for metadata in self.instances.iter().map(|&index| &experiment.manifest.instances[index]) {
            if let Some(table) = &metadata.best_known_from {
                items.insert(quote_string(
                    &path::absolute(table).unwrap_or(table.clone()).to_string_lossy(),
                ));
            } else if metadata.auto_reference {
                items.insert(quote_string("auto"));
            }
        }
        items.into_iter().collect()
    }

    /// Formats the lines of `instances` and those of `[optimum]`.
    fn format_instances_and_optima(
        &self,
        experiment: &Experiment,
        directory: &ResultsDirectory,
    ) -> Result<(String, String)> {
        let (mut instances, mut optima) = (String::new(), String::new());
        for &index in &self.instances {
            let source = &experiment.sources[index];
            let (name, options) = match source {
                InstanceSource::Catalogue(entry) => (quote_string(entry.name), String::new()),
                InstanceSource::Memory(instance) => {
                    match instance_files::export_instance(instance, directory)? {
                        Some((path, read_options)) => format_file_and_options(&path, &read_options),
                        None => (quote_string(instance.name()), String::new()),
                    }
                }
                InstanceSource::File(path, _, read_options)
                | InstanceSource::Batch(path, _, _, read_options) => {
                    format_file_and_options(path, read_options)
                }
            };
            instances += &match options.is_empty() {
                true => format!("    {name},\n"),
                false => format!("    {{ file = {name}, {options} }},\n"),
            };
            if let Some(length) = experiment.manifest.instances[index].optimum
                && source.entry().is_none()
            {
                let key = match source {
                    InstanceSource::Batch(_, batch, index, _) => {
                        quote_string(&batch.format_instance_name(&batch.instances()[*index]))
                    }
                    _ => name,
                };
                optima += &format!("{key} = {length:?}\n");
            }
        }
        Ok((instances, optima))
    }
}

fn format_file_and_options(path: &Path, read_options: &Reading) -> (String, String) {
    let absolute_path = path::absolute(path).unwrap_or(path.to_owned());
    (quote_string(&absolute_path.to_string_lossy()), format_pairs(read_options.values(), ", "))
}

/// Checks that `winner.toml` does not exist in `directory` or comes from an earlier tuning. Users
/// may edit that file, so its content is backed up instead of being verified.
pub(super) fn check_winner_file(directory: &ResultsDirectory, plan: &Path) -> Result<()> {
    let path = directory.path().join(WINNER_FILE);
    if !check_regular_file(&path)? {
        return Ok(());
    } else if path.canonicalize().ok() == plan.canonicalize().ok() {
        let description = "this is the plan being tuned, and the winner's plan would overwrite it";
        return Err(PathConflict::new(&path, description).into());
    }
    let generated_files = directory.generated_files();
    if !generated_files.contains(WINNER_FILE) {
        generated_files.check(WINNER_FILE)?;
    }
    Ok(())
}

/// Writes `winner.toml` and returns its path. An existing file with different content is renamed
/// first.
pub(super) fn write_winner_file(directory: &ResultsDirectory, text: &str) -> Result<PathBuf> {
    let path = directory.path().join(WINNER_FILE);
    if path.exists() && !fs::read(&path).is_ok_and(|previous| previous == text.as_bytes()) {
        let backup_path = back_up_file(&path).map_err(Error::storage("rename", &path))?;
        tracing::warn!(
            "the previous {WINNER_FILE} differs and was renamed to {}",
            backup_path.display()
        );
    }
    directory.write_text(WINNER_FILE, text)
}

fn format_lines(values: &SettingValues, separator: &str) -> String {
    format_pairs(values.iter().map(|(key, value)| (*key, &**value)), separator)
}

fn format_pairs<'a>(
    values: impl Iterator<Item = (&'static str, &'a str)>,
    separator: &str,
) -> String {
    let format_pair = |(key, value): (&str, &str)| {
        // Only a number that parses back to the same text is unquoted, since a city may be named
        // 007.
        let is_number =
            value.parse::<f64>().is_ok_and(|x| x.abs() < 1e15 && x.to_string() == value);
        format!("{key} = {}", if is_number { value.into() } else { quote_string(value) })
    };
    values.map(format_pair).collect::<Vec<_>>().join(separator)
}

/// Quotes `text` on one line. JSON's escapes are valid in TOML.
fn quote_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
