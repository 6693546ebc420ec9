//! How far the process overshoots `--time-limit`.

use std::ffi::OsStr;

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::options::Options;
use crate::resource_usage::measure_evotsp;
use crate::solvers::run_evotsp;
use crate::statistics::median;
use crate::table::{print_cells, print_header, print_row};

const SOLVERS: [&str; 4] = ["auto", "eax", "local-search", "ga"];
const INSTANCES: [&str; 4] =
    ["drill1000-1", "clustered10000-1", "uniform100000-1", "uniform1000000-1"];

/// Returns the seconds within which a process must exit: the larger of `time_limit` and
/// `read_seconds`, plus a tolerance of 10 % of the limit and at least 0.1 s.
pub fn compute_deadline(time_limit: f64, read_seconds: f64) -> f64 {
    time_limit.max(read_seconds) + (0.1 * time_limit).max(0.1)
}

/// Returns the wall-clock seconds of `evotsp length`, which are dominated by reading `file`.
pub fn measure_read_time(file: &InstanceFile) -> Result<f64> {
    let args = [OsStr::new("length"), file.path.as_os_str()];
    let times = (0..3).map(|_| Ok(measure_evotsp(&args)?.1.wall_seconds));
    times.collect::<Result<_>>().map(median)
}

pub fn measure_overshoot(options: &Options) -> Result<Vec<String>> {
    let [names, solvers] = options.filter_names([&INSTANCES, &SOLVERS])?;
    print_header(
        "Maximum wall-clock seconds of the whole process under --time-limit",
        &[&["limit", "reading", "deadline"], &solvers[..]].concat(),
    );
    let mut missed_targets = Vec::new();
    // For each solver, the maximum seconds past the limit or read time, and past the deadline.
    let mut overshoots = vec![[f64::NEG_INFINITY; 2]; solvers.len()];
    for name in names {
        let file = InstanceFile::from_name(name)?;
        let read_seconds = measure_read_time(&file)?;
        for time_limit in options.time_limits_or(&[0.1, 1.0, 3.0]) {
            let deadline = compute_deadline(time_limit, read_seconds);
            let mut row = vec![time_limit, read_seconds, deadline];
            for (solver, overshoot) in solvers.iter().zip(&mut overshoots) {
                let flags = format!("--threads 1 --solver {solver} --time-limit {time_limit}");
                let mut elapsed = 0.0_f64;
                for seed in 1..=options.seed_count.unwrap_or(1) {
                    elapsed = elapsed.max(run_evotsp(&file, seed, &flags)?.usage.wall_seconds);
                }
                row.push(elapsed);
                overshoot[0] = overshoot[0].max(elapsed - time_limit.max(read_seconds));
                overshoot[1] = overshoot[1].max(elapsed - deadline);
                if elapsed > deadline {
                    missed_targets.push(format!(
                        "{solver} takes {elapsed:.3} s on {name} with a limit of {time_limit} s"
                    ));
                }
            }
            print_row(name, &row, 3);
        }
    }
    for (index, label) in ["maximum past limit", "maximum past deadline"].into_iter().enumerate() {
        let cells = overshoots.iter().map(|overshoot| format!("{:+.3}", overshoot[index]));
        print_cells(label, vec![String::new(); 3].into_iter().chain(cells));
    }
    Ok(missed_targets)
}
