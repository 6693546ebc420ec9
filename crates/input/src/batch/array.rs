//! A three-dimensional NumPy array: k x n x 2 or k x n x 3 for points, and k x n x n for matrices.

use std::io::{self, Write};

use evotsp_model::{Instance, Tour};
use evotsp_places::{InputFormat, Reading, StackedMatrix};
use evotsp_text::{Mention, ParseError};
use npyz::WriterBuilder;

use super::instance::{BatchInstance, InstanceData, MAX_INSTANCES, to_city_id};
use super::options::interpret_pairs;
use super::selection::Selection;
use crate::array::Array;

const FORMAT_KEY: Mention = Mention::new("format");

/// Returns the selected instances and the total instance count, or `None` if the array in `bytes` is
/// not three-dimensional.
pub(super) fn read_instances(
    bytes: &[u8],
    source_name: &str,
    selection: &Selection,
    options: &Reading,
) -> Result<Option<(Vec<BatchInstance>, usize)>, ParseError> {
    let array = Array::open(bytes)?;
    let [instance_count, city_count, width] = array.shape[..] else { return Ok(None) };
    let build_shape_error = |reason| {
        ParseError::without_line(format!(
            "the array is {instance_count} x {city_count} x {width}, {reason}"
        ))
    };
    let has_matrices =
        check_shape(instance_count, city_count, width, options).map_err(build_shape_error)?;
    selection.check_range(instance_count)?;
    let values = array.into_values()?;
    let mut chunks = values.chunks_exact(city_count * width);
    let has_zero_diagonal = |chunk: &[f64]| chunk.iter().step_by(width + 1).all(|&x| x == 0.0);
    let is_unspecified =
        matches!(options.format(), None | Some(InputFormat::Batch | InputFormat::Npy));
    if !has_matrices && is_unspecified && city_count == width && chunks.all(has_zero_diagonal) {
        let (points, matrix) = (FORMAT_KEY.with_value("points"), FORMAT_KEY.with_value("matrix"));
        return Err(build_shape_error(format!(
            "with 0 on each diagonal; give {matrix} or {points}"
        )));
    }

    let (mut instances, mut warnings) = (Vec::new(), Vec::new());
    let chunks = (1..).zip(values.chunks_exact(city_count * width));
    for (number, chunk) in chunks.filter(|&(number, _)| selection.contains(number)) {
        let data = if has_matrices {
            StackedMatrix::from_values(city_count, chunk, options).map(|matrix| {
                warnings.extend(matrix.warning.map(|warning| (number, warning)));
                InstanceData::Matrix { city_count, weights: matrix.costs }
            })
        } else {
            read_points(chunk, width, options)
        };
        let data = data
            .map_err(|message| ParseError::without_line(format!("instance {number}: {message}")))?;
        instances.push(BatchInstance { number, data, tour: None });
    }
    if let [(number, warning), others @ ..] = &warnings[..] {
        let suffix =
            if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        tracing::warn!("{source_name}: instance {number}{suffix}: {warning}");
    }
    Ok(Some((instances, instance_count)))
}

/// Validates the shape. Returns `true` if the instances are matrices, and `false` if they are points.
fn check_shape(
    instance_count: usize,
    city_count: usize,
    width: usize,
    options: &Reading,
) -> Result<bool, String> {
    let is_matrix_requested =
        options.format() == Some(InputFormat::Matrix) || options.get("matrix").is_some();
    let has_points = matches!(width, 2 | 3) && !(is_matrix_requested && city_count == width);
    let max_cities = if has_points { Instance::MAX_CITIES } else { Instance::MAX_MATRIX_CITIES };
    let conflicting_format = options.format().filter(|format| match format {
        InputFormat::Batch | InputFormat::Npy => false,
        InputFormat::Matrix => has_points,
        InputFormat::Points => !has_points,
        InputFormat::XY | InputFormat::LatLon | InputFormat::LonLat => width != 2,
        _ => true,
    });
    Err(if instance_count == 0 || city_count == 0 {
        "which is empty".into()
    } else if !has_points && width != city_count && matches!(city_count, 2 | 3) {
        "but the coordinates must be the last axis; save `array.transpose(0, 2, 1)`".into()
    } else if !has_points && width != city_count {
        "but a batch is k x n x 2 or k x n x 3 for points, or k x n x n for matrices".into()
    } else if let Some(format) = conflicting_format {
        format!("which does not match {}", FORMAT_KEY.with_value(format.name()))
    } else if instance_count > MAX_INSTANCES {
        format!("but a batch may have at most {MAX_INSTANCES} instances")
    } else if city_count > max_cities {
        format!("but such an instance may have at most {max_cities} cities")
    } else {
        return Ok(!has_points);
    })
}

/// Reads the points of one instance from `values`, with `width` coordinates per point.
fn read_points(values: &[f64], width: usize, options: &Reading) -> Result<InstanceData, String> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(index) => Err(format!("row {} has {}", index / width + 1, values[index])),
        None if width == 2 => interpret_pairs(values.as_chunks().0.to_vec(), options),
        None => Ok(InstanceData::Points3d(values.as_chunks().0.to_vec())),
    }
}

/// Returns the tour of `instance` from an array that has one tour, or `instance_count` rows of tours.
pub(super) fn find_tour(
    bytes: &[u8],
    instance: &BatchInstance,
    instance_count: usize,
) -> Result<Tour, ParseError> {
    let array = Array::open(bytes)?;
    let (row, width) = match array.shape[..] {
        [width] | [1, width] => (0, width),
        [row_count, width] if row_count == instance_count => (instance.number() - 1, width),
        _ => {
            return Err(ParseError::without_line(format!(
                "this array has the shape {:?}; expected one tour, or one for each of the \
                 batch's {instance_count} instances",
                array.shape
            )));
        }
    };
    let values = array.into_values()?;
    let ids: Option<_> = values[row * width..][..width].iter().map(|&x| to_city_id(x)).collect();
    ids.and_then(|ids| instance.build_tour(ids)).ok_or_else(|| instance.build_tour_error())
}

/// Writes `tours`, each of `city_count` cities, as the rows of a NumPy array of 64-bit integers. City
/// indices start at 0, so that a row can index the points.
pub fn write_tours_as_array(
    tours: &[Tour],
    city_count: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let shape = [tours.len() as u64, city_count as u64];
    let mut array =
        npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
    array.extend(tours.iter().flat_map(|tour| tour.iter().map(|&city| i64::from(city))))?;
    array.finish()
}
