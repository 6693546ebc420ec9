//! Writes instances and tours.

use std::io::{self, BufWriter, Write};

use evotsp_model::{Instance, Tour};

use crate::keyword::{DISPLAY_DATA, EDGE_WEIGHTS, FIXED_EDGES, NODE_COORDS, TOUR};
use crate::metric::{EXPLICIT, find_edge_weight_type};
use crate::nodes::find_consecutive_base;
use crate::text::to_single_line;

/// A trait object, so that the code is not instantiated for each caller's writer.
type Output<'a> = BufWriter<&'a mut dyn Write>;

/// Writes a TSP or ATSP file that parses to the same distances. Each line of `comment` becomes
/// a `COMMENT`. TSPLIB's metrics all round, so unrounded points are written as a matrix.
///
/// Fails with [`io::ErrorKind::InvalidInput`], before writing, on ids that TSPLIB cannot represent.
pub fn write_instance(instance: &Instance, comment: &str, mut out: impl Write) -> io::Result<()> {
    write_instance_buffered(instance, comment, BufWriter::new(&mut out))
}

fn write_instance_buffered(instance: &Instance, comment: &str, mut out: Output) -> io::Result<()> {
    check_ids(instance)?;
    let city_count = instance.cities();
    let points =
        instance.geometry().filter(|_| instance.is_integral()).and_then(|(metric, points)| {
            Some((find_edge_weight_type(metric)?, metric.dimensions(), points))
        });
    // A matrix can store ids only in its display data.
    let first_id = find_consecutive_base(city_count, |city| instance.id(city));
    if points.is_none() && first_id.is_none_or(|id| id == 0 && instance.display().is_none()) {
        return Err(build_input_error("the ids of a TSPLIB matrix must be 1 to n"));
    }

    let is_symmetric = instance.is_symmetric();
    let file_type = if is_symmetric { "TSP" } else { "ATSP" };
    write_header(&mut out, instance.name(), file_type, comment, city_count)?;
    writeln!(out, "EDGE_WEIGHT_TYPE : {}", points.map_or(EXPLICIT, |(name, ..)| name))?;
    if instance.display().is_some() {
        writeln!(out, "DISPLAY_DATA_TYPE : TWOD_DISPLAY")?;
    }
    if let Some((_, axis_count, points)) = points {
        if axis_count == 3 {
            writeln!(out, "NODE_COORD_TYPE : THREED_COORDS")?;
        }
        let rows = points.iter().map(|point| &point[..axis_count]);
        write_nodes(&mut out, NODE_COORDS, instance, rows)?;
    } else {
        let format = if is_symmetric { "UPPER_DIAG_ROW" } else { "FULL_MATRIX" };
        writeln!(out, "EDGE_WEIGHT_FORMAT : {format}\n{EDGE_WEIGHTS}")?;
        for from in 0..city_count {
            let first = if is_symmetric { from } else { 0 };
            write!(out, "{}", instance.edge_length(from, first))?;
            let weights = (first + 1..city_count).map(|to| instance.edge_length(from, to));
            write_row_end(&mut out, weights)?;
        }
    }
    if let Some(positions) = instance.display() {
        write_nodes(&mut out, DISPLAY_DATA, instance, positions.iter().map(|point| &point[..]))?;
    }
    if !instance.fixed_edges().is_empty() {
        writeln!(out, "{FIXED_EDGES}")?;
        for &(from, to) in instance.fixed_edges() {
            writeln!(out, "{} {}", instance.id(from as usize), instance.id(to as usize))?;
        }
        writeln!(out, "-1")?;
    }
    writeln!(out, "EOF")?;
    out.flush()
}

/// Writes a TOUR file in the instance's ids, with the length as a comment.
///
/// Fails with [`io::ErrorKind::InvalidInput`], before writing, on ids that TSPLIB cannot represent or a
/// tour of another size.
pub fn write_tour(tour: &Tour, instance: &Instance, mut out: impl Write) -> io::Result<()> {
    let mut out: Output = BufWriter::new(&mut out);
    check_ids(instance)?;
    if tour.len() != instance.cities() {
        let message = format!("the tour has {} cities, expected {}", tour.len(), instance.cities());
        return Err(build_input_error(&message));
    }
    let name = format!("{}.tour", instance.name());
    let comment = format!("Length = {}", instance.length(tour));
    write_header(&mut out, &name, "TOUR", &comment, tour.len())?;
    writeln!(out, "{TOUR}")?;
    for &city in tour.iter() {
        writeln!(out, "{}", instance.id(city as usize))?;
    }
    writeln!(out, "-1\nEOF")?;
    out.flush()
}

fn write_header(
    out: &mut Output,
    name: &str,
    file_type: &str,
    comment: &str,
    city_count: usize,
) -> io::Result<()> {
    writeln!(out, "NAME : {}\nTYPE : {file_type}", to_single_line(name))?;
    for line in comment.lines() {
        writeln!(out, "COMMENT : {}", to_single_line(line))?;
    }
    writeln!(out, "DIMENSION : {city_count}")
}

fn write_nodes<'a>(
    out: &mut Output,
    section: &str,
    instance: &Instance,
    points: impl Iterator<Item = &'a [f64]>,
) -> io::Result<()> {
    writeln!(out, "{section}")?;
    for (city, point) in points.enumerate() {
        write!(out, "{}", instance.id(city))?;
        write_row_end(out, point.iter().copied())?;
    }
    Ok(())
}

fn write_row_end(out: &mut Output, numbers: impl Iterator<Item = f64>) -> io::Result<()> {
    for number in numbers {
        write!(out, " {number}")?;
    }
    writeln!(out)
}

fn check_ids(instance: &Instance) -> io::Result<()> {
    let mut ids: Vec<i64> = (0..instance.cities()).map(|city| instance.id(city)).collect();
    ids.sort_unstable();
    let negative_id = Some(ids[0]).filter(|&id| id < 0);
    let duplicate_id = ids.array_windows().find(|[a, b]| a == b).map(|&[id, _]| id);
    match negative_id.or(duplicate_id) {
        Some(id) => Err(build_input_error(&format!("the id {id} is negative or duplicated"))),
        None => Ok(()),
    }
}

fn build_input_error(message: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message)
}
