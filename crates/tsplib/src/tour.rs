//! Reads TOUR files.

use std::path::Path;

use evotsp_model::{Instance, Tour};
use evotsp_text::{Error, MAX_BYTES, ParseError, bail, decode_lossy, quote_text, read_file};

use crate::concorde;
use crate::document::{Dimension, Document};
use crate::keyword::TOUR;
use crate::nodes::{CityIndex, find_consecutive_base};
use crate::section::Section;
use crate::text::parse_normalized;

/// Reads a tour of `instance` from a TOUR file, a list of ids or Concorde's `.sol` file. The file
/// may be gzipped.
///
/// Fixed edges are not enforced.
pub fn read_tour(path: impl AsRef<Path>, instance: &Instance) -> Result<Tour, Error> {
    let path = path.as_ref();
    parse_tour(&read_file(path, MAX_BYTES)?, &path.display().to_string(), instance)
}

/// As [`read_tour`], from memory. `source_name` identifies the file in messages.
pub fn parse_tour(bytes: &[u8], source_name: &str, instance: &Instance) -> Result<Tour, Error> {
    parse_tour_text(&decode_lossy(bytes, source_name)?, source_name, instance)
}

/// As [`parse_tour`], from text that is already decoded.
pub fn parse_tour_text(text: &str, source_name: &str, instance: &Instance) -> Result<Tour, Error> {
    parse_normalized(text, source_name, |text| {
        let document = Document::parse(text, source_name, Some(TOUR))?;
        let section = find_tour_section(&document, instance)?;
        let entries = section.parse_ids()?;
        let Some(cities) = concorde::parse_tour(&entries, instance.cities()) else {
            return build_tour(entries, section.line, source_name, instance);
        };
        Tour::new(cities).map_err(|error| ParseError::at_line(section.line, error.to_string()))
    })
}

/// As [`parse_tour`], from `(line, id)` pairs that another reader has parsed.
pub fn build_tour_from_ids(
    entries: Vec<(usize, i64)>,
    source_name: &str,
    instance: &Instance,
) -> Result<Tour, Error> {
    build_tour(entries, 1, source_name, instance).map_err(|error| error.into_error(source_name))
}

fn find_tour_section<'a>(
    document: &Document<'a>,
    instance: &Instance,
) -> Result<Section<'a>, ParseError> {
    if let Some((line, file_type)) = document.get_enum_field("TYPE")
        && file_type != "TOUR"
    {
        bail!(line, "TYPE is {}, but a tour has TYPE : TOUR", quote_text(&file_type));
    }
    document.check_sections(&[TOUR], "a tour")?;
    if let Some(Dimension { line, city_count }) = document.parse_dimension()?
        && city_count != instance.cities()
    {
        bail!(line, "DIMENSION is {city_count} but the instance has {} nodes", instance.cities());
    }
    document
        .get_section(TOUR)
        .ok_or_else(|| ParseError::at_line(document.last_line, "there is no TOUR_SECTION"))
}

fn build_tour(
    mut entries: Vec<(usize, i64)>,
    first_line: usize,
    source_name: &str,
    instance: &Instance,
) -> Result<Tour, ParseError> {
    let city_count = instance.cities();
    // Some programs repeat the first city at the end.
    if matches!(entries[..], [(_, first), .., (_, last)] if first == last) {
        entries.pop();
    }
    if let Some(&(line, first)) = entries.first()
        && entries.len() as i64 - 1 == first
        && entries.iter().skip(1).all(|&(_, id)| id < first)
        && first != city_count as i64
        && entries.len() != city_count
    {
        bail!(line, "this is Concorde's tour of {first} cities, but the instance has {city_count}");
    }
    let id_offset = compute_id_offset(&entries, instance);
    let city_index = CityIndex::new(instance);
    let mut first_visit_lines = vec![None; city_count];
    let mut order = Vec::with_capacity(city_count);
    for &(line, id) in &entries {
        let city = city_index.find_city(line, id + id_offset)?;
        if let Some(first) = first_visit_lines[city as usize].replace(line) {
            bail!(line, "node {id} is visited twice, first on line {first}");
        }
        order.push(city);
    }
    let last_line = entries.last().map_or(first_line, |&(line, _)| line);
    if let Some(city) = first_visit_lines.iter().position(Option::is_none) {
        let (visited_count, id) = (order.len(), instance.id(city));
        bail!(
            last_line,
            "the tour visits {visited_count} of {city_count} nodes: node {id} is missing"
        );
    }
    if id_offset != 0 {
        let first = instance.id(0);
        tracing::warn!(
            "{source_name}: the tour ids start at {} and the instance ids at {first}, so they were shifted",
            first - id_offset
        );
    }
    Tour::new(order).map_err(|error| ParseError::at_line(last_line, error.to_string()))
}

/// Returns the offset to add to each id in `entries`: 1 if they are 0 to n - 1 and the instance has
/// 1 to n, -1 in the reverse case, and 0 otherwise.
fn compute_id_offset(entries: &[(usize, i64)], instance: &Instance) -> i64 {
    let mut ids: Vec<_> = entries.iter().map(|&(_, id)| id).collect();
    ids.sort_unstable();
    let tour_base = find_consecutive_base(ids.len(), |index| ids[index]);
    match (find_consecutive_base(instance.cities(), |city| instance.id(city)), tour_base) {
        (Some(instance_base), Some(tour_base)) if ids.len() == instance.cities() => {
            instance_base - tour_base
        }
        _ => 0,
    }
}
