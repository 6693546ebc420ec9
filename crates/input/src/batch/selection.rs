//! Selects instances of a batch by the key `pick`.

use std::ops::RangeInclusive;

use evotsp_places::Reading;
use evotsp_text::{Mention, ParseError, quote_text};

pub(super) const PICK_KEY: Mention = Mention::new("pick");

/// The range of selected instance numbers, which start at 1. `None` selects all instances.
pub(super) struct Selection(Option<RangeInclusive<usize>>);

impl Selection {
    pub fn from_options(options: &Reading) -> Result<Self, ParseError> {
        let Some(text) = options.get(PICK_KEY.key) else { return Ok(Self(None)) };
        let (first, last) = text.split_once(['-', '\u{2013}']).unwrap_or((text, text));
        match [first, last].map(|number| number.trim().parse::<usize>()) {
            [Ok(first), Ok(last)] if (1..=last).contains(&first) => Ok(Self(Some(first..=last))),
            _ => Err(ParseError::without_line(format!(
                "invalid {PICK_KEY} {}: expected an instance number from 1, or a range such as 1-100",
                quote_text(text)
            ))),
        }
    }

    pub fn contains(&self, number: usize) -> bool {
        self.0.as_ref().is_none_or(|range| range.contains(&number))
    }

    /// Returns an error if the selection extends beyond the file's `instance_count`.
    pub fn check_range(&self, instance_count: usize) -> Result<(), ParseError> {
        match &self.0 {
            Some(range) if *range.end() > instance_count => Err(ParseError::without_line(format!(
                "{PICK_KEY} selects instance {}, but the file has {instance_count}",
                range.end()
            ))),
            _ => Ok(()),
        }
    }
}
