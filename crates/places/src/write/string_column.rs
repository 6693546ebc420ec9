//! A compact column of strings.

/// Strings stored in one buffer, which is much faster and smaller than a `String` for each.
#[derive(Clone, Default)]
pub(super) struct StringColumn {
    buffer: String,
    /// The end offset of each string in `buffer`.
    ends: Vec<usize>,
}

impl StringColumn {
    /// Builds one string per item, by calling `write` to append it to the buffer.
    pub fn from_items<T>(
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut String, T),
    ) -> Self {
        let mut buffer = String::new();
        let write_one = |item| {
            write(&mut buffer, item);
            buffer.len()
        };
        let ends = items.into_iter().map(write_one).collect();
        Self { buffer, ends }
    }

    pub fn get(&self, index: usize) -> &str {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.buffer[start..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|index| self.get(index))
    }

    /// Returns the concatenation of all strings.
    pub fn buffer(&self) -> &str {
        &self.buffer
    }
}
