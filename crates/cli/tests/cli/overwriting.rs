//! An output replaces a previous result, but never an instance or other user data.

use std::fs;

use crate::batches::encode_npy;
use crate::test_dir::TestDir;

const POINTS: &str = "name,lat,lon\nA,0,1\nB,0,2\nC,1,1\n";
const BATCH: &str = "0 0 3 0 3 4 output\n0 0 6 0 6 8 output\n";

#[test]
fn generate_replaces_only_an_identical_or_empty_file() {
    let dir = TestDir::new();
    for (name, args) in [("a.tsp", "uniform 60 --seed 2"), ("box.tsp", "uniform 60")] {
        let expected = dir.read(name);
        dir.assert_fails(&format!("generate {args} --output {name}"), 2, "the file exists");
        assert_eq!(dir.read(name), expected);
    }
    dir.write("empty.tsp", "");
    for name in ["a.tsp", "empty.tsp"] {
        dir.run_ok(&format!("generate uniform 60 --output {name}"));
        assert_eq!(dir.read(name), dir.run_ok("generate uniform 60"));
    }
}

#[test]
fn solve_does_not_replace_another_instance() {
    let dir = TestDir::new();
    dir.write("points.csv", POINTS);
    dir.write("batch.txt", BATCH);
    let integers: Vec<_> = [0_i64, 0, 3, 0, 3, 4].iter().flat_map(|x| x.to_le_bytes()).collect();
    let geojson = include_bytes!("../formats/points.geojson");
    for (args, name, content) in [
        ("points.csv -o", "other.csv", POINTS.as_bytes()),
        ("points.csv -o", "stops.csv", b"stop,id,x,y\nA,1,0,0\n"),
        ("points.csv -o", "other.txt", b"0 0\n3 4\n"),
        ("points.csv -o", "other.geojson", geojson),
        ("points.csv -o", "other.gpx", include_bytes!("../formats/waypoints.gpx")),
        ("points.csv --solver ga --inspect", "other.csv", POINTS.as_bytes()),
        ("batch.txt -o", "other.txt", BATCH.as_bytes()),
        ("batch.txt -o", "other.jsonl", b"{\"x\":0,\"y\":0}\n"),
        ("batch.txt -o", "other.npy", &encode_npy("<i8", "3, 2, ", false, &integers)),
        ("batch.txt -o", "stack.npy", &encode_npy("<i8", "1, 3, 2, ", false, &integers)),
    ] {
        fs::write(dir.path(name), content).unwrap();
        dir.assert_fails(&format!("solve {args} {name}"), 2, &format!("{name}: the file exists"));
        assert_eq!(fs::read(dir.path(name)).unwrap(), content);
    }
}

#[test]
fn single_route_does_not_replace_the_tours_of_a_batch() {
    let dir = TestDir::new();
    dir.write("batch.txt", BATCH);
    dir.run_ok("solve batch.txt -o tours.txt");
    dir.assert_fails(
        "solve batch.txt --pick 1 --initial-tour tours.txt -o tours.txt",
        2,
        "file exists",
    );
    assert_eq!(dir.read("tours.txt").lines().count(), 2);
}

#[test]
fn solve_replaces_its_previous_output_in_every_format() {
    let dir = TestDir::new();
    dir.write("points.csv", POINTS);
    dir.write("prefixed.csv", "name,lat,lon,stop\nKöln,0,1,a\nB,0,2,b\nC,1,1,c\n");
    dir.write("batch.txt", BATCH);
    let routes = "-o r.csv -o r.txt -o r.geojson -o r.tour --plot r.svg";
    for args in [
        &format!("points.csv {routes} -o r.gpx"),
        &format!("prefixed.csv {routes} -o r.gpx --decimal comma"),
        &format!("box.tsp {routes} --open"),
        "box.tsp --solver ga --evaluations 200 --inspect samples.csv",
        "batch.txt -o t.txt -o t.npy -o t.jsonl",
    ] {
        dir.run_ok(&format!("solve {args}"));
        dir.run_ok(&format!("solve {args}"));
    }
    assert!(dir.read("r.csv").starts_with("stop,id,x,y,"));
}
