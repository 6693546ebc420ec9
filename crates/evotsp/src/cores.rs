//! The number of CPU cores that the process may use.

use std::num::NonZeroUsize;
use std::{env, thread};

/// Returns the number of cores that Slurm allocated, or else of all cores. Slurm does not always
/// enforce an allocation through CPU affinity.
pub fn count_available_cores() -> NonZeroUsize {
    let total_count = thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let parse_variable = |variable| env::var(variable).ok()?.trim().parse::<NonZeroUsize>().ok();
    match parse_variable("SLURM_CPUS_PER_TASK").or_else(|| parse_variable("SLURM_CPUS_ON_NODE")) {
        Some(allocated_count) => allocated_count.min(total_count),
        None => total_count,
    }
}
