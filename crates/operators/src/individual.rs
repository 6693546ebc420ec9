//! A tour in two forms: the path, which is evaluated, and the genome, which is inherited.

use std::ptr;

use evotsp_model::{City, Instance, Rng, TourError};

use crate::Representation;

/// An individual of a population. Its path and its genome always encode the same tour.
#[derive(Clone, Debug)]
pub struct Individual<C: City, R: Representation> {
    path: Vec<C>,
    genome: Vec<R::Gene<C>>,
}

impl<C: City, R: Representation> Individual<C, R> {
    /// Creates a placeholder with `city_count` cities, to be filled by [`Child::swap_into`].
    pub fn with_city_count(city_count: usize) -> Self {
        let gene_count = if R::HAS_GENOME { city_count } else { 0 };
        Self { path: vec![C::default(); city_count], genome: vec![Default::default(); gene_count] }
    }

    /// Creates an individual by encoding `path`.
    pub fn from_path(path: &[C], rng: &mut Rng) -> Self {
        let mut offspring = Child::new(path.len());
        offspring.write_path().copy_from_slice(path);
        offspring.genome(rng);
        offspring.individual
    }

    /// Returns the cities in visiting order.
    #[inline(always)]
    pub fn path(&self) -> &[C] {
        &self.path
    }

    /// Returns the genes. The slice is empty for the path representation.
    #[inline(always)]
    pub fn genome(&self) -> &[R::Gene<C>] {
        &self.genome
    }

    /// Copies `other`, which must have the same city count, without allocating.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        self.path.copy_from_slice(&other.path);
        self.genome.copy_from_slice(&other.genome);
    }
}

/// An offspring under construction.
///
/// An operator writes either the path or the genome, and the other form is derived lazily. So a
/// rejected offspring is never encoded, and one that is built as a path is never decoded.
#[derive(Debug)]
pub struct Child<C: City, R: Representation> {
    individual: Individual<C, R>,
    codec: R,
    valid_form: ValidForm,
    known_cost: Option<KnownCost>,
}

/// A cached cost and the address of its instance. An operator may call another operator with a
/// different instance, whose costs must not be used for the run.
#[derive(Clone, Copy, Debug)]
struct KnownCost {
    instance: usize,
    /// If `cost` is a delta, the address of the parent that it is relative to.
    parent: Option<usize>,
    cost: i64,
}

/// Which of the path and the genome is up to date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ValidForm {
    Path,
    Genome,
    Both,
}

impl<C: City, R: Representation> Child<C, R> {
    /// Allocates a buffer for offspring with `city_count` cities.
    pub fn new(city_count: usize) -> Self {
        Self {
            individual: Individual::with_city_count(city_count),
            codec: R::default(),
            valid_form: ValidForm::Both,
            known_cost: None,
        }
    }

    /// Returns the path buffer, which the caller must overwrite completely.
    #[inline(always)]
    pub fn write_path(&mut self) -> &mut [C] {
        (self.valid_form, self.known_cost) = (ValidForm::Path, None);
        &mut self.individual.path
    }

    /// Returns the genome buffer, which the caller must overwrite completely.
    #[inline(always)]
    pub fn write_genome(&mut self) -> &mut [R::Gene<C>] {
        (self.valid_form, self.known_cost) = (ValidForm::Genome, None);
        &mut self.individual.genome
    }

    /// Returns the path and genome buffers. The caller must overwrite both with the same tour.
    #[inline(always)]
    pub(crate) fn write_both(&mut self) -> (&mut [C], &mut [R::Gene<C>]) {
        (self.valid_form, self.known_cost) = (ValidForm::Both, None);
        (&mut self.individual.path, &mut self.individual.genome)
    }

    /// Caches `cost` as the cost of the current tour on `instance`.
    #[inline(always)]
    pub(crate) fn set_cost(&mut self, instance: &Instance, cost: i64) {
        debug_assert_eq!(cost, instance.cost(self.path()));
        self.known_cost = Some(KnownCost { instance: address_of(instance), parent: None, cost });
    }

    /// Caches `delta` as the cost of the current tour on `instance` minus the cost of `parent`.
    #[inline(always)]
    pub(crate) fn set_cost_delta(
        &mut self,
        instance: &Instance,
        parent: &Individual<C, R>,
        delta: i64,
    ) {
        debug_assert_eq!(delta, instance.cost(self.path()) - instance.cost(parent.path()));
        let parent = Some(address_of(parent));
        self.known_cost = Some(KnownCost { instance: address_of(instance), parent, cost: delta });
    }

    /// Returns the cost on `instance` if a crossover cached it and the tour is unchanged since. A
    /// cached delta is resolved against the parent `first`, whose cost is `first_cost`.
    #[inline(always)]
    pub fn known_cost(
        &self,
        instance: &Instance,
        (first, first_cost): (&Individual<C, R>, i64),
    ) -> Option<i64> {
        let known = self.known_cost.filter(|known| known.instance == address_of(instance))?;
        match known.parent {
            None => Some(known.cost),
            Some(parent) => (parent == address_of(first)).then_some(first_cost + known.cost),
        }
    }

    /// Returns the path for modification, rotated as decoding would return it.
    #[inline]
    pub fn edit_path(&mut self) -> &mut [C] {
        self.path();
        R::align(&mut self.individual.path);
        self.write_path()
    }

    /// Returns the genome for modification.
    #[inline]
    pub fn edit_genome(&mut self, rng: &mut Rng) -> &mut [R::Gene<C>] {
        self.genome(rng);
        self.write_genome()
    }

    /// Returns the cities in visiting order.
    #[inline(always)]
    pub fn path(&mut self) -> &[C] {
        if R::HAS_GENOME && self.valid_form == ValidForm::Genome {
            self.codec.decode(&self.individual.genome, &mut self.individual.path);
            self.valid_form = ValidForm::Both;
        }
        &self.individual.path
    }

    /// Returns the genes. Encoding random keys draws from `rng`.
    #[inline(always)]
    pub fn genome(&mut self, rng: &mut Rng) -> &[R::Gene<C>] {
        if R::HAS_GENOME && self.valid_form == ValidForm::Path {
            self.codec.encode(&self.individual.path, &mut self.individual.genome, rng);
            self.valid_form = ValidForm::Both;
        }
        &self.individual.genome
    }

    /// Returns an error message if the offspring is not a valid tour. `visited` is a scratch buffer
    /// with one entry per city of the instance.
    pub fn check(&mut self, visited: &mut [bool]) -> Result<(), String> {
        let city_count = visited.len();
        if self.individual.path.len() != city_count {
            return Err(format!(
                "path has {} cities, expected {city_count}",
                self.individual.path.len()
            ));
        } else if self.valid_form == ValidForm::Genome && !R::HAS_GENOME {
            return Err(format!(
                "the {} representation has no genome, expected write_path",
                R::NAME
            ));
        } else if self.valid_form == ValidForm::Genome
            && !R::is_decodable::<C>(&self.individual.genome)
        {
            return Err(format!("genes are not a valid {} genome", R::NAME));
        }
        visited.fill(false);
        for city in self.path().iter().map(|city| city.index()) {
            match visited.get_mut(city) {
                None => return Err(TourError::NoSuchCity(city as u32).to_string()),
                Some(true) => return Err(TourError::Repeated(city as u32).to_string()),
                Some(is_visited) => *is_visited = true,
            }
        }
        Ok(())
    }

    /// Overwrites the offspring with a copy of `parent`.
    #[inline]
    pub fn copy_from(&mut self, parent: &Individual<C, R>) {
        self.individual.copy_from(parent);
        (self.valid_form, self.known_cost) = (ValidForm::Both, None);
    }

    /// Moves the offspring into `target`, and reuses the buffers of `target` for the next offspring.
    #[inline]
    pub fn swap_into(&mut self, target: &mut Individual<C, R>, rng: &mut Rng) {
        self.path();
        self.genome(rng);
        std::mem::swap(&mut self.individual, target);
        self.known_cost = None;
    }
}

#[inline(always)]
fn address_of<T>(item: &T) -> usize {
    ptr::from_ref(item).addr()
}
