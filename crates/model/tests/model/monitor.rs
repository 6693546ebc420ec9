//! The stop rules and the trace. No test waits for a clock: a limit has passed, or is a day away.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use evotsp_model::{Budget, Count, Instance, Monitor, Outcome, Progress, StopReason, Tour};

const CITY_COUNT: usize = 5;
/// The cost of every tour of [`build_instance`].
const TOUR_COST: i64 = 5_000_000;
const DAY: Duration = Duration::from_secs(86_400);
/// More evaluations than any rule here allows.
const MAX_EVALUATION_COUNT: u64 = 200_000;

fn build_instance() -> Instance {
    Instance::from_matrix(
        "even",
        CITY_COUNT,
        vec![TOUR_COST / CITY_COUNT as i64; CITY_COUNT * CITY_COUNT],
    )
    .unwrap()
}

fn build_budget(set: impl FnOnce(&mut Budget)) -> Budget {
    let mut budget = Budget::default();
    set(&mut budget);
    budget
}

/// Simulates a search with 10 evaluations per generation. The k-th evaluation, from 1, costs `cost(k)`.
fn simulate_search(mut monitor: Monitor, cost: impl Fn(u64) -> i64) -> Outcome {
    monitor.offer(TOUR_COST);
    let mut evaluation_count = 0;
    while monitor.next_evaluation() {
        evaluation_count += 1;
        assert!(evaluation_count < MAX_EVALUATION_COUNT, "no rule stopped the run");
        monitor.offer(cost(evaluation_count));
        if evaluation_count % 10 == 0 {
            monitor.end_generation();
        }
    }
    assert!(!monitor.next_evaluation() && monitor.should_stop(), "a stop must be permanent");
    let outcome = monitor.finish(Tour::canonical(CITY_COUNT));
    assert_eq!(
        (outcome.evaluations, outcome.generations),
        (evaluation_count, evaluation_count / 10)
    );
    outcome
}

fn simulate_until_stop(budget: &Budget, cost: impl Fn(u64) -> i64) -> (StopReason, u64) {
    let outcome = simulate_search(Monitor::new(&build_instance(), budget), cost);
    (outcome.stop_reason, outcome.evaluations)
}

fn get_constant_cost(_: u64) -> i64 {
    TOUR_COST
}

fn get_decreasing_cost(evaluation: u64) -> i64 {
    TOUR_COST - evaluation as i64
}

#[test]
fn evaluation_limit_is_exact_around_a_poll() {
    for count in [0, 1, 4095, 4096, 4097, 10_000] {
        assert_eq!(
            simulate_until_stop(&Budget::of_evaluations(count), get_constant_cost),
            (StopReason::Evaluations, count)
        );
    }
    let per_city = build_budget(|b| b.evaluations = Some(Count::PerCity(7)));
    assert_eq!(simulate_until_stop(&per_city, get_decreasing_cost), (StopReason::Evaluations, 35));
}

#[test]
fn generation_limit_is_exact() {
    for (count, evaluation_count) in
        [(Count::Fixed(0), 0), (Count::Fixed(3), 30), (Count::PerCity(2), 100)]
    {
        let budget = build_budget(|b| b.generations = Some(count));
        assert_eq!(
            simulate_until_stop(&budget, get_decreasing_cost),
            (StopReason::Generations, evaluation_count)
        );
    }
}

#[test]
fn stall_limit_counts_generations_after_the_last_improvement() {
    let stall = build_budget(|b| b.stall = Some(Count::Fixed(3)));
    for (last_improvement, evaluation_count) in [(0, 30), (1, 40), (10, 40), (11, 50), (95, 130)] {
        assert_eq!(
            simulate_until_stop(&stall, |k| get_decreasing_cost(k.min(last_improvement))),
            (StopReason::Stall, evaluation_count)
        );
    }
    let get_late_cost = |k| if k == 30 { TOUR_COST - 1 } else { TOUR_COST };
    assert_eq!(simulate_until_stop(&stall, get_late_cost), (StopReason::Stall, 60));
}

#[test]
fn target_stops_at_the_first_tour_that_reaches_it() {
    for (improvement, evaluation_count) in [(-1.0, 0), (0.0, 0), (16.5, 17), (17.0, 17)] {
        let budget = build_budget(|b| b.target = Some(TOUR_COST as f64 - improvement));
        assert_eq!(
            simulate_until_stop(&budget, get_decreasing_cost),
            (StopReason::Target, evaluation_count)
        );
    }
}

#[test]
fn target_uses_the_input_unit() {
    let real = Instance::from_real_matrix("real", 2, vec![0.0, 1.25, 1.25, 0.0]).unwrap();
    for (target, reason) in [(2.5, StopReason::Target), (2.49, StopReason::Completed)] {
        let monitor = Monitor::new(&real, &build_budget(|b| b.target = Some(target)));
        assert_eq!(monitor.finish(Tour::canonical(2)).stop_reason, reason);
    }
}

#[test]
fn stop_reason_is_the_first_limit_reached() {
    let simulate_with_limits = |evaluations, generations, gain: f64| {
        let mut budget = Budget::of_evaluations(evaluations);
        budget.generations = Some(Count::Fixed(generations));
        budget.target = Some(TOUR_COST as f64 - gain);
        (budget.time_limit, budget.cpu_limit) = (Some(DAY), Some(DAY));
        simulate_until_stop(&budget, get_decreasing_cost)
    };
    assert_eq!(simulate_with_limits(25, 3, 40.0), (StopReason::Evaluations, 25));
    assert_eq!(simulate_with_limits(35, 3, 40.0), (StopReason::Generations, 30));
    assert_eq!(simulate_with_limits(35, 3, 20.0), (StopReason::Target, 20));
    assert_eq!(simulate_with_limits(30, 3, 30.0), (StopReason::Target, 30));
}

#[test]
fn expired_time_limit_allows_no_evaluation() {
    let time = build_budget(|b| b.time_limit = Some(Duration::ZERO));
    let cpu = build_budget(|b| b.cpu_limit = Some(Duration::ZERO));
    assert_eq!(simulate_until_stop(&time, get_constant_cost), (StopReason::TimeLimit, 0));
    assert_eq!(simulate_until_stop(&cpu, get_constant_cost), (StopReason::CpuLimit, 0));
}

#[test]
fn wall_time_is_measured_from_start_time() {
    let (instance, limit) = (build_instance(), Duration::from_secs(5));
    let monitor = Monitor::new(&instance, &build_budget(|b| b.time_limit = Some(limit)));
    let outcome =
        simulate_search(monitor.with_start_time(Instant::now() - limit), get_constant_cost);
    assert_eq!((outcome.stop_reason, outcome.evaluations), (StopReason::TimeLimit, 0));
    assert!(outcome.wall_seconds >= 5.0);
}

#[test]
fn interrupt_is_detected_at_the_next_poll() {
    let (instance, flag) = (build_instance(), AtomicBool::new(false));
    let monitor = Monitor::new(&instance, &Budget::default()).with_interrupt(&flag);
    let outcome = simulate_search(monitor, |k| {
        flag.store(k >= 5000, Ordering::Relaxed);
        TOUR_COST
    });
    assert_eq!(outcome.stop_reason, StopReason::Interrupted);
    assert!((5000..10_000).contains(&outcome.evaluations), "{}", outcome.evaluations);
}

#[test]
fn should_stop_ignores_count_limits() {
    let instance = build_instance();
    let mut monitor = Monitor::new(&instance, &Budget::of_evaluations(0));
    assert!(!monitor.should_stop());
    let outcome = monitor.finish(Tour::canonical(CITY_COUNT));
    assert_eq!((outcome.stop_reason, outcome.length), (StopReason::Completed, TOUR_COST as f64));
    assert_eq!(outcome.trace.iter().map(|p| p.length).collect::<Vec<_>>(), [TOUR_COST as f64]);
}

#[test]
fn offer_accepts_only_strict_improvements() {
    let instance = build_instance();
    let mut monitor = Monitor::new(&instance, &Budget::default());
    assert_eq!([9, 9, 10, 8, -1].map(|cost| monitor.offer(cost)), [true, false, false, true, true]);
}

#[test]
fn trace_is_downsampled_and_ends_at_the_last_improvement() {
    let instance = build_instance();
    let monitor = Monitor::new(&instance, &Budget::of_evaluations(150_000));
    let trace = simulate_search(monitor, |k| get_decreasing_cost(k.min(123_456))).trace;
    assert!(
        trace.iter().all(|point| point.length == get_decreasing_cost(point.evaluations) as f64)
    );
    assert!(trace.is_sorted_by(|a, b| a.evaluations < b.evaluations));
    assert!(trace.is_sorted_by_key(|point| point.cpu_seconds));
    assert_eq!((trace[0].evaluations, trace[trace.len() - 1].evaluations), (0, 123_456));
    let count_points = |range: std::ops::Range<u64>| {
        trace.iter().filter(|point| range.contains(&point.evaluations)).count()
    };
    assert_eq!((count_points(1000..10_000), count_points(100_000..100_110)), (9000, 10));
}

#[test]
fn trace_keeps_all_sparse_improvements() {
    let instance = build_instance();
    let monitor = Monitor::new(&instance, &Budget::of_evaluations(5000));
    let trace = simulate_search(monitor, |k| TOUR_COST - i64::from(k.ilog10())).trace;
    assert_eq!(trace.iter().map(|p| p.evaluations).collect::<Vec<_>>(), [0, 10, 100, 1000]);
}

#[test]
fn observer_receives_the_largest_budget_fraction() {
    let (instance, mut reports) = (build_instance(), Vec::new());
    let mut observer = |progress: &Progress| reports.push(*progress);
    let mut budget = Budget::of_evaluations(20_000);
    budget.generations = Some(Count::Fixed(1_000_000));
    simulate_search(
        Monitor::new(&instance, &budget).with_observer(&mut observer),
        get_decreasing_cost,
    );
    assert!(reports.iter().any(|progress| 0.0 < progress.fraction && progress.fraction < 1.0));
    for Progress { evaluations, fraction, length, .. } in reports {
        assert_eq!(
            (fraction, length),
            (evaluations as f64 / 2e4, get_decreasing_cost(evaluations) as f64)
        );
    }
}

#[test]
fn slow_evaluations_do_not_delay_an_interrupt() {
    let (instance, flag) = (build_instance(), AtomicBool::new(false));
    let mut monitor = Monitor::new(&instance, &Budget::of_evaluations(50)).with_interrupt(&flag);
    while monitor.next_evaluation() {
        std::thread::sleep(Duration::from_millis(6));
        flag.store(monitor.evaluations() >= 3, Ordering::Relaxed);
    }
    assert_eq!((monitor.evaluations(), monitor.stop_reason()), (3, Some(StopReason::Interrupted)));
}
