//! The input's columns, kept for the output.

use std::collections::HashSet;

use evotsp_text::normalize_name;

use crate::sheet::Sheet;

/// The input's columns, with one row per city.
#[derive(Debug, Default)]
pub struct Table {
    pub(crate) columns: Vec<Column>,
    pub(crate) sheet: Sheet,
    /// The index in `sheet` of the row of city 0.
    pub(crate) first_row: usize,
    pub(crate) points: Vec<[f64; 2]>,
    /// Whether the key `decimal` is `comma`.
    pub(crate) has_decimal_comma: bool,
    /// A matrix cost that appears to be a sentinel for forbidden edges.
    pub(crate) sentinel: Option<f64>,
    /// Whether to warn if all edges of a tour cost 0, which suggests that 0 marks forbidden edges.
    pub(crate) warns_on_zero_cost_tour: bool,
    pub(crate) is_edge_list: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Content {
    /// The instance's names.
    Name,
    /// The coordinate with this axis index.
    Coordinate(usize),
    /// The column of the sheet with this index.
    Other(usize),
}

impl Table {
    /// Creates a table whose only column is the instance's names.
    pub(crate) fn from_names() -> Self {
        let columns = vec![Column { name: "name".into(), content: Content::Name }];
        Self { columns, ..Self::default() }
    }

    /// Returns whether the input rows were edges rather than cities.
    pub fn is_edge_list(&self) -> bool {
        self.is_edge_list
    }

    /// Finds a column, other than names and coordinates, in which exactly one cell matches `text` after
    /// name normalization. Returns the column's name and that cell's city.
    pub fn find_unique_cell(&self, text: &str) -> Option<(&str, usize)> {
        let text = normalize_name(text);
        for Column { name, content } in &self.columns {
            let &Content::Other(column) = content else { continue };
            let rows = self.sheet.rows(self.first_row).enumerate();
            let mut matches = rows.filter(|(_, row)| normalize_name(row.cell(column)) == text);
            if let (Some((city, _)), None) = (matches.next(), matches.next()) {
                return Some((name, city));
            }
        }
        None
    }

    /// Returns the columns, with a numeric suffix on each duplicate name.
    pub(crate) fn deduplicate_columns(&self) -> Vec<Column> {
        let (mut columns, mut used_names) = (self.columns.clone(), HashSet::new());
        for (number, Column { name, .. }) in (1..).zip(&mut columns) {
            while !used_names.insert(name.clone()) {
                *name += &format!("_{number}");
            }
        }
        columns
    }

    /// Returns the name that a written route uses for the column with `content`.
    pub(crate) fn find_column_name(&self, content: Content) -> Option<String> {
        let mut columns = self.deduplicate_columns().into_iter();
        columns.find(|column| column.content == content).map(|column| column.name)
    }

    /// Returns the cell of `city` in the sheet's `column`.
    pub(crate) fn cell(&self, city: usize, column: usize) -> &str {
        self.sheet.row(self.first_row + city).cell(column)
    }
}

/// The columns that a written route adds to those of the input.
pub(crate) const GENERATED_COLUMNS: [&str; 7] =
    ["stop", "row", "id", "leg", "total", "leg_km", "total_km"];

/// Prepended to [`GENERATED_COLUMNS`], repeatedly if necessary, to avoid the input's column names.
pub(crate) const GENERATED_PREFIX: &str = "route_";

/// Returns `n` if `name` is one of `names` preceded by `n` copies of [`GENERATED_PREFIX`].
pub(crate) fn count_prefixes(names: &[&str], name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    let suffix = name.trim_start_matches(GENERATED_PREFIX);
    names.contains(&suffix).then(|| (name.len() - suffix.len()) / GENERATED_PREFIX.len())
}
