//! The observer that takes the samples.

use evotsp_ga_core::{Birth, Observer, Step};
use evotsp_model::Instance;
use evotsp_operators::{Cities, Members};

use super::entropy::EdgeCounter;
use super::inheritance::{InheritanceCounter, InheritedCounts};
use super::sample::Sample;

/// The sample points within each decade, in tenths: 100, 150, 200, 300, 500, 700, 1000 and so on.
const SAMPLE_POINTS: [u64; 6] = [10, 15, 20, 30, 50, 70];

/// A comparison with the parents costs as much as ten offspring. So about this many offspring are
/// measured per sample, or one in [`MAX_STRIDE`] if that is more.
const MEASURED_OFFSPRING_COUNT: u64 = 12;
/// The first generation has a larger sample, because reports compare crossovers by its fractions.
const FIRST_MEASURED_OFFSPRING_COUNT: u64 = 32;
/// A prime, to avoid aliasing with the generation size.
const MAX_STRIDE: u64 = 251;

/// Counting all edges costs as much as several hundred offspring, which is too much for the frequent
/// samples before this evaluation count.
const EXACT_ENTROPY_THRESHOLD: u64 = 10_000;

/// Takes [`Sample`]s of a run of `ga`: at its start, at its end, and at six generation boundaries per
/// decade of evaluations. It draws no random number.
///
/// ```
/// use evotsp_solver::model::{Budget, Instance, Monitor};
/// use evotsp_solver::{Registry, Sampler, Settings, Solver};
///
/// let points: Vec<_> = (0..30).map(|i| [f64::from(i), f64::from(i * i % 17)]).collect();
/// let instance = Instance::from_plane("zigzag", &points)?;
/// let solver = Solver::new(&Settings::default().with("crossover", "cx")?, &Registry::default())?;
/// let mut sampler = Sampler::new(&instance);
/// let monitor = Monitor::new(&instance, &Budget::of_evaluations(1000));
/// solver.solve_observed(monitor, 1, None, Some(&mut sampler))?;
/// assert_eq!(sampler.into_samples()[1].inherited_positions, Some(1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Sampler<'a> {
    instance: &'a Instance,
    edge_counter: EdgeCounter,
    inheritance_counter: InheritanceCounter,
    samples: Vec<Sample>,
    /// The value of `counts` at each sample.
    counts_at_samples: Vec<Counts>,
    counts: Counts,
    /// The next sample is taken when a generation ends with at least this offspring count.
    next_sample_point: u64,
    /// The index of the next offspring to measure. It advances by `stride`.
    next_measured_index: u64,
    stride: u64,
    /// Whether the last completed generation was sampled.
    is_just_sampled: bool,
}

/// Running totals since the start.
#[derive(Clone, Copy, Default)]
struct Counts {
    offspring_count: u64,
    accepted: u64,
    improved: u64,
    successful: u64,
    measured_count: u64,
    /// The totals of the measured offspring.
    inherited: InheritedCounts,
}

impl<'a> Sampler<'a> {
    /// Creates a sampler for one run on `instance`.
    pub fn new(instance: &'a Instance) -> Self {
        let city_count = instance.cities();
        // A tour of two cities uses the same undirected edge twice.
        let is_directed = !instance.is_symmetric() || city_count < 3;
        Self {
            instance,
            edge_counter: EdgeCounter::new(city_count, is_directed),
            inheritance_counter: InheritanceCounter::new(city_count, is_directed),
            samples: Vec::new(),
            counts_at_samples: Vec::new(),
            counts: Counts::default(),
            next_sample_point: 0,
            next_measured_index: 0,
            stride: 1,
            is_just_sampled: false,
        }
    }

    /// Returns the samples in chronological order. Only the solver `ga` produces any.
    pub fn into_samples(self) -> Vec<Sample> {
        self.samples
    }

    #[cold]
    fn measure_inheritance(&mut self, parents: [Cities; 2], offspring: Cities) {
        let inherited = self.inheritance_counter.count_inherited(parents, offspring);
        self.counts.inherited.edges += inherited.edges;
        self.counts.inherited.positions += inherited.positions;
        self.counts.measured_count += 1;
        self.next_measured_index += self.stride;
    }

    fn take_sample(&mut self, population: &dyn Members) {
        let (current, previous) =
            (self.counts, self.counts_at_samples.last().copied().unwrap_or_default());
        let (offspring_count, measured_count) = (
            current.offspring_count - previous.offspring_count,
            current.measured_count - previous.measured_count,
        );
        let position_count = measured_count * self.instance.cities() as u64;
        let compute_fraction = |part: u64, total: u64| {
            (total > 0).then(|| round_statistic(part as f64 / total as f64))
        };
        let (best_length, mean_length) = self.compute_best_and_mean_length(population);
        let entropy = if current.offspring_count < EXACT_ENTROPY_THRESHOLD {
            self.edge_counter.estimate_entropy(population)
        } else {
            self.edge_counter.compute_entropy(population)
        };
        self.samples.push(Sample {
            evaluations: current.offspring_count,
            best_length,
            mean_length,
            edge_entropy: round_statistic(entropy),
            inherited_edges: compute_fraction(
                current.inherited.edges - previous.inherited.edges,
                position_count,
            ),
            inherited_positions: compute_fraction(
                current.inherited.positions - previous.inherited.positions,
                position_count,
            ),
            accepted: compute_fraction(current.accepted - previous.accepted, offspring_count),
            improved: compute_fraction(current.improved - previous.improved, offspring_count),
            measured_children: measured_count,
            successful: compute_fraction(current.successful - previous.successful, offspring_count),
        });
        self.counts_at_samples.push(current);
        self.is_just_sampled = true;

        self.next_sample_point = find_next_sample_point(current.offspring_count);
        let interval_length =
            (self.next_sample_point - current.offspring_count).max(population.size() as u64);
        let target_count = if current.offspring_count == 0 {
            FIRST_MEASURED_OFFSPRING_COUNT
        } else {
            MEASURED_OFFSPRING_COUNT
        };
        // An odd stride samples both offspring of a pair equally.
        self.stride = ((interval_length / target_count) | 1).min(MAX_STRIDE);
        self.next_measured_index = current.offspring_count;
    }

    fn compute_best_and_mean_length(&self, population: &dyn Members) -> (Option<f64>, Option<f64>) {
        let (mut min_cost, mut max_cost, mut sum) = (i64::MAX, i64::MIN, 0);
        for cost in (0..population.size()).map(|rank| population.cost(rank)) {
            (min_cost, max_cost) = (min_cost.min(cost), max_cost.max(cost));
            sum += i128::from(cost);
        }
        let is_feasible = |cost: i64| self.instance.is_feasible_cost(cost);
        let best = self.instance.length_of(min_cost);
        // Measured from the best, so that no rounding puts the mean below it.
        let mean_excess = (sum - i128::from(min_cost) * population.size() as i128) as f64
            / population.size() as f64;
        let mean = best + mean_excess * self.instance.length_of(1);
        (is_feasible(min_cost).then_some(best), is_feasible(max_cost).then_some(mean))
    }
}

impl Observer for Sampler<'_> {
    fn started(&mut self, population: &dyn Members) {
        self.take_sample(population);
    }

    fn crossed(&mut self, parents: [Cities; 2], offspring: Cities) {
        if self.counts.offspring_count >= self.next_measured_index {
            self.measure_inheritance(parents, offspring);
        }
    }

    fn born(&mut self, offspring: &Birth, population: &dyn Members) {
        self.counts.offspring_count += 1;
        let fitter_parent = offspring.parents[0].min(offspring.parents[1]);
        if !offspring.is_copy && offspring.cost < population.cost(fitter_parent) {
            self.counts.improved += 1;
            self.counts.successful += u64::from(offspring.is_new(population));
        }
    }

    fn stepped(&mut self, step: &Step, _population: &dyn Members) {
        self.counts.accepted += step.entered as u64;
    }

    /// Only at this point has every replacement scheme decided on all offspring.
    fn generation_ended(&mut self, _generation: u64, population: &dyn Members) {
        self.is_just_sampled = false;
        if self.counts.offspring_count >= self.next_sample_point {
            self.take_sample(population);
        }
    }

    fn finished(&mut self, population: &dyn Members) {
        if self.samples.last().is_some_and(|last| last.evaluations == self.counts.offspring_count) {
            return;
        }
        // A partial generation is a small sample whose offspring may still be buffered, so it is merged
        // into the previous sample.
        if self.is_just_sampled && self.samples.len() > 1 {
            self.samples.pop();
            self.counts_at_samples.pop();
        }
        self.take_sample(population);
    }
}

/// Rounds `value` to 8 decimals. More would double the size of a stored sample.
fn round_statistic(value: f64) -> f64 {
    (value * 1e8).round() / 1e8
}

/// Returns the first sample point after `evaluations`.
fn find_next_sample_point(evaluations: u64) -> u64 {
    let power = 10_u64.pow(evaluations.max(1).ilog10());
    let mut points = SAMPLE_POINTS.iter().map(|tenths| tenths * power / 10);
    points.find(|&point| point > evaluations).unwrap_or(10 * power)
}
