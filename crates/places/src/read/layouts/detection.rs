//! The result of a layout detector.

use super::body::Body;
use crate::read::header::warn_about_title;
use crate::read::layout::Layout;
use crate::read::matrix_layout::MatrixLayout;
use crate::read::point_layout::PointLayout;
use crate::sheet::Sheet;

pub(super) struct Detection {
    pub layout: Layout,
    pub city_count: usize,
    /// The number of rows, if this is an edge list.
    pub edge_count: Option<usize>,
    /// The first row of the table in the original sheet, including any header.
    pub top_row: usize,
    /// The sheet that `layout` refers to, if the cells had to be rearranged.
    pub rewritten: Option<Sheet>,
    /// A line number and a warning, which is logged only if this layout is selected.
    pub warning: Option<(usize, String)>,
}

impl Detection {
    pub fn new(layout: Layout, city_count: usize, top_row: usize) -> Self {
        Self { layout, city_count, edge_count: None, top_row, rewritten: None, warning: None }
    }

    /// Wraps `matrix`. A square matrix is complete, so the rows above it need no warning.
    pub fn from_matrix(mut matrix: MatrixLayout) -> Self {
        let city_count = matrix.columns.len();
        matrix.top_row = 0;
        Self::new(Layout::Matrix(matrix), city_count, 0)
    }

    pub fn log_warnings(&self, body: &Body) {
        if body.count.is_none() {
            for row in body.title_rows(self.top_row) {
                warn_about_title(row, body.context);
            }
        }
        if let Some((line, warning)) = &self.warning {
            body.context.warn(*line, warning);
        }
    }

    /// Returns the layout and the sheet that it refers to. `sheet` is the original.
    pub fn into_layout(self, sheet: Sheet) -> (Sheet, Layout) {
        let mut sheet = self.rewritten.unwrap_or(sheet);
        match self.layout {
            // The rows above the points have been classified, and must not be checked again.
            Layout::Points(points) if points.header_row.is_none() => {
                sheet.remove_first_rows(points.first_row);
                (sheet, Layout::Points(PointLayout { first_row: 0, ..points }))
            }
            layout => (sheet, layout),
        }
    }
}
