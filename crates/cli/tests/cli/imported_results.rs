//! Importing another tool's results into a report.

use crate::test_dir::{TestDir, wait_for_exit};

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    let plan = "instances = ['a.tsp', 'box.tsp']\nseeds = 2\noptimum = { box = 140 }
        budget = { evaluations = 500 }\nmatrix = [{ crossover = ['ox', 'hx'] }]";
    dir.write("plan.toml", plan);
    dir.run_ok("run plan.toml --out out");
    dir
}

/// Returns the solver, instance, seed, length and evaluations of each imported run.
fn read_imported_runs(dir: &TestDir) -> Vec<String> {
    let rows = dir.read_runs("out").into_iter().filter(|row| row["stop_reason"] == "imported");
    let columns = ["solver", "instance", "seed", "length", "evaluations"];
    rows.map(|row| columns.map(|column| &*row[column]).join(" ")).collect()
}

#[test]
fn imported_results_are_ranked_for_any_table_dialect() {
    let dir = create_test_dir();
    for table in [
        "instance,length\na,1000.5\nbox,140\nbox,160\n",
        "\u{feff}My results\r\n\r\nTour length;Seed;Problem\r\n1.000,5;1;data\\A.tsp\r\n140;1;BOX\r\n160;2;box.tsp\r\n9;1;other\r\n",
    ] {
        dir.write("lkh.csv", table);
        let summary = dir.run_ok("report out --with lkh.csv");
        assert!(summary.contains("is lkh,") && summary.contains("come from a file"), "{summary}");
        assert!(!summary.contains("different budgets"), "{summary}");
        assert!(dir.read("out/summary.md").contains("lkh has only 3"));
        assert_eq!(
            read_imported_runs(&dir),
            ["lkh a 1 1000.5 ", "lkh box 1 140 ", "lkh box 2 160 "]
        );
        for file in ["runs.csv", "summary.csv", "summary.tex", "report.html"] {
            let text = dir.read(&format!("out/{file}"));
            assert!(
                text.contains("lkh") && !text.contains(">NaN") && !text.contains(",NaN"),
                "{file}"
            );
        }
    }
}

#[test]
fn import_accepts_several_solvers_and_escapes_their_names() {
    let dir = create_test_dir();
    dir.write("t.csv", "tool,instance,length,cpu_seconds\n=1+1,box,140,0.25\n<b>x,box,150,\n");
    dir.run_ok("report out --with t.csv");
    assert_eq!(read_imported_runs(&dir), ["'=1+1 box 1 140 ", "<b>x box 1 150 "]);
    assert!(dir.read("out/runs.csv").contains(",0.25,"));
    assert!(!dir.read("out/report.html").contains("<b>x"));
}

#[test]
fn invalid_import_table_is_rejected() {
    let dir = create_test_dir();
    for (table, message) in [
        ("instance,seed\na,1\n", "length (or tour length, cost"),
        ("instance,length\nbox,139\n", "t.csv:2: 139 is below the optimum"),
        ("instance,length\na,-1\n", "t.csv:2: invalid length -1"),
        ("instance,length\nbox,short\n", "t.csv:2:"),
        ("instance,seed,length\nbox,1,140\nbox,1,150\n", "t.csv:3: an earlier row"),
        ("instance,solver,length\nbox,ga,140\n", "has a solver `ga` already"),
        ("instance,length\nberlin52,7542\n", "no row is for an instance of the study"),
    ] {
        dir.write("t.csv", table);
        dir.assert_fails("report out --with t.csv", 2, message);
    }
    dir.write("out/runs.csv", "instance,length\nbox,140\n");
    dir.assert_fails("report out --with out/runs.csv", 2, "would replace it");
}

#[test]
fn import_merges_several_tables_with_their_own_seeds() {
    let dir = create_test_dir();
    dir.run_ok("run plan.toml --out out --seeds 4");
    let rows = |name: &str, length| {
        String::from_iter((101..105).map(|seed| format!("lkh,{name},{seed}.0,{length},NaN\n")))
    };
    dir.write("1.csv", &format!("tool,instance,seed,length,time\n{}", rows("a", 1000)));
    dir.write("2.csv", &format!("tool,instance,seed,length,time\n{}", rows("box", 140)));
    assert!(
        dir.run_ok("report out --with 1.csv --with 2.csv").contains("The best of 3 configurations")
    );
    assert_eq!(read_imported_runs(&dir).len(), 8);
    dir.assert_fails("report out --with 1.csv --with 1.csv", 2, "1.csv:2: an earlier row");

    dir.write("t.csv", "instance,team,length\nbox,A,140\nbox,B,160\n");
    let (_, stderr) = wait_for_exit(dir.spawn("report out --with t.csv"), 0);
    assert!(stderr.contains("t.csv:3: rows for one instance count as repeats"), "{stderr}");
}
