//! Properties that hold for every built-in operator.

use std::num::NonZeroUsize;

use evotsp_solver::model::{Instance, Metric, Rng};

use crate::{build_points, build_solver, list_values, solve};

/// Returns settings that together cover every operator.
fn list_all_settings() -> Vec<String> {
    let mut settings = vec!["islands=3 migration_interval=2".to_owned()];
    for key in ["crossover", "mutation", "selection", "replacement"] {
        for name in list_values(key) {
            let required_setting = match name {
                "creep" => "crossover=opx",
                "keep-edges" => "crossover=hx",
                _ => "",
            };
            settings.push(format!("{key}={name} {required_setting}"));
        }
    }
    settings
}

#[test]
fn every_operator_supports_asymmetric_and_degenerate_instances() {
    let mut rng = Rng::new(1);
    let mut draw_asymmetric = |city_count: usize| {
        let weights = (0..city_count * city_count).map(|_| rng.below(100) as i64 - 20).collect();
        Instance::from_matrix("asymmetric", city_count, weights).unwrap()
    };
    let coincident =
        Instance::from_points("coincident", Metric::Euc2d, vec![[0.0; 3]; 30]).unwrap();
    let instances = [
        draw_asymmetric(5),
        draw_asymmetric(40),
        coincident,
        build_points(1),
        build_points(3),
        build_points(5),
    ];
    for pairs in list_all_settings() {
        let solver = build_solver(&format!("population=12 mutation_rate=0.5 {pairs}"));
        for instance in &instances {
            let [early, late] = [1, 600].map(|evaluations| solve(&solver, instance, evaluations));
            assert_eq!(late.length, instance.length(&late.tour), "{pairs}");
            assert!(instance.cities() != 40 || late.length < early.length, "{pairs}");
        }
    }
}

/// Threads build their own instances of some operators, and call them differently.
#[test]
fn island_result_is_independent_of_thread_count() {
    let instance = build_points(250);
    for (pairs, evaluations) in [
        ("crossover=eax replacement=crowding selection=sus", 3000),
        ("crossover=hx replacement=plus mutation=neighbour-inversion", 3000),
        ("crossover=dpx replacement=diverse local_search=2-opt migration_interval=1", 130),
    ] {
        let solver =
            build_solver(&format!("population=40 islands=4 migration_interval=20 {pairs}"));
        let [expected, actual] = [1, 3].map(|thread_count| {
            let solver = solver.clone().with_threads(NonZeroUsize::new(thread_count).unwrap());
            solve(&solver, &instance, evaluations).tour
        });
        assert_eq!(expected, actual, "{pairs}");
    }
}
