//! The speedup of one search with a second thread.

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::interleave::run_interleaved;
use crate::options::Options;
use crate::solvers::{format_cpu_limit_flags, run_evotsp};
use crate::statistics::median;
use crate::table::{print_cells, print_header};
use crate::time_limits::measure_read_time;

/// The instance and the minimum speedup. The second measures the initial phase of a large search.
const TARGETS: [(&str, f64); 2] = [("pcb3038", 1.7), ("uniform100000-1", 1.8)];

/// The default budget is the number of evaluations that one thread makes in this time.
const CALIBRATION_CPU_SECONDS: f64 = 10.0;

pub fn measure_speedup(options: &Options) -> Result<Vec<String>> {
    let seed_count = options.seed_count.unwrap_or(3);
    print_header(
        &format!("Wall-clock seconds, excluding the read time; median of {seed_count}"),
        &["evaluations", "1 thread", "2 threads", "speedup", "equal tours"],
    );
    let mut missed_targets = Vec::new();
    for (name, min_speedup) in TARGETS {
        let file = InstanceFile::from_name(name)?;
        let evaluation_count = match options.evaluation_count {
            Some(count) => count,
            None => {
                let flags = format_cpu_limit_flags(CALIBRATION_CPU_SECONDS);
                run_evotsp(&file, 1, &flags)?.evaluation_count
            }
        };
        let runs = run_interleaved([1, 2], seed_count, 1, |thread_count, seed| {
            let flags = format!("--threads {thread_count} --evaluations {evaluation_count}");
            run_evotsp(&file, seed, &flags)
        })?;
        let pairs = runs[0].iter().zip(&runs[1]);
        let equal_count = pairs.filter(|(serial, parallel)| serial.tour == parallel.tour).count();
        let read_seconds = measure_read_time(&file)?;
        let [serial_time, parallel_time] = runs.map(|runs| {
            median(runs.iter().map(|run| run.usage.wall_seconds - read_seconds).collect())
        });
        let speedup = serial_time / parallel_time;
        let mut cells = vec![evaluation_count.to_string()];
        cells.extend([serial_time, parallel_time, speedup].map(|value| format!("{value:.2}")));
        cells.push(format!("{equal_count} of {seed_count}"));
        print_cells(name, cells);

        if speedup < min_speedup {
            missed_targets.push(format!(
                "the speedup with two threads on {name} is {speedup:.2}, \
                 expected at least {min_speedup}"
            ));
        }
        if (equal_count as u64) < seed_count {
            missed_targets.push(format!("the tour of {name} depends on the thread count"));
        }
    }
    Ok(missed_targets)
}
