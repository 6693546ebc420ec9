//! `evotsp report`.

use std::path::PathBuf;

use clap::Args;
use evotsp::reports::{Options, report};

use super::run::print_report;
use crate::error::Result;

const AFTER_HELP: &str = "\
It needs no plan or instance file, and works on runs that were interrupted or are still running.

Examples:
  evotsp report results/quick
  evotsp report shard-0 shard-1 shard-2 --out merged
  evotsp report results/quick --with lkh.csv
  evotsp report results/quick --target 1% --question these-instances";

#[derive(Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub(crate) struct Report {
    /// Results directories of one plan, such as its shards, or a parent of them
    #[arg(value_name = "DIR", required = true)]
    directories: Vec<PathBuf>,
    /// The directory for the tables and charts [default: the first DIR]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Import another tool's results, with the columns instance and length, and optionally solver, seed
    /// and cpu_seconds; may be repeated
    #[arg(long, value_name = "FILE.csv")]
    with: Vec<PathBuf>,
    /// The decimal mark of those files, if it is ambiguous: point or comma
    #[arg(long, value_name = "MARK", requires = "with")]
    decimal: Option<String>,
    /// Measure the time to reach this target: a length, `optimum`, or a gap such as 1%
    #[arg(long, value_name = "TARGET")]
    target: Option<String>,
    /// The question that the headline answers: these-instances or similar-instances; overrides the plan
    #[arg(long, value_name = "QUESTION")]
    question: Option<String>,
    /// The significance level, such as 0.01; overrides the plan
    #[arg(long, value_name = "LEVEL")]
    level: Option<String>,
    /// Also write iohanalyzer.csv: the traces in the CSV format that IOHanalyzer reads
    #[arg(long)]
    iohanalyzer: bool,
}

impl Report {
    pub fn execute(&self) -> Result {
        let mut options = Options::new();
        let keys = [
            ("decimal", &self.decimal),
            ("target", &self.target),
            ("question", &self.question),
            ("level", &self.level),
        ];
        for (key, value) in keys {
            if let Some(value) = value {
                options = options.set(key, value)?;
            }
        }
        for table in &self.with {
            options = options.with(table);
        }
        if self.iohanalyzer {
            options = options.iohanalyzer();
        }
        if let Some(directory) = &self.out {
            options = options.out(directory);
        }
        let report = report(&self.directories, &options)?;
        print_report(&report.study, &report.directory)
    }
}
