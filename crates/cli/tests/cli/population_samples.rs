//! Population samples from `solve --inspect`, and from `inspect = true` in a plan.

use crate::test_dir::TestDir;

const SEARCH: &str = "a.tsp --crossover cx --evaluations 2000 --seed 2";

#[test]
fn solve_and_run_record_equal_samples_without_changing_the_tour() {
    let dir = TestDir::new();
    let inspected = dir.solve_json(&format!("{SEARCH} --inspect inside.csv"));
    assert_eq!(inspected["tour"], dir.solve_json(SEARCH)["tour"]);
    let solve_samples = dir.read_rows("inside.csv");
    let (first, last) = (&solve_samples[0], solve_samples.last().unwrap());
    for column in ["inherited_edges", "inherited_positions", "accepted", "improved"] {
        assert_eq!(first[column], "");
    }
    assert_eq!([&last["evaluations"], &last["inherited_positions"]], ["2000", "1"]);
    assert_eq!(last["best_length"], inspected["length"].to_string());

    let plan =
        "instances = 'a.tsp'\nseeds = [2]\nmatrix = { crossover = 'cx', evaluations = 2000 }";
    dir.write("plan.toml", &format!("inspect = true\n{plan}"));
    dir.run_ok("run plan.toml --out out");
    let mut plan_samples = dir.read_rows("out/population.csv");
    for row in &mut plan_samples {
        assert_eq!(row.insert("run".into(), "1".into()).unwrap(), dir.read_runs("out")[0]["run"]);
        assert_eq!(row.remove("instance").unwrap(), "a");
    }
    assert_eq!(plan_samples, solve_samples);
    assert_eq!(dir.read_rows("out/why.csv")[0]["first_inherited_positions_percent"], "100");

    dir.write("plan.toml", plan);
    dir.run_ok("run plan.toml --out out");
    assert!(!dir.path("out/population.csv").exists() && !dir.path("out/why.csv").exists());
}

#[test]
fn inspect_rejects_unsupported_solvers_and_conflicting_paths() {
    let dir = TestDir::new();
    dir.write("places.csv", "x,y\n0,0\n0,1\n1,1\n1,0\n");
    for (args, message) in [
        (
            "a.tsp --inspect i.csv",
            "--inspect has no effect, as the solver auto has no population to sample",
        ),
        ("a.tsp --solver ga --inspect i.txt", "must end in .csv"),
        ("places.csv --solver ga --inspect places.csv", "this is the input"),
        ("a.tsp --solver ga --inspect i.csv --output ./i.csv", "a route has the same path"),
        ("a.tsp --solver ga --inspect places.csv --initial-tour places.csv", "a route has"),
    ] {
        dir.assert_fails(&format!("solve {args}"), 2, message);
    }
    assert!(!dir.path("i.csv").exists());
}
