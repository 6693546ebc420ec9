//! An append-only log of the solved instances of a batch.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use evotsp_model::{StopReason, Tour};
use evotsp_solver::budget_values;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::input::Batch;
use crate::answer::Answer;
use crate::assess::assess;
use crate::error::Error;
use crate::problem::Problem;
use crate::request::Request;
use crate::solve::build_settings;

/// The stop reasons of a search that was not interrupted.
const FINAL_STOP_REASONS: [StopReason; 8] = {
    use StopReason::*;
    [TimeLimit, CpuLimit, Evaluations, Generations, Stall, Target, Completed, Optimal]
};

/// The relative difference allowed between a stored length and the recomputed one, whose edges may
/// be summed in another order.
const LENGTH_TOLERANCE: f64 = 1e-12;

/// One line of the file.
#[derive(Debug, Serialize, Deserialize)]
struct Record {
    number: usize,
    length: f64,
    evaluations: u64,
    generations: u64,
    cpu_seconds: f64,
    wall_seconds: f64,
    stop_reason: String,
    tour: Vec<u32>,
}

/// The file to which [`solve_batch`](crate::solve_batch) appends each answer, and from which a later
/// call restores it. It is locked while this value lives.
///
/// The file name contains a hash of everything that determines the answers: the input, the reading
/// options, the solver and its version, the settings, the budget and the seed.
#[derive(Debug)]
pub struct Checkpoint {
    path: PathBuf,
    file: File,
    /// Serializes appends. It is `true` after a write error that was only logged.
    is_disabled: Mutex<bool>,
    is_required: bool,
    /// The records that were in the file when it was opened, by instance number.
    records: HashMap<usize, Record>,
}

impl Checkpoint {
    /// Opens or creates the checkpoint of `batch` and `request` in `directory`. Blocks while another
    /// process has it open.
    pub fn open(batch: &Batch, request: &Request, directory: &Path) -> Result<Self, Error> {
        let prefix = format!("{} {}\n", env!("CARGO_PKG_VERSION"), request.compute_identity()?);
        let hash = Sha256::new_with_prefix(prefix).chain_update(batch.input_hash).finalize();
        let key: String = hash[..12].iter().map(|byte| format!("{byte:02x}")).collect();
        let path = directory.join(format!("evotsp-{key}.checkpoint"));
        let mut records = HashMap::new();
        match lock_and_read(&path, &mut records) {
            Ok(file) => {
                Ok(Self { path, file, is_disabled: false.into(), is_required: true, records })
            }
            Err(cause) => Err(Error::Write { path, cause }),
        }
    }

    /// Makes a failed append a warning, after which the batch continues without a checkpoint.
    pub(super) fn into_optional(mut self) -> Self {
        self.is_required = false;
        self
    }

    /// The path of the file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of instances that earlier runs stored.
    pub fn stored_count(&self) -> usize {
        self.records.len()
    }

    /// Deletes the file. Call it after the results have been saved.
    pub fn remove(self) {
        if let Err(error) = fs::remove_file(&self.path) {
            tracing::warn!("cannot remove {}: {error}", self.path.display());
        }
    }

    /// Returns the stored answer of instance `number`, without its trace and samples. Returns `None`
    /// if there is no record, or if its tour or length is invalid for `problem`.
    pub(super) fn restore_answer(
        &self,
        number: usize,
        problem: &Problem,
        request: &Request,
    ) -> Option<Answer> {
        let record = self.records.get(&number)?;
        let answer = assess(problem, request, Tour::new(record.tour.clone()).ok()?).ok()?;
        if (answer.length - record.length).abs() > LENGTH_TOLERANCE * record.length.abs() {
            return None;
        }
        let (solver, budget) = request.resolve(Some(problem)).ok()?;
        Some(Answer {
            length: record.length,
            uses_seed: solver.uses_seed(),
            settings: build_settings(solver.values(), request).ok()?,
            budget: build_settings(budget_values(&budget), request).ok()?,
            evaluations: record.evaluations,
            generations: record.generations,
            cpu_seconds: record.cpu_seconds,
            wall_seconds: record.wall_seconds,
            stop_reason: *FINAL_STOP_REASONS.iter().find(|r| r.name() == record.stop_reason)?,
            ..answer
        })
    }

    /// Appends the `answer` of instance `number` with one unbuffered write, which survives SIGKILL.
    pub(super) fn append_answer(&self, number: usize, answer: &Answer) -> Result<(), Error> {
        let record = Record {
            number,
            length: answer.length,
            evaluations: answer.evaluations,
            generations: answer.generations,
            cpu_seconds: answer.cpu_seconds,
            wall_seconds: answer.wall_seconds,
            stop_reason: answer.stop_reason.name().into(),
            tour: answer.tour.to_vec(),
        };
        // The newline comes first, so that it terminates a truncated previous record.
        let mut line = vec![b'\n'];
        serde_json::to_writer(&mut line, &record).expect("a record has only string keys");
        let mut is_disabled = self.is_disabled.lock().unwrap_or_else(PoisonError::into_inner);
        if !*is_disabled && let Err(cause) = (&self.file).write_all(&line) {
            let error = Error::Write { path: self.path.clone(), cause };
            if self.is_required {
                return Err(error);
            }
            warn_not_resumable(&error);
            *is_disabled = true;
        }
        Ok(())
    }
}

impl Drop for Checkpoint {
    fn drop(&mut self) {
        if self.path.metadata().is_ok_and(|metadata| metadata.len() == 0) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

pub(super) fn warn_not_resumable(error: &Error) {
    tracing::warn!("{error}; continuing without a checkpoint");
}

/// Opens and locks the file at `path`, and adds its well-formed lines to `records`.
fn lock_and_read(path: &Path, records: &mut HashMap<usize, Record>) -> io::Result<File> {
    loop {
        let file = File::options().read(true).append(true).create(true).open(path)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                tracing::warn!("waiting for another process to release {}", path.display());
                file.lock()?;
            }
            // The lock only avoids duplicate work, and some network file systems have no locks.
            Err(TryLockError::Error(error)) => tracing::debug!("cannot lock a checkpoint: {error}"),
        }
        for line in BufReader::new(&file).split(b'\n') {
            if let Ok(record) = serde_json::from_slice::<Record>(&line?) {
                records.insert(record.number, record);
            }
        }
        // The previous lock holder deletes the file on success. Its records remain valid.
        if path.try_exists()? {
            return Ok(file);
        }
    }
}
