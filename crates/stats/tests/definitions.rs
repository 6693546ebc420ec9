//! Functions that SciPy lacks, checked against their definitions, and degenerate samples.

use evotsp_stats::*;

#[test]
fn holm_adjusts_monotonically() {
    let adjusted = holm(&[0.125, 0.015625, 0.75, 0.109375, 0.625]);
    assert_eq!(adjusted, [0.4375, 0.078125, 1.0, 0.4375, 1.0]);
}

#[test]
fn signed_rank_effect_is_the_normalized_rank_sum_difference() {
    assert_eq!(signed_rank(&[1.0, -2.0, 3.0, 4.0, 0.0]).rank_biserial, (8.0 - 2.0) / 10.0);
    assert_eq!(signed_rank(&[-1.0, -5.0]).rank_biserial, -1.0);
}

#[test]
fn signed_rank_reaches_the_min_p_value_on_unanimous_pairs() {
    for pairs in 0..=150 {
        let differences: Vec<f64> = (0..pairs).map(|i| (1 + i / 2) as f64).collect();
        assert_eq!(
            signed_rank(&differences).p_value,
            compute_min_signed_rank_p_value(pairs),
            "{pairs}"
        );
    }
}

#[test]
fn critical_difference_is_a_t_test_on_ranks() {
    let blocks = [[1.0, 2.0, 3.0], [1.0, 3.0, 2.0], [2.0, 1.0, 3.0], [1.0, 2.5, 2.5]];
    // The squared ranks sum to 55.5, and the squares of the rank sums 5, 8.5 and 10.5 to 207.5.
    // Student's t with 6 degrees of freedom exceeds 2.446912 with probability 0.025.
    let expected = 2.446912 * (2.0 * (4.0 * 55.5 - 207.5) / 6.0_f64).sqrt() / 4.0;
    assert!((friedman(&blocks).unwrap().critical_difference(0.05) - expected).abs() < 1e-5);
    assert_eq!(friedman(&[[1.0, 2.0]; 3]).unwrap().critical_difference(0.05), 0.0);
    assert_eq!(friedman(&blocks[..1]).unwrap().critical_difference(0.05), f64::INFINITY);
}

#[test]
fn cliques_are_maximal_and_may_overlap() {
    assert_eq!(find_cliques(5, |a, b| b - a > 2), [[0, 1, 2], [1, 2, 3], [2, 3, 4]]);
    assert_eq!(find_cliques(5, |a, b| (a, b) == (1, 2) || b == 4), [[0, 1, 3], [0, 2, 3]]);
    assert!(find_cliques(3, |_, _| true).is_empty());
}

#[test]
fn cliques_cover_exactly_the_pairs_that_do_not_differ_in_every_graph_of_five() {
    let pairs = Vec::from_iter((0..5).flat_map(|a| (a + 1..5).map(move |b| (a, b))));
    for mask in 0..1 << pairs.len() {
        let differ = |a, b| mask >> pairs.binary_search(&(a, b)).unwrap() & 1 == 1;
        let cliques = find_cliques(5, differ);
        for &(a, b) in &pairs {
            let is_joined = cliques.iter().any(|clique| clique.contains(&a) && clique.contains(&b));
            assert_eq!(is_joined, !differ(a, b), "{mask:b}: {cliques:?}");
        }
    }
}

#[test]
fn equal_samples_have_p_value_one() {
    assert_eq!(signed_rank(&[0.0, -0.0]).p_value, 1.0);
    assert_eq!(friedman(&[[0.0, -0.0], [2.0, 2.0]]).unwrap().p_value, 1.0);
}

#[test]
fn spearman_has_p_value_zero_for_perfect_correlation() {
    let x: Vec<f64> = (0..12).map(f64::from).collect();
    let y: Vec<f64> = x.iter().map(|x| -x * x).collect();
    assert_eq!(spearman(&x, &y).map(|test| (test.rho, test.p_value)), Some((-1.0, 0.0)));
}

#[test]
fn undefined_results_are_none() {
    assert_eq!((mean([]), median(&[])), (None, None));

    assert_eq!(friedman(&[vec![1.0, 2.0], vec![1.0]]), None);
    assert_eq!(friedman(&[[1.0], [2.0]]), None);
    assert_eq!(spearman(&[1.0, 1.0, 1.0], &[1.0, 2.0, 3.0]), None);
    assert_eq!(spearman(&[1.0, 2.0], &[1.0, 2.0, 3.0]), None);
}

#[test]
fn holm_against_best_multiplies_by_pair_counts() {
    // Five treatments have 10 pairs, four have 6, three have 3 and two have 1.
    let adjusted = holm_against_best(&[0.25, 0.0078125, 0.015625, 0.5]);
    assert_eq!(adjusted, [0.75, 0.078125, 0.09375, 0.75]);
}

/// Returns van Elteren's p-value by enumerating every assignment of each stratum's values.
fn enumerate_rank_sum(strata: &[[Vec<f64>; 2]]) -> f64 {
    let (mut observed, mut totals) = (0.0, vec![0.0]);
    for [first, second] in strata {
        let ranks = ranks(&[&first[..], second].concat());
        // A multiple of 1 / (N + 1) that is an integer for each size N in these tests.
        let weight = 24.0 / (ranks.len() + 1) as f64;
        observed += weight * ranks[first.len()..].iter().sum::<f64>();
        let subsets = (0..1_u32 << ranks.len()).filter(|s| s.count_ones() as usize == second.len());
        let sum_ranks =
            |s: u32| (0..ranks.len()).filter(|i| s >> i & 1 == 1).map(|i| ranks[i]).sum::<f64>();
        totals = subsets
            .flat_map(|s| totals.iter().map(move |t| (t, s)))
            .map(|(t, s)| t + weight * sum_ranks(s))
            .collect();
    }
    let get_fraction = |count: usize| count as f64 / totals.len() as f64;
    let above = get_fraction(totals.iter().filter(|&&total| total >= observed).count());
    let below = get_fraction(totals.iter().filter(|&&total| total <= observed).count());
    (2.0 * above.min(below)).min(1.0)
}

#[test]
fn rank_sum_matches_enumeration_with_ties_and_unequal_strata() {
    let strata = [
        [vec![0.0, 1.0, 2.0], vec![1.0, 2.0, 3.0, 2.0]],
        [vec![5.0, 6.0, 4.0, 5.0], vec![7.0, 5.0, 6.0]],
        [vec![1.0, 3.0], vec![4.0]],
    ];
    let mirrored = strata.clone().map(|[first, second]| [second, first]);
    let (test, mirror) = (rank_sum(&strata), rank_sum(&mirrored));
    assert!((test.equal_variance_p_value - enumerate_rank_sum(&strata)).abs() < 1e-12, "{test:?}");
    assert!((test.p_value - mirror.p_value).abs() < 1e-12);
    assert!(test.rank_biserial > 0.0 && test.rank_biserial == -mirror.rank_biserial);
}

#[test]
fn rank_sum_is_conservative_for_unequal_variances() {
    // Against a constant this is a sign test, and 13 wins of 18 are not significant (p = 0.096).
    let build_stratum = |win_count: usize| {
        let sample =
            (0..3).map(|run| if run < win_count { 1.0 + run as f64 } else { -1.0 - run as f64 });
        [vec![-0.001, 0.0, 0.001], sample.collect()]
    };
    let strata = [3, 2, 2, 2, 2, 2].map(build_stratum);
    assert!(rank_sum(&strata).p_value > 0.05);
    let subset = &strata[..3];
    assert!(rank_sum(subset).p_value > enumerate_rank_sum(subset));
}

#[test]
fn rank_sum_spans_the_min_p_value_to_one() {
    let separated = vec![[vec![1.0, 2.0, 3.0], vec![4.0, 5.0, 6.0]]; 6];
    let min_p_value = compute_min_rank_sum_p_value([[3, 3]; 6]);
    assert!((min_p_value * 20_f64.powi(6) - 2.0).abs() < 1e-12);
    assert!((rank_sum(&separated).p_value / min_p_value - 1.0).abs() < 1e-12);
    for strata in [vec![], vec![[vec![], vec![1.0]]], vec![[vec![2.0; 3], vec![2.0; 2]]]] {
        assert_eq!(rank_sum(&strata).p_value, 1.0);
    }
}

#[test]
fn mean_interval_is_none_for_degenerate_samples() {
    for values in [&[][..], &[3.0], &[0.1; 3], &[0.0; 5], &[-1.0, -2.0]] {
        assert_eq!(mean_interval(values, 0.95), None, "{values:?}");
    }
    assert_eq!(stratified_mean_interval(&[[0.1; 3], [0.7; 3]], 0.95), None);
    assert_eq!(stratified_mean_interval(&[&[1.0, 2.0][..], &[3.0]], 0.95), None);
    assert_eq!(mean_interval(&[0.0, 0.0, 9.0], 0.95).unwrap().low, 0.0);
}

#[test]
fn rank_sum_is_the_sign_test_against_a_constant() {
    let get_p_value =
        |copy_count, runs: &[f64]| rank_sum(&[[vec![0.0; copy_count], runs.to_vec()]]).p_value;
    assert!((get_p_value(30, &[1.0, 2.0, 3.0]) - 2.0 / 8.0).abs() < 1e-12);
    assert!((get_p_value(4, &[1.0, 2.0, 3.0, 4.0]) - 2.0 / 16.0).abs() < 1e-12);
}
