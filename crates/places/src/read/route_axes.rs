//! Finds the coordinate columns of a written route, so that it can be solved again without keys.
//!
//! The header may be ambiguous: it may have both lat/lon and x/y, an unused z, or custom names. The leg
//! lengths identify the columns, since they were computed from them.

use evotsp_model::{Instance, Metric};

use super::number::parse_number;
use super::point_layout::{PointLayout, find_default_axes};
use super::reading::{Reading, TableKind};
use super::route::find_generated_header;
use super::words::split_keywords;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};
use crate::table::{GENERATED_COLUMNS, count_prefixes};

/// The maximum number of numeric input columns whose pairs and triples are tried.
const MAX_CANDIDATE_COLUMNS: usize = 10;

/// Returns the layout if `sheet` is a written route and some columns reproduce its legs. `known_axes`
/// are the x and y columns, if the file format determines them.
pub(super) fn detect(
    sheet: &Sheet,
    known_axes: Option<[usize; 2]>,
    reading: &Reading,
) -> Option<PointLayout> {
    if reading.has_coordinate_columns()
        || reading.has_axis_order()
        || !reading.allows_kind(TableKind::Points)
    {
        return None;
    }
    let legs = Legs::detect(sheet)?;
    let (header, first) = (sheet.row(legs.header_row), sheet.row(legs.header_row + 1));
    let is_numeric_input_column = |&column: &usize| {
        parse_number(first.cell(column)).is_some()
            && count_prefixes(&GENERATED_COLUMNS, header.cell(column)).is_none()
    };
    let numeric_columns: Vec<usize> =
        (0..header.len()).filter(is_numeric_input_column).take(MAX_CANDIDATE_COLUMNS).collect();
    let mut pairs =
        Vec::from_iter(known_axes.or_else(|| find_default_axes(header, legs.is_geographic)));
    if known_axes.is_none() {
        for &a in &numeric_columns {
            pairs.extend(numeric_columns.iter().filter(|&&b| b != a).map(|&b| [a, b]));
        }
    }
    let make_layout = |axes: [usize; 2], z: Option<usize>| {
        let layout = PointLayout::with_named_axes(
            Some(legs.header_row),
            legs.header_row + 1,
            axes,
            legs.is_geographic,
        );
        PointLayout { z_column: z, has_confirmed_axes: true, ..layout }
    };
    let named_z = header.cells().position(|name| split_keywords(name) == ["z"]);
    if legs.is_tsplib {
        // TSPLIB metrics round the legs, but such a route has a z column only if distances use it.
        return Some(make_layout(find_default_axes(header, false)?, Some(named_z?)));
    } else if let Some(&axes) = pairs.iter().find(|&&axes| legs.matches_columns(axes, None)) {
        return Some(make_layout(axes, None));
    } else if legs.is_geographic {
        return None;
    }
    pairs.into_iter().find_map(|axes| {
        let mut z_candidates =
            named_z.iter().chain(&numeric_columns).copied().filter(|z| !axes.contains(z));
        let z = z_candidates.find(|&z| legs.matches_columns(axes, Some(z)))?;
        Some(make_layout(axes, Some(z)))
    })
}

/// The leg lengths of a written route.
struct Legs<'a> {
    sheet: &'a Sheet,
    header_row: usize,
    stop_column: usize,
    leg_column: usize,
    is_geographic: bool,
    is_tsplib: bool,
    /// The maximum rounding error of a leg.
    tolerance: f64,
}

impl<'a> Legs<'a> {
    fn detect(sheet: &'a Sheet) -> Option<Self> {
        let (header_row, id_column) = find_generated_header(sheet)?;
        let header = sheet.row(header_row);
        // If a route was solved again, the newer generated columns have more prefixes.
        let find_column = |names: &[&str]| {
            (0..header.len()).max_by_key(|&column| count_prefixes(names, header.cell(column)))
        };
        let (stop_column, leg_column) = (find_column(&["stop"])?, find_column(&["leg", "leg_km"])?);
        let count_decimals = |row: Row| {
            row.cell(leg_column).rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len())
        };
        let decimals =
            sheet.rows(header_row + 1).take(MAX_PREAMBLE_ROWS).map(count_decimals).max()?;
        let legs = Self {
            sheet,
            header_row,
            stop_column,
            leg_column,
            is_geographic: count_prefixes(&["leg_km"], header.cell(leg_column)).is_some(),
            is_tsplib: count_prefixes(&["id"], header.cell(id_column)).is_some(),
            tolerance: 0.1_f64.powi(decimals.clamp(2, 15) as i32),
        };
        let has_length = legs.iter_legs().any(|(_, leg)| leg > 0.0);
        has_length.then_some(legs)
    }

    /// Iterates over the pairs of rows that are still consecutive stops, with the leg between them.
    fn iter_legs(&self) -> impl Iterator<Item = ([Row<'a>; 2], f64)> {
        let number = |row: Row| row.cell(self.stop_column).parse::<u32>().ok();
        let rows = self.sheet.rows(self.header_row + 1);
        rows.clone().zip(rows.skip(1)).filter_map(move |(from, to)| {
            let leg = parse_number(to.cell(self.leg_column))?;
            (number(to)?.checked_sub(number(from)?) == Some(1)).then_some(([from, to], leg))
        })
    }

    /// Returns whether the legs equal the distances computed from columns `a`, `b` and `z`.
    fn matches_columns(&self, [a, b]: [usize; 2], z: Option<usize>) -> bool {
        let point = |row: Row| {
            let z_value = z.map_or(Some(0.0), |z| parse_number(row.cell(z)))?;
            Some([parse_number(row.cell(a))?, parse_number(row.cell(b))?, z_value])
        };
        let distance = |[from, to]: [Row; 2]| {
            let (from, to) = (point(from)?, point(to)?);
            if self.is_geographic {
                let endpoints =
                    Instance::from_points("", Metric::Haversine, vec![from, to]).ok()?;
                return Some(endpoints.edge_length(0, 1));
            }
            Some(from.iter().zip(to).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt())
        };
        // In the plane all legs are checked, since any of them may be the first on which z changes.
        let max_legs = if self.is_geographic { MAX_PREAMBLE_ROWS } else { usize::MAX };
        self.iter_legs().take(max_legs).all(|(rows, leg)| {
            distance(rows).is_some_and(|actual| (actual - leg).abs() <= self.tolerance + 1e-6 * leg)
        })
    }
}
