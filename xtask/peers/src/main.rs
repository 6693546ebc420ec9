//! Benchmarks evotsp, alone and against other GA libraries and solvers.
//! `cargo xtask bench [BENCHMARK ...]` installs its dependencies and runs it.
//!
//! It prints Markdown tables, and fails if a target is missed.

mod assignment;
mod batch;
mod best_known;
mod classic_ga;
mod deap;
mod default_runs;
mod environment;
mod equal_time;
mod inspection;
mod instance_file;
mod interleave;
mod jobs;
mod large;
mod offspring_time;
mod options;
mod population;
mod python;
mod python_package;
mod quality;
mod radiate;
mod reading;
mod resource_usage;
mod shapes;
mod solvers;
mod statistics;
mod table;
mod threads;
mod throughput;
mod time_limits;
mod time_to_optimum;

use std::process::ExitCode;

use anyhow::{Result, bail};
use evotsp_solver::model::Simd;

use crate::options::{FLAGS_HELP, Options};

/// Prints a table, and returns one message for each missed target.
type Benchmark = fn(&Options) -> Result<Vec<String>>;

const WALL_TIME_FLAGS: &[&str] = &["--seeds", "--cap", "--only"];
const EVALUATION_FLAGS: &[&str] = &["--seeds", "--evaluations"];
const CPU_TIME_FLAGS: &[&str] = &["--seeds", "--cap", "--only", "--jobs"];
const COLLECTION_FLAGS: &[&str] = &["--seeds", "--cap", "--only", "--jobs", "--folder"];

/// Each benchmark's name, function, accepted flags and description.
#[rustfmt::skip]
const BENCHMARKS: [(&str, Benchmark, &[&str], &str); 23] = [
    ("peers", |_| throughput::compare_with_peers(), &[], "The classic GA against radiate and DEAP"),
    ("operators", |_| throughput::measure_crossovers(), &[], "Offspring per second by crossover"),
    ("population", population::measure_scaling, EVALUATION_FLAGS, "Time per offspring by population size"),
    ("inspect", inspection::measure_overhead, EVALUATION_FLAGS, "Overhead of sampling the population"),
    ("jobs", |_| jobs::measure_speedup(), &[], "Speedup of a plan with two jobs"),
    ("quality", |_| quality::measure_gaps(), &[], "The classic GA's gaps"),
    ("lkh", time_to_optimum::compare_with_lkh, CPU_TIME_FLAGS, "Time to the optimum against LKH"),
    ("optima", time_to_optimum::measure_success_rate, CPU_TIME_FLAGS, "Optimal runs below 1,500 cities"),
    ("fast-tsp", equal_time::compare_with_fast_tsp, WALL_TIME_FLAGS, "Gaps at 2 s and 10 s against fast-tsp"),
    ("large", large::measure_gaps_and_memory, WALL_TIME_FLAGS, "Gaps and memory up to a million cities"),
    ("time-to-best", best_known::measure_time_to_best, COLLECTION_FLAGS, "Time to the best known length"),
    ("large-gap", best_known::measure_large_gaps, COLLECTION_FLAGS, "Gaps from 20,000 cities upwards"),
    ("default", default_runs::measure_default_runs, &["--seeds"], "Time and quality without a budget"),
    ("shapes", shapes::measure_gaps, &["--seeds"], "Duplicate, clustered or asymmetric data"),
    ("bound", shapes::measure_lower_bounds, &["--seeds"], "The lower bound's gap and time"),
    ("threads", threads::measure_speedup, EVALUATION_FLAGS, "Speedup of a search with two threads"),
    ("limits", time_limits::measure_overshoot, WALL_TIME_FLAGS, "Overshoot of --time-limit"),
    ("batch", |_| batch::measure_batch(), &[], "10,000 instances of 100 points"),
    ("reading", |_| reading::measure_readers(), &[], "Reading a million points in each format"),
    ("unseen", equal_time::compare_on_held_out_instances, CPU_TIME_FLAGS, "Generated instances against LKH"),
    ("call", python_package::measure_call_overhead, &["--seeds"], "Overhead of a call from Python"),
    ("elkai", python_package::compare_with_elkai, &["--seeds"], "The Python package against elkai"),
    ("deap", python_package::compare_with_deap, &["--seeds"], "A NumPy crossover in evotsp and in DEAP"),
];

fn main() -> ExitCode {
    run_benchmarks().unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

fn run_benchmarks() -> Result<ExitCode> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    if args.first().is_some_and(|first| first == resource_usage::WRAPPER_FLAG) {
        return resource_usage::run_as_wrapper(&args[1..]).map(|()| ExitCode::SUCCESS);
    }
    if args.iter().any(|arg| arg == "--help" || arg == "-h") {
        print_help();
        return Ok(ExitCode::SUCCESS);
    }
    let options = Options::parse(&args)?;
    let benchmarks = select_benchmarks(&options)?;
    println!("SIMD level: {}", Simd::detect().name());
    if !options.given_flags.is_empty() {
        println!("Arguments: {}", args.join(" "));
    }
    let mut missed_targets = Vec::new();
    for benchmark in benchmarks {
        missed_targets.extend(benchmark(&options)?);
    }
    println!();
    missed_targets.iter().for_each(|message| println!("MISSED: {message}"));
    Ok(if missed_targets.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn print_help() {
    println!("Usage: cargo xtask bench [BENCHMARK ...] [FLAGS]\n\nBenchmarks [default: all]:");
    for (name, _, flags, description) in BENCHMARKS {
        println!("{}", format!("  {name:<12} {description:<40} {}", flags.join(" ")).trim_end());
    }
    println!("\nFlags:\n{FLAGS_HELP}");
}

/// Returns the benchmarks that `options` names, or all. Fails if none of them accepts a given flag.
fn select_benchmarks(options: &Options) -> Result<Vec<Benchmark>> {
    let (names, requested) = (BENCHMARKS.map(|(name, ..)| name), &options.benchmark_names);
    if let Some(unknown) = requested.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("unknown benchmark {unknown:?}: expected one of {}", names.join(", "));
    }
    let is_requested = |name| requested.is_empty() || requested.iter().any(|other| other == name);
    let selected: Vec<_> =
        BENCHMARKS.into_iter().filter(|&(name, ..)| is_requested(name)).collect();
    let is_accepted = |flag: &str| selected.iter().any(|(_, _, flags, _)| flags.contains(&flag));
    if let Some(unused) = options.given_flags.iter().find(|flag| !is_accepted(flag)) {
        bail!("{unused} has no effect on {}", requested.join(", "));
    }
    Ok(selected.into_iter().map(|(_, benchmark, ..)| benchmark).collect())
}
