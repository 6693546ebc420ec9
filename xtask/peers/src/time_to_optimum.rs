//! The time to reach the optimum, and the success rate.

use anyhow::Result;
use evotsp_datasets::{Entry, ProblemType, catalogue};

use crate::instance_file::InstanceFile;
use crate::interleave::run_interleaved;
use crate::options::Options;
use crate::solvers::Solver;
use crate::statistics::{geometric_mean, median};
use crate::table::{print_cells, print_header};

/// Sorted by size.
pub const TSPLIB_SAMPLE: [&str; 12] = [
    "kroA100", "a280", "pcb442", "att532", "rat783", "pr1002", "pcb1173", "fl1577", "u2152",
    "pr2392", "pcb3038", "fnl4461",
];

const MAX_TIME_RATIO: f64 = 0.5;
const MIN_SUCCESS_PERCENT: usize = 97;

/// The CPU-seconds that one solver's runs on one instance take to reach a target length.
pub struct TimeSummary {
    median: f64,
    max: f64,
    success_count: usize,
}

impl TimeSummary {
    /// A failed run is `None` in `times`, and counts as `cpu_limit`.
    pub fn new(times: &[Option<f64>], cpu_limit: f64) -> Self {
        let seconds: Vec<_> = times.iter().map(|time| time.unwrap_or(cpu_limit)).collect();
        let max = seconds.iter().copied().fold(0.0, f64::max);
        Self { median: median(seconds), max, success_count: times.iter().flatten().count() }
    }

    /// Returns the success count, the median and the maximum.
    pub fn format_cells(&self) -> [String; 3] {
        [self.success_count.to_string(), format!("{:.3}", self.median), format!("{:.3}", self.max)]
    }
}

fn measure_solvers<const N: usize>(
    solvers: [Solver; N],
    instance_name: &str,
    seed_count: u64,
    cpu_limit: f64,
    job_count: usize,
) -> Result<[TimeSummary; N]> {
    let file = InstanceFile::from_name(instance_name)?;
    let times = run_interleaved(solvers, seed_count, job_count, |solver, seed| {
        solver.run_until_optimum(&file, seed, cpu_limit)
    })?;
    Ok(times.map(|times| TimeSummary::new(&times, cpu_limit)))
}

pub fn compare_with_lkh(options: &Options) -> Result<Vec<String>> {
    let [names] = options.filter_names([&TSPLIB_SAMPLE])?;
    let seed_count = options.seed_count.unwrap_or(5);
    let cpu_limit = options.time_limit.unwrap_or(60.0);
    print_header(
        &format!(
            "Median CPU-seconds to the optimum (successes of {seed_count}); \
             a failed run counts as {cpu_limit} s"
        ),
        &[&Solver::NAMES[..], &["evotsp / better LKH"]].concat(),
    );
    let (mut ratios, mut success_counts, mut lkh_success_count) = (Vec::new(), [0; 3], 0);
    for name in names {
        let summaries =
            measure_solvers(Solver::ALL, name, seed_count, cpu_limit, options.job_count)?;
        let [evotsp, lkh_default, lkh_popmusic] = &summaries;
        // The lower median is better; ties go to the higher success count.
        let is_default_better = (lkh_default.median, lkh_popmusic.success_count)
            <= (lkh_popmusic.median, lkh_default.success_count);
        let better_lkh = if is_default_better { lkh_default } else { lkh_popmusic };
        let ratio = evotsp.median / better_lkh.median;
        let cells = summaries
            .iter()
            .map(|summary| format!("{:.3} ({})", summary.median, summary.success_count));
        print_cells(name, cells.chain([format!("{ratio:.3}")]));
        ratios.push(ratio);
        success_counts
            .iter_mut()
            .zip(&summaries)
            .for_each(|(sum, summary)| *sum += summary.success_count);
        lkh_success_count += better_lkh.success_count;
    }
    let ratio = geometric_mean(ratios);
    print_cells("geometric mean", ["", "", "", &format!("{ratio:.3}")]);
    let cells = success_counts.iter().map(usize::to_string);
    print_cells("successes", cells.chain([format!("{} / {lkh_success_count}", success_counts[0])]));

    let mut missed_targets = Vec::new();
    if ratio > MAX_TIME_RATIO {
        missed_targets
            .push(format!("the time is {ratio:.3} of LKH's, expected at most {MAX_TIME_RATIO}"));
    }
    if success_counts[0] < lkh_success_count {
        missed_targets.push(format!(
            "{} runs succeed, expected at least LKH's {lkh_success_count}",
            success_counts[0]
        ));
    }
    Ok(missed_targets)
}

pub fn measure_success_rate(options: &Options) -> Result<Vec<String>> {
    // linhp318's optimum holds only with its fixed edge.
    let is_included = |entry: &&Entry| {
        entry.problem_type == ProblemType::Tsp && entry.cities < 1500 && entry.name != "linhp318"
    };
    let all_names: Vec<_> =
        catalogue().iter().filter(is_included).map(|entry| entry.name).collect();
    let [names] = options.filter_names([&all_names])?;
    let seed_count = options.seed_count.unwrap_or(5);
    let cpu_limit = options.time_limit.unwrap_or(30.0);
    print_header(
        &format!("CPU-seconds to the optimum; a failed run counts as {cpu_limit} s"),
        &[&format!("successes of {seed_count}"), "median", "maximum"],
    );
    let mut rows = Vec::new();
    for name in names {
        let [summary] =
            measure_solvers([Solver::Evotsp], name, seed_count, cpu_limit, options.job_count)?;
        print_cells(name, summary.format_cells());
        rows.push((name, summary));
    }

    let run_count = rows.len() * seed_count as usize;
    let success_count: usize = rows.iter().map(|(_, summary)| summary.success_count).sum();
    let percent = 100.0 * success_count as f64 / run_count as f64;
    println!("\n- Optimal: {success_count} of {run_count} runs, {percent:.1} %");
    let failures: Vec<_> = rows
        .iter()
        .map(|(name, summary)| (name, seed_count as usize - summary.success_count))
        .filter(|&(_, count)| count > 0)
        .map(|(name, count)| format!("{name} ({count})"))
        .collect();
    println!(
        "- Failures: {}",
        if failures.is_empty() { "none".into() } else { failures.join(", ") }
    );
    rows.sort_by(|a, b| b.1.median.total_cmp(&a.1.median));
    let slowest: Vec<_> = rows
        .iter()
        .take(5)
        .map(|(name, summary)| format!("{name} ({:.2} s)", summary.median))
        .collect();
    println!("- Slowest, by median: {}", slowest.join(", "));
    let message =
        format!("{percent:.1} % of runs are optimal, expected at least {MIN_SUCCESS_PERCENT} %");
    Ok(Vec::from_iter((100 * success_count < MIN_SUCCESS_PERCENT * run_count).then_some(message)))
}
