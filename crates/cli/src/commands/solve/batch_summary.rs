//! The text summary of a batch.

use std::path::Path;
use std::time::Instant;

use evotsp::{Answer, StopReason};

use super::summary::format_search_settings;
use crate::format::{format_count, format_table};

/// The relative difference below which two lengths are equal. It covers the rounding error of summing
/// in another order.
const LENGTH_TOLERANCE: f64 = 1e-9;

/// The number of tours that are printed if there is no output file.
const PREVIEW_TOUR_COUNT: usize = 20;

/// Totals over the answers so far.
#[derive(Default)]
pub(super) struct BatchSummary {
    pub instance_count: usize,
    /// The names of the instances whose search was interrupted.
    pub interrupted_names: Vec<String>,
    total_length: f64,
    cpu_seconds: f64,
    settings: String,
    /// The name, length and tour of the first [`PREVIEW_TOUR_COUNT`] instances.
    preview_rows: Vec<[String; 3]>,
    /// The counts of tours that are shorter than, equal to and longer than the input file's.
    comparison_counts: [usize; 3],
    /// The total length of the input file's tours, and of the new tours of the same instances.
    compared_lengths: [f64; 2],
}

impl BatchSummary {
    pub fn add(&mut self, answer: &Answer, file_length: Option<f64>) {
        let get_name = || answer.instance().name().to_owned();
        if self.instance_count == 0 {
            self.settings = format_search_settings(answer);
        }
        self.instance_count += 1;
        self.total_length += answer.length;
        self.cpu_seconds += answer.cpu_seconds;
        if answer.stop_reason == StopReason::Interrupted {
            self.interrupted_names.push(get_name());
        }
        if self.preview_rows.len() < PREVIEW_TOUR_COUNT {
            let ids: Vec<_> = answer.ids().map(|id| id.to_string()).collect();
            self.preview_rows.push([get_name(), format!("{:.6}", answer.length), ids.join(" ")]);
        }
        if let Some(file_length) = file_length {
            let (excess, margin) = (answer.length - file_length, LENGTH_TOLERANCE * file_length);
            self.comparison_counts
                [usize::from(excess >= -margin) + usize::from(excess > margin)] += 1;
            self.compared_lengths[0] += file_length;
            self.compared_lengths[1] += answer.length;
        }
    }

    pub fn mean_length(&self) -> f64 {
        self.total_length / self.instance_count as f64
    }

    /// Compares the new tours with the input file's, if it has any.
    pub fn format_comparison(&self) -> Option<String> {
        let ([shorter, equal, longer], [file_length, new_length]) =
            (self.comparison_counts, self.compared_lengths);
        let compared_count = shorter + equal + longer;
        let gap =
            if file_length > 0.0 { 100.0 * (new_length - file_length) / file_length } else { 0.0 };
        (compared_count > 0).then(|| {
            format!(
                "mean length {:.6}; the new tours are shorter in {shorter}, equal in {equal} and longer in \
                 {longer}, and differ by {gap:+.4} % in all",
                file_length / compared_count as f64
            )
        })
    }

    /// Formats the summary. `saved_paths` are the files that hold the tours, and `started` is the start
    /// time of the process.
    pub fn format(&self, saved_paths: &[&Path], started: Instant) -> String {
        let (mut text, mut rows) = (String::new(), Vec::new());
        rows.push(["solved".into(), format_count(self.instance_count, "instance")]);
        rows.push(["settings".into(), self.settings.clone()]);
        if saved_paths.is_empty() {
            let header = ["instance", "length", "tour"].map(String::from);
            text = format_table(&[&[header], &self.preview_rows[..]].concat()) + "\n";
            if self.instance_count > PREVIEW_TOUR_COUNT {
                let hint = "give --output tours.jsonl, tours.npy or tours.txt to keep them all";
                rows.push([
                    "tours".into(),
                    format!("the first {PREVIEW_TOUR_COUNT} are shown; {hint}"),
                ]);
            }
        } else {
            let files: Vec<_> = saved_paths.iter().map(|path| path.to_string_lossy()).collect();
            rows.push(["tours".into(), format!("written to {}", files.join(", "))]);
        }
        let (seconds, cpu_seconds) = (started.elapsed().as_secs_f64(), self.cpu_seconds);
        rows.push(["time".into(), format!("{seconds:.2} s ({cpu_seconds:.2} s of CPU time)")]);
        rows.extend(self.format_comparison().map(|comparison| ["file's tours".into(), comparison]));
        rows.push(["mean length".into(), format!("{:.6}", self.mean_length())]);
        text + &format_table(&rows)
    }
}
