//! CSV files in plans, and Windows path separators.

use crate::project::Project;

const CORNERS: &str = "x,y,east,north\n0,0,0,0\n3,0,30,0\n3,4,30,40\n";

#[test]
fn read_options_are_part_of_the_run_id() {
    let plan = |instances: &str| format!("instances = [{instances}]\nmatrix = {{ solver = 'nn' }}");
    let project = Project::new(&plan("'c.csv'"));
    assert_eq!(project.write("c.csv", CORNERS).run(), (1, 0, 0));
    let both = plan("'c.csv', { file = '*.csv', x_column = 'East', y_column = 4 }");
    assert_eq!(project.write("plan.toml", &both).run(), (1, 1, 0));
    let actual = project.load_records().into_iter().map(|r| (r.instance, r.result.unwrap().length));
    let expected = [("c", 12.0), ("c (x_column=\"east\", y_column=\"4\")", 120.0)];
    assert_eq!(Vec::from_iter(actual), expected.map(|(name, length)| (name.to_owned(), length)));
    let baselines: Vec<_> =
        project.load_study().plans[0].instances.iter().map(|i| i.baseline).collect();
    assert_eq!(baselines, [Some(12.0), Some(120.0)]);

    for (text, expected_message) in [
        (plan("{ file = 'a.tsp', x_column = 1 }"), "has no effect"),
        (plan("{ file = 'c.csv', xcolumn = 1 }"), "did you mean `x_column`?"),
        (plan("{ x_column = 1 }"), "has no `file`"),
        (both.replace("solver", "x_column"), "belongs with its file"),
    ] {
        let error = project.write("plan.toml", text).read().unwrap_err().to_string();
        assert!(error.contains(expected_message), "{error}");
    }
}

#[test]
fn baseline_and_trace_exclude_tours_with_forbidden_edges() {
    let project = Project::new("instances = 'm.csv'\nmatrix = [{ open = true }]");
    project.write("m.csv", "0,1,inf\ninf,0,2\ninf,inf,0");
    assert_eq!(project.run(), (1, 0, 0));
    assert_eq!(project.load_study().plans[0].instances[0].baseline, None);

    let format_cost = |from: usize, to: usize| if to == (from + 2) % 7 { "1" } else { "inf" };
    let format_row =
        |from| (0..7).map(|to| format_cost(from, to)).collect::<Vec<_>>().join(",") + "\n";
    project.write("m.csv", (0..7).map(format_row).collect::<String>());
    project.write("plan.toml", "instances = 'm.csv'\nmatrix = { population = 9, stall = 999 }");
    assert_eq!(project.run(), (1, 0, 0));
    let trace = project.load_records().remove(0).result.unwrap().trace;
    assert_eq!(Vec::from_iter(trace.iter().map(|point| point.2)), [7.0]);
}

#[test]
fn backslashes_in_paths_are_separators() {
    let plan = |paths: &str| format!("instances = [{paths}]\nmatrix = {{ solver = 'nn' }}");
    let project = Project::new(&plan("'d/towns.csv', 'd/new/*.csv'"));
    project.write("d/towns.csv", "x,y\n1,1\n1,2").write("d/new/a.csv", "x,y\n1,1\n1,3");
    assert_eq!(project.run(), (2, 0, 0));
    for paths in [r"'d\towns.csv', '.\d\new\*.csv'", r#"".\\d\\towns.csv", "d\\new\\*.csv""#] {
        assert_eq!(project.write("plan.toml", plan(paths)).run(), (0, 2, 0), "{paths}");
    }
}
