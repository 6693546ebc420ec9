//! Builds a table from rows whose cells are keyed by column name, in any order, as in JSON objects.

use std::collections::HashMap;
use std::ops::Range;

use evotsp_places::{Cells, InputFormat, Reading, Shape};
use evotsp_text::{ParseError, bail};

/// The maximum cell count of a table from a format that omits empty cells. The largest supported
/// matrix has fewer.
pub(super) const MAX_CELLS: usize = 1 << 27;

/// A sparse table. It becomes dense once all column names are known.
#[derive(Default)]
pub(super) struct Records {
    column_names: Vec<String>,
    column_indices: HashMap<String, usize>,
    /// The concatenated text of all cells.
    text: String,
    /// The column index of each cell, and its end offset in `text`.
    cells: Vec<(u32, u32)>,
    /// The line number of each row, and its end index in `cells`.
    rows: Vec<(u32, u32)>,
}

impl Records {
    /// Reserves the first two columns for coordinates. [`Self::into_points`] names them.
    pub fn with_coordinate_columns() -> Self {
        Self { column_names: vec![String::new(); 2], ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Sets a cell of the current row.
    pub fn set_cell(&mut self, column_name: &str, value: &str) {
        let column = self.column_indices.get(column_name).copied().unwrap_or_else(|| {
            self.column_names.push(column_name.into());
            self.column_indices.insert(column_name.into(), self.column_names.len() - 1);
            self.column_names.len() - 1
        });
        self.set_cell_at(column, value);
    }

    fn set_cell_at(&mut self, column: usize, value: &str) {
        self.text.push_str(value);
        self.cells.push((column as u32, self.text.len() as u32));
    }

    /// Finishes the current row, which began on `line`.
    pub fn finish_row(&mut self, line: usize) -> Result<(), ParseError> {
        self.rows.push((line as u32, self.cells.len() as u32));
        if self.cells.len().max(self.rows.len() * self.column_names.len()) > MAX_CELLS {
            bail!(line, "as a table this would have more than the limit of {MAX_CELLS} cells");
        } else if self.text.len() > evotsp_text::MAX_BYTES {
            bail!(line, "as a table this would be larger than the limit of 1 GiB");
        }
        Ok(())
    }

    /// Sets the two coordinate columns of the current row, and finishes it.
    pub fn finish_point(&mut self, line: usize, coordinates: [&str; 2]) -> Result<(), ParseError> {
        if coordinates.iter().all(|coordinate| coordinate.trim().is_empty()) {
            bail!(line, "location {} has no coordinates", self.len() + 1);
        }
        self.set_cell_at(0, coordinates[0]);
        self.set_cell_at(1, coordinates[1]);
        self.finish_row(line)
    }

    /// Removes the last row if it repeats the coordinates and the name of the first, as in a closed
    /// tour.
    pub fn remove_closing_point(&mut self) {
        let name_column = self.column_indices.get("name").copied();
        let collect_key = |row: usize| {
            let is_key = |&(column, _): &(usize, &str)| column < 2 || Some(column) == name_column;
            self.iter_cells(row).filter(is_key).collect::<Vec<_>>()
        };
        if self.len() > 1 && collect_key(0) == collect_key(self.len() - 1) {
            self.rows.pop();
        }
    }

    /// Returns the points. Their coordinates are `default_axes`, unless `options` specifies others.
    pub fn into_points(
        mut self,
        default_axes: InputFormat,
        options: &Reading,
    ) -> Result<Cells, ParseError> {
        let is_axes = |format: &InputFormat| {
            matches!(format, InputFormat::XY | InputFormat::LatLon | InputFormat::LonLat)
        };
        let axes = options.format().filter(is_axes).unwrap_or(default_axes);
        self.column_names.splice(..2, axes.coordinate_names().map(String::from));
        self.into_cells(Shape::Points(axes))
    }

    pub fn into_cells(mut self, shape: Shape) -> Result<Cells, ParseError> {
        // pandas numbers unnamed columns. Such a header would be mistaken for a point.
        let is_numeric = |name: &str| name.parse::<f64>().is_ok();
        let numeric_count = self.column_names.iter().filter(|name| is_numeric(name)).count();
        let omits_header = shape == Shape::List
            && numeric_count > 1
            && numeric_count + 1 >= self.column_names.len();
        let mut cells = Cells::new(shape);
        if !omits_header {
            // The other columns need the header, so its numbers get a prefix instead.
            for name in &mut self.column_names {
                if numeric_count > 1 && is_numeric(name) {
                    name.insert_str(0, "column_");
                }
            }
            cells.push_row(
                self.rows.first().map_or(1, |&(line, _)| line as usize),
                &self.column_names,
            )?;
        }
        let mut row = vec![""; self.column_names.len()];
        for (index, &(line, _)) in self.rows.iter().enumerate() {
            row.fill("");
            for (column, value) in self.iter_cells(index) {
                row[column] = value;
            }
            if row.iter().all(|value| value.trim().is_empty()) {
                bail!(line as usize, "item {} is empty", index + 1);
            }
            cells.push_row(line as usize, &row)?;
        }
        Ok(cells)
    }

    /// Returns the column index and the text of each cell in `row`.
    fn iter_cells(&self, row: usize) -> impl Iterator<Item = (usize, &str)> {
        get_range(&self.rows, row)
            .map(|index| (self.cells[index].0 as usize, &self.text[get_range(&self.cells, index)]))
    }
}

/// Returns the range of `items[index]`, where the second field of each item is its end offset.
fn get_range(items: &[(u32, u32)], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |previous| items[previous].1 as usize)..items[index].1 as usize
}
