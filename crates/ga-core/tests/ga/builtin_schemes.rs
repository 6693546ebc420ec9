//! Compares the optimised replacement schemes with reference implementations.

use std::num::NonZeroUsize;

use evotsp_ga_core::survival::{Candidates, Comma, Crowding, Diverse, Fate, Plus};
use evotsp_ga_core::{Birth, Run, Survival};
use evotsp_model::{Budget, Count, Instance, Monitor, Rng};
use evotsp_operators::{Cities, Members};

use crate::custom_schemes::{POPULATION_SIZE, ReferenceStrategy, snapshot_population};
use crate::{Scheme, build_asymmetric_instance, build_ga, build_grid_instance};

/// Returns the number of edges of `tour` that `other` lacks.
fn count_missing_edges(tour: Cities, other: Cities, is_symmetric: bool) -> usize {
    let edges: Vec<_> = other.edges().collect();
    let is_shared = |&(a, b): &(usize, usize)| {
        edges.contains(&(a, b)) || (is_symmetric && edges.contains(&(b, a)))
    };
    tour.edges().filter(|edge| !is_shared(edge)).count()
}

struct ReferenceCrowding {
    is_symmetric: bool,
}

impl Survival for ReferenceCrowding {
    fn judge(&mut self, birth: &Birth, population: &dyn Members, _: &mut Rng) -> Fate {
        let distance_key = |&rank: &usize| {
            (
                count_missing_edges(birth.path, population.path(rank), self.is_symmetric),
                population.size() - rank,
            )
        };
        let closer_parent = birth.parents.into_iter().min_by_key(distance_key).unwrap();
        if birth.cost < population.cost(closer_parent) {
            Fate::Replace(closer_parent)
        } else {
            Fate::Discard
        }
    }
}

struct ReferenceDiverse {
    offspring_count: usize,
    closest_count: usize,
    elite_count: usize,
    is_symmetric: bool,
}

impl Survival for ReferenceDiverse {
    fn judge(&mut self, _: &Birth, _: &dyn Members, _: &mut Rng) -> Fate {
        Fate::Wait
    }

    fn births(&self, _: usize) -> usize {
        self.offspring_count
    }

    fn choose_survivors(&mut self, candidates: &Candidates, survives: &mut [bool], _: &mut Rng) {
        let mut remaining: Vec<_> = (0..survives.len()).collect();
        remaining.sort_by_key(|&index| candidates.cost(index));
        survives.fill(true);
        while remaining.len() > POPULATION_SIZE {
            let remaining_count = remaining.len();
            let closest_to = |rank: usize| {
                let path = |rank: usize| candidates.path(remaining[rank]);
                let others = (0..remaining_count).filter(|&other| other != rank);
                let mut distances: Vec<_> = others
                    .map(|other| count_missing_edges(path(rank), path(other), self.is_symmetric))
                    .collect();
                distances.sort();
                distances.truncate(self.closest_count);
                distances
            };
            let closest: Vec<_> = (0..remaining_count).map(closest_to).collect();
            let mut by_diversity: Vec<_> = (0..remaining_count).collect();
            by_diversity
                .sort_by_key(|&rank| std::cmp::Reverse(closest[rank].iter().sum::<usize>()));
            // The biased fitness, multiplied by `remaining_count`.
            let removal_priority = |&rank: &usize| {
                let diversity_rank = by_diversity.iter().position(|&other| other == rank).unwrap();
                let has_clone = closest[rank][0] == 0;
                (
                    has_clone,
                    remaining_count * rank
                        + remaining_count.saturating_sub(self.elite_count) * diversity_rank,
                )
            };
            survives
                [remaining.remove((0..remaining_count).max_by_key(removal_priority).unwrap())] =
                false;
        }
    }
}

/// Asserts that both schemes yield the same population after each offspring. Small costs create ties.
fn assert_matches_reference<P: Survival + 'static>(
    optimised: impl Survival + Clone + 'static,
    reference: impl Fn(&Instance) -> P,
) {
    for instance in [
        build_grid_instance(15, 4, 1),
        build_grid_instance(40, 1000, 1),
        build_asymmetric_instance(7, 9, 1),
    ] {
        let schemes: [Box<dyn Survival>; 2] =
            [Box::new(optimised.clone()), Box::new(reference(&instance))];
        let mut gas = schemes.map(|scheme| {
            let mut ga = build_ga(POPULATION_SIZE as u64, Scheme::Worst);
            ga.params.mutation_rate = 0.5;
            ga.survival = scheme;
            ga
        });
        let monitor = || Monitor::new(&instance, &Budget::of_evaluations(280));
        let [mut optimised, mut reference] =
            gas.each_mut().map(|ga| Run::new(ga, &[], 1, monitor()).unwrap());
        let mut accepted_count = 0;
        while let Some(step) = optimised.step() {
            assert_eq!(reference.step(), Some(step));
            assert_eq!(
                snapshot_population(optimised.members()),
                snapshot_population(reference.members())
            );
            accepted_count += step.entered;
        }
        assert!(accepted_count > POPULATION_SIZE);
    }
}

#[test]
fn plus_and_comma_match_reference() {
    let strategy = |offspring_count, parents_compete| {
        move |_: &Instance| ReferenceStrategy { offspring_count, parents_compete }
    };
    assert_matches_reference(Plus::new(None), strategy(POPULATION_SIZE, true));
    assert_matches_reference(Plus::new(Some(Count::Fixed(3))), strategy(3, true));
    assert_matches_reference(Comma::new(None), strategy(7 * POPULATION_SIZE, false));
    assert_matches_reference(
        Comma::new(Some(Count::Fixed(POPULATION_SIZE as u64))),
        strategy(POPULATION_SIZE, false),
    );
    assert_matches_reference(Comma::new(Some(Count::PerCity(2))), |instance| {
        strategy(2 * instance.cities(), false)(instance)
    });
}

#[test]
fn crowding_matches_reference() {
    assert_matches_reference(Crowding::default(), |instance| ReferenceCrowding {
        is_symmetric: instance.is_symmetric(),
    });
}

#[test]
fn diverse_matches_reference() {
    for (offspring_count, closest_count, elite_count) in
        [(10, 5, 4), (1, 1, 0), (14, 3, 12), (4, 100, 2)]
    {
        let count = Some(Count::Fixed(offspring_count as u64));
        let optimised = Diverse::new(count, NonZeroUsize::new(closest_count).unwrap(), elite_count);
        assert_matches_reference(optimised, |instance| ReferenceDiverse {
            offspring_count,
            closest_count,
            elite_count,
            is_symmetric: instance.is_symmetric(),
        });
    }
}
