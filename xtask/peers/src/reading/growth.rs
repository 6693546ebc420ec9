//! The time and memory of reading 100,000 points and a million, in each format that supports that size.

use std::ffi::OsStr;
use std::fs;

use anyhow::{Result, ensure};
use evotsp_solver::model::{Instance, Metric, Rng, Tour};

use super::files::{build_npy, build_workbook};
use crate::resource_usage::{ResourceUsage, measure_evotsp};
use crate::table::{print_cells, print_header};

const POINT_COUNTS: [usize; 2] = [100_000, 1_000_000];

/// The maximum cost ratio for ten times the points. Quadratic complexity would give 100.
const MAX_GROWTH: f64 = 15.0;

/// A longitude and a latitude, or x and y.
type Point = [f64; 2];

struct Format {
    name: &'static str,
    is_geographic: bool,
    encode: fn(&[Point]) -> Result<Vec<u8>>,
}

const FORMATS: [Format; 16] = [
    Format::new_planar("CSV", |points| {
        encode_text("name,x,y\n", points, |i, x, y| format!("P{i},{x},{y}\n"), "")
    }),
    Format::new_planar("a count and id x y", |points| {
        encode_text(&format!("{}\n", points.len()), points, |i, x, y| format!("{i} {x} {y}\n"), "")
    }),
    Format::new_planar("pandas' CSV", |points| {
        encode_text(",0,1\n", points, |i, x, y| format!("{i},{x},{y}\n"), "")
    }),
    Format::new_geographic("lat, lon in one cell", |points| {
        encode_text("name,lat/lon\n", points, |i, x, y| format!("P{i},\"{y}, {x}\"\n"), "")
    }),
    Format::new_geographic("WKT", |points| {
        encode_text("name,geometry\n", points, |i, x, y| format!("P{i},POINT ({x} {y})\n"), "")
    }),
    Format::new_planar("a batch's line", |points| {
        encode_text("", points, |_, x, y| format!("{x} {y} "), "output")
    }),
    Format::new_planar("JSON pairs", |points| {
        encode_json_list("[", points, |_, x, y| format!("[{x},{y}]"), "]")
    }),
    Format::new_planar("JSON records", |points| {
        encode_json_list(
            "[",
            points,
            |i, x, y| format!(r#"{{"name":"P{i}","x":{x},"y":{y}}}"#),
            "]",
        )
    }),
    Format::new_planar("JSON keyed by ids", |points| {
        encode_json_list("{", points, |i, x, y| format!(r#""{i}":[{x},{y}]"#), "}")
    }),
    Format::new_planar("JSON columns", |points| {
        let x = encode_json_list(r#"{"x":["#, points, |_, x, _| x.to_string(), "],")?;
        Ok([x, encode_json_list(r#""y":["#, points, |_, _, y| y.to_string(), "]}")?].concat())
    }),
    Format::new_geographic("GeoJSON", |points| {
        encode_json_list(
            r#"{"type":"FeatureCollection","features":["#,
            points,
            format_feature,
            "]}",
        )
    }),
    Format::new_geographic("GeoJSON by lines", |points| {
        encode_text("", points, |i, x, y| format_feature(i, x, y) + "\n", "")
    }),
    Format::new_geographic("GPX", |points| {
        let format_point =
            |i, x, y| format!("<wpt lat=\"{y}\" lon=\"{x}\"><name>P{i}</name></wpt>\n");
        encode_text("<gpx>", points, format_point, "</gpx>")
    }),
    Format::new_geographic("KML", |points| {
        encode_text("<kml><Document>", points, format_placemark, "</Document></kml>")
    }),
    Format::new_planar("xlsx", |points| {
        let format_row = |_, x, y| format!("<row><c><v>{x}</v></c><c><v>{y}</v></c></row>");
        build_workbook(&encode_text("", points, format_row, "")?[..], "")
    }),
    Format::new_planar("npy", |points| {
        Ok(build_npy(&format!("{}, 2", points.len()), points.as_flattened()))
    }),
];

/// Returns `prefix`, the `points` and `suffix`. `format_point` takes a point's index, x and y.
fn encode_text(
    prefix: &str,
    points: &[Point],
    format_point: fn(usize, f64, f64) -> String,
    suffix: &str,
) -> Result<Vec<u8>> {
    let mut text = prefix.to_owned();
    text.extend(points.iter().enumerate().map(|(index, &[x, y])| format_point(index, x, y)));
    Ok((text + suffix).into())
}

/// Like [`encode_text`], with commas between the points.
fn encode_json_list(
    prefix: &str,
    points: &[Point],
    format_point: fn(usize, f64, f64) -> String,
    suffix: &str,
) -> Result<Vec<u8>> {
    let items: Vec<_> =
        points.iter().enumerate().map(|(index, &[x, y])| format_point(index, x, y)).collect();
    Ok([prefix, &items.join(","), suffix].concat().into())
}

fn format_feature(index: usize, x: f64, y: f64) -> String {
    let geometry = format!(r#"{{"type":"Point","coordinates":[{x},{y}]}}"#);
    format!(r#"{{"type":"Feature","properties":{{"name":"P{index}"}},"geometry":{geometry}}}"#)
}

fn format_placemark(index: usize, x: f64, y: f64) -> String {
    let point = format!("<Point><coordinates>{x},{y}</coordinates></Point>");
    format!("<Placemark><name>P{index}</name>{point}</Placemark>\n")
}

impl Format {
    const fn new_planar(name: &'static str, encode: fn(&[Point]) -> Result<Vec<u8>>) -> Self {
        Self { name, is_geographic: false, encode }
    }

    const fn new_geographic(name: &'static str, encode: fn(&[Point]) -> Result<Vec<u8>>) -> Self {
        Self { name, is_geographic: true, encode }
    }

    /// Returns the file size in megabytes and the resource usage of `evotsp length`. Fails if it prints a
    /// wrong length.
    fn measure_reading(&self, points: &[Point]) -> Result<(f64, ResourceUsage)> {
        let (file, content) = (tempfile::NamedTempFile::new()?, (self.encode)(points)?);
        fs::write(&file, &content)?;
        let (stdout, usage) = measure_evotsp(&[OsStr::new("length"), file.path().as_os_str()])?;
        let instance = if self.is_geographic {
            let coordinates = points.iter().map(|&[lon, lat]| [lat, lon, 0.0]).collect();
            Instance::from_points("", Metric::Haversine, coordinates)?
        } else {
            Instance::from_plane("", points)?
        };
        let expected = instance.length(&Tour::canonical(points.len()));
        let relative_error = stdout.trim().parse::<f64>()? / expected - 1.0;
        ensure!(
            relative_error.abs() < 1e-9,
            "{} gives the length {stdout}, expected {expected}",
            self.name
        );
        Ok((content.len() as f64 / 1e6, usage))
    }
}

pub fn measure_growth() -> Result<Vec<String>> {
    let mut rng = Rng::new(1);
    let mut sample_coordinate = |origin: f64| ((origin + 8.0 * rng.unit()) * 1e6).round() / 1e6;
    let points: Vec<Point> =
        (0..POINT_COUNTS[1]).map(|_| [sample_coordinate(100.0), sample_coordinate(40.0)]).collect();
    print_header(
        "Reading a million points, and the growth from 100,000",
        &["file, MB", "CPU-seconds", "peak MB", "growth of time", "growth of memory"],
    );
    let mut missed_targets = Vec::new();
    for format in FORMATS {
        let (_, small) = format.measure_reading(&points[..POINT_COUNTS[0]])?;
        let (megabytes, large) = format.measure_reading(&points)?;
        let time_growth = large.cpu_seconds / small.cpu_seconds;
        let memory_growth = large.peak_megabytes / small.peak_megabytes;
        let metrics = [
            (megabytes, 0),
            (large.cpu_seconds, 2),
            (large.peak_megabytes, 0),
            (time_growth, 1),
            (memory_growth, 1),
        ];
        print_cells(format.name, metrics.map(|(metric, decimals)| format!("{metric:.decimals$}")));
        if time_growth.max(memory_growth) > MAX_GROWTH {
            missed_targets
                .push(format!("the cost of {} grows by a factor above {MAX_GROWTH}", format.name));
        }
    }
    Ok(missed_targets)
}
