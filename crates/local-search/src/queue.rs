//! The FIFO queue of active nodes, from which the search still looks for improving moves.
//!
//! These are the nodes whose *don't-look bit* (Bentley, 1992) is off. A node leaves the queue when
//! it is examined, and re-enters when one of its edges changes.

use std::collections::VecDeque;

pub(crate) struct ActiveQueue {
    nodes: VecDeque<u32>,
    /// Indexed by node.
    is_queued: Vec<bool>,
}

impl ActiveQueue {
    pub(crate) fn new(node_count: usize) -> Self {
        Self { nodes: VecDeque::with_capacity(node_count), is_queued: vec![false; node_count] }
    }

    /// Appends `node`, unless it is already queued.
    #[inline]
    pub(crate) fn push(&mut self, node: u32) {
        if !self.is_queued[node as usize] {
            self.is_queued[node as usize] = true;
            self.nodes.push_back(node);
        }
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        let node = self.nodes.pop_front()?;
        self.is_queued[node as usize] = false;
        Some(node)
    }

    pub(crate) fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
