//! Parses `EDGE_WEIGHT_SECTION` in its nine layouts.

use std::ops::Range;

use evotsp_model::{Instance, InstanceError};
use evotsp_text::{ParseError, bail, quote_text};

use crate::document::{Dimension, Document};
use crate::lkh;
use crate::section::Section;
use crate::token::Token;

/// The part of each matrix row that the file lists.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Full,
    Upper,
    Lower,
    UpperDiagonal,
    LowerDiagonal,
}

/// By symmetry, the columns of one triangle are the rows of the other.
const LAYOUTS: [(&str, Layout); 9] = [
    ("FULL_MATRIX", Layout::Full),
    ("UPPER_ROW", Layout::Upper),
    ("LOWER_ROW", Layout::Lower),
    ("UPPER_DIAG_ROW", Layout::UpperDiagonal),
    ("LOWER_DIAG_ROW", Layout::LowerDiagonal),
    ("UPPER_COL", Layout::Lower),
    ("LOWER_COL", Layout::Upper),
    ("UPPER_DIAG_COL", Layout::LowerDiagonal),
    ("LOWER_DIAG_COL", Layout::UpperDiagonal),
];

impl Layout {
    fn column_range(self, row: usize, city_count: usize) -> Range<usize> {
        match self {
            Self::Full => 0..city_count,
            Self::Upper => row + 1..city_count,
            Self::Lower => 0..row,
            Self::UpperDiagonal => row..city_count,
            Self::LowerDiagonal => 0..row + 1,
        }
    }

    fn iter_cells(self, city_count: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..city_count).flat_map(move |row| {
            self.column_range(row, city_count).map(move |column| (row, column))
        })
    }

    fn count_cells(self, city_count: usize) -> u64 {
        let n = city_count as u64;
        match self {
            Self::Full => n * n,
            Self::Upper | Self::Lower => n * (n - 1) / 2,
            Self::UpperDiagonal | Self::LowerDiagonal => n * (n + 1) / 2,
        }
    }

    /// Returns the full matrix. `listed` must have [`Self::count_cells`] weights.
    fn expand_weights<W: Copy + Default>(self, city_count: usize, weights: Vec<W>) -> Vec<W> {
        if self == Self::Full {
            return weights;
        }
        let mut full = vec![W::default(); city_count * city_count];
        for ((row, column), weight) in self.iter_cells(city_count).zip(weights) {
            full[row * city_count + column] = weight;
            full[column * city_count + row] = weight;
        }
        full
    }
}

/// Builds the instance from the weights in `section`.
pub(crate) fn parse_matrix(
    document: &Document,
    section: Section,
    name: String,
) -> Result<Instance, ParseError> {
    let Some(Dimension { line, city_count }) = document.parse_dimension()? else {
        bail!(section.line, "{} needs a DIMENSION", section.name)
    };
    if city_count > Instance::MAX_MATRIX_CITIES {
        let max_city_count = Instance::MAX_MATRIX_CITIES;
        bail!(
            line,
            "DIMENSION is {city_count}, but a matrix may have at most {max_city_count} cities"
        );
    }
    let (format, layout) = parse_layout(document, section)?;
    let (mut weights, mut actual_count, expected_count) =
        (Vec::new(), 0, layout.count_cells(city_count));
    let scale = lkh::parse_scale(document)?;
    for token in section.tokens() {
        let weight = match scale {
            Some(scale) => (token.parse_float()? * scale.factor).round(),
            None => token.parse_float()?,
        };
        actual_count += 1;
        if actual_count <= expected_count {
            weights.push(weight);
        }
    }
    if actual_count != expected_count {
        let relation = if actual_count < expected_count { "of" } else { "instead of" };
        let hint = suggest_layouts(city_count, actual_count);
        bail!(
            section.last_line,
            "{} has {actual_count} {relation} {expected_count} numbers for {format} with DIMENSION {city_count}{hint}",
            section.name
        );
    }

    // The cast saturates, so an infinite weight fails this test for integers too.
    let result = if weights.iter().all(|&weight| weight == weight as i64 as f64) {
        let weights = weights.into_iter().map(|weight| weight as i64).collect();
        Instance::from_matrix(name, city_count, layout.expand_weights(city_count, weights))
    } else {
        Instance::from_real_matrix(name, city_count, layout.expand_weights(city_count, weights))
    };
    result.map_err(|error| locate_error(&error, section, layout, city_count))
}

/// Returns a suffix for an error message that names the layouts with `cell_count` cells.
fn suggest_layouts(city_count: usize, cell_count: u64) -> String {
    let matching =
        LAYOUTS.iter().filter(|(_, layout)| layout.count_cells(city_count) == cell_count);
    let names: Vec<_> = matching.map(|&(name, _)| name).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!("; that count matches {}", names.join(" or "))
    }
}

/// Attributes `error` to the line of the largest weight, for which the model rejects a matrix.
fn locate_error(
    error: &InstanceError,
    section: Section,
    layout: Layout,
    city_count: usize,
) -> ParseError {
    let cells = layout.iter_cells(city_count).zip(section.tokens());
    let off_diagonal = cells.filter(|((row, column), _)| row != column).map(|(_, token)| token);
    let get_magnitude = |token: &Token| token.parse_float().map_or(0.0, f64::abs);
    // `total_cmp` orders NaN above all numbers.
    match off_diagonal.max_by(|a, b| get_magnitude(a).total_cmp(&get_magnitude(b))) {
        Some(token) if !get_magnitude(&token).is_finite() => {
            let (weight, hint) =
                (quote_text(token.text), "write a large number for a forbidden edge");
            ParseError::at_line(token.line, format!("the weight {weight} is not finite: {hint}"))
        }
        Some(token) => ParseError::at_line(token.line, error.to_string()),
        None => ParseError::at_line(section.line, error.to_string()),
    }
}

fn parse_layout(
    document: &Document,
    section: Section,
) -> Result<(&'static str, Layout), ParseError> {
    let list_names = || LAYOUTS.map(|(name, _)| name).join(", ");
    let Some((line, format)) = document.get_enum_field("EDGE_WEIGHT_FORMAT") else {
        bail!(section.line, "{} needs an EDGE_WEIGHT_FORMAT: one of {}", section.name, list_names())
    };
    match LAYOUTS.into_iter().find(|(name, _)| *name == format) {
        Some(entry) => Ok(entry),
        None => {
            bail!(line, "EDGE_WEIGHT_FORMAT {} is not one of {}", quote_text(&format), list_names())
        }
    }
}

/// Rejects an asymmetric matrix, and names the first pair of cities whose weights differ.
pub(crate) fn check_symmetric(instance: &Instance, section: Section) -> Result<(), ParseError> {
    if instance.is_symmetric() {
        return Ok(());
    }
    let is_asymmetric =
        |&(a, b): &(usize, usize)| instance.distance(a, b) != instance.distance(b, a);
    let Some((a, b)) = Layout::Upper.iter_cells(instance.cities()).find(is_asymmetric) else {
        return Ok(());
    };
    let line = section.tokens().nth(b * instance.cities() + a).map_or(section.line, |t| t.line);
    let (forward, backward) = (instance.edge_length(a, b), instance.edge_length(b, a));
    let (a, b) = (instance.id(a), instance.id(b));
    bail!(
        line,
        "TYPE is TSP but the matrix is not symmetric: {a} to {b} is {forward} and {b} to {a} is \
         {backward}; write TYPE : ATSP for an asymmetric instance"
    )
}
