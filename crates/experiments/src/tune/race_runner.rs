//! Runs the races of a [`Tuning`] in a results directory.

use std::collections::HashSet;

use evotsp_model::Rng;

use super::evaluator::{Abort, RunEvaluator};
use super::race::{self, RaceEvaluator, RaceStatus, Round};
use super::space::Point;
use super::tuning::Tuning;
use super::winner::SettingValues;
use crate::error::Error;
use crate::runner::events::{Event, RaceSummary};

/// The record of all races. A candidate's index equals that of its configuration.
#[derive(Default)]
pub(super) struct History {
    /// The settings of each candidate.
    pub candidates: Vec<SettingValues>,
    /// The number of leading candidates that the plan specified.
    pub initial_count: usize,
    pub rounds: Vec<Round>,
    /// The indices of the winner and the runners-up.
    pub elites: Vec<usize>,
}

/// Runs the races and adds a configuration to `tuning` for each candidate.
pub(super) fn run_races(
    tuning: &mut Tuning,
    evaluator: &mut RunEvaluator,
) -> Result<History, Abort> {
    let mut rng = Rng::new(tuning.seed);
    rng.shuffle(&mut tuning.training);
    let (space, initial, max_runs) =
        (tuning.space.clone(), tuning.initial_candidates.clone(), tuning.max_runs);
    let history = History { initial_count: initial.len(), ..History::default() };
    let mut runner = RaceRunner { tuning, evaluator, history, identities: HashSet::new() };
    let elites = race::run_iterated_racing(&space, initial, max_runs, &mut rng, &mut runner)?;
    Ok(History { elites, ..runner.history })
}

struct RaceRunner<'c, 'a> {
    tuning: &'c mut Tuning,
    evaluator: &'c mut RunEvaluator<'a>,
    history: History,
    identities: HashSet<String>,
}

impl RaceEvaluator for RaceRunner<'_, '_> {
    type Abort = Abort;

    fn add_candidate(&mut self, point: &Point) -> Option<usize> {
        let config = self.tuning.build_config(point)?;
        if !self.identities.insert(config.identity.clone()) {
            return None;
        }
        self.history.candidates.push(config.solver.values());
        Some(self.tuning.add_config(config))
    }

    fn run(&mut self, candidates: &[usize], block: usize) -> Result<Vec<f64>, Abort> {
        let runs: Vec<_> =
            candidates.iter().map(|&config| self.tuning.make_run(config, block)).collect();
        let lengths = self.evaluator.evaluate(&self.tuning.experiment, &runs)?;
        // If all candidates fail before any is eliminated, the plan itself is invalid.
        if let Some((_, message)) = &self.evaluator.failures
            && runs.len() == self.history.candidates.len()
            && lengths.iter().all(|length| length.is_infinite())
        {
            let message = format!("every candidate fails: {message}");
            return Err(Abort::Failed(Error::input(&self.tuning.path, message)));
        }
        Ok(lengths)
    }

    fn on_round(&mut self, round: Round) {
        self.history.rounds.push(round);
    }

    fn on_status(&mut self, status: &RaceStatus, is_over: bool) {
        let &RaceStatus { race_number, candidate_count, block_count, run_count, ref alive } =
            status;
        let runner = self.evaluator.runner;
        if is_over {
            let mut best_settings = self.history.candidates[alive[0]].clone();
            best_settings.retain(|(key, _)| self.tuning.space.is_tuned(key));
            let survivor_count = alive.len();
            let race = RaceSummary {
                number: race_number,
                candidate_count,
                survivor_count,
                block_count,
                run_count,
                best_settings,
            };
            runner.emit_event(Event::RaceFinished(&race));
        } else {
            let progress = run_count as f64 / self.tuning.max_runs as f64;
            runner.emit_event(Event::Racing { race_number, alive_count: alive.len(), progress });
        }
    }
}
