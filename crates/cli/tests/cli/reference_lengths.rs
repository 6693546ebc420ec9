//! Reports that measure gaps from best known lengths.

use crate::test_dir::TestDir;

const PLAN: &str = "instances = 'a.tsp'\nmatrix = { solver = ['nn', 'greedy'] }";

fn parse_number(text: &str) -> f64 {
    text.parse().unwrap()
}

#[test]
fn gaps_use_the_reference_length_from_auto() {
    let dir = TestDir::new();
    dir.write("plan.toml", &format!("reference = 'auto'\n{PLAN}"));
    dir.run_ok("run plan.toml --out out");
    let best = dir.solve_json("a.tsp --seed 1")["length"].as_f64().unwrap();
    for run in dir.read_runs("out") {
        assert_eq!((parse_number(&run["best_known"]), &*run["optimum"]), (best, ""));
        let gap = 100.0 * (parse_number(&run["length"]) / best - 1.0);
        assert!(gap > 1.0 && (parse_number(&run["gap_percent"]) - gap).abs() < 1e-3);
    }
    let page = dir.read("out/report.html");
    assert!(page.contains("the best known length") && !page.contains("best length found"));
}

#[test]
fn run_below_the_best_known_length_is_kept_and_reported() {
    let dir = TestDir::new();
    dir.write("plan.toml", &format!("reference = 'known.csv'\n{PLAN}"));
    dir.write("known.csv", "name,best_known\na,999999999\n");
    dir.run_ok("run plan.toml --out out");
    assert!(dir.read_runs("out").iter().all(|run| parse_number(&run["gap_percent"]) < 0.0));
    assert!(dir.read("out/report.html").contains("shorter than the best known length of a"));
}
