//! `verify [DIRECTORY]` checks every TSPLIB instance and optimal tour against the catalogue.
//!
//! The files come from DIRECTORY, which must contain all of them, or else from the Cargo registry,
//! which lacks the asymmetric ones. It fails if a length is wrong or no instance was checked.

use std::error::Error;
use std::process::ExitCode;

use evotsp_datasets::{Entry, Store, catalogue};
use evotsp_model::Tour;

#[derive(Default)]
struct Summary {
    instance_count: usize,
    tour_count: usize,
    skipped_files: Vec<String>,
    errors: Vec<String>,
}

impl Summary {
    fn verify_entry(&mut self, store: &Store, entry: &Entry) -> Result<(), Box<dyn Error>> {
        let tour_file = entry.has_opt_tour.then(|| format!("{}.opt.tour", entry.name));
        if !store.is_present(entry) {
            self.skipped_files.extend([entry.file_name()].into_iter().chain(tour_file));
            return Ok(());
        }
        let instance = store.load(entry)?;
        let actual = (instance.cities(), instance.cost(&Tour::canonical(instance.cities())));
        let expected = (entry.cities, entry.canonical_length);
        if actual != expected {
            let message =
                format!("city count and canonical length are {actual:?}, expected {expected:?}");
            return Err(message.into());
        }
        self.instance_count += 1;
        if entry.has_opt_tour {
            let length = instance.cost(&store.load_tour(entry)?);
            if length != entry.optimum {
                return Err(format!("tour length is {length}, expected {}", entry.optimum).into());
            }
            self.tour_count += 1;
        }
        Ok(())
    }
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mirror = std::env::args_os().nth(1);
    let store_directory = tempfile::tempdir()?;
    let store = match &mirror {
        Some(mirror) => Store::new(store_directory.path()).with_mirror(mirror),
        None => Store::new(store_directory.path()).with_registry(),
    };
    let entries: Vec<_> = catalogue().iter().collect();
    let fetch_result = store.fetch(&entries);

    let mut summary = Summary::default();
    for entry in &entries {
        if let Err(error) = summary.verify_entry(&store, entry) {
            summary.errors.push(format!("{}: {error}", entry.name));
        }
    }
    let Summary { instance_count, tour_count, skipped_files, errors } = summary;
    let total_tour_count = entries.iter().filter(|entry| entry.has_opt_tour).count();
    println!(
        "verified {instance_count} of {} instances and {tour_count} of {total_tour_count} tours",
        entries.len()
    );
    if !skipped_files.is_empty() {
        println!("skipped: {}", skipped_files.join(" "));
    }
    for error in &errors {
        eprintln!("error: {error}");
    }
    if let Err(error) = fetch_result
        && (mirror.is_some() || instance_count == 0)
    {
        eprintln!("{error}");
        return Ok(ExitCode::FAILURE);
    }
    Ok(if errors.is_empty() && instance_count > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
