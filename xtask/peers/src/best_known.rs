//! The solver `auto` against best known lengths, including those of the collection in `--folder`.
//! These benchmarks have no targets.

use std::ops::RangeBounds;

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::interleave::run_interleaved;
use crate::options::Options;
use crate::solvers::{Solution, format_cpu_limit_flags, run_evotsp};
use crate::statistics::{gap_percent, mean};
use crate::table::{print_cells, print_header, print_row};
use crate::time_to_optimum::{TSPLIB_SAMPLE, TimeSummary};

/// Measures the CPU time to the best known length, on instances below 4,000 cities and
/// [`TSPLIB_SAMPLE`].
pub fn measure_time_to_best(options: &Options) -> Result<Vec<String>> {
    let files = select_instances(options, &TSPLIB_SAMPLE, ..4000)?;
    let seed_count = options.seed_count.unwrap_or(5);
    let cpu_limit = options.time_limit.unwrap_or(30.0);
    print_header(
        &format!("CPU-seconds to the best known length; a failed run counts as {cpu_limit} s"),
        &[&format!("successes of {seed_count}"), "median", "maximum"],
    );
    for file in &files {
        let best_length = file.best_known_length()?;
        let flags = format!("{} --target {best_length}", format_cpu_limit_flags(cpu_limit));
        let [times] = run_interleaved([&flags], seed_count, options.job_count, |flags, seed| {
            let Solution { length, usage, .. } = run_evotsp(file, seed, flags)?;
            Ok((length <= best_length).then_some(usage.cpu_seconds))
        })?;
        print_cells(file.name(), TimeSummary::new(&times, cpu_limit).format_cells());
    }
    Ok(Vec::new())
}

/// Measures the gap at the CPU limit, on instances of 20,000 cities or more.
pub fn measure_large_gaps(options: &Options) -> Result<Vec<String>> {
    let files = select_instances(options, &["pla85900"], 20_000..)?;
    let seed_count = options.seed_count.unwrap_or(1);
    let cpu_limit = options.time_limit.unwrap_or(60.0);
    print_header(&format!("Large instances after {cpu_limit} CPU-seconds"), &["mean gap, %"]);
    let flags = format_cpu_limit_flags(cpu_limit);
    for file in &files {
        let best_length = file.best_known_length()? as f64;
        let [gaps] = run_interleaved([&flags], seed_count, options.job_count, |flags, seed| {
            Ok(gap_percent(run_evotsp(file, seed, flags)?.length as f64, best_length))
        })?;
        print_row(file.name(), &[mean(gaps)], 3);
    }
    Ok(Vec::new())
}

/// Returns the instances `default_names`, and those in `--folder` whose size is in `city_counts`,
/// filtered by `--only`.
fn select_instances(
    options: &Options,
    default_names: &[&str],
    city_counts: impl RangeBounds<usize>,
) -> Result<Vec<InstanceFile>> {
    let files = default_names.iter().map(|name| InstanceFile::from_name(name));
    let mut files = files.collect::<Result<Vec<_>>>()?;
    if let Some(directory) = &options.collection_directory {
        let mut collection = InstanceFile::read_collection(directory)?;
        collection.retain(|file| city_counts.contains(&file.instance.cities()));
        files.extend(collection);
    }
    let names: Vec<_> = files.iter().map(|file| file.name().to_owned()).collect();
    let [selected] = options.filter_names([&Vec::from_iter(names.iter().map(String::as_str))])?;
    files.retain(|file| selected.contains(&file.name()));
    Ok(files)
}
