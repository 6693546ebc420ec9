//! Population diagnostics from the samples of inspected runs: curves, and a summary per configuration.

use evotsp_experiments::solver::Sample;
use evotsp_stats::mean;

use super::convergence::Convergence;
use super::design::{Configuration, FinishedRun};
use super::time_unit::generate_log_spaced;
use crate::data::{Data, Instance};

/// A quantity that each sample provides. Gaps and fractions are in per cent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Diagnostic {
    Entropy,
    /// The gap of the population's mean length.
    PopulationGap,
    InheritedEdges,
    Successful,
}

impl Diagnostic {
    fn extract(self, sample: &Sample, instance: &Instance) -> Option<f64> {
        match self {
            Self::Entropy => Some(sample.edge_entropy),
            Self::PopulationGap => instance.compute_gap(sample.mean_length?),
            Self::InheritedEdges => Some(100.0 * sample.inherited_edges?),
            Self::Successful => Some(100.0 * sample.successful?),
        }
    }

    /// Returns this diagnostic's curve over evaluations. As in [`Convergence::new`], it starts when all
    /// runs have a value, and a run keeps its last value after it ends.
    pub fn compute_curve(
        self,
        data: &Data,
        configuration: &Configuration,
        instances: &[usize],
    ) -> Option<Convergence> {
        let mut by_instance: Vec<Vec<Series>> = Vec::new();
        for &instance in instances {
            let build_series = |samples| Series::new(self, samples, &data.instances[instance]);
            // Dropping a run that never has a value would bias the curve towards the better runs.
            let runs = iter_samples(configuration, instance)
                .map(build_series)
                .collect::<Option<Vec<_>>>()?;
            if !runs.is_empty() {
                by_instance.push(runs);
            }
        }
        let iter_series = || by_instance.iter().flatten();
        let first = iter_series().map(Series::start).reduce(f64::max)?;
        let last = iter_series().map(Series::end).reduce(f64::max)?;
        let times = generate_log_spaced(first, last);
        let interpolate_run =
            |run: &Series| times.iter().map(|&time| run.interpolate(time)).collect();
        let curves = by_instance.iter().map(|runs| runs.iter().map(interpolate_run).collect());
        Some(Convergence::from_curves(&times, curves))
    }
}

/// One run's points `[evaluations, value]` from its first generation on. Never empty.
struct Series(Vec<[f64; 2]>);

impl Series {
    fn new(diagnostic: Diagnostic, samples: &[Sample], instance: &Instance) -> Option<Self> {
        let build_point = |sample: &Sample| {
            Some([sample.evaluations as f64, diagnostic.extract(sample, instance)?])
        };
        // A logarithmic axis cannot show the sample at 0 evaluations.
        let points: Vec<_> = samples[1..].iter().filter_map(build_point).collect();
        (!points.is_empty()).then_some(Self(points))
    }

    fn start(&self) -> f64 {
        self.0[0][0]
    }

    fn end(&self) -> f64 {
        self.0[self.0.len() - 1][0]
    }

    /// Returns the value at `time`, interpolated linearly over log time.
    fn interpolate(&self, time: f64) -> f64 {
        let next_index = self.0.partition_point(|point| point[0] <= time).max(1);
        let [time_before, before] = self.0[next_index - 1];
        let Some(&[time_after, after]) = self.0.get(next_index) else { return before };
        before + (after - before) * (time / time_before).ln() / (time_after / time_before).ln()
    }
}

/// One configuration's diagnostics, averaged over seeds and then over instances. Fractions are in per
/// cent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DiagnosticSummary {
    /// Measured on the first generation's offspring. In a converged population every crossover inherits
    /// almost all edges, so a mean over the run would measure convergence instead.
    pub inherited_edges: f64,
    pub inherited_positions: f64,
    pub successful_at_first: f64,
    /// Measured on all offspring of the run.
    pub successful: f64,
    pub accepted: f64,
    pub final_entropy: f64,
}

impl DiagnosticSummary {
    /// Returns `None` unless `configuration` has samples on all `instances`.
    pub fn new(configuration: &Configuration, instances: &[usize]) -> Option<Self> {
        if !instances
            .iter()
            .all(|&instance| configuration.get_runs(instance).iter().any(is_sampled))
        {
            return None;
        }
        let compute_average = |get_value: fn(&[Sample]) -> Option<f64>| {
            let average_instance = |&instance: &usize| {
                mean(iter_samples(configuration, instance).filter_map(get_value))
            };
            mean(instances.iter().filter_map(average_instance))
        };
        Some(Self {
            inherited_edges: 100.0 * compute_average(|samples| samples[1].inherited_edges)?,
            inherited_positions: 100.0 * compute_average(|samples| samples[1].inherited_positions)?,
            successful_at_first: 100.0 * compute_average(|samples| samples[1].successful)?,
            successful: 100.0
                * compute_average(|samples| average_over_offspring(samples, |s| s.successful))?,
            accepted: 100.0
                * compute_average(|samples| average_over_offspring(samples, |s| s.accepted))?,
            final_entropy: compute_average(|samples| Some(samples.last()?.edge_entropy))?,
        })
    }
}

pub(crate) fn is_sampled(run: &FinishedRun) -> bool {
    !run.solution.samples.is_empty()
}

/// Returns the samples of each run on `instance` that has at least two. A run without offspring, as on
/// four cities or when the initial population meets the target, says nothing about the operators.
fn iter_samples<'c>(
    configuration: &'c Configuration,
    instance: usize,
) -> impl Iterator<Item = &'c [Sample]> {
    let runs = configuration.get_runs(instance).iter().map(|run| run.solution.samples.as_slice());
    runs.filter(|samples| samples.len() > 1)
}

/// Returns the mean of `get_fraction` over the run, weighting each sample by its offspring count.
fn average_over_offspring(
    samples: &[Sample],
    get_fraction: fn(&Sample) -> Option<f64>,
) -> Option<f64> {
    let mut count = 0.0;
    for [before, sample] in samples.array_windows() {
        count += get_fraction(sample)? * (sample.evaluations - before.evaluations) as f64;
    }
    Some(count / samples.last()?.evaluations as f64)
}
