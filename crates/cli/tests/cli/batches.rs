//! Files of several instances.

use std::fs;

use serde_json::Value;

use crate::test_dir::{TestDir, wait_for_exit};

/// A 3-4-5 triangle with its only tour, a unit square with a crossed tour, and a 1 by 2 rectangle
/// with no tour.
const THREE_INSTANCES: &str = "0 0 3 0 3 4 output 1 2 3 1
0 0 1 1 0.0 1 1 0 output 1 2 3 4 1
0.5 0 0.5 2 1.5 0 1.5 2 output
";

fn parse_json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn solve_lengths(dir: &TestDir, args: &str) -> Vec<f64> {
    let actual = parse_json_lines(&dir.run_ok(&format!("solve {args} --json")));
    actual.iter().map(|object| object["length"].as_f64().unwrap()).collect()
}

/// Encodes a `.npy` file according to NumPy's format specification.
pub fn encode_npy(dtype: &str, shape: &str, is_fortran: bool, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

fn encode_f64(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Returns `instance_count` different batch lines of `point_count` pseudo-random points.
pub fn generate_batch(instance_count: u64, point_count: u64) -> String {
    let number =
        |i: u64| format!("{} ", i.wrapping_mul(i).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48);
    let line =
        |k: u64| (0..2 * point_count).map(|i| number(2 * point_count * k + i)).collect::<String>();
    (0..instance_count).map(|k| line(k) + "output\n").collect()
}

#[test]
fn batch_prints_one_object_per_instance_in_input_order() {
    let dir = TestDir::new();
    dir.write("b.txt", THREE_INSTANCES);
    let (stdout, stderr) = wait_for_exit(dir.spawn("solve b.txt --json"), 0);
    let actual = parse_json_lines(&stdout);
    let column = |key: &str| Value::from_iter(actual.iter().map(|object| object[key].clone()));
    assert_eq!(column("instance").to_string(), r#"["b#1","b#2","b#3"]"#);
    assert_eq!(column("number").to_string(), "[1,2,3]");
    assert_eq!(column("length").to_string(), "[12,4,6]");
    assert_eq!(column("file_length").to_string(), "[12,4.82842712474619,null]");
    assert!(stderr.contains("shorter in 1, equal in 1 and longer in 0"), "{stderr}");

    let summary = dir.run_ok("solve b.txt");
    assert!(summary.contains("b#2       4.000000   1 "), "{summary}");
    assert!(summary.contains("differ by -4.9228 % in all"), "{summary}");
    assert!(summary.ends_with("mean length   7.333333\n"), "{summary}");
    assert!(!dir.run_ok("solve b.txt --open").contains("file's tours"));
}

#[test]
fn summary_reports_tours_longer_than_the_input_tours() {
    let dir = TestDir::new();
    dir.write("b.txt", &generate_batch(3, 40));
    dir.run_ok("solve b.txt --output best.txt");
    let summary = dir.run_ok("solve best.txt --solver nn");
    assert!(
        summary.contains("shorter in 0, equal in 0 and longer in 3, and differ by +"),
        "{summary}"
    );
}

#[test]
fn batch_lines_accept_any_delimiter_and_line_ending() {
    let dir = TestDir::new();
    for text in [
        THREE_INSTANCES.replace(' ', "\t").replace('\n', "\r\n"),
        THREE_INSTANCES.replace(' ', ",").replace('\n', ",,\n,,,\n"),
        THREE_INSTANCES.replace(' ', ", "),
        THREE_INSTANCES.replace(' ', ";").replace('.', ","),
        THREE_INSTANCES.replace('.', ","),
        THREE_INSTANCES.replace('\n', "\r"),
        format!(
            "\u{feff}My test set\n\n# made in May\n{}\n\n# the end",
            THREE_INSTANCES.to_uppercase()
        ),
        THREE_INSTANCES.replace("output 1 2 3 1", "output 0 1 2"),
    ] {
        dir.write("b.txt", &text);
        let (stdout, stderr) = wait_for_exit(dir.spawn("solve b.txt --json"), 0);
        let actual = parse_json_lines(&stdout);
        assert_eq!(
            actual.iter().map(|o| o["length"].to_string()).collect::<String>(),
            "1246",
            "{text}"
        );
        assert!(actual[0]["file_length"] == 12 && !stderr.contains("warning"), "{text}: {stderr}");
    }
    dir.write("bare.txt", "0 0 3 0 3 4\n0 0 6 0 6 8\n");
    assert_eq!(solve_lengths(&dir, "bare.txt --format batch"), [12.0, 24.0]);
    // As pandas writes them, without its index and with it.
    for text in ["0,1,2,3,4,5\n0,0,3,0,3,4\n", ",0,1,2,3,4,5\n0,0.0,0.0,3.0,0.0,3.0,4.0\n"] {
        dir.write("bare.csv", text);
        assert_eq!(solve_lengths(&dir, "bare.csv --format batch"), [12.0]);
    }
}

#[test]
fn invalid_batch_line_is_reported_with_its_number() {
    let dir = TestDir::new();
    for (line, expected_message) in [
        ("0 0 1 output 1", "b.txt:4: expected x y for each point, but there are 3 numbers"),
        ("0 0 nan 1 output", "b.txt:4: `nan` is not a coordinate"),
        ("0 0 1 1 outpt 1 2", "b.txt:4: `outpt` is not a coordinate"),
    ] {
        dir.write("b.txt", &format!("{THREE_INSTANCES}{line}"));
        dir.assert_fails("solve b.txt", 2, expected_message);
    }
    dir.write("b.txt", &THREE_INSTANCES.replace("1 2 3 4 1", "1 2 2 4 1"));
    let (stdout, stderr) = wait_for_exit(dir.spawn("solve b.txt --json"), 0);
    assert!(
        stderr.starts_with("warning: b.txt:2: the tour after `output` does not visit"),
        "{stderr}"
    );
    assert_eq!(parse_json_lines(&stdout)[1]["file_length"], Value::Null);
}

#[test]
fn npy_batch_holds_points_or_matrices() {
    let dir = TestDir::new();
    let write = |bytes: Vec<u8>| fs::write(dir.path("b.npy"), bytes).unwrap();
    write(encode_npy("|u1", "2, 3, 2", false, &[0, 0, 3, 0, 3, 4, 0, 0, 6, 0, 6, 8]));
    assert_eq!(solve_lengths(&dir, "b.npy"), [12.0, 24.0]);
    write(encode_npy("|u1", "2, 3, 2", true, &[0, 0, 3, 6, 3, 6, 0, 0, 0, 0, 4, 8]));
    assert_eq!(solve_lengths(&dir, "b.npy"), [12.0, 24.0]);
    write(encode_npy("|u1", "1, 2, 3", false, &[0, 0, 0, 2, 3, 6]));
    assert_eq!(solve_lengths(&dir, "b.npy"), [14.0]);
    let (inf, nan) = (f64::INFINITY, f64::NAN);
    let ring = [nan, 1., inf, 9., 9., 0., 2., 9., 9., 9., 0., 3., 4., 9., 9., 0.];
    write(encode_npy("<f8", "1, 4, 4", false, &encode_f64(&ring)));
    assert_eq!(solve_lengths(&dir, "b.npy"), [10.0]);
    dir.assert_fails("solve b.npy --output t.txt", 2, ".txt requires two-dimensional points");

    for (shape, data, expected_message) in [
        ("1, 2, 5", &[0.0; 10][..], "save `array.transpose(0, 2, 1)`"),
        ("1, 5, 4", &[0.0; 20], "the array is 1 x 5 x 4, but a batch is k x n x 2"),
        ("0, 5, 2", &[], "which is empty"),
        ("2, 1, 2", &[0.0, 0.0, 1.0, nan], "instance 2: row 1 has NaN"),
        ("2000000, 10000000, 2", &[], "this array declares more than the limit"),
    ] {
        write(encode_npy("<f8", shape, false, &encode_f64(data)));
        dir.assert_fails("solve b.npy", 2, expected_message);
    }
}

#[test]
fn npy_matrices_are_validated_like_a_single_matrix() {
    let dir = TestDir::new();
    let write = |matrix: [f64; 16]| {
        let twice = encode_f64(&[matrix, matrix].concat());
        fs::write(dir.path("b.npy"), encode_npy("<f8", "2, 4, 4", false, &twice)).unwrap();
    };
    write([0., 1., 5., 4., 0., 0., 2., 6., 0., 0., 0., 3., 0., 0., 0., 0.]);
    dir.assert_fails("solve b.npy", 2, "instance 1: all edges below the diagonal are 0");
    assert_eq!(solve_lengths(&dir, "b.npy --matrix"), [4.0, 4.0]);

    for (sentinel, word) in [(-1.0, "-1"), (f64::NAN, "nan"), (99999.0, "99999")] {
        write([
            0., 1., sentinel, 4., 1., 0., 2., sentinel, sentinel, 2., 0., 3., 4., sentinel, 3., 0.,
        ]);
        let (_, stderr) = wait_for_exit(dir.spawn("solve b.npy"), 0);
        assert_eq!(stderr.lines().count(), 1, "{stderr}");
        assert!(stderr.starts_with("warning: b.npy: instance 1 and 1 more: "), "{stderr}");
        assert!(stderr.contains(&format!("--no-road {word}")), "{stderr}");
        let (stdout, stderr) =
            wait_for_exit(dir.spawn(&format!("solve b.npy --no-road={word}")), 0);
        assert!(
            stdout.ends_with("mean length  10.000000\n") && stderr.is_empty(),
            "{stdout}{stderr}"
        );
    }
}

#[test]
fn format_flag_selects_the_interpretation_of_a_batch() {
    let dir = TestDir::new();
    let write =
        |shape, data| fs::write(dir.path("b.npy"), encode_npy("|u1", shape, false, data)).unwrap();
    write("1, 3, 2", &[50, 7, 52, 13, 48, 111]);
    dir.write("b.txt", "7 50 13 52 111 48 output");
    dir.write("single.csv", "lat,lon\n50,7\n52,13\n48,111\n");
    let kilometres = solve_lengths(&dir, "single.csv");
    assert_eq!(solve_lengths(&dir, "b.npy --format lat-lon"), kilometres);
    assert_eq!(solve_lengths(&dir, "b.txt --format lon-lat"), kilometres);
    dir.assert_fails(
        "solve b.npy --format lon-lat",
        2,
        "instance 1: latitude 111 is out of the range",
    );
    dir.assert_fails(
        "solve b.npy --format matrix",
        2,
        "1 x 3 x 2, which does not match --format matrix",
    );
    dir.assert_fails("solve b.npy --no-road 0", 2, "no effect, as this is a batch of points");

    write("1, 3, 3", &[0, 4, 4, 4, 0, 4, 4, 4, 0]);
    dir.assert_fails("solve b.npy", 2, "give --format matrix or --format points");
    assert_eq!(solve_lengths(&dir, "b.npy --format matrix"), [12.0]);
    assert!((solve_lengths(&dir, "b.npy --format points")[0] - 3.0 * 32f64.sqrt()).abs() < 1e-9);
}

#[test]
fn length_reads_one_tour_from_each_batch_output() {
    let dir = TestDir::new();
    dir.write("b.txt", &generate_batch(4, 12));
    let expected = solve_lengths(&dir, "b.txt -o t.jsonl -o t.npy -o t.txt")[2];
    dir.run_ok("solve b.txt --pick 1-2 -o part.jsonl -o part.npy -o part.txt");
    for (kind, expected_message) in [
        ("jsonl", "there is no tour of instance 3"),
        ("npy", "one for each of the batch's 4 instances"),
        ("txt", "no line has the points of instance 3"),
    ] {
        let length: f64 =
            dir.run_ok(&format!("length b.txt t.{kind} --pick 3")).trim().parse().unwrap();
        assert!((length - expected).abs() < 1e-6, "{kind}: {length} is not {expected}");
        dir.assert_fails(&format!("length b.txt part.{kind} --pick 3"), 2, expected_message);
    }
}

#[test]
fn batch_outputs_agree_for_any_thread_count() {
    let dir = TestDir::new();
    dir.write("b.txt", &generate_batch(12, 30));
    let flags = "--crossover ox --evaluations 2000";
    dir.run_ok(&format!("solve b.txt {flags} --threads 3 -o t.jsonl -o t.npy -o t.txt"));
    let tours = |text: &str| -> Vec<Vec<i64>> {
        parse_json_lines(text)
            .iter()
            .map(|o| serde_json::from_value(o["tour"].clone()).unwrap())
            .collect()
    };
    let expected = tours(&dir.run_ok(&format!("solve b.txt {flags} --threads 1 --json")));
    assert_eq!((expected.len(), tours(&dir.read("t.jsonl"))), (12, expected.clone()));
    assert_eq!(tours(&dir.run_ok(&format!("solve b.txt {flags} --pick 7 --json"))), expected[6..7]);

    let bytes = fs::read(dir.path("t.npy")).unwrap();
    let (header, data) = bytes.split_at(bytes.len() - 12 * 30 * 8);
    let header = String::from_utf8_lossy(header);
    assert!(header.contains("'<i8'") && header.contains("(12, 30"), "{header}");
    let cities = data.as_chunks().0.iter().map(|&bytes| i64::from_le_bytes(bytes) + 1);
    assert!(cities.eq(expected.concat()));

    for ((output_line, input_line), tour) in
        dir.read("t.txt").lines().zip(generate_batch(12, 30).lines()).zip(&expected)
    {
        let ids: String = tour.iter().chain(&tour[..1]).map(|id| format!(" {id}")).collect();
        assert_eq!(output_line, format!("{input_line}{ids}"));
    }
    assert!(dir.run_ok(&format!("solve t.txt {flags}")).contains("equal in 12 "));
}

#[test]
fn single_instance_flags_require_pick() {
    let dir = TestDir::new();
    dir.write("b.txt", THREE_INSTANCES);
    for args in ["length b.txt", "solve b.txt --plot p.svg", "solve b.txt -o r.csv"] {
        dir.assert_fails(args, 2, "a batch of 3 instances; choose one, as with --pick 1");
        dir.run_ok(&format!("{args} --pick 1"));
    }
    assert_eq!(solve_lengths(&dir, "b.txt --pick 2-3"), [4.0, 6.0]);
    for (args, expected_message) in [
        ("b.txt --pick 2-4", "--pick selects instance 4, but the file has 3"),
        ("b.txt --pick 0", "invalid --pick `0`: expected an instance number from 1, or a range"),
        ("b.txt --skip-rows 1", "--skip-rows has no effect, as this is a batch"),
        ("b.txt -o b.txt", "this is the input"),
        ("b.txt -o t.npy", ".npy requires instances of equal size"),
        ("box.tsp --pick 1", "--pick has no effect"),
    ] {
        dir.assert_fails(&format!("solve {args}"), 2, expected_message);
    }
}

#[test]
fn failed_instance_is_named_and_earlier_results_are_written() {
    let dir = TestDir::new();
    dir.write("b.txt", &(generate_batch(2, 6) + THREE_INSTANCES));
    let (_, stderr) = wait_for_exit(dir.spawn("solve b.txt --start 5 -o t.jsonl"), 2);
    assert!(stderr.starts_with("error: instance 3: start: "), "{stderr}");
    assert_eq!(parse_json_lines(&dir.read("t.jsonl")).len(), 2);
}

#[cfg(unix)]
#[test]
fn interrupted_batch_writes_finished_instances_and_a_resume_hint() {
    use std::io::Read;

    let dir = TestDir::new();
    dir.write("b.txt", &generate_batch(5000, 30));
    let mut child =
        dir.spawn("solve b.txt --solver ga --time-limit 0.05 --threads 2 --json -o t.txt");
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    crate::test_dir::send_signal("INT", &child);
    let (stdout, stderr) = wait_for_exit(child, 130);
    let solved_count = dir.read("t.txt").lines().count();
    assert!(
        (1..5000).contains(&solved_count) && stdout.lines().count() == solved_count,
        "{solved_count}"
    );
    assert!(stderr.contains(&format!("the first {solved_count} of 5000 instances")), "{stderr}");
    assert!(stderr.contains(&format!("--pick {}-5000 ", solved_count + 1)), "{stderr}");
    assert_eq!(solve_lengths(&dir, "t.txt --solver nn").len(), solved_count);
}

#[test]
fn plan_reuses_runs_when_a_batch_file_grows() {
    let dir = TestDir::new();
    let run = |instances: &str| {
        let rest = "[optimum]\n'b#2' = 4\n[[matrix]]\nsolver = 'nn'";
        dir.write("plan.toml", &format!("instances = [{instances}]\nseeds = 1\n{rest}"));
        let stored = wait_for_exit(dir.spawn("run plan.toml --out out --dry-run"), 0);
        dir.run_ok("run plan.toml --out out");
        let row = |run: &crate::test_dir::Row| {
            format!("{} {} {}", run["instance"], run["length"], run["optimum"])
        };
        (dir.read_runs("out").iter().map(row).collect::<Vec<_>>(), stored.0 + &stored.1)
    };
    dir.write("b.txt", THREE_INSTANCES);
    let (rows, _) = run("{ file = 'b.txt', pick = '2-3' }, { file = 'b.txt', pick = 2 }");
    assert_eq!(rows, ["b#2 4 4", "b#3 6 "]);
    dir.write("b.txt", &format!("{THREE_INSTANCES}0 0 6 0 6 8 output\n"));
    let (rows, estimate) = run("'b.txt'");
    assert_eq!(rows, ["b#1 12 ", "b#2 4 4", "b#3 6 ", "b#4 24 "]);
    assert!(estimate.contains("2 already stored"), "{estimate}");

    dir.write("b.dat", "0 0 9 0 9 12 output\n");
    dir.write("plan.toml", "instances = ['b.txt', 'b.dat']\nseeds = 1\n[[matrix]]\nsolver = 'nn'");
    dir.run_ok("run plan.toml --out both");
    let names: Vec<_> = dir.read_runs("both").iter().map(|run| run["instance"].clone()).collect();
    assert_eq!(names, ["b.txt#1", "b.txt#2", "b.txt#3", "b.txt#4", "b.dat#1"]);
}
