//! Parses two coordinates from one cell.

use std::borrow::Cow;
use std::str::FromStr;

use wkt::Wkt;

/// The content of a cell such as `50.73, 7.09`, `(3, 4)` or `POINT (7.09 50.73)`.
pub(super) struct CoordinatePair<'a> {
    /// The coordinates in the cell's order. The third is empty if there are two.
    pub parts: [Cow<'a, str>; 3],
    /// Whether the cell is well-known text (WKT), in which x or the longitude comes first.
    pub is_wkt: bool,
    /// The spatial reference id, which PostGIS writes as a prefix.
    pub srid: Option<u32>,
}

impl<'a> CoordinatePair<'a> {
    pub fn parse(cell: &'a str) -> Option<Self> {
        Self::parse_numbers(cell).or_else(|| Self::parse_wkt(cell))
    }

    fn parse_numbers(cell: &'a str) -> Option<Self> {
        let bracketed =
            cell.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
        let numbers = bracketed.unwrap_or(cell).trim();
        let delimiter =
            [';', ',', ' '].into_iter().find(|&candidate| numbers.contains(candidate))?;
        let mut parts = numbers.split(delimiter).map(str::trim).filter(|part| !part.is_empty());
        let (a, b, c) = (parts.next()?, parts.next()?, parts.next());
        let is_number = |part: &str| part.parse().is_ok_and(f64::is_finite);
        // `12,5` and `12 500` are one number each.
        let is_pair =
            bracketed.is_some() || numbers.contains(", ") || (a.contains('.') && b.contains('.'));
        let is_valid = is_pair && is_number(a) && is_number(b) && c.is_none_or(is_number);
        let coordinates = [a, b, c.unwrap_or_default()].map(Cow::Borrowed);
        (is_valid && parts.next().is_none()).then_some(Self {
            parts: coordinates,
            is_wkt: false,
            srid: None,
        })
    }

    fn parse_wkt(cell: &str) -> Option<Self> {
        let (srid, text) = match cell.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            Some((srid, text)) => (Some(srid.parse().ok()?), text),
            None => (None, cell),
        };
        let text = &*unwrap_multipoint(text);
        // `wkt` would parse any other geometry to unbounded depth, and ignores trailing text.
        let is_point = text.get(..5)?.eq_ignore_ascii_case("POINT");
        if !is_point || text.find(')') != Some(text.len() - 1) {
            return None;
        }
        let Wkt::Point(point) = Wkt::<f64>::from_str(text).ok()? else { return None };
        let coord = point.coord()?;
        let parts = [Some(coord.x), Some(coord.y), coord.z];
        let parts = parts.map(|part| part.map(|part| part.to_string()).unwrap_or_default().into());
        Some(Self { parts, is_wkt: true, srid })
    }

    pub fn to_point(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.parts[axis].parse().unwrap_or_default())
    }
}

/// Converts a single-point `MultiPoint ((3 4))`, as QGIS often writes it, to a `Point`.
fn unwrap_multipoint(text: &str) -> Cow<'_, str> {
    let is_multi = text.get(..10).is_some_and(|start| start.eq_ignore_ascii_case("MULTIPOINT"));
    if !is_multi || text.contains(',') {
        return text.into();
    }
    text["MULTI".len()..].replacen("((", "(", 1).replacen("))", ")", 1).into()
}
