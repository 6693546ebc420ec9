//! Each expected value comes from the call noted beside it, in SciPy 1.17 or NumPy.

use evotsp_stats::*;

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    for (a, b) in actual.iter().zip(expected) {
        assert!((a - b).abs() <= 1e-8 * b.abs(), "{actual:?} is not {expected:?}");
    }
}

#[track_caller]
fn assert_signed_rank(differences: &[f64], statistic: f64, p_value: f64) {
    let test = signed_rank(differences);
    assert_close(&[test.statistic, test.p_value], &[statistic, p_value]);
}

#[test]
fn descriptive_statistics_match_numpy() {
    let x = [2.5, 0.0, 7.25, 1.0, 1.0, 12.0, 3.5, 0.5];
    // np.mean(x), np.median(x)
    assert_eq!((mean(x), median(&x)), (Some(3.46875), Some(1.75)));
    // np.quantile(x, [0, .1, .25, .75, 1])
    let actual = quantiles(&x, [0.0, 0.1, 0.25, 0.75, 1.0]).unwrap();
    assert_close(&actual, &[0.0, 0.35, 0.875, 4.4375, 12.0]);
    // rankdata(x)
    assert_eq!(ranks(&x), [5.0, 1.0, 7.0, 3.5, 3.5, 8.0, 6.0, 2.0]);
}

#[test]
fn friedman_matches_scipy_without_ties() {
    let blocks = [[1., 2., 3.], [2., 1., 3.], [1., 3., 2.], [1., 2., 3.], [4., 6., 9.]];
    let test = friedman(&blocks).unwrap();
    // friedmanchisquare(*blocks.T)
    assert_close(&[test.statistic, test.p_value], &[6.4, 0.04076220397836611]);
}

#[test]
fn friedman_matches_scipy_with_ties() {
    let test = friedman(&[
        [1.0, 2.0, 3.0, 4.0],
        [2.0, 2.0, 5.0, 4.0],
        [0.0, 0.0, 0.0, 1.0],
        [3.0, 1.0, 4.0, 4.0],
        [1.0, 3.0, 2.0, 5.0],
        [7.0, 7.0, 7.0, 7.0],
        [1.5, 2.5, 2.5, 9.0],
    ])
    .unwrap();
    // friedmanchisquare(*blocks.T)
    assert_close(&[test.statistic, test.p_value], &[12.622641509433972, 0.005527974892407263]);
    // rankdata(blocks, axis=1).mean(0)
    assert_close(&test.mean_ranks, &[1.571428571, 2.071428571, 2.785714286, 3.571428571]);
}

#[test]
fn signed_rank_is_exact() {
    // wilcoxon(d, method="exact"), for both
    let d = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75].map(f64::from);
    assert_signed_rank(&d, 24.0, 0.041259765625);
    let d: Vec<f64> = (0..60).map(|i| f64::from(i * 37 % 101) - 40.25).collect();
    assert_signed_rank(&d, 613.0, 0.02570452172490012);
}

#[test]
fn signed_rank_is_exact_with_ties_and_zeros() {
    // wilcoxon(d, method=PermutationMethod(n_resamples=np.inf))
    assert_signed_rank(&[1., -1., 2., 2., 0., 3., -2., 4., 4., 0., 5., 1.5], 6.5, 0.033203125);
}

#[test]
fn signed_rank_approximates_large_samples() {
    let d: Vec<f64> = (0..300).map(|i| f64::from(i * 7 % 23 - 9)).collect();
    // wilcoxon(d, method="asymptotic", correction=True)
    assert_signed_rank(&d, 13976.0, 1.9701306167230935e-6);
}

#[test]
fn spearman_matches_scipy_with_ties() {
    let x = [1, 2, 2, 4, 5, 6, 7, 8, 9, 9, 11, 12].map(f64::from);
    let y = [2, 1, 4, 4, 3, 9, 7, 7, 12, 8, 10, 6].map(f64::from);
    // spearmanr(x, y)
    let test = spearman(&x, &y).unwrap();
    assert_close(&[test.rho, test.p_value], &[0.7517605633802815, 0.004807734502718014]);
    // permutation_test((x[:6],), lambda x: abs(spearmanr(x, y[:6]).statistic),
    //     permutation_type="pairings", alternative="greater", n_resamples=np.inf)
    let test = spearman(&x[..6], &y[..6]).unwrap();
    assert_close(&[test.rho, test.p_value], &[0.6617647058823529, 1.0 / 6.0]);
}

#[test]
fn rank_sum_matches_mann_whitney_for_one_stratum() {
    let build_shifted_pair =
        |x: &[f64], offset: f64| [x.to_vec(), x.iter().map(|x| x + offset).collect()];
    // mannwhitneyu(x, x + 3.5, method="exact")
    let test = rank_sum(&[build_shifted_pair(&[1.1, 2.9, 4.2, 5.0, 7.3], 3.5)]);
    assert_close(
        &[test.p_value, test.rank_biserial],
        &[0.05555555555555555, 1.0 - 2.0 * 3.0 / 25.0],
    );
    // mannwhitneyu(arange(30), arange(30) + 6.5, method="asymptotic")
    let long: Vec<f64> = (0..30).map(f64::from).collect();
    assert_close(&[rank_sum(&[build_shifted_pair(&long, 6.5)]).p_value], &[0.010314672402337998]);
}

#[test]
fn intervals_match_student_and_welch() {
    // With h = t.ppf(0.975, 4) * sem(x) and c = h / mean(x): mean(x) - h, mean(x) * exp(c + c * c / 2)
    let Interval { low, high } = mean_interval(&[2.5, 4.0, 3.0, 6.5, 5.0], 0.95).unwrap();
    assert_close(&[low, high], &[2.2075258038255443, 7.55349347279306]);
    // ttest_ind(p, -q, equal_var=False).confidence_interval(0.9).low / 2
    let strata = [vec![2.0, 3.0, 5.0], vec![10.0, 11.0, 15.0, 12.0]];
    assert_close(&[stratified_mean_interval(&strata, 0.9).unwrap().low], &[6.261741312083122]);
}
