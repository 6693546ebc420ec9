//! Reads TSP and ATSP files.

use std::path::Path;

use evotsp_model::{Instance, InstanceError, Metric};
use evotsp_text::{
    Error, MAX_BYTES, Mention, ParseError, bail, decode_lossy, quote_text, read_file,
};

use crate::document::Document;
use crate::keyword::{DISPLAY_DATA, EDGE_WEIGHTS, FIXED_EDGES, NODE_COORDS};
use crate::lkh::{self, Scale};
use crate::metric::{EXACT_METRICS, EXPLICIT, METRICS};
use crate::nodes::{self, CityIndex, Node};
use crate::section::Section;
use crate::text::{parse_normalized, to_single_line};
use crate::{matrix, rounding};

/// The key with which a user overrides the file's `EDGE_WEIGHT_TYPE`.
const EDGE_WEIGHT_TYPE_KEY: Mention = Mention::new("edge_weight_type");

/// Reads a TSP or ATSP file, which may be gzipped.
pub fn read_instance(path: impl AsRef<Path>) -> Result<Instance, Error> {
    let path = path.as_ref();
    parse_instance(&read_file(path, MAX_BYTES)?, &path.display().to_string())
}

/// As [`read_instance`], from memory. `source_name` identifies the file in messages, and names the
/// instance if the file has no `NAME`.
pub fn parse_instance(bytes: &[u8], source_name: &str) -> Result<Instance, Error> {
    parse_instance_text(&decode_lossy(bytes, source_name)?, source_name, None)
}

/// As [`parse_instance`], from text that is already decoded. An `edge_weight_type` such as `EUC_2D`
/// overrides the file's `EDGE_WEIGHT_TYPE`.
pub fn parse_instance_text(
    text: &str,
    source_name: &str,
    edge_weight_type: Option<&str>,
) -> Result<Instance, Error> {
    parse_normalized(text, source_name, |text| {
        build_instance(&Document::parse(text, source_name, None)?, source_name, edge_weight_type)
    })
}

fn build_instance(
    document: &Document,
    source_name: &str,
    type_override: Option<&str>,
) -> Result<Instance, ParseError> {
    let problem_type = ProblemType::parse(document)?;
    document
        .check_sections(&[NODE_COORDS, EDGE_WEIGHTS, DISPLAY_DATA, FIXED_EDGES], "an instance")?;
    lkh::check_single_salesman(document)?;

    let name = derive_name(document, source_name);
    let (coordinates, weights) =
        (document.get_section(NODE_COORDS), document.get_section(EDGE_WEIGHTS));
    let function = parse_distance_function(document, type_override)?;
    let mut instance = match (function, coordinates, weights) {
        (Some(_), _, Some(weights)) => {
            bail!(weights.line, "{EDGE_WEIGHTS} needs EDGE_WEIGHT_TYPE : {EXPLICIT}")
        }
        (Some(DistanceFunction { metric, is_exact }), Some(section), None) => {
            let nodes = read_nodes(document, section, metric, source_name)?;
            if metric.is_spherical() && type_override.is_none() {
                warn_if_not_degrees(&nodes, metric, source_name);
            }
            if is_exact && document.get_field("SCALE").is_none() {
                build_unrounded_instance(&nodes, metric, name)?
            } else {
                let scale = lkh::parse_scale(document)?;
                build_rounded_instance(&nodes, metric, scale, name, source_name)?
            }
        }
        (Some(_), None, None) => bail!(document.last_line, "there is no {NODE_COORDS}"),
        (None, _, Some(section)) => matrix::parse_matrix(document, section, name)?,
        (None, _, None) => bail!(document.last_line, "there is no {EDGE_WEIGHTS}"),
    };
    // Beside a matrix, coordinates are only display data.
    if let Some(section) = document.get_section(DISPLAY_DATA).or(weights.and(coordinates)) {
        instance = add_display_data(instance, document, section)?;
    }
    if problem_type == ProblemType::Symmetric
        && let Some(section) = weights
    {
        matrix::check_symmetric(&instance, section)?;
    }
    match document.get_section(FIXED_EDGES) {
        Some(section) if problem_type == ProblemType::Asymmetric => {
            add_fixed_edges(instance.directed(), section)
        }
        Some(section) => add_fixed_edges(instance, section),
        None => Ok(instance),
    }
}

/// The value of `TYPE`.
#[derive(PartialEq)]
enum ProblemType {
    Symmetric,
    Asymmetric,
    Unspecified,
}

impl ProblemType {
    fn parse(document: &Document) -> Result<Self, ParseError> {
        let Some((line, value)) = document.get_enum_field("TYPE") else {
            return Ok(Self::Unspecified);
        };
        match value.as_str() {
            "TSP" => Ok(Self::Symmetric),
            "ATSP" => Ok(Self::Asymmetric),
            "TOUR" => bail!(line, "TYPE is TOUR: this is a tour, not an instance"),
            _ => {
                bail!(line, "TYPE {} is not supported, only TSP and ATSP", quote_text(&value))
            }
        }
    }
}

/// Returns `NAME`, or else the file name, without a TSPLIB or text extension.
fn derive_name(document: &Document, source_name: &str) -> String {
    let get_file_name =
        || Path::new(source_name).file_name().and_then(|name| name.to_str()).unwrap_or(source_name);
    let mut name = document.get_field("NAME").map_or_else(get_file_name, |name| name.text);
    for extension in ["gz", "txt", "tsp", "atsp"] {
        if let Some((stem, suffix)) = name.rsplit_once('.')
            && !stem.is_empty()
            && suffix.eq_ignore_ascii_case(extension)
        {
            name = stem;
        }
    }
    to_single_line(name)
}

/// An `EDGE_WEIGHT_TYPE` that computes distances from coordinates.
struct DistanceFunction {
    metric: Metric,
    /// Whether distances are unrounded.
    is_exact: bool,
}

/// Returns the distance function of `type_override` or of the file, or `None` for a matrix.
fn parse_distance_function(
    document: &Document,
    type_override: Option<&str>,
) -> Result<Option<DistanceFunction>, ParseError> {
    let iter_types = || METRICS.iter().chain(&EXACT_METRICS);
    let list_names = || {
        let names: Vec<_> = iter_types().map(|&(name, _)| name).collect();
        format!("{} or {EXPLICIT}", names.join(", "))
    };
    let (line, subject, name) = match (type_override, document.get_enum_field("EDGE_WEIGHT_TYPE")) {
        (Some(name), _) => (None, EDGE_WEIGHT_TYPE_KEY.to_string(), name.to_ascii_uppercase()),
        (None, Some((line, name))) => (Some(line), "EDGE_WEIGHT_TYPE".into(), name),
        (None, None) if document.get_section(EDGE_WEIGHTS).is_some() => return Ok(None),
        (None, None) => {
            let line = document.get_section(NODE_COORDS).map_or(document.last_line, |s| s.line);
            bail!(line, "EDGE_WEIGHT_TYPE is missing: expected {}", list_names())
        }
    };
    match iter_types().find(|(candidate, _)| *candidate == name) {
        Some(entry) => {
            Ok(Some(DistanceFunction { metric: entry.1, is_exact: EXACT_METRICS.contains(entry) }))
        }
        None if name == EXPLICIT => Ok(None),
        None => {
            let message =
                format!("unknown {subject} {}: expected {}", quote_text(&name), list_names());
            Err(ParseError { line, message })
        }
    }
}

fn read_nodes(
    document: &Document,
    section: Section,
    metric: Metric,
    source_name: &str,
) -> Result<Vec<Node>, ParseError> {
    let dimension = document.parse_dimension()?;
    let nodes = nodes::parse_nodes(section, metric.dimensions(), dimension)?;
    if dimension.is_none() {
        tracing::warn!("{source_name}: there is no DIMENSION to confirm the {} nodes", nodes.len());
    }
    Ok(nodes)
}

/// `GEO` and `GEOM` treat any numbers as angles, so planar coordinates would give wrong distances.
fn warn_if_not_degrees(nodes: &[Node], metric: Metric, source_name: &str) {
    let name = if metric == Metric::Geo { "GEO" } else { "GEOM" };
    let is_out_of_range = |node: &&Node| node.point[0].abs() > 90.0 || node.point[1].abs() > 360.0;
    let Some(&Node { line, id, point: [latitude, longitude, _] }) =
        nodes.iter().find(is_out_of_range)
    else {
        return;
    };
    tracing::warn!(
        "{source_name}:{line}: under {name}, node {id} has the latitude {latitude} and the longitude \
         {longitude}, which is out of range; the latitude comes first, from -90 to 90. If \
         these are x and y, give {}; to keep them as angles, give {}",
        EDGE_WEIGHT_TYPE_KEY.with_value("EUC_2D"),
        EDGE_WEIGHT_TYPE_KEY.with_value(name)
    );
}

/// Builds an instance with rounded distances. `nodes` must not be empty.
fn build_rounded_instance(
    nodes: &[Node],
    metric: Metric,
    scale: Option<Scale>,
    name: String,
    source_name: &str,
) -> Result<Instance, ParseError> {
    // Distances are proportional to the coordinates, except under the spherical metrics.
    let factor = match scale {
        Some(Scale { line, .. }) if metric == Metric::Geo => {
            bail!(line, "SCALE is not supported with GEO; remove it to measure in km")
        }
        Some(Scale { line, .. }) if metric == Metric::Geom => {
            bail!(line, "SCALE is not supported with GEOM; remove it to measure in metres")
        }
        Some(Scale { factor, .. }) => factor,
        None => 1.0,
    };
    let points: Vec<_> = nodes.iter().map(|node| node.point.map(|x| x * factor)).collect();
    if rounding::is_too_coarse(metric, &points) {
        let exact_type = if metric.dimensions() == 3 { "EXACT_3D" } else { "EXACT_2D" };
        tracing::warn!(
            "{source_name}: TSPLIB rounds distances to integers, and these cities are so close \
             that rounding dominates the lengths; scale the coordinates up, or give {}",
            EDGE_WEIGHT_TYPE_KEY.with_value(exact_type)
        );
    }
    let mut result = Instance::from_points(name, metric, points);
    result = result.and_then(|instance| instance.with_ids(collect_ids(nodes)));
    if scale.is_some() {
        // Routes are written with the unscaled coordinates.
        result = result.and_then(|instance| instance.with_display(collect_positions(nodes)));
    }
    result.map_err(|error| locate_range_error(nodes, &error))
}

fn build_unrounded_instance(
    nodes: &[Node],
    metric: Metric,
    name: String,
) -> Result<Instance, ParseError> {
    let result = if metric.dimensions() == 3 {
        Instance::from_space(name, &nodes.iter().map(|node| node.point).collect::<Vec<_>>())
    } else {
        Instance::from_plane(name, &collect_positions(nodes))
    };
    result
        .and_then(|instance| instance.with_ids(collect_ids(nodes)))
        .map_err(|error| locate_range_error(nodes, &error))
}

/// Attributes `error` to the node with the largest coordinate, since the model rejects parsed nodes
/// only for their magnitude.
fn locate_range_error(nodes: &[Node], error: &InstanceError) -> ParseError {
    let get_magnitude = |node: &Node| node.point.iter().fold(0.0, |max, x| x.abs().max(max));
    let farthest = nodes.iter().max_by(|a, b| get_magnitude(a).total_cmp(&get_magnitude(b)));
    ParseError { line: farthest.map(|node| node.line), message: error.to_string() }
}

fn collect_positions(nodes: &[Node]) -> Vec<[f64; 2]> {
    nodes.iter().map(|node| [node.point[0], node.point[1]]).collect()
}

fn collect_ids(nodes: &[Node]) -> Vec<i64> {
    nodes.iter().map(|node| node.id).collect()
}

fn add_display_data(
    instance: Instance,
    document: &Document,
    section: Section,
) -> Result<Instance, ParseError> {
    let is_3d = section.name == NODE_COORDS
        && document
            .get_enum_field("NODE_COORD_TYPE")
            .is_some_and(|(_, value)| value == "THREED_COORDS");
    let nodes =
        nodes::parse_nodes(section, if is_3d { 3 } else { 2 }, document.parse_dimension()?)?;
    if instance.geometry().is_some() {
        let city_index = CityIndex::new(&instance);
        for node in &nodes {
            city_index.find_city(node.line, node.id)?;
        }
    } else if nodes::find_consecutive_base(nodes.len(), |city| nodes[city].id).is_none() {
        let (name, node_count) = (section.name, nodes.len());
        bail!(section.line, "the ids in {name} must be the matrix's rows, 1 to {node_count}");
    }
    instance
        .with_display(collect_positions(&nodes))
        .and_then(|instance| instance.with_ids(collect_ids(&nodes)))
        .map_err(|error| ParseError::at_line(section.line, error.to_string()))
}

fn add_fixed_edges(instance: Instance, section: Section) -> Result<Instance, ParseError> {
    let entries = section.parse_ids()?;
    if let (_, [(line, id)]) = entries.as_chunks::<2>() {
        bail!(*line, "the fixed edge from node {id} has no second endpoint");
    }
    let city_index = CityIndex::new(&instance);
    let endpoints = entries.iter().map(|&(line, id)| city_index.find_city(line, id));
    let endpoints = endpoints.collect::<Result<Vec<_>, _>>()?;
    let edges = endpoints.as_chunks().0.iter().map(|&[from, to]| (from, to)).collect();
    let is_symmetric = instance.is_symmetric();
    instance.with_fixed_edges(edges).map_err(|error| {
        let (city, reason) = match error {
            InstanceError::TooManyFixedEdges { city } if is_symmetric => {
                (city, "has three fixed edges or more, but a tour allows at most two")
            }
            InstanceError::TooManyFixedEdges { city } => {
                (city, "has two fixed edges that both leave it or both enter it")
            }
            InstanceError::FixedLoop { city } => {
                (city, "is on a cycle of fixed edges that excludes other nodes")
            }
            _ => return ParseError::at_line(section.line, error.to_string()),
        };
        let entry_index = endpoints.iter().rposition(|&endpoint| endpoint as usize == city);
        let (line, id) = entries[entry_index.unwrap_or_default()];
        ParseError::at_line(line, format!("node {id} {reason}"))
    })
}
