//! Resolves the paths and glob patterns in a plan.

use std::path::{Path, PathBuf};

use evotsp_datasets::{self as datasets, GROUPS};
use evotsp_solver::suggest_name;
use glob::{MatchOptions, Pattern};

use super::node::Node;

use crate::error::Result;
use crate::store::directory::is_generated_file;

/// Resolves `path`, which is written at `node`, against the plan's directory. A backslash is a path
/// separator on every platform, unless a file has it in its name.
pub(super) fn resolve_path(node: &Node, path: &str) -> Result<PathBuf> {
    let literal = node.document.base_directory.join(path);
    if literal.exists() {
        return Ok(literal);
    } else if path.contains(char::is_control) {
        return node.reject(format!(
            "the path {path:?} contains a control character: TOML reads a backslash in double \
             quotes as an escape, so use single quotes or /"
        ));
    }
    Ok(node.document.base_directory.join(path.replace('\\', "/")))
}

/// Returns the file `name`, or the files that match it as a pattern, in alphabetical order.
pub(super) fn expand_pattern(item: &Node, name: &str) -> Result<Vec<PathBuf>> {
    let path = resolve_path(item, name)?;
    if path.exists() {
        return Ok(vec![path]);
    } else if !name.contains(['*', '?', '[']) {
        let names = datasets::catalogue().iter().map(|entry| entry.name);
        let hint = suggest_name(name, names.chain(GROUPS.iter().copied()))
            .map(|closest| format!("; did you mean `{closest}`?"));
        return item.reject(format!(
            "`{name}` is not a TSPLIB instance or group, and there is no file {}{}",
            path.display(),
            hint.unwrap_or_default()
        ));
    }
    let directory = Pattern::escape(&item.document.base_directory.to_string_lossy());
    let pattern = Path::new(&directory).join(name.replace('\\', "/"));
    // As in a shell, `*` skips hidden files, such as the `._a.tsp` that macOS creates.
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let mut paths = glob::glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| {
            item.build_error(format!("`{name}` is not a valid pattern: {}", error.msg))
        })?
        .collect::<Result<Vec<_>, _>>()
        .map_err(|error| item.build_error(error))?;
    paths.retain(|path| !path.is_dir() && !is_generated_file(path));
    if paths.is_empty() {
        return item.reject(format!("no file matches {}", path.display()));
    }
    Ok(paths)
}
