//! Compares tour lengths with those of other solvers under the same time limit.

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::interleave::run_interleaved;
use crate::options::Options;
use crate::solvers::{Measurement, Solver, run_evotsp, run_fast_tsp};
use crate::statistics::{gap_percent, mean};
use crate::table::{print_cells, print_header};
use crate::time_to_optimum::TSPLIB_SAMPLE;

/// Instances for validation only. Never tune on them.
const HELD_OUT_INSTANCES: [&str; 6] = [
    "uniform1000-901",
    "clustered1000-902",
    "drill1000-903",
    "uniform3000-904",
    "clustered3000-905",
    "drill3000-906",
];

/// Returns the mean length and the mean CPU-seconds of `runs`.
fn compute_means(runs: Vec<Measurement>) -> (f64, f64) {
    (mean(runs.iter().map(|run| run.length as f64)), mean(runs.iter().map(|run| run.cpu_seconds)))
}

pub fn compare_with_fast_tsp(options: &Options) -> Result<Vec<String>> {
    let [names] = options.filter_names([&TSPLIB_SAMPLE[TSPLIB_SAMPLE.len() - 5..]])?;
    let seed_count = options.seed_count.unwrap_or(3);
    let mut missed_targets = Vec::new();
    for time_limit in options.time_limits_or(&[2.0, 10.0]) {
        print_header(
            &format!("Mean gap in percent (CPU-seconds) of {seed_count} runs of {time_limit} s"),
            &["evotsp", "fast-tsp"],
        );
        let flags = format!("--threads 1 --time-limit {time_limit}");
        let mut gaps = Vec::new();
        for name in &names {
            let file = InstanceFile::from_name(name)?;
            let optimum = file.optimum()? as f64;
            // One job, as both solvers stop by wall-clock time.
            let runs =
                run_interleaved([true, false], seed_count, 1, |is_evotsp, seed| match is_evotsp {
                    true => Ok(run_evotsp(&file, seed, &flags)?.to_measurement()),
                    false => run_fast_tsp(&file, time_limit),
                })?;
            let means = runs.map(compute_means);
            let row = means.map(|(length, seconds)| (gap_percent(length, optimum), seconds));
            print_cells(name, row.map(|(gap, seconds)| format!("{gap:.4} ({seconds:.1})")));
            gaps.push(row.map(|(gap, _)| gap));
        }
        let [evotsp_gap, peer_gap] = [0, 1].map(|column| mean(gaps.iter().map(|row| row[column])));
        print_cells("mean", [evotsp_gap, peer_gap].map(|gap| format!("{gap:.4}")));
        if evotsp_gap > peer_gap {
            missed_targets.push(format!(
                "the gap at {time_limit} s is {evotsp_gap:.4} %, above fast-tsp's {peer_gap:.4} %"
            ));
        }
    }
    Ok(missed_targets)
}

/// Compares with LKH on [`HELD_OUT_INSTANCES`]. This benchmark has no target.
pub fn compare_on_held_out_instances(options: &Options) -> Result<Vec<String>> {
    let [names] = options.filter_names([&HELD_OUT_INSTANCES])?;
    let seed_count = options.seed_count.unwrap_or(3);
    let cpu_limit = options.time_limit.unwrap_or(10.0);
    print_header(
        &format!("Mean length (CPU-seconds used) of {seed_count} runs of {cpu_limit} CPU-seconds"),
        &[&Solver::NAMES[..], &["above the better LKH, %"]].concat(),
    );
    for name in names {
        let file = InstanceFile::from_name(name)?;
        let run = |solver: Solver, seed| solver.run_until_limit(&file, seed, cpu_limit);
        let row =
            run_interleaved(Solver::ALL, seed_count, options.job_count, run)?.map(compute_means);
        let [evotsp, lkh_default, lkh_popmusic] = row.map(|(length, _)| length);
        let gap = gap_percent(evotsp, lkh_default.min(lkh_popmusic));
        let cells = row.iter().map(|(length, seconds)| format!("{length:.0} ({seconds:.1})"));
        print_cells(name, cells.chain([format!("{gap:+.4}")]));
    }
    Ok(Vec::new())
}
