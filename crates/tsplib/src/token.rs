//! Splits data lines into tokens, and parses them as numbers.

use evotsp_text::{ParseError, bail, quote_text};

/// Terminates a list of cities or edges.
pub(crate) const END_OF_LIST: i64 = -1;

/// A whitespace-delimited word and its line number.
#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub line: usize,
    pub text: &'a str,
}

/// Returns the tokens of one line, up to a `#` comment.
pub(crate) fn split_tokens(line: usize, text: &str) -> impl Iterator<Item = Token<'_>> {
    let words = text.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
    words.map(move |text| Token { line, text })
}

impl Token<'_> {
    /// Parses any number, including infinities and NaN.
    #[inline]
    pub fn parse_float(self) -> Result<f64, ParseError> {
        // Fast path: most tokens are short integers.
        match self.text.parse::<i32>() {
            Ok(integer) => Ok(integer.into()),
            Err(_) => self.text.parse().or_else(|_| self.parse_fortran_float()),
        }
    }

    #[cold]
    fn parse_fortran_float(self) -> Result<f64, ParseError> {
        // Fortran writes its exponents with a D.
        self.text.replace(['d', 'D'], "e").parse().map_err(|_| {
            let hint = if self.text.contains([',', ';']) {
                ": separate numbers with spaces, and write them as 1234.5"
            } else {
                ""
            };
            ParseError::at_line(
                self.line,
                format!("{} is not a number{hint}", quote_text(self.text)),
            )
        })
    }

    /// Parses an integer, also in NumPy's notation `7.0` or `7e0`. `subject` names it in errors.
    #[inline]
    pub fn parse_integer(self, subject: &str) -> Result<i64, ParseError> {
        const MAX_EXACT_INTEGER: f64 = (1_u64 << 53) as f64;
        if let Ok(integer) = self.text.parse() {
            return Ok(integer);
        }
        let value = self.parse_float()?;
        if value.fract() != 0.0 {
            bail!(self.line, "{subject} must be an integer, not {}", quote_text(self.text));
        } else if value.abs() >= MAX_EXACT_INTEGER {
            bail!(self.line, "{subject} of {} is too large", quote_text(self.text));
        }
        Ok(value as i64)
    }
}
