//! Runs the islands on one thread. This defines the result that the parallel version must reproduce.

use std::cell::RefCell;

use evotsp_model::{City, Monitor, Outcome, StopReason};
use evotsp_operators::{Members, Representation};

use super::island::{IslandLayout, IslandOperators, create_offspring};
use super::merged_population::MergedPopulation;
use crate::deme::OptionalObserver;
use crate::evaluation_counter::{EvaluationCounter, RunLog};
use crate::observer::Step;

pub(super) fn run_islands<'c, C: City, R: Representation>(
    layout: &IslandLayout,
    create_operators: &dyn Fn() -> IslandOperators<'c, C, R>,
    monitor: Monitor,
    mut observer: OptionalObserver,
) -> Outcome {
    let mut run_log = RunLog::new(monitor);
    let mut operator_sets: Vec<_> = (0..layout.island_count).map(|_| create_operators()).collect();
    let mut demes = Vec::new();
    for (island, operators) in layout.derive_seeds().into_iter().enumerate().zip(&mut operator_sets)
    {
        demes.push(layout.create_deme(island, operators, &mut || run_log.should_stop()));
    }
    for deme in &demes {
        run_log.record_initial_best(deme.population.cost(0), deme.population.path_at(0));
    }
    if layout.has_all_tours() {
        run_log.monitor.halt(StopReason::Completed);
    }

    let rank_buffer = RefCell::default();
    if let Some(observer) = &mut observer {
        observer.started(&MergedPopulation::new(&demes, &rank_buffer));
    }
    let mut migrants = vec![Vec::new(); layout.island_count];
    let (mut island, mut generation_count) = (0, 0);
    while let Some(result) = create_offspring(&mut demes[island], &mut run_log, &mut observer) {
        island += usize::from(result.ends_generation);
        let ends_generation = island == layout.island_count;
        if ends_generation {
            (island, generation_count) = (0, generation_count + 1);
            run_log.monitor.end_generation();
        }
        if let Some(observer) = &mut observer {
            let (evaluations, merged) =
                (run_log.monitor.evaluations(), MergedPopulation::new(&demes, &rank_buffer));
            observer.stepped(
                &Step { evaluations, entered: result.accepted_count, ends_generation },
                &merged,
            );
            if ends_generation {
                observer.generation_ended(generation_count, &merged);
            }
        }
        if ends_generation && generation_count % layout.migration_interval == 0 {
            for (deme, emigrants) in demes.iter().zip(&mut migrants) {
                layout.collect_migrants(deme, emigrants);
            }
            migrants.rotate_right(1);
            for (deme, immigrants) in demes.iter_mut().zip(&migrants) {
                layout.admit_migrants(deme, immigrants, &mut run_log);
            }
        }
    }
    if let Some(observer) = &mut observer {
        observer.finished(&MergedPopulation::new(&demes, &rank_buffer));
    }
    run_log.finish()
}
