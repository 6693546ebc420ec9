//! The time that `solve` takes on a file of many small instances.

use std::ffi::OsStr;
use std::fmt::Write;
use std::fs;

use anyhow::{Context, Result, ensure};
use evotsp_solver::model::{Instance, Rng, Tour};

use crate::resource_usage::measure_evotsp;
use crate::table::{print_cells, print_header};

const INSTANCE_COUNT: usize = 10_000;
const POINT_COUNT: usize = 100;
const MAX_SECONDS: f64 = 90.0;

pub fn measure_batch() -> Result<Vec<String>> {
    let mut rng = Rng::new(1);
    let instances: Vec<Vec<[f64; 2]>> = (0..INSTANCE_COUNT)
        .map(|_| (0..POINT_COUNT).map(|_| [rng.unit(), rng.unit()]).collect())
        .collect();
    let mut text = String::new();
    for points in &instances {
        points.iter().try_for_each(|[x, y]| write!(text, "{x} {y} "))?;
        text += "output\n";
    }
    let directory = tempfile::tempdir()?;
    let [input, output] = ["batch.txt", "tours.txt"].map(|name| directory.path().join(name));
    fs::write(&input, text)?;

    let flags = ["solve", "--threads", "2", "--output"].map(OsStr::new);
    let (_, usage) = measure_evotsp(&[&flags[..], &[output.as_ref(), input.as_ref()]].concat())?;

    let tours = fs::read_to_string(&output)?;
    let tour_count = tours.lines().count();
    ensure!(tour_count == INSTANCE_COUNT, "found {tour_count} tours, expected {INSTANCE_COUNT}");
    let mut total_length = 0.0;
    for (points, line) in instances.iter().zip(tours.lines()) {
        total_length += Instance::from_plane("points", points)?.length(&parse_tour(line)?);
    }
    print_header(
        &format!("{INSTANCE_COUNT} instances of {POINT_COUNT} uniform points, on two threads"),
        &["seconds", "CPU-seconds", "peak MB", "mean length"],
    );
    let metrics = [usage.wall_seconds, usage.cpu_seconds, usage.peak_megabytes];
    let cells = metrics.map(|metric| format!("{metric:.1}"));
    let mean_length = total_length / INSTANCE_COUNT as f64;
    print_cells("solve", cells.into_iter().chain([format!("{mean_length:.4}")]));
    let message =
        format!("the batch takes {:.0} s, expected less than {MAX_SECONDS} s", usage.wall_seconds);
    Ok(Vec::from_iter((usage.wall_seconds >= MAX_SECONDS).then_some(message)))
}

/// Parses the tour after `output` in `line`. It is 1-based, and repeats its first city at the end.
fn parse_tour(line: &str) -> Result<Tour> {
    let (_, ids) = line.split_once("output").context("an output line has no tour")?;
    let cities = ids.split_whitespace().skip(1).map(|id| Ok(id.parse::<u32>()? - 1));
    Ok(Tour::new(cities.collect::<Result<_>>()?)?)
}
