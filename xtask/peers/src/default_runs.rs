//! The time and quality of runs without a budget. This benchmark has no target.

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::options::Options;
use crate::solvers::{format_cpu_limit_flags, run_evotsp};
use crate::table::{print_cells, print_header};

/// The CPU time of the reference run, as a multiple of the default run's.
const REFERENCE_TIME_FACTOR: f64 = 3.0;

/// Generates one instance for each size and seed. A default run counts as suboptimal if a longer
/// reference run with another seed finds a shorter tour.
pub fn measure_default_runs(options: &Options) -> Result<Vec<String>> {
    let seed_count = options.seed_count.unwrap_or(30);
    print_header(
        &format!("Default runs on {seed_count} uniform instances of each size"),
        &["mean CPU-milliseconds", "suboptimal runs"],
    );
    for city_count in [50, 100, 200, 500] {
        let (mut total_seconds, mut suboptimal_count) = (0.0, 0);
        for seed in 1..=seed_count {
            let file = InstanceFile::from_name(&format!("uniform{city_count}-{seed}"))?;
            let run = run_evotsp(&file, seed, "--threads 1")?;
            let flags = format_cpu_limit_flags(REFERENCE_TIME_FACTOR * run.usage.cpu_seconds);
            let reference = run_evotsp(&file, seed_count + seed, &flags)?;
            total_seconds += run.usage.cpu_seconds;
            suboptimal_count += usize::from(run.length > reference.length);
        }
        let milliseconds = 1000.0 * total_seconds / seed_count as f64;
        let cells = [format!("{milliseconds:.1}"), suboptimal_count.to_string()];
        print_cells(&format!("{city_count} cities"), cells);
    }
    Ok(Vec::new())
}
