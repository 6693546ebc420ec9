//! Maps byte offsets in a text to line numbers.

use std::cell::Cell;

/// Counts line breaks from the previous query, so that queries in order take linear time in total.
pub(super) struct LineIndex<'a> {
    text: &'a str,
    /// The byte offset and the line number of the previous query.
    previous: Cell<(usize, usize)>,
}

impl<'a> LineIndex<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, previous: Cell::new((0, 1)) }
    }

    /// Returns the line number of the byte at `offset`.
    pub fn locate_offset(&self, offset: usize) -> usize {
        let (offset, (start, line)) = (offset.min(self.text.len()), self.previous.get());
        let between = &self.text.as_bytes()[offset.min(start)..offset.max(start)];
        let break_count = between.iter().filter(|&&byte| byte == b'\n').count();
        let line = if offset >= start { line + break_count } else { line - break_count };
        self.previous.set((offset, line));
        line
    }

    /// Returns the number of the line on which `slice` begins. It must be a slice of the text.
    pub fn locate_slice(&self, slice: &str) -> usize {
        self.locate_offset(slice.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()))
    }
}
