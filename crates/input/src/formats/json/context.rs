//! The state that all readers of one JSON file share.

use evotsp_places::Reading;

use super::node::Node;
use crate::formats::line_index::LineIndex;

pub(super) struct Context<'a> {
    pub source_name: &'a str,
    pub options: &'a Reading,
    pub line_index: LineIndex<'a>,
}

impl Context<'_> {
    /// Returns the number of the line on which `node` begins.
    pub fn find_line(&self, node: Node) -> usize {
        self.line_index.locate_slice(node.0)
    }

    pub fn log_warning(&self, node: Node, message: &str) {
        tracing::warn!("{}:{}: {message}", self.source_name, self.find_line(node));
    }
}
