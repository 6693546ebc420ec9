//! A deme: one population with its operators. A run has one deme, or one per island.

use evotsp_model::{City, Instance, Rng};
use evotsp_operators::{
    Child, Cities, Context, Crossover, DeltaEvaluator, Individual, Members, Mutation,
    Representation, Selection,
};

use crate::birth::Birth;
use crate::evaluation_counter::EvaluationCounter;
use crate::ga::Ga;
use crate::local_search::LocalSearch;
use crate::observer::Observer;
use crate::offspring_buffer::OffspringBuffer;
use crate::params::Params;
use crate::population::Population;
use crate::ranking::Entry;
use crate::survival::{Candidates, ClassicScheme, Fate, ReplaceParent, ReplaceWorst, Survival};

/// The run's observer, if it has one.
pub(crate) type OptionalObserver<'o> = Option<&'o mut dyn Observer>;

pub(crate) struct Deme<'a, 'i, C: City, R: Representation> {
    selection: &'a mut dyn Selection,
    crossover: &'a mut dyn Crossover<C, R>,
    mutation: Option<&'a mut (dyn Mutation<C, R> + 'static)>,
    pub local_search: Option<&'a mut dyn LocalSearch<C>>,
    survival: &'a mut dyn Survival,
    /// The result of `survival.as_classic()`, cached to avoid a virtual call per offspring.
    classic_scheme: Option<ClassicScheme>,
    params: Params,

    context: Context<'i, C>,
    evaluator: DeltaEvaluator<'i, C>,
    pub population: Population<C, R>,
    offspring: Child<C, R>,
    offspring_buffer: OffspringBuffer<C, R>,
    /// The buffer for [`Survival::choose_survivors`].
    survives: Vec<bool>,
    /// The number of steps, one per offspring, that remain in the current generation.
    pub remaining_steps: usize,
}

/// The result of creating one offspring.
#[derive(Clone, Copy)]
pub(crate) struct StepResult {
    /// See [`Step::entered`](crate::Step::entered).
    pub accepted_count: usize,
    pub ends_generation: bool,
}

impl<'a, 'i, C: City, R: Representation> Deme<'a, 'i, C, R> {
    /// `population_size` is the configured size. `population` is smaller only in a stopped run.
    pub fn new(
        ga: &'a mut Ga<C, R>,
        population: Population<C, R>,
        population_size: usize,
        instance: &'i Instance,
        rng: Rng,
    ) -> Self {
        Self {
            remaining_steps: ga.survival.births(population_size),
            selection: &mut *ga.selection,
            crossover: &mut *ga.crossover,
            mutation: ga.mutation.as_deref_mut(),
            local_search: None,
            classic_scheme: ga.survival.as_classic(),
            survival: &mut *ga.survival,
            params: ga.params,
            context: Context::with_any_city_count(instance, rng),
            evaluator: DeltaEvaluator::new(instance),
            population,
            offspring: Child::new(instance.cities()),
            offspring_buffer: OffspringBuffer::new(),
            survives: Vec::new(),
        }
    }

    /// Creates and evaluates one offspring, and applies the replacement scheme. Returns `None` once
    /// `counter` permits no further evaluation.
    #[inline(always)]
    pub fn create_offspring(
        &mut self,
        counter: &mut (impl EvaluationCounter<C> + ?Sized),
        observer: &mut OptionalObserver,
    ) -> Option<StepResult> {
        if !counter.try_count_offspring() {
            return None;
        }

        let ranks = self.selection.select_among(&mut self.population, &mut self.context.rng);
        let parents = [self.population.entry(ranks[0]), self.population.entry(ranks[1])];
        self.apply_crossover(parents, observer);
        self.apply_mutation(if ranks[0] < ranks[1] { parents[0] } else { parents[1] });
        self.apply_local_search(counter);
        let (cost, is_copy) = self.evaluate_offspring(parents, counter);
        let mut accepted_count = self.apply_replacement(ranks, cost, is_copy, observer);

        self.remaining_steps -= 1;
        let ends_generation = self.remaining_steps == 0;
        if ends_generation {
            accepted_count += self.end_generation();
        }
        Some(StepResult { accepted_count, ends_generation })
    }

    /// Replaces the worst individual with `migrant` if `migrant` has a lower cost and is not a
    /// duplicate. Returns whether it was accepted.
    pub fn admit_migrant<M: City>(
        &mut self,
        migrant: &[M],
        counter: &mut dyn EvaluationCounter<C>,
    ) -> bool {
        let path = self.offspring.write_path();
        assert_eq!(migrant.len(), path.len(), "migrant's city count differs from the instance's");
        for (target, city) in path.iter_mut().zip(migrant) {
            *target = C::new(city.index());
        }
        let cost = self.context.instance.cost(path);
        counter.record_tour(cost, path);
        let (worst_rank, worst_cost) = self.population.last();
        cost < worst_cost
            && self.population.replace(worst_rank, &mut self.offspring, cost, &mut self.context.rng)
    }

    #[inline(always)]
    fn apply_crossover(&mut self, [first, second]: [Entry; 2], observer: &mut OptionalObserver) {
        let parents = [self.population.individual(first), self.population.individual(second)];
        if self.context.rng.draw_bool(self.params.crossover_rate) {
            self.crossover.cross_among(
                parents,
                &self.population,
                &mut self.offspring,
                &mut self.context,
            );
        } else {
            self.offspring.copy_from(parents[0]);
        }
        if let Some(observer) = observer {
            let paths = parents.map(Individual::path).map(Cities::from_path);
            observer.crossed(paths, Cities::from_path(self.offspring.path()));
        }
    }

    #[inline(always)]
    fn apply_mutation(&mut self, fitter_parent: Entry) {
        if let Some(mutation) = &mut self.mutation
            && self.context.rng.draw_bool(self.params.mutation_rate)
        {
            let fitter = self.population.individual(fitter_parent);
            mutation.mutate(&mut self.offspring, fitter, &mut self.context);
        }
    }

    #[inline(always)]
    fn apply_local_search(&mut self, counter: &mut (impl EvaluationCounter<C> + ?Sized)) {
        if let Some(local_search) = &mut self.local_search {
            let should_stop = &mut || counter.should_stop();
            local_search.improve_path(
                self.offspring.edit_path(),
                &mut self.context.rng,
                should_stop,
            );
        }
    }

    /// Returns the offspring's cost, and whether it is a copy of a parent.
    #[inline(always)]
    fn evaluate_offspring(
        &mut self,
        parents: [Entry; 2],
        counter: &mut (impl EvaluationCounter<C> + ?Sized),
    ) -> (i64, bool) {
        // In a converged population, many offspring equal a parent and need no evaluation.
        for parent in parents {
            if self.population.individual(parent).path() == self.offspring.path() {
                return (parent.cost, true);
            }
        }
        let first = (self.population.individual(parents[0]), parents[0].cost);
        let cost = self.offspring.known_cost(self.context.instance, first).unwrap_or_else(|| {
            // Most crossovers inherit more from the second parent.
            let second_path = self.population.individual(parents[1]).path();
            self.evaluator.evaluate(self.offspring.path(), second_path, parents[1].cost)
        });
        counter.record_tour(cost, self.offspring.path());
        (cost, false)
    }

    /// Applies the scheme's decision, and returns 1 if the offspring entered the population, or else 0.
    #[inline(always)]
    fn apply_replacement(
        &mut self,
        parents: [usize; 2],
        cost: i64,
        is_copy: bool,
        observer: &mut OptionalObserver,
    ) -> usize {
        let birth =
            Birth { path: Cities::from_path(self.offspring.path()), cost, parents, is_copy };
        if let Some(observer) = observer {
            observer.born(&birth, &self.population);
        }
        let rng = &mut self.context.rng;
        let decision = match self.classic_scheme {
            Some(ClassicScheme::Parent) => ReplaceParent.judge(&birth, &self.population, rng),
            Some(ClassicScheme::Worst) => ReplaceWorst.judge(&birth, &self.population, rng),
            Some(ClassicScheme::Generational) => Fate::Wait,
            None => self.survival.judge(&birth, &self.population, rng),
        };
        match decision {
            Fate::Replace(rank) if !is_copy => {
                usize::from(self.population.replace(rank, &mut self.offspring, cost, rng))
            }
            Fate::Replace(_) | Fate::Discard => 0,
            Fate::Wait => {
                self.offspring_buffer.push(&mut self.offspring, cost, rng);
                0
            }
        }
    }

    /// Runs survivor selection on the population and the buffered offspring, and returns the number of
    /// accepted offspring.
    #[inline(never)]
    fn end_generation(&mut self) -> usize {
        let (population_size, buffered_count) =
            (self.population.size(), self.offspring_buffer.size());
        let mut accepted_count = 0;
        if buffered_count > 0 {
            self.survives.clear();
            self.survives.resize(population_size, true);
            self.survives.resize(population_size + buffered_count, false);
            let candidates =
                Candidates { members: &self.population, children: &self.offspring_buffer };
            self.survival.choose_survivors(&candidates, &mut self.survives, &mut self.context.rng);
            accepted_count =
                self.population.keep_survivors(&mut self.offspring_buffer, &self.survives);
            self.offspring_buffer.clear();
        }
        self.remaining_steps = self.survival.births(population_size);
        accepted_count
    }
}
