//! Format-independent tables.

use crate::text;
use crate::thesis::Verdict;

/// The typed value of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Text,
    Number(f64),
    Verdict(Verdict),
    Missing,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub text: String,
    pub value: Value,
    /// Whether the cell is bold, in formats that support it.
    pub is_bold: bool,
    /// A symbol after the text, which the caption explains.
    pub mark: &'static str,
}

impl Cell {
    fn new(text: impl Into<String>, value: Value) -> Self {
        Self { text: text.into(), value, is_bold: false, mark: "" }
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::new(text, Value::Text)
    }

    pub fn missing() -> Self {
        Self::new("–", Value::Missing)
    }

    pub fn text_or_missing(text: Option<impl Into<String>>) -> Self {
        text.map_or_else(Self::missing, Self::text)
    }

    /// Returns a numeric cell, or a missing one for `None` and for NaN, which marks a value that was not
    /// imported.
    pub fn number(number: impl Into<Option<f64>>, format: impl Fn(f64) -> String) -> Self {
        match number.into() {
            Some(number) if !number.is_nan() => Self::new(format(number), Value::Number(number)),
            _ => Self::missing(),
        }
    }

    pub fn decimal(number: impl Into<Option<f64>>) -> Self {
        Self::number(number, text::format_number)
    }

    pub fn count(count: impl Into<Option<usize>>) -> Self {
        Self::number(count.into().map(|count| count as f64), text::format_integer)
    }

    pub fn verdict(verdict: Verdict) -> Self {
        Self::new(verdict.name(), Value::Verdict(verdict))
    }

    pub fn with_mark(self, mark: &'static str) -> Self {
        Self { mark, ..self }
    }

    pub fn with_bold(self, is_bold: bool) -> Self {
        Self { is_bold, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub caption: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// Returns a builder for a table with one row for each of `items`.
    pub fn builder<T>(items: impl IntoIterator<Item = T>) -> TableBuilder<T> {
        let items: Vec<T> = items.into_iter().collect();
        TableBuilder {
            table: Self { rows: vec![Vec::new(); items.len()], ..Self::default() },
            items,
        }
    }

    /// Returns whether `column` has a number, and so is right-aligned.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column].value, Value::Number(_)))
    }

    /// Keeps the first `max_rows` rows, and refers to `csv_name` for the rest in the caption.
    pub fn truncate_rows(mut self, max_rows: usize, csv_name: &str) -> Self {
        if self.rows.len() > max_rows {
            let total = text::format_count(self.rows.len(), "row");
            self.caption +=
                &format!(" The first {max_rows} of {total}; see {csv_name} for the rest.");
            self.rows.truncate(max_rows);
        }
        self
    }
}

/// Builds a table column by column, so that each header is next to the code for its cells.
pub(crate) struct TableBuilder<T> {
    table: Table,
    items: Vec<T>,
}

impl<T> TableBuilder<T> {
    pub fn add(self, header: impl Into<String>, build_cell: impl Fn(&T) -> Cell) -> Self {
        self.push_column(true, header.into(), &build_cell)
    }

    pub fn add_if(
        self,
        condition: bool,
        header: impl Into<String>,
        build_cell: impl Fn(&T) -> Cell,
    ) -> Self {
        self.push_column(condition, header.into(), &build_cell)
    }

    /// Adds the column unless all its cells are missing.
    pub fn add_non_empty(self, header: impl Into<String>, build_cell: impl Fn(&T) -> Cell) -> Self {
        let has_values = self.has_values(&build_cell);
        self.push_column(has_values, header.into(), &build_cell)
    }

    fn has_values(&self, build_cell: &dyn Fn(&T) -> Cell) -> bool {
        self.items.iter().any(|item| build_cell(item).value != Value::Missing)
    }

    /// Takes `dyn Fn`, so that the loop is compiled once for each `T` instead of once for each column.
    fn push_column(
        mut self,
        condition: bool,
        header: String,
        build_cell: &dyn Fn(&T) -> Cell,
    ) -> Self {
        if condition {
            self.table.columns.push(header);
            for (row, item) in self.table.rows.iter_mut().zip(&self.items) {
                row.push(build_cell(item));
            }
        }
        self
    }

    pub fn build(self, caption: impl Into<String>) -> Table {
        Table { caption: caption.into(), ..self.table }
    }
}
