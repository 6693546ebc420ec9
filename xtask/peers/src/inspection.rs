//! The overhead of `--inspect`.

use std::ffi::OsStr;

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::offspring_time::measure_offspring_time;
use crate::options::Options;
use crate::table::{print_cells, print_header};

const INSTANCES: [&str; 3] = ["berlin52", "rd400", "pr1002"];
/// Three fast crossovers and a slow one. The relative overhead is highest for the fast ones.
const CROSSOVERS: [&str; 4] = ["mx", "ox", "cx", "hx"];
/// The sampling interval grows during a run, so the relative overhead is highest in short runs.
const DEFAULT_OFFSPRING_COUNT: u64 = 100_000;
const DEFAULT_SEED_COUNT: u64 = 15;

const MAX_SLOWDOWN: f64 = 1.3;

pub fn measure_overhead(options: &Options) -> Result<Vec<String>> {
    let seed_count = options.seed_count.unwrap_or(DEFAULT_SEED_COUNT);
    let offspring_count = options.evaluation_count.unwrap_or(DEFAULT_OFFSPRING_COUNT);
    let directory = tempfile::tempdir()?;
    let samples_path = directory.path().join("samples.csv");
    print_header(
        &format!("Nanoseconds per offspring in runs of {offspring_count}, median of {seed_count}"),
        &["off", "on", "on / off"],
    );

    let mut missed_targets = Vec::new();
    for name in INSTANCES {
        let file = InstanceFile::from_name(name)?;
        for crossover in CROSSOVERS {
            let flags: [&OsStr; 4] = [
                OsStr::new("--crossover"),
                OsStr::new(crossover),
                OsStr::new("--inspect"),
                samples_path.as_os_str(),
            ];
            let flag_sets = [&flags[..2], &flags[..]];
            let [off, on] = measure_offspring_time(flag_sets, &file, offspring_count, seed_count)?;
            let slowdown = on / off;
            let cells = [format!("{off:.0}"), format!("{on:.0}"), format!("{slowdown:.2}")];
            print_cells(&format!("{name}, {crossover}"), cells);
            if slowdown >= MAX_SLOWDOWN {
                missed_targets.push(format!(
                    "--inspect slows {crossover} on {name} by a factor of {slowdown:.2}, \
                     expected less than {MAX_SLOWDOWN}"
                ));
            }
        }
    }
    Ok(missed_targets)
}
