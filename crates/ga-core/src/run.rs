//! A run of one population.

use evotsp_model::{City, Monitor, Outcome, Rng, StopReason, Tour};
use evotsp_operators::{Members, Representation};

use crate::deme::{Deme, OptionalObserver, StepResult};
use crate::error::GaError;
use crate::evaluation_counter::{EvaluationCounter, RunLog};
use crate::ga::Ga;
use crate::initial_population;
use crate::local_search::LocalSearch;
use crate::observer::{Observer, Step};

/// One run of a [`Ga`]. It can be stepped one offspring at a time, inspected, and given migrants.
///
/// The result for a seed does not depend on how the run is stepped or observed.
pub struct Run<'a, 'm, C: City, R: Representation> {
    deme: Deme<'a, 'm, C, R>,
    run_log: RunLog<'m, C>,
    observer: OptionalObserver<'a>,
    generation_count: u64,
}

impl<'a, 'm, C: City, R: Representation> Run<'a, 'm, C, R> {
    /// Builds the initial population from the first distinct `initial_tours`, filled up with random
    /// tours. If it contains every possible tour, the run is already complete.
    ///
    /// # Panics
    /// If the city count exceeds `C::LIMIT`, or differs from the length of an initial tour.
    pub fn new(
        ga: &'a mut Ga<C, R>,
        initial_tours: &[Tour],
        seed: u64,
        monitor: Monitor<'m>,
    ) -> Result<Self, GaError> {
        let instance = monitor.instance();
        let population_size = ga.check(instance)?;

        let (mut rng, mut run_log) = (Rng::new(seed), RunLog::new(monitor));
        let population = initial_population::build_population(
            instance,
            population_size,
            initial_tours,
            &mut rng,
            &mut || run_log.should_stop(),
        );
        run_log.record_initial_best(population.cost(0), population.path_at(0));
        if initial_population::count_tours_up_to(instance.cities(), population_size).is_some() {
            run_log.monitor.halt(StopReason::Completed);
        }
        if !run_log.monitor.is_halted() {
            ga.prepare(instance, &mut || run_log.should_stop());
        }
        let deme = Deme::new(ga, population, population_size, instance, rng);
        Ok(Self { deme, run_log, observer: None, generation_count: 0 })
    }

    /// Applies `local_search` to each subsequent offspring, after mutation.
    pub fn set_local_search(&mut self, local_search: &'a mut dyn LocalSearch<C>) {
        self.deme.local_search = Some(local_search);
    }

    /// Reports all subsequent events to `observer`.
    pub fn observe_with(&mut self, observer: &'a mut dyn Observer) {
        observer.started(self.members());
        self.observer = Some(observer);
    }

    /// Creates one offspring and applies the replacement scheme. Returns `None` once the monitor has
    /// stopped the run.
    ///
    /// # Panics
    /// If an operator produces an invalid tour, or the scheme returns an out-of-range rank.
    #[inline(always)]
    pub fn step(&mut self) -> Option<Step> {
        let StepResult { accepted_count: entered, ends_generation } =
            self.deme.create_offspring(&mut self.run_log, &mut self.observer)?;
        if ends_generation {
            self.generation_count += 1;
            self.run_log.monitor.end_generation();
        }
        let step =
            Step { evaluations: self.run_log.monitor.evaluations(), entered, ends_generation };
        if let Some(observer) = &mut self.observer {
            observer.stepped(&step, &self.deme.population);
            if ends_generation {
                observer.generation_ended(self.generation_count, &self.deme.population);
            }
        }
        Some(step)
    }

    /// Steps until the monitor stops the run, and returns the outcome.
    pub fn complete(mut self) -> Outcome {
        while self.step().is_some() {}
        self.finish()
    }

    /// Ends the run immediately, and returns the outcome.
    pub fn finish(self) -> Outcome {
        if let Some(observer) = self.observer {
            observer.finished(&self.deme.population);
        }
        self.run_log.finish()
    }

    /// Returns the population, sorted by cost.
    pub fn members(&self) -> &dyn Members {
        &self.deme.population
    }

    /// Returns the best tour so far, which may no longer be in the population.
    pub fn best(&self) -> Tour {
        self.run_log.best_tour()
    }

    /// Replaces the worst individual with `migrant` if `migrant` has a lower cost and is not a
    /// duplicate. Returns whether it was accepted. This does not count as an evaluation.
    ///
    /// # Panics
    /// If the length of `migrant` differs from the city count.
    pub fn admit(&mut self, migrant: &Tour) -> bool {
        self.deme.admit_migrant::<u32>(migrant, &mut self.run_log)
    }
}

impl<C: City, R: Representation> Ga<C, R> {
    /// Evolves tours until `monitor` stops the run. See [`Run::new`] for the initial population.
    ///
    /// # Panics
    /// See [`Run::new`] and [`Run::step`].
    pub fn run(
        &mut self,
        initial_tours: &[Tour],
        seed: u64,
        monitor: Monitor,
    ) -> Result<Outcome, GaError> {
        Ok(Run::new(self, initial_tours, seed, monitor)?.complete())
    }
}
