//! The result of a search.

use std::fmt;
use std::sync::Arc;

use evotsp_model::{Instance, Progress, StopReason, Tour};
use evotsp_places::Route;
use evotsp_solver::bound::BoundProgress;
use evotsp_solver::{Key, Sample, Scalar, bound};

use crate::error::Error;
use crate::problem::Problem;

/// The best tour of a search, with its settings and statistics.
#[derive(Clone)]
pub struct Answer {
    /// A permutation of the city indices. A closed tour begins at its start city, or else at city 0.
    pub tour: Tour,
    /// The tour length, in the unit of the input.
    pub length: f64,
    /// The optimal tour length, if the catalogue has it. It is `None` for a path.
    pub optimum: Option<i64>,
    /// The seed of the search.
    pub seed: u64,
    /// Whether the tour depends on the seed.
    pub uses_seed: bool,
    /// Every setting that applied, defaults included.
    pub settings: Vec<Setting>,
    /// Every stop rule that applied.
    pub budget: Vec<Setting>,
    /// The number of offspring and kicks evaluated.
    pub evaluations: u64,
    /// The number of completed generations.
    pub generations: u64,
    /// The search's CPU time, over all its threads.
    pub cpu_seconds: f64,
    /// The wall-clock time at the end of the search.
    pub wall_seconds: f64,
    /// Why the search ended.
    pub stop_reason: StopReason,
    /// The improvements of the best length, each at most 0.01 % of the evaluations late.
    pub trace: Vec<Progress>,
    /// The population samples, if the request enabled [`inspect`](crate::Request::inspect).
    pub samples: Vec<Sample>,
    pub(crate) problem: Problem,
    /// The instance with its endpoints, if the request was for a path.
    pub(crate) open_instance: Option<Arc<Instance>>,
}

/// A key with the value that it had in a search.
#[derive(Clone, Debug)]
pub struct Setting {
    /// The key.
    pub key: Key,
    /// The value in the text format that [`Request::set`](crate::Request::set) accepts.
    pub text: String,
}

impl Setting {
    /// Returns the value with the type that its key declares.
    pub fn value(&self) -> Scalar<'_> {
        self.key.kind.scalar(&self.text)
    }
}

/// Formats the setting as `key=value`.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.key.name, self.text)
    }
}

impl Answer {
    /// Returns the solved instance, which has endpoints if the tour is a path.
    pub fn instance(&self) -> &Instance {
        self.open_instance.as_deref().unwrap_or(self.problem.instance())
    }

    /// Returns whether the tour is an open path.
    pub fn is_open(&self) -> bool {
        self.instance().ends().is_some()
    }

    /// Returns the tour as the input's ids: TSPLIB node ids, or one-based data row numbers.
    pub fn ids(&self) -> impl Iterator<Item = i64> {
        self.tour.iter().map(|&city| self.instance().id(city as usize))
    }

    /// Returns the city names in tour order, if the cities have names.
    pub fn names(&self) -> Option<Vec<&str>> {
        let names = self.instance().names()?;
        Some(self.tour.iter().map(|&city| names[city as usize].as_str()).collect())
    }

    /// Returns the gap to [`Self::optimum`], in percent.
    pub fn gap_percent(&self) -> Option<f64> {
        self.optimum.map(|optimum| self.percent_above(optimum as f64))
    }

    /// Returns the gap to `length`, such as a lower bound, in percent.
    pub fn percent_above(&self, length: f64) -> f64 {
        100.0 * (self.length - length) / length
    }

    /// Returns whether the tour is optimal, by the solver's proof or by the known optimum.
    pub fn is_optimal(&self) -> bool {
        self.stop_reason == StopReason::Optimal || self.gap_percent() == Some(0.0)
    }

    /// Computes the Held-Karp lower bound. It takes up to a minute at 100,000 cities, and fails for a
    /// larger problem.
    pub fn lower_bound(&self) -> Result<f64, Error> {
        self.lower_bound_observed(&mut |_| false)
    }

    /// Like [`Self::lower_bound`], but returns a weaker bound once `should_stop` returns `true`, or
    /// `None` if its first call does.
    pub fn lower_bound_until(
        &self,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<Option<f64>, Error> {
        self.problem.check_lower_bound()?;
        if self.stop_reason == StopReason::Optimal {
            return Ok(Some(self.length));
        }
        Ok(bound::held_karp(self.instance(), &self.tour, should_stop))
    }

    /// Like [`Self::lower_bound`], but passes the progress to `should_stop`. Once that returns `true`,
    /// the result is the best bound proven so far.
    pub fn lower_bound_observed(
        &self,
        should_stop: &mut dyn FnMut(&BoundProgress) -> bool,
    ) -> Result<f64, Error> {
        self.problem.check_lower_bound()?;
        if self.stop_reason == StopReason::Optimal {
            return Ok(self.length);
        }
        Ok(bound::held_karp_observed(self.instance(), &self.tour, should_stop))
    }

    /// Returns the tour with its edge lengths and the user's columns, which can be
    /// [written](Route::write) in any [`Format`](crate::Format).
    pub fn route(&self) -> Route<'_> {
        Route::with_length(self.instance(), self.problem.table(), &self.tour, self.length)
    }
}

/// Omits the problem, which may be very large.
impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer")
            .field("length", &self.length)
            .field("stop_reason", &self.stop_reason)
            .field("evaluations", &self.evaluations)
            .field("tour", &self.tour)
            .finish_non_exhaustive()
    }
}
