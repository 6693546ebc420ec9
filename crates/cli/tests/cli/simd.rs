//! The `EVOTSP_SIMD` environment variable.

use evotsp::model::Simd;

use crate::test_dir::{TestDir, wait_for_exit};

#[test]
fn unavailable_simd_level_warns_once_and_keeps_the_tour() {
    let dir = TestDir::new();
    let available = Simd::available();
    let widest = available.last().unwrap().name();
    let solve = |value: &str| {
        let args = "solve a.tsp --solver ga --evaluations 500 --json";
        let (json, log) =
            wait_for_exit(dir.spawn_after(&format!("export EVOTSP_SIMD={value}"), args), 0);
        (serde_json::from_str::<serde_json::Value>(&json).unwrap()["tour"].clone(), log)
    };
    let (expected_tour, _) = solve("");
    for value in ["portable", "avx2", "avx512", "avx-2"] {
        let (tour, log) = solve(value);
        assert_eq!(tour, expected_tour);
        let is_available = available.iter().any(|simd| simd.name() == value);
        let warning_count = log.matches("warning: EVOTSP_SIMD").count();
        assert_eq!(warning_count, usize::from(!is_available), "{value}: {log}");
        assert!(is_available || log.contains(&format!("using {widest}")), "{log}");
    }
}
