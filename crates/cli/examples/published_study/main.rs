//! Writes the report of the thesis's study from its published runs, without executing any run.
//!
//!     cargo run --release --example published_study -- results/published

mod runs;

use std::error::Error;

use evotsp::reports;

fn main() -> Result<(), Box<dyn Error>> {
    let directory = std::env::args_os().nth(1).ok_or("usage: published_study DIRECTORY")?;
    let study = runs::load_study()?;
    reports::write(&study, directory)?;
    print!("{}", reports::terminal_summary(&study));
    Ok(())
}
