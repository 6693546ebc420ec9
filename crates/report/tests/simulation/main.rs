//! The report's error rates on simulated studies with known means.
//!
//! `EVOTSP_TRIALS` sets the number of studies per scenario. `docs/statistics.md` has the rates for
//! 4,000, and the command.

mod scenarios;
#[path = "../support/mod.rs"]
mod support;

use evotsp_experiments::Question;
use evotsp_model::Rng;
use evotsp_report::{Finding, Ranked, findings};
use scenarios::{Scenario, Shape, Source, build_scenario};

const DEFAULT_TRIAL_COUNT: usize = 200;

/// The number of events in a number of trials.
#[derive(Clone, Copy, Default)]
struct Rate {
    event_count: usize,
    trial_count: usize,
}

impl Rate {
    fn record(&mut self, event: bool) {
        self.event_count += usize::from(event);
        self.trial_count += 1;
    }

    fn fraction(self) -> f64 {
        self.event_count as f64 / self.trial_count as f64
    }

    /// Returns three standard errors of the fraction, if its true value is `expected`.
    fn sampling_error(self, expected: f64) -> f64 {
        3.0 * (expected * (1.0 - expected) / self.trial_count as f64).sqrt()
    }
}

impl std::fmt::Display for Rate {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:5.1} % of {:6}", 100.0 * self.fraction(), self.trial_count)
    }
}

fn get_trial_count() -> usize {
    std::env::var("EVOTSP_TRIALS").map_or(DEFAULT_TRIAL_COUNT, |count| count.parse().unwrap())
}

/// Returns each trial's finding, with the true mean of the tied tools.
fn simulate(scenario: Scenario, trial_count: usize) -> impl Iterator<Item = (Finding, f64)> {
    let mut rng = Rng::new(2020);
    (0..trial_count).map(move |_| {
        let trial = scenario.generate_trial(&mut rng);
        (findings(&trial.study).remove(0), trial.true_mean)
    })
}

fn differs_from_best(row: &Ranked) -> bool {
    row.against_best.is_some_and(|test| test.p_value <= 0.05)
}

/// Asserts that at most 5 % of the reports, plus sampling error, find the best to differ from an equal
/// tool.
fn assert_false_positive_rate(scenarios: &[Scenario]) {
    for &scenario in scenarios {
        let mut false_positives = Rate::default();
        for (finding, _) in simulate(scenario, get_trial_count()) {
            let is_tied_with_best = |row: &&Ranked| {
                Scenario::is_tied(&row.label) == Scenario::is_tied(&finding.ranking[0].label)
            };
            false_positives
                .record(finding.ranking.iter().filter(is_tied_with_best).any(differs_from_best));
        }
        println!("false claims {false_positives}  {scenario:?}");
        assert!(
            false_positives.fraction() <= 0.05 + false_positives.sampling_error(0.05),
            "{scenario:?}"
        );
    }
}

/// Returns scenarios with two and with many tools, at instance counts for both questions.
fn build_scenarios(shape: Shape) -> [Scenario; 5] {
    [
        build_scenario(2, 0, [1, 30], shape),
        build_scenario(2, 0, [6, 3], shape),
        build_scenario(2, 0, [22, 3], shape),
        build_scenario(20, 5, [6, 3], shape),
        build_scenario(20, 5, [22, 3], shape),
    ]
}

#[test]
fn false_positive_rate_holds_for_normal_gaps() {
    assert_false_positive_rate(&build_scenarios(Shape::Normal));
    assert_false_positive_rate(&[build_scenario(40, 26, [22, 3], Shape::Normal)]);
}

#[test]
fn false_positive_rate_holds_for_skewed_gaps() {
    assert_false_positive_rate(&build_scenarios(Shape::Lognormal));
}

#[test]
fn false_positive_rate_holds_for_unequal_variances() {
    assert_false_positive_rate(&build_scenarios(Shape::UnequalVariances));
}

#[test]
fn false_positive_rate_holds_for_mostly_optimal_runs() {
    assert_false_positive_rate(&build_scenarios(Shape::Optimal(0.9)));
}

#[test]
fn false_positive_rate_holds_for_sorted_imports() {
    let with_import = |scenario| Scenario { source: Source::SortedImport, ..scenario };
    assert_false_positive_rate(&build_scenarios(Shape::Normal).map(with_import));
}

#[test]
fn false_positive_rate_holds_for_unequal_run_counts() {
    let sizes =
        [[6, 10], [22, 10], [60, 10]].map(|size| build_scenario(2, 0, size, Shape::Lognormal));
    assert_false_positive_rate(
        &sizes.map(|each| Scenario { source: Source::FewerRuns(1), ..each }),
    );
}

#[test]
fn false_positive_rate_holds_for_small_high_variance_samples() {
    let shape = Shape::UnequalVariances;
    assert_false_positive_rate(
        &[[1, 4], [1, 5], [2, 3]].map(|size| build_scenario(2, 0, size, shape)),
    );
    for (size, seeds) in [([1, 10], 3), ([1, 30], 3), ([6, 10], 2)] {
        let source = Source::FewerRuns(seeds);
        assert_false_positive_rate(&[Scenario { source, ..build_scenario(2, 0, size, shape) }]);
    }
}

/// The more skewed tool does win more often, so the rank test is correct. The report must note that this
/// does not imply a smaller mean.
#[test]
fn equal_means_with_unequal_skew_get_a_note() {
    for size in [[6, 3], [8, 5]] {
        let scenario = build_scenario(2, 0, size, Shape::UnequalSkew);
        let (mut significant, mut without_note) = (Rate::default(), Rate::default());
        for (finding, _) in simulate(scenario, get_trial_count()) {
            let differs = differs_from_best(&finding.ranking[1]);
            let has_note = finding.notes.iter().any(|note| note.contains("ahead more often"));
            significant.record(differs);
            without_note.record(differs && !has_note);
        }
        println!("significant  {significant}, without a note {without_note}  {scenario:?}");
        assert!(
            without_note.fraction() <= 0.05 + without_note.sampling_error(0.05),
            "{scenario:?}"
        );
    }
}

#[test]
fn five_sigma_differences_are_detected() {
    for scenario in [
        build_scenario(20, 5, [6, 3], Shape::Normal),
        build_scenario(40, 26, [22, 3], Shape::Normal),
    ] {
        let mut detected = Rate::default();
        for (finding, _) in simulate(scenario, get_trial_count() / 4) {
            for row in finding.ranking.iter().filter(|row| !Scenario::is_tied(&row.label)) {
                detected.record(differs_from_best(row));
            }
        }
        println!("found        {detected}  {scenario:?}");
        assert!(detected.fraction() >= 0.95, "{scenario:?}");
    }
}

#[test]
fn intervals_cover_the_true_mean() {
    for question in [Question::TheseInstances, Question::SimilarInstances] {
        for size in [[5, 2], [4, 3]] {
            for shape in
                [Shape::Normal, Shape::Lognormal, Shape::UnequalVariances, Shape::Optimal(0.5)]
            {
                let scenario =
                    Scenario { question: Some(question), ..build_scenario(2, 0, size, shape) };
                let mut covered = Rate::default();
                for (finding, true_mean) in simulate(scenario, 25 * get_trial_count()) {
                    for interval in finding.ranking.iter().filter_map(|row| row.interval) {
                        covered.record(interval.low <= true_mean && true_mean <= interval.high);
                    }
                }
                println!("covered      {covered}  {scenario:?}");
                assert!(covered.fraction() >= 0.93, "{scenario:?}");
            }
        }
    }
}
