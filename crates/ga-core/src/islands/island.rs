//! Island logic that the sequential and parallel versions share.

use evotsp_model::{City, Instance, Rng, Tour};
use evotsp_operators::Representation;

use crate::deme::{Deme, OptionalObserver, StepResult};
use crate::evaluation_counter::EvaluationCounter;
use crate::ga::Ga;
use crate::initial_population;
use crate::local_search::LocalSearch;

/// The operators of one island.
pub struct IslandOperators<'c, C: City, R: Representation> {
    /// The island's GA.
    pub ga: Ga<C, R>,
    /// The local search that is applied to each offspring, if any.
    pub local_search: Option<Box<dyn LocalSearch<C> + 'c>>,
}

/// The distribution of a run over its islands.
pub(super) struct IslandLayout<'a> {
    pub instance: &'a Instance,
    /// The total size of all islands.
    pub population_size: usize,
    pub island_count: usize,
    pub migration_interval: u64,
    pub migrant_count: usize,
    pub initial_tours: &'a [Tour],
    pub seed: u64,
}

impl<'a> IslandLayout<'a> {
    fn island_size(&self, island: usize) -> usize {
        self.population_size / self.island_count
            + usize::from(island < self.population_size % self.island_count)
    }

    /// Returns whether the first island can hold every possible tour, so that no search is needed.
    pub fn has_all_tours(&self) -> bool {
        initial_population::count_tours_up_to(self.instance.cities(), self.island_size(0)).is_some()
    }

    /// Returns the seed of each island.
    pub fn derive_seeds(&self) -> Vec<u64> {
        let mut rng = Rng::new(self.seed);
        (0..self.island_count).map(|_| rng.bits()).collect()
    }

    /// Builds the initial population of `island`, and prepares its operators.
    pub fn create_deme<'d, C: City, R: Representation>(
        &self,
        (island, seed): (usize, u64),
        operators: &'d mut IslandOperators<C, R>,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Deme<'d, 'a, C, R> {
        let (instance, population_size) = (self.instance, self.island_size(island));
        let island_tours: Vec<_> =
            self.initial_tours.iter().skip(island).step_by(self.island_count).cloned().collect();
        let mut rng = Rng::new(seed);
        let population = initial_population::build_population(
            instance,
            population_size,
            &island_tours,
            &mut rng,
            should_stop,
        );
        if !self.has_all_tours() && !should_stop() {
            operators.ga.prepare(instance, should_stop);
        }
        let mut deme = Deme::new(&mut operators.ga, population, population_size, instance, rng);
        deme.local_search =
            operators.local_search.as_deref_mut().map(|local_search| local_search as _);
        deme
    }

    /// Writes the concatenated paths of the best individuals of `deme` to `migrants`.
    pub fn collect_migrants<C: City, R: Representation>(
        &self,
        deme: &Deme<C, R>,
        migrants: &mut Vec<C>,
    ) {
        migrants.clear();
        for rank in 0..self.migrant_count {
            migrants.extend(deme.population.path_at(rank));
        }
    }

    pub fn admit_migrants<C: City, R: Representation>(
        &self,
        deme: &mut Deme<C, R>,
        migrants: &[C],
        counter: &mut dyn EvaluationCounter<C>,
    ) {
        for migrant in migrants.chunks(self.instance.cities()) {
            deme.admit_migrant(migrant, counter);
        }
    }
}

/// Calls [`Deme::create_offspring`]. Not inlined, so that the sequential and parallel versions share
/// one instantiation.
#[inline(never)]
pub(super) fn create_offspring<C: City, R: Representation>(
    deme: &mut Deme<C, R>,
    counter: &mut dyn EvaluationCounter<C>,
    observer: &mut OptionalObserver,
) -> Option<StepResult> {
    deme.create_offspring(counter, observer)
}
