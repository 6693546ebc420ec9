//! The population statistics at one point of a run.

/// Statistics of the population, and of the offspring since the previous sample.
///
/// Fractions range from 0 to 1, and are `None` before the first offspring.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The number of offspring so far.
    pub evaluations: u64,
    /// The length of the best individual, or `None` if it uses a forbidden edge.
    pub best_length: Option<f64>,
    /// The mean length of the population, or `None` if any individual uses a forbidden edge.
    pub mean_length: Option<f64>,
    /// The edge entropy in bits per city: the sum of -p log₂ p over all edges, divided by the city
    /// count, where p is the fraction of individuals that contain the edge. It is 0 for identical
    /// tours, and log₂ m for m edge-disjoint tours. A population above 100 is subsampled to 100 evenly
    /// spaced ranks. Before 10,000 evaluations on 256 or more cities, it is estimated from the edges at
    /// every 8th or 16th city.
    pub edge_entropy: f64,
    /// The mean fraction of an offspring's edges that occur in either parent, before mutation. Edges
    /// are directed only on asymmetric instances. It is estimated from [`Self::measured_children`]
    /// offspring.
    pub inherited_edges: Option<f64>,
    /// Likewise, the mean fraction of positions at which an offspring has the same city as either
    /// parent.
    pub inherited_positions: Option<f64>,
    /// The fraction of offspring that entered the population.
    pub accepted: Option<f64>,
    /// The fraction of offspring that were shorter than both parents, after mutation and local search.
    pub improved: Option<f64>,
    /// The number of offspring that were compared with their parents for the inherited fractions.
    pub measured_children: u64,
    /// The fraction of offspring that improved and were not duplicates. A converged population still
    /// produces copies of its better individuals, which only [`Self::improved`] counts.
    pub successful: Option<f64>,
}

impl Sample {
    /// The names of [`Self::values`], which are also the columns of `population.csv`.
    pub const COLUMNS: &[&str] = &[
        "evaluations",
        "best_length",
        "mean_length",
        "edge_entropy",
        "inherited_edges",
        "inherited_positions",
        "accepted",
        "improved",
        "measured_children",
        "successful",
    ];

    /// Every field as a number, in the order of [`Self::COLUMNS`].
    pub fn values(&self) -> Vec<Option<f64>> {
        vec![
            Some(self.evaluations as f64),
            self.best_length,
            self.mean_length,
            Some(self.edge_entropy),
            self.inherited_edges,
            self.inherited_positions,
            self.accepted,
            self.improved,
            Some(self.measured_children as f64),
            self.successful,
        ]
    }
}
