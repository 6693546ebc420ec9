//! The text summary of one answer.

use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

use evotsp::{Answer, Route, Setting};

use crate::error::Result;
use crate::format::format_table;
use crate::terminal::print;

/// The number of cities that are printed if the tour is also in a file.
const PREVIEW_CITY_COUNT: usize = 20;

/// The maximum width of the route table, including the user's columns.
const MAX_TABLE_WIDTH: usize = 100;

pub(super) struct Summary<'a> {
    pub answer: &'a Answer,
    /// The route, if the input is a table. It is printed with one row per stop.
    pub route: Option<&'a Route<'a>>,
    pub lower_bound: Option<f64>,
    /// The files that hold the tour. If there are none, the entire tour is printed.
    pub saved_paths: &'a [&'a Path],
    /// The start time of the process.
    pub started: Instant,
}

impl Summary<'_> {
    /// Prints the summary. The length comes last, so that it stays visible after a long tour.
    pub fn print(&self) -> Result {
        if let Some(route) = self.route {
            // The extra row is the return to the start.
            let row_count = self.max_printed_cities().saturating_add(1);
            print(&(route.format_table(row_count, MAX_TABLE_WIDTH) + "\n"))?;
        }
        print(&self.format_fields())
    }

    fn format_fields(&self) -> String {
        let instance = self.answer.instance();
        let mut rows = vec![
            ["instance".into(), instance.name().to_owned()],
            ["cities".into(), instance.cities().to_string()],
            ["settings".into(), format_search_settings(self.answer)],
        ];
        rows.extend(self.format_tour().map(|tour| ["tour".into(), tour]));
        rows.push(["stopped".into(), self.format_stop_reason()]);
        rows.extend(self.lower_bound.map(|bound| ["bound".into(), self.format_bound(bound)]));
        rows.push(["length".into(), self.format_length_and_gap()]);
        format_table(&rows)
    }

    fn max_printed_cities(&self) -> usize {
        if self.saved_paths.is_empty() { usize::MAX } else { PREVIEW_CITY_COUNT }
    }

    /// Formats the city ids, unless the route table shows them, and the paths of the tour files.
    fn format_tour(&self) -> Option<String> {
        let files: Vec<_> = self.saved_paths.iter().map(|path| path.to_string_lossy()).collect();
        let files = (!files.is_empty()).then(|| format!("written to {}", files.join(", ")));
        if self.route.is_some() {
            return files;
        }
        let mut text = String::new();
        for id in self.answer.ids().take(self.max_printed_cities()) {
            let _ = write!(text, "{id} ");
        }
        if self.max_printed_cities() < self.answer.tour.len() {
            text += "... ";
        }
        if let Some(files) = files {
            text += &format!("({files})");
        }
        Some(text)
    }

    /// Formats the stop reason and the times. The wall-clock time includes the output written so far.
    fn format_stop_reason(&self) -> String {
        let Answer { stop_reason, evaluations, cpu_seconds, .. } = self.answer;
        let seconds = self.started.elapsed().as_secs_f64();
        let time = format!("{seconds:.2} s ({cpu_seconds:.2} s of CPU time)");
        format!("{stop_reason}, after {evaluations} evaluations and {time}")
    }

    fn format_bound(&self, bound: f64) -> String {
        let text = self.format_length(bound);
        if self.answer.length <= bound {
            format!("{text}, so the tour is optimal")
        } else if bound > 0.0 {
            let gap = self.answer.percent_above(bound);
            format!("{text}, so the tour is at most {gap:.2} % above the optimum")
        } else {
            text
        }
    }

    fn format_length_and_gap(&self) -> String {
        let (answer, text) = (self.answer, self.format_length(self.answer.length));
        match answer.optimum.zip(answer.gap_percent()) {
            _ if answer.is_optimal() => format!("{text} (optimal)"),
            Some((optimum, gap)) => format!("{text} ({gap:.2} % above the optimum, {optimum})"),
            None => text,
        }
    }

    fn format_length(&self, length: f64) -> String {
        self.route.map_or(length.to_string(), |route| route.format_length(length))
    }
}

/// Formats the settings, seed and stop rules of `answer`, as in `solver=auto seed=1`.
pub(super) fn format_search_settings(answer: &Answer) -> String {
    let mut pairs: Vec<_> = answer.settings.iter().map(Setting::to_string).collect();
    if answer.uses_seed {
        pairs.push(format!("seed={}", answer.seed));
    }
    pairs.extend(answer.budget.iter().map(Setting::to_string));
    pairs.join(" ")
}

#[cfg(test)]
mod tests {
    use evotsp::{Problem, Request, StopReason};

    use super::*;
    use crate::commands::solve::json;

    #[test]
    fn summary_and_json_show_the_gap_to_a_known_optimum() {
        let rectangle = Problem::from_points(&[[0.0, 0.0], [3.0, 0.0], [0.0, 4.0], [3.0, 4.0]]);
        let mut answer = evotsp::solve(&rectangle.unwrap(), &Request::new()).unwrap();
        (answer.optimum, answer.stop_reason) = (Some(14), StopReason::Completed);
        let mut format_outputs = |length| {
            answer.length = length;
            let (answer, started) = (&answer, Instant::now());
            let summary =
                Summary { answer, route: None, lower_bound: None, saved_paths: &[], started };
            json::format_answer(answer, None, started) + &summary.format_fields()
        };
        let (best, crossed) = (format_outputs(14.0), format_outputs(16.0));
        assert!(best.contains(r#""length":14,"optimum":14,"gap_percent":0,"#), "{best}");
        assert!(best.ends_with("14 (optimal)\n"), "{best}");
        assert!(crossed.contains(r#""gap_percent":14.2857142857"#), "{crossed}");
        assert!(crossed.ends_with("16 (14.29 % above the optimum, 14)\n"), "{crossed}");
    }
}
