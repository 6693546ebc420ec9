//! Writes a report's files atomically, without replacing or removing a user file.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use evotsp_experiments::{GeneratedFiles, PathConflict};
use evotsp_text::AtomicFile;

use crate::error::Error;
use crate::file_names::{CHARTS, FILES, is_reserved_chart_name};

/// The name prefix of a file that is still being written.
const TEMPORARY_PREFIX: &str = ".unfinished-report-";

/// Checks that a report in `directory` would replace or remove no user file, so that a caller can fail
/// before it executes the runs. Writes nothing.
pub fn check_output_directory(directory: impl AsRef<Path>) -> Result<(), Error> {
    let root = resolve_empty_path(directory.as_ref());
    let mut charts = list_file_names(&root.join(CHARTS));
    charts.retain(|name| is_reserved_chart_name(name));
    Ok(check_files(&GeneratedFiles::load(root), &charts)?)
}

/// Checks that a report in `directory` would replace none of `inputs`, even if an earlier report wrote it.
pub fn check_inputs(
    directory: impl AsRef<Path>,
    inputs: impl IntoIterator<Item: AsRef<Path>>,
) -> Result<(), Error> {
    let outputs = FILES.iter().filter_map(|name| directory.as_ref().join(name).canonicalize().ok());
    let outputs: Vec<_> = outputs.collect();
    for input in inputs {
        let path = input.as_ref();
        if path.canonicalize().is_ok_and(|canonical| outputs.contains(&canonical)) {
            let message = "this is an input, and the report would replace it; rename it".into();
            return Err(Error::PathConflict { path: path.to_owned(), message });
        }
    }
    Ok(())
}

/// Checks each of [`FILES`], and each of `charts` in the chart directory.
fn check_files(generated: &GeneratedFiles, charts: &[String]) -> Result<(), PathConflict> {
    generated.check_directories(&[CHARTS])?;
    FILES.iter().try_for_each(|name| generated.check(name))?;
    charts.iter().try_for_each(|name| generated.check(&format!("{CHARTS}/{name}")))
}

/// The directory that one report is being written to.
pub(crate) struct OutputDirectory {
    root: PathBuf,
    generated: GeneratedFiles,
    /// The names of earlier reports' files that this report has not replaced yet.
    stale: Vec<String>,
    written: Vec<PathBuf>,
    /// Blocks other processes, so that all files belong to one report.
    _lock: Option<File>,
}

impl OutputDirectory {
    /// Opens `root` for a report with the chart files `charts`. Fails if a user file has a needed name.
    pub fn open(root: &Path, charts: &[String]) -> Result<Self, Error> {
        let root = resolve_empty_path(root);
        GeneratedFiles::load(root).check_directories(&[CHARTS])?;
        fs::create_dir_all(root).map_err(Error::with_path(root))?;
        // Not every file system can lock a directory. Each file is still replaced atomically.
        let lock = File::open(root)
            .and_then(|directory| directory.lock().map(|()| directory))
            .inspect_err(|error| tracing::debug!(%error, "writing the report without a lock"))
            .ok();
        let generated = GeneratedFiles::load(root);
        check_files(&generated, charts)?;

        let mut stale = Vec::from_iter(FILES.iter().map(|&name| name.to_owned()));
        stale.retain(|name| root.join(name).exists());
        for chart in list_file_names(&root.join(CHARTS)) {
            let name = format!("{CHARTS}/{chart}");
            let is_reserved = generated.contains(&name) || is_reserved_chart_name(&chart);
            if is_reserved && generated.check(&name).is_ok() {
                stale.push(name);
            }
        }
        // Without the lock, a temporary file may belong to a report that is being written now.
        if lock.is_some() {
            for directory in [root.to_owned(), root.join(CHARTS)] {
                let names = list_file_names(&directory);
                for name in names.iter().filter(|name| name.starts_with(TEMPORARY_PREFIX)) {
                    let path = directory.join(name);
                    fs::remove_file(&path).map_err(Error::with_path(&path))?;
                }
            }
        }
        Ok(Self { root: root.to_owned(), generated, stale, written: Vec::new(), _lock: lock })
    }

    /// Replaces the file `name` with the output of `write_content`.
    pub fn write_file(
        &mut self,
        name: &str,
        write_content: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let path = self.root.join(name);
        let mut replace_file = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            let mut file = AtomicFile::with_prefix(&path, TEMPORARY_PREFIX)?;
            file.write_with(write_content)?;
            self.generated.replace(name, file)
        };
        replace_file().map_err(Error::with_path(&path))?;
        self.stale.retain(|stale| stale != name);
        self.written.push(path);
        Ok(())
    }

    pub fn write_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.write_file(name, &|out| out.write_all(text.as_bytes()))
    }

    /// Removes the stale files, and returns the paths that were written.
    pub fn finish(mut self) -> Result<Vec<PathBuf>, Error> {
        for name in &self.stale {
            self.generated.remove(name).map_err(Error::with_path(&self.root.join(name)))?;
        }
        self.written.push(self.root.join(GeneratedFiles::LIST_NAME));
        Ok(self.written)
    }
}

/// Returns the UTF-8 file names in `directory`, or none if it does not exist.
fn list_file_names(directory: &Path) -> Vec<String> {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

fn resolve_empty_path(path: &Path) -> &Path {
    if path.as_os_str().is_empty() { Path::new(".") } else { path }
}
