//! Signal handling during `solve`.

use std::io::{BufRead, BufReader, Read};
use std::process::Child;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::test_dir::{TestDir, send_signal, wait_for_exit};

/// Waits until `solve -v` logs its first tour.
fn wait_for_first_tour(mut child: Child) -> Child {
    let mut log = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().starts_with("info: length")));
    child
}

#[test]
fn signal_returns_the_best_tour_so_far() {
    for signal in ["INT", "TERM", "HUP"] {
        let dir = TestDir::new();
        let child =
            wait_for_first_tour(dir.spawn("solve a.tsp -v --time-limit 60 --json -o best.tour"));
        send_signal(signal, &child);
        let actual: Value = serde_json::from_str(&wait_for_exit(child, 130).0).unwrap();
        assert_eq!(actual["stop_reason"], "interrupted");
        assert_eq!(dir.run_ok("length a.tsp best.tour").trim(), actual["length"].to_string());
    }
}

#[test]
fn second_signal_exits_immediately() {
    let dir = TestDir::new();
    dir.run_ok("generate uniform 30000 --output big.tsp");
    let mut child =
        wait_for_first_tour(dir.spawn("solve big.tsp -v --population 4 --time-limit 60"));
    send_signal("INT", &child);
    // The tour exceeds the pipe buffer, so the process now blocks while printing it.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let started = Instant::now();
    while child.try_wait().unwrap().is_none() {
        assert!(started.elapsed() < Duration::from_secs(60), "it ignores further signals");
        send_signal("INT", &child);
        thread::sleep(Duration::from_millis(50));
    }
    assert!(!wait_for_exit(child, 130).0.contains("length"));
}

#[test]
fn sighup_is_ignored_under_nohup() {
    let dir = TestDir::new();
    let child =
        wait_for_first_tour(dir.spawn_after("trap '' HUP", "solve a.tsp -v --time-limit 0.5"));
    send_signal("HUP", &child);
    assert!(wait_for_exit(child, 0).0.contains("stopped   time_limit"));
}

#[test]
fn signal_during_search_or_bound_still_prints_a_bound() {
    let dir = TestDir::new();
    dir.run_ok("generate uniform 5000 --output big.tsp");
    for (flags, log_prefix) in
        [("--time-limit 60", "info: length"), ("--solver nn", "info: lower bound")]
    {
        let mut child = dir.spawn(&format!("solve big.tsp -v --json --lower-bound {flags}"));
        let mut log = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().starts_with(log_prefix)));
        send_signal("INT", &child);
        let actual: Value = serde_json::from_str(&wait_for_exit(child, 130).0).unwrap();
        // The optimum is about 51 million, and a spanning tree about 46 million.
        assert!((45e6..51.5e6).contains(&actual["lower_bound"].as_f64().unwrap()), "{flags}");
    }
}
