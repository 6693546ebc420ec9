//! Writing routes in each format, and reading them back.

use evotsp_model::{Ends, Instance, Rng, Tour};
use evotsp_places::{Format, Map, Route, parse_route_ids};
use quick_xml::events::Event;
use serde_json::{Value, json};

use crate::{parse_instance, try_parse};

const UNSAFE_CELLS: &str = "name,lat,lon,@note\n=1+1,-1.5,-2,-3\n<b>&\x1b,1,2,-A1\n";

fn write_route(file: &str, format: Format) -> String {
    let ((instance, table), mut out) = (try_parse(file, "").unwrap(), Vec::new());
    let tour = Tour::canonical(instance.cities());
    Route::new(&instance, Some(&table), &tour).write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn text_lists_legs_and_totals() {
    let expected = "\
f: a round trip of 12.00 through 3 places

stop  row  name  note  x  y   leg  total
   1    1  東京  a     0  0         0.00
   2    2  Mill        3  0  3.00   3.00
   3    3  Kiln  c     3  4  4.00   7.00
   4    1  東京  a     0  0  5.00  12.00
";
    assert_eq!(
        write_route("x,y,name,note\n0,0,東京,a\n3,0,Mill,\n3,4,Kiln,c", Format::Text),
        expected
    );
}

#[test]
fn csv_escapes_formulas_but_not_numbers() {
    let csv = write_route(UNSAFE_CELLS, Format::Csv);
    let start = "stop,row,name,lat,lon,'@note,leg_km,total_km\n1,1,'=1+1,-1.5,-2,-3,0,0\n";
    assert!(csv.starts_with(start) && csv.contains(",1,2,'-A1,"), "{csv}");
    assert!(write_route("name,x,y\nKöln,1,2", Format::Csv).starts_with("\u{feff}stop,"));
}

#[test]
fn generated_columns_are_prefixed_on_conflict() {
    let file = "Row,x,y,a,a\n7,0,0,b,c\n9,3,4,d,e";
    let csv = write_route(file, Format::Csv);
    assert!(csv.starts_with("route_stop,route_row,Row,x,y,a,a_5,route_leg,route_total\n"), "{csv}");
    assert_eq!(match_route_rows(file, file).unwrap(), [1, 2]);
}

/// Writes a route of `original`, and returns the row numbers of its stops in `edited`.
fn match_route_rows(original: &str, edited: &str) -> Result<Vec<i64>, String> {
    let (instance, table) = try_parse(edited, "").unwrap();
    let ids = parse_route_ids(&write_route(original, Format::Csv), "r", &instance, Some(&table));
    Ok(ids.map_err(|error| error.to_string())?.unwrap().into_iter().map(|(_, id)| id).collect())
}

#[test]
fn route_matches_cities_after_the_table_is_edited() {
    let named = "name,x,y\n=A,0,0\nB,3,0\nC,3,4.5";
    for (original, edited, rows) in [
        (named, "name,x,y\nC,3,4.5\n=A,0,0\nB,3,0", [2, 3, 1]),
        (named, "y;x;name\n0;3;B\n9;9;New\n4,5;3;C\n0;0;=A", [4, 1, 3]),
        // One city was moved, and one renamed.
        (named, "name,x,y\nC,7,7\nZ,0,0\nB,3,0", [2, 3, 1]),
        ("x,y\n0,0\n3,0\n3,4", "x,y\n3,0\n3,4\n0,0", [3, 1, 2]),
        ("name,x,y\nA,0,0\nA,3,0\nB,3,0", "name,x,y\nB,3,0\nA,3,0\nA,0,0", [3, 2, 1]),
        (",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0", ",B,C,A\nB,0,3,1\nC,3,0,2\nA,1,2,0", [3, 1, 2]),
        // Only its row number identifies the second city.
        (named, "name,x,y\n=A,0,0\nZ,8,8\nC,3,4.5", [1, 2, 3]),
    ] {
        assert_eq!(match_route_rows(original, edited).unwrap(), rows, "{edited}");
    }
    let error = match_route_rows(named, "name,x,y\n=A,0,0\nC,3,4.5").unwrap_err();
    assert!(error.starts_with("r:3: `B` matches no unique city"), "{error}");
}

#[test]
fn names_are_escaped_in_xml_and_text() {
    for (format, tags) in
        [(Format::Gpx, "desc gpx name rte rtept"), (Format::Svg, "circle g svg text title")]
    {
        let xml = write_route(UNSAFE_CELLS, format);
        let (mut reader, mut actual) = (quick_xml::Reader::from_str(&xml), Vec::new());
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) => actual.push(tag.name().as_ref().to_owned()),
                Event::Eof => break,
                _ => {}
            }
        }
        actual.sort();
        actual.dedup();
        assert_eq!(actual.join(" "), tags);
        assert!(xml.contains("&lt;b&gt;&amp;\u{fffd}"), "{xml}");
    }
    assert!(!write_route(UNSAFE_CELLS, Format::Text).contains('\x1b'));
}

#[test]
fn geojson_has_longitude_first_and_splits_at_the_date_line() {
    let file = "name,lat,lon,load\nA,10,170,007\nB,20,190,2";
    let actual: Value = serde_json::from_str(&write_route(file, Format::GeoJson)).unwrap();
    let lines = json!([
        [[170.0, 10.0], [180.0, 15.0]],
        [[-180.0, 15.0], [-170.0, 20.0], [-180.0, 15.0]],
        [[180.0, 15.0], [170.0, 10.0]],
    ]);
    assert_eq!(actual["features"][0]["geometry"]["coordinates"], lines);
    let first =
        json!({ "stop": 1, "row": 1, "name": "A", "load": "007", "leg_km": 0.0, "total_km": 0.0 });
    assert_eq!(actual["features"][1]["properties"], first);
    assert_eq!(actual["features"].as_array().unwrap().len(), 3);
}

#[test]
fn city_on_the_date_line_adds_no_empty_segment() {
    let coordinates = |rows: &str| {
        let text = write_route(&format!("lat,lon\n{rows}"), Format::GeoJson);
        let actual: Value = serde_json::from_str(&text).unwrap();
        actual["features"][0]["geometry"]["coordinates"].clone()
    };
    let east = json!([[170.0, 1.0], [180.0, 2.0], [175.0, 3.0], [170.0, 1.0]]);
    assert_eq!(coordinates("1,170\n2,180\n3,175"), east);
    assert_eq!(coordinates("1,170\n2,-180\n3,175"), east);
    let west = json!([[-180.0, 2.0], [-170.0, 1.0], [-180.0, 3.0], [-180.0, 2.0]]);
    assert_eq!(coordinates("2,180\n1,-170\n3,180"), west);
    let across = json!([
        [[170.0, 1.0], [180.0, 2.0]],
        [[-180.0, 2.0], [-170.0, 3.0], [-180.0, 2.0]],
        [[180.0, 2.0], [170.0, 1.0]],
    ]);
    assert_eq!(coordinates("1,170\n2,180\n3,-170"), across);
    assert!(write_route("lat,lon\n1,180", Format::Gpx).contains(r#"lon="-180""#));
}

#[test]
fn map_preserves_scale_at_the_date_line_and_the_pole() {
    for rows in ["70,179\n70,-178\n71,180", "89,0\n89,100\n88,-140", "-1,0\n1,1\n0,3"] {
        let instance = parse_instance(&format!("lat,lon\n{rows}"), "");
        let positions = Map::from_instance(&instance).unwrap().positions;
        let scale = |a: usize, b: usize| {
            (positions[a][0] - positions[b][0]).hypot(positions[a][1] - positions[b][1])
                / instance.edge_length(a, b)
        };
        assert!([scale(1, 2), scale(0, 2)].iter().all(|s| (s / scale(0, 1) - 1.0).abs() < 0.01));
    }
    let positions =
        Map::from_instance(&parse_instance("lat,lon\n70,179\n71,-179", "")).unwrap().positions;
    assert!(
        positions[0][0] < positions[1][0] && positions[0][1] < positions[1][1],
        "east is right and north is up"
    );
}

#[test]
fn open_path_omits_the_closing_leg() {
    let (instance, table) = try_parse("x,y\n0,0\n3,0\n3,4", "").unwrap();
    let instance = instance.with_ends(Ends::default()).unwrap();
    let mut csv = Vec::new();
    Route::new(&instance, Some(&table), &Tour::canonical(3)).write(Format::Csv, &mut csv).unwrap();
    assert!(csv.ends_with(b"\n3,3,3,4,4,7\n"));
}

#[test]
fn svg_of_a_large_route_is_simplified() {
    let mut rng = Rng::new(1);
    let point = |city: usize| [(city / 600) as f64, (city % 600) as f64 + rng.unit()];
    let instance = Instance::from_plane("rows", &Vec::from_iter((0..360_000).map(point))).unwrap();
    let mut svg = Vec::new();
    Route::new(&instance, None, &Tour::canonical(360_000)).write(Format::Svg, &mut svg).unwrap();
    assert!((100_000..700_000).contains(&svg.len()), "{}", svg.len());
}

#[test]
fn svg_of_many_cities_labels_only_the_start() {
    let rows = (0..200).map(|row| format!("P{row},{},{}\n", row % 20, row / 20));
    let svg = write_route(&format!("name,x,y\n{}", rows.collect::<String>()), Format::Svg);
    assert!(svg.contains("P0") && !svg.contains("P1"), "{svg}");
}
