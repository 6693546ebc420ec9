//! The interface between a search and the data structure that stores its cycle.

/// The two *sides* of a node, which are also indices into the result of [`Order::get_neighbours`].
pub(crate) const BEFORE: usize = 0;
pub(crate) const AFTER: usize = 1;

#[inline(always)]
pub(crate) fn get_opposite_side(side: usize) -> usize {
    1 - side
}

/// A 2-opt move. `[a, b, c, d]` replaces the edges (a, b) and (c, d) with (a, c) and (b, d), where
/// b is on the same side of a as d is of c.
pub(crate) type Flip = [u32; 4];

/// Returns the flip that undoes the given one.
pub(crate) fn invert_flip([a, b, c, d]: Flip) -> Flip {
    [a, c, b, d]
}

/// An oriented cycle. Any modification may reverse the orientation.
pub(crate) trait Order {
    /// Replaces the contents with `cycle`.
    fn load(&mut self, cycle: &[u32]);

    fn to_vec(&self) -> Vec<u32>;

    /// Returns the position of `node` in `0..n`, increasing in the direction of the cycle.
    fn get_position(&self, node: u32) -> u32;

    /// Returns the predecessor and the successor of `node`.
    fn get_neighbours(&self, node: u32) -> [u32; 2];

    /// Returns the neighbour on `side` of `node`.
    #[inline(always)]
    fn get_neighbour(&self, node: u32, side: usize) -> u32 {
        self.get_neighbours(node)[side]
    }

    /// Reverses the segment from `first` to `last`, or its complement, which gives the same edges.
    fn reverse_segment(&mut self, first: u32, last: u32);

    #[inline]
    fn apply_flip(&mut self, [a, b, c, d]: Flip) {
        let is_no_op = b == c || a == d;
        if is_no_op {
            return;
        }
        if self.get_neighbours(a)[AFTER] == b {
            self.reverse_segment(b, c)
        } else {
            self.reverse_segment(c, b)
        }
    }
}

/// Returns `index % size` without a division. `index` must be less than `2 * size`.
#[inline(always)]
pub(crate) fn wrap_index(index: u32, size: u32) -> u32 {
    // If `index < size`, the subtraction wraps around to a larger value.
    index.min(index.wrapping_sub(size))
}
