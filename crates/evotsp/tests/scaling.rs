//! Files whose costs span many orders of magnitude, against optima from dynamic programming.

use evotsp::{Problem, Request};

#[test]
fn default_request_finds_the_optimum_and_a_valid_bound() {
    let cases = [
        ("dummy_city", Request::new(), 1912.5),
        ("remote_point", Request::new(), 2_000_000_000.469876),
        ("mixed_magnitudes", Request::new(), 109_209.525054),
        ("mixed_magnitudes_path", Request::new().end(11), 153_140_482.118380),
        ("early_stop_path", Request::new().open().start(12), 50_000_006.220376),
        ("negative_bound", Request::new().end(15), 0.203468),
    ];
    for (name, request, expected) in cases {
        let path = format!("{}/tests/scaling/{name}.csv", env!("CARGO_MANIFEST_DIR"));
        let answer = evotsp::solve(&Problem::load(path).unwrap(), &request).unwrap();
        let (actual, bound) = (answer.length, answer.lower_bound().unwrap());
        assert!((actual - expected).abs() < 1e-6, "{name}: expected {expected}, got {actual}");
        assert!((0.0..expected + 1e-6).contains(&bound), "{name}: the bound is {bound}");
    }
}
