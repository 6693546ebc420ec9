//! The runner's options, progress events and summary.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;

use crate::shard::Shard;

/// Options for running an experiment. The default uses all cores, without an observer or interrupt
/// flag.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct RunOptions<'a> {
    /// The number of concurrent runs.
    pub jobs: Option<NonZeroUsize>,
    /// Restricts execution to this shard. Other shards may use the same directory concurrently.
    pub shard: Option<Shard>,
    /// When this flag is set, runs in progress are discarded and no further run starts.
    pub interrupt: Option<&'a AtomicBool>,
    /// Receives each [`Event`], on any of the runner's threads.
    pub observer: Option<&'a (dyn Fn(&Event) + Sync)>,
}

/// A progress event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Another process holds the directory's lock, and this one waits for it.
    Waiting,
    /// The pending runs have been determined.
    Started {
        /// The number of runs to execute.
        pending_count: usize,
        /// The number of runs that are already stored.
        reused_count: usize,
    },
    /// A pool of heuristic tours is being built.
    Preparing {
        /// The instance's name.
        instance: &'a str,
    },
    /// The solver `auto` is computing an instance's reference length.
    FindingReference {
        /// The instance's name.
        instance: &'a str,
    },
    /// A run has ended, and its record is written.
    Finished {
        /// The number of pending runs that have ended, including failures.
        finished_count: usize,
        /// The completed fraction of the estimated work, from 0 to 1.
        progress: f64,
        /// The instance's name.
        instance: &'a str,
        /// The run's seed.
        seed: u64,
        /// The error message if the run failed.
        error: Option<&'a str>,
    },
    /// The candidates of a race have run on one more instance.
    Racing {
        /// The 1-based number of the race.
        race_number: usize,
        /// The number of candidates that have not been eliminated.
        alive_count: usize,
        /// The spent fraction of the tuning budget, from 0 to 1.
        progress: f64,
    },
    /// A race has ended.
    RaceFinished(&'a RaceSummary),
    /// An ablation step has started.
    Ablating {
        /// The 1-based number of the step.
        step: usize,
        /// The completed fraction of the steps, from 0 to 1.
        progress: f64,
    },
}

/// The result of one race.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RaceSummary {
    /// The 1-based number of the race.
    pub number: usize,
    /// The number of candidates at the start.
    pub candidate_count: usize,
    /// The number of candidates that are not significantly worse than the best.
    pub survivor_count: usize,
    /// The number of blocks (pairs of instance and seed) that the survivors ran on.
    pub block_count: usize,
    /// The number of runs in all races so far.
    pub run_count: usize,
    /// The tuned settings of the best candidate.
    pub best_settings: Vec<(&'static str, String)>,
}

/// The number of an experiment's distinct runs by outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunSummary {
    /// Runs that this call completed successfully.
    pub done: usize,
    /// Runs that were already stored.
    pub reused: usize,
    /// Runs that failed. They are recorded, and retried by the next call.
    pub failed: usize,
    /// Runs that are still pending after an interrupt.
    pub remaining: usize,
    /// Whether the call was interrupted.
    pub interrupted: bool,
}
