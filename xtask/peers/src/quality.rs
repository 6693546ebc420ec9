//! The classic GA's tour quality, which optimisations for speed must not reduce.

use anyhow::Result;
use evotsp_datasets::{Entry, catalogue};
use evotsp_solver::model::Budget;

use crate::classic_ga::run_ga;
use crate::instance_file::load_instance;
use crate::statistics::gap_percent;
use crate::table::{print_header, print_row};

const CROSSOVERS: [&str; 4] = ["mx", "lox", "ox", "hx"];
const SEED_COUNT: u64 = 3;

/// The size group, the evaluation count, and the maximum mean gap in percent. Only the group's
/// instances that the thesis uses for E_opt are run.
const TARGETS: [(&str, u64, f64); 2] = [("lt100", 2_000_000, 3.0), ("200-500", 5_000_000, 14.0)];

pub fn measure_gaps() -> Result<Vec<String>> {
    print_header(
        &format!("Mean gap to the optimum in percent, over {SEED_COUNT} seeds"),
        &CROSSOVERS,
    );
    let mut missed_targets = Vec::new();
    for (group, evaluation_count, max_gap) in TARGETS {
        let is_included = |entry: &&Entry| entry.group == group && entry.is_in_thesis_e_opt();
        let entries: Vec<_> = catalogue().iter().filter(is_included).collect();
        let run_count = (entries.len() as u64 * SEED_COUNT) as f64;
        let budget = Budget::of_evaluations(evaluation_count);
        let mut gaps = [0.0; CROSSOVERS.len()];
        for entry in &entries {
            let instance = load_instance(entry.name)?;
            for (crossover, gap) in CROSSOVERS.iter().zip(&mut gaps) {
                for seed in 1..=SEED_COUNT {
                    let length = run_ga(&instance, crossover, "worst", &budget, seed)?.length;
                    *gap += gap_percent(length, entry.optimum as f64) / run_count;
                }
            }
        }
        let label =
            format!("{} instances of {group}, {evaluation_count} evaluations", entries.len());
        print_row(&label, &gaps, 2);
        if gaps.iter().any(|&gap| gap > max_gap) {
            missed_targets.push(format!("a mean gap on {group} is above {max_gap} %"));
        }
    }
    Ok(missed_targets)
}
