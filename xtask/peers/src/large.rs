//! Tour quality and memory use on large instances.

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::options::Options;
use crate::solvers::run_evotsp;
use crate::statistics::{gap_percent, mean};
use crate::table::{print_cells, print_header};
use crate::time_limits::compute_deadline;

/// The instance, the time limit in seconds, and the maximum gap in percent.
const TARGETS: [(&str, f64, f64); 3] =
    [("usa13509", 60.0, 0.2), ("pla85900", 60.0, 0.4), ("uniform1000000-1", 30.0, 0.5)];
const MAX_MEGABYTES: f64 = 500.0;

/// Returns the expected optimum of `city_count` uniform cities in the generator's square,
/// 0.7124 * sqrt(n * area) (Johnson, McGeoch and Rothberg, 1996).
fn estimate_optimum(city_count: usize) -> f64 {
    0.7124 * (city_count as f64 * 1e12).sqrt()
}

pub fn measure_gaps_and_memory(options: &Options) -> Result<Vec<String>> {
    let [names] = options.filter_names([&TARGETS.map(|(name, ..)| name)])?;
    print_header(
        "Large instances on one thread; a generated one against 0.7124 * sqrt(n * area)",
        &["limit, s", "elapsed, s", "mean gap, %", "target", "peak MB", "target"],
    );
    let mut missed_targets = Vec::new();
    for (name, default_limit, max_gap) in TARGETS.into_iter().filter(|t| names.contains(&t.0)) {
        let file = InstanceFile::from_name(name)?;
        let time_limit = options.time_limit.unwrap_or(default_limit);
        let flags = format!("--threads 1 --time-limit {time_limit}");
        let runs =
            (1..=options.seed_count.unwrap_or(1)).map(|seed| run_evotsp(&file, seed, &flags));
        let runs = runs.collect::<Result<Vec<_>>>()?;
        let estimate = estimate_optimum(file.instance.cities());
        let optimum = file.optimum().map_or(estimate, |optimum| optimum as f64);
        let gap = gap_percent(mean(runs.iter().map(|run| run.length as f64)), optimum);
        let elapsed = runs.iter().map(|run| run.usage.wall_seconds).fold(0.0, f64::max);
        let peak = runs.iter().map(|run| run.usage.peak_megabytes).fold(0.0, f64::max);
        let cells =
            [(time_limit, 1), (elapsed, 1), (gap, 3), (max_gap, 1), (peak, 0), (MAX_MEGABYTES, 0)];
        print_cells(name, cells.map(|(value, decimals)| format!("{value:.decimals$}")));
        if gap > max_gap {
            missed_targets
                .push(format!("the gap on {name} is {gap:.3} %, expected at most {max_gap} %"));
        }
        if peak >= MAX_MEGABYTES {
            missed_targets
                .push(format!("{name} uses {peak:.0} MB, expected less than {MAX_MEGABYTES} MB"));
        }
        if elapsed > compute_deadline(time_limit, 0.0) {
            missed_targets
                .push(format!("{name} takes {elapsed:.1} s with a limit of {time_limit} s"));
        }
    }
    Ok(missed_targets)
}
