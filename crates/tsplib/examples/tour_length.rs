//! `tour_length INSTANCE [TOUR]` prints the length of a tour, or of 1, 2, .., n.

use std::path::PathBuf;
use std::process::ExitCode;

use evotsp_model::Tour;
use evotsp_tsplib::{read_instance, read_tour};

fn compute_length() -> Result<f64, Box<dyn std::error::Error>> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let instance = read_instance(paths.next().ok_or("usage: tour_length INSTANCE [TOUR]")?)?;
    let tour = match paths.next() {
        Some(path) => read_tour(path, &instance)?,
        None => Tour::canonical(instance.cities()),
    };
    Ok(instance.length(&tour))
}

fn main() -> ExitCode {
    tracing_subscriber::fmt().without_time().with_writer(std::io::stderr).init();
    match compute_length() {
        Ok(length) => println!("{length}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
