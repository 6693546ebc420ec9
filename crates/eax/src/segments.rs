//! Finds an offspring's subtours in time that depends only on the size of the E-set.
//!
//! The removed edges cut the parent into *segments*, and the added edges link their ends.
//!
//! The cuts are numbered in the parent's order. Segment `k` runs from cut `k` to cut `k + 1`, and
//! the last segment wraps around to cut 0. Each cut has two *ends*: end `2k` is the node before cut
//! `k`, and end `2k + 1` is the node after it.

use crate::ab_cycles::ESet;
use crate::individual::Layout;

const UNLABELLED: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Segments {
    /// Sorted by position in the parent.
    cuts: Vec<Cut>,
    /// For each removed edge, in E-set order, the end that is its first node.
    first_ends: Vec<u32>,
    /// For each end, the end that an added edge links it to.
    linked_ends: Vec<u32>,
    /// For each segment, the *label* of its subtour, which is that subtour's lowest segment index.
    labels: Vec<u32>,
    subtours: Vec<Subtour>,
}

/// A removed edge, packed into one word so that sorting by position is fast.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cut(u64);

impl Cut {
    fn new(position: u32, edge_index: u32) -> Self {
        Self(u64::from(position) << 32 | u64::from(edge_index))
    }

    /// Returns the position in the parent just after the edge.
    #[inline(always)]
    fn position(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// Returns the edge's index among the removed edges.
    fn edge_index(self) -> usize {
        self.0 as u32 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Subtour {
    node_count: u32,
    label: u32,
}

impl Segments {
    /// Finds the subtours that result from applying `e_set` to the parent with `layout`.
    pub(crate) fn find_subtours(&mut self, layout: &Layout, e_set: ESet) {
        self.collect_cuts(layout, e_set);
        self.link_ends(e_set);
        self.label_subtours(layout.order.len() as u32);
    }

    /// Collects and sorts the cuts, and determines the first end of each removed edge.
    fn collect_cuts(&mut self, layout: &Layout, e_set: ESet) {
        self.cuts.clear();
        self.first_ends.clear();
        for cycle in e_set.iter_cycles() {
            for &[a, b] in cycle.as_chunks().0 {
                let position = layout.get_cut_position(a, b);
                self.cuts.push(Cut::new(position, self.cuts.len() as u32));
                // The cut's index is unknown until the cuts are sorted, and is added below.
                let is_after_cut = layout.positions[a as usize] == position;
                self.first_ends.push(u32::from(is_after_cut));
            }
        }
        self.cuts.sort_unstable();
        for (cut_index, cut) in self.cuts.iter().enumerate() {
            self.first_ends[cut.edge_index()] += 2 * cut_index as u32;
        }
    }

    /// Fills `linked_ends`. Within a cycle, an added edge leads from the second node of each
    /// removed edge to the first node of the next.
    fn link_ends(&mut self, e_set: ESet) {
        let other_end_of_cut = |end: u32| end ^ 1;
        self.linked_ends.resize(2 * self.cuts.len(), 0);
        let mut remaining = &self.first_ends[..];
        for cycle in e_set.iter_cycles() {
            let (first_ends, rest) = remaining.split_at(cycle.len() / 2);
            remaining = rest;
            let mut previous = other_end_of_cut(first_ends[first_ends.len() - 1]);
            for &end in first_ends {
                self.linked_ends[previous as usize] = end;
                self.linked_ends[end as usize] = previous;
                previous = other_end_of_cut(end);
            }
        }
    }

    /// Labels the segments by traversing each subtour. The full tour has `node_count` nodes.
    fn label_subtours(&mut self, node_count: u32) {
        let segment_count = self.cuts.len();
        self.labels.clear();
        self.labels.resize(segment_count, UNLABELLED);
        self.subtours.clear();
        for first in 0..segment_count {
            let mut subtour = Subtour { node_count: 0, label: first as u32 };
            let (mut segment, mut is_forwards) = (first, true);
            while self.labels[segment] == UNLABELLED {
                self.labels[segment] = subtour.label;
                let (next_cut, wrap_offset) =
                    if segment + 1 == segment_count { (0, node_count) } else { (segment + 1, 0) };
                subtour.node_count +=
                    self.cuts[next_cut].position() + wrap_offset - self.cuts[segment].position();

                let exit = if is_forwards { 2 * next_cut } else { 2 * segment + 1 };
                let entry = self.linked_ends[exit] as usize;
                // An odd end is the first node of its segment, and an even one the last.
                is_forwards = entry % 2 == 1;
                segment = if entry == 0 { segment_count - 1 } else { (entry - 1) / 2 };
            }
            if subtour.node_count > 0 {
                self.subtours.push(subtour);
            }
        }
    }

    /// Returns the number of remaining subtours.
    pub(crate) fn subtour_count(&self) -> usize {
        self.subtours.len()
    }

    /// Writes the nodes of the smallest subtour to `subtour_nodes`. It must be followed by
    /// [`Self::join_smallest_subtour`].
    pub(crate) fn collect_smallest_subtour(
        &mut self,
        layout: &Layout,
        subtour_nodes: &mut Vec<u32>,
    ) {
        let last = self.subtours.len() - 1;
        let smallest = (0..=last).min_by_key(|&index| self.subtours[index]).unwrap_or(last);
        self.subtours.swap(smallest, last);
        let label = self.subtours[last].label;
        subtour_nodes.clear();
        for segment in label as usize..self.cuts.len() {
            if self.labels[segment] != label {
                continue;
            }
            let start = self.cuts[segment].position() as usize;
            if let Some(next_cut) = self.cuts.get(segment + 1) {
                subtour_nodes.extend(&layout.order[start..next_cut.position() as usize]);
            } else {
                subtour_nodes.extend(&layout.order[start..]);
                subtour_nodes.extend(&layout.order[..self.cuts[0].position() as usize]);
            }
        }
    }

    /// Joins the most recently collected subtour with the subtour that contains `node`.
    pub(crate) fn join_smallest_subtour(&mut self, layout: &Layout, node: u32) {
        let smallest = self.subtours.pop().expect("at least two subtours remain");
        let other_label = self.labels[self.find_segment(layout.positions[node as usize])];
        let (kept_label, dropped_label) =
            (smallest.label.min(other_label), smallest.label.max(other_label));
        for label in &mut self.labels[dropped_label as usize..] {
            // Writing every label avoids a branch.
            *label = if *label == dropped_label { kept_label } else { *label };
        }
        let other = self.subtours.iter_mut().find(|subtour| subtour.label == other_label);
        let other = other.expect("`node` is outside the smallest subtour");
        *other = Subtour { node_count: other.node_count + smallest.node_count, label: kept_label };
    }

    /// Returns the index of the segment that contains `position` of the parent.
    fn find_segment(&self, position: u32) -> usize {
        let preceding_cut_count = self.cuts.partition_point(|cut| cut.position() <= position);
        if preceding_cut_count == 0 { self.cuts.len() - 1 } else { preceding_cut_count - 1 }
    }
}
