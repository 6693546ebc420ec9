use evotsp_model::Rng;
use evotsp_operators::Selection;
use evotsp_operators::selection::{Bias, Random, Rank, Roulette, Sus, Tournament, Truncation};

use crate::assert_frequencies;

const COSTS: [i64; 5] = [10, 12, 12, 40, 300];

fn assert_probabilities(
    mut selection: impl Selection,
    costs: &[i64],
    weights: impl IntoIterator<Item = f64>,
) {
    let mut rng = Rng::new(1);
    assert_frequencies(weights.into_iter().enumerate(), || selection.select(costs, &mut rng));
}

#[test]
fn random_rank_and_roulette_have_expected_probabilities() {
    assert_probabilities(Random, &COSTS, [1.0; 5]);
    assert_probabilities(Rank::default(), &COSTS, [5.0, 4.0, 3.0, 2.0, 1.0]);
    assert_probabilities(Rank::default(), &[7; 100], (1..=100).rev().map(f64::from));
    assert_probabilities(Roulette, &COSTS, COSTS.map(|cost| 1.0 / cost as f64));
}

#[test]
fn roulette_shifts_non_positive_costs() {
    assert_probabilities(Roulette, &[0, 0, 0], [1.0; 3]);
    assert_probabilities(Roulette, &[-5, -4, -2], [1.0, 0.5, 0.25]);
}

/// The expected probabilities come from enumerating all possible tournaments.
#[test]
fn tournament_selects_best_contestant() {
    for sizes in [1..=1, 3..=3, 2..=6] {
        let mut weights = [0.0; 5];
        for size in sizes.clone() {
            for contestants in 0..5_usize.pow(size) {
                let winner = (0..size).map(|k| contestants / 5_usize.pow(k) % 5).min().unwrap();
                weights[winner] += 0.2_f64.powi(size as i32);
            }
        }
        assert_probabilities(Tournament::new(sizes).unwrap(), &COSTS, weights);
    }
}

#[test]
fn select_pair_samples_without_replacement() {
    let (mut rank, mut rng) = (Rank::default(), Rng::new(1));
    let weight = |index: usize| (5 - index) as f64;
    let pairs = (0..5).flat_map(|a| (0..5).map(move |b| [a, b])).filter(|[a, b]| a != b);
    let expected = pairs.map(|[a, b]| ([a, b], weight(a) * weight(b) / (15.0 - weight(a))));
    assert_frequencies(expected, || rank.select_pair(&COSTS, &mut rng));
}

#[test]
fn select_pair_returns_distinct_ranks_under_extreme_pressure() {
    let mut rng = Rng::new(1);
    assert_eq!(Tournament::new(1000..=1000).unwrap().select_pair(&COSTS, &mut rng), [0, 1]);
    assert_eq!(Roulette.select_pair(&[1, 1 << 50], &mut rng), [0, 1]);
}

/// The expected probabilities come from GENITOR's rank formula, evaluated on a uniform grid.
#[test]
fn biased_rank_matches_genitor_probabilities() {
    for bias in [1.2, 1.9, 2.0_f64] {
        let mut weights = [0.0; 5];
        for step in 0..10_000 {
            let unit = (f64::from(step) + 0.5) / 10_000.0;
            let fraction =
                (bias - (bias * bias - 4.0 * (bias - 1.0) * unit).sqrt()) / (2.0 * (bias - 1.0));
            weights[(5.0 * fraction) as usize] += 1.0;
        }
        assert_probabilities(Rank::with_bias(Bias::new(bias).unwrap()), &COSTS, weights);
    }
    assert_probabilities(Rank::with_bias(Bias::new(1.0).unwrap()), &COSTS, [1.0; 5]);
}

#[test]
fn truncation_is_uniform_over_eligible_fraction() {
    for (fraction, eligible_count) in [(0.3, 6), (0.33, 7), (0.001, 2), (1.0, 20)] {
        assert_probabilities(
            Truncation::new(fraction).unwrap(),
            &[7; 20],
            vec![1.0; eligible_count],
        );
    }
}

#[test]
fn sus_counts_are_within_one_of_expectation() {
    let total: f64 = COSTS.iter().map(|&cost| 1.0 / cost as f64).sum();
    let (mut sus, mut rng) = (Sus::default(), Rng::new(1));
    for _ in 0..200 {
        let mut selection_counts = [0.0; 5];
        for _ in 0..10 {
            selection_counts[sus.select(&COSTS, &mut rng)] += 1.0;
        }
        for (cost, count) in COSTS.into_iter().zip(selection_counts) {
            assert!((count - 10.0 / cost as f64 / total).abs() < 1.0, "cost {cost}: count {count}");
        }
    }
    assert_probabilities(sus, &COSTS, COSTS.map(|cost| 1.0 / cost as f64));
    assert_probabilities(Sus::default(), &[-5, -4, -2], [1.0, 0.5, 0.25]);
}

#[test]
fn sus_returns_distinct_pairs() {
    let (mut sus, mut rng) = (Sus::default(), Rng::new(1));
    for costs in [&COSTS[..], &[1, 1 << 50], &[3, 3, 3]] {
        for _ in 0..200 {
            let [first, second] = sus.select_pair(costs, &mut rng);
            assert!(first != second && first.max(second) < costs.len());
        }
    }
}
