//! Formats the estimated work of a plan.

use evotsp::plans::{Experiment, Job, Shard, WorkEstimate, Workload};

use crate::format::{format_count, format_duration, format_table};

/// Returns one line with the run counts and the estimated time of the pending runs.
pub(super) fn format_headline(job: &Job, shard: Option<Shard>, work: &Workload) -> String {
    let experiment = job.experiment();
    let profile = experiment.profile().map(|name| format!(" (profile {name})"));
    let shard_suffix = shard.map(|shard| format!(" in shard {shard}"));
    let mut parts = vec![format_count(work.run_count, "run") + &shard_suffix.unwrap_or_default()];
    if work.distinct_count < work.run_count {
        parts.push(format!("{} distinct", work.distinct_count));
    }
    if work.stored_count > 0 {
        parts.push(format!("{} already stored", work.stored_count));
    }
    if let Some((seconds, core_count)) = job.estimate_duration(work) {
        parts.push(format!(
            "about {} on {}",
            format_duration(seconds),
            format_count(core_count, "core")
        ));
    }
    if work.unestimated_count > 0 {
        parts.push(format!("{} of unknown duration", work.unestimated_count));
    }
    format!("{}{}: {}", experiment.name(), profile.unwrap_or_default(), parts.join(", "))
}

/// Returns a table with one row per plan.
pub(super) fn format_plan_table(experiment: &Experiment, estimates: &WorkEstimate) -> String {
    let header = ["plan", "instances", "cells", "seeds", "runs", "to make", "CPU time"];
    let mut rows = vec![header.map(String::from)];
    for (size, (name, work)) in experiment.plans().iter().zip(&estimates.plans) {
        let pending = work.pending_count();
        let time = match work.unestimated_count {
            0 if pending == 0 => "none".into(),
            0 => format_duration(work.cpu_seconds),
            _ => "unknown".into(),
        };
        let cells: [&dyn ToString; _] = [
            name,
            &size.instance_count,
            &size.configuration_count,
            &size.seed_count,
            &work.run_count,
            &pending,
            &time,
        ];
        rows.push(cells.map(ToString::to_string));
    }
    format_table(&rows)
}
