//! A corrupt record is skipped and its run is repeated.

use std::fs;

use serde_json::{Value, json};

use crate::project::{PLAN, Project};

/// Applies `edit` to each record of the only log, with its line index.
fn edit_records(project: &Project, edit: impl Fn(usize, &mut Value)) {
    let log = project.list_files("out/records").remove(0);
    let mut text = String::new();
    for (line_index, line) in fs::read_to_string(&log).unwrap().lines().enumerate() {
        let mut record = serde_json::from_str(line).unwrap();
        if line_index > 0 {
            edit(line_index, &mut record);
        }
        // `serde_json` cannot represent these values.
        text += &record.to_string().replace("\"huge\"", "1e999").replace("\"nan\"", "NaN");
        text += "\n";
    }
    fs::write(log, text).unwrap();
}

#[test]
fn each_kind_of_corruption_reruns_only_the_affected_runs() {
    let plan = format!("{PLAN}[optimum]\na = 1000\nb = 1000");
    let corruptions = [
        ("/tour", json!("gone")),
        ("/tour", json!(null)),
        ("/tour", json!([0, 1, 2])),
        ("/tour/5", json!(0)),
        ("/tour/5", json!(30)),
        ("/tour/5", json!(-1)),
        ("/solution", json!(null)),
        ("/solution/length", json!(999)),
        ("/solution/length", json!(1001)),
        ("/solution/trace/0/2", json!(10)),
        ("/solution/length", json!(null)),
        ("/solution/length", json!("huge")),
        ("/solution/length", json!("nan")),
        ("/solution/cpu_seconds", json!(-1)),
        ("/sha256", json!("0")),
    ];
    let cases = corruptions.iter().flat_map(|corruption| [(corruption, true), (corruption, false)]);
    for ((field, value), has_checksum) in cases {
        let project = Project::new(&plan);
        project.run();
        let expected = project.load_records();
        edit_records(&project, |line_index, record| {
            if !has_checksum {
                record.as_object_mut().unwrap().remove("checksum");
            }
            if line_index % 2 == 0 {
                *record.pointer_mut(field).unwrap() = value.clone();
            }
        });
        let actual = project.load_study().plans.remove(0);
        assert_eq!((actual.records.len(), actual.missing.len()), (6, 6), "{field} = {value}");
        assert_eq!((project.run(), project.run()), ((6, 6, 0), (0, 12, 0)), "{field} = {value}");
        assert_eq!(project.load_records(), expected);
    }
}

#[test]
fn optimum_beaten_by_a_valid_record_is_dropped_without_reruns() {
    let project = Project::new(&format!("{PLAN}[optimum]\na = 1e9\nb = 1000"));
    assert_eq!((project.run(), project.run()), ((12, 0, 0), (0, 12, 0)));
    let load_optima =
        || Vec::from_iter(project.load_study().plans[0].instances.iter().map(|i| i.optimum));
    assert_eq!(load_optima(), [None, Some(1000.0)]);

    // Without a checksum, each run is repeated once to confirm its length.
    edit_records(&project, |_, record| _ = record.as_object_mut().unwrap().remove("checksum"));
    assert_eq!((project.run(), project.run()), ((6, 6, 0), (0, 12, 0)));
    assert_eq!((load_optima(), project.load_records().len()), (vec![None, Some(1000.0)], 12));
}

#[test]
fn path_may_be_shorter_than_the_optimal_closed_tour() {
    let project = Project::new("instances = 'c.csv'\noptimum.c = 12\nmatrix = { open = true }");
    project.write("c.csv", "x,y\n0,0\n3,0\n3,4").run();
    edit_records(&project, |_, record| _ = record.as_object_mut().unwrap().remove("checksum"));
    assert_eq!(project.run(), (0, 1, 0));
    assert_eq!(project.load_study().plans[0].instances[0].optimum, Some(12.0));
}
