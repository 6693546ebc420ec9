//! `evotsp solve` on a file of several instances.

use std::ops::ControlFlow;

use evotsp::{Answer, Batch, BatchFiles, BatchInstance, BatchResults, Checkpoint, Request};

use super::batch_summary::BatchSummary;
use super::json;
use crate::context::Context;
use crate::error::{CliError, Result};
use crate::progress::{self, Bar};
use crate::terminal::{print, print_stderr};

/// Solves `batch` with a progress bar, resuming from its checkpoint. The finished tours are written and
/// summarized even after an error or a signal.
pub(super) fn solve(
    batch: &Batch,
    request: &Request,
    files: &BatchFiles,
    as_json: bool,
    context: &Context,
) -> Result {
    files.check_formats(batch)?;
    let total_count = batch.instances().len();
    // Signals are not deferred yet, so Ctrl-C ends a wait for the checkpoint's lock.
    let checkpoint = files.open_checkpoint(batch, request)?;
    if let Some(checkpoint) = checkpoint.as_ref().filter(|file| file.stored_count() > 0) {
        let (stored_count, path) = (checkpoint.stored_count(), checkpoint.path().display());
        print_stderr(&format!(
            "Resuming: {stored_count} of {total_count} instances are stored in {path}"
        ));
    }

    let (mut summary, mut results) = (BatchSummary::default(), BatchResults::default());
    let mut print_result = Ok(());
    let bar = Bar::new();
    let mut on_answer = |instance: &BatchInstance, answer: Answer| {
        // The input's tours are closed, so they are not comparable with paths.
        let file_tour = instance.tour().filter(|_| !answer.is_open());
        let file_length = file_tour.map(|tour| answer.instance().length(tour));
        summary.add(&answer, file_length);
        if as_json || files.needs_json() {
            let line = json::format_batch_answer(&answer, instance.number(), file_length);
            if as_json && print_result.is_ok() {
                print_result = progress::suspend(|| print(&line));
            }
            if files.needs_json() {
                results.json_lines.extend([&line, "\n"]);
            }
        }
        results.is_open = answer.is_open();
        results.tours.push(answer.tour);
        let (count, mean_length) = (summary.instance_count, summary.mean_length());
        bar.set_fraction(count as f64 / total_count as f64);
        bar.set_message(&format!("{count} of {total_count}, mean length {mean_length:.6}"));
        let has_destination = print_result.is_ok() || !files.is_empty();
        if has_destination { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let interrupt = context.signals.defer();
    let solve_result =
        evotsp::solve_batch(batch, request, checkpoint.as_ref(), interrupt, &mut on_answer);
    drop(bar);

    let (saved_paths, write_result) = files.write(batch, &results);
    if as_json {
        summary
            .format_comparison()
            .inspect(|comparison| print_stderr(&format!("The file's tours: {comparison}.")));
    } else if summary.instance_count > 0 {
        print_result = print(&summary.format(&saved_paths, context.started));
    }
    let is_saved = write_result.is_ok() && print_result.is_ok();
    let result = solve_result.and(write_result).map_err(CliError::from).and(print_result);
    let hint = checkpoint.as_ref().filter(|_| summary.instance_count > 0).map(format_resume_hint);
    let hint = hint.unwrap_or_default();
    match result {
        Ok(()) if context.signals.is_received() => {
            Err(CliError::Interrupted(describe_progress(batch, &summary) + &hint))
        }
        Err(CliError::Runtime(message)) => Err(CliError::Runtime(message + &hint)),
        // After success or invalid input, the same command has nothing to add.
        result => {
            if let Some(checkpoint) = checkpoint.filter(|_| is_saved) {
                checkpoint.remove();
            }
            result
        }
    }
}

fn format_resume_hint(checkpoint: &Checkpoint) -> String {
    format!("\nRun the same command again to resume from {}", checkpoint.path().display())
}

/// Describes which instances the outputs of an interrupted batch contain.
fn describe_progress(batch: &Batch, summary: &BatchSummary) -> String {
    let instances = batch.instances();
    let mut text =
        format!("these are the first {} of {} instances.", summary.instance_count, instances.len());
    if !summary.interrupted_names.is_empty() {
        text +=
            &format!(" The search was stopped early on {}.", summary.interrupted_names.join(", "));
    }
    if let Some((next, last)) = instances.get(summary.instance_count).zip(instances.last()) {
        text += &format!(" --pick {}-{} selects the rest.", next.number(), last.number());
    }
    text
}
