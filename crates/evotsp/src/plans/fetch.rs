//! Prefetches TSPLIB instances for offline use.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use evotsp_datasets::{Entry, FetchError, GROUPS, Store, catalogue, find, find_group};
use evotsp_experiments::{Experiment, Overrides, Tuning};
use evotsp_solver::{Registry, suggest_name};
use evotsp_text::Mention;

use crate::error::Error;

const ALL: &str = "all";

/// Resolves `targets` to distinct TSPLIB instances, for [`Store::fetch`]. A target is an instance name,
/// a group, `all`, or the path of a plan or study, which is read with `profile`.
///
/// ```
/// let targets = ["BERLIN52".into(), "lt100".into()];
/// let entries = evotsp::plans::resolve_instances(&targets, None, &Default::default())?;
/// assert_eq!((entries[0].name, entries.len()), ("berlin52", 22));
/// # Ok::<(), evotsp::Error>(())
/// ```
pub fn resolve_instances(
    targets: &[PathBuf],
    profile: Option<&str>,
    registry: &Registry,
) -> Result<Vec<&'static Entry>, Error> {
    if profile.is_some() && targets.iter().all(|target| look_up_name(target).is_some()) {
        let message = format!("{} has no effect, as no plan is given", Mention::new("profile"));
        return Err(Error::Request(message));
    }
    let mut overrides = Overrides::default();
    overrides.profile = profile.map(String::from);
    let mut entries = Vec::new();
    for target in targets {
        entries.extend(match look_up_name(target) {
            Some(entries) => entries,
            None if Tuning::is_tuning_plan(target) => {
                Tuning::read(target, None, None, registry)?.catalogue_entries()
            }
            None if target.exists() => {
                Experiment::read(target, &overrides, registry)?.catalogue_entries()
            }
            None => {
                return Err(Error::UnknownFetchTarget {
                    path: target.into(),
                    suggestion: suggest_target(target),
                });
            }
        });
    }
    let mut seen = HashSet::new();
    entries.retain(|entry| seen.insert(entry.name));
    Ok(entries)
}

/// Returns the instances that `target` selects, if it is an instance name, a group or `all`.
fn look_up_name(target: &Path) -> Option<Vec<&'static Entry>> {
    match target.to_str()? {
        target if target.eq_ignore_ascii_case(ALL) => Some(catalogue().iter().collect()),
        target => find_group(target).or_else(|| Some(vec![find(target)?])),
    }
}

fn suggest_target(target: &Path) -> Option<&'static str> {
    let names = catalogue().iter().map(|entry| entry.name).chain(GROUPS.iter().copied());
    suggest_name(&target.file_prefix()?.to_string_lossy(), names.chain([ALL]))
}

/// Copies the TSPLIB instances in the directory or URL `mirror` to `store`, without using other
/// sources. Returns the number of instances in the store, and fails if that is 0.
pub fn copy_mirror(mirror: &Path, store: &Store) -> Result<usize, Error> {
    let all: Vec<_> = catalogue().iter().collect();
    match Store::new(store.directory()).with_mirror(mirror).fetch(&all) {
        Err(FetchError::Unavailable { files, .. }) if files.len() < all.len() => {
            Ok(all.len() - files.len())
        }
        result => Ok(result?.len()),
    }
}
