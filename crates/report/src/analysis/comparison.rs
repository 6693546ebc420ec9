//! The test of two configurations against each other, independent of all others.

use evotsp_model::Rng;
use evotsp_stats::{compute_min_signed_rank_p_value, mean, rank_sum, signed_rank};

use super::design::Configuration;
use super::test_options::TestOptions;
use crate::data::round_gap;

/// Two configurations' gaps on one instance, each in ascending order.
type Samples = [Vec<f64>; 2];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// The two-sided p-value, before any correction for multiple comparisons.
    pub p_value: f64,
    /// The p-value that these runs would give if the two samples were fully separated.
    pub min_p_value: f64,
    /// The rank-biserial correlation, positive where the first has the smaller gaps.
    pub effect: f64,
}

pub(super) fn compare(
    pair: [&Configuration; 2],
    instances: &[usize],
    options: TestOptions,
) -> Comparison {
    // If both solvers ignore the seed, further seeds only duplicate one observation.
    let max_run_count = if pair[0].is_seeded || pair[1].is_seeded { usize::MAX } else { 1 };
    let get_gaps = |configuration: &Configuration, instance: usize| -> Vec<f64> {
        configuration
            .get_runs(instance)
            .iter()
            .take(max_run_count)
            .map(|run| round_gap(run.gap))
            .collect()
    };
    let samples: Vec<Samples> =
        instances.iter().map(|&instance| pair.map(|each| get_gaps(each, instance))).collect();
    // The ranks of two single runs give only the sign of the difference, so use its size too.
    let are_single = samples.iter().flatten().all(|gaps| gaps.len() == 1);
    if options.is_over_instances() || are_single {
        compare_instance_means(samples)
    } else {
        compare_runs(&samples)
    }
}

/// Runs the rank-sum test. It is unpaired, because two runs with the same seed are independent.
fn compare_runs(samples: &[Samples]) -> Comparison {
    let test = rank_sum(samples);
    let separate_samples = |[first, second]: &Samples| {
        let shift = first[first.len() - 1] - second[0] + 1.0;
        [first.clone(), second.iter().map(|gap| gap + shift).collect()]
    };
    let separated_test = rank_sum(&samples.iter().map(separate_samples).collect::<Vec<Samples>>());
    Comparison {
        p_value: test.p_value,
        min_p_value: separated_test.p_value.min(test.p_value),
        effect: test.rank_biserial,
    }
}

fn compare_instance_means(samples: Vec<Samples>) -> Comparison {
    let mut differences = Vec::new();
    for [first, second] in samples {
        let run_count = first.len().min(second.len());
        let [first, second] = [first, second].map(|gaps| compute_subsample_mean(gaps, run_count));
        differences.push(round_gap(second - first));
    }
    let test = signed_rank(&differences);
    Comparison {
        p_value: test.p_value,
        min_p_value: compute_min_signed_rank_p_value(differences.len()),
        effect: test.rank_biserial,
    }
}

/// Returns the mean of a random subsample of `count` of `gaps`.
///
/// Gaps are skewed, so one run is usually below the mean of ten from the same solver. Comparing means of
/// different sample sizes would therefore favour the smaller sample.
fn compute_subsample_mean(mut gaps: Vec<f64>, count: usize) -> f64 {
    if gaps.len() > count {
        // The gaps are sorted, so a fixed seed would draw the same ranks in every study.
        let seed = gaps.iter().fold(0, |seed, gap| Rng::new(seed ^ gap.to_bits()).bits());
        Rng::new(seed).shuffle(&mut gaps);
        gaps.truncate(count);
    }
    mean(gaps).expect("a ranked configuration has a run on each instance")
}
