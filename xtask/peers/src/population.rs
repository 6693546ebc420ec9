//! The classic GA's time per offspring by population size.

use std::ffi::OsStr;

use anyhow::Result;

use crate::instance_file::InstanceFile;
use crate::offspring_time::measure_offspring_time;
use crate::options::Options;
use crate::table::{print_header, print_row};

const POPULATION_SIZES: [&str; 3] = ["1000", "10000", "100000"];

/// From the smallest population to the largest. Logarithmic growth would be 5/3; the remainder allows
/// for cache misses.
const MAX_GROWTH: f64 = 10.0;

pub fn measure_scaling(options: &Options) -> Result<Vec<String>> {
    let file = InstanceFile::from_name("berlin52")?;
    let seed_count = options.seed_count.unwrap_or(3);
    let offspring_count = options.evaluation_count.unwrap_or(1_000_000);
    print_header("Nanoseconds per offspring of ox on berlin52, by population", &POPULATION_SIZES);
    let mut missed_targets = Vec::new();
    for replacement in ["worst", "parent"] {
        let mut times = Vec::new();
        for size in POPULATION_SIZES {
            let flags = ["--replacement", replacement, "--population", size].map(OsStr::new);
            let [time] = measure_offspring_time([&flags[..]], &file, offspring_count, seed_count)?;
            times.push(time);
        }
        print_row(replacement, &times, 0);
        let growth = times[2] / times[0];
        if growth > MAX_GROWTH {
            missed_targets.push(format!(
                "with {replacement}, the time per offspring grows by a factor of {growth:.1}, \
                 expected at most {MAX_GROWTH}"
            ));
        }
    }
    Ok(missed_targets)
}
