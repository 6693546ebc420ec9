//! Resolves the names, groups and patterns of `instances` to a study's instances.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use evotsp_datasets::{self as datasets, BestKnownLengths, Collection, Entry};
use evotsp_input::Reading;
use evotsp_text::{find_mentions, spelled};

use super::keys::{READ_OPTIONS_EXAMPLE, read_options_keys};
use super::node::{Node, format_unknown_name};
use super::paths::{expand_pattern, resolve_path};
use super::profile::Profile;
use super::source::InMemoryInstances;
use crate::error::Result;
use crate::plan_instance::{InstanceSource, PlanInstance};
use crate::store::manifest::InstanceMetadata;

/// The distinct instances of a study.
pub(super) struct InstanceSet<'a> {
    in_memory: &'a InMemoryInstances,
    instances: Vec<PlanInstance>,
    /// The values of these three maps are indices into `instances`.
    by_in_memory_name: HashMap<String, usize>,
    by_entry: HashMap<&'static str, usize>,
    by_path: HashMap<(PathBuf, Reading), usize>,
}

impl<'a> InstanceSet<'a> {
    pub fn new(in_memory: &'a InMemoryInstances) -> Self {
        let (instances, by_in_memory_name, by_entry, by_path) = Default::default();
        Self { in_memory, instances, by_in_memory_name, by_entry, by_path }
    }

    pub fn get(&self, index: usize) -> &PlanInstance {
        &self.instances[index]
    }

    /// Returns the indices of the instances in `list`, in order and without duplicates.
    pub fn resolve(&mut self, list: &Node, profile: &Profile) -> Result<Vec<usize>> {
        let mut indices = Vec::new();
        for item in &list.to_items()? {
            indices.extend(self.resolve_item(item, profile)?);
        }
        let mut seen = HashSet::new();
        indices.retain(|&index| seen.insert(index));
        Ok(indices)
    }

    fn resolve_item(&mut self, item: &Node, profile: &Profile) -> Result<Vec<usize>> {
        if item.is_table() {
            let (file, read_options) = parse_file_item(item)?;
            return self.add_files(&file, &read_options);
        }
        let name = item.as_text()?.trim();
        let group_override =
            profile.groups.iter().find(|group| group.key.eq_ignore_ascii_case(name));
        if self.in_memory.contains_key(name) {
            Ok(vec![self.add_in_memory(item, name)?])
        } else if let Some(replacement) = group_override {
            self.resolve(replacement, &Profile::default())
        } else if let Some(entries) = datasets::find_group(name) {
            Ok(entries.into_iter().map(|entry| self.add_entry(entry)).collect())
        } else if let Some(entry) = find_catalogue_entry(item, name) {
            Ok(vec![self.add_entry(entry)])
        } else {
            self.add_files(item, &Reading::default())
        }
    }

    /// Applies one entry of `[optimum]`, whose key is the path or name of one of `used`.
    pub fn set_optimum(&mut self, entry: &Node, used: &[usize]) -> Result<()> {
        let length = entry.as_text().ok().and_then(|text| text.parse::<f64>().ok());
        let length = length.filter(|length| length.is_finite()).ok_or_else(|| {
            entry.build_value_error("a length; a path needs quotes, as in \"mine/a.tsp\" = 4711")
        })?;
        let path = resolve_path(entry, &entry.key).ok().and_then(|path| path.canonicalize().ok());
        let at_path = self.by_path.iter().filter(|((file, _), _)| Some(file) == path.as_ref());
        let named: Vec<usize> = match self.by_in_memory_name.get(&entry.key) {
            Some(&index) => vec![index],
            None => at_path.map(|(_, &index)| index).collect(),
        };
        let is_selected = |index: &usize| match named.is_empty() {
            true => self.instances[*index].base_name() == entry.key,
            false => named.contains(index),
        };
        let index = match used.iter().copied().filter(is_selected).collect::<Vec<_>>()[..] {
            [index] => index,
            [] => {
                let names: Vec<_> =
                    used.iter().map(|&i| &*self.instances[i].metadata.name).collect();
                return entry.reject(format_unknown_name("instance", &entry.key, &names));
            }
            _ => {
                return entry.reject(format!("`{}` names several files; use a path", entry.key));
            }
        };
        match self.instances[index].metadata.optimum.replace(length) {
            Some(known) if known != length => {
                entry.reject(format!("the optimum of `{}` is known to be {known}", entry.key))
            }
            _ => Ok(()),
        }
    }

    /// Applies one item of `reference` to the instances `used`.
    pub fn set_reference(&mut self, item: &Node, used: &[usize]) -> Result<()> {
        let text = item.as_text()?.trim();
        if text.eq_ignore_ascii_case("auto") {
            for &index in used {
                self.instances[index].metadata.auto_reference = true;
            }
            return Ok(());
        }
        let path = resolve_path(item, text)?;
        if !path.is_file() {
            return item.reject(format!(
                "`reference` must be \"auto\" or a table of best known lengths; there is no file {}",
                path.display()
            ));
        }
        let table = BestKnownLengths::read(&path).map_err(|error| item.build_error(error))?;
        let look_up =
            |&index: &usize| Some((index, table.get(&self.instances[index].base_name())?));
        let lengths: Vec<_> = used.iter().filter_map(look_up).collect();
        if lengths.is_empty() {
            return item.reject(format!("`{text}` names none of the plan's instances"));
        }
        for (index, length) in lengths {
            self.set_best_known(index, length, &path);
        }
        Ok(())
    }

    /// Keeps the minimum if several tables list the instance.
    fn set_best_known(&mut self, index: usize, length: f64, table: &Path) {
        let metadata = &mut self.instances[index].metadata;
        if metadata.best_known.is_none_or(|known| length < known) {
            (metadata.best_known, metadata.best_known_from) =
                (Some(length), Some(table.to_owned()));
        }
    }

    /// Makes the instances' names unique, and returns their metadata and sources.
    pub fn finish(mut self) -> (Vec<InstanceMetadata>, Vec<InstanceSource>) {
        for (name, &index) in &self.by_in_memory_name {
            if self.by_entry.contains_key(name.as_str()) {
                self.instances[index].metadata.name += " (in memory)";
            }
        }
        self.disambiguate_names();
        self.instances.into_iter().map(|instance| (instance.metadata, instance.source)).unzip()
    }

    /// Disambiguates batch instances by number, different read options of one file by those
    /// options, and files with the same name by increasingly long path suffixes.
    fn disambiguate_names(&mut self) {
        let format_options = |read_options: &Reading| {
            let mut remaining = Reading::default();
            for (key, value) in read_options.values().filter(|&(key, _)| key != "pick") {
                remaining.set(key, value).expect("the value was already validated");
            }
            remaining.to_string()
        };
        let mut options_by_path = HashMap::<&Path, HashSet<String>>::new();
        for (path, read_options) in self.by_path.keys() {
            options_by_path.entry(path).or_default().insert(format_options(read_options));
        }
        let format_suffix = |path: &Path, read_options: &Reading| {
            let number =
                read_options.get("pick").map(|number| format!("#{number}")).unwrap_or_default();
            match format_options(read_options) {
                options if options_by_path[path].len() > 1 && !options.is_empty() => {
                    format!("{number} ({options})")
                }
                _ => number,
            }
        };
        for ((path, read_options), &index) in &self.by_path {
            self.instances[index].metadata.name += &format_suffix(path, read_options);
        }
        let max_depth = options_by_path.keys().map(|path| path.iter().count()).max().unwrap_or(0);
        for depth in 1..=max_depth {
            let mut name_counts = HashMap::<String, usize>::new();
            for instance in &self.instances {
                *name_counts.entry(instance.metadata.name.clone()).or_default() += 1;
            }
            let is_duplicate = |index: usize| name_counts[&self.instances[index].metadata.name] > 1;
            let duplicates: HashSet<usize> =
                self.by_path.values().copied().filter(|&index| is_duplicate(index)).collect();
            // If one instance of a batch is renamed, all are.
            let batches: HashSet<&Path> = (self.by_path.iter())
                .filter(|((_, read_options), index)| {
                    read_options.get("pick").is_some() && duplicates.contains(index)
                })
                .map(|((path, _), _)| path.as_path())
                .collect();
            for ((path, read_options), &index) in &self.by_path {
                if duplicates.contains(&index) || batches.contains(path.as_path()) {
                    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
                    self.instances[index].metadata.name =
                        parts[parts.len().saturating_sub(depth)..].join("/")
                            + &format_suffix(path, read_options);
                }
            }
        }
    }

    fn add_in_memory(&mut self, item: &Node, name: &str) -> Result<usize> {
        let instance = &self.in_memory[name];
        if instance.ends().is_some() {
            let hint = "a plan requests a path with `open`, `start` and `end`";
            return item.reject(format!("`{name}` already has endpoints; {hint}"));
        }
        Ok(*self.by_in_memory_name.entry(name.to_owned()).or_insert_with(|| {
            self.instances.push(PlanInstance::in_memory(name, instance));
            self.instances.len() - 1
        }))
    }

    /// Adds the file that `item` names, the files that match it, or the files in that directory.
    fn add_files(&mut self, item: &Node, read_options: &Reading) -> Result<Vec<usize>> {
        let name = item.as_text()?.trim();
        if resolve_path(item, name)?.is_dir() {
            return self.add_directory(item, name, read_options);
        }
        let paths = expand_pattern(item, name)?;
        let mut added = Vec::new();
        for path in &paths {
            added.extend(self.add_file(item, path, read_options)?);
        }
        Ok(added)
    }

    fn add_directory(
        &mut self,
        item: &Node,
        name: &str,
        read_options: &Reading,
    ) -> Result<Vec<usize>> {
        let collection = Collection::read(&resolve_path(item, name)?).map_err(|error| {
            let example = Path::new(name).join("*.tsp");
            item.build_error(format!(
                "`{name}` is a directory, which needs a table of best known lengths ({error}); or list its files, as in {example:?}"
            ))
        })?;
        let mut added = Vec::new();
        for (path, length) in &collection.files {
            let indices = self.add_file(item, path, read_options)?;
            if let ([index], Some(length)) = (&indices[..], length) {
                self.set_best_known(*index, *length, &collection.table_path);
            }
            added.extend(indices);
        }
        Ok(added)
    }

    fn add_entry(&mut self, entry: &'static Entry) -> usize {
        *self.by_entry.entry(entry.name).or_insert_with(|| {
            self.instances.push(PlanInstance::from_catalogue(entry));
            self.instances.len() - 1
        })
    }

    fn add_file(&mut self, item: &Node, path: &Path, read_options: &Reading) -> Result<Vec<usize>> {
        let file_key =
            (path.canonicalize().unwrap_or_else(|_| path.to_owned()), read_options.clone());
        if let Some(&index) = self.by_path.get(&file_key) {
            return Ok(vec![index]);
        }
        let file_instances = PlanInstance::read(path, read_options).map_err(|error| {
            let text = error.to_string();
            let mut message = spelled(&text, |key| key.to_toml());
            if find_mentions(&text).next().is_some() {
                message += &format!(" (in a plan: {READ_OPTIONS_EXAMPLE})");
            }
            item.build_error(message)
        })?;
        let add = |instance: PlanInstance| {
            let key = match &instance.source {
                InstanceSource::Batch(.., selection) => {
                    (file_key.0.clone(), Reading::clone(selection))
                }
                _ => file_key.clone(),
            };
            *self.by_path.entry(key).or_insert_with(|| {
                self.instances.push(instance);
                self.instances.len() - 1
            })
        };
        Ok(file_instances.into_iter().map(add).collect())
    }
}

/// Parses an item that is a table into its `file` and its read options.
fn parse_file_item<'a>(item: &Node<'a>) -> Result<(Node<'a>, Reading)> {
    let known = Vec::from_iter(["file"].into_iter().chain(read_options_keys()));
    let (mut file, mut read_options) = (None, Reading::default());
    for field in item.to_fields()? {
        match field.key.as_str() {
            "file" => file = Some(field),
            key if known.contains(&key) => {
                read_options
                    .set(key, field.as_text()?)
                    .map_err(|error| field.build_error(format!("`{key}`: {error}")))?;
            }
            _ => return Err(field.build_unknown_key_error(&known)),
        }
    }
    Ok((file.ok_or_else(|| item.build_error("the instance has no `file`"))?, read_options))
}

/// Returns the catalogue entry for `name`. An existing file takes precedence unless `name` matches
/// the entry exactly.
fn find_catalogue_entry(item: &Node, name: &str) -> Option<&'static Entry> {
    let is_file = || resolve_path(item, name).is_ok_and(|path| path.is_file());
    datasets::find(name).filter(|entry| entry.name == name || !is_file())
}
