//! Reads run records from the logs.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::id::Id;
use super::manifest::{InstanceMetadata, Manifest};
use super::provenance::{Provenance, check_format};
use super::validation::{RecordValidator, StoredRun, Validity};
use crate::error::{Error, Result};
use crate::record::Solution;

/// The position of a record: the index of its log and a byte offset.
#[derive(Clone, Copy)]
pub(crate) struct RecordLocation {
    pub log: usize,
    offset: u64,
}

/// The logs of a directory, oldest first.
#[derive(Default)]
pub(crate) struct Logs(Vec<PathBuf>);

/// The provenance of the logs and their invalid lines.
pub(crate) struct ScanResult<'a> {
    paths: &'a [PathBuf],
    /// Indexed by log.
    pub provenances: Vec<Option<Provenance>>,
    /// For each log, the number of lines without a readable run id.
    unreadable_counts: Vec<usize>,
    corruptions: HashMap<Id, Corruption>,
}

struct Corruption {
    log: usize,
    /// 1-based.
    line: usize,
    reason: String,
}

impl Logs {
    pub(super) fn list(directory: &Path) -> Result<Self> {
        let listing = fs::read_dir(directory)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = match listing {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                vec![]
            }
            listing => listing.map_err(Error::storage("read", directory))?,
        };
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
        paths.sort();
        Ok(Self(paths))
    }

    pub fn extend(&mut self, others: Self) {
        self.0.extend(others.0);
    }

    /// Calls `visit` for each valid record of a run on one of `instances`. Tours are omitted.
    pub fn scan(
        &self,
        instances: &[InstanceMetadata],
        visit: &mut dyn FnMut(Id, Result<Solution, String>, RecordLocation),
    ) -> Result<ScanResult<'_>> {
        let validator = RecordValidator::new(instances);
        let mut scan = ScanResult {
            paths: &self.0,
            provenances: vec![None; self.0.len()],
            unreadable_counts: vec![0; self.0.len()],
            corruptions: HashMap::new(),
        };
        let mut bytes = Vec::new();
        for (log, path) in self.0.iter().enumerate() {
            let file = File::open(path).map_err(Error::storage("read", path))?;
            let mut reader = BufReader::with_capacity(1 << 16, file);
            let (mut offset, mut line) = (0, 0);
            while read_line(&mut reader, &mut bytes).map_err(Error::storage("read", path))? {
                line += 1;
                if line == 1 {
                    check_format(path, &bytes)?;
                    scan.provenances[log] = serde_json::from_slice(&bytes).ok();
                }
                match validate_line(&bytes, &validator) {
                    Some((id, Validity::Valid(result))) => {
                        visit(id, result, RecordLocation { log, offset })
                    }
                    Some((id, Validity::Corrupt(reason))) => {
                        scan.corruptions.insert(id, Corruption { log, line, reason });
                    }
                    // An unterminated last line is expected after a kill and needs no warning.
                    None if line == 1 || !bytes.ends_with(b"\n") => {}
                    None => scan.unreadable_counts[log] += 1,
                }
                offset += bytes.len() as u64;
            }
        }
        Ok(scan)
    }

    /// Returns the ids of the runs that need not be repeated. An inspected run must have its
    /// samples.
    pub fn read_finished_ids(&self, manifest: &Manifest) -> Result<(HashSet<Id>, ScanResult<'_>)> {
        let (mut finished, inspected) = (HashSet::new(), manifest.inspected_runs());
        let scan = self.scan(&manifest.instances, &mut |id, result, _| {
            if result.is_ok_and(|solution| !solution.samples.is_empty() || !inspected.contains(&id))
            {
                finished.insert(id);
            }
        })?;
        Ok((finished, scan))
    }

    /// Reads the tour of the record at `location`.
    pub fn read_tour(&self, location: RecordLocation) -> Result<Vec<u32>> {
        #[derive(Deserialize)]
        struct TourOnly {
            tour: Vec<u32>,
        }
        let path = &self.0[location.log];
        let read = || -> io::Result<TourOnly> {
            let (mut reader, mut line) = (BufReader::new(File::open(path)?), Vec::new());
            reader.seek(SeekFrom::Start(location.offset))?;
            read_line(&mut reader, &mut line)?;
            Ok(serde_json::from_slice(&line)?)
        };
        Ok(read().map_err(Error::storage("read", path))?.tour)
    }
}

impl ScanResult<'_> {
    /// Logs a warning for each log with unparsable lines.
    pub fn warn_about_unreadable_lines(&self) {
        for (path, &count) in self.paths.iter().zip(&self.unreadable_counts) {
            if count > 0 {
                tracing::warn!("{}: skipped {count} corrupt lines", path.display());
            }
        }
    }

    /// Logs a warning for each corrupt record of `unfinished_ids`, followed by `consequence`.
    /// Corrupt records of runs that were since repeated are not reported.
    pub fn warn_about_corruption(
        &self,
        unfinished_ids: impl IntoIterator<Item = Id>,
        consequence: &str,
    ) {
        const MAX_WARNINGS: usize = 5;
        let mut corruptions: Vec<_> =
            unfinished_ids.into_iter().filter_map(|id| self.corruptions.get(&id)).collect();
        corruptions.sort_by_key(|corruption| (corruption.log, corruption.line));
        for Corruption { log, line, reason } in corruptions.iter().take(MAX_WARNINGS) {
            let path = self.paths[*log].display();
            tracing::warn!(
                "{path}:{line}: skipped a corrupt record because {reason}; {consequence}"
            );
        }
        if corruptions.len() > MAX_WARNINGS {
            tracing::warn!("skipped {} more corrupt records", corruptions.len() - MAX_WARNINGS);
        }
    }
}

/// Returns the run id and validity of `line`, or `None` if it has no readable id. JSON cannot
/// represent non-finite numbers, so they make a line unparsable.
fn validate_line(line: &[u8], validator: &RecordValidator) -> Option<(Id, Validity)> {
    #[derive(Deserialize)]
    struct IdOnly {
        id: Id,
    }
    match serde_json::from_slice::<StoredRun>(line) {
        Ok(run) => Some((run.id, validator.validate(run))),
        Err(error) => {
            let IdOnly { id } = serde_json::from_slice(line).ok()?;
            let reason = format!("it cannot be parsed at column {}", error.column());
            Some((id, Validity::Corrupt(reason)))
        }
    }
}

fn read_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    Ok(reader.read_until(b'\n', line)? > 0)
}
