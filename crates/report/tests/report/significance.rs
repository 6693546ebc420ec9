//! The question that the tests answer, and their independence of unrelated configurations.

use evotsp_experiments::{InstanceInfo, Question, Reading, Results};
use evotsp_model::Rng;
use evotsp_report::{Csv, Finding, findings, format_power_warning};

use crate::support::*;

/// Returns gaps that are well separated by population, with equal variances.
fn compute_separated_gap(settings: &Values, instance: &InstanceInfo, seed: u64) -> Option<f64> {
    Some(
        settings["population"].parse::<f64>().ok()? * 100.0
            + (instance.cities as u64 + seed) as f64,
    )
}

/// Returns gaps that overlap between populations, and do not depend on the other runs.
fn compute_overlapping_gap(settings: &Values, instance: &InstanceInfo, seed: u64) -> Option<f64> {
    let population: u64 = settings["population"].parse().ok()?;
    let mut rng = Rng::new(population * 10_000 + instance.cities as u64 * 100 + seed);
    Some(10.0 + population as f64 + 2.5 * rng.unit())
}

fn get_finding(plan: Results) -> Finding {
    findings(&build_study([plan])).remove(0)
}

#[test]
fn correction_counts_all_pairs() {
    let get_p_values = |instance_count| {
        read_summary(
            build_plan(20, &build_populations(instance_count), 1, compute_separated_gap),
            "p_vs_best",
        )
    };
    // Twenty unanimous instances give 2 / 2^20, times the number of pairs.
    assert_eq!(get_p_values(4)[1].parse::<f64>().unwrap(), 6.0 / 524_288.0);
    assert_eq!(get_p_values(100)[1], "0.009441");
}

#[test]
fn headline_states_the_question() {
    let build_sized = |instance_count, seed_count| {
        build_plan(instance_count, &build_populations(2), seed_count, compute_separated_gap)
    };
    let get_headline = |plan| get_finding(plan).headline;
    assert_contains(
        &get_headline(build_sized(1, 6)),
        "By a rank test at the 5 % level, on this instance it is significantly",
    );
    assert_contains(
        &get_headline(build_sized(19, 2)),
        "on these instances it is significantly better than pop 2",
    );
    assert_contains(
        &get_headline(build_sized(20, 2)),
        "on instances like these it is significantly better",
    );
    assert_contains(
        &get_headline(build_sized(6, 1)),
        "on these instances it is significantly better",
    );

    let mut explicit = build_sized(5, 10);
    explicit.statistics.question = Some(Question::SimilarInstances);
    assert_contains(
        &get_headline(explicit),
        "too few runs to tell whether it is better on instances like these",
    );
    let mut explicit = build_sized(20, 2);
    explicit.statistics.question = Some(Question::TheseInstances);
    assert_eq!(read_summary(explicit, "question"), ["these-instances"; 2]);
}

#[test]
fn level_determines_significance_and_interval() {
    let default_level = build_plan(6, &build_populations(2), 1, compute_separated_gap);
    let strict = modify(default_level.clone(), |plan| plan.statistics.level = Some(0.01));
    assert_contains(
        &TestReport::from_plan(strict.clone()).read_text("summary.md"),
        "99 % interval",
    );
    let (default_level, strict) = (get_finding(default_level), get_finding(strict));
    let is_significant = |finding: &Finding| finding.ranking[1].against_best.unwrap().significant;
    assert!(is_significant(&default_level) && !is_significant(&strict));
    assert!(
        strict.ranking[0].interval.unwrap().low < default_level.ranking[0].interval.unwrap().low
    );
}

#[test]
fn control_is_tested_against_each_configuration() {
    let mut plan = build_plan(8, &build_populations(4), 1, compute_separated_gap);
    plan.statistics.control.insert("population".into(), "2".into());
    assert_contains(
        &get_finding(plan.clone()).headline,
        "pop 1 (115 %) is significantly better than the control, pop 2 (215 %), and pop 3 (315 %) and pop 4 (415 %) are significantly worse.",
    );
    // Eight unanimous instances give 2 / 256, times three tests rather than six pairs.
    let tests = read_summary(plan.clone(), "p_vs_control effect_vs_control");
    assert_eq!(tests, ["0.023438,1", ",", "0.023438,-1", "0.023438,-1"]);

    plan.records.retain(|record| record.settings["population"] != "2");
    assert_contains(&get_finding(plan).notes.concat(), "The control is not ranked");
}

#[test]
fn additional_configurations_change_only_the_correction() {
    for (instance_count, seed_count) in [(6, 3), (8, 1), (22, 3)] {
        let build_sized = |size| {
            get_finding(build_plan(
                instance_count,
                &build_populations(size),
                seed_count,
                compute_overlapping_gap,
            ))
        };
        let small = build_sized(3);
        for size in [6, 12, 70] {
            let large = build_sized(size);
            for (before, after) in small.ranking.iter().zip(&large.ranking) {
                assert_eq!((&before.label, before.interval), (&after.label, after.interval));
                assert!(before.interval.is_some());
                let tests =
                    [before, after].map(|row| row.against_best.map(|t| t.unadjusted_p_value));
                assert_eq!(tests[0], tests[1]);
            }
        }
    }
}

#[test]
fn imported_row_order_has_no_effect() {
    let mut rng = Rng::new(1);
    let mut rows = Vec::new();
    for row in 0..48 {
        let (instance, length) = (row % 4, 11_100 + rng.below(300));
        // Two tools are equal in every statistic, so that only their names can order them.
        let tools: &[&str] = if row < 24 { &["a", "b"] } else { &["c"] };
        rows.extend(tools.iter().map(|tool| format!("{tool},i{instance},{length}\n")));
    }
    let render_report = |rows: &[String]| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("tool,instance,length\n{}", rows.concat())).unwrap();
        let mut study =
            build_study([build_plan(4, &build_populations(2), 3, compute_overlapping_gap)]);
        study.import(&file, &Reading::default()).unwrap();
        let report = TestReport::new(&study);
        ["summary.csv", "by_instance.csv", "summary.md"].map(|name| report.read_text(name))
    };
    let first = render_report(&rows);
    for _ in 0..5 {
        rng.shuffle(&mut rows);
        assert_eq!(render_report(&rows), first);
    }
}

#[test]
fn noise_is_not_significant() {
    let compute_gap = |settings: &Values, instance: &InstanceInfo, _| {
        Some(((settings["population"].parse::<usize>().ok()? + instance.cities) % 3) as f64)
    };
    let headline = get_finding(build_plan(13, &build_populations(3), 1, compute_gap)).headline;
    assert_contains(&headline, "is not significantly better");
}

#[test]
fn ranks_that_contradict_means_get_a_note() {
    let compute_gap =
        |settings: &Values, _: &InstanceInfo, seed| match (&*settings["population"], seed) {
            ("1", _) => Some(5.0 + seed as f64 / 100.0),
            (_, 1) => Some(900.0),
            _ => Some(1.0 + seed as f64 / 100.0),
        };
    let mut plan = build_plan(3, &build_populations(2), 10, compute_gap);
    assert_contains(&get_finding(plan.clone()).headline, "is not significantly better than pop 2");
    plan.statistics.control.insert("population".into(), "1".into());
    assert_contains(&get_finding(plan).notes.concat(), "The tests favour pop 2 over pop 1");
}

#[test]
fn underpowered_test_gets_a_note() {
    let mut plan = build_plan(1, &build_populations(3), 30, compute_separated_gap);
    plan.records.retain(|record| record.settings["population"] != "3" || record.seed == 1);
    let finding = get_finding(plan);
    assert_contains(&finding.headline, "is significantly better than 1 of the other 2");
    assert_eq!(
        finding.notes,
        [
            "No difference of pop 1 from pop 3 can be significant with so few runs; pop 3 has only 1. Add seeds or instances."
        ]
    );
}

#[test]
fn configuration_with_more_runs_changes_no_other_test() {
    let mut plan = build_plan(8, &build_populations(3), 2, compute_overlapping_gap);
    plan.records.retain(|record| record.settings["population"] == "3" || record.seed == 1);
    let after = get_finding(plan.clone());
    plan.records.retain(|record| record.settings["population"] != "3");
    let before = get_finding(plan);
    let get_statistics = |finding: &Finding| {
        let row = &finding.ranking[1];
        (row.against_best.unwrap().unadjusted_p_value, row.interval.unwrap())
    };
    assert_eq!(get_statistics(&before), get_statistics(&after));
}

#[test]
fn interval_is_none_for_constant_or_mostly_optimal_runs() {
    let get_interval = |gap: fn(u64) -> f64| {
        let plan = build_plan(4, &build_matrix(""), 3, |_, _, seed| Some(gap(seed)));
        get_finding(plan).ranking[0].interval
    };
    assert_eq!(get_interval(|_| 0.1), None);
    assert_eq!(get_interval(|seed| if seed == 1 { 2.0 } else { 0.0 }), None);
    assert!(get_interval(|seed| if seed == 1 { 0.0 } else { 2.0 }).is_some());
}

#[test]
fn power_warning_appears_iff_nothing_can_be_significant() {
    let default = Results::default().statistics;
    let sizes = (1..=18).map(|instance_count| (instance_count, 1)).chain([
        (1, 3),
        (1, 4),
        (2, 3),
        (3, 3),
        (4, 3),
    ]);
    for configurations in [2, 3, 8, 9, 66] {
        for (instance_count, seed_count) in sizes.clone() {
            let plan = build_plan(
                instance_count,
                &build_populations(configurations),
                seed_count,
                compute_separated_gap,
            );
            let significant = get_finding(plan).headline.contains("is significantly better");
            let warning =
                format_power_warning(&default, instance_count, seed_count as usize, configurations);
            assert_eq!(
                warning.is_none(),
                significant,
                "{instance_count} x {seed_count}, {configurations}"
            );
        }
    }
    assert_contains(
        &format_power_warning(&default, 2, 3, 66).unwrap(),
        "at least 4 instances or 6 seeds",
    );
    assert_eq!(format_power_warning(&default, 1, 1, 1), None);
    let similar = modify(Results::default().statistics, |statistics| {
        statistics.question = Some(Question::SimilarInstances)
    });
    assert!(format_power_warning(&similar, 16, 9, 66).unwrap().ends_with("at least 17 instances"));
}

#[test]
fn ranking_table_shows_each_effect_size_beside_its_p_value() {
    let mut plan = build_plan(8, &build_populations(3), 1, compute_separated_gap);
    plan.statistics.control.insert("population".into(), "2".into());
    let page = TestReport::from_plan(plan).read_text("report.html");
    let table = page.split_once("<table>").unwrap().1.split_once("</table>").unwrap().0;
    let parse_row = |row: &str| -> Vec<String> {
        let texts = row.split('<').filter_map(|tag| Some(tag.split_once('>')?.1.trim()));
        texts.filter(|text| !text.is_empty()).map(String::from).collect()
    };
    let rows: Vec<_> = table.split("<tr>").skip(1).map(parse_row).collect();
    let get_next_column = |header: &str| {
        let index = rows[0].iter().position(|actual| actual == header).unwrap();
        Vec::from_iter(rows.iter().map(|row| row[index + 1].as_str()))
    };
    assert_eq!(get_next_column("p vs best"), ["Effect vs best", "–", "1.00", "1.00"]);
    assert_eq!(get_next_column("p vs control"), ["Effect vs control", "1.00", "–", "-1.00"]);
}

#[test]
fn csv_write_matches_the_files() {
    let study = build_study([build_plan(3, &build_populations(2), 2, compute_separated_gap)]);
    let report = TestReport::new(&study);
    let tables = [Csv::Runs, Csv::Traces, Csv::Summary, Csv::ByInstance];
    for (table, name) in tables.into_iter().zip(["runs", "traces", "summary", "by_instance"]) {
        let mut bytes = Vec::new();
        table.write(&study, &mut bytes).unwrap();
        assert_eq!(String::from_utf8(bytes).unwrap(), report.read_text(&format!("{name}.csv")));
    }
}
