//! `evotsp generate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, value_parser};
use evotsp::OutputFile;
use evotsp::datasets::generate::{clustered, drill, uniform};
use evotsp::tsplib::write_instance;

use crate::error::Result;
use crate::terminal::print_bytes;

/// The largest size whose file, of about 250 MB, is within the reader's size limit.
const MAX_CITIES: i64 = 10_000_000;

const AFTER_HELP: &str = "\
Examples:
  evotsp generate uniform 1000 --seed 7 --output random.tsp
  evotsp generate clustered 200 | evotsp solve -";

#[derive(Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub(crate) struct Generate {
    /// The distribution of the cities
    kind: Distribution,
    /// The number of cities
    #[arg(value_parser = value_parser!(u32).range(1..=MAX_CITIES))]
    cities: u32,
    /// The random seed; it gives the same instance on every platform
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Write to this file, unless it exists with other content [default: standard output]
    #[arg(short, long, value_name = "FILE.tsp")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Distribution {
    Uniform,
    Clustered,
    Drill,
}

impl Generate {
    pub fn execute(&self) -> Result {
        let Self { cities, seed, .. } = *self;
        let check = |path| OutputFile::check("output", path, &["tsp"], None);
        let output = self.output.as_deref().map(check).transpose()?;
        let (kind, instance) = match self.kind {
            Distribution::Uniform => ("uniform", uniform(cities as usize, seed)),
            Distribution::Clustered => ("clustered", clustered(cities as usize, seed)),
            Distribution::Drill => ("drill", drill(cities as usize, seed)),
        };
        let comment = format!("evotsp generate {kind} {cities} --seed {seed}");
        let mut content = Vec::new();
        write_instance(&instance, &comment, &mut content).expect("writing to memory cannot fail");
        let Some(file) = output else { return print_bytes(&content) };
        file.check_existing("this instance", &|existing| existing == content)?;
        Ok(file.write(|out| out.write_all(&content))?)
    }
}
