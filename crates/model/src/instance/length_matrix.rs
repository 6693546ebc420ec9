//! A matrix of real-valued lengths, with the statistics that scaling it needs.

/// The number of rows from which the [`NeighbourLengths`] are estimated.
const SAMPLED_ROW_COUNT: usize = 64;

/// The relative difference between two directions that counts as rounding: a few units in the last
/// place of an `f32`.
const SYMMETRY_TOLERANCE: f64 = 1e-6;

/// Rounding is also at most this fraction of the differences between edges, so that a large constant
/// does not hide true asymmetry.
const SYMMETRY_TOLERANCE_OF_SPREAD: f64 = 1e-3;

/// The lengths have an offset if the third-nearest city is this many spreads away. For points in the
/// plane it is about one spread away.
const MAX_SPREADS_WITHOUT_OFFSET: f64 = 2.0;

#[derive(Debug)]
pub(super) struct LengthMatrix {
    city_count: usize,
    /// Row by row, with infinity for a forbidden edge and 0 on the diagonal.
    lengths: Vec<f64>,
    /// The range of the allowed edges, or 0 if there are none.
    pub min: f64,
    pub max: f64,
    /// The largest length below `max`, or `max` if there is none.
    pub second_max: f64,
    pub has_forbidden_edges: bool,
    pub is_integer: bool,
    pub is_exactly_symmetric: bool,
}

/// The median lengths from a city to its nearest neighbours.
struct NeighbourLengths {
    first: f64,
    /// Unlike the first, it is not distorted by one or two dummy cities.
    third: f64,
    /// From the third to the twelfth.
    spread: f64,
}

impl LengthMatrix {
    pub fn new(city_count: usize, lengths: Vec<f64>) -> Self {
        let (mut min, mut max, mut second_max) = (f64::MAX, f64::MIN, f64::MIN);
        let (mut has_forbidden_edges, mut is_integer) = (false, true);
        for (from, row) in lengths.chunks(city_count).enumerate() {
            for &length in row[..from].iter().chain(&row[from + 1..]) {
                if length == f64::INFINITY {
                    has_forbidden_edges = true;
                    continue;
                }
                is_integer = is_integer && length.fract() == 0.0;
                if length < min {
                    min = length;
                }
                if length > max {
                    (second_max, max) = (max, length);
                } else if length > second_max && length < max {
                    second_max = length;
                }
            }
        }
        let (min, max) = if min <= max { (min, max) } else { (0.0, 0.0) };
        let second_max = second_max.max(min);
        let is_exactly_symmetric = all_pairs(city_count, &lengths, |a, b| a == b);
        Self {
            city_count,
            lengths,
            min,
            max,
            second_max,
            has_forbidden_edges,
            is_integer,
            is_exactly_symmetric,
        }
    }

    pub fn city_count(&self) -> usize {
        self.city_count
    }

    #[inline]
    pub fn length(&self, from: usize, to: usize) -> f64 {
        self.lengths[from * self.city_count + to]
    }

    /// The lengths of the edges that are not forbidden.
    pub fn iter_allowed(&self) -> impl Iterator<Item = f64> {
        (0..self.city_count).flat_map(|from| self.iter_allowed_from(from))
    }

    fn iter_allowed_from(&self, from: usize) -> impl Iterator<Item = f64> {
        let row = &self.lengths[from * self.city_count..][..self.city_count];
        row[..from].iter().chain(&row[from + 1..]).copied().filter(|length| length.is_finite())
    }

    /// Whether the two directions of each edge differ only by floating-point rounding.
    pub fn is_nearly_symmetric(&self) -> bool {
        let NeighbourLengths { first, third, spread } = self.estimate_neighbour_lengths();
        let is_rounding = |a: f64, b: f64| {
            let magnitude = a.abs().min(b.abs()).max(first.abs());
            let tolerance = (SYMMETRY_TOLERANCE * magnitude)
                .min(SYMMETRY_TOLERANCE_OF_SPREAD * (spread + (a.min(b) - third).abs()))
                .max(4.0 * f64::EPSILON * magnitude);
            (a - b).abs() <= tolerance
        };
        !self.is_integer
            && all_pairs(self.city_count, &self.lengths, |a, b| a == b || is_rounding(a, b))
    }

    /// The constant whose subtraction makes short edges as short, relative to their differences, as
    /// they are in the plane. Searches compare edges by ratios, which a constant distorts.
    pub fn estimate_offset(&self) -> f64 {
        let NeighbourLengths { third, spread, .. } = self.estimate_neighbour_lengths();
        let has_offset = !(0.0..=MAX_SPREADS_WITHOUT_OFFSET * spread).contains(&third);
        if has_offset && spread > 0.0 { third - spread } else { 0.0 }
    }

    fn estimate_neighbour_lengths(&self) -> NeighbourLengths {
        let mut samples: [Vec<f64>; 3] = Default::default();
        for from in (0..self.city_count).step_by(self.city_count.div_ceil(SAMPLED_ROW_COUNT)) {
            let mut row: Vec<f64> = self.iter_allowed_from(from).collect();
            let Some(last_index) = row.len().checked_sub(1) else { continue };
            let [first, third, twelfth] =
                [0, 2, 11].map(|rank| select_rank(&mut row, last_index.min(rank)));
            for (sample, value) in samples.iter_mut().zip([first, third, twelfth - third]) {
                sample.push(value);
            }
        }
        let [first, third, spread] = samples.map(|mut sample| match sample.len() {
            0 => 0.0,
            count => select_rank(&mut sample, count / 2),
        });
        NeighbourLengths { first, third, spread }
    }

    /// The edge lengths of a nearest-neighbour tour, whose length bounds the optimum.
    pub fn measure_nearest_neighbour_tour(&self) -> Vec<f64> {
        let mut unvisited: Vec<usize> = (1..self.city_count).collect();
        let (mut city, mut edge_lengths) = (0, Vec::with_capacity(self.city_count));
        while !unvisited.is_empty() {
            let (mut nearest_index, mut min_length) = (0, f64::INFINITY);
            for (index, &other) in unvisited.iter().enumerate() {
                if self.length(city, other) < min_length {
                    (nearest_index, min_length) = (index, self.length(city, other));
                }
            }
            edge_lengths.push(min_length);
            city = unvisited.remove(nearest_index);
        }
        edge_lengths.push(self.length(city, 0));
        edge_lengths
    }
}

/// Whether `predicate` holds for the two directions of each edge.
fn all_pairs(city_count: usize, lengths: &[f64], predicate: impl Fn(f64, f64) -> bool) -> bool {
    let test_pair =
        |a: usize, b: usize| predicate(lengths[a * city_count + b], lengths[b * city_count + a]);
    (0..city_count).all(|a| (0..a).all(|b| test_pair(a, b)))
}

/// The value that would be at `rank` if `values` were sorted.
fn select_rank(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
