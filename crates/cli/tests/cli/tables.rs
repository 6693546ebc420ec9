//! Point tables and matrices, from the input file to each output format.

use std::io::Write;

use serde_json::{Value, json};

use crate::test_dir::{BOX, TestDir, wait_for_exit};

/// On the equator, where a degree is 111.195 km.
const TOWNS: &str = "name;lat;lon;load\nMill;0;1,5;2\nDepot;0;-0,5;\nKiln;0;0,5;7\n";
const MATRIX: &str = ",A,B,C\nA,0,1,\nB,,0,2\nC,4,,0\n";

fn create_test_dir() -> TestDir {
    let dir = TestDir::new();
    dir.write("towns.csv", TOWNS);
    dir.write("roads.csv", MATRIX);
    dir
}

#[test]
fn summary_shows_names_legs_and_totals() {
    let stdout = create_test_dir().run_ok("solve towns.csv --start depot --open");
    let stops = "\
stop  row  name   load  lat   lon  leg km  total km
   1    2  Depot          0  -0.5              0.00
   2    3  Kiln   7       0   0.5  111.20    111.20
   3    1  Mill   2       0   1.5  111.20    222.39
";
    assert!(
        stdout.starts_with(stops) && stdout.ends_with("length    222.39 km (optimal)\n"),
        "{stdout}"
    );
}

#[test]
fn json_contains_row_numbers_and_names() {
    let dir = create_test_dir();
    let actual = dir.solve_json("roads.csv --start B");
    let fields = ["tour", "names", "length", "open"].map(|field| &actual[field]);
    assert_eq!(json!(fields), json!([[2, 3, 1], ["B", "C", "A"], 7, false]));
    assert_eq!(dir.solve_json("box.tsp").get("names"), None);
}

#[test]
fn format_is_detected_from_content_including_stdin() {
    let dir = create_test_dir();
    dir.write("roads.tsp", MATRIX);
    dir.write("box.csv", BOX);
    dir.write("titled.csv", &format!("Name: Tuesday\nType: delivery\n{MATRIX}"));
    let lengths =
        ["roads.tsp", "box.csv", "titled.csv"].map(|file| dir.run_ok(&format!("length {file}")));
    assert_eq!(lengths, ["7\n", "160\n", "7\n"]);
    let mut child = dir.spawn("length -");
    child.stdin.take().unwrap().write_all(MATRIX.as_bytes()).unwrap();
    assert_eq!(wait_for_exit(child, 0).0, "7\n");
}

#[test]
fn each_output_format_contains_the_route() {
    let dir = create_test_dir();
    let outputs = "-o r.csv -o r.geojson -o r.GPX -o r.txt -o r.tour --plot r.svg";
    dir.run_ok(&format!("solve towns.csv --start Depot --end Mill {outputs}"));
    for file in ["r.csv", "r.geojson", "r.GPX", "r.txt", "r.svg"] {
        let text = dir.read(file);
        let offsets = ["Depot", "Kiln", "Mill"].map(|name| text.find(name).expect(file));
        assert!(offsets.is_sorted() && text.contains("222.39"), "{text}");
    }
    assert!(dir.read("r.csv").contains("\n1,2,Depot,0,-0.5,,0,0\n"));
    assert!(dir.read("r.GPX").contains(r#"<rtept lat="0" lon="-0.5">"#));
    assert!(dir.read("r.tour").contains("TOUR_SECTION\n2\n3\n1\n-1"));
    let map: Value = serde_json::from_str(&dir.read("r.geojson")).unwrap();
    let line = json!([[-0.5, 0.0], [0.5, 0.0], [1.5, 0.0]]);
    assert_eq!(map["features"][0]["geometry"]["coordinates"], line);
}

#[test]
fn tsplib_instance_supports_the_formats_of_its_coordinates() {
    let dir = create_test_dir();
    dir.run_ok("solve box.tsp --solver nn --start 20 -o r.csv --plot r.svg");
    assert!(
        dir.read("r.csv").starts_with("stop,id,x,y,leg,total\n1,20,30,0,0,0\n2,10,0,0,30,30\n")
    );
    assert!(dir.read("r.svg").contains("box: a round trip of 140 through 4 places"));
    assert_eq!(dir.run_ok("length box.tsp r.csv"), "140\n");
    let (_, stderr) = wait_for_exit(dir.spawn("solve box.tsp -o r.geojson"), 0);
    assert!(stderr.contains("which map software reads as degrees"), "{stderr}");
    dir.write("geo.tsp", &BOX.replace("EUC_2D", "GEO").replace("10 0 0", "10 1.30 -2.45"));
    dir.run_ok("solve geo.tsp -o r.gpx");
    assert!(dir.read("r.gpx").contains(r#"lat="1.5" lon="-2.75""#));
}

#[test]
fn unsupported_output_is_rejected_before_the_search() {
    let dir = create_test_dir();
    for (args, message) in [
        ("a.tsp -o r.gpx", "--output r.gpx: GPX needs latitudes"),
        ("roads.csv --plot r.svg", "--plot r.svg: this format needs positions"),
        ("roads.csv -o r.geojson", "needs positions"),
        ("towns.csv -o ./towns.csv", "this is the input"),
        ("towns.csv --plot r.png", "must end in .svg"),
        ("towns.csv --plot gone/r.svg", "its directory does not exist"),
    ] {
        dir.assert_fails(&format!("solve {args} --solver ga --time-limit 1000"), 2, message);
    }
    #[cfg(target_os = "linux")]
    wait_for_exit(dir.spawn_after("exec <towns.csv", "solve - -o towns.csv"), 2);
    assert_eq!(dir.read("towns.csv"), TOWNS);
}

#[test]
fn route_and_row_list_are_read_as_tours() {
    let dir = create_test_dir();
    let closed = dir.solve_json("towns.csv -o closed.csv")["length"].to_string();
    let open = dir.solve_json("towns.csv --open -o open.csv")["length"].to_string();
    assert_eq!(dir.run_ok("length towns.csv closed.csv").trim(), closed);
    assert_eq!(dir.run_ok("length towns.csv open.csv --open").trim(), open);
    let resolved = dir.solve_json("towns.csv --open --solver local-search --initial-tour open.csv");
    assert_eq!(resolved["length"].to_string(), open);
    dir.write("rows.txt", "3, 1, 2\n");
    dir.write("back.txt", "3\n2\n1\n");
    assert_eq!(dir.run_ok("length roads.csv rows.txt --open"), "5\n");
    dir.assert_fails("length roads.csv back.txt", 2, "from `C` to `B` is forbidden");
    dir.write("names.txt", "Mill\nKiln\nDepot\n");
    for file in ["roads.csv", "names.txt"] {
        dir.assert_fails(
            &format!("length towns.csv {file}"),
            2,
            &format!("{file}:1: expected a TOUR file"),
        );
    }
}

#[test]
fn route_matches_a_sorted_table_and_reports_added_rows() {
    let dir = create_test_dir();
    dir.write("before.csv", "name,x,y\nA,0,0\nB,3,0\nC,3,4\nD,0,4\n");
    dir.run_ok("solve before.csv -o r.csv");
    let sorted = "name,x,y\nA,0,0\nC,3,4\nB,3,0\nD,0,4\n";
    dir.write("sorted.csv", sorted);
    assert_eq!(dir.run_ok("length sorted.csv r.csv"), "14\n");
    dir.write("more.csv", &format!("{sorted}E,9,9\n"));
    dir.assert_fails("solve more.csv --initial-tour r.csv", 2, "4 of 5 nodes: node 5 is missing");
    dir.write("other.csv", &sorted.replace("D,0,4", "E,9,9"));
    let (_, stderr) = wait_for_exit(dir.spawn("length other.csv r.csv"), 0);
    assert!(
        stderr.contains("`D` matches no unique city") && stderr.contains("as row 4"),
        "{stderr}"
    );
}

#[test]
fn column_flags_apply_to_tables_only() {
    let dir = create_test_dir();
    assert_eq!(dir.run_ok("length towns.csv --x-column lon --y-column 2"), "4\n");
    dir.assert_fails("solve box.tsp --x-column 2", 2, "--x-column has no effect");
    dir.assert_fails("length berlin52 --matrix", 2, "--matrix has no effect");
    dir.assert_fails("solve roads.csv --name-column 1", 2, "--name-column has no effect");
    dir.assert_fails(
        "solve towns.csv --lat-column 0",
        2,
        "--lat-column: expected a column number of at least 1",
    );
}

#[test]
fn reading_assumptions_cause_warnings() {
    let dir = create_test_dir();
    for (file, warning) in [
        ("0,3,4\n,0,5\n,,0", "1: all cells below the diagonal are empty"),
        ("0,3,4\n3,0,-1\n4,5,0", "2: a negative distance"),
        ("Depot\n1,2\n3,4\n5,6", "1: `Depot` is read as a title"),
        ("x,y,z\n1,2,3", "1: the column z does not affect distances"),
        ("x,y,load\n1,2,3\n4,5", "3: this row has only 2 of 3 cells"),
        ("X,Y\n7.0982,50.7374\n6.9603,50.9375", "1: these look like degrees"),
        ("x;y\n1.234;5.678", "2: `1.234` is read as 1.234, not 1234"),
    ] {
        dir.write("odd.csv", file);
        let (_, stderr) = wait_for_exit(dir.spawn("length odd.csv"), 0);
        assert!(stderr.starts_with(&format!("warning: odd.csv:{warning}")), "{stderr}");
    }
}

#[test]
fn plan_reports_no_gap_for_open_paths() {
    let dir = create_test_dir();
    dir.write(
        "plan.toml",
        "instances = ['box.tsp']\noptimum = { box = 140 }
        matrix = [{ open = [false, true] }, { start = 10, end = [10, 40] }]",
    );
    dir.run_ok("run plan.toml --out out");
    let fields = ["instance", "length", "optimum", "gap_percent", "baseline", "e_h_percent"];
    let rows: Vec<_> =
        dir.read_runs("out").iter().map(|row| fields.map(|f| &*row[f]).join(",")).collect();
    assert_eq!(rows, ["box,140,140,0,140,0", "box,100,,,,", "box,140,140,0,140,0", "box,110,,,,"]);

    let (page, mut plots) = (dir.read("out/report.html"), Vec::new());
    for figure in page.split("<figure") {
        if let Some((chart, caption)) = figure.split_once(">Length ") {
            let line = chart.split('"').find(|part| part.starts_with('M')).unwrap();
            let result = caption.split('.').next().unwrap();
            plots.push(format!("{result}: {} points", line.split(' ').count() / 2));
        }
    }
    plots.sort();
    let expected = [
        "100, the best found: 4 points",
        "110, the best found: 4 points",
        "140, optimal: 5 points",
    ];
    assert_eq!(plots, expected);
}

const CUSTOMERS: &str = "No;City;Customer;Lat;Lon;Zone\n3;Bonn;Ada;0;1,5;x\n1;Bonn;Depot;0;-0,5;y\n007;Bonn;Bo;0;0,5;y\n";

#[test]
fn names_come_from_a_column_with_unique_values() {
    let dir = create_test_dir();
    dir.write("c.csv", CUSTOMERS);
    assert_eq!(
        dir.solve_json("c.csv --start depot --open")["names"],
        json!(["Depot", "Bo", "Ada"])
    );
    dir.assert_fails("solve c.csv --end Dpot", 2, "did you mean \"Depot\"?");
    dir.assert_fails("solve c.csv --start x", 2, "give --name-column \"Zone\"");
    dir.assert_fails("solve c.csv --name-column city --start Bonn", 2, "names 3 cities");
    let (_, stderr) = wait_for_exit(dir.spawn("solve c.csv --start 3"), 0);
    assert!(stderr.contains("row number") && stderr.contains("\"No\""), "{stderr}");
}

#[test]
fn route_with_decimal_comma_round_trips() {
    let dir = create_test_dir();
    dir.run_ok("solve towns.csv --start Depot --open --decimal comma --output route.csv");
    let route = dir.read("route.csv");
    assert!(route.contains("\n1;2;Depot;0;-0,5;;0;0\n2;3;Kiln;0;0,5;7;111,19"), "{route}");
    assert!(dir.run_ok("length towns.csv route.csv --open").starts_with("222.39"));
}

#[test]
fn missing_coordinates_and_outliers_are_reported() {
    let dir = create_test_dir();
    dir.write("gaps.csv", "name,lat,lon\nA,1,\nB,1,2\nC,,\nD,,3\n");
    dir.assert_fails(
        "solve gaps.csv",
        2,
        "gaps.csv:2: lon is missing in the row of `A`; coordinates are also missing on lines 4, 5",
    );
    let town: String = (10..22).map(|i| format!("51.0{i},13.7{}\n", i % 5)).collect();
    dir.write("zero.csv", &format!("lat,lon\n0,0\n{town}"));
    let (_, stderr) = wait_for_exit(dir.spawn("solve zero.csv"), 0);
    assert!(stderr.contains("zero.csv:2: this city is about"), "{stderr}");
}
