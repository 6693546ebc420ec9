//! The plans in `configs/`.

use std::path::Path;

use evotsp_datasets::{THESIS_GROUPS, catalogue};
use evotsp_experiments::{Claims, Experiment, Overrides};
use evotsp_solver::Registry;

use crate::project::{list_run_counts, select_profile};

fn read_config(name: &str, overrides: &Overrides) -> Experiment {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../configs").join(name);
    Experiment::read(path, overrides, &Registry::default()).unwrap()
}

#[test]
fn thesis_plans_have_the_original_run_counts() {
    let expected = [
        ("tournament", 1_188),
        ("parameters", 720),
        ("path", 5_040),
        ("edges", 2_520),
        ("ordinal", 720),
        ("finalists", 11_520),
        ("playoff", 1_152),
        ("final", 2_448),
    ];
    let added = [("equal-effort", 840), ("matched", 816)];
    for (name, added) in [("full", &added[..]), ("original", &[])] {
        let thesis = read_config("thesis", &select_profile(name));
        let plans: Vec<_> = thesis.plans().iter().map(|p| (p.name.clone(), p.run_count)).collect();
        assert!(plans.iter().map(|(name, runs)| (&**name, *runs)).eq([&expected, added].concat()));
        let total = 25_308 + added.iter().map(|(_, runs)| runs).sum::<usize>();
        assert_eq!(thesis.estimate_work("nonexistent").unwrap().total.run_count, total);
        assert_eq!((thesis.catalogue_entries().len(), thesis.claims()), (102, Claims::Thesis));
    }
}

#[test]
fn original_profile_gives_each_run_ten_minutes() {
    let total = read_config("thesis", &select_profile("original"))
        .estimate_work("nonexistent")
        .unwrap()
        .total;
    assert_eq!(total.cpu_seconds, 600.0 * total.distinct_count as f64);
}

#[test]
fn default_profile_includes_every_e_opt_instance() {
    let sample = read_config("thesis", &Overrides::default());
    assert_eq!((sample.profile(), sample.claims()), (Some("sample"), Claims::Thesis));
    let plans = sample.plans();
    assert_eq!((&*plans[7].name, plans[7].instance_count), ("final", 14 + 12 + 12 + 10 + 10));
    assert_eq!(
        (&*plans[8].name, plans[8].instance_count, plans[8].configuration_count),
        ("equal-effort", 28, 10)
    );
    assert!(plans.iter().all(|plan| plan.seed_count == 1));

    let entries = read_config("thesis/final.toml", &select_profile("sample")).catalogue_entries();
    let count_in_group = |group| entries.iter().filter(|entry| entry.group == group).count();
    assert_eq!(
        THESIS_GROUPS.iter().copied().map(count_in_group).collect::<Vec<_>>(),
        [14, 12, 12, 10, 10]
    );
    assert_eq!(entries.iter().filter(|entry| entry.is_in_thesis_e_opt()).count(), 30);
    assert_eq!(catalogue().iter().filter(|entry| entry.is_in_thesis_e_opt()).count(), 30);
}

#[test]
fn smoke_profile_runs_every_plan_without_verdicts() {
    let smoke = read_config("thesis", &select_profile("smoke"));
    assert_eq!((smoke.plans().len(), smoke.claims()), (9, Claims::Withheld));
}

#[test]
fn single_thesis_plan_ignores_the_default_profile() {
    assert_eq!(list_run_counts(&read_config("thesis/path.toml", &Overrides::default())), [5_040]);
}

#[test]
fn literature_plans_have_the_expected_configuration_counts() {
    for (name, expected) in [("larranaga", 8 * 6), ("equal-time", 8 * 2 * 2)] {
        let experiment = read_config(&format!("literature/{name}.toml"), &Overrides::default());
        assert_eq!(experiment.plans()[0].configuration_count, expected);
    }
}

#[test]
fn other_plans_have_the_expected_configuration_counts() {
    for (name, expected) in [
        ("quick", 66),
        ("offline", 66),
        ("equal-effort", 10),
        ("matched-pairs", 60),
        ("matched-populations", 42),
        ("future-work", 18),
    ] {
        let experiment = read_config(&format!("{name}.toml"), &Overrides::default());
        assert_eq!(
            (experiment.name(), experiment.plans()[0].configuration_count),
            (name, expected)
        );
        assert_eq!(experiment.catalogue_entries().is_empty(), name == "offline");
    }
}
