//! Writes `candidates.csv`, `races.csv` and `ablation.csv`.

use std::collections::HashSet;

use super::ablation::Ablation;
use super::csv_format::format_csv;
use super::race_runner::History;
use super::tuning::{ABLATION_CSV, CANDIDATES_CSV, RACES_CSV, Tuning};
use super::winner::SettingValues;
use crate::error::Result;
use crate::store::directory::ResultsDirectory;

type Rows = Vec<Vec<String>>;

pub(super) fn write_csv_tables(
    tuning: &Tuning,
    history: &History,
    ablation: Option<&Ablation>,
    directory: &ResultsDirectory,
) -> Result<()> {
    let setting_columns: Vec<_> = tuning.space.0.iter().map(|(key, _)| key.name).collect();
    for ((name, columns), extra_columns, mut rows) in [
        (CANDIDATES_CSV, &setting_columns[..], build_candidate_rows(history, &setting_columns)),
        (RACES_CSV, &[], build_race_rows(history, tuning)),
        // Written even without an ablation, to replace the rows of an earlier tuning.
        (ABLATION_CSV, &[], ablation.map(build_ablation_rows).unwrap_or_default()),
    ] {
        let header = columns.split(',').chain(extra_columns.iter().copied()).map(String::from);
        rows.insert(0, header.collect());
        directory.write_text(name, &format_csv(&rows))?;
    }
    Ok(())
}

fn build_candidate_rows(history: &History, setting_columns: &[&str]) -> Rows {
    let mut races = vec![Vec::new(); history.candidates.len()];
    let mut blocks = vec![HashSet::new(); history.candidates.len()];
    for round in &history.rounds {
        for entry in &round.entries {
            races[entry.candidate].push(round.race);
            blocks[entry.candidate].insert(round.block);
        }
    }
    let mut rows = Vec::new();
    for (index, values) in history.candidates.iter().enumerate() {
        let final_rank = history.elites.iter().position(|&elite| elite == index);
        let mut row = vec![
            (index + 1).to_string(),
            if index < history.initial_count { "given" } else { "drawn" }.to_owned(),
            format_optional(races[index].first()),
            format_optional(races[index].last()),
            blocks[index].len().to_string(),
            format_optional(final_rank.map(|rank| rank + 1)),
        ];
        let get_value =
            |column: &&str| values.iter().find(|(key, _)| key == column).map(|pair| &pair.1);
        row.extend(setting_columns.iter().map(get_value).map(format_optional));
        rows.push(row);
    }
    rows
}

fn build_race_rows(history: &History, tuning: &Tuning) -> Rows {
    let mut rows = Vec::new();
    for round in &history.rounds {
        for entry in &round.entries {
            let run = tuning.make_run(entry.candidate, round.block);
            rows.push(vec![
                round.race.to_string(),
                round.number.to_string(),
                (entry.candidate + 1).to_string(),
                run.id.to_string(),
                tuning.experiment.manifest.instances[run.instance].name.clone(),
                run.seed.to_string(),
                format_optional(entry.length.is_finite().then_some(entry.length)),
                format_rounded(entry.mean_rank),
                entry.is_dropped.to_string(),
            ]);
        }
    }
    rows
}

fn build_ablation_rows(ablation: &Ablation) -> Rows {
    let round_count = ablation.round_count.to_string();
    let excess = format_rounded(ablation.excess_of_defaults);
    let mut rows =
        vec![["0", "", "", "", "true", &excess, "", &round_count].map(String::from).into()];
    for change in &ablation.changes {
        let keys: Vec<_> = change.settings.iter().map(|(key, _)| *key).collect();
        rows.push(vec![
            change.step.to_string(),
            keys.join(" "),
            join_values(&change.previous_settings),
            join_values(&change.settings),
            change.chosen.to_string(),
            format_rounded(change.excess),
            change.p_value.to_string(),
            round_count.clone(),
        ]);
    }
    rows
}

fn join_values(settings: &SettingValues) -> String {
    settings.iter().map(|(_, value)| value.as_str()).collect::<Vec<_>>().join(" ")
}

fn format_optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Rounds to six decimals. The infinite value of a failed run becomes an empty field.
fn format_rounded(number: f64) -> String {
    format_optional(number.is_finite().then(|| (number * 1e6).round() / 1e6 + 0.0))
}
