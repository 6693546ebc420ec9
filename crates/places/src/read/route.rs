//! Reads a route that was written as a table or as a list of points.
//!
//! The input table may have been sorted or edited since, so a stop is matched by name and position
//! first, and by row number last.

use std::borrow::Cow;
use std::collections::HashMap;

use evotsp_model::Instance;
use evotsp_text::{Error, ParseResult, bail, normalize_whitespace, quote_text, spreadsheet_text};

use super::delimiter;
use super::input_format::InputFormat;
use super::reading::Reading;
use crate::map::collect_lon_lat;
use crate::sheet::{MAX_PREAMBLE_ROWS, Row, Sheet};
use crate::table::{Content, Table, count_prefixes};

/// Returns the `(line, id)` of each stop of a CSV route from [`Route::write`](crate::Route::write),
/// which a spreadsheet may have saved again. Returns `None` if `text` has no route header.
///
/// Given the `table` that was read with `instance`, each id is the city's current row number.
pub fn parse_route_ids(
    text: &str,
    source_name: &str,
    instance: &Instance,
    table: Option<&Table>,
) -> Result<Option<Vec<(usize, i64)>>, Error> {
    let sheet = delimiter::split_cells(text, &Reading::default());
    let ids = sheet.and_then(|sheet| match_rows(&sheet, source_name, instance, table));
    ids.map_err(|error| error.into_error(source_name))
}

/// Like [`parse_route_ids`], for the cells of a route.
pub(super) fn match_rows(
    sheet: &Sheet,
    source_name: &str,
    instance: &Instance,
    table: Option<&Table>,
) -> ParseResult<Option<Vec<(usize, i64)>>> {
    let Some((header_row, column)) = find_header(sheet) else { return Ok(None) };
    let mut ids = Vec::new();
    for row in sheet.rows(header_row + 1) {
        let Ok(id) = row.cell(column).parse() else {
            bail!(row.line, "{} is not a row number or id", quote_text(row.cell(column)))
        };
        ids.push((row.line, id));
    }
    let returns_to_start = matches!(ids[..], [(_, first), .., (_, last)] if first == last);
    if returns_to_start {
        ids.pop();
    }
    if let Some(table) = table {
        let stop_keys = CityKey::from_stops(sheet, header_row, table);
        let city_keys = CityKey::from_cities(instance, table);
        StopMatcher::new(&mut ids, &stop_keys, &city_keys).match_stops(source_name)?;
    }
    Ok(Some(ids))
}

/// Returns the `(line, id)` of each stop in a list of points, as in GeoJSON and GPX. The first row of
/// `sheet` is the header, and its first two columns are coordinates in `format`.
pub(super) fn match_points(
    sheet: &Sheet,
    format: InputFormat,
    source_name: &str,
    instance: &Instance,
    table: Option<&Table>,
) -> ParseResult<Vec<(usize, i64)>> {
    let table_name_column = table.and_then(|table| table.find_column_name(Content::Name));
    let find_column =
        |column_name: &str| sheet.rows(0).next()?.cells().position(|cell| cell == column_name);
    let name_column =
        table_name_column.as_deref().and_then(find_column).or_else(|| find_column("name"));
    // GPX has no id field, but an unnamed city has its id as its name there.
    let generated_id_column = find_header(sheet).map(|(_, column)| column);
    let id_column = generated_id_column.or(name_column);
    let is_identified_by_id = |&city: &usize| {
        generated_id_column.is_some() || instance.names().is_none_or(|names| names[city].is_empty())
    };
    let city_by_id: HashMap<i64, usize> = (0..instance.cities())
        .filter(is_identified_by_id)
        .map(|city| (instance.id(city), city))
        .collect();

    // Positions are compared as they are written, with the longitude first.
    let lon_lat = collect_lon_lat(instance);
    let is_geographic = lon_lat.is_some();
    let normalize = |[x, y]: [f64; 2]| [if is_geographic && x == 180.0 { -x } else { x }, y];
    let positions = lon_lat.or_else(|| instance.layout()).unwrap_or_default();
    let name = |city: usize| instance.names().map(|names| names[city].as_str());
    let key = |city: usize| CityKey::new(name(city), positions.get(city).copied().map(normalize));
    let city_keys: Vec<_> = (0..instance.cities()).map(key).collect();

    let (mut rows, mut stop_keys) = (Vec::new(), Vec::new());
    for row in sheet.rows(1) {
        let id = id_column.and_then(|column| row.cell(column).parse().ok());
        let city = id.and_then(|id| city_by_id.get(&id));
        rows.push((row.line, city.map_or(0, |&city| city as i64 + 1)));
        let axes = if format == InputFormat::LatLon { [1, 0] } else { [0, 1] };
        let [x, y] = axes.map(|column| row.cell(column).parse::<f64>().ok());
        let mut key = CityKey::new(
            name_column.map(|column| row.cell(column)),
            x.zip(y).map(|(x, y)| normalize([x + 0.0, y + 0.0])),
        );
        if key == CityKey::default() {
            bail!(row.line, "this stop has neither a name nor a position");
        } else if instance.names().is_none() && key.point.is_some() {
            key.name = None;
        }
        stop_keys.push(key);
    }
    if stop_keys.len() == city_keys.len() + 1 && stop_keys.first() == stop_keys.last() {
        rows.pop();
    }
    StopMatcher::new(&mut rows, &stop_keys, &city_keys).match_stops(source_name)?;
    Ok(rows.into_iter().map(|(line, row)| (line, instance.id(row as usize - 1))).collect())
}

/// Like [`find_header`], but also requires the leg and total columns.
pub(super) fn find_generated_header(sheet: &Sheet) -> Option<(usize, usize)> {
    let has_column = |row: usize, names: &[&str]| {
        sheet.row(row).cells().any(|column_name| count_prefixes(names, column_name).is_some())
    };
    find_header(sheet).filter(|&(row, _)| {
        has_column(row, &["leg", "leg_km"]) && has_column(row, &["total", "total_km"])
    })
}

/// Returns whether `sheet` is a written closed tour, whose last row repeats its first stop.
pub(super) fn repeats_first_stop(sheet: &Sheet) -> bool {
    find_generated_header(sheet).is_some_and(|(header_row, column)| {
        let id = sheet.last_row().cell(column);
        sheet.len() > header_row + 2
            && !id.is_empty()
            && sheet.row(header_row + 1).cell(column) == id
    })
}

/// Returns the indexes of a route's header row and id column.
fn find_header(sheet: &Sheet) -> Option<(usize, usize)> {
    for (index, row) in sheet.rows(0).take(MAX_PREAMBLE_ROWS).enumerate() {
        let is_route =
            row.cells().any(|column_name| count_prefixes(&["stop"], column_name).is_some());
        // The input may also have a column `id`. The generated one then has the most prefixes.
        let prefix_count = |column: usize| count_prefixes(&["row", "id"], row.cell(column));
        let id_columns = (0..row.len()).filter(|&column| prefix_count(column).is_some());
        if is_route && let Some(column) = id_columns.max_by_key(|&column| prefix_count(column)) {
            return Some((index, column));
        }
    }
    None
}

/// The name and position that identify a city, where the file has them.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct CityKey<'a> {
    name: Option<Cow<'a, str>>,
    point: Option<[u64; 2]>,
}

impl<'a> CityKey<'a> {
    fn new(name: Option<&'a str>, point: Option<[f64; 2]>) -> Self {
        // A spreadsheet may or may not keep the apostrophe that escapes a formula.
        let name = name.map(|name| normalize_whitespace(name.trim_start_matches('\'')));
        let name = name.filter(|name| !name.is_empty());
        Self { name, point: point.map(|point| point.map(f64::to_bits)) }
    }

    fn from_cities(instance: &'a Instance, table: &Table) -> Vec<Self> {
        let name = |city: usize| instance.names().map(|names| names[city].as_str());
        let key = |city| Self::new(name(city), table.points.get(city).copied());
        (0..instance.cities()).map(key).collect()
    }

    fn from_stops(sheet: &'a Sheet, header_row: usize, table: &Table) -> Vec<Self> {
        let header = sheet.row(header_row);
        let [name, x, y] =
            [Content::Name, Content::Coordinate(0), Content::Coordinate(1)].map(|content| {
                let column_name = table.find_column_name(content)?;
                header.cells().position(|cell| cell == spreadsheet_text(&column_name))
            });
        let key = |row: Row<'a>| {
            let number = |column: Option<usize>| row.cell(column?).replace(',', ".").parse().ok();
            let point = number(x).zip(number(y)).map(<[f64; 2]>::from);
            Self::new(name.map(|column| row.cell(column)), point)
        };
        sheet.rows(header_row + 1).map(key).collect()
    }
}

/// Assigns each stop the row number of the city with the same key.
struct StopMatcher<'a> {
    /// Each stop's line and row number.
    ids: &'a mut [(usize, i64)],
    stop_keys: &'a [CityKey<'a>],
    city_keys: &'a [CityKey<'a>],
    is_matched: Vec<bool>,
    /// The indexes of the stops that have a key but no city yet.
    unmatched: Vec<usize>,
}

/// Selects the fields of a key that one round of matching compares.
type KeySelector = for<'a> fn(&CityKey<'a>) -> CityKey<'a>;

impl<'a> StopMatcher<'a> {
    fn new(
        ids: &'a mut [(usize, i64)],
        stop_keys: &'a [CityKey<'a>],
        city_keys: &'a [CityKey<'a>],
    ) -> Self {
        let unmatched =
            (0..ids.len()).filter(|&stop| stop_keys[stop] != CityKey::default()).collect();
        Self { ids, stop_keys, city_keys, is_matched: vec![false; city_keys.len()], unmatched }
    }

    fn match_stops(mut self, source_name: &str) -> ParseResult<()> {
        let name_and_point: KeySelector = |key| key.clone();
        let name_only: KeySelector = |key| CityKey { name: key.name.clone(), point: None };
        let point_only: KeySelector = |key| CityKey { name: None, point: key.point };
        for select_key in [name_and_point, name_only, point_only] {
            self.match_in_recorded_row(select_key);
            if self.unmatched.is_empty() {
                return Ok(());
            }
            self.match_in_any_row(select_key);
        }
        self.check_unmatched(source_name)
    }

    /// Returns the city whose row number the route records for `stop`, if it exists.
    fn recorded_city(&self, stop: usize) -> Option<usize> {
        let city = usize::try_from(self.ids[stop].1).ok()?.checked_sub(1)?;
        (city < self.city_keys.len()).then_some(city)
    }

    fn match_in_recorded_row(&mut self, select_key: KeySelector) {
        for stop in std::mem::take(&mut self.unmatched) {
            let stop_key = select_key(&self.stop_keys[stop]);
            match self.recorded_city(stop) {
                Some(city)
                    if stop_key != CityKey::default()
                        && select_key(&self.city_keys[city]) == stop_key =>
                {
                    self.is_matched[city] = true;
                }
                _ => self.unmatched.push(stop),
            }
        }
    }

    fn match_in_any_row(&mut self, select_key: KeySelector) {
        let mut available = HashMap::<CityKey, Vec<usize>>::new();
        for city in (0..self.city_keys.len()).filter(|&city| !self.is_matched[city]) {
            available.entry(select_key(&self.city_keys[city])).or_default().push(city);
        }
        available.remove(&CityKey::default());
        // Coincident cities are interchangeable, but cities that only share a name are not.
        available.retain(|key, cities| key.point.is_some() || cities.len() == 1);
        for stop in std::mem::take(&mut self.unmatched) {
            if let Some(city) =
                available.get_mut(&select_key(&self.stop_keys[stop])).and_then(Vec::pop)
            {
                self.is_matched[city] = true;
                self.ids[stop].1 = city as i64 + 1;
            } else {
                self.unmatched.push(stop);
            }
        }
    }

    /// Warns that unmatched stops keep their recorded rows. Fails if such a row is absent or matched.
    fn check_unmatched(&self, source_name: &str) -> ParseResult<()> {
        let format_mismatch = |stop: usize| {
            let name = self.stop_keys[stop].name.as_deref().map_or("this stop".into(), quote_text);
            format!("{name} matches no unique city of the instance by name or position")
        };
        for &stop in &self.unmatched {
            if self.recorded_city(stop).is_none_or(|city| self.is_matched[city]) {
                bail!(self.ids[stop].0, "{}", format_mismatch(stop));
            }
        }
        if let Some(&stop) = self.unmatched.first() {
            let ((line, row), count) = (self.ids[stop], self.unmatched.len());
            let message = format!("{}, and is read as row {row}", format_mismatch(stop));
            tracing::warn!("{source_name}:{line}: {message}; unmatched stops: {count}");
        }
        Ok(())
    }
}
