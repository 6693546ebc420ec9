//! Tests user-defined replacement schemes, which use only the public trait.

use evotsp_ga_core::survival::{Candidates, Fate};
use evotsp_ga_core::{Birth, GaError, Observer, Run, Step, Survival};
use evotsp_model::{Budget, Monitor, Rng};
use evotsp_operators::{Cities, Members};

use crate::{Scheme, build_ga, build_grid_instance};

pub const POPULATION_SIZE: usize = 10;

/// (mu + lambda) selection if `parents_compete`, and otherwise (mu, lambda) selection.
pub struct ReferenceStrategy {
    pub offspring_count: usize,
    pub parents_compete: bool,
}

impl Survival for ReferenceStrategy {
    fn judge(&mut self, _: &Birth, _: &dyn Members, _: &mut Rng) -> Fate {
        Fate::Wait
    }

    fn births(&self, _: usize) -> usize {
        self.offspring_count
    }

    fn choose_survivors(&mut self, candidates: &Candidates, survives: &mut [bool], _: &mut Rng) {
        let first = if self.parents_compete { 0 } else { POPULATION_SIZE };
        let mut competitors: Vec<_> = (first..survives.len()).collect();
        competitors.sort_by_key(|&index| candidates.cost(index));
        survives.fill(false);
        for &index in &competitors[..POPULATION_SIZE] {
            survives[index] = true;
        }
    }

    fn check_size(&self, population_size: usize) -> Result<(), GaError> {
        if !self.parents_compete && self.offspring_count < population_size {
            let cause = "offspring_count is too small".into();
            return Err(GaError::Population { population: population_size as u64, cause });
        }
        Ok(())
    }
}

/// An offspring replaces the parent with which it shares more edges, if it has a lower cost.
struct Crowding;

fn find_closer_parent(birth: &Birth, population: &dyn Members) -> usize {
    let shared = |parent: &usize| {
        let edges: Vec<_> = population.path(*parent).edges().collect();
        birth.path.edges().filter(|edge| edges.contains(edge)).count()
    };
    birth.parents.into_iter().max_by_key(shared).unwrap()
}

impl Survival for Crowding {
    fn judge(&mut self, birth: &Birth, population: &dyn Members, _: &mut Rng) -> Fate {
        let closer_parent = find_closer_parent(birth, population);
        if birth.cost < population.cost(closer_parent) {
            Fate::Replace(closer_parent)
        } else {
            Fate::Discard
        }
    }
}

pub type IndividualSnapshot = (i64, Vec<usize>);

fn snapshot_individual(cost: i64, path: Cities) -> IndividualSnapshot {
    (cost, path.iter().collect())
}

pub fn snapshot_population(population: &dyn Members) -> Vec<IndividualSnapshot> {
    (0..population.size())
        .map(|rank| snapshot_individual(population.cost(rank), population.path(rank)))
        .collect()
}

/// The initial population and, per step, the offspring, its closer parent and the resulting population.
#[derive(Default)]
struct History {
    initial: Vec<IndividualSnapshot>,
    all_offspring: Vec<(IndividualSnapshot, usize)>,
    steps: Vec<(Step, Vec<IndividualSnapshot>)>,
}

impl Observer for History {
    fn started(&mut self, population: &dyn Members) {
        self.initial = snapshot_population(population);
    }

    fn born(&mut self, birth: &Birth, population: &dyn Members) {
        self.all_offspring.push((
            snapshot_individual(birth.cost, birth.path),
            find_closer_parent(birth, population),
        ));
    }

    fn stepped(&mut self, step: &Step, population: &dyn Members) {
        self.steps.push((*step, snapshot_population(population)));
    }
}

/// Returns the history of a run with `scheme`. The small grid makes many tours tie.
fn record_history(scheme: impl Survival + 'static) -> Result<History, GaError> {
    let (instance, mut ga) =
        (build_grid_instance(15, 4, 1), build_ga(POPULATION_SIZE as u64, Scheme::Worst));
    ga.survival = Box::new(scheme);
    let mut history = History::default();
    let mut run = Run::new(&mut ga, &[], 1, Monitor::new(&instance, &Budget::of_evaluations(300)))?;
    run.observe_with(&mut history);
    run.complete();
    assert_eq!(history.steps.len(), 300);
    Ok(history)
}

#[test]
fn custom_scheme_selects_survivors_per_generation() {
    for (offspring_count, parents_compete) in [(3, true), (25, true), (25, false)] {
        let history =
            record_history(ReferenceStrategy { offspring_count, parents_compete }).unwrap();
        let mut expected = history.initial;
        let generations = history
            .all_offspring
            .chunks(offspring_count)
            .zip(history.steps.chunks(offspring_count));
        for (all_offspring, steps) in generations {
            let ((last, actual), earlier) = steps.split_last().unwrap();
            assert!(earlier.iter().all(|(step, actual)| step.entered == 0 && *actual == expected));
            if !parents_compete {
                expected.clear();
            }
            expected.extend(all_offspring.iter().map(|(offspring, _)| offspring.clone()));
            expected.sort_by_key(|(cost, _)| *cost);
            expected.truncate(POPULATION_SIZE);
            assert!(last.ends_generation);
            assert_eq!(*actual, expected);
        }
    }
}

#[test]
fn custom_scheme_compares_offspring_with_parents() {
    let history = record_history(Crowding).unwrap();
    let (mut expected, mut accepted_count) = (history.initial, 0);
    for ((offspring, closer_parent), (step, actual)) in
        history.all_offspring.into_iter().zip(history.steps)
    {
        if step.entered == 1 {
            assert!(offspring.0 < expected.remove(closer_parent).0);
            expected.push(offspring);
            expected.sort_by_key(|(cost, _)| *cost);
            accepted_count += 1;
        }
        assert_eq!(actual, expected);
    }
    assert!(accepted_count > POPULATION_SIZE);
}

#[test]
fn custom_scheme_rejects_population_size() {
    let error = record_history(ReferenceStrategy { offspring_count: 3, parents_compete: false })
        .err()
        .unwrap();
    assert!(
        error.to_string().ends_with("replacement scheme: offspring_count is too small"),
        "{error}"
    );
}
