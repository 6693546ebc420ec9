//! The semantics of plan keys.

use evotsp_experiments::{InstanceInfo, Overrides, RunOptions};

use crate::project::{PLAN, Project, list_run_counts, run_uninterrupted};

fn run_and_load_instances(project: &Project) -> Vec<InstanceInfo> {
    project.run();
    project.load_study().plans.remove(0).instances
}

#[test]
fn runs_are_ordered_by_instance_configuration_and_seed() {
    let plan = PLAN.replace("seeds = 3", "seeds = [7, 2, 7]") + "population = [10, \"1n\"]";
    let actual: Vec<_> = run_uninterrupted(&plan)
        .iter()
        .map(|r| {
            format!(
                "{} {} {} {}",
                r.instance, r.settings["crossover"], r.settings["population"], r.seed
            )
        })
        .collect();
    assert_eq!(actual[..5], ["a ox 10 7", "a ox 10 2", "a ox 1n 7", "a ox 1n 2", "a hx 10 7"]);
    assert_eq!((actual.len(), &*actual[15]), (16, "b hx 1n 2"));
}

#[test]
fn inapplicable_keys_are_dropped_and_duplicates_run_once() {
    let plan = PLAN.to_owned()
        + "solver = ['ga', 'nn']\n[[matrix]]\ncrossover = 'ox'\npopulation = [100, '100', 1e2]";
    let records = run_uninterrupted(&plan);
    assert_eq!(records.len(), 2 * 3 * 3);
    let nn = records.iter().find(|record| record.settings["solver"] == "nn").unwrap();
    assert!(!nn.settings.contains_key("crossover") && nn.budget.is_empty(), "{nn:?}");
}

#[test]
fn matrix_overrides_instances_and_budget() {
    let plan = PLAN.to_owned()
        + "[[matrix]]\ncrossover = 'mx'\ninstances = 'b.tsp'\nevaluations = [50, '2n']";
    let records = run_uninterrupted(&plan);
    let matrix_runs = records.iter().filter(|r| r.settings["crossover"] == "mx" && r.seed == 1);
    let matrix_runs: Vec<_> =
        matrix_runs.map(|r| (&*r.instance, r.result.as_ref().unwrap().evaluations)).collect();
    assert_eq!((matrix_runs, records.len()), (vec![("b", 50), ("b", 60)], 18));
}

#[test]
fn estimate_needs_no_fetch() {
    let project = Project::new(&PLAN.replace("\"b.tsp\"", "'lt100', 'Berlin52', 'pr1002'"));
    let experiment = project.read().unwrap();
    assert_eq!(
        (experiment.catalogue_entries().len(), experiment.plans()[0].instance_count),
        (23, 24)
    );
    let total = experiment.estimate_work(project.path("out")).unwrap().total;
    assert_eq!(
        (total.run_count, total.distinct_count, total.stored_count, total.unestimated_count),
        (144, 144, 0, 0)
    );
    assert!(total.cpu_seconds > 0.0 && !project.path("out").exists());
}

#[test]
fn equal_file_names_are_disambiguated_and_equal_paths_deduplicated() {
    let list = r#"['*/x.tsp', 'one\x.tsp', 'two/../a.tsp', 'a.tsp']"#;
    let project = Project::new(&PLAN.replace(r#"["a.tsp", "b.tsp"]"#, list));
    project
        .write_instance("one/x.tsp", 8)
        .write_instance("two/x.tsp", 9)
        .write(".hidden/x.tsp", "junk");
    let actual: Vec<_> =
        run_and_load_instances(&project).into_iter().map(|i| (i.name, i.cities)).collect();
    assert_eq!(actual, [("one/x.tsp".into(), 8), ("two/x.tsp".into(), 9), ("a".into(), 20)]);
}

#[test]
fn identical_files_share_their_runs() {
    let project = Project::new(PLAN);
    project.write_instance("b.tsp", 20);
    assert_eq!(project.run(), (6, 0, 0));
    let records = project.load_records();
    assert_eq!((&*records[0].instance, &*records[6].instance), ("a", "b"));
    assert_eq!(records[0].result, records[6].result);
}

#[test]
fn optimum_accepts_names_and_paths() {
    let project = Project::new(&format!("{PLAN}[optimum]\na = 1234\n'./b.tsp' = 56.5"));
    let optima: Vec<_> =
        run_and_load_instances(&project).iter().map(|instance| instance.optimum).collect();
    assert_eq!(optima, [Some(1234.0), Some(56.5)]);
}

#[test]
fn plan_accepts_crlf_and_byte_order_marks() {
    let text = format!("# Größe\ndescription = \"\"\"é\nè\"\"\"\n{PLAN}");
    let crlf = text.replace('\n', "\r\n");
    let with_bom = format!("\u{feff}{crlf}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encodings: [Vec<u8>; 4] = [
        crlf.into(),
        with_bom.clone().into(),
        utf16(&with_bom, u16::to_le_bytes),
        utf16(&with_bom, u16::to_be_bytes),
    ];
    let project = Project::new(&text);
    project.run();
    for bytes in encodings {
        assert_eq!(project.write("plan.toml", bytes).run(), (0, 12, 0));
        assert_eq!(project.load_study().plans[0].description.as_deref(), Some("é\nè"));
    }
}

#[test]
fn study_executes_shared_runs_once() {
    let project = Project::new(PLAN);
    project.write("more.toml", PLAN.replace("hx", "mx"));
    project.write("study.toml", "name = 'both'\nplans = ['plan']");
    for path in ["", "study.toml"] {
        let experiment = project.read_with(path, &Overrides::default()).unwrap();
        assert_eq!(list_run_counts(&experiment), [12, 12]);
        assert_eq!(experiment.default_output_directory(), std::path::Path::new("results/both"));
    }
    let experiment = project.read_with("", &Overrides::default()).unwrap();
    project.run();
    let estimate = experiment.estimate_work(project.path("out")).unwrap();
    let counts = estimate.plans.iter().map(|(name, workload)| {
        (&**name, workload.run_count, workload.distinct_count, workload.stored_count)
    });
    assert_eq!(counts.collect::<Vec<_>>(), [("plan", 12, 12, 12), ("more", 12, 6, 0)]);
    assert_eq!(estimate.total.cpu_seconds, estimate.plans[1].1.cpu_seconds);

    let summary = project.run_with(&experiment, &RunOptions::default()).unwrap();
    assert_eq!((summary.done, summary.reused), (6, 12));
    let plans = project.load_study().plans;
    assert_eq!((plans[0].records.len(), plans[1].records.len()), (12, 12));
    assert_eq!(plans[0].records[0].id, plans[1].records[0].id);
}

#[test]
fn plan_may_be_named_study_toml() {
    let project = Project::new(PLAN);
    project.write("study.toml", PLAN.replace("seeds = 3", "seeds = 1"));
    let count_runs =
        |path| list_run_counts(&project.read_with(path, &Overrides::default()).unwrap());
    assert_eq!(["plan.toml", "study.toml", ""].map(count_runs).concat(), [12, 4, 12, 4]);
}
