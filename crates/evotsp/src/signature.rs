//! Recognizes evotsp's output in the file formats that also hold instances, so that a command replaces
//! a previous result but not a user's data.

use std::borrow::Cow;

fn iter_lines(bytes: &[u8]) -> impl Iterator<Item = Cow<'_, str>> {
    bytes.split(|&byte| byte == b'\n').map(String::from_utf8_lossy)
}

/// Returns whether `bytes` have the header of a CSV or text route. A text route has a title above it.
pub(crate) fn is_route_table(bytes: &[u8]) -> bool {
    iter_lines(bytes).take(3).any(|line| {
        let words = line.split(|c: char| !c.is_ascii_alphabetic());
        let words: Vec<_> = words.filter(|word| !matches!(*word, "" | "route")).collect();
        matches!(words[..], ["stop", "row" | "id", ..])
            && words.contains(&"leg")
            && words.contains(&"total")
    })
}

/// Returns whether the first feature in `bytes` has the properties of a route.
pub(crate) fn is_route_geojson(bytes: &[u8]) -> bool {
    let first_feature = iter_lines(bytes).nth(1).unwrap_or_default();
    [r#"LineString"},"properties":{"length"#, r#""open":"#]
        .iter()
        .all(|s| first_feature.contains(s))
}

pub(crate) fn is_route_gpx(bytes: &[u8]) -> bool {
    iter_lines(bytes).take(2).any(|line| line.contains(r#"creator="evotsp""#))
}

pub(crate) fn is_sample_table(bytes: &[u8]) -> bool {
    bytes.starts_with(b"run,seed,")
}

pub(crate) fn is_batch_json_lines(bytes: &[u8]) -> bool {
    bytes.starts_with(br#"{"instance":"#)
}

/// Returns whether the first line of `bytes` ends with `output` and a tour.
pub(crate) fn is_batch_text(bytes: &[u8]) -> bool {
    let line = iter_lines(bytes).next().unwrap_or_default();
    let tour = line.split_once(" output ").map_or("", |(_, tour)| tour);
    tour.split(' ').all(|id| id.parse::<u32>().is_ok())
}

/// Returns whether `bytes` are a two-dimensional `int64` array whose first row is a permutation.
pub(crate) fn is_tour_array(bytes: &[u8]) -> bool {
    let parse_first_row = || {
        let (header, data) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')? + 1);
        let header = String::from_utf8_lossy(header);
        let (_, shape) = header.split_once("'<i8', 'fortran_order': False, 'shape': (")?;
        let column_count = shape.split_once(", )")?.0.split_once(", ")?.1.parse().ok()?;
        let row = data.as_chunks().0.get(..column_count)?.iter();
        row.map(|&city| i64::from_le_bytes(city).try_into().ok()).collect::<Option<_>>()
    };
    parse_first_row().is_some_and(|row| evotsp_model::Tour::new(row).is_ok())
}
