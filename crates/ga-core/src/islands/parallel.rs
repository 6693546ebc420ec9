//! Runs the islands on several threads, with the same result as on one.
//!
//! Islands are independent between migrations. So each runs a *round* of generations and records it in
//! a log. The logs are then replayed into the monitor in the order of the sequential version. If a
//! count-based stop rule triggers, the rest of the logs is discarded.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use evotsp_model::{City, Deadline, Monitor, Outcome, StopReason};
use evotsp_operators::{Members, Representation};

use super::island::{IslandLayout, IslandOperators, create_offspring};
use super::island_log::{IslandLog, IslandRecorder, StopCheck};
use crate::deme::Deme;
use crate::evaluation_counter::{EvaluationCounter, RunLog};

/// After a round shorter than this, the round length doubles. This bounds both the synchronisation
/// overhead and the work wasted after the run ends, and does not affect the result.
const MIN_ROUND_DURATION: Duration = Duration::from_millis(5);

/// The parameters of one round, which are the same for all islands.
#[derive(Clone, Copy)]
struct Round<'a> {
    /// 0 in the first round, which builds the initial populations.
    generation_count: u64,
    ends_with_migration: bool,
    /// The best cost so far.
    best_cost: i64,
    remaining_evaluations: u64,
    deadline: Deadline<'a>,
}

/// The logs of one worker's islands, with its CPU time and stop reason for the round.
#[derive(Default)]
struct WorkerState<C> {
    island_logs: Vec<IslandLog<C>>,
    cpu_time: Duration,
    stop_reason: Option<StopReason>,
}

/// The request sender and reply receiver of one worker.
type WorkerChannel<'a, C> = (SyncSender<(Round<'a>, WorkerState<C>)>, Receiver<WorkerState<C>>);

pub(super) fn run_islands<'c, C: City, R: Representation>(
    layout: &IslandLayout,
    create_operators: &(dyn Fn() -> IslandOperators<'c, C, R> + Sync),
    thread_count: usize,
    monitor: Monitor,
) -> Outcome {
    let islands: Vec<_> = layout.derive_seeds().into_iter().enumerate().collect();
    let mut run_log = RunLog::new(monitor);
    thread::scope(|scope| {
        let (mut channels, mut states) = (Vec::new(), Vec::new());
        for assignment in islands.chunks(islands.len().div_ceil(thread_count)) {
            let ((request_sender, requests), (reply_sender, replies)) =
                (mpsc::sync_channel(1), mpsc::sync_channel(1));
            scope.spawn(move || {
                run_worker(layout, assignment, create_operators, &requests, &reply_sender)
            });
            channels.push((request_sender, replies));
            let island_logs = assignment.iter().map(|_| IslandLog::default()).collect();
            states.push(WorkerState { island_logs, ..WorkerState::default() });
        }
        // It returns `None` only if a worker panicked, and the scope propagates that panic.
        let _ = coordinate_rounds(layout, &channels, &mut states, &mut run_log);
    });
    run_log.finish()
}

/// Runs `assignment`, given as `(index, seed)`, for one round per message in `requests`.
fn run_worker<'c, C: City, R: Representation>(
    layout: &IslandLayout,
    assignment: &[(usize, u64)],
    create_operators: &dyn Fn() -> IslandOperators<'c, C, R>,
    requests: &Receiver<(Round, WorkerState<C>)>,
    reply_sender: &SyncSender<WorkerState<C>>,
) {
    let mut operator_sets: Vec<_> = assignment.iter().map(|_| create_operators()).collect();
    let mut uninitialized = assignment.iter().zip(&mut operator_sets);
    let mut demes = Vec::new();
    for (round, mut state) in requests {
        let mut stop_check = StopCheck::new(round.deadline, layout.instance.cities());
        for (&island, operators) in &mut uninitialized {
            demes.push(layout.create_deme(island, operators, &mut || stop_check.should_stop()));
        }
        for (deme, island_log) in demes.iter_mut().zip(&mut state.island_logs) {
            run_round(layout, &round, deme, island_log, &mut stop_check);
        }
        (state.cpu_time, state.stop_reason) = (stop_check.cpu_time(), stop_check.stop_reason);
        if reply_sender.send(state).is_err() {
            return;
        }
    }
}

fn run_round<C: City, R: Representation>(
    layout: &IslandLayout,
    round: &Round,
    deme: &mut Deme<C, R>,
    island_log: &mut IslandLog<C>,
    stop_check: &mut StopCheck,
) {
    let mut migrants = std::mem::take(&mut island_log.migrants);
    let mut recorder =
        IslandRecorder::new(island_log, stop_check, round.best_cost, round.remaining_evaluations);
    recorder.record_tour(deme.population.cost(0), deme.population.path_at(0));
    layout.admit_migrants(deme, &migrants, &mut recorder);
    migrants.clear();
    for _ in 0..round.generation_count {
        let (requested_count, mut created_count) = (deme.remaining_steps as u64, 0);
        while created_count < requested_count
            && create_offspring(deme, &mut recorder, &mut None).is_some()
        {
            created_count += 1;
        }
        recorder.record_generation(created_count == requested_count);
    }
    if round.ends_with_migration {
        layout.collect_migrants(deme, &mut migrants);
    }
    island_log.migrants = migrants;
}

/// Dispatches rounds until the run stops. Returns `None` if a worker has disconnected.
fn coordinate_rounds<'a, C: City>(
    layout: &IslandLayout,
    channels: &[WorkerChannel<'a, C>],
    states: &mut [WorkerState<C>],
    run_log: &mut RunLog<'a, C>,
) -> Option<()> {
    let city_count = layout.instance.cities();
    let evaluation_limit = run_log.monitor.budget().evaluations;
    let max_offspring_count =
        evaluation_limit.map_or(u64::MAX, |count| count.for_cities(city_count));
    let (mut elapsed_generations, mut round_length, mut best_cost) = (0, 0, i64::MAX);
    loop {
        let until_migration =
            layout.migration_interval - elapsed_generations % layout.migration_interval;
        let round = Round {
            generation_count: round_length.min(until_migration),
            ends_with_migration: round_length >= until_migration,
            best_cost,
            remaining_evaluations: max_offspring_count - run_log.monitor.evaluations(),
            deadline: run_log.monitor.create_deadline(channels.len()),
        };
        let start_time = Instant::now();
        for ((request_sender, _), state) in channels.iter().zip(&mut *states) {
            request_sender.send((round, std::mem::take(state))).ok()?;
        }
        for ((_, replies), state) in channels.iter().zip(&mut *states) {
            *state = replies.recv().ok()?;
            run_log.monitor.add_cpu_time(state.cpu_time);
        }

        replay_round(states, round.generation_count, run_log);
        if let Some(reason) = states.iter().find_map(|state| state.stop_reason) {
            run_log.monitor.halt(reason);
        }
        if run_log.monitor.is_exhausted() {
            return Some(());
        }

        // Swapping each island's migrants with the first island's rotates them by one along the ring.
        let mut island_logs = states.iter_mut().flat_map(|state| &mut state.island_logs);
        let first = island_logs.next()?;
        best_cost = best_cost.min(first.best_cost());
        for island_log in island_logs {
            std::mem::swap(&mut first.migrants, &mut island_log.migrants);
            best_cost = best_cost.min(island_log.best_cost());
        }
        elapsed_generations += round.generation_count;
        if round_length == 0 || start_time.elapsed() < MIN_ROUND_DURATION {
            round_length = (2 * round_length).clamp(1, layout.migration_interval);
        }
    }
}

/// Replays one round into `run_log`, until a count-based stop rule or the target stops the run.
fn replay_round<C: City>(
    states: &mut [WorkerState<C>],
    generation_count: u64,
    run_log: &mut RunLog<C>,
) {
    let budget = run_log.monitor.budget();
    let counts_generations = budget.generations.or(budget.stall).is_some();
    for island_log in states.iter_mut().flat_map(|state| &mut state.island_logs) {
        island_log.replay_initial_best(run_log);
    }
    for generation in 0..generation_count as usize {
        let mut is_complete = true;
        for island_log in states.iter_mut().flat_map(|state| &mut state.island_logs) {
            if !island_log.replay_generation(generation, run_log) {
                return;
            }
            is_complete &= island_log.is_complete(generation);
        }
        if is_complete {
            run_log.monitor.end_generation();
        }
        // An expired time limit must not discard results that were obtained before it expired.
        let is_spent = counts_generations && run_log.monitor.is_exhausted();
        let reason = run_log.monitor.stop_reason();
        if is_spent
            && !matches!(
                reason,
                Some(StopReason::TimeLimit | StopReason::CpuLimit | StopReason::Interrupted)
            )
        {
            return;
        }
    }
}
