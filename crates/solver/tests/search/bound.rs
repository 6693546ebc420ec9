//! The lower bound on clustered and collinear instances, and under early stopping.

use evotsp_solver::bound::{BoundProgress, held_karp, held_karp_observed};
use evotsp_solver::model::{Ends, Instance, Metric, Rng};

use crate::instances::build_uniform;
use crate::solve;

/// Draws `count` clusters of 40 cities, each 1 % as wide as the map.
fn draw_clusters(count: usize, rng: &mut Rng) -> Instance {
    let mut points = Vec::new();
    for _ in 0..count {
        let [x, y] = [(); 2].map(|()| rng.below(100_000) as f64);
        points
            .extend((0..40).map(|_| [x + rng.below(1000) as f64, y + rng.below(1000) as f64, 0.0]));
    }
    Instance::from_points("clusters", Metric::Euc2d, points).unwrap()
}

#[test]
fn bound_is_within_2_percent_on_clusters_and_a_line() {
    let rng = &mut Rng::new(1);
    let mut line: Vec<_> = (0..300).map(|i| [f64::from(100 * i), 0.0, 0.0]).collect();
    rng.shuffle(&mut line);
    let line = Instance::from_points("line", Metric::Euc2d, line).unwrap();
    let path = draw_clusters(4, rng).with_ends(Ends { start: Some(0), end: Some(1) }).unwrap();
    for (case, instance) in
        [draw_clusters(2, rng), draw_clusters(5, rng), line, path].iter().enumerate()
    {
        let best = solve("solver=auto", instance, 5000);
        let ratio = held_karp(instance, &best.tour, &mut || false).unwrap() / best.length;
        assert!((0.98..=1.0).contains(&ratio), "case {case}: {ratio}");
    }
}

#[test]
fn bound_reports_progress_and_returns_its_best_when_stopped() {
    let instance = &build_uniform(150);
    let best = solve("solver=auto", instance, 5000);
    let mut reports: Vec<BoundProgress> = Vec::new();
    let final_bound = held_karp_observed(instance, &best.tour, &mut |progress| {
        reports.push(*progress);
        false
    });
    assert!(reports.is_sorted_by(|a, b| a.fraction <= b.fraction && a.bound <= b.bound));
    assert!(reports[reports.len() - 1].fraction > 0.1);

    let bounds = [0, reports.len() - 2].map(|poll_count| {
        let mut remaining_polls = 0..poll_count;
        held_karp_observed(instance, &best.tour, &mut |_| remaining_polls.next().is_none())
    });
    assert!(0.8 * best.length < bounds[0] && bounds[0] < bounds[1], "{bounds:?}");
    assert_eq!(Some(bounds[1]), reports[reports.len() - 2].bound);
    assert!(bounds[1] <= final_bound && final_bound <= best.length);
    assert_eq!(held_karp(instance, &best.tour, &mut || true), None);
}
