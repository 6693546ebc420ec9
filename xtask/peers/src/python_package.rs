//! The Python package, alone and against elkai and DEAP, on uniformly random points.

use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};

use crate::environment::read_variable;
use crate::options::Options;
use crate::python::create_script_command;
use crate::statistics::{gap_percent, mean, median};
use crate::table::{print_header, print_row};

const CITY_COUNTS: [usize; 2] = [100, 1000];
const COLUMNS: [&str; 2] = ["100 points", "1,000 points"];
const DEFAULT_SEED_COUNT: u64 = 5;
const MAX_OVERHEAD_MILLISECONDS: f64 = 1.0;

pub fn measure_call_overhead(options: &Options) -> Result<Vec<String>> {
    let runs = run_script::<3>("call", CITY_COUNTS[0], options)?;
    let [solver_time, cpu_overhead, wall_overhead] =
        [0, 1, 2].map(|index| compute_median(&runs, index));
    print_header("Milliseconds per call of evotsp.solve, on one thread", &COLUMNS[..1]);
    print_row("Solver, CPU time", &[solver_time], 2);
    print_row("Overhead, CPU time", &[cpu_overhead], 2);
    print_row("Overhead, wall-clock time", &[wall_overhead], 2);
    let message = format!(
        "a call from Python adds {wall_overhead:.2} ms, \
         expected less than {MAX_OVERHEAD_MILLISECONDS} ms"
    );
    Ok(Vec::from_iter((wall_overhead >= MAX_OVERHEAD_MILLISECONDS).then_some(message)))
}

pub fn compare_with_elkai(options: &Options) -> Result<Vec<String>> {
    const SOLVERS: [&str; 3] = ["evotsp", "elkai 2.0.1", "elkai 2.0.1, runs=1"];
    let runs_by_size = run_script_per_size::<6>("elkai", options)?;
    let compute_row =
        |metric: &dyn Fn(&[[f64; 6]]) -> f64| runs_by_size.each_ref().map(|runs| metric(runs));
    print_header("Solving from Python with the defaults, on one thread", &COLUMNS);
    for (solver_index, name) in SOLVERS.iter().enumerate() {
        let (time_index, length_index) = (2 * solver_index, 2 * solver_index + 1);
        let times = compute_row(&|runs| compute_median(runs, time_index));
        print_row(&format!("{name}: median CPU-seconds"), &times, 3);
        if solver_index > 0 {
            let gaps = compute_row(&|runs| {
                mean(runs.iter().map(|run| gap_percent(run[length_index], run[1])))
            });
            print_row(&format!("{name}: mean % longer than evotsp"), &gaps, 4);
        }
    }
    let mut missed_targets = Vec::new();
    for (runs, size) in runs_by_size.iter().zip(COLUMNS) {
        for (seed, &[seconds, length, elkai_seconds, elkai_length, ..]) in (1..).zip(runs) {
            if seconds >= elkai_seconds {
                missed_targets.push(format!("elkai is faster on {size} with seed {seed}"));
            }
            if length > elkai_length {
                let gap = gap_percent(length, elkai_length);
                missed_targets.push(format!(
                    "the tour of {size} with seed {seed} is {gap:.4} % longer than elkai's"
                ));
            }
        }
    }
    Ok(missed_targets)
}

pub fn compare_with_deap(options: &Options) -> Result<Vec<String>> {
    let runs_by_size = run_script_per_size::<2>("deap", options)?;
    let [evotsp_rates, deap_rates] = [0, 1]
        .map(|index| runs_by_size.each_ref().map(|runs| compute_median(runs, index) / 1000.0));
    let ratios = [0, 1].map(|column| evotsp_rates[column] / deap_rates[column]);
    print_header("Thousands of offspring per CPU-second, with the same NumPy crossover", &COLUMNS);
    print_row("evotsp", &evotsp_rates, 1);
    print_row("DEAP 1.4.4", &deap_rates, 1);
    print_row("evotsp / DEAP", &ratios, 2);
    let is_missed = ratios.iter().any(|&ratio| ratio < 1.0);
    Ok(Vec::from_iter(is_missed.then(|| "a NumPy crossover is faster in DEAP".into())))
}

/// Returns the median of the metric at `index` over `runs`.
fn compute_median<const N: usize>(runs: &[[f64; N]], index: usize) -> f64 {
    median(runs.iter().map(|run| run[index]).collect())
}

fn run_script_per_size<const N: usize>(
    mode: &str,
    options: &Options,
) -> Result<[Vec<[f64; N]>; 2]> {
    Ok([run_script(mode, CITY_COUNTS[0], options)?, run_script(mode, CITY_COUNTS[1], options)?])
}

/// Returns the metrics that `time_package.py` prints for each seed. The seed determines the points.
fn run_script<const N: usize>(
    mode: &str,
    city_count: usize,
    options: &Options,
) -> Result<Vec<[f64; N]>> {
    install_package()?;
    let mut runs = Vec::new();
    for seed in 1..=options.seed_count.unwrap_or(DEFAULT_SEED_COUNT) {
        let mut command = create_script_command("time_package.py")?;
        let output = command.args([mode, &city_count.to_string(), &seed.to_string()]).output()?;
        ensure!(output.status.success(), "time_package.py {mode} failed with {}", output.status);
        let text = String::from_utf8(output.stdout)?;
        let metrics: Vec<f64> =
            text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        runs.push(
            metrics.try_into().ok().with_context(|| format!("expected {N} numbers in {text:?}"))?,
        );
    }
    Ok(runs)
}

/// Builds the checkout's package in the release binary's target directory, and installs it in the peers'
/// virtual environment. Only the first call has an effect.
fn install_package() -> Result<()> {
    static IS_INSTALLED: OnceLock<()> = OnceLock::new();
    if IS_INSTALLED.set(()).is_err() {
        return Ok(());
    }
    let binary = read_variable("EVOTSP_BIN")?;
    let target_directory =
        Path::new(&binary).ancestors().nth(2).context("EVOTSP_BIN is not in a target directory")?;
    let mut pip = Command::new(read_variable("EVOTSP_PYTHON")?);
    pip.args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]);
    pip.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../crates/python"));
    let status = pip.env("CARGO_TARGET_DIR", target_directory).status()?;
    ensure!(status.success(), "pip install failed with {status}");
    Ok(())
}
