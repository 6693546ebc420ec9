//! Applies the read options to a batch.

use evotsp_places::{InputFormat, Reading};
use evotsp_text::{Mention, ParseError};

use super::instance::InstanceData;

/// Returns whether the `format` in `options` is compatible with a batch of points.
pub(super) fn allows_points(options: &Reading) -> bool {
    let formats = [
        InputFormat::Batch,
        InputFormat::Npy,
        InputFormat::Points,
        InputFormat::XY,
        InputFormat::LatLon,
        InputFormat::LonLat,
    ];
    options.format().is_none_or(|format| formats.contains(&format))
}

/// Interprets `pairs` as planar or geographic coordinates, according to the `format` in `options`.
/// Returns an error message if an angle is out of range.
pub(super) fn interpret_pairs(
    pairs: Vec<[f64; 2]>,
    options: &Reading,
) -> Result<InstanceData, String> {
    let latitude_index = match options.format() {
        Some(InputFormat::LatLon) => 0,
        Some(InputFormat::LonLat) => 1,
        _ => return Ok(InstanceData::Points2d(pairs)),
    };
    for pair in &pairs {
        let (lat, lon) = (pair[latitude_index], pair[1 - latitude_index]);
        if lat.abs() > 90.0 {
            return Err(format!(
                "latitude {lat} is out of the range -90 to 90; are the coordinates swapped?"
            ));
        } else if !(-180.0..=360.0).contains(&lon) {
            return Err(format!("longitude {lon} is out of the range -180 to 360"));
        }
    }
    Ok(InstanceData::Geographic { pairs, latitude_index })
}

/// Returns an error if `options` sets a key that has no effect on a batch of instances like `data`.
pub(super) fn reject_unused_options(
    data: &InstanceData,
    options: &Reading,
) -> Result<(), ParseError> {
    let (used_keys, description): (&[&str], _) = match data {
        InstanceData::Matrix { .. } => (&["pick", "format", "no_road", "matrix"], "matrices"),
        _ => (&["pick", "format", "encoding"], "points"),
    };
    match options.values().find(|(key, _)| !used_keys.contains(key)) {
        Some((key, _)) => Err(ParseError::without_line(format!(
            "{} has no effect, as this is a batch of {description}",
            Mention::new(key)
        ))),
        None => Ok(()),
    }
}
