//! Infers whether the mark in `1,234` and `1.234` is a decimal mark or a thousands separator.

use evotsp_text::{ParseResult, bail, quote_text};

use super::context::ReadContext;
use super::keys::DECIMAL;
use super::number::DecimalMark::{Comma, Point};
use super::number::{DecimalMark, is_number, parse_number};

/// The number notation of a file.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    /// The decimal mark of ambiguous cells.
    mark: DecimalMark,
    /// Whether the key `decimal` is set, so that no cell may use the other mark.
    is_explicit: bool,
}

impl Notation {
    /// The notation of machine-written numbers.
    pub const POINT: Self = Self { mark: Point, is_explicit: false };

    /// Returns the notation for cells that are never ambiguous.
    pub fn from_context(context: ReadContext) -> Self {
        let explicit_mark = context.reading.decimal;
        Self { mark: explicit_mark.unwrap_or(Point), is_explicit: explicit_mark.is_some() }
    }

    /// Infers the notation from `cells`, each paired with its line number, and from `delimiter`.
    pub fn infer<'a>(
        cells: impl Iterator<Item = (usize, &'a str)>,
        delimiter: Option<u8>,
        context: ReadContext,
    ) -> ParseResult<Self> {
        if context.reading.decimal.is_some() {
            return Ok(Self::from_context(context));
        }
        let evidence = Evidence::collect(cells);
        let resolve = |mark| Ok(Self { mark, is_explicit: false });
        let (mark, (line, cell)) =
            match (evidence.point.ambiguous_cell, evidence.comma.ambiguous_cell) {
                (Some(ambiguous_cell), _) => (Point, ambiguous_cell),
                (None, Some(ambiguous_cell)) => (Comma, ambiguous_cell),
                (None, None) => return resolve(Point),
            };
        let (support, opposition) = (evidence.for_mark(mark), evidence.for_mark(mark.other()));
        let is_only_ambiguity = opposition.ambiguous_cell.is_none();
        // Spreadsheets use semicolons as delimiters in locales with a decimal comma.
        let default_mark = if delimiter == Some(b';') { Comma } else { Point };
        let [as_decimal, as_thousands] =
            [mark, mark.other()].map(|mark| mark.parse(cell).unwrap_or_default());
        let cell = quote_text(cell);
        match (support.is_proven, opposition.is_proven) {
            (true, false) if is_only_ambiguity || support.has_thousands_separator => resolve(mark),
            (false, true) if opposition.has_thousands_separator => resolve(mark.other()),
            (false, false) if is_only_ambiguity && mark == default_mark => resolve(mark),
            // If all numbers have this pattern, both interpretations give the same tour.
            (false, false) if is_only_ambiguity && !evidence.has_integer => {
                context.warn(
                    line,
                    &format!("{cell} is read as {as_decimal}, not {as_thousands}; see {DECIMAL}"),
                );
                resolve(mark)
            }
            _ => bail!(
                line,
                "{cell} could be {as_decimal} or {as_thousands}; set {} or {}",
                DECIMAL.with_value(mark.name()),
                DECIMAL.with_value(mark.other().name())
            ),
        }
    }

    pub fn parse(self, cell: &str) -> Option<f64> {
        match self.mark.parse(cell) {
            None if !self.is_explicit => parse_number(cell),
            number => number,
        }
    }

    /// Like [`Self::parse`], for a number below 1000, which has no thousands separator.
    pub fn parse_ungrouped(self, cell: &str) -> Option<f64> {
        let cell_mark = if cell.contains(',') { Comma } else { Point };
        if self.is_explicit { self.mark.parse(cell) } else { cell_mark.parse(cell) }
    }

    /// Returns a message suffix if `cell` failed to parse only because of the key `decimal`.
    pub fn format_mark_hint(self, cell: &str) -> String {
        if self.is_explicit && is_number(cell) {
            format!(" with {}", DECIMAL.with_value(self.mark.name()))
        } else {
            String::new()
        }
    }
}

/// The evidence for each decimal mark in a file's cells.
#[derive(Default)]
struct Evidence<'a> {
    point: MarkEvidence<'a>,
    comma: MarkEvidence<'a>,
    /// Whether some nonzero number has neither mark.
    has_integer: bool,
}

/// The evidence for one decimal mark.
#[derive(Default)]
struct MarkEvidence<'a> {
    /// Whether some cell parses only with this decimal mark, as `1.5` does for the point.
    is_proven: bool,
    /// Whether such a cell uses the other mark as its thousands separator, as `1,000.5` does.
    has_thousands_separator: bool,
    /// The line number and text of the first cell in which this mark is ambiguous.
    ambiguous_cell: Option<(usize, &'a str)>,
}

impl<'a> Evidence<'a> {
    fn collect(cells: impl Iterator<Item = (usize, &'a str)>) -> Self {
        let mut evidence = Self::default();
        for (line, cell) in cells {
            let contains = |mark: DecimalMark| cell.contains(mark.symbol());
            if !contains(Point) && !contains(Comma) {
                evidence.has_integer =
                    evidence.has_integer || parse_number(cell).is_some_and(|number| number != 0.0);
                continue;
            }
            match (Point.parse(cell), Comma.parse(cell)) {
                (None, None) => {}
                (Some(_), Some(_)) => {
                    let mark = if contains(Comma) { Comma } else { Point };
                    evidence.for_mark_mut(mark).ambiguous_cell.get_or_insert((line, cell));
                }
                (by_point, _) => {
                    let mark = if by_point.is_some() { Point } else { Comma };
                    let support = evidence.for_mark_mut(mark);
                    support.is_proven = true;
                    support.has_thousands_separator |= contains(mark.other());
                }
            }
        }
        evidence
    }

    fn for_mark(&self, mark: DecimalMark) -> &MarkEvidence<'a> {
        if mark == Point { &self.point } else { &self.comma }
    }

    fn for_mark_mut(&mut self, mark: DecimalMark) -> &mut MarkEvidence<'a> {
        if mark == Point { &mut self.point } else { &mut self.comma }
    }
}
