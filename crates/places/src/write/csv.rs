//! Writes a route as CSV, with spreadsheet formulas escaped.

use std::io::{self, Write};

use evotsp_text::spreadsheet_text;

use super::number_format::push_float;
use super::route::Route;
use crate::map::collect_lon_lat;
use crate::table::Content;

pub(super) fn write(route: &Route, out: &mut impl Write) -> io::Result<()> {
    let cells: Vec<_> = (0..route.columns.len()).map(|column| route.cells(column)).collect();
    let names = route.columns.iter().map(|column| column.name.as_str());
    // Without a byte order mark, Excel decodes the file as Windows-1252.
    if !names.clone().chain(cells.iter().map(|cells| cells.buffer())).all(str::is_ascii) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    let mut writer = CellWriter::new(out, route.table.is_some_and(|table| table.has_decimal_comma));

    let (axes, points) = collect_coordinates(route);
    let [stop, id, leg, total] = route.build_generated_names();
    let header = [&*stop, &*id].into_iter().chain(names).chain(axes.iter().copied());
    for name in header.chain([&*leg, &*total]) {
        writer.write_text(name)?;
    }
    writer.end_row()?;

    for (index, stop) in route.stops.iter().enumerate() {
        writer.write_integer(index + 1)?;
        writer.write_integer(stop.id)?;
        for (column, cells) in route.columns.iter().zip(&cells) {
            match column.content {
                Content::Coordinate(_) => writer.write_decimal(cells.get(index))?,
                _ => writer.write_text(cells.get(index))?,
            }
        }
        if let Some(point) = points.get(index) {
            for &coordinate in &point[..axes.len()] {
                writer.write_float(coordinate)?;
            }
        }
        writer.write_float(route.round_length(stop.leg))?;
        writer.write_float(route.round_length(stop.total))?;
        writer.end_row()?;
    }
    writer.csv.flush()
}

/// Returns the axis names and each stop's coordinates, for an instance without a table.
fn collect_coordinates(route: &Route) -> (&'static [&'static str], Vec<[f64; 3]>) {
    let instance = route.instance;
    if route.table.is_some() {
        (&[], Vec::new())
    } else if let Some(points) = collect_lon_lat(instance) {
        let points = route.arrange_by_stop(&points).into_iter();
        (&["lat", "lon"], points.map(|[lon, lat]| [lat, lon, 0.0]).collect())
    } else if let Some((metric, points)) = instance.geometry()
        && metric.dimensions() == 3
    {
        // Instances with unrounded distances store their points in cost units.
        let unit = instance.length_of(1);
        (
            &["x", "y", "z"],
            route.arrange_by_stop(points).iter().map(|p| p.map(|x| x * unit)).collect(),
        )
    } else if let Some(positions) = instance.layout() {
        (
            &["x", "y"],
            route.arrange_by_stop(&positions).into_iter().map(|[x, y]| [x, y, 0.0]).collect(),
        )
    } else {
        (&[], Vec::new())
    }
}

/// A CSV writer with a method for each type of cell.
struct CellWriter<W: Write> {
    csv: csv::Writer<W>,
    has_decimal_comma: bool,
    scratch: String,
}

impl<W: Write> CellWriter<W> {
    fn new(out: W, has_decimal_comma: bool) -> Self {
        // Spreadsheets expect semicolons as delimiters in locales with a decimal comma.
        let delimiter = if has_decimal_comma { b';' } else { b',' };
        let csv = csv::WriterBuilder::new().delimiter(delimiter).from_writer(out);
        Self { csv, has_decimal_comma, scratch: String::new() }
    }

    fn write_text(&mut self, text: &str) -> csv::Result<()> {
        self.csv.write_field(&*spreadsheet_text(text))
    }

    fn write_integer(&mut self, number: impl itoa::Integer) -> csv::Result<()> {
        self.csv.write_field(itoa::Buffer::new().format(number))
    }

    fn write_float(&mut self, number: f64) -> csv::Result<()> {
        let mut digits = std::mem::take(&mut self.scratch);
        digits.clear();
        push_float(&mut digits, number);
        let result = self.write_decimal(&digits);
        self.scratch = digits;
        result
    }

    /// Writes `digits`, which use a decimal point, with the output's decimal mark.
    fn write_decimal(&mut self, digits: &str) -> csv::Result<()> {
        if self.has_decimal_comma {
            self.csv.write_field(digits.replace('.', ","))
        } else {
            self.csv.write_field(digits)
        }
    }

    fn end_row(&mut self) -> csv::Result<()> {
        self.csv.write_record(None::<&[u8]>)
    }
}
