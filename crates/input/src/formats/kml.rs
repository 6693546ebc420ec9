//! Reads each point in the placemarks of a KML file as a location.

use evotsp_places::{Cells, InputFormat, Reading};
use evotsp_text::{ParseError, bail, quote_text};

use super::records::Records;
use super::xml::{self, Element};

const NON_POINT_GEOMETRIES: [&str; 5] = ["LineString", "LinearRing", "Polygon", "Track", "Model"];

pub(crate) fn read_cells(
    text: &str,
    source_name: &str,
    options: &Reading,
) -> Result<Option<Cells>, ParseError> {
    if xml::find_root_name(text).is_none_or(|root| root != "kml") {
        return Ok(None);
    }
    options.reject_sheet()?;
    let mut points = Records::with_coordinate_columns();
    let mut current = Placemark::default();
    let mut skipped_lines = Vec::new();
    xml::visit_elements(text, &mut |element, ancestors| {
        if element.name() != "Placemark" {
            return current.add_element(element, ancestors);
        }
        let placemark = std::mem::take(&mut current);
        if placemark.positions.is_empty() && placemark.has_non_point_geometry {
            skipped_lines.push(element.line);
            return Ok(());
        }
        placemark.append_points(&mut points, element.line)
    })?;
    if points.len() == 0 {
        bail!(1, "this KML file has no point placemarks; lines and polygons are not supported");
    } else if let [line, ..] = skipped_lines[..] {
        let count = skipped_lines.len();
        tracing::warn!(
            "{source_name}:{line}: ignoring placemarks that are not points ({count} in total)"
        );
    }
    points.into_points(InputFormat::LonLat, options).map(Some)
}

/// The data collected so far for the current placemark.
#[derive(Default)]
struct Placemark {
    /// Column names and their values.
    cells: Vec<(String, String)>,
    /// The text of each point's coordinates.
    positions: Vec<String>,
    has_non_point_geometry: bool,
}

impl Placemark {
    fn add_element(&mut self, element: &Element, ancestors: &[Element]) -> Result<(), ParseError> {
        // The content of a placemark is never nested deeper than this.
        const MAX_DEPTH: usize = 8;
        if !ancestors.iter().rev().take(MAX_DEPTH).any(|ancestor| ancestor.name() == "Placemark") {
            return Ok(());
        }
        let (parent, text) = (&ancestors[ancestors.len() - 1], element.text.clone());
        match (parent.name(), element.name()) {
            ("Point", "coordinates") => self.positions.push(text),
            ("Placemark", column_name @ ("name" | "description" | "address")) => {
                self.cells.push((column_name.into(), text))
            }
            ("Data", "value") => self.cells.push((parent.get_attribute("name")?, text)),
            (_, "SimpleData") => self.cells.push((element.get_attribute("name")?, text)),
            (_, name) => self.has_non_point_geometry |= NON_POINT_GEOMETRIES.contains(&name),
        }
        Ok(())
    }

    fn append_points(self, points: &mut Records, line: usize) -> Result<(), ParseError> {
        if self.positions.is_empty() {
            let name = self.cells.iter().find(|(column_name, _)| column_name == "name");
            let name = name.map_or("this placemark".into(), |(_, name)| quote_text(name.trim()));
            bail!(line, "{name} has no coordinates; addresses are not geocoded");
        }
        for position in &self.positions {
            let (&[lon, lat] | &[lon, lat, _]) = &position.split(',').collect::<Vec<_>>()[..]
            else {
                bail!(line, "{} is not a longitude and a latitude", quote_text(position.trim()))
            };
            // In reverse, so that the placemark's own name overwrites extended data of that name.
            for (column_name, value) in self.cells.iter().rev() {
                points.set_cell(column_name, value);
            }
            points.finish_point(line, [lon, lat])?;
        }
        Ok(())
    }
}
