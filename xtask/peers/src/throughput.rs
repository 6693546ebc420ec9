//! The classic GA's offspring per CPU-second.

use std::time::Duration;

use anyhow::Result;
use evotsp_solver::Registry;
use evotsp_solver::model::Instance;

use crate::classic_ga::measure_throughput;
use crate::instance_file::load_instance;
use crate::statistics::median;
use crate::table::{print_header, print_row};
use crate::{deap, radiate};

const INSTANCES: [&str; 4] = ["berlin52", "kroA100", "pcb442", "pr1002"];
const ROUND_COUNT: usize = 5;
const CPU_LIMIT: Duration = Duration::from_millis(600);

type MeasureFn = fn(&Instance) -> Result<f64>;

const CONFIGURATIONS: [(&str, MeasureFn); 6] = [
    ("radiate 1.3.2, PMX", |instance| Ok(radiate::measure_throughput(instance, CPU_LIMIT))),
    ("evotsp, PMX", |instance| measure_throughput(instance, "pmx", "worst", CPU_LIMIT)),
    ("evotsp, PMX, generational", |instance| {
        measure_throughput(instance, "pmx", "generational", CPU_LIMIT)
    }),
    ("DEAP 1.4.4, OX", |instance| deap::measure_throughput(instance, CPU_LIMIT)),
    ("evotsp, OX", |instance| measure_throughput(instance, "ox", "worst", CPU_LIMIT)),
    ("evotsp, OX, generational", |instance| {
        measure_throughput(instance, "ox", "generational", CPU_LIMIT)
    }),
];

/// The indices of evotsp and of the peer in [`CONFIGURATIONS`], and the minimum throughput ratio.
const TARGETS: [(usize, usize, f64); 2] = [(1, 0, 10.0), (4, 3, 100.0)];

pub fn compare_with_peers() -> Result<Vec<String>> {
    let mut rows = vec![Vec::new(); CONFIGURATIONS.len()];
    for name in INSTANCES {
        let instance = load_instance(name)?;
        // The runs are interleaved, so that varying system load affects all configurations equally.
        let mut samples = vec![Vec::new(); CONFIGURATIONS.len()];
        for _ in 0..ROUND_COUNT {
            for ((_, measure), samples) in CONFIGURATIONS.iter().zip(&mut samples) {
                samples.push(measure(&instance)? / 1000.0);
            }
        }
        rows.iter_mut().zip(samples).for_each(|(row, samples)| row.push(median(samples)));
    }

    print_header("Thousands of offspring per CPU-second, against the peers", &INSTANCES);
    for ((label, _), row) in CONFIGURATIONS.iter().zip(&rows) {
        print_row(label, row, if row[0] < 100.0 { 1 } else { 0 });
    }
    let mut missed_targets = Vec::new();
    for (evotsp_index, peer_index, min_ratio) in TARGETS {
        let label =
            format!("{} / {}", CONFIGURATIONS[evotsp_index].0, CONFIGURATIONS[peer_index].0);
        let ratios: Vec<_> =
            rows[evotsp_index].iter().zip(&rows[peer_index]).map(|(a, b)| a / b).collect();
        print_row(&label, &ratios, 1);
        if ratios.iter().any(|&ratio| ratio < min_ratio) {
            missed_targets.push(format!("{label} is below {min_ratio}"));
        }
    }
    Ok(missed_targets)
}

pub fn measure_crossovers() -> Result<Vec<String>> {
    let instances = INSTANCES.iter().map(|name| load_instance(name)).collect::<Result<Vec<_>>>()?;
    print_header("Thousands of offspring per CPU-second, by crossover", &INSTANCES);
    for crossover in Registry::default().list().iter().filter(|row| row.key == "crossover") {
        let measure = |instance| {
            Ok(measure_throughput(instance, crossover.name, "worst", CPU_LIMIT)? / 1000.0)
        };
        print_row(crossover.name, &instances.iter().map(measure).collect::<Result<Vec<_>>>()?, 0);
    }
    Ok(Vec::new())
}
