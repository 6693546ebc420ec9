//! Turns the runner's events into a progress bar and logs.

use std::path::Path;
use std::sync::OnceLock;
use std::time::Instant;

use evotsp::plans::{Event, RaceSummary, Watch};

use crate::error::{CliError, Result};
use crate::format::{format_count, format_duration, format_settings};
use crate::progress::Bar;
use crate::signals::Signals;
use crate::terminal::print_stderr;

/// Runs `work` with a progress bar and graceful shutdown on a signal. `directory` is its output
/// directory.
pub(crate) fn run_with_progress<T>(
    directory: &Path,
    signals: &Signals,
    work: impl FnOnce(Watch) -> std::result::Result<T, evotsp::Error>,
) -> Result<T> {
    let reporter = ProgressReporter { bar: Bar::new(), directory, start: OnceLock::new() };
    let observer = |event: &Event| reporter.on_event(event);
    let watch = Watch::new().interrupted_by(signals.defer()).observed_by(&observer);
    work(watch).map_err(|error| match error.into() {
        CliError::Runtime(message) => CliError::Runtime(format!(
            "{message}\nFinished runs are kept. After fixing the error, run the same command again to resume."
        )),
        error => error,
    })
}

struct ProgressReporter<'a> {
    bar: Bar,
    directory: &'a Path,
    /// The start time and the number of pending runs. A race does not set it.
    start: OnceLock<(Instant, usize)>,
}

impl ProgressReporter<'_> {
    fn on_event(&self, event: &Event) {
        match *event {
            Event::Waiting => {
                let directory = self.directory.display();
                print_stderr(&format!("Waiting for another process to finish in {directory}"));
            }
            Event::Started { pending_count: pending, .. } => {
                self.start.get_or_init(|| (Instant::now(), pending));
                self.bar.set_message(&format!("0/{pending} runs"));
            }
            Event::Preparing { instance } => {
                tracing::info!("building heuristic tours of {instance}");
                self.bar.set_message(&format!("building heuristic tours of {instance}"));
            }
            Event::FindingReference { instance } => {
                tracing::info!("finding a reference length for {instance}");
                self.bar.set_message(&format!("finding a reference length for {instance}"));
            }
            Event::Finished {
                finished_count: finished,
                progress: fraction,
                instance,
                seed,
                error,
            } => {
                tracing::info!(
                    "run {finished}, {instance} with seed {seed}: {}",
                    error.unwrap_or("done")
                );
                let Some((started, pending)) = self.start.get() else { return };
                let remaining =
                    format_duration(started.elapsed().as_secs_f64() * (1.0 - fraction) / fraction);
                self.bar.set_fraction(fraction);
                self.bar.set_message(&format!("{finished}/{pending} runs, about {remaining} left"));
            }
            Event::Racing { race_number: race, alive_count: alive, progress: fraction } => {
                self.bar.set_fraction(fraction);
                self.bar.set_message(&format!(
                    "race {race}, {} left",
                    format_count(alive, "candidate")
                ));
            }
            Event::Ablating { step, progress: fraction } => {
                self.bar.set_fraction(fraction);
                self.bar.set_message(&format!("ablation, step {step}"));
            }
            Event::RaceFinished(RaceSummary {
                number,
                candidate_count,
                survivor_count,
                block_count,
                run_count,
                best_settings,
                ..
            }) => {
                print_stderr(&format!(
                    "Race {number}: {survivor_count} of {candidate_count} left after {}, \
                     {run_count} runs in all. Best so far: {}",
                    format_count(*block_count, "round"),
                    format_settings(best_settings)
                ));
            }
            _ => {}
        }
    }
}
