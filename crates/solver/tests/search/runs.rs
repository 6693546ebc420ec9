//! Budgets, threads, initial tours and settings.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;

use evotsp_eax::Eax;
use evotsp_local_search::Graph;
use evotsp_solver::SolveError;
use evotsp_solver::model::{Budget, Count, Instance, Metric, Monitor, Rng, StopReason, Tour};

use crate::instances::{KIND_COUNT, add_constraints, build_uniform, draw_instance};
use crate::{SEARCHES, build_solver, solve, try_solve};

/// Builds a square grid, whose optimal tours have only edges of length 10.
fn build_grid(side: u32) -> Instance {
    let point = |i: u32| [f64::from(i % side * 10), f64::from(i / side * 10), 0.0];
    Instance::from_points("grid", Metric::Euc2d, (0..side * side).map(point).collect()).unwrap()
}

/// Runs one sweep of `eax` over the regions of the monitor's instance, starting from `tour`.
fn sweep_tour(
    eax: &Eax,
    tour: &Tour,
    area_size: usize,
    rng: &mut Rng,
    monitor: &mut Monitor,
) -> Tour {
    let graph = Graph::new(monitor.instance(), &mut || false);
    let cycle = graph.build_cycle(tour.iter().copied());
    graph.tour(&eax.sweep_regions(&graph, cycle, area_size, rng, monitor))
}

#[test]
fn result_is_independent_of_thread_count() {
    let instance = &build_uniform(400);
    for settings in SEARCHES {
        let run = |thread_count| {
            let solver =
                build_solver(settings).with_threads(NonZeroUsize::new(thread_count).unwrap());
            let outcome =
                try_solve(&solver, instance, if settings.contains("local") { 500 } else { 20_000 })
                    .unwrap();
            let trace: Vec<_> =
                outcome.trace.iter().map(|point| (point.evaluations, point.length)).collect();
            (outcome.tour, outcome.evaluations, outcome.generations, trace)
        };
        assert_eq!([run(2), run(4)], [run(1), run(1)], "{settings}");
    }
}

#[test]
fn evaluation_limit_is_exact_and_longer_run_extends_shorter() {
    let instance = &build_uniform(500);
    for settings in SEARCHES {
        let long = solve(settings, instance, 4000);
        assert_eq!((long.evaluations, long.stop_reason), (4000, StopReason::Evaluations));
        assert!(long.trace.len() > 3);
        for point in long.trace.iter().rev().take(3) {
            assert_eq!(
                solve(settings, instance, point.evaluations).length,
                point.length,
                "{settings}"
            );
        }
    }
}

#[test]
fn generations_stall_and_target_each_stop_a_search() {
    let instance = &build_grid(8);
    for settings in SEARCHES {
        let run = |set: fn(&mut Budget)| {
            let mut budget = Budget::default();
            set(&mut budget);
            build_solver(settings).solve(Monitor::new(instance, &budget), 1, None).unwrap()
        };
        let counted = run(|budget| budget.generations = Some(Count::Fixed(7)));
        assert_eq!((counted.generations, counted.stop_reason), (7, StopReason::Generations));
        assert_eq!(
            run(|budget| budget.stall = Some(Count::Fixed(5))).stop_reason,
            StopReason::Stall
        );
        let targeted = run(|budget| budget.target = Some(640.0));
        assert_eq!((targeted.length, targeted.stop_reason), (640.0, StopReason::Target));
        let unlimited = run(|_| ());
        assert_eq!((unlimited.length, unlimited.stop_reason), (640.0, StopReason::Completed));
    }
}

#[test]
fn run_interrupted_before_start_returns_a_valid_tour() {
    let fixed = build_uniform(3000).with_fixed_edges(vec![(5, 2900), (2900, 17)]).unwrap();
    for settings in SEARCHES {
        let (budget, stop) = (Budget::default(), AtomicBool::new(true));
        let outcome = build_solver(settings)
            .solve(Monitor::new(&fixed, &budget).with_interrupt(&stop), 1, None)
            .unwrap();
        assert!(fixed.is_valid_tour(&outcome.tour));
        assert_eq!((outcome.evaluations, outcome.stop_reason), (0, StopReason::Interrupted));
    }
}

#[test]
fn two_level_list_nearly_solves_a_large_grid() {
    let outcome = solve("solver=local-search", &build_grid(110), 2000);
    assert!((121_000.0..121_300.0).contains(&outcome.length), "{}", outcome.length);
}

#[test]
fn region_sweeps_halve_the_gap_and_satisfy_constraints() {
    let rng = &mut Rng::new(2);
    let eax = Eax { population_size: 8, ..Eax::default() };
    for case in 0..12 {
        let unconstrained = draw_instance([0, 1, 7, KIND_COUNT - 5][case % 4], 240, 80, rng);
        let instance = &if case < 4 { unconstrained } else { add_constraints(unconstrained, rng) };
        let initial = solve("solver=local-search local_search=2-opt", instance, 0);
        let (mut tour, mut monitor) = (initial.tour, Monitor::new(instance, &Budget::default()));
        for region in [60, 120, 120] {
            tour = sweep_tour(&eax, &tour, region, rng, &mut monitor);
        }
        assert!(instance.is_valid_tour(&tour), "case {case}");
        let (cost, swept) = (instance.cost(&tour), monitor.finish(tour));
        assert_eq!(swept.trace.last().unwrap().length, instance.length_of(cost));
        assert!(swept.length <= initial.length, "case {case}");
        // Random fixed edges cross every region boundary, which leaves few possible improvements.
        if case < 4 {
            let best = solve("solver=auto", instance, 3000).length;
            assert!(
                swept.length - best < 0.5 * (initial.length - best),
                "{} for {best} from {}",
                swept.length,
                initial.length
            );
        }
    }
}

#[test]
fn coincident_cities_are_visited_consecutively() {
    let corner = |i: u32| [f64::from(i % 2 * 1000), f64::from(i / 2 % 2 * 1000), 0.0];
    let coincident =
        Instance::from_points("coincident", Metric::Euc2d, (0..600).map(corner).collect()).unwrap();
    for settings in SEARCHES {
        assert_eq!(solve(settings, &coincident, 2000).length, 4000.0, "{settings}");
    }
}

#[test]
fn result_is_no_longer_than_the_initial_tour() {
    let instance = &build_uniform(300);
    let baseline = solve("solver=auto", instance, 30_000);
    for settings in SEARCHES.into_iter().chain(["solver=ga"]) {
        assert!(solve(settings, instance, 1).length > baseline.length);
        let warm_started = build_solver(settings).with_initial_tour(baseline.tour.clone());
        let length = try_solve(&warm_started, instance, 1).unwrap().length;
        assert!(length <= baseline.length, "{settings}");
    }
}

#[test]
fn incompatible_initial_tour_is_rejected() {
    let fixed = &build_uniform(20).with_fixed_edges(vec![(0, 5)]).unwrap();
    for (settings, instance, city_count, expected) in [
        ("solver=auto", &build_uniform(20), 19, "has 19 cities, expected 20"),
        ("solver=auto", fixed, 20, "lacks a fixed edge"),
        (
            "solver=eax start=1 end=3",
            &build_uniform(20),
            20,
            "does not lead from the start to the end",
        ),
        ("solver=nn", &build_uniform(20), 20, "does not support an initial tour"),
    ] {
        let error =
            build_solver(settings).with_initial_tour(Tour::canonical(city_count)).check(instance);
        assert!(error.unwrap_err().to_string().contains(expected), "{settings}");
    }
}

#[test]
fn closed_tour_is_accepted_as_initial_path() {
    for ends in ["open=true start=5", "end=5", "start=5 end=4", "start=4 end=5"] {
        assert_eq!(
            build_solver(ends).with_initial_tour(Tour::canonical(20)).check(&build_uniform(20)),
            Ok(())
        );
    }
}

#[test]
fn coincident_cities_add_no_length() {
    let locations = build_uniform(40);
    let points = locations.geometry().unwrap().1.repeat(200);
    let coincident = Instance::from_points("coincident", Metric::Euc2d, points).unwrap();
    let with_fixed_edges = coincident.clone().with_fixed_edges(vec![(0, 40), (41, 81)]).unwrap();
    for settings in SEARCHES.into_iter().chain(["solver=auto open=true start=1"]) {
        let optimum = solve(settings, &locations, 1000).length;
        assert_eq!(
            [&coincident, &with_fixed_edges].map(|i| solve(settings, i, 1000).length),
            [optimum; 2],
            "{settings}"
        );
    }
}

#[test]
fn reported_length_is_a_reachable_target() {
    for case in 0..10 {
        let instance =
            &draw_instance(KIND_COUNT - 5 - case % 2, 30, 80, &mut Rng::new(case as u64));
        let mut budget = Budget::of_evaluations(2000);
        budget.target = Some(solve("solver=auto", instance, 2000).length);
        let outcome = build_solver("solver=auto").solve(Monitor::new(instance, &budget), 1, None);
        assert_eq!(outcome.unwrap().stop_reason, StopReason::Target);
    }
}

#[test]
fn huge_sentinel_does_not_coarsen_other_distances() {
    let build_matrix = |sentinel: f64, city_count: usize| {
        let rng = &mut Rng::new(1);
        let mut weights: Vec<_> =
            (0..city_count * city_count).map(|_| rng.below(300) as f64 / 100.0).collect();
        (weights[1], weights[2]) = (sentinel, f64::INFINITY);
        Instance::from_incomplete_matrix("matrix", city_count, weights).unwrap()
    };
    for city_count in [12, 60] {
        let [moderate, huge] = [999.0, 1e14]
            .map(|sentinel| solve("solver=auto", &build_matrix(sentinel, city_count), 9000));
        assert_eq!((huge.length, huge.stop_reason), (moderate.length, moderate.stop_reason));
        let instance = &build_matrix(1e14, city_count);
        let bound = evotsp_solver::bound::held_karp(instance, &huge.tour, &mut || false).unwrap();
        assert!((0.97 * huge.length..=huge.length).contains(&bound), "{bound}");
    }
    let forced = build_matrix(1e14, 12).with_fixed_edges(vec![(0, 1)]).unwrap();
    let outcome = solve("solver=auto", &forced, 1);
    assert_eq!(outcome.stop_reason, StopReason::Optimal);
    assert!((1e14..1e14 + 12.0).contains(&outcome.length), "{}", outcome.length);
}

#[test]
fn local_search_improves_the_classic_ga() {
    let instance = &build_uniform(120);
    let best = solve("solver=auto", instance, 20_000).length;
    assert!(solve("solver=ga", instance, 200).length > 3.0 * best);
    for moves in ["2-opt", "or-opt", "3-opt", "lk"] {
        for crossover in ["ox", "opx", "hx", "rk-uniform"] {
            let outcome = solve(
                &format!("crossover={crossover} population=10 local_search={moves}"),
                instance,
                200,
            );
            assert!(outcome.length < 1.05 * best, "{crossover} and {moves}: {}", outcome.length);
        }
    }
}

#[test]
fn endpoints_resolve_by_name_or_id_and_are_rejected_by_ga_and_nn() {
    let names = ["Ayr", "Bath", "York", "york", "Bath"].map(String::from).to_vec();
    let points = [0.0, 1.0, 2.0, 3.0, 4.5].map(|x| [x, 0.0]);
    let line = &Instance::from_plane("line", &points).unwrap().with_names(names).unwrap();
    let run = |settings| {
        try_solve(&build_solver(settings), line, 10).map(|o| (o.tour[0], o.tour[4], o.length))
    };
    assert_eq!(run("open=true start=5"), Ok((4, 0, 4.5)));
    assert_eq!(run("start=ayr end=york"), Ok((0, 3, 6.0)));
    assert_eq!(run("start=York end=3").map(|(first, _, length)| (first, length)), Ok((2, 9.0)));
    assert!(run("start=Bath").unwrap_err().to_string().contains("2 cities, such as 2 and 5"));
    assert!(
        run("end=Hull").unwrap_err().to_string().contains("no city has the name or id \"Hull\"")
    );
    for settings in ["solver=ga open=true", "solver=nn end=1"] {
        assert!(matches!(
            run(settings),
            Err(SolveError::Unsupported { feature: "open paths", .. })
        ));
    }
}

#[test]
fn each_solver_reads_its_own_settings() {
    let unused =
        |settings| Vec::from_iter(build_solver(settings).unused().iter().map(|unused| unused.key));
    assert_eq!(unused("solver=eax population=50 children=10 crossover=ox"), ["crossover"]);
    assert_eq!(unused("solver=local-search local_search=or-opt population=50"), ["population"]);
    assert_eq!(unused("children=10"), ["children"]);
    assert_eq!(build_solver("local_search=lk").name(), "ga");
    assert_eq!(
        build_solver("solver=local-search local_search=lk").identity(),
        build_solver("solver=local-search").identity()
    );
    let too_many = build_solver("solver=eax population=1e9").check(&build_uniform(5));
    assert!(matches!(too_many, Err(SolveError::EaxPopulation { .. })));
}

#[test]
fn large_instance_result_is_independent_of_thread_count() {
    let instance = &build_uniform(36_000);
    let [one, three] = [1, 3].map(|thread_count| {
        let solver =
            build_solver("solver=auto").with_threads(NonZeroUsize::new(thread_count).unwrap());
        try_solve(&solver, instance, 30_000).unwrap()
    });
    assert_eq!((&one.tour, one.evaluations), (&three.tour, three.evaluations));
    // A region counts as a generation. The initial local search makes too few kicks for one.
    assert!((2..12).contains(&one.generations), "{}", one.generations);
    assert!(one.length < solve("solver=auto", instance, 300).length);
}

#[test]
fn sweep_is_independent_of_thread_count_under_each_count_limit() {
    let instance = &build_uniform(3000);
    let initial = solve("solver=local-search local_search=2-opt", instance, 0).tour;
    let mut generations = Budget::default();
    generations.generations = Some(Count::Fixed(17));
    for budget in [Budget::default(), Budget::of_evaluations(4000), generations] {
        let [one, two, five] = [1, 2, 5].map(|thread_count| {
            let thread_count = NonZeroUsize::new(thread_count).unwrap();
            let eax = Eax { population_size: 6, thread_count, ..Eax::default() };
            let mut monitor = Monitor::new(instance, &budget);
            let tour = sweep_tour(&eax, &initial, 60, &mut Rng::new(1), &mut monitor);
            let outcome = monitor.finish(tour);
            (outcome.tour, outcome.evaluations, outcome.generations)
        });
        assert!(instance.cost(&one.0) < instance.cost(&initial));
        assert!(two == one && five == one, "{budget:?}");
    }
}

#[test]
fn parallel_regions_keep_constraints_and_most_of_their_gain() {
    let rng = &mut Rng::new(5);
    for case in 0..8 {
        let unconstrained = draw_instance([0, KIND_COUNT - 5][case % 2], 600, 80, rng);
        let instance = &if case < 2 { unconstrained } else { add_constraints(unconstrained, rng) };
        let initial = solve("solver=local-search local_search=2-opt", instance, 0).tour;
        let measure_gain = |population| {
            let eax = Eax { population_size: population, ..Eax::default() };
            let mut monitor = Monitor::new(instance, &Budget::default());
            let tour = sweep_tour(&eax, &initial, 30, &mut Rng::new(1), &mut monitor);
            assert!(instance.is_valid_tour(&tour), "case {case}");
            let (cost, swept) = (instance.cost(&tour), monitor.finish(tour));
            // The trace holds the sum of the regions' gains.
            assert_eq!(swept.trace.last().unwrap().length, instance.length_of(cost), "case {case}");
            instance.cost(&initial) - cost
        };
        // Both have the same regions, but the larger population processes them sequentially.
        let (parallel_gain, sequential_gain) = (measure_gain(8), measure_gain(41));
        assert!(
            sequential_gain > 0 && 2 * parallel_gain > sequential_gain,
            "case {case}: {parallel_gain} of {sequential_gain}"
        );
    }
}

#[test]
fn assignment_start_is_near_the_bound_on_random_asymmetric_costs() {
    for seed in 1..=3 {
        let instance = &draw_instance(KIND_COUNT - 3, 200, 100_000, &mut Rng::new(seed));
        let first = solve("solver=local-search", instance, 0);
        let bound = evotsp_solver::bound::held_karp(instance, &first.tour, &mut || false).unwrap();
        assert!(first.length < 1.005 * bound, "{} for {bound}", first.length);
    }
}

#[test]
fn run_without_stop_rule_completes_its_sweeps() {
    // A circle's optimum is found immediately, so each population converges quickly.
    let point = |i: u32| {
        let (sin, cos) = (f64::from(i) * std::f64::consts::TAU / 6000.0).sin_cos();
        [1e6 * cos, 1e6 * sin, 0.0]
    };
    let circle = Instance::from_points("circle", Metric::Euc2d, (0..6000).map(point).collect());
    let circle = &circle.unwrap();
    let monitor = Monitor::new(circle, &Budget::default());
    let outcome = build_solver("solver=auto").solve(monitor, 1, None).unwrap();
    assert_eq!((outcome.length, outcome.stop_reason), (6000.0 * 1047.0, StopReason::Completed));
}

#[test]
fn initial_search_orders_distant_clusters_optimally() {
    const CLUSTER_COUNT: usize = 30;
    for seed in 0..4 {
        let rng = &mut Rng::new(seed);
        let centres: Vec<_> =
            (0..CLUSTER_COUNT).map(|_| [1e9 * rng.unit(), 1e9 * rng.unit(), 0.0]).collect();
        let draw_point = |i: usize| {
            let [x, y, _] = centres[i % CLUSTER_COUNT];
            [x + 1e4 * rng.unit(), y + 1e4 * rng.unit(), 0.0]
        };
        let all = Instance::from_points("all", Metric::Euc2d, (0..6000).map(draw_point).collect())
            .unwrap();
        let centres_only = Instance::from_points("centres", Metric::Euc2d, centres).unwrap();
        for ends in ["", " open=true", " open=true start=1", " start=1 end=2"] {
            let settings = format!("solver=auto{ends}");
            let (best, actual) =
                (solve(&settings, &centres_only, 5000).length, solve(&settings, &all, 0).length);
            assert!(actual < 1.002 * best, "seed {seed},{ends}: {actual} for {best}");
        }
    }
}
