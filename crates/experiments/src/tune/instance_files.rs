//! Exports in-memory test instances to files, so that `winner.toml` is self-contained.

use std::path::PathBuf;

use evotsp_input::{Input, Reading};
use evotsp_model::{Instance, Metric, Point};

use super::csv_format::format_csv;
use crate::error::Result;
use crate::fingerprint::compute_fingerprint;
use crate::store::directory::ResultsDirectory;

/// A serialized instance, and the read options that make it unambiguous.
struct SerializedInstance {
    text: String,
    extension: &'static str,
    options: Vec<(&'static str, &'static str)>,
}

/// Writes `instance` under `directory`, and returns the path and its read options. Returns `None`
/// with a warning if no format preserves the instance exactly.
pub(super) fn export_instance(
    instance: &Instance,
    directory: &ResultsDirectory,
) -> Result<Option<(PathBuf, Reading)>> {
    let hash = compute_fingerprint(instance);
    let verified = serialize_instance(instance).and_then(|file| {
        let mut read_options = Reading::default();
        for (key, value) in &file.options {
            read_options.set(key, value).expect("these are valid read options");
        }
        let parsed = Input::parse(file.text.as_bytes(), instance.name(), &read_options).ok()?;
        (compute_fingerprint(&parsed.instance) == hash).then_some((file, read_options))
    });
    let Some((file, read_options)) = verified else {
        let name = instance.name();
        tracing::warn!(
            "no file format represents {name} exactly, so winner.toml needs it in memory"
        );
        return Ok(None);
    };
    // A plan names an instance after its file, so the hash goes into the directory name.
    let instance_directory = directory.instance_subdirectory(&hash);
    instance_directory.create()?;
    let name = format!("{}.{}", sanitize_file_stem(instance.name()), file.extension);
    Ok(Some((instance_directory.write_text(&name, &file.text)?, read_options)))
}

fn sanitize_file_stem(name: &str) -> String {
    const MAX_CHARS: usize = 60;
    let is_allowed = |c: char| !c.is_control() && !r#"/\:*?"<>|"#.contains(c);
    name.chars().take(MAX_CHARS).map(|c| if is_allowed(c) { c } else { '_' }).collect()
}

fn serialize_instance(instance: &Instance) -> Option<SerializedInstance> {
    match instance.geometry() {
        Some((Metric::Haversine, points)) => {
            serialize_points(instance, points, &[("lat_column", "lat"), ("lon_column", "lon")], 1.0)
        }
        Some((metric, points)) if !instance.is_integral() => {
            let axes = [("x_column", "x"), ("y_column", "y"), ("z_column", "z")];
            // The model scaled the coordinates by a power of two, so reverting that is exact.
            serialize_points(instance, points, &axes[..metric.dimensions()], instance.length_of(1))
        }
        None if needs_csv(instance) => serialize_matrix(instance),
        _ => serialize_tsplib(instance),
    }
}

/// Whether a matrix instance has a feature that the TSPLIB format cannot represent.
fn needs_csv(instance: &Instance) -> bool {
    !instance.is_integral() || instance.has_forbidden_edges() || instance.names().is_some()
}

fn serialize_tsplib(instance: &Instance) -> Option<SerializedInstance> {
    let mut bytes = Vec::new();
    evotsp_tsplib::write_instance(instance, "", &mut bytes).ok()?;
    Some(SerializedInstance {
        text: String::from_utf8(bytes).ok()?,
        extension: "tsp",
        options: Vec::new(),
    })
}

/// `axes` has the read option and the column name of each coordinate.
fn serialize_points(
    instance: &Instance,
    points: &[Point],
    axes: &[(&'static str, &'static str)],
    unit: f64,
) -> Option<SerializedInstance> {
    let mut options = axes.to_vec();
    if instance.names().is_some() {
        options.insert(0, ("name_column", "name"));
    }
    let mut rows = vec![options.iter().map(|(_, column_name)| column_name.to_string()).collect()];
    for (city, point) in points.iter().enumerate() {
        rows.push(format_row(instance, city, point[..axes.len()].iter().map(|x| x * unit)));
    }
    Some(serialize_table(rows, options))
}

fn serialize_matrix(instance: &Instance) -> Option<SerializedInstance> {
    let cities = 0..instance.cities();
    let mut rows = Vec::new();
    if let Some(names) = instance.names() {
        rows.push([&[String::new()], names].concat());
    }
    for from in cities.clone() {
        let cost = |to| if to == from { 0.0 } else { instance.edge_length(from, to) };
        rows.push(format_row(instance, from, cities.clone().map(cost)));
    }
    Some(serialize_table(rows, vec![("matrix", "true")]))
}

/// Returns the name of `city`, if it has one, followed by `numbers`.
fn format_row(instance: &Instance, city: usize, numbers: impl Iterator<Item = f64>) -> Vec<String> {
    let name = instance.names().map(|names| names[city].clone());
    name.into_iter().chain(numbers.map(|number| number.to_string())).collect()
}

fn serialize_table(
    rows: Vec<Vec<String>>,
    mut options: Vec<(&'static str, &'static str)>,
) -> SerializedInstance {
    options.push(("decimal", "point"));
    SerializedInstance { text: format_csv(&rows), extension: "csv", options }
}
