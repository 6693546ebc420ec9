//! Parses and classifies single cells.

use evotsp_text::normalize_typography;

/// A decimal mark. The other mark may be the thousands separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "point" | "." => Some(Self::Point),
            "comma" | "," => Some(Self::Comma),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    pub fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    pub fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    /// Parses `cell` as a finite number with this decimal mark.
    pub fn parse(self, cell: &str) -> Option<f64> {
        let number = match cell.parse() {
            // Fast path: most cells are in Rust's float syntax.
            Ok(number) if self == Self::Point => Some(number),
            _ => self.parse_localized(normalize_typography(cell).trim()),
        };
        number.filter(|number| number.is_finite())
    }

    fn parse_localized(self, cell: &str) -> Option<f64> {
        let is_separator =
            |c: char| c == self.other().symbol() || matches!(c, ' ' | '\'' | '\u{2019}');
        if !cell.contains(is_separator) {
            return cell.replace(self.symbol(), ".").parse().ok();
        }
        let (integer_part, fraction) = cell.split_once(self.symbol()).unwrap_or((cell, "0"));
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let mut groups = integer_part.trim_start_matches(['-', '+']).split(is_separator);
        let first = groups.next()?;
        let is_grouped = (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && groups.all(|group| group.len() == 3 && is_digits(group));
        if !is_grouped {
            return None;
        }
        format!("{}.{fraction}", integer_part.replace(is_separator, "")).parse().ok()
    }
}

/// Parses `cell` with either decimal mark, which is sufficient for layout detection.
pub(super) fn parse_number(cell: &str) -> Option<f64> {
    // Fast path for names.
    if !cell.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    DecimalMark::Point.parse(cell).or_else(|| DecimalMark::Comma.parse(cell))
}

pub(super) fn is_number(cell: &str) -> bool {
    parse_number(cell).is_some()
}

/// Returns whether `cell` starts with a digit, a sign or a decimal point.
pub(super) fn starts_like_number(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | '+' | '.' | '\u{2212}'))
}

/// Returns whether `cell` is a spelling of positive infinity.
pub(super) fn is_infinite(cell: &str) -> bool {
    let word = cell.strip_prefix('+').unwrap_or(cell);
    ["inf", "infinity", "∞"].iter().any(|marker| word.eq_ignore_ascii_case(marker))
}

/// Returns whether `cell` is the missing-value marker of NumPy, pandas, R or JSON.
pub(super) fn is_missing(cell: &str) -> bool {
    ["nan", "na", "<na>", "null", "none"].iter().any(|marker| cell.eq_ignore_ascii_case(marker))
}

/// Returns whether `cell` is a number, or marks a forbidden edge without the key `no_road`.
pub(super) fn is_cost(cell: &str) -> bool {
    is_number(cell) || is_infinite(cell) || is_missing(cell)
}

/// Parses a non-negative integer in any float syntax: NumPy writes 7 as `7.000000000000000000e+00`.
pub(super) fn parse_integer(cell: &str) -> Option<usize> {
    let number: f64 = cell.parse().ok()?;
    (number.fract() == 0.0 && (0.0..1e15).contains(&number)).then_some(number as usize)
}

/// Returns whether `cell` is empty or a common marker for no value.
pub(super) fn is_absent(cell: &str) -> bool {
    const MARKERS: [&str; 9] = ["", "-", "na", "n/a", "#n/a", "nan", "inf", "none", "null"];
    MARKERS.iter().any(|marker| cell.eq_ignore_ascii_case(marker))
}

/// Returns whether `cells` are consecutive integers that start at 0 or 1.
pub(super) fn is_index_sequence<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut numbers = cells.into_iter().map(|cell| cell.parse::<usize>().ok());
    let Some(Some(first @ 0..=1)) = numbers.next() else { return false };
    numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected))
}
