//! The files and locks of a results directory.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use evotsp_text::{AtomicFile, replace_file};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::generated_files::{GeneratedFiles, check_regular_file, read_prefix};
use super::id::Id;
use super::log::LogWriter;
use super::manifest::Manifest;
use super::provenance::{FORMAT, Provenance, check_format};
use super::scan::Logs;
use crate::error::{Error, PathConflict, Result};
use crate::shard::Shard;

const MANIFEST: &str = "study.json";
const RECORDS: &str = "records";
const INSTANCES: &str = "instances";
const POOLS: &str = "pools";

/// The data for a report that requires loading the instance. The field names are the file format.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct InstanceSummary {
    pub baseline: Option<f64>,
    pub layout: Option<Vec<[f64; 2]>>,
}

/// The closed tour that `auto` found for an instance without a known optimum. The field names are
/// the file format.
#[derive(Serialize, Deserialize)]
pub(crate) struct ReferenceTour {
    pub length: f64,
    pub tour: Vec<u32>,
}

/// A file that can be regenerated. Its name is a hash, so it cannot collide with a user file.
#[derive(Clone, Copy)]
pub(crate) enum CacheFile {
    InstanceSummary(Id),
    ReferenceTour(Id),
    Pool(Id),
}

/// Excludes other processes until it is dropped.
pub(crate) struct DirectoryLock {
    _locks: Vec<File>,
}

pub(crate) struct ResultsDirectory(PathBuf);

impl ResultsDirectory {
    pub fn new(path: &Path) -> Self {
        Self(path.to_owned())
    }

    /// Returns `path` or, if it has no manifest, its subdirectories that have one.
    pub fn find_all(path: &Path) -> Vec<Self> {
        let has_manifest = |path: &Path| path.join(MANIFEST).exists();
        let entries = fs::read_dir(path).into_iter().flatten().flatten();
        let mut paths: Vec<_> =
            entries.map(|entry| entry.path()).filter(|p| has_manifest(p)).collect();
        paths.sort();
        if has_manifest(path) || paths.is_empty() {
            paths = vec![path.to_owned()];
        }
        paths.into_iter().map(Self).collect()
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Returns the subdirectory for the exported file of the instance with `hash`.
    pub fn instance_subdirectory(&self, hash: &str) -> Self {
        Self(self.0.join(INSTANCES).join(&hash[..16]))
    }

    pub fn generated_files(&self) -> GeneratedFiles {
        GeneratedFiles::load(&self.0)
    }

    pub fn list_logs(&self) -> Result<Logs> {
        Logs::list(&self.0.join(RECORDS))
    }

    pub fn new_log(&self) -> LogWriter {
        LogWriter::new(
            self.0.join(RECORDS).join(make_unique_name() + ".jsonl"),
            Provenance::current(),
        )
    }

    /// Checks that storing runs here would overwrite no user file.
    pub fn check(&self) -> Result<()> {
        self.generated_files().check_directories(&[RECORDS, INSTANCES, POOLS])?;
        let path = self.0.join(MANIFEST);
        if check_regular_file(&path)? && !is_manifest(&path)? {
            return Err(PathConflict::for_user_file(&path).into());
        }
        Ok(())
    }

    pub fn create(&self) -> Result<()> {
        fs::create_dir_all(&self.0).map_err(Error::storage("create", &self.0))
    }

    pub fn read_manifest(&self) -> Result<Manifest> {
        let path = self.0.join(MANIFEST);
        let bytes = fs::read(&path).map_err(|error| match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => {
                Error::input(&self.0, format!("not a results directory: it has no {MANIFEST}"))
            }
            _ => Error::storage("read", &path)(error),
        })?;
        check_format(&path, &bytes)?;
        let reason = match serde_json::from_slice::<Manifest>(&bytes) {
            Ok(manifest) if manifest.is_consistent() => return Ok(manifest),
            Ok(_) => "a row has an index out of range".to_owned(),
            Err(error) => error.to_string(),
        };
        let (state, hint) = match is_manifest(&path)? {
            true => ("corrupt", "run"),
            false => ("corrupt, or not written by evotsp", "move it away and run"),
        };
        let hint = format!("{hint} the plan again; finished runs are reused");
        Err(Error::input(&path, format!("the file is {state} ({reason}); {hint}")))
    }

    pub fn write_manifest(&self, manifest: &Manifest) -> Result<()> {
        self.check()?;
        if !self.0.join(MANIFEST).exists() {
            self.generated_files().create_list().map_err(Error::storage("write", &self.0))?;
        }
        write_json(&self.0.join(MANIFEST), manifest)
    }

    /// Reads a cache file. Returns `None` if it is missing or corrupt.
    pub fn read_cache<T: DeserializeOwned>(&self, file: CacheFile) -> Option<T> {
        let path = self.cache_path(file);
        let content = serde_json::from_slice(&fs::read(&path).ok()?).ok();
        if content.is_none() {
            let path = path.display();
            tracing::warn!("{path} is corrupt and is ignored until the plan is run again");
        }
        content
    }

    pub fn write_cache(&self, file: CacheFile, content: &impl Serialize) -> Result<()> {
        write_json(&self.cache_path(file), content)
    }

    fn cache_path(&self, file: CacheFile) -> PathBuf {
        let (subdirectory, id) = match file {
            CacheFile::InstanceSummary(id) | CacheFile::ReferenceTour(id) => (INSTANCES, id),
            CacheFile::Pool(id) => (POOLS, id),
        };
        self.0.join(subdirectory).join(format!("{id}.json"))
    }

    /// Atomically replaces the file `name`, registers it as generated, and returns its path.
    pub fn write_text(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.0.join(name);
        let write = || {
            let mut temporary_file = AtomicFile::new(&path)?;
            temporary_file.write_with(|writer| writer.write_all(text.as_bytes()))?;
            self.generated_files().replace(name, temporary_file)
        };
        write().map_err(Error::storage("write", &path))?;
        Ok(path)
    }

    /// Creates the directory and locks it, or only `shard`. Returns `None` if another process holds
    /// the lock. Locking only avoids duplicate work, so a file system without locks is not an
    /// error.
    pub fn try_lock(&self, shard: Option<Shard>) -> Result<Option<DirectoryLock>> {
        self.create()?;
        let locks = match shard {
            None => vec![self.try_lock_file(".lock", File::try_lock)?],
            Some(shard) => {
                let shard_lock_name = format!(".lock-{}-of-{}", shard.index(), shard.count());
                vec![
                    self.try_lock_file(".lock", File::try_lock_shared)?,
                    self.try_lock_file(&shard_lock_name, File::try_lock)?,
                ]
            }
        };
        let all_locks: Option<Vec<File>> = locks.into_iter().collect();
        Ok(all_locks.map(|locks| DirectoryLock { _locks: locks }))
    }

    /// Opens the file `name` and locks it with `acquire`. Returns `None` if another process holds
    /// the lock.
    fn try_lock_file(
        &self,
        name: &str,
        acquire: fn(&File) -> Result<(), TryLockError>,
    ) -> Result<Option<File>> {
        let path = self.0.join(name);
        check_regular_file(&path)?;
        // Over NFS a shared lock needs a file that is open for reading.
        let file = File::options().read(true).append(true).create(true).open(&path);
        let file = file.map_err(Error::storage("create", &path))?;
        match acquire(&file) {
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => {
                tracing::debug!("continuing without a lock: {error}")
            }
            Ok(()) => {}
        }
        Ok(Some(file))
    }
}

/// Whether `path` is a generated file in a results directory. A pattern such as `*.csv` must skip
/// these when results are stored next to instances.
pub(crate) fn is_generated_file(path: &Path) -> bool {
    let (Some(directory), Some(name)) = (path.parent(), path.file_name()) else { return false };
    let name = name.to_string_lossy();
    let is_cache = name.strip_suffix(".json").is_some_and(|stem| stem.parse::<Id>().is_ok());
    if is_cache && (directory.ends_with(INSTANCES) || directory.ends_with(POOLS)) {
        return true;
    }
    let generated_files = GeneratedFiles::load(directory);
    generated_files.contains(&name) && generated_files.check(&name).is_ok()
}

/// Whether `path` is a manifest, possibly truncated. Fails for a newer format.
fn is_manifest(path: &Path) -> Result<bool> {
    let expected_prefix = format!("{{\"format\":{FORMAT},\"program\":\"evotsp");
    let prefix =
        read_prefix(path, expected_prefix.len() as u64).map_err(Error::storage("read", path))?;
    if expected_prefix.starts_with(&prefix) {
        return Ok(true);
    }
    // The file may have been reformatted.
    let content = fs::read(path).map_err(Error::storage("read", path))?;
    check_format(path, &content)?;
    Ok(serde_json::from_slice::<Provenance>(&content)
        .is_ok_and(|provenance| provenance.is_evotsp()))
}

/// Returns a name that sorts by time and is unique across processes and threads.
fn make_unique_name() -> String {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    format!("{now:020}-{}-{}", process::id(), NEXT.fetch_add(1, Ordering::Relaxed))
}

fn write_json(path: &Path, content: &impl Serialize) -> Result<()> {
    replace_file(path, |writer| serde_json::to_writer(writer, content).map_err(io::Error::from))
        .map_err(Error::storage("write", path))
}
