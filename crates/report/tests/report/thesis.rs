//! Verdicts and correlations, on a study of the thesis's shape.

use evotsp_experiments::{Claims, InstanceInfo, Study};

use crate::support::*;

const GROUPS: [&str; 5] = ["lt100", "100-200", "200-500", "500-1500", "1500-10000"];

/// Returns the thesis's plans with one seed, on 14, 12, 12, 10 and 10 instances of the groups.
fn build_thesis_study(compute_gap: impl Fn(&Values, &InstanceInfo) -> Option<f64>) -> Study {
    let build_experiment = |name: &str, groups: &[usize], matrices: &[&str]| {
        let select_instances = |&group: &usize| {
            let mut entries = Vec::from_iter(
                evotsp_datasets::catalogue().iter().filter(|e| e.group == GROUPS[group]),
            );
            entries.sort_by_key(|entry| !entry.is_in_thesis_e_opt());
            entries.into_iter().take([14, 12, 12, 10, 10][group])
        };
        let instances = groups.iter().flat_map(select_instances).map(|entry| {
            modify(build_instance(entry.name, 0, entry.group), |info| {
                (info.cities, info.layout) = (entry.cities, None)
            })
        });
        let common = "population=3n mutation_rate=0.03 init=random selection=tournament:2-10";
        let mut configurations: Vec<_> =
            matrices.iter().flat_map(|axes| build_matrix(&format!("{common} {axes}"))).collect();
        for settings in configurations.iter_mut().filter(|settings| settings["mutation"] == "none")
        {
            settings.remove("mutation_rate");
        }
        build_named_plan(name, instances.collect(), &configurations, 1, |settings, instance, _| {
            compute_gap(settings, instance)
        })
    };
    let sizes = "crossover=ox mutation=shift population=3n,5n mutation_rate=0.03,0.05,0.1";
    let best = "crossover=mx,lox,ox,hx mutation=inversion population=100 mutation_rate=0.1 init=random,heuristics";
    let plans = [
        build_experiment(
            "tournament",
            &[0],
            &[&format!("{sizes} selection=tournament:2-10,tournament:6,tournament:3")],
        ),
        build_experiment("parameters", &[0, 2], &[sizes]),
        build_experiment(
            "path",
            &[0, 2],
            &[&format!("crossover=mx,obx,ox,lox,pbx,pmx,cx {MUTATIONS}")],
        ),
        build_experiment("edges", &[0, 2], &[&format!("crossover=aex,erx,hx {MUTATIONS},none")]),
        build_experiment("ordinal", &[0, 2], &[&format!("crossover=opx {MUTATIONS}")]),
        build_experiment(
            "finalists",
            &[0, 2],
            &[&format!("{best} population=3n,5n,100,200 mutation_rate=0.03,0.05,0.1")],
        ),
        build_experiment(
            "playoff",
            &[1],
            &[
                best,
                &format!("{best} crossover=mx,hx population=3n"),
                &format!("{best} crossover=ox population=5n mutation_rate=0.05"),
                &format!("{best} crossover=lox population=200"),
            ],
        ),
        build_experiment("final", &[0, 1, 2, 3, 4], &[best]),
        build_experiment(
            "equal-effort",
            &[0, 2, 3],
            &[&format!("{best} crossover=aex,erx,hx,mx,lox init=random evaluations=200000,2000n")],
        ),
    ];
    modify(build_study(plans), |study| {
        (study.claims, study.profile) = (Claims::Thesis, Some("sample".into()))
    })
}

/// Returns the rows of `verdicts.csv` for `claim`, from a study of the space-separated `plans`.
fn read_evidence(
    claim: usize,
    plans: &str,
    compute_gap: impl Fn(&Values, &InstanceInfo) -> Option<f64>,
) -> Vec<Values> {
    let mut study = build_thesis_study(compute_gap);
    study.plans.retain(|plan| plans.split(' ').any(|name| name == plan.name));
    let rows = TestReport::new(&study).read_rows("verdicts.csv");
    rows.into_iter().filter(|row| row["claim"] == claim.to_string()).collect()
}

/// Returns the gap that `gaps` lists for the value of `key`, or 50 if it is not listed.
fn look_up_gap(settings: &Values, key: &str, gaps: &[(&str, f64)]) -> f64 {
    gaps.iter()
        .find(|(value, _)| settings.get(key).is_some_and(|actual| actual == value))
        .map_or(50.0, |g| g.1)
}

/// Returns gaps under which every claim holds. The baseline's gap is 25.
fn compute_claimed_gap(settings: &Values, instance: &InstanceInfo) -> Option<f64> {
    let (small, size) = (instance.cities < 100, (instance.cities as f64).ln());
    let has_value =
        |key: &str, value: &str| settings.get(key).is_some_and(|actual| actual == value);
    if settings.contains_key("evaluations") {
        return Some(
            if has_value("crossover", "mx") || has_value("crossover", "lox") { 40.0 } else { 20.0 }
                - size,
        );
    }
    let order = match (small, settings["population"].as_str(), settings["init"].as_str()) {
        (_, _, "heuristics") => "mx lox ox hx",
        (true, "3n", _) if has_value("mutation_rate", "0.03") => {
            "ox hx erx lox mx pbx pmx cx opx obx aex"
        }
        (_, "100", _) => "hx lox ox mx",
        _ => "hx ox erx lox mx pbx pmx cx opx obx aex",
    };
    let index = order.split(' ').position(|crossover| has_value("crossover", crossover))? as f64;
    let crossover = if has_value("crossover", "erx") && !small { 4.5 } else { index };
    let mutation = look_up_gap(
        settings,
        "mutation",
        &[("inversion", 0.0), ("scramble", 60.0), ("none", 70.0)],
    );
    let setting = look_up_gap(settings, "population", &[("100", 0.0), ("200", 9.0)])
        + look_up_gap(settings, "mutation_rate", &[("0.1", 0.0)])
        + look_up_gap(settings, "selection", &[("tournament:2-10", 0.0)]);
    let start = if has_value("init", "random") {
        size + if instance.cities < 200 { 0.0 } else { 30.0 }
    } else {
        0.0
    };
    Some(crossover + mutation + setting + start)
}

#[test]
fn all_claims_can_hold() {
    let study = build_thesis_study(compute_claimed_gap);
    let report = TestReport::new(&study);
    for row in report.read_rows("verdicts.csv") {
        assert_eq!(row["outcome"], "holds", "{row:?}");
    }
    for text in
        [render_summary(&study), report.read_text("verdicts.md"), report.read_text("report.html")]
    {
        assert_contains(&text, "13 claims, 13 hold.");
        assert_contains(&text, "Profile: sample.");
    }
}

#[test]
fn all_claims_can_fail() {
    let study = build_thesis_study(|settings, instance| {
        let gap = compute_claimed_gap(settings, instance)?;
        // Mirrored about the baseline, on a scale that keeps gaps positive.
        Some(25.0 + (25.0 - gap) / 10.0)
    });
    assert_contains(&render_summary(&study), "13 claims, 13 fail.");
}

#[test]
fn equal_results_are_undecided() {
    assert_contains(
        &render_summary(&build_thesis_study(|_, _| Some(25.0))),
        "13 claims, 13 are undecided.",
    );
}

#[test]
fn evidence_is_corrected_within_the_claim() {
    let compute_gap = |settings: &Values, _: &InstanceInfo| {
        Some(look_up_gap(settings, "selection", &[("tournament:3", 80.0)]))
    };
    let rows = read_evidence(1, "tournament", compute_gap);
    let columns = "claim_verdict b a_percent b_percent instances effect outcome";
    assert_eq!(join_fields(&rows[0], columns), "partly,tournament:3,50,80,14,1,holds");
    assert_eq!(join_fields(&rows[1], columns), "partly,tournament:6,50,50,14,0,undecided");
    let [p, adjusted] = ["p", "adjusted_p"].map(|column| rows[0][column].parse::<f64>().unwrap());
    assert_eq!([p, adjusted], [2.0 / 16384.0, 4.0 / 16384.0]);
}

#[test]
fn one_counterexample_fails_an_all_assertion() {
    let compute_gap = |settings: &Values, _: &InstanceInfo| {
        Some(look_up_gap(settings, "crossover", &[("obx", 60.0), ("pbx", 70.0)]))
    };
    let rows = read_evidence(4, "path", compute_gap);
    assert_eq!(rows.iter().filter(|row| row["outcome"] == "holds").count(), 10);
    assert_eq!(rows[0]["claim_verdict"], "fails");
}

#[test]
fn disagreeing_groups_are_mixed() {
    let compute_gap = |settings: &Values, instance: &InstanceInfo| {
        Some(look_up_gap(
            settings,
            "crossover",
            &[("obx", if instance.cities < 100 { 60.0 } else { 40.0 })],
        ))
    };
    assert_eq!(read_evidence(4, "path", compute_gap)[0]["claim_verdict"], "mixed");
}

#[test]
fn one_comparison_satisfies_an_any_assertion() {
    let mut study = build_thesis_study(|settings, _| {
        Some(look_up_gap(settings, "crossover", &[("obx", 10.0), ("aex", 90.0)]))
    });
    study.plans.drain(5..);
    assert_contains(
        &TestReport::new(&study).read_text("verdicts.md"),
        "ordinal is not last (lt100, 200-500). Partly",
    );
}

#[test]
fn missing_runs_bias_neither_side() {
    // Inversion lacks its runs with the worst crossover, and is otherwise like any mutation.
    let compute_gap = |settings: &Values, _: &InstanceInfo| {
        let is_missing = settings["crossover"] == "obx" && settings["mutation"] == "inversion";
        (!is_missing).then(|| look_up_gap(settings, "crossover", &[("obx", 900.0)]))
    };
    let rows = read_evidence(2, "path", compute_gap);
    assert_eq!(rows.len(), 18, "inversion against scramble counts once in each group");
    assert!(rows.iter().all(|row| row["a_percent"] == row["b_percent"]));
}

#[test]
fn absent_plan_leaves_comparisons_untested() {
    let rows = read_evidence(12, "path", compute_claimed_gap);
    let outcomes: Vec<_> =
        rows.iter().map(|row| join_fields(row, "claim_verdict outcome")).collect();
    assert_eq!(outcomes, ["partly,holds", "partly,holds", "partly,untested", "partly,untested"]);
    assert_eq!(read_evidence(13, "path", compute_claimed_gap)[0]["claim_verdict"], "untested");
}

#[test]
fn withheld_claims_get_no_verdict() {
    let mut study =
        modify(build_thesis_study(compute_claimed_gap), |study| study.claims = Claims::Withheld);
    study.plans.truncate(1);
    let report = TestReport::new(&study);
    for text in [render_summary(&study), report.read_text("report.html")] {
        assert_contains(&text, "No verdicts are given");
        assert!(!text.contains("A tournament size drawn"));
    }
    assert!(!report.0.path().join("verdicts.csv").exists());
}

#[test]
fn published_values_correlate_perfectly() {
    let reader = csv::Reader::from_reader(&include_bytes!("../../data/published.csv")[..]);
    let mut published: Vec<Values> = reader.into_deserialize().map(Result::unwrap).collect();
    published
        .retain(|row| ["5", "6", "7", "8"].contains(&&*row["table"]) && row["metric"] == "E_opt");
    let mut study = build_thesis_study(|settings, instance| {
        // Neither obx nor the other side of the split may count.
        if settings["crossover"] == "obx"
            || !evotsp_datasets::find(&instance.name)?.is_in_thesis_e_opt()
        {
            return Some(50.0);
        }
        let is_same_setting =
            |row: &&Values| ["crossover", "mutation"].iter().all(|&key| row[key] == settings[key]);
        published.iter().filter(is_same_setting).find(|row| row["group"] == instance.group)?["value_percent"]
            .parse()
            .ok()
    });
    study.plans.drain(4..);
    let text = render_summary(&study);
    assert_contains(
        &text,
        "1.000 with Tables 5 and 7 (lt100: 54 of 54 configurations, 14 of 14 instances)",
    );
    assert_contains(
        &text,
        "1.000 with Tables 6 and 8 (200-500: 54 of 54 configurations, 3 of 3 instances)",
    );

    let report = TestReport::new(&study);
    let mut rows = report.read_rows("thesis_tables.csv");
    assert_eq!(rows.len(), 12 + 2 * 84 + 2 * 36);
    rows.retain(|row| join_fields(row, "table crossover mutation") == "6,mx,swap");
    let columns = "measure thesis_percent our_percent thesis_instances our_instances";
    let rows: Vec<_> = rows.iter().map(|row| join_fields(row, columns)).collect();
    assert_eq!(rows, ["E_opt,155.44,155.44,3,3", "E_h,177.76,20,15,9"]);

    let page = report.read_text("report.html");
    assert_contains(&page, "E_h is over 15 instances in the thesis, and 9 here.");
    // Table 6, mx with swap. A gap of 50 % is 20 % above the baseline.
    let row = page.lines().find(|line| line.contains(">177.76<")).unwrap();
    assert_eq!((row.matches(">155.44<").count(), row.matches(">20.00<").count()), (2, 1));
}

#[test]
fn plan_is_identified_by_its_experiment() {
    let mut study = build_thesis_study(|settings, _| Some(settings["selection"].len() as f64));
    study.plans.truncate(1);
    let read_verdicts = |study: &Study| TestReport::new(study).read_text("verdicts.csv");
    let expected = read_verdicts(&study);

    study.plans[0].name = "renamed".into();
    assert_ne!(read_verdicts(&study), expected);
    assert_contains(&render_summary(&study), "No verdict rests on the plan renamed");
    study.plans[0].experiment = Some("tournament".into());
    assert_eq!(read_verdicts(&study), expected);
}

#[test]
fn preferred_experiment_overrides_in_its_groups() {
    let mut study = build_thesis_study(|_, _| Some(40.0));
    study.plans.retain(|plan| plan.name == "final");
    let mut small = study.plans[0].instances.clone();
    small.retain(|instance| instance.cities < 200);
    let configurations =
        build_matrix("crossover=mx,lox,ox,hx mutation=inversion init=random evaluations=900");
    let read_verdicts = |study: &Study| {
        let rows = TestReport::new(study).read_rows("verdicts.csv");
        let claim_rows = rows.iter().filter(|row| row["claim"] == "9");
        claim_rows.map(|row| row["outcome"].clone()).collect::<Vec<_>>()
    };
    // The baseline's gap is 25.
    assert_eq!(read_verdicts(&study), ["fails", "fails", "holds", "holds", "holds"]);
    study.plans.push(build_named_plan("matched", small, &configurations, 1, |_, _, _| Some(20.0)));
    assert_eq!(read_verdicts(&study), ["holds"; 5]);
}

#[test]
fn final_setting_is_evaluated_in_every_group() {
    // hx wins everywhere but on the largest instances.
    let compute_gap = |settings: &Values, instance: &InstanceInfo| {
        let hx = if instance.cities < 1500 { 10.0 } else { 90.0 };
        Some(look_up_gap(settings, "crossover", &[("hx", hx)]))
    };
    let mut rows = read_evidence(8, "finalists final", compute_gap);
    rows.retain(|row| row["a"] == "hx" && row["b"] == "mx");
    let outcomes: Vec<_> = rows.iter().map(|row| join_fields(row, "group outcome")).collect();
    let expected =
        ["lt100,holds", "100-200,holds", "200-500,holds", "500-1500,holds", "1500-10000,fails"];
    assert_eq!(outcomes, expected);
    assert_eq!(read_evidence(8, "finalists", compute_gap)[0]["claim_verdict"], "untested");
}
