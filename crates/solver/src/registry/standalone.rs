//! Applies one operator outside a run, for demonstration or comparison.

use evotsp_keys::SettingError;
use evotsp_model::{Instance, Rng, Tour};
use evotsp_operators::representation::{Adjacency, Ordinal, Path, RandomKey};
use evotsp_operators::{Child, Context, Crossover, Individual, Representation, Selection};

use super::guard::catch_operator_error;
use super::operator::Operator;
use super::table::Registry;
use crate::error::SolveError;
use crate::settings::{Settings, SettingsReader};

/// An operator that is applied to given tours. Whatever its representation, it takes and gives paths.
///
/// ```
/// use evotsp_solver::model::{Instance, Tour};
/// use evotsp_solver::{Registry, Settings, Standalone};
///
/// let line = Instance::from_plane("line", &[0.0, 1.0, 2.0, 3.0, 4.0].map(|x| [x, 0.0]))?;
/// let settings = Settings::default().with("crossover", "cx")?;
/// let cx = Standalone::new("crossover", &settings, &Registry::default())?;
/// let parents = [&Tour::new(vec![0, 1, 2, 3, 4])?, &Tour::new(vec![1, 0, 4, 3, 2])?];
/// assert_eq!(*cx.cross(&line, parents, 1)?, [0, 1, 4, 3, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Standalone(Operator);

impl Standalone {
    /// The operator that `settings` give for `key`, which is `crossover`, `mutation` or `selection`.
    /// Any other of the settings must be one of its parameters.
    pub fn new(key: &str, settings: &Settings, registry: &Registry) -> Result<Self, SettingError> {
        let key = *registry.key(key)?;
        let mut reader = SettingsReader::new(settings);
        let text = reader.read_parameter(&key)?;
        let operator = registry.find(key, &text)?.build(&text, &mut reader)?;
        let (_, unused) = reader.finish("");
        match unused.first().map(|setting| setting.key) {
            Some(name) => Err(SettingError::new(name, format!("{text} has no parameter {name}"))),
            None => Ok(Self(operator)),
        }
    }

    /// Returns the offspring of `parents` under this crossover.
    pub fn cross(
        &self,
        instance: &Instance,
        parents: [&Tour; 2],
        seed: u64,
    ) -> Result<Tour, SolveError> {
        self.check_sizes(instance, parents)?;
        let offspring = catch_operator_error(|| {
            self.cross_as::<Path>(instance, parents, seed)
                .or_else(|| self.cross_as::<Ordinal>(instance, parents, seed))
                .or_else(|| self.cross_as::<Adjacency>(instance, parents, seed))
                .or_else(|| self.cross_as::<RandomKey>(instance, parents, seed))
        })?;
        offspring.unwrap_or_else(|| Err(self.build_error("is not a crossover")))
    }

    /// Returns `tour` after this mutation. `fitter` is its fitter parent.
    pub fn mutate(
        &self,
        instance: &Instance,
        tour: &Tour,
        fitter: &Tour,
        seed: u64,
    ) -> Result<Tour, SolveError> {
        let tours = [tour, fitter];
        self.check_sizes(instance, tours)?;
        let mutant = catch_operator_error(|| {
            self.mutate_as::<Path>(instance, tours, seed)
                .or_else(|| self.mutate_as::<Ordinal>(instance, tours, seed))
                .or_else(|| self.mutate_as::<Adjacency>(instance, tours, seed))
                .or_else(|| self.mutate_as::<RandomKey>(instance, tours, seed))
        })?;
        mutant.unwrap_or_else(|| Err(self.build_error("is not a mutation")))
    }

    /// Returns the index of the individual that this selection draws. `costs` need not be sorted.
    pub fn select(&self, costs: &[i64], seed: u64) -> Result<usize, SolveError> {
        if self.0.erased.downcast_clone::<dyn Selection>().is_none() {
            return Err(self.build_error("is not a selection"));
        } else if costs.len() < 2 {
            return Err(self.build_error("needs at least 2 individuals"));
        }
        let mut indexes_by_rank: Vec<usize> = (0..costs.len()).collect();
        indexes_by_rank.sort_by_key(|&index| costs[index]);
        let sorted_costs: Vec<i64> = indexes_by_rank.iter().map(|&index| costs[index]).collect();
        let rank =
            catch_operator_error(|| self.0.selection().select(&sorted_costs, &mut Rng::new(seed)))?;
        Ok(indexes_by_rank[rank])
    }

    /// Returns `None` unless it is a crossover for the representation `R`.
    fn cross_as<R: Representation>(
        &self,
        instance: &Instance,
        parents: [&Tour; 2],
        seed: u64,
    ) -> Option<Result<Tour, SolveError>> {
        self.0.erased.downcast_clone::<dyn Crossover<u32, R>>()?;
        let mut crossover = self.0.crossover::<u32, R>();
        if let Err(message) = crossover.check(instance) {
            return Some(Err(self.0.id.reject_instance(instance, &message)));
        }
        crossover.prepare(instance, &mut || false);
        let mut context = Context::new(instance, Rng::new(seed));
        let [first, second] = parents.map(|tour| Individual::from_path(tour, &mut context.rng));
        let mut offspring = Child::new(instance.cities());
        crossover.cross([&first, &second], &mut offspring, &mut context);
        Some(Ok(convert_to_tour(offspring)))
    }

    /// Returns `None` unless it is a mutation for the representation `R`.
    fn mutate_as<R: Representation>(
        &self,
        instance: &Instance,
        tours: [&Tour; 2],
        seed: u64,
    ) -> Option<Result<Tour, SolveError>> {
        if !self.0.is_mutation_for::<R>() {
            return None;
        }
        let mut mutation = self.0.mutation::<u32, R>();
        if let Err(message) = mutation.check(instance) {
            return Some(Err(self.0.id.reject_instance(instance, &message)));
        }
        mutation.prepare(instance, &mut || false);
        let mut context = Context::new(instance, Rng::new(seed));
        let [original, fitter] = tours.map(|tour| Individual::from_path(tour, &mut context.rng));
        let mut offspring = Child::new(instance.cities());
        offspring.copy_from(&original);
        mutation.mutate(&mut offspring, &fitter, &mut context);
        Some(Ok(convert_to_tour(offspring)))
    }

    fn check_sizes(&self, instance: &Instance, tours: [&Tour; 2]) -> Result<(), SolveError> {
        let city_count = instance.cities();
        if let Some(tour) = tours.iter().find(|tour| tour.len() != city_count) {
            return Err(self
                .build_error(&format!("needs tours of {city_count} cities, not {}", tour.len())));
        } else if city_count < 3 {
            return Err(self.build_error("needs at least three cities"));
        }
        Ok(())
    }

    fn build_error(&self, message: &str) -> SolveError {
        self.0.id.build_error(message.into())
    }
}

fn convert_to_tour<R: Representation>(mut offspring: Child<u32, R>) -> Tour {
    Tour::from_path(offspring.path())
        .expect("a built-in operator makes tours, and others are guarded")
}
