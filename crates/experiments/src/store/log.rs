//! Writes `records/*.jsonl`: a provenance line, then one line for each run.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::id::Id;
use super::interning::KeyValues;
use super::provenance::Provenance;
use crate::error::{Error, Result};
use crate::record::Solution;

/// Bounds the records lost on power failure. Killing the process loses none that were written.
const SYNC_INTERVAL: Duration = Duration::from_secs(10);

/// A run record, with all inputs needed to reproduce the run. The serialized field names are the
/// file format.
#[derive(Serialize)]
pub(crate) struct LogRecord<'a> {
    pub id: Id,
    pub instance: &'a str,
    pub sha256: &'a str,
    #[serde(rename = "reading", skip_serializing_if = "Option::is_none")]
    pub read_options: Option<&'a str>,
    pub seed: u64,
    pub settings: &'a KeyValues,
    pub budget: &'a KeyValues,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solution: Option<&'a Solution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tour: Option<&'a [u32]>,
    /// Confirms the length if it turns out to be below a plan's stated optimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checksum: Option<Id>,
}

/// Appends to a new log file, which is created with the first record.
pub(crate) struct LogWriter {
    path: PathBuf,
    provenance: Provenance,
    file: Option<File>,
    /// Whether the last write failed and may have left a partial line.
    has_partial_line: bool,
    last_sync: Instant,
}

impl LogWriter {
    pub(super) fn new(path: PathBuf, provenance: Provenance) -> Self {
        Self { path, provenance, file: None, has_partial_line: false, last_sync: Instant::now() }
    }

    pub fn append(&mut self, record: &LogRecord) -> Result<()> {
        let result = self.write(record);
        self.has_partial_line = result.is_err();
        result.map_err(Error::storage("write", &self.path))?;
        if self.last_sync.elapsed() >= SYNC_INTERVAL { self.sync() } else { Ok(()) }
    }

    pub fn sync(&mut self) -> Result<()> {
        self.last_sync = Instant::now();
        match &self.file {
            Some(file) => file.sync_data().map_err(Error::storage("write", &self.path)),
            None => Ok(()),
        }
    }

    fn write(&mut self, record: &LogRecord) -> io::Result<()> {
        let mut bytes = Vec::new();
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                if let Some(directory) = self.path.parent() {
                    fs::create_dir_all(directory)?;
                }
                serde_json::to_writer(&mut bytes, &self.provenance)?;
                self.file.insert(File::create_new(&self.path)?)
            }
        };
        // Terminates the provenance line or a partial line.
        if self.has_partial_line || !bytes.is_empty() {
            bytes.push(b'\n');
        }
        serde_json::to_writer(&mut bytes, record)?;
        bytes.push(b'\n');
        file.write_all(&bytes)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::store::scan::Logs;

    #[test]
    fn record_after_a_failed_write_starts_on_a_new_line() {
        let directory = tempfile::tempdir().unwrap();
        let mut log = LogWriter::new(directory.path().join("a.jsonl"), Provenance::current());
        let empty = KeyValues::default();
        let make_record = |error| LogRecord {
            id: Id::from_parts(&[]),
            instance: "",
            sha256: "",
            read_options: None,
            seed: 1,
            settings: &empty,
            budget: &empty,
            error: Some(error),
            solution: None,
            tour: None,
            checksum: None,
        };
        log.append(&make_record("before")).unwrap();
        let mut log_file = log.file.replace(File::create("/dev/full").unwrap()).unwrap();
        log_file.write_all(b"{\"id\":\"partial line").unwrap();
        let error = log.append(&make_record("lost")).unwrap_err().to_string();
        assert!(error.contains("a.jsonl: No space left"), "{error}");
        log.file = Some(log_file);
        log.append(&make_record("after")).unwrap();

        let mut actual = Vec::new();
        let logs = Logs::list(directory.path()).unwrap();
        logs.scan(&[], &mut |_, result, _| actual.extend(result.err())).unwrap();
        assert_eq!(actual, ["before", "after"]);
    }
}
